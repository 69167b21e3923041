package merge

import (
	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// weighTargets finds a conflict between the two targets' edits of one entity.
func (m *merger) weighTargets(group []*Edit) {
	if len(group) < 2 {
		return
	}
	first, second := group[0], group[1]
	if first.Outcome != ToModel || second.Outcome != ToModel {
		widenClash(first, second)
		return
	}
	clashing := meaning.AllFields
	switch {
	case first.Merged == nil && second.Merged == nil:
		return
	case first.Merged != nil && second.Merged != nil:
		s := scale{Difference: second.Difference, decided: m.Decided[second.ID], mayDelete: m.PropagateDeletions && !second.MayBeStale()}
		if clashing = s.fields(first.Merged).Clashing; clashing == 0 {
			return
		}
	}
	if decided := m.Decided[first.ID]; decided.Winner != trace.Model && decided.Fields == meaning.AllFields {
		// The other target follows once the model has the chosen one's.
		for _, e := range group {
			if e.Dialect.Side() != decided.Winner {
				e.Outcome, e.Reason = Held, heldByOwnConflict
			}
		}
		return
	}
	for _, e := range group {
		e.Verdict = conflictOver(clashing, "changed, in different ways, in Rodin and in the B text")
	}
}

// widenClash adds to a conflict the other fields that both targets have changed, since one choice ends them all.
func widenClash(first, second *Edit) {
	if first.InTarget == nil || second.InTarget == nil {
		return
	}
	for f := range meaning.FieldFormerName {
		if (first.ToModel & second.ToModel).Has(f) && !meaning.SameField(f, first.InTarget, second.InTarget) {
			first.Clashing.Add(f)
		}
	}
}

// disputeNamed makes a conflict of each edit that the user names a side for. One that is in conflict
// already keeps to the fields that were shown, so that the choice costs no other edit.
func (m *merger) disputeNamed() {
	if len(m.Choices.Named) == 0 {
		return
	}
	isInConflict := map[draft.ID]bool{}
	for _, e := range m.edits {
		isInConflict[e.ID] = isInConflict[e.ID] || e.Outcome == Conflict
	}
	for _, e := range m.edits {
		isUndecided := m.Choices.Named[e.ConflictID()] != "" && m.Decided[e.ID].Winner == ""
		if isUndecided && !isInConflict[e.ID] && (e.Outcome == ToModel || e.Outcome == ToTarget) {
			e.Verdict = conflictOver(e.ToModel|e.ToTarget, "the side that was chosen is paused")
		}
	}
}
