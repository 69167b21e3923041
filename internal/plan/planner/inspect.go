package planner

import (
	"fmt"
	"iter"
	"slices"

	"github.com/sourcegraph/conc/panics"

	"kaossync/internal/plan/bind"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/read"
	"kaossync/internal/syntax/diag"
)

// bindings yields each level as the targets have it. One that the plan had no need to read is read now, and not
// kept. It is settled, so it reads as it would in a plan that opened it alone, and such a plan would edit nothing.
func (a *attempt) bindings(plan *Plan) iter.Seq[[]Binding] {
	return func(yield func([]Binding) bool) {
		for _, model := range a.Models.Levels {
			var found []Binding
			// A daemon must outlive a fault of its own.
			if fault := panics.Try(func() { found = a.bindingsOf(model.Name) }); fault != nil {
				plan.Diagnostics = append(plan.Diagnostics, diag.Diagnostic{
					Severity: diag.Error, Code: "refused", Message: fmt.Sprintf("%s cannot be shown because of a fault in kaossync; please report it: %v", model.Name, fault.AsError()),
				})
			}
			if !yield(found) {
				return
			}
		}
	}
}

func (a *attempt) bindingsOf(name string) []Binding {
	in := bind.Input{Traces: a.Traces.Apart(name), Saves: a.saves}
	return slices.Concat(onEachSide(a.Workspace, func(s draft.Side) []Binding {
		level := s.Level(name)
		if a.hasWork && level.Status == draft.InStep {
			if level = bind.Alone(s, level, in); level.Status == draft.Open {
				level = read.Level(s, level)
			}
		}
		if level.Status == draft.Open && level.IsSkimmed {
			level = read.Level(s, level.Unskimmed())
		}
		if level.Status != draft.Open {
			return nil
		}
		return []Binding{bindingOf(s, level)}
	})...)
}

func bindingOf(s draft.Side, level *draft.Level) Binding {
	b := Binding{Side: s.Side(), Level: level.Model, Reading: level.Reading.Reading, Trace: &level.Agreed, Users: level.EventUsers}
	for _, pt := range level.Parts {
		b.Paths, b.Components = append(b.Paths, pt.Path), append(b.Components, pt.Content)
	}
	if file := draft.GoalMachineFile(level.Name()); s.IsGoalMachine(file) {
		if doc, err := s.Parse(file); err == nil {
			b.Goals, b.GoalsPath = doc.Component(), s.Folder.PathOf(file)
		}
	}
	return b
}
