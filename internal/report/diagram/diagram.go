// Package diagram says what the pictures of a workspace hold, as boxes and
// lines with no positions, and writes one as Mermaid, PlantUML or Graphviz text.
package diagram

import (
	"slices"

	"kaossync/internal/report/view"
)

// VariableMark goes before the name of whatever may change while the system runs.
const VariableMark = "Δ "

// Diagram is one picture. Its text is on one line and safe to show, but not escaped.
type Diagram struct {
	Boxes []*Box
	Lines []Line
}

// Shape says what a box stands for.
type Shape string

// The shapes.
const (
	Concept     Shape = "concept"
	Enumeration Shape = "enumeration"
	DataSet     Shape = "data set"
	// Expression is a set that has no name, such as a power set.
	Expression Shape = "set"
	Values     Shape = "values"
	Goal       Shape = "goal"
	Model      Shape = "model"
)

// Box is a set, a goal or a model.
type Box struct {
	Shape Shape
	Text
	// Note is a line under the name.
	Note string
	// Inherited marks a box that another level declares.
	Inherited bool
	// Level is the model that a Model box stands for.
	Level *view.Level
	// Attributes and Members are the two compartments.
	Attributes, Members []Text
}

// Text is a name or a row, with the element that it shows, if any.
type Text struct {
	Label   string
	Element *view.Element
}

// Stroke says what a line means.
type Stroke string

// The strokes. Each line points at its To.
const (
	// Specialises runs from a subset to its superset, and from a model to the one it refines.
	Specialises Stroke = "specialises"
	Relates     Stroke = "relates"
	// Depends runs to a set that an attribute or an expression draws on.
	Depends Stroke = "depends"
	// Uses runs to a model whose static part is visible.
	Uses Stroke = "uses"
	// Contributes runs from a sub-goal to its goal.
	Contributes Stroke = "contributes"
)

// Line joins two boxes.
type Line struct {
	Stroke   Stroke
	From, To *Box
	Text
	// Notes go under the label.
	Notes []string
	// FromEnd and ToEnd are the cardinalities.
	FromEnd, ToEnd string
}

// IsVariable reports whether the text shows a variable.
func (t Text) IsVariable() bool { return t.Element != nil && t.Element.IsVariable() }

// show returns the text of an element: its name, marked if it is variable, and then the rest.
func show(e *view.Element, rest string) Text {
	t := Text{view.OneLine(e.Name + rest), e}
	if e.IsVariable() {
		t.Label = VariableMark + t.Label
	}
	return t
}

// Limited returns the first boxes, and the first lines between them.
func (d *Diagram) Limited(boxes, lines int) *Diagram {
	limited := &Diagram{Boxes: d.Boxes[:min(boxes, len(d.Boxes))]}
	kept := limited.indexes()
	limited.Lines = slices.DeleteFunc(slices.Clone(d.Lines), func(l Line) bool {
		_, hasFrom := kept[l.From]
		_, hasTo := kept[l.To]
		return !hasFrom || !hasTo
	})
	limited.Lines = limited.Lines[:min(lines, len(limited.Lines))]
	return limited
}

func (d *Diagram) indexes() map[*Box]int {
	indexes := make(map[*Box]int, len(d.Boxes))
	for i, box := range d.Boxes {
		indexes[box] = i
	}
	return indexes
}

// PointsUp reports whether the line reads best with its To above its From.
func (l Line) PointsUp() bool { return l.Stroke != Relates && l.Stroke != Depends }
