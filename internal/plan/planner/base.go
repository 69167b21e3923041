package planner

import (
	"errors"
	"maps"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/merge"
	"kaossync/internal/plan/recall"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Base can be taken in place of a side: what is in conflict goes back to the state in which the sides last agreed.
const Base trace.Side = "base"

// choicesOfSides leaves out the conflicts in which the base is taken. Until the model has that state, no stage can take it.
// Events and whole files are the exceptions, as the model has no part in them.
func choicesOfSides(decisions map[ConflictID]trace.Side, saves recall.Saves) map[ConflictID]trace.Side {
	sides := maps.Clone(decisions)
	maps.DeleteFunc(sides, func(id ConflictID, side trace.Side) bool {
		return side == Base && id.Kind != events.EventLink && !saves.IsOverLosses(id)
	})
	return sides
}

// takeBases gives the model the agreed state in each conflict where the user asks for it, and then takes the model.
func (a *attempt) takeBases() error {
	isTaken := false
	for _, c := range a.unsettled.Conflicts {
		if a.in.Request.Decisions[c.ConflictID] != Base {
			continue
		}
		if err := a.takeBase(c); err != nil {
			a.found.Report(diag.Warning, finding.CodeNotResolved, c.File, c.Name+" is not resolved: "+err.Error(), "take one of the sides")
		} else {
			isTaken = true
		}
	}
	if !isTaken {
		return nil
	}
	return a.settle()
}

func (a *attempt) takeBase(c Conflict) error {
	key, isEntity := draft.EntityKey(c.Key)
	if !isEntity || c.Fields == 0 {
		return errors.New("only a conflict over an element's definition has a base to go back to")
	}
	id := draft.ID{Level: c.Model, Key: key}
	agreed, isKnown := a.saves.AsAgreed(a.Workspace, id, c.Fields)
	if !isKnown {
		return errors.New("no version of the model that this machine remembers has its base")
	}
	edited, err := apply.Revert(a.Workspace, id, agreed, c.Fields)
	if err != nil {
		return err
	}
	a.take(edited)
	a.decided[id], a.choices.Named[c.ConflictID] = merge.Decision{Winner: trace.Model, Fields: c.Fields}, trace.Model
	return nil
}
