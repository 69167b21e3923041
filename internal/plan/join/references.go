package join

import (
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/match"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/trace"
)

// takeReferences gives each model what its components refine and see, where that takes nothing out of its sight.
func (j *joiner) takeReferences() {
	for _, level := range j.levels() {
		s := j.rodin()
		level = s.Level(level.Name())
		was := level.Model
		model, err := match.ModelFromReferences(s, level)
		if err != nil || !j.isFirstMeeting(level) || match.FitsModel(s, level) {
			continue
		}
		if machine := level.Dynamic(); machine == nil || machine.Content.Refines == "" {
			model.Parent = was.Doc.Model().Parent
		}
		added := slices.DeleteFunc(model.Uses, func(name string) bool { return sees(was, name) })
		model.Uses = append(slices.Clone(was.Doc.Model().Uses), added...)
		trial := *j
		if trial.edit(edits{was: model}) == nil && keepsSight(was, trial.Models.Level(was.Name)) {
			trial.noteEdited(j.Models, finding.RuleStructure)
			*j = trial
		}
	}
}

func sees(level *forward.Level, name string) bool {
	return slices.ContainsFunc(level.Visible(), func(seen *forward.Level) bool { return seen.Name == name })
}

// keepsSight reports whether a level still sees all that it did, and still refines what it did.
func keepsSight(was, now *forward.Level) bool {
	if slices.ContainsFunc(was.Visible(), func(seen *forward.Level) bool { return !sees(now, seen.Name) }) {
		return false
	}
	abstraction := target.Abstraction(was)
	for above := now.Parent; above != nil && abstraction != nil; above = above.Parent {
		if above.Name == abstraction.Name {
			return true
		}
	}
	return abstraction == nil
}

// agreeOnReferences makes it an edit of the model's that a level sees a context which the project is yet to get.
// Any other difference has no agreed state, and so is a conflict.
func agreeOnReferences(s draft.Side, level *draft.Level) {
	isToCome := func(l *draft.Level) bool {
		return l.Status == draft.Open && l.Static() != nil && l.Static().Data == nil
	}
	if !slices.ContainsFunc(append(s.Visible(level), level), isToCome) {
		return
	}
	isInSight := func(context string) bool {
		return context == level.Model.Context || slices.ContainsFunc(level.Model.Visible(), func(seen *forward.Level) bool { return seen.Context == context })
	}
	for i, pt := range level.Parts {
		if pt.Data == nil || pt.Content.Refines != level.Frame(i).Refines || slices.ContainsFunc(pt.Content.Sees, func(name string) bool { return !isInSight(name) }) {
			continue
		}
		references := draft.ReferencesOf(pt.Content)
		level.Record(draft.HeaderKey(pt.Part), trace.Link{Origin: trace.Model, Model: references, Target: references})
	}
}

// agreeOnInherited records what a machine does with each variable above. A model keeps a variable by saying
// nothing, so a machine's omission goes to the model; only a drop that the machine does not make is a conflict.
func agreeOnInherited(s draft.Side, level *draft.Level) {
	if machine := level.Dynamic(); machine == nil || machine.Data == nil {
		return
	}
	// A machine that refines another than the model says has not left out this one's variables.
	known, isInPlace := map[string]draft.Inheritance{}, level.Dynamic().Content.Refines == level.Frame(len(level.Parts)-1).Refines
	for name := range s.VariablesAbove(level) {
		isDeclared, isDropped := level.Variables[name], slices.Contains(level.Model.Dropped, name)
		switch {
		case isDeclared == isDropped && (isDropped || !isInPlace):
			known[name] = draft.Disputed
		case isDeclared:
			known[name] = draft.Kept
		case isDropped:
			known[name] = draft.Dropped
		default:
			known[name] = draft.Undeclared
		}
	}
	level.Record(draft.InheritedKey, draft.InheritedLink(known))
}
