package merge

import (
	"cmp"
	"fmt"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Stuck has the entities that edits may not build on, with the side that they
// are stuck on; a conflict is stuck on every side, under the side "".
type Stuck map[draft.SideID]string

// On says how an entity is stuck on a side, or is "".
func (s Stuck) On(side trace.Side, id draft.ID) string {
	return cmp.Or(s[draft.SideID{ID: id}], s[draft.SideID{Side: side, ID: id}])
}

// heldByOwnConflict is the reason of an edit that the conflict itself reports.
const heldByOwnConflict = "it is in conflict"

// holdBack holds each edit that depends on a conflict or on something pending, and nothing else.
func (m *merger) holdBack() Stuck {
	m.holdHeirs()
	stuck := Stuck{}
	hasPaused := slices.ContainsFunc(m.Workspace.Sides, func(s draft.Side) bool {
		return slices.ContainsFunc(s.Levels, func(l *draft.Level) bool { return l.Status == draft.Paused })
	})
	for progress := true; progress; progress = progress || m.holdDeletions() {
		progress = false
		for _, e := range m.edits {
			if (e.Outcome == ToModel || e.Outcome == ToTarget) && (hasPaused || len(stuck) > 0) {
				if cause := m.obstacle(e, stuck); cause != "" {
					m.stop(e, cause)
					progress = true
				}
			}
			progress = m.noteStuck(e, stuck) || progress
		}
	}
	return stuck
}

// holdHeirs holds what a target seems to add by a formula that belongs to an entity which is
// being edited, as when a context has been saved and its machine has not.
func (m *merger) holdHeirs() {
	type place struct {
		side         trace.Side
		level, label string
	}
	owners := map[place]string{}
	for _, e := range m.edits {
		if e.Outcome != Waiting {
			continue
		}
		for _, pair := range e.Base.Labels.Pairs() {
			if pair.Key != draft.TypeConstantLabel && pair.Key != string(meaning.RoleInit) {
				owners[place{e.Dialect.Side(), e.Level, pair.Value}] = e.Key.Name
			}
		}
	}
	for _, e := range m.edits {
		if len(owners) == 0 || e.Outcome != ToModel || e.HasBase || e.Link == nil {
			continue
		}
		for _, c := range e.Link.Carriers {
			if owner := owners[place{e.Dialect.Side(), e.Level, c.Label}]; owner != "" {
				m.stop(e, fmt.Sprintf("%s belongs to %s, which is pending; settle that first", c.Label, owner))
			}
		}
	}
}

// noteStuck adds an edit that is stuck, and reports whether that is news.
func (m *merger) noteStuck(e *Edit, stuck Stuck) bool {
	id, cause := e.SideID(), "is pending"
	switch {
	case e.Outcome == Conflict || m.Contested[e.ID]:
		id.Side, cause = "", "is in conflict"
	case e.Outcome != Held && e.Outcome != Waiting:
		return false
	}
	_, known := stuck[id]
	stuck[id] = cause
	return !known
}

// obstacle returns why an edit has to wait, or "".
func (m *merger) obstacle(e *Edit, stuck Stuck) string {
	if stuck[draft.SideID{ID: e.ID}] != "" {
		return heldByOwnConflict
	}
	s := m.sideOf(e)
	for _, half := range m.otherHalves(e) {
		if cause := stuck.On(s.Side(), half.ID); cause != "" {
			return fmt.Sprintf("it moves between this level and %s, where it %s; settle that first", half.Level, cause)
		}
	}
	inSight := append(s.Visible(s.Level(e.Level)), s.Level(e.Level))
	for _, name := range e.needs() {
		key := meaning.Key{Name: name}
		for _, level := range inSight {
			if cause := stuck.On(s.Side(), draft.ID{Level: level.Name(), Key: key}); cause != "" {
				return fmt.Sprintf("it depends on %s, which %s; settle that first", name, cause)
			}
			if needed := level.Model.Entity(key); level.Status == draft.Paused && needed != nil && level.Link(key).Model != level.StateOf(needed) {
				return fmt.Sprintf("it depends on %s, whose file %s is paused; mend that first", name, level.Last().Path)
			}
		}
	}
	// A defined set cannot go without its definition.
	if label := e.definition(); label != "" {
		if cause := stuck.On(s.Side(), draft.ID{Level: e.Level, Key: meaning.Key{Space: meaning.AxiomLabels, Name: label}}); cause != "" {
			return fmt.Sprintf("it depends on %s, which %s; settle that first", label, cause)
		}
	}
	return ""
}

func (e *Edit) definition() string {
	if e.Outcome == ToModel && e.Merged != nil {
		return e.Merged.DefinedBy
	}
	if source := e.Dialect.Model.Source(e.Key); e.Outcome == ToTarget && source != nil && source.Name == e.Key.Name {
		return source.DefinedBy
	}
	return ""
}

// needs lists the names that an edit builds on, and the members that it would let go of.
func (e *Edit) needs() []string {
	from, to := e.InTarget, e.InModel
	if e.Outcome == ToModel {
		from, to = e.InModel, e.Merged
	}
	var names []string
	if to != nil {
		names = to.Uses()
	}
	switch {
	case from != nil && to != nil && from.Sort.IsName():
		names = append(names, from.Members...)
	case from != nil && e.Outcome == ToModel && !from.Sort.IsName():
		// What the predicate said may now be a field of one of its names.
		names = append(names, from.Uses()...)
	case from != nil && e.Outcome == ToTarget && to == nil:
		// It may be one half of a rename, whose other half has to wait for that name.
		names = append(names, from.Uses()...)
	}
	for _, name := range names {
		if owner := draft.TypeConstantOwner(name); owner != "" {
			names = append(names, owner)
		}
	}
	return names
}
