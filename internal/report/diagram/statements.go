package diagram

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/report/view"
	"kaossync/internal/rules/statement"
)

// longestPhrase keeps a long list from widening its box.
const longestPhrase = 60

// generalisations has UML's constraint for each form whose operands are subsets of its subject.
var generalisations = map[statement.Form]string{statement.Partition: "disjoint, complete", statement.CoveredBy: "complete"}

// addStatements draws what the keys of a predicate say, as a constraint on the box, row or line of each subject.
func (b *builder) addStatements(predicate *view.Element) {
	for _, s := range predicate.Statements() {
		subject := b.level.Resolve(s.Subject)
		if subject == nil || subject.Source == nil {
			continue
		}
		phrase := view.Clip(view.Phrase(s.Statement), longestPhrase)
		if isSet(subject) {
			b.constrainSet(subject, s.Statement, Text{"{" + phrase + "}", predicate})
		} else if !b.annotate(subject, phrase) {
			// It is inherited, and not drawn yet.
			b.add(subject)
			b.annotate(subject, phrase)
		}
	}
}

func (b *builder) constrainSet(set *view.Element, s statement.Statement, constraint Text) {
	box := b.boxOf(set)
	if note, ok := generalisations[s.Form]; ok {
		for _, part := range s.Operands {
			b.specialise(b.namedBox(part), box, note)
		}
	}
	if set.Name != set.Source.Name {
		constraint.Label = view.OneLine(set.Name) + " " + constraint.Label
	} else if s.Form == statement.SubsetOf && b.specialise(box, b.namedBox(s.Operands[0]), "") && isNameOf(b.namedBox(s.Operands[0]), s.Operands[0]) {
		return
	}
	// Constraints stand together, above the attributes.
	at := slices.IndexFunc(box.Attributes, func(row Text) bool { return row.Element != nil && row.Element.Entity.Relation != nil })
	if at < 0 {
		at = len(box.Attributes)
	}
	box.Attributes = slices.Insert(box.Attributes, at, constraint)
}

// namedBox returns the box of a set's name, and nil for any other expression.
func (b *builder) namedBox(set *formula.Node) *Box {
	if e := b.level.Resolve(set.Name); set.Op == formula.Ident && e != nil && isSet(e) {
		return b.boxOf(e)
	}
	return nil
}

// specialise makes sure of a line from a subset to its superset, with a note. It reports whether there can be one.
func (b *builder) specialise(subset, superset *Box, note string) bool {
	if subset == nil || superset == nil || subset == superset {
		return false
	}
	at := slices.IndexFunc(b.Lines, func(l Line) bool { return l.Stroke == Specialises && l.From == subset && l.To == superset })
	if at < 0 {
		at, b.Lines = len(b.Lines), append(b.Lines, Line{Stroke: Specialises, From: subset, To: superset})
	}
	if line := &b.Lines[at]; note != "" && !slices.Contains(line.Notes, note) {
		line.Notes = append(line.Notes, note)
	}
	return true
}

// annotate adds a phrase to the line or the row that shows an element, and reports whether there is one.
func (b *builder) annotate(e *view.Element, phrase string) bool {
	if i := slices.IndexFunc(b.Lines, func(l Line) bool { return l.Element == e }); i >= 0 {
		b.Lines[i].Notes = append(b.Lines[i].Notes, phrase)
		return true
	}
	for _, box := range slices.Concat(b.Boxes, []*Box{b.values}) {
		for _, rows := range [][]Text{box.Attributes, box.Members} {
			if i := slices.IndexFunc(rows, func(row Text) bool { return row.Element == e }); i >= 0 {
				rows[i].Label += " {" + phrase + "}"
				return true
			}
		}
	}
	return false
}
