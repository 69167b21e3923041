package events

import (
	"bytes"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/target"
	"kaossync/internal/store/gitmerge"
	"kaossync/trace"
)

// File is one version of a side's machine.
type File struct {
	Name string
	Data []byte
	target.Document
}

// Returns is what the steps of one level's merge have taken from earlier versions.
type Returns struct {
	events map[string]returned
	tried  map[source]bool
}

// NewReturns is for a level's first step.
func NewReturns() Returns { return Returns{map[string]returned{}, map[source]bool{}} }

// Count grows with each step that takes a deletion back.
func (r Returns) Count() int { return len(r.tried) }

// A source is an event in an earlier version.
type source struct {
	file  *File
	label string
}

// returned says how an event got old text back.
type returned struct {
	to trace.Side
	// isWhole says that the side had no text of its own for it.
	isWhole, isOverruled bool
}

func (r Returns) isWholeIn(side trace.Side, label string) bool {
	return r.events[label].isWhole && r.events[label].to == side
}

// An offer is old text for what an edit would write afresh.
type offer struct {
	source
	returned
	// old is the event in that version, and without what is left of it, or nil, less the text that returns.
	old, without *bsystem.Event
}

func otherSide(side trace.Side) trace.Side {
	if side == trace.Rodin {
		return trace.BSystem
	}
	return trace.Rodin
}

func (l *level) machine(side trace.Side) Machine {
	if side == trace.Rodin {
		return l.Rodin
	}
	return l.Text
}

// undelete takes the offers of one version, in place of all other edits, which the next step makes as far as they are still due.
func (l *level) undelete(offers []offer) (isDone bool) {
	if len(offers) == 0 {
		return false
	}
	first := offers[0]
	group := slices.DeleteFunc(slices.Clone(offers), func(o offer) bool { return o.file != first.file })
	rest := slices.DeleteFunc(offers, func(o offer) bool { return o.file == first.file })
	return l.takeSome(group) || l.undelete(rest)
}

// takeSome goes by halves, so that one text which no longer fits does not cost the others theirs.
func (l *level) takeSome(offers []offer) bool {
	data := l.withOffers(offers)
	if half := len(offers) / 2; data == nil && half > 0 {
		return l.takeSome(offers[:half]) || l.takeSome(offers[half:])
	}
	for _, o := range offers {
		l.Returns.tried[o.source] = true
	}
	if data == nil {
		return false
	}
	links := l.result.Links
	l.result = Result{Data: map[trace.Side][]byte{offers[0].to: data}, Links: map[trace.Key]trace.Link{}}
	for _, o := range offers {
		o.isWhole = o.isWhole || l.Returns.isWholeIn(o.to, o.label)
		l.Returns.events[o.label] = o.returned
		l.change(o.to, finding.Restored, o.label, "")
		// The levels below have to know that it came from B text.
		if key := (trace.Key{Kind: EventLink, Name: o.label}); agreedIn(o.label, links[key]).standing == isNew && !l.pairOf(o.label).hasBase() {
			l.result.Links[key] = links[key]
		}
	}
	return true
}

// withOffers returns a side's file with the old texts, or nil if they do not fit.
func (l *level) withOffers(offers []offer) []byte {
	ed, earlier, m := newEdition(), offers[0].file, l.machine(offers[0].to)
	for _, o := range offers {
		ed.replaced[o.old] = o.without
	}
	base, err := earlier.Update(ed.apply(Machine{Component: earlier.Component()}, view{}, nil), m.Types)
	if err != nil {
		return nil
	}
	return putBack(m.File.Data, base, earlier)
}

// putBack adds to a file what an earlier version has beyond base. It returns nil if that is nothing, or clashes with later edits.
func putBack(now, base []byte, earlier *File) []byte {
	if now == nil || base == nil {
		return nil
	}
	merged, clashes, err := gitmerge.TheirsWins(earlier.Name, gitmerge.Versions{Base: base, Ours: now, Theirs: earlier.Data})
	if bytes.Equal(now, base) {
		merged = earlier.Data
	}
	if err != nil || len(clashes) > 0 || bytes.Equal(merged, now) {
		return nil
	}
	return merged
}

// placeReturned moves the guards that have returned to their old places, if they were pasted elsewhere.
func (m merger) placeReturned(d decision, merged map[key]part) {
	own, other, decided := m.rodin, m.text, d.rodin
	back, isBack := m.Returns.events[m.label]
	if back.to == trace.BSystem {
		own, other, decided = m.text, m.rodin, d.text
	}
	if isBack && isReordered(own.parts, idsOf(other.parts)) {
		has := indexOf(other.parts)
		isReturned := func(p part) bool { return p.kind == Guard && m.agreed[p.id] == nil && has[p.id] != nil }
		decided.parts = arranged(merged, slices.DeleteFunc(slices.Clone(own.parts), isReturned), other.parts)
	}
}
