package bsystem

import (
	"cmp"
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
)

// layer is a block as a body should have it.
type layer struct {
	// old is nil for a new block, and keyword empty for one that goes.
	old                   *block
	keyword               string
	parameters, conjuncts []entry
}

// planLayers shares out an event's parameters and predicates among the old blocks, and adds those that it needs.
func (e *bodyEditor) planLayers(want Event) ([]*layer, error) {
	var layers []*layer
	for _, old := range e.old.blocks {
		layers = append(layers, &layer{old: old, keyword: old.keyword.Text})
	}
	// Atelier B wants a block round all but skip and one :=, and a label needs one too.
	if len(layers) == 0 && !e.staysBare(want) || len(layers) > 0 && !isGuarding(layers[0].keyword) && layers[0].keyword != wordBegin {
		layers = slices.Insert(layers, 0, &layer{keyword: wordBegin})
	}
	layers, err := e.placeParameters(layers, want.Parameters)
	if err != nil {
		return nil, err
	}
	witnesses := slices.Clone(want.Witnesses)
	for i := range witnesses {
		witnesses[i].Label = ""
	}
	isTheorem := func(c Clause) bool { return c.Theorem }
	for _, kind := range []struct {
		keyword string
		clauses []Clause
	}{
		{wordSelect, slices.DeleteFunc(slices.Clone(want.Guards), isTheorem)},
		{wordWitness, witnesses},
		{wordAssert, slices.DeleteFunc(slices.Clone(want.Guards), func(c Clause) bool { return !isTheorem(c) })},
	} {
		entries, err := e.entries(kind.clauses, formula.Predicate)
		if err != nil {
			return nil, err
		}
		layers = placeConjuncts(layers, kind.keyword, entries)
	}
	for i, l := range layers {
		if err := e.finishLayer(l, i == 0); err != nil {
			return nil, err
		}
	}
	return layers, nil
}

func (e *bodyEditor) staysBare(want Event) bool {
	if len(want.Parameters) > len(e.old.inputs.items) || len(want.Guards)+len(want.Witnesses) > 0 || len(want.Actions) > 1 {
		return false
	}
	return !slices.ContainsFunc(want.Actions, func(c Clause) bool {
		return c.Origin.ID == 0 || c.Formula == nil || c.Formula.Op != formula.BecomesEqual
	})
}

// placeParameters leaves each parameter in its ANY. New ones go to the outermost block that can be one.
func (e *bodyEditor) placeParameters(layers []*layer, parameters []Declaration) ([]*layer, error) {
	old, layerOf := byName(e.old.parameters()), map[*list]*layer{}
	for _, l := range layers {
		if l.old != nil {
			layerOf[&l.old.parameters] = l
		}
	}
	for _, input := range e.old.inputs.items {
		if !slices.ContainsFunc(parameters, func(p Declaration) bool { return old[p.Name] == input }) {
			return nil, fmt.Errorf("its parameter %s stands in the header of the operation; change it there", input.name.Text)
		}
	}
	for _, parameter := range parameters {
		it := old[parameter.Name]
		if it != nil && it.list == &e.old.inputs {
			continue
		}
		var home *layer
		if it != nil {
			home = layerOf[it.list]
		} else if home = layers[0]; home.keyword == wordPre {
			if len(layers) == 1 || layers[1].keyword != wordAny && layers[1].keyword != wordSelect {
				layers = slices.Insert(layers, 1, &layer{})
			}
			home = layers[1]
		}
		home.keyword, home.parameters = wordAny, append(home.parameters, entry{old: it, text: e.wordFor(parameter.Name, it)})
	}
	return layers, nil
}

// placeConjuncts keeps their order, and each in its old block where that and the scope of the parameters allow.
func placeConjuncts(layers []*layer, keyword string, entries []entry) []*layer {
	if len(entries) == 0 {
		return layers
	}
	fits := func(l *layer) bool { return l.keyword == keyword || keyword == wordSelect && isGuarding(l.keyword) }
	switch {
	case slices.ContainsFunc(layers, fits):
	case keyword == wordSelect:
		layers[0].keyword = wordSelect
	default:
		layers = append(layers, &layer{keyword: keyword})
	}
	at := slices.IndexFunc(layers, fits)
	for _, want := range entries {
		for i, l := range layers {
			isHome := want.old != nil && l.old != nil && want.old.list == &l.old.conjuncts
			if i > at && fits(l) && (isHome || len(usesOf(want.term, l.words())) > 0) {
				at = i
			}
		}
		layers[at].conjuncts = append(layers[at].conjuncts, want)
	}
	return layers
}

func (l *layer) words() map[string]bool {
	words := make(map[string]bool, len(l.parameters))
	for _, parameter := range l.parameters {
		words[parameter.text] = true
	}
	return words
}

// finishLayer types the parameters, brackets the conjuncts, and gives the block the keyword for what it now holds.
func (e *bodyEditor) finishLayer(l *layer, isOutermost bool) error {
	if err := e.typeParameters(l); err != nil {
		return err
	}
	for i := range l.conjuncts {
		if e.needsBrackets(l.conjuncts[i], i > 0, i < len(l.conjuncts)-1) {
			l.conjuncts[i].text = "(" + l.conjuncts[i].text + ")"
		}
	}
	switch {
	case len(l.conjuncts) > 0 && l.keyword == wordAny && len(l.parameters) == 0:
		l.keyword = wordSelect
	case len(l.conjuncts) > 0 || l.keyword == wordBegin:
	case isOutermost:
		l.keyword = wordBegin
	default:
		l.keyword = ""
	}
	return nil
}

// typeParameters gives Atelier B the type of each parameter before its first use.
func (e *bodyEditor) typeParameters(l *layer) error {
	var typed []entry
	var fault error
	add := func(word string) {
		term, err := formula.BTyping(btoken.Unescape(word), e.spelling)
		if fault = cmp.Or(fault, err); err != nil {
			return
		}
		want := entry{label: labelIn(typeComment), comment: typeComment + " ", text: term.String(), term: term}
		for _, it := range cmp.Or(l.old, &block{}).conjuncts.items {
			if it.givesType && e.source(it) == want.text {
				want.old, want.comment, it.isClaimed = it, e.text[it.from:it.start], true
			}
		}
		typed = append(typed, want)
	}
	untyped := l.words()
	for _, want := range l.conjuncts {
		for _, word := range want.term.UsedUntyped(untyped) {
			add(word)
		}
		typed = append(typed, want)
	}
	for _, parameter := range l.parameters {
		if untyped[parameter.text] {
			add(parameter.text)
		}
	}
	l.conjuncts = typed
	return fault
}
