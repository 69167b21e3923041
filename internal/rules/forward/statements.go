package forward

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/statement"
)

// A Stated is one statement of a predicate that keys give, and the key's place.
type Stated struct {
	statement.Statement
	Spot domainjson.Spot
	item int
}

// readStatements makes a predicate of the statements of each label. They stand above the model's
// other predicates, which may need them to be well defined.
func (b *builder) readStatements() {
	model := b.level.Doc.Model()
	all := statement.In(model)
	slices.SortStableFunc(all, func(v, w statement.Written) int { return cmp.Compare(v.Form, w.Form) })
	var units []*unit
	labelled := map[meaning.Key]*unit{}
	for _, written := range all {
		u := b.readStatement(written)
		if first := labelled[u.predicate.Key()]; first != nil {
			first.conjoin(u)
		} else {
			labelled[u.predicate.Key()], units = u, append(units, u)
		}
	}
	for _, u := range units {
		u.formula.names = slices.Compact(slices.Sorted(slices.Values(u.formula.names)))
		if u.predicate.Formula = u.formula.node; u.formula.node != nil {
			u.Formula = u.formula.node.String()
		}
	}
	b.predicates = append(units, b.predicates...)
	for i, u := range b.predicates {
		u.position = i
	}
	for i := range model.Elements {
		b.checkLabelKeys(&model.Elements[i])
	}
}

func (b *builder) readStatement(w statement.Written) *unit {
	u := &unit{Element: &domainjson.Element{Kind: domainjson.Predicate, ID: w.Entry, Name: w.Label, Comment: w.Comment}}
	said := statement.Statement{Form: w.Form, Subject: w.Subject}
	whole := text{at: field{key: w.Form.Key()}, names: []string{w.Subject}}
	whole.parts = []text{{node: formula.Name(w.Subject), names: whole.names, at: field{key: "name", element: int32(w.Entry)}}}
	for i, source := range w.Operands {
		operand := b.read(u, fieldAt(w.Spot(i)), source, formula.Expression)
		said.Operands = append(said.Operands, operand.node)
		whole.parts, whole.names = append(whole.parts, operand), slices.Concat(whole.names, operand.names)
	}
	if !slices.Contains(said.Operands, nil) {
		whole.node, u.stated = said.Formula(), []Stated{{said, domainjson.Spot{Element: w.Entry, Key: w.Form.Key()}, w.Item}}
	}
	u.formula, u.predicate = whole, &meaning.Entity{Sort: meaning.Axiom, Name: w.Label, Comment: w.Comment, IsKey: true}
	if b.firstVariable(&whole) != "" {
		u.predicate.Sort = meaning.Invariant
	}
	return u
}

// conjoin adds another statement of the same label to a predicate.
func (u *unit) conjoin(other *unit) {
	u.fault, u.predicate.Comment = cmp.Or(u.fault, other.fault), cmp.Or(u.predicate.Comment, other.Comment)
	t := &u.formula
	t.parts, t.names = append(t.parts, other.formula.parts...), append(t.names, other.formula.names...)
	if t.node == nil || other.formula.node == nil {
		t.node, u.stated = nil, nil
		return
	}
	conjuncts := formula.Conjuncts(t.node)
	for _, c := range formula.Conjuncts(other.formula.node) {
		// Two bounds on one size both bring its finiteness.
		if c.Op != formula.Finite || !slices.ContainsFunc(conjuncts, func(earlier *formula.Node) bool { return formula.Same(c, earlier) }) {
			conjuncts = append(conjuncts, c)
		}
	}
	t.node, u.stated = formula.Conjoin(conjuncts...), append(u.stated, other.stated...)
}

func (b *builder) checkLabelKeys(el *domainjson.Element) {
	if len(el.Labels) == 0 {
		return
	}
	for _, key := range slices.Sorted(maps.Keys(el.Labels)) {
		if !statement.IsLabelKey(key) {
			b.report(&unit{Element: el}, field{key: "labels." + key}, problem{
				code: codeBadField, message: fmt.Sprintf("%q is no key whose formula can be given a label", key),
				hint: `name a key of this entry, as in "labels": {"finite": "axm1"}`,
			})
		}
	}
}

// Stated returns the statements that make up one of the level's predicates, or nil if no keys give it.
func (l *Level) Stated(k meaning.Key) []Stated {
	if u := l.body.formulas[k]; u != nil {
		return u.stated
	}
	return nil
}

// PredicateOf returns the predicate that one of the model's statements is part of. An axiom and an invariant may share a label.
func (l *Level) PredicateOf(w statement.Written) meaning.Key {
	key := meaning.Key{Space: meaning.InvariantLabels, Name: w.Label}
	if !slices.ContainsFunc(l.Stated(key), func(s Stated) bool { return s.Spot.Element == w.Entry && s.Form == w.Form && s.item == w.Item }) {
		key.Space = meaning.AxiomLabels
	}
	return key
}

// withDefinition returns a data set that its value defines as one that names the label of that formula.
func withDefinition(el *domainjson.Element) *domainjson.Element {
	label := statement.Definition(el)
	if label == el.DefinedBy {
		return el
	}
	defined := *el
	defined.DefinedBy = label
	return &defined
}
