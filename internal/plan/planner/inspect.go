package planner

import (
	"slices"

	"kaossync/internal/plan/bind"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/read"
)

// bindings yields each level as the targets have it. One that the plan had no need to read is read now, and not
// kept. It is settled, so it reads as it would in a plan that opened it alone, and such a plan would edit nothing.
func (a *attempt) bindings(yield func([]Binding) bool) {
	for _, model := range a.Models.Levels {
		in := bind.Input{Traces: draft.ReadTraces(a.Traces.Folder), Needed: map[string]bool{model.Name: true}, Saves: a.saves}
		found := slices.Concat(onEachSide(a.Workspace, func(s draft.Side) []Binding {
			level := s.Level(model.Name)
			if a.hasWork && level.Status == draft.InStep {
				if s, _ = bind.Side(s, in); s.Level(model.Name).Status == draft.Open {
					level = read.Level(s, s.Level(model.Name))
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
		if !yield(found) {
			return
		}
	}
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
