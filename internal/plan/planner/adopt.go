package planner

import (
	"slices"

	"kaossync/internal/plan/adopt"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/match"
	"kaossync/trace"
)

func (a *attempt) adopt(isWanted func(file string) bool) {
	a.takeAdopted(adopt.Components(a.Workspace, isWanted))
}

func (a *attempt) takeAdopted(result adopt.Result) {
	a.take(result.Edited)
	a.adopted, a.unadoptable = result.Adopted, result.Refused
	a.found.Add(result.Found)
	a.levels.Read(a.Models.Levels)
}

// adoptUnasked keeps the models up with what Rodin's Refine and Extend make, and with its deletion.
func (a *attempt) adoptUnasked() {
	rodin, isOn := a.Side(trace.Rodin)
	if isOn && len(a.Unbound(rodin)) > 0 {
		a.followAllRenamedComponents()
	}
	a.take(adopt.Release(a.Workspace, a.saves, a.in.Goals.Data))
	a.adoptNew()
}

// adoptNew reports whether Rodin had components to adopt unasked.
func (a *attempt) adoptNew() bool {
	rodin, _ := a.Side(trace.Rodin)
	files, before := adopt.Unasked(a.Workspace, a.saves), a.Models
	files = slices.DeleteFunc(files, func(file string) bool { return slices.Contains(a.dismissed, history.KeyOf(trace.Rodin, file)) })
	if len(files) == 0 {
		return false
	}
	a.adopt(func(file string) bool { return slices.Contains(files, file) })
	for _, level := range a.Models.Levels {
		if before.Level(level.Name) != nil {
			continue
		}
		a.adoptedUnasked = append(a.adoptedUnasked, history.KeyOf(trace.Model, draft.FileOf(level)))
		for _, f := range rodin.Files(level) {
			a.adoptedUnasked = append(a.adoptedUnasked, history.KeyOf(trace.Rodin, f.Name))
		}
	}
	return true
}

// followAllRenamedComponents keeps a renamed component from being adopted as a new one.
func (a *attempt) followAllRenamedComponents() {
	all := map[string]bool{}
	for _, level := range a.Models.Levels {
		all[level.Name] = true
	}
	for a.followRenamed(all) {
	}
}

func (a *attempt) followRenamedComponents() bool { return a.followRenamed(a.levels.Needed) }

// followRenamed points the model of one of the levels at a component that the user renamed in Rodin.
func (a *attempt) followRenamed(levels map[string]bool) bool {
	for _, renamed := range match.RenamedComponents(a.Workspace, levels, a.followed, a.saves.StampInRodin) {
		if edited, err := apply.ComponentToModel(a.Workspace, renamed); err == nil {
			a.take(edited)
			a.levels.Read(a.Models.Seers(renamed.Level))
			a.followed = append(a.followed, renamed)
			return true
		}
	}
	return false
}
