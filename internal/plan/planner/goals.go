package planner

import (
	"slices"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/undelete"
	"kaossync/internal/rules/goals"
	"kaossync/trace"
)

func (r *round) keepGoals() bool {
	machines := map[trace.Side][]goals.Machine{}
	for _, s := range r.Sides {
		// B text gets the goals' events from Rodin, with all others.
		if r.spares(s) || s.Side() == trace.BSystem && r.CarriesEvents && len(r.Sides) > 1 {
			continue
		}
		kept := apply.Goals(s, r.choices, r.saved)
		r.holdGoals(s, &kept.Written)
		r.takeWritten(undelete.Goals(kept.Written, r.in.History))
		r.found.Add(kept.Found)
		r.attempt.found.Add(kept.Told)
		r.proofMoves = append(r.proofMoves, kept.Proofs...)
		machines[s.Side()] = kept.Machines
	}
	if r.mustRestart || r.isUnread() {
		return true
	}
	if r.tree != nil {
		r.found.Diagnostics = append(r.found.Diagnostics, goals.Notices(r.tree, machines[trace.Rodin], machines[trace.BSystem])...)
	}
	return false
}

// holdGoals takes back what the goal rules did to a level, if the gate objects to any of it.
func (r *round) holdGoals(before draft.Side, written *apply.Written) {
	for _, c := range written.Changes {
		if r.choices.Holds(c.Edit) && r.choices.On(c.Edit) != trace.Model {
			written.Side = written.Side.With(before.Level(c.Model))
			file := draft.GoalMachineFile(c.Model)
			written.Side.Folder.Put(file, before.Folder.Files[file].Data)
			written.Changes = slices.DeleteFunc(slices.Clone(written.Changes), func(other Change) bool { return other.Model == c.Model })
			if !slices.ContainsFunc(r.found.Conflicts, func(other Conflict) bool { return other.ConflictID == c.Edit }) {
				r.found.Conflicts = append(r.found.Conflicts, r.choices.Explain(Conflict{ConflictID: c.Edit, File: c.File}))
			}
		}
	}
}
