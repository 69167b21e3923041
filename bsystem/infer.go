package bsystem

import (
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
)

// inference reads predicates in any order: one that lacks a type waits until another gives it.
type inference struct {
	*Document
	queue   []*item
	waiting map[string][]*item
	// pending holds the items that are not settled, and whether each is in the queue.
	pending map[*item]bool
}

func (d *Document) readFormulas() {
	in := &inference{Document: d, waiting: map[string][]*item{}, pending: map[*item]bool{}}
	for _, s := range []slot{slotConstraints, slotProperties, slotInvariant, slotAssertions} {
		for _, it := range d.itemsOf(s) {
			if s == slotAssertions || !d.readTypeConjunct(it) {
				in.queue = append(in.queue, it)
			}
		}
	}
	all := slices.Clone(in.queue)
	in.drain()
	// Spelt-out types that nothing else implies are part of their formula after all.
	for _, it := range all {
		if _, open := in.pending[it]; open && it.reading.KeepsTypings {
			in.settle(it)
			in.drain()
		}
	}
}

func (d *Document) readTypeConjunct(it *item) bool {
	if !strings.HasPrefix(d.text[it.from:it.start], typeComment) {
		return false
	}
	word, typ := it.term.Typing(d.names)
	name, err := d.names.Resolve(word)
	if typ == nil || err != nil || d.names.TypeOf(name) != nil && !d.names.TypeOf(name).Equal(typ) {
		// The user has made a formula of it.
		it.label = ""
		return false
	}
	it.givesType, d.names.own[name] = true, typ
	return true
}

func (d *Document) readItem(it *item, c formula.Category) {
	var err error
	it.problem = ""
	if it.reading, err = it.term.Read(c, d.names); err != nil {
		it.problem = err.Error()
	}
}

func (in *inference) drain() {
	for len(in.queue) > 0 {
		it := in.queue[0]
		in.queue = in.queue[1:]
		in.readItem(it, formula.Predicate)
		if it.reading.WellTyped && !it.reading.KeepsTypings {
			in.settle(it)
			continue
		}
		if _, seen := in.pending[it]; !seen {
			it.term.Identifiers(func(word string) {
				if name := btoken.Unescape(word); in.names.TypeOf(name) == nil {
					in.waiting[name] = append(in.waiting[name], it)
				}
			})
		}
		in.pending[it] = false
	}
}

func (in *inference) settle(it *item) {
	delete(in.pending, it)
	for _, name := range slices.Sorted(maps.Keys(it.reading.Inferred)) {
		in.names.own[name] = it.reading.Inferred[name]
		for _, waiter := range in.waiting[name] {
			if queued, open := in.pending[waiter]; open && !queued {
				in.pending[waiter], in.queue = true, append(in.queue, waiter)
			}
		}
		delete(in.waiting, name)
	}
}
