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
// A level whose targets would not agree on its new form is left out.
func (a *attempt) tidy() error {
	switch {
	case diag.HasErrors(a.Models.Faults()):
		return errors.New("the model has errors; `kaossync check` lists them")
	case len(a.found.Conflicts)+len(a.unsettled.Conflicts) > 0:
		return errors.New("there are conflicts; resolve them first")
	case len(a.changes) > 0:
		return errors.New("there are edits to sync; run `kaossync once` first")
	}
	start, found, levels := a.Workspace, a.found, map[string]bool{}
	for _, level := range a.Models.Levels {
		levels[level.Name] = true
	}
	for {
		if err := a.tidyLevels(levels); err != nil {
			return err
		}
		disturbed := a.disturbed()
		if len(disturbed) == 0 {
			a.changes = asTidied(a.changes)
			return nil
		}
		obstacle := disturbed[0]
		if !levels[obstacle.Model] {
			return fmt.Errorf("nothing was tidied, since that would change %s in %s", obstacle.Element, obstacle.File)
		}
		delete(levels, obstacle.Model)
		found.Report(diag.Info, finding.RuleTidy, obstacle.File,
			fmt.Sprintf("%s is not tidied, since another form for %s would change this file", obstacle.Model, obstacle.Element), "")
		a.Workspace, a.found, a.changes = start, found, nil
	}
}

// tidyLevels first reads the targets as adoption would, which finds the enumerations, and then rewrites what keeps its entities.
func (a *attempt) tidyLevels(levels map[string]bool) error {
	if err := a.readAgain(levels); err != nil {
		return err
	}
	edited, err := apply.Tidy(a.Workspace, levels)
	if err != nil {
		return err
	}
	a.take(edited)
	return a.readAgain(nil)
}

// readAgain settles the workspace, with the formulas of some levels read as structure.
func (a *attempt) readAgain(asStructure map[string]bool) error {
	a.Workspace = a.Unread()
	for i := range a.Sides {
		a.Sides[i].Tidied = asStructure
	}
	return a.settle()
}

// disturbed lists the elements that a tidy would write to a target, or put in conflict.
func (a *attempt) disturbed() []Change {
	disturbed := slices.DeleteFunc(slices.Clone(a.changes), func(c Change) bool { return c.To == trace.Model })
	for _, c := range a.unsettled.Conflicts {
		disturbed = append(disturbed, Change{Model: c.Model, Element: c.Name, File: c.File})
	}
	return disturbed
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
