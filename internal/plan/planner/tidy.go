package planner

import (
	"errors"
	"fmt"
	"slices"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/finding"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// tidy reshapes the models of a workspace that is in step, and changes no target.
// It first reads the targets as adoption would, which finds the enumerations, and then rewrites what keeps its entities.
func (a *attempt) tidy() error {
	switch {
	case diag.HasErrors(a.Models.Faults()):
		return errors.New("the model has errors; `kaossync check` lists them")
	case len(a.found.Conflicts)+len(a.unsettled.Conflicts) > 0:
		return errors.New("there are conflicts; resolve them first")
	case len(a.changes) > 0:
		return errors.New("there are edits to sync; run `kaossync once` first")
	}
	if err := a.readAgain(true); err != nil {
		return err
	}
	edited, err := apply.Tidy(a.Workspace)
	if err != nil {
		return err
	}
	a.take(edited)
	if err := a.readAgain(false); err != nil {
		return err
	}
	if i := slices.IndexFunc(a.changes, func(c Change) bool { return c.To != trace.Model }); i >= 0 {
		return fmt.Errorf("nothing was tidied, since that would change %s in %s", a.changes[i].Element, a.changes[i].File)
	}
	if conflicts := a.unsettled.Conflicts; len(conflicts) > 0 {
		return fmt.Errorf("nothing was tidied, since %s would be in conflict: %s", conflicts[0].Name, conflicts[0].Reason)
	}
	a.changes = asTidied(a.changes)
	return nil
}

// asTidied reports each element once, and not as an edit that came from a target.
func asTidied(changes []Change) (tidied []Change) {
	isReported := map[[2]string]bool{}
	for _, c := range changes {
		if id := [2]string{c.Model, c.Element}; !isReported[id] {
			isReported[id] = true
			tidied = append(tidied, Change{To: trace.Model, Action: finding.Changed, Rule: finding.RuleTidy, Model: c.Model, Element: c.Element, File: c.File})
		}
	}
	return tidied
}

func (a *attempt) readAgain(tidies bool) error {
	a.Workspace = a.Unread()
	a.Sides = slices.Clone(a.Sides)
	for i := range a.Sides {
		a.Sides[i].Tidies = tidies
	}
	return a.settle()
}
