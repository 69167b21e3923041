package bsystem

import (
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
)

// typist gives Atelier B the type of each name of one section before the name's first use.
type typist struct {
	*editor
	// own holds the identifiers that the section is to type, and untyped those that it has not typed yet.
	own, untyped map[string]bool
	// tolerated holds the identifiers that the user's own text already left without a type.
	tolerated map[string]bool
	// spare holds the old type conjuncts that are not placed yet, by identifier.
	spare   map[string]*item
	entries []entry
}

// withTypings adds what B needs to a section's entries: inside a formula that
// is being written, and as a conjunct of its own before any other.
func (e *editor) withTypings(s slot, entries []entry, declarations []slot) ([]entry, error) {
	count := len(e.plan[declarations[0]])
	t := &typist{
		editor: e, own: make(map[string]bool, count), untyped: make(map[string]bool, count), spare: map[string]*item{},
		tolerated: e.untypedBefore(s, declarations), entries: make([]entry, 0, len(entries)),
	}
	for _, declaration := range declarations {
		for _, want := range e.plan[declaration] {
			if t.own[want.text] = true; !e.isInherited(want.text, s) && (want.old == nil || !want.old.isInherited) {
				t.untyped[want.text] = true
			}
		}
	}
	for _, want := range t.withOldTypeConjuncts(e.itemsOf(s), entries) {
		early := want.term.UsedUntyped(t.untyped)
		if !want.written {
			t.addTypeConjuncts(early)
		} else if err := t.typeInside(&want, early); err != nil {
			return nil, err
		}
		t.entries = append(t.entries, want)
	}
	for _, theorem := range e.plan[slotAssertions] {
		t.addTypeConjuncts(usesOf(theorem.term, t.untyped))
	}
	return t.entries, nil
}

func (e *editor) isInherited(word string, s slot) bool {
	return s == slotInvariant && e.want.Refines != "" && e.names.outerType(btoken.Unescape(word)) != nil
}

// usesOf takes the identifiers of term out of untyped, and returns them.
func usesOf(term *formula.BTerm, untyped map[string]bool) (used []string) {
	term.Identifiers(func(word string) {
		if untyped[word] {
			delete(untyped, word)
			used = append(used, word)
		}
	})
	return used
}

func (e *editor) untypedBefore(s slot, declarations []slot) map[string]bool {
	untyped := wordsOf(slices.Concat(e.itemsOf(declarations[0]), e.itemsOf(declarations[1])))
	var early []string
	for _, it := range e.itemsOf(s) {
		early = append(early, it.term.UsedUntyped(untyped)...)
	}
	for _, it := range e.itemsOf(slotAssertions) {
		early = append(early, usesOf(it.term, untyped)...)
	}
	words := map[string]bool{}
	for _, word := range early {
		// A variable that the parent typed until now is no fault of the user's.
		words[word] = s != slotInvariant || e.component.Refines == "" || e.names.outerType(btoken.Unescape(word)) == nil
	}
	return words
}

// withOldTypeConjuncts leaves the type conjuncts that still hold in their
// places if the section is otherwise unchanged, and else keeps them as spares.
func (t *typist) withOldTypeConjuncts(items []*item, entries []entry) []entry {
	if !slices.ContainsFunc(items, func(it *item) bool { return it.givesType }) {
		return entries
	}
	var formulas []*item
	var all []entry
	for _, it := range items {
		if !it.givesType {
			if formulas = append(formulas, it); len(formulas) <= len(entries) {
				all = append(all, entries[len(formulas)-1])
			}
			continue
		}
		word, typ := it.term.Typing(t.names)
		name := btoken.Unescape(word)
		if removed := t.names.declared[name] != "" && !t.own[word]; !removed && typ.Equal(t.spelling.TypeOf(name)) {
			t.spare[word], all = it, append(all, t.keptTypeConjunct(it))
		}
	}
	if !t.isUnchanged(formulas, entries) {
		return entries
	}
	clear(t.spare)
	return all
}

func (t *typist) keptTypeConjunct(it *item) entry {
	return entry{old: it, label: it.label, comment: t.text[it.from:it.start], text: t.source(it), term: it.term}
}

func (t *typist) addTypeConjuncts(words []string) {
	for _, word := range words {
		if it := t.spare[word]; it != nil {
			it.isClaimed = true
			t.entries = append(t.entries, t.keptTypeConjunct(it))
		} else if term, err := formula.BTyping(btoken.Unescape(word), t.spelling); err == nil && !t.tolerated[word] {
			t.entries = append(t.entries, entry{label: labelIn(typeComment), comment: typeComment + " ", text: term.String(), term: term})
		}
	}
}

func (t *typist) typeInside(want *entry, words []string) (err error) {
	if len(words) == 0 {
		return nil
	}
	typings := make([]*formula.BTerm, len(words))
	for i, word := range words {
		if typings[i], err = formula.BTyping(btoken.Unescape(word), t.spelling); err != nil {
			return fmt.Errorf("%s has no B text: %w", want.text, err)
		}
	}
	want.term = want.term.Typed(typings)
	want.text = want.term.String()
	return nil
}
