package planner

import (
	"slices"

	"kaossync/internal/plan/adopt"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/bind"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/join"
	"kaossync/trace"
)

// Joining says how an adoption treats models that have never been synced with the project.
type Joining struct {
	join.Corrections
	// EditsProject carries to the project what only the models have. Otherwise that is left to the next sync.
	EditsProject bool
}

// adoptAll pairs the models that have no components yet, and derives models for the components that are left.
func (a *attempt) adoptAll() error {
	a.followAllRenamedComponents()
	if a.in.Request.Adopt {
		bound, err := join.Bind(a.Workspace, a.in.Request.Joining.Corrections)
		if err != nil {
			return err
		}
		a.take(bound.Edited)
		a.pairings = bound.Pairings
	}
	if len(a.pairings) == 0 {
		a.adopt(func(string) bool { return true })
		return nil
	}
	a.takeAdopted(adopt.Leftovers(a.Workspace))
	a.aligned = join.Align(a.Workspace, a.pairings, bind.Input{
		Traces: a.Traces, Needed: a.levels.Needed, Adopted: a.adopted, Unwritable: a.unwritable, Choices: a.choices, Saves: a.saves,
	})
	a.take(a.aligned.Edited)
	return nil
}

// spares reports whether a target's edits are left to the next sync.
func (a *attempt) spares(s draft.Side) bool {
	return s.Side() == trace.Rodin && len(a.pairings) > 0 && !a.in.Request.Joining.EditsProject
}

// finishJoin keeps a file that a spared target has yet to get out of the trace, where it would count as lost.
func (a *attempt) finishJoin() {
	if len(a.pairings) == 0 {
		return
	}
	a.changes = a.aligned.Explained(a.changes)
	s, _ := a.Side(trace.Rodin)
	if !a.spares(s) {
		return
	}
	s = s.Copy()
	for _, level := range s.Open() {
		level = level.Copy()
		for _, pt := range level.Parts {
			if pt.Data == nil {
				level.Agreed.Files = slices.DeleteFunc(level.Agreed.Files, func(f trace.File) bool { return f.Part == pt.Part })
				level.Record(draft.HeaderKey(pt.Part), trace.Link{})
			}
		}
		s.Put(level)
	}
	a.take(apply.Edited{Workspace: a.WithSide(s)})
}
