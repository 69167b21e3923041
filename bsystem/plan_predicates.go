package bsystem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
)

func (e *editor) planPredicates(axioms []Clause) error {
	static, staticTheorems, err := e.predicateEntries(axioms, e.component.Axioms)
	if err != nil {
		return err
	}
	dynamic, dynamicTheorems, err := e.predicateEntries(e.want.Invariants, e.component.Invariants)
	if err != nil {
		return err
	}
	e.plan[slotAssertions] = e.mergeTheorems(staticTheorems, dynamicTheorems)
	var constraints []entry
	properties := static[:0]
	for _, want := range static {
		if e.isConstraint(want) {
			constraints = append(constraints, want)
		} else {
			properties = append(properties, want)
		}
	}
	e.plan[slotConstraints] = e.bracketed(constraints)
	return cmp.Or(
		e.planConjuncts(slotProperties, properties, slotConstants, slotAbstractConstants),
		e.planConjuncts(slotInvariant, dynamic, slotVariables, slotConcreteVariables))
}

func (e *editor) predicateEntries(clauses, had []Clause) (conjuncts, theorems []entry, err error) {
	conjuncts = make([]entry, 0, len(clauses))
	labelled := make(map[string]*item, len(had))
	for _, clause := range had {
		if clause.Label != "" {
			labelled[clause.Label] = e.itemAt(clause.Origin)
		}
	}
	fits := e.in(slotConstraints, slotProperties, slotInvariant, slotAssertions)
	for _, clause := range clauses {
		old := e.claim(clause.Origin, labelled[clause.Label], fits)
		want, err := e.formulaEntry(clause, old, formula.Predicate)
		if err != nil {
			return nil, nil, err
		}
		if want.label, want.comment = e.labelFor(clause, old); clause.Theorem {
			theorems = append(theorems, want)
		} else {
			conjuncts = append(conjuncts, want)
		}
	}
	return conjuncts, theorems, nil
}

func (e *editor) labelFor(clause Clause, old *item) (label, comment string) {
	switch {
	case old != nil && (old.label == "" || old.label == clause.Label):
		return old.label, e.text[old.from:old.start]
	case clause.Label == "":
		return "", ""
	case old != nil:
		return clause.Label, labelComment(clause.Label, e.encoding) + e.text[within(e.comments, old.from, old.start)[0].End():old.start]
	}
	return clause.Label, labelComment(clause.Label, e.encoding) + " "
}

// formulaEntry chooses the text of a clause: the old one, the clause's own, or its formula printed.
func (e *editor) formulaEntry(clause Clause, old *item, c formula.Category) (entry, error) {
	if old != nil && e.stillSays(old, clause, c) {
		return entry{old: old, text: e.source(old), term: old.term}, nil
	}
	want, err := e.ownText(clause, c)
	if err != nil && clause.Formula != nil {
		want = entry{written: true}
		if want.term, err = formula.WriteB(clause.Formula, e.spelling); err == nil {
			want.text = want.term.String()
		}
	}
	if err != nil {
		return want, fmt.Errorf("%s has no B text: %w", describe(clause), err)
	}
	if want.written && old != nil {
		if kept, fits := e.reworded(old, want, clause.Formula, c); fits {
			return kept, nil
		}
	}
	if want.old = old; old != nil && !strings.Contains(want.text, "/*") && !strings.Contains(want.text, "//") {
		want.rescued = e.replacing(old.start, old.end, "")
	}
	return want, nil
}

func describe(clause Clause) string {
	if clause.Label == "" && clause.Formula != nil {
		return clause.Formula.String()
	}
	return cmp.Or(clause.Label, clause.Text, "a clause")
}

func (e *editor) stillSays(old *item, clause Clause, c formula.Category) bool {
	same := clause.Text == "" && clause.Formula != nil && formula.Same(clause.Formula, old.formula)
	if !same && clause.Text != e.source(old) {
		return false
	}
	if !old.hidesTypes || clause.Formula == nil {
		return true
	}
	// The types that the text spells out go stale when those of its names change.
	if reading, err := old.term.Read(c, e.spelling); err == nil && reading.WellTyped {
		return true
	}
	_, err := formula.WriteB(clause.Formula, e.spelling)
	return err != nil
}

var errOtherText = errors.New("its text does not say its formula")

// ownText returns the entry for a clause whose Text is B, and says what its Formula does.
func (e *editor) ownText(clause Clause, c formula.Category) (entry, error) {
	if clause.Text == "" {
		return entry{}, errOtherText
	}
	term, err := formula.ParseB(clause.Text, c)
	if err != nil {
		if c == formula.Assignment && clause.Formula == nil {
			return entry{text: clause.Text}, nil
		}
		return entry{}, err
	}
	if clause.Formula != nil {
		reading, err := term.Read(c, e.spelling)
		if err != nil || !formula.Same(reading.Formula, clause.Formula) || !e.spellsAsThisFile(term) {
			return entry{}, errOtherText
		}
	}
	start, end := term.Span()
	return entry{text: clause.Text[start:end], term: term}, nil
}

func (e *editor) spellsAsThisFile(term *formula.BTerm) bool {
	alike := true
	term.Identifiers(func(word string) {
		name, _ := e.spelling.Resolve(word)
		alike = alike && e.spelling.Spell(name) == word
	})
	return alike
}

// mergeTheorems keeps both orders, and the way that ASSERTIONS interleaves them.
func (e *editor) mergeTheorems(static, dynamic []entry) (merged []entry) {
	isOld := e.in(slotAssertions)
	index := func(want entry) int {
		if want.old == nil || !isOld(want.old) {
			return -1
		}
		return want.old.index
	}
	for len(static) > 0 && len(dynamic) > 0 {
		if index(static[0]) <= index(dynamic[0]) {
			merged, static = append(merged, static[0]), static[1:]
		} else {
			merged, dynamic = append(merged, dynamic[0]), dynamic[1:]
		}
	}
	return slices.Concat(merged, static, dynamic)
}

func (e *editor) planConjuncts(s slot, entries []entry, declarations ...slot) (err error) {
	entries, err = e.withTypings(s, entries, declarations)
	e.plan[s] = e.bracketed(entries)
	return err
}

func (e *editor) bracketed(entries []entry) []entry {
	for i := range entries {
		if e.needsBrackets(entries[i], i > 0, i < len(entries)-1) {
			entries[i].text = "(" + entries[i].text + ")"
		}
	}
	return entries
}

// needsBrackets reports whether a conjunct would merge with its neighbours, or fall apart.
func (e *editor) needsBrackets(want entry, hasPrevious, hasNext bool) bool {
	conjuncts := want.term.Conjuncts()
	// The conjuncts that a definition brings stay one item without brackets.
	isDefined := want.old != nil && want.term == want.old.term && !e.in(slotAssertions)(want.old)
	takesPrevious, takesNext := conjuncts[0].Absorbs()
	return takesPrevious && hasPrevious || takesNext && hasNext || len(conjuncts) > 1 && !isDefined
}
