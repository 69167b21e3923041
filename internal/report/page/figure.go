package page

import (
	"math"
	"slices"

	"kaossync/internal/report/diagram"
	"kaossync/internal/report/layout"
	"kaossync/internal/report/view"
)

// What one figure draws at most. More could not be read, and the table has everything.
const (
	maxBoxes, maxLines = 60, 90
	maxRows            = 16
	maxCharacters      = 64
)

const (
	figureWidth  = 1120
	figureMargin = 8
)

// A figure is a diagram with positions.
type figure struct {
	layout.Size
	Boxes []box
	Lines []line
	// MoreBoxes and MoreLines count what was left out.
	MoreBoxes, MoreLines int
}

// A caption is a line of text. Class picks its type, and with it its size.
type caption struct {
	layout.Point
	Text, Class string
	// ID is its own anchor, Link the anchor it leads to, and Tip its whole text.
	ID, Link, Tip string
}

// A typeface is a class of page.css with the size of its characters.
type typeface struct {
	class          string
	advance, pitch float64
}

// Figures use a fixed-width font, so that text can be measured without it.
var (
	nameFace = typeface{"name", 8.5, 19}
	rowFace  = typeface{"row", 7.3, 17}
	noteFace = typeface{"note", 6.7, 14}
)

// A painter makes one figure.
type painter struct {
	// drawn has the elements that have an anchor in some figure.
	drawn map[*view.Element]bool
}

// draw returns nil for an empty diagram.
func draw(whole *diagram.Diagram, sideways bool, drawn map[*view.Element]bool) *figure {
	if len(whole.Boxes) == 0 {
		return nil
	}
	p, d := painter{drawn}, whole.Limited(maxBoxes, maxLines)
	f := &figure{MoreBoxes: len(whole.Boxes) - len(d.Boxes), MoreLines: len(whole.Lines) - len(d.Lines)}
	var sizes []layout.Size
	for i, b := range d.Boxes {
		f.Boxes = append(f.Boxes, p.box(b))
		sizes = append(sizes, f.Boxes[i].Size)
	}
	var edges []layout.Edge
	for i, l := range d.Lines {
		f.Lines = append(f.Lines, p.line(l))
		edge := layout.Edge{From: slices.Index(d.Boxes, l.From), To: slices.Index(d.Boxes, l.To), Label: f.Lines[i].Label.Size, Ends: endSize(l)}
		if l.PointsUp() {
			edge.From, edge.To = edge.To, edge.From
		}
		edges = append(edges, edge)
	}
	drawing := layout.Arrange(sizes, edges, figureWidth, sideways)
	f.Size = layout.Size{W: math.Ceil(drawing.W) + 2*figureMargin, H: math.Ceil(drawing.H) + 2*figureMargin}
	for i := range f.Boxes {
		f.Boxes[i].place(drawing.Nodes[i])
	}
	for i, l := range d.Lines {
		f.Lines[i].place(l, drawing.Routes[i])
	}
	return f
}

// IsWide reports whether the figure would be too small to read if it were fitted to the page.
func (f *figure) IsWide() bool { return f.W > figureWidth*1.4 }

// write adds a line of text below a block of that size, which it grows.
func (p painter) write(t diagram.Text, face typeface, block *layout.Size) caption {
	c := caption{Text: view.Clip(t.Label, maxCharacters), Class: face.class}
	block.W, block.H = max(block.W, face.width(c.Text)), block.H+face.pitch
	c.Y = math.Round(block.H - face.pitch*0.28)
	if e := t.Element; e != nil {
		c.Link, c.Tip = rowID(e), view.Readable(view.Clip(e.Rule+" "+e.Name+"\n"+e.Definition, 400)+"\n"+view.Clip(e.Comment, 400))
		// A level is drawn before those that inherit from it, so its own figure gets the anchor.
		if !p.drawn[e] {
			p.drawn[e], c.ID = true, shapeID(e)
		}
		if t.IsVariable() {
			c.Class += " variable"
		}
		if e.NeedsAttention() {
			c.Class += " flagged"
		}
	}
	return c
}

// width allows for the wider fonts that a browser falls back on.
func (t typeface) width(text string) float64 {
	cells := 0.0
	for _, r := range text {
		switch {
		case r < 0x500:
			cells++
		case r >= 0x1100 && r < 0x1200 || r >= 0x2e80:
			cells += 1.8
		default:
			cells += 1.35
		}
	}
	return math.Ceil(cells * t.advance)
}

func rounded(r layout.Rect) layout.Rect {
	return layout.Rect{Point: shifted(r.Point), Size: layout.Size{W: math.Round(r.W), H: math.Round(r.H)}}
}

// shifted moves a point of the layout inside the figure's margin, onto a whole pixel.
func shifted(p layout.Point) layout.Point {
	return layout.Point{X: math.Round(p.X) + figureMargin, Y: math.Round(p.Y) + figureMargin}
}
