package page

import (
	"fmt"
	"math"
	"strings"

	"kaossync/internal/report/diagram"
	"kaossync/internal/report/layout"
)

const (
	boxPadding  = 9
	boxSpacing  = 5
	minBoxWidth = 84
)

// A box is a placed diagram.Box. Its parts are relative to its corner.
type box struct {
	layout.Rect
	Class      string
	HeadHeight float64
	Head, Rows []caption
	// Rules has the heights of the lines between compartments.
	Rules []float64
}

func (p painter) box(source *diagram.Box) box {
	b := box{Class: strings.ReplaceAll(string(source.Shape), " ", "-")}
	if source.Inherited {
		b.Class += " inherited"
	}
	b.H = boxSpacing
	switch source.Shape {
	case diagram.Enumeration, diagram.DataSet, diagram.Expression:
		b.Head = append(b.Head, p.write(diagram.Text{Label: "«" + string(source.Shape) + "»"}, noteFace, &b.Size))
	}
	name := p.write(source.Text, nameFace, &b.Size)
	if source.Level != nil {
		name.Link = levelID(source.Level.Name)
	}
	b.Head = append(b.Head, name)
	if source.Note != "" {
		b.Head = append(b.Head, p.write(diagram.Text{Label: source.Note}, noteFace, &b.Size))
	}
	b.H += boxSpacing
	b.HeadHeight = b.H
	p.compartment(&b, source.Attributes, "")
	p.compartment(&b, source.Members, " member")
	b.W = max(b.W+2*boxPadding, minBoxWidth)
	return b
}

func (p painter) compartment(b *box, rows []diagram.Text, class string) {
	if len(rows) == 0 {
		return
	}
	b.Rules, b.H = append(b.Rules, b.H), b.H+boxSpacing
	for i, text := range rows {
		if i == maxRows-1 && len(rows) > maxRows {
			b.Rows = append(b.Rows, p.write(diagram.Text{Label: fmt.Sprintf("… and %d more", len(rows)-i)}, noteFace, &b.Size))
			break
		}
		row := p.write(text, rowFace, &b.Size)
		row.Class += class
		b.Rows = append(b.Rows, row)
	}
	b.H += boxSpacing
}

// place takes the rectangle that the layout gave, which may be larger than was asked.
func (b *box) place(r layout.Rect) {
	spare := r.H - b.H
	b.Rect = rounded(r)
	for i := range b.Head {
		b.Head[i].X = math.Round(b.W / 2)
		if len(b.Rows) == 0 {
			b.Head[i].Y += math.Round(spare / 2)
		}
	}
	if len(b.Rows) == 0 {
		b.HeadHeight = b.H
	}
	for i := range b.Rows {
		b.Rows[i].X = boxPadding
	}
}
