package bsystem

import (
	"iter"
	"slices"

	"kaossync/internal/syntax/btoken"
)

// The tokens, items and terms of a file take thirty times its size, and a sync holds every file at once.
// So a Document sheds them once it is read, and parses its text again for an edit.

// shed keeps the syntax of the events and the variant, which are read one by one, and the meaning of each item.
func (d *Document) shed() {
	d.meanings = make([]meaning, 0, d.countItems())
	for it := range d.allItems() {
		if d.meanings = append(d.meanings, it.meaning); it.bodyStart == 0 {
			d.items[it.id] = nil
		}
	}
	isKept := func(s *section) bool { return s.slot == slotEvents || s.slot == slotVariant }
	var comments []btoken.Token
	for _, s := range d.sections {
		if isKept(s) {
			comments = append(comments, within(d.comments, s.start, s.end)...)
		} else {
			s.list.items = nil
		}
	}
	d.comments = comments
	d.keepTokens(isKept)
}

// needsTokens reports whether reading a section takes more than its items.
func (s *section) needsTokens() bool {
	if s.slot == slotInitialisation {
		return slices.ContainsFunc(s.list.items, func(it *item) bool { return it.term == nil })
	}
	return s.slot >= slotVariant
}

func (o *outline) keepTokens(of func(*section) bool) {
	var kept []btoken.Token
	for _, s := range o.sections {
		from := len(kept)
		if of(s) {
			kept = append(kept, s.tokens...)
		}
		s.tokens = slices.Clip(kept[from:])
	}
	o.tokens = kept
}

// whole returns the document with all of its syntax.
func (d *Document) whole() *Document {
	if d.meanings == nil {
		return d
	}
	w := *d
	w.meanings, w.items = nil, make([]*item, len(d.items))
	// This text has parsed before, with these definitions.
	w.outline, _ = parseOutlineWith(d.text, d.isSkimmed, func(o *outline) error {
		o.definitions = d.definitions
		return nil
	})
	meanings := d.meanings
	for it := range w.allItems() {
		if it.meaning, meanings = meanings[0], meanings[1:]; it.gaveType {
			it.label = ""
		}
		w.items[it.id] = it
	}
	return &w
}

func (o *outline) countItems() (count int) {
	for range o.allItems() {
		count++
	}
	return count
}

func (o *outline) allItems() iter.Seq[*item] {
	return func(yield func(*item) bool) {
		more := o.parameters.each(yield)
		for _, s := range o.sections {
			more = more && s.list.each(yield)
		}
	}
}

func (l *list) each(yield func(*item) bool) bool {
	return l == nil || !slices.ContainsFunc(l.items, func(it *item) bool { return !yield(it) || !it.members.each(yield) })
}
