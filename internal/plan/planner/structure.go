package planner

import (
	"slices"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/merge"
	"kaossync/internal/rules/threeway"
	"kaossync/internal/syntax/diag"
)

// carryStructure carries references, the comment and dropped variables to the model.
func (r *round) carryStructure() bool {
	for _, s := range r.Sides {
		for _, level := range s.Open() {
			structure := r.structures[s.Side()][level.Name()]
			if structure.References == threeway.ToModel {
				edited, err := apply.ReferencesToModel(r.Workspace, s, level)
				if r.tryEdit(edited, err) {
					return true
				}
				r.postpone(level, level.Last().Component, "what it refines or sees cannot be carried to the model: "+err.Error()+"; change that in the model, or take the edit back")
			}
			if structure.Comment == threeway.ToModel && r.tryEdit(apply.CommentToModel(r.Workspace, level)) {
				return true
			}
		}
		if slices.ContainsFunc(s.Open(), func(level *draft.Level) bool { return r.carryDrops(s, level) }) {
			return true
		}
	}
	return false
}

func (r *round) carryDrops(s draft.Side, level *draft.Level) bool {
	all := r.inherited[s.Side()][level.Name()]
	var names []string
	for _, i := range all {
		switch i.Outcome {
		case threeway.Conflict:
			r.found.Conflicts = append(r.found.Conflicts, r.choices.Explain(i.Conflict(level)))
		case threeway.ToModel:
			names = append(names, i.Name)
		}
	}
	if len(names) == 0 {
		return false
	}
	edited, err := apply.DropsToModel(r.Workspace, s, level, merge.Keeping(s, level, r.choices))
	if r.tryEdit(edited, err) {
		r.noteSaved(s, level.Name())
		return true
	}
	for _, name := range names {
		r.postpone(level, name, "the model cannot follow this machine on whether it keeps the variable: "+err.Error()+"; change that in the model, or take the edit back")
	}
	return false
}

func (r *round) postpone(level *draft.Level, element, reason string) {
	r.found.Pending = append(r.found.Pending, Pending{Element: element, Model: level.Name(), Reason: reason, Place: diag.Place{File: level.Last().Path}})
}
