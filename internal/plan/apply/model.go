package apply

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/merge"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Edited is a workspace with edits made in it.
type Edited struct {
	draft.Workspace
	Changes []finding.Change
}

// ToModel carries one target's edits of entities to the models, all or none. If the models cannot take them, it says which and why.
func ToModel(w draft.Workspace, s draft.Side, edits []*merge.Edit, decided map[draft.ID]merge.Decision) (Edited, map[draft.ID]string) {
	sh := shaper{before: w.Models, side: &s, wanted: wishes{}}
	edits = inTypingOrder(s, edits)
	for _, e := range edits {
		edit := backward.Edit{Entity: e.Merged}
		if e.Merged != nil && (e.ToModel.Has(meaning.FieldType) || e.Base.Derived) {
			edit.Typing = e.Link.Typing
		}
		sh.wanted.add(e.ID, edit)
	}
	models, rules, err := sh.carry()
	if named, ok := errors.AsType[refusal](err); ok {
		return Edited{Workspace: w}, named
	} else if err != nil {
		all := refusal{}
		for _, e := range edits {
			all[e.ID] = err.Error()
		}
		return Edited{Workspace: w}, all
	}
	changes := withSideEffects(modelChanges(models, edits, maps.Clone(rules)), w.Models, models)
	w = w.WithModels(models)
	s, _ = w.Side(s.Side())
	return Edited{w.WithSide(linked(s, edits, rules, decided)), comingFrom(s.Side(), changes)}, nil
}

// Revert gives some fields of an entity in the model the values that they had, or deletes an entity that was not there.
func Revert(w draft.Workspace, id draft.ID, was *meaning.Entity, fields meaning.Fields) (Edited, error) {
	want, now := was, w.Models.Level(id.Level).Entity(id.Key)
	if was != nil && now != nil {
		want = now.Normal()
		for f := range meaning.FieldFormerName {
			if fields.Has(f) {
				want = want.With(f, was)
			}
		}
	}
	sh := shaper{before: w.Models, wanted: wishes{}}
	sh.wanted.add(id, backward.Edit{Entity: want})
	models, _, err := sh.carry()
	if err != nil || len(models.Folder.ChangedSince(w.Models.Folder)) == 0 {
		return Edited{Workspace: w}, err
	}
	change := modelChange(models.Level(id.Level), finding.RuleBase, id.Key.Name)
	change.Action, change.Edit = finding.Restored, id.ConflictID()
	return Edited{w.WithModels(models), withSideEffects([]finding.Change{change}, w.Models, models)}, nil
}

// comingFrom notes, in the changes, the target in which the user made them.
func comingFrom(side trace.Side, changes []finding.Change) []finding.Change {
	for i := range changes {
		changes[i].Source = side
	}
	return changes
}

// withSideEffects accounts for each edited model that no change names: it has lost something to another level, or a drop with its variable.
func withSideEffects(changes []finding.Change, before, after draft.Models) []finding.Change {
	written, named := after.Folder.ChangedSince(before.Folder), map[string]bool{}
	for _, c := range changes {
		named[c.Model] = true
	}
	for _, level := range after.Levels {
		if named[level.Name] || !slices.Contains(written, draft.FileOf(level)) {
			continue
		}
		was, count := before.Level(level.Name), len(changes)
		for _, e := range was.Entities {
			if level.Entity(e.Key()) == nil {
				change := modelChange(level, finding.RuleDeletion, e.Name)
				change.Action, change.Edit = finding.Removed, draft.ID{Level: level.Name, Key: e.Key()}.ConflictID()
				changes = append(changes, change)
			}
		}
		for _, name := range was.Dropped {
			if !slices.Contains(level.Dropped, name) {
				changes = append(changes, modelChange(level, finding.RuleDrops, name))
			}
		}
		if len(changes) == count {
			changes = append(changes, modelChange(level, finding.RuleTyping, level.Name))
		}
	}
	return changes
}

// inTypingOrder lists each level's edits with the variables last, as their invariants come.
// A concept's first subset becomes its variable, and that must not depend on when the file was saved.
func inTypingOrder(s draft.Side, edits []*merge.Edit) []*merge.Edit {
	order := make(map[string]int, len(s.Levels))
	for i, level := range s.Levels {
		order[level.Name()] = i
	}
	position := func(e *merge.Edit) int {
		if e.InTarget == nil || e.InTarget.Sort != meaning.Variable || len(e.Link.Carriers) == 0 {
			return -1
		}
		return e.Link.Carriers[0].Clause
	}
	return slices.SortedStableFunc(slices.Values(edits), func(a, b *merge.Edit) int {
		return cmp.Or(cmp.Compare(order[a.Level], order[b.Level]), cmp.Compare(position(a), position(b)))
	})
}

func isNewInModel(e *merge.Edit, rules []backward.Rule) bool {
	return e.Merged != nil && e.InModel == nil && len(rules) > 0
}

// linked returns the side with the new agreed state of the edited entities.
func linked(s draft.Side, edits []*merge.Edit, rules map[draft.ID][]backward.Rule, decided map[draft.ID]merge.Decision) draft.Side {
	s = s.Copy()
	var level *draft.Level
	for _, e := range edits {
		if level == nil || level.Name() != e.Level {
			level = s.Level(e.Level).Copy()
			s.Put(level)
		}
		link := e.Base
		if isNewInModel(e, rules[e.ID]) {
			link = trace.Link{Origin: s.Side(), Rule: string(rules[e.ID][0]), Derived: true}
		}
		if e.Agree(level, link); e.Merged == nil && e.Link != nil && decided[e.ID].Winner == "" {
			// A type constant that the save left behind is the user's, and is read as a set of its own from now on.
			level.Unlink(e.Key)
			level.Reading = nil
		}
	}
	return s
}

func modelChanges(models draft.Models, edits []*merge.Edit, applied map[draft.ID][]backward.Rule) (changes []finding.Change) {
	for _, e := range edits {
		rules := applied[e.ID]
		change := modelChange(models.Level(e.Level), "", e.Key.Name)
		change.Edit = e.ConflictID()
		switch {
		case e.Merged == nil && e.IsAbsorbed:
			rules = nil
		case e.Merged == nil:
			change.Action, rules = finding.Removed, []backward.Rule{finding.RuleDeletion}
		case isNewInModel(e, rules):
			change.Action, change.Declares = finding.Added, e.IsOfName()
		}
		for _, rule := range rules {
			change.Rule = string(rule)
			changes = append(changes, change)
			change.Declares = false
		}
		delete(applied, e.ID)
	}
	// What is left moved to another element without changing its meaning.
	for _, level := range models.Levels {
		for _, e := range level.Entities {
			if len(applied) == 0 {
				return changes
			}
			if rules := applied[draft.ID{Level: level.Name, Key: e.Key()}]; len(rules) > 0 {
				changes = append(changes, modelChange(level, string(rules[0]), e.Name))
			}
		}
	}
	return changes
}
