package merge

import (
	"cmp"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// report lists each entity that is in conflict once, and each edit that is held.
func (m *merger) report() {
	reported := map[draft.ID]bool{}
	for _, e := range m.edits {
		if e.Outcome == Conflict && !reported[e.ID] {
			reported[e.ID] = true
			group := m.rivals[e.ID]
			if !slices.Contains(group, e) {
				group = append(group, e)
			}
			m.raise(e, group)
		}
		if e.Outcome == Waiting && e.IsOfName() && e.InModel != nil && e.Link == nil {
			reason := "this level no longer declares it as its own; that waits until the pending formulas here and above are mended"
			m.found.Pending = append(m.found.Pending, finding.Pending{Element: e.Key.Name, Model: e.Level, Reason: reason, Place: e.Place(m.levelOf(e))})
		}
		if e.Outcome == Held && e.Reason != "" && e.Reason != heldByOwnConflict {
			m.found.Pending = append(m.found.Pending, finding.Pending{Element: e.Key.Name, Model: e.Level, Reason: e.Reason, Place: e.Place(m.levelOf(e))})
		}
	}
}

// raise reports a conflict over an entity, unless the user has chosen a side.
func (m *merger) raise(e *Edit, group []*Edit) {
	var fields meaning.Fields
	for _, other := range group {
		// Where a side lacks the entity, a choice is of all of it or none.
		if fields |= other.Clashing; other.InModel == nil || other.InTarget == nil {
			fields = meaning.AllFields
		}
	}
	known, winner := m.Decided[e.ID], m.Choices.On(e.ConflictID())
	if winner != "" && m.canWin(winner, e.Level) && fields&^known.Fields != 0 {
		m.Decided[e.ID] = Decision{winner, fields | known.Fields}
		for _, half := range m.otherHalves(e) {
			m.Decided[half.ID] = Decision{cmp.Or(m.Choices.On(half.ConflictID()), winner), meaning.AllFields}
		}
		if winner == e.Dialect.Side() && e.InTarget == nil {
			m.decideDependents(e)
		}
		return
	}
	conflict := m.describe(e, group, fields)
	if m.Choices.Held[conflict.ConflictID].IsFirm {
		// The user has asked for a side, and has to learn why it was not taken.
		conflict = m.Choices.Explain(conflict)
	}
	m.found.Conflicts = append(m.found.Conflicts, conflict)
	isOverwritten := m.Overwritten[e.Key.Name] || slices.ContainsFunc(conflict.Aliases, func(alias string) bool { return m.Overwritten[alias] })
	for _, other := range group {
		// If the disputed copy is then deleted, the other target's must not pass for new.
		isRivalCopy := e.Disputed && other.InModel == nil && !other.HasBase
		// The doubt has to outlast the file's stamp, which any write replaces, and a choice that was carried out only in part.
		if isRivalCopy || other.Outcome == Conflict && (other.Disputed || other.MayBeStale() || known.Winner != "") {
			link := other.Base
			link.Origin, link.Disputed = cmp.Or(link.Origin, trace.Model), true
			m.copyOf(m.levelOf(other)).SetLink(other.Key, link)
		} else if isOverwritten && other.HasBase && other.Outcome == Conflict {
			// Or the other side could take its edit back, and so let the save win over the value that it had not seen.
			m.copyOf(m.levelOf(other)).SetLink(other.Key, draft.Contested(other.Base, other.Clashing))
		}
	}
}

func (m *merger) canWin(winner trace.Side, level string) bool {
	s, isOn := m.Workspace.Side(winner)
	return winner == trace.Model || (isOn && s.Level(level).Status == draft.Open)
}

// decideDependents accepts, with a deletion, those on the same side that it cannot go without, unless that would cost an edit.
func (m *merger) decideDependents(deleted *Edit) {
	uses := func(e *meaning.Entity) bool { return e != nil && slices.Contains(e.Uses(), deleted.Key.Name) }
	for _, e := range m.edits {
		if _, known := m.Decided[e.ID]; known || e.Outcome != Conflict || e.Dialect.Side() != deleted.Dialect.Side() {
			continue
		}
		isEditedElsewhere := e.ModelChanged || slices.ContainsFunc(m.rivals[e.ID], func(other *Edit) bool { return other != e && other.TargetChanged && other.InTarget != nil })
		if m.levelOf(e).Sees(m.levelOf(deleted)) && uses(e.InModel) && !uses(e.InTarget) && !isEditedElsewhere {
			m.Decided[e.ID] = Decision{e.Dialect.Side(), e.Clashing}
			if e.InTarget == nil {
				m.decideDependents(e)
			}
		}
	}
}

func (m *merger) describe(e *Edit, group []*Edit, fields meaning.Fields) finding.Conflict {
	model := e.Dialect.Model
	base, _ := m.Workspace.Agreed(e.ID)
	conflict := finding.Conflict{
		ConflictID: e.ConflictID(), Reason: e.Reason, File: e.Place(m.levelOf(e)).File,
		Fields: fields, Base: show(meaning.ValuesOf(base), fields), Sides: map[trace.Side]string{trace.Model: showEntity(model.Entity(e.Key), fields)},
	}
	if source := model.Source(e.Key); source != nil && source.Name != e.Key.Name {
		conflict.Aliases = append(conflict.Aliases, source.Name)
	}
	for _, pair := range e.Base.Labels.Pairs() {
		conflict.Aliases = append(conflict.Aliases, pair.Value)
	}
	for _, s := range m.Workspace.Sides {
		if level := s.Level(e.Level); level.Status == draft.Open {
			conflict.Sides[s.Side()] = finding.Absent
			if link := level.Reading.Link(e.Key); link != nil {
				conflict.Sides[s.Side()] = showEntity(link.Entity, fields)
			}
		}
	}
	for _, other := range group {
		for _, user := range other.Users {
			if !slices.Contains(conflict.Users, user) {
				conflict.Users = append(conflict.Users, user)
			}
		}
	}
	return conflict
}

func showEntity(e *meaning.Entity, fields meaning.Fields) string {
	if e == nil {
		return finding.Absent
	}
	return show(e.Normal().Values(), fields)
}

// show spells the chosen fields of a state.
func show(values meaning.Values, fields meaning.Fields) string {
	if values[meaning.FieldSort] == "" {
		return finding.Absent
	}
	var parts []string
	for f := range meaning.FieldFormerName {
		switch {
		case !fields.Has(f) || (values[f] == "" && fields == meaning.AllFields):
		case values[f] == "":
			parts = append(parts, f.String()+": none")
		default:
			parts = append(parts, f.String()+": "+values[f])
		}
	}
	return strings.Join(parts, "; ")
}
