package diagram

import (
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/report/view"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/verify/evaluate"
	"kaossync/internal/verify/instance"
)

// An exampleBuilder draws the things of one example.
type exampleBuilder struct {
	Diagram
	level  *view.Level
	things map[string]*Box
	// carriers has the carrier set of each element.
	carriers map[string]string
	values   *Box
}

// Example draws a level's example: a box for each thing, with its attributes and the
// sets that it is in, and an arrow for each pair of a relation. A mere value gets no box.
func Example(level *view.Level) *Diagram {
	b := &exampleBuilder{level: level, things: map[string]*Box{}, carriers: map[string]string{}, values: &Box{Shape: Values, Text: Text{Label: "Values"}}}
	for _, a := range level.Example {
		if a.Entity.Sort == meaning.CarrierSet {
			b.addCarrier(a)
		}
	}
	// Relations come first, since they may give a value a box.
	for _, isRelation := range []bool{true, false} {
		for _, a := range level.Example {
			if a.Entity.Sort != meaning.CarrierSet && startsAtElements(a) == isRelation {
				b.add(a)
			}
		}
	}
	if len(b.values.Attributes) > 0 {
		b.Boxes = append(b.Boxes, b.values)
	}
	return &b.Diagram
}

func (b *exampleBuilder) addCarrier(a instance.Assignment) {
	source := b.level.Resolve(a.Name).Source
	for _, element := range a.Value.Members() {
		if b.carriers[element.String()] = a.Name; source != nil && source.Kind == domainjson.Concept {
			b.thing(element)
		}
	}
}

func (b *exampleBuilder) thing(element evaluate.Value) *Box {
	name := element.String()
	if b.things[name] == nil {
		b.things[name] = &Box{Shape: Concept, Text: Text{Label: view.OneLine(name)}, Note: b.carriers[name]}
		b.Boxes = append(b.Boxes, b.things[name])
	}
	return b.things[name]
}

func startsAtElements(a instance.Assignment) bool {
	t := a.Type
	return a.IsListed && t.Kind == formula.PowerType && t.Left.Kind == formula.ProductType && t.Left.Left.Kind == formula.GivenType && len(a.Value.Members()) > 0
}

func (b *exampleBuilder) add(a instance.Assignment) {
	e, members := b.level.Resolve(a.Name), a.Value.Members()
	hasNoBox := func(v evaluate.Value) bool { return b.things[v.String()] == nil }
	switch {
	case a.Text == a.Name:
	case startsAtElements(a):
		b.addPairs(e, members)
	case a.IsListed && !hasNoBox(a.Value):
		box := b.thing(a.Value)
		box.Members = append(box.Members, prefixed("is ", e))
	case a.Type.Kind == formula.PowerType && len(members) > 0 && !slices.ContainsFunc(members, hasNoBox):
		for _, member := range members {
			box := b.thing(member)
			box.Members = append(box.Members, prefixed("in ", e))
		}
	default:
		b.values.Attributes = append(b.values.Attributes, show(e, " = "+a.Text))
	}
}

func prefixed(words string, e *view.Element) Text {
	t := show(e, "")
	t.Label = words + t.Label
	return t
}

// addPairs takes the pairs in order, so those of one antecedent stand together.
func (b *exampleBuilder) addPairs(e *view.Element, pairs []evaluate.Value) {
	var images []string
	for i, pair := range pairs {
		from, to := pair.Halves()
		box := b.thing(from)
		if target := b.things[to.String()]; target != nil && target != box {
			b.Lines = append(b.Lines, Line{Stroke: Relates, From: box, To: target, Text: show(e, "")})
		} else if images = append(images, to.String()); target == box {
			images[len(images)-1] = "itself"
		}
		if i+1 < len(pairs) {
			if next, _ := pairs[i+1].Halves(); next.Equal(from) {
				continue
			}
		}
		if len(images) > 0 {
			box.Attributes, images = append(box.Attributes, show(e, ": "+strings.Join(images, ", "))), nil
		}
	}
}
