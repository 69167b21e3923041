package page

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"kaossync/internal/report/diagram"
	"kaossync/internal/report/layout"
)

// A line is a placed diagram.Line.
type line struct {
	Class, Path string
	// Label is the plate behind Captions, which are relative to it.
	Label          layout.Rect
	Captions, Ends []caption
}

func (p painter) line(source diagram.Line) line {
	l := line{Class: string(source.Stroke)}
	if source.IsVariable() {
		l.Class += " variable"
	}
	if source.Label != "" {
		l.Captions = append(l.Captions, p.write(source.Text, rowFace, &l.Label.Size))
	}
	for _, note := range source.Notes {
		l.Captions = append(l.Captions, p.write(diagram.Text{Label: note}, noteFace, &l.Label.Size))
	}
	if len(l.Captions) > 0 {
		l.Label.W, l.Label.H = l.Label.W+8, l.Label.H+2
	}
	return l
}

// endSize is the room that a line's cardinalities need.
func endSize(l diagram.Line) layout.Size {
	if l.FromEnd == "" {
		return layout.Size{}
	}
	return layout.Size{W: max(noteFace.width(l.FromEnd), noteFace.width(l.ToEnd)), H: noteFace.pitch}
}

func (l *line) place(source diagram.Line, route layout.Route) {
	points := route.Curve
	if source.PointsUp() {
		slices.Reverse(points)
	}
	var path strings.Builder
	for i, point := range points {
		command := " "
		if i < 2 {
			command = [...]string{"M", " C"}[i]
		}
		point = shifted(point)
		fmt.Fprintf(&path, "%s%.0f,%.0f", command, point.X, point.Y)
	}
	// The layout may give a label more room than it asked for, and a plate that large would hide the line.
	room := route.Label
	l.Label.Point = layout.Point{X: room.X + (room.W-l.Label.W)/2, Y: room.Y + (room.H-l.Label.H)/2}
	l.Path, l.Label = path.String(), rounded(l.Label)
	for i := range l.Captions {
		l.Captions[i].X = math.Round(l.Label.W / 2)
	}
	if last := len(points) - 1; source.FromEnd != "" {
		l.Ends = []caption{endCaption(source.FromEnd, points[0], points[1]), endCaption(source.ToEnd, points[last], points[last-1])}
	}
}

// endCaption puts a text beside the end of a line that leaves its box towards next.
func endCaption(text string, end, next layout.Point) caption {
	c := caption{Point: shifted(end), Text: text, Class: noteFace.class + " end"}
	switch dx, dy := next.X-end.X, next.Y-end.Y; {
	case dy > math.Abs(dx):
		c.X, c.Y = c.X+7, c.Y+14
	case -dy > math.Abs(dx):
		c.X, c.Y = c.X+7, c.Y-6
	case dx > 0:
		c.X, c.Y = c.X+5, c.Y+16
	default:
		c.X, c.Y = c.X-5-noteFace.width(text), c.Y+16
	}
	return c
}
