package reconcile

import (
	"fmt"
	"slices"

	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// blockers has the names that edits may not build on, with the side that they
// are stuck on; a conflict is stuck on every side, under the side "".
type blockers map[sideEntity]string

// heldByOwnConflict is the reason of an edit that the conflict itself reports.
const heldByOwnConflict = "it is in conflict"

// holdBack holds each edit that depends on a conflict or on something pending, and nothing else.
func (p *planner) holdBack(all []*difference) {
	stuck := blockers{}
	for {
		for progress := true; progress; {
			progress = false
			for _, d := range all {
				if d.outcome == toModel || d.outcome == toTarget {
					if cause := stuck.against(d); cause != "" {
						d.stop(cause)
						progress = true
					}
				}
				progress = stuck.note(d) || progress
			}
		}
		if !p.guardDeletions(all) {
			break
		}
	}
	for _, s := range p.sides {
		s.stuck = map[entityID]bool{}
		for id := range stuck {
			if id.side == "" || id.side == s.Side() {
				s.stuck[id.entityID] = true
			}
		}
	}
}

// note adds a difference that is stuck, and reports whether that is news.
func (b blockers) note(d *difference) bool {
	id, cause := sideEntity{d.view.side.Side(), d.id()}, "is pending"
	switch {
	case d.outcome == conflicting || d.view.side.planner.contestedNames[d.id()]:
		id.side, cause = "", "is in conflict"
	case d.outcome != held && d.outcome != waiting:
		return false
	}
	_, known := b[id]
	b[id] = cause
	return !known
}

// against returns why an edit has to wait, or "".
func (b blockers) against(d *difference) string {
	v := d.view
	if b[sideEntity{"", d.id()}] != "" {
		return heldByOwnConflict
	}
	if len(b) == 0 && !v.seesPaused {
		return ""
	}
	for _, name := range d.needs() {
		key := meaning.Key{Name: name}
		for _, level := range append(slices.Clone(v.level.Visible()), v.level) {
			id := entityID{level.Name, key}
			if cause := b[sideEntity{"", id}] + b[sideEntity{v.side.Side(), id}]; cause != "" {
				return fmt.Sprintf("it depends on %s, which %s", name, b.firstOf(id, v.side.Side()))
			}
			if other, e := v.side.views[level.Name], level.Entity(key); other.state == paused && e != nil && other.base.Links[linkKey(key)].Model != v.side.stateOf(e) {
				return fmt.Sprintf("it depends on %s, whose file is paused", name)
			}
		}
	}
	// A defined set cannot go without its definition.
	if label := d.definition(); label != "" {
		id := entityID{v.level.Name, backward.PredicateKey(backward.Axioms, label)}
		if cause := b.firstOf(id, v.side.Side()); cause != "" {
			return fmt.Sprintf("it depends on %s, which %s", label, cause)
		}
	}
	return ""
}

func (b blockers) firstOf(id entityID, side trace.Side) string {
	if cause := b[sideEntity{"", id}]; cause != "" {
		return cause
	}
	return b[sideEntity{side, id}]
}

func (d *difference) definition() string {
	if d.outcome == toModel && d.merged != nil {
		return d.merged.DefinedBy
	}
	if source := d.view.level.Source(d.key); d.outcome == toTarget && source != nil && source.Name == d.key.Name {
		return source.DefinedBy
	}
	return ""
}

// needs lists the names that an edit builds on, and the members that it would let go of.
func (d *difference) needs() []string {
	from, to := d.target, d.model
	if d.outcome == toModel {
		from, to = d.model, d.merged
	}
	var names []string
	if to != nil {
		names = to.Uses()
	}
	switch {
	case from != nil && to != nil && from.Sort.IsName():
		names = append(names, from.Members...)
	case from != nil && d.outcome == toModel && !from.Sort.IsName():
		// What the predicate said may now be a field of one of its names.
		names = append(names, from.Uses()...)
	}
	for _, name := range names {
		if owner := typeConstantOwner(name); owner != "" {
			names = append(names, owner)
		}
	}
	return names
}
