package bsystem

import (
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
	pending map[*item]*unsettled
}

// unsettled is the latest reading of an item that may get a better one.
type unsettled struct {
	reading  formula.BReading
	isQueued bool
}

func (d *Document) readFormulas() {
	in := &inference{Document: d, waiting: map[string][]*item{}, pending: map[*item]*unsettled{}}
	for _, s := range []slot{slotConstraints, slotProperties, slotInvariant, slotAssertions} {
		for _, it := range d.itemsOf(s) {
			if s == slotAssertions || !d.readTypeConjunct(it) {
				in.queue = append(in.queue, it)
			}
		}
	}
	all := in.queue
	in.drain()
	// Spelt-out types that nothing else implies are part of their formula after all.
	for _, it := range all {
		if open := in.pending[it]; open != nil && open.reading.KeepsTypings {
			in.settle(it, open.reading.Inferred)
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
		it.label, it.gaveType = "", true
		return false
	}
	it.givesType, d.names.own[name] = true, typ
	return true
}

// read gives an item the meaning of its term.
func (it *item) read(c formula.Category, scope *names) formula.BReading {
	reading, err := it.term.Read(c, scope)
	if it.formula, it.hidesTypes, it.problem = reading.Formula, reading.HidesTypes, ""; err != nil {
		it.problem = err.Error()
	}
	return reading
}

func (in *inference) drain() {
	for len(in.queue) > 0 {
		it := in.queue[0]
		in.queue = in.queue[1:]
		reading := it.read(formula.Predicate, in.names)
		if reading.WellTyped && !reading.KeepsTypings {
			in.settle(it, reading.Inferred)
			continue
		}
		if in.pending[it] == nil {
			it.term.Identifiers(func(word string) {
				if name := btoken.Unescape(word); in.names.TypeOf(name) == nil {
					in.waiting[name] = append(in.waiting[name], it)
				}
			})
		}
		in.pending[it] = &unsettled{reading: reading}
	}
}

func (in *inference) settle(it *item, inferred formula.Types) {
	delete(in.pending, it)
	var awaited []string
	for name, typ := range inferred {
		if in.names.own[name] = typ; in.waiting[name] != nil {
			awaited = append(awaited, name)
		}
	}
	slices.Sort(awaited)
	for _, name := range awaited {
		for _, waiter := range in.waiting[name] {
			if open := in.pending[waiter]; open != nil && !open.isQueued {
				open.isQueued, in.queue = true, append(in.queue, waiter)
			}
		}
		delete(in.waiting, name)
	}
}
