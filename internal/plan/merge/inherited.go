package merge

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

// Inherited is a variable of the level above, as a level's machine and model have it.
type Inherited struct {
	Name             string
	Declared, Wanted bool
	Outcome          threeway.Outcome
	// Was is the agreed state, and Now the one to record; "" records nothing.
	Was, Now draft.Inheritance
	// NewAction is the first value that the machine has yet to repeat, or nil.
	NewAction *bsystem.Clause
	// Unextends says that the model has just dropped it, so the initialisation can no longer extend the one that sets it.
	Unextends bool
	// NewWitness says that its witness has yet to follow its first value.
	NewWitness bool
}

// EditsTarget reports whether the machine has to be written.
func (i Inherited) EditsTarget() bool {
	return i.Outcome == threeway.ToTarget || i.NewAction != nil || i.Unextends || i.NewWitness
}

// InheritedID identifies a conflict over whether a level keeps a variable.
func InheritedID(level, name string) finding.ConflictID {
	return finding.ConflictID{Model: level, Key: trace.Key{Kind: trace.Inherited, Name: name}}
}

// Keeping merges whether a level keeps or drops each inherited variable.
func Keeping(s draft.Side, level *draft.Level, choices finding.Choices) []Inherited {
	model, pt, known := level.Model, level.Dynamic(), level.Inheritances()
	if pt == nil || (len(model.Kept)+len(model.Dropped)+len(known) == 0 && !level.Adopted && pt.Data != nil) {
		return nil
	}
	above := s.VariablesAbove(level)
	all := make([]Inherited, 0, len(model.Kept)+len(model.Dropped))
	for n, name := range slices.Concat(model.Kept, model.Dropped) {
		i := Inherited{Name: name, Declared: level.Variables[name], Wanted: n < len(model.Kept), Was: known[name], Now: known[name]}
		if above[name] {
			i.weigh(s, level, choices)
		} else if i.Wanted && !i.Declared {
			// It has left this machine with the one above. If it comes back there, that is no drop here.
			i.Now = ""
		}
		delete(known, name)
		all = append(all, i)
	}
	for _, name := range beyondModel(level, above, all) {
		if level.Droppable[name] && !level.Variables[name] {
			known[name] = draft.Undeclared
		} else if pt.Data == nil {
			// No model drops a variable that is pending above, as one of a plug-in's type is.
			known[name] = draft.Kept
		}
	}
	for _, name := range slices.Sorted(maps.Keys(known)) {
		i := Inherited{Name: name, Declared: level.Variables[name], Was: known[name], Now: known[name]}
		if above[name] && pt.Data == nil {
			i.Wanted, i.Outcome = true, threeway.ToTarget
		} else if !above[name] {
			if i.Now = ""; i.Declared && i.Was.IsKept() && isLeftOver(level, name) && !choices.Holds(InheritedID(level.Name(), name)) {
				i.Outcome = threeway.ToTarget
			}
		}
		all = append(all, i)
	}
	return all
}

// beyondModel lists the variables above that the model neither keeps nor drops. Only an adopted or a new machine has to do with those.
func beyondModel(level *draft.Level, above map[string]bool, inModel []Inherited) []string {
	if level.Droppable == nil && level.Dynamic().Data != nil {
		return nil
	}
	beyond := maps.Clone(above)
	for _, i := range inModel {
		delete(beyond, i.Name)
	}
	return slices.Collect(maps.Keys(beyond))
}

// isLeftOver reports whether a variable that is gone from above has to go from this machine too.
func isLeftOver(level *draft.Level, name string) bool {
	own := level.Model.Entity(meaning.Key{Name: name})
	return (own == nil || own.Sort != meaning.Variable) && !level.TypesAfresh(name) && !level.Dynamic().IsForeign()
}

func (i *Inherited) weigh(s draft.Side, level *draft.Level, choices finding.Choices) {
	pt, id := level.Dynamic(), InheritedID(level.Name(), i.Name)
	c := threeway.Case{Same: i.Declared == i.Wanted, Locked: hasForeignStart(pt) || choices.Holds(id), Choice: finding.Direction(choices.On(id), s.Side())}
	switch {
	case i.Was == draft.Disputed || (i.Was == "" && pt.Origin.Untraced):
		c.Unknown = true
	case i.Was == draft.Undeclared || (i.Was == "" && level.Droppable[i.Name]):
		c.TargetChanged = true
	case i.Was == "":
		c.ModelChanged, c.TargetChanged = true, i.Declared
	default:
		c.ModelChanged, c.TargetChanged, c.Doubtful = i.Was.IsKept() != i.Wanted, i.Was.IsKept() != i.Declared, pt.Origin.Doubt == draft.Foreign
	}
	if !c.Same && (c.Unknown || (c.TargetChanged && c.Doubtful)) {
		i.Now = draft.Disputed
	}
	c.Doubtful = c.Doubtful || choices.Holds(id)
	if i.Outcome = threeway.Merge(c); i.Outcome == threeway.ToTarget && hasForeignStart(pt) {
		i.Outcome = threeway.Conflict
	}
	switch {
	case !i.followsModel():
	case !i.Wanted:
		isFirstSeen := i.Was == "" && !pt.Origin.Untraced && !level.Adopted && !pt.IsForeign()
		if i.Unextends = i.Outcome == threeway.ToTarget || isFirstSeen; !i.Was.IsDropped() {
			i.Now = draft.Dropped
		}
	case !i.Was.IsKept():
		i.Now = draft.Kept
	}
}

// hasForeignStart reports whether another tool owns a machine, or an initialisation that has to name each of its variables.
func hasForeignStart(pt *draft.Part) bool {
	start := pt.Content.Event(bsystem.Initialisation)
	return pt.IsForeign() || (start != nil && start.Generated && !start.Extended)
}

func (i Inherited) followsModel() bool {
	return i.Outcome == threeway.Agreed || i.Outcome == threeway.ToTarget
}

// Conflict describes a variable whose outcome is one.
func (i Inherited) Conflict(level *draft.Level) finding.Conflict {
	word := func(isKept bool) string {
		if isKept {
			return string(draft.Kept)
		}
		return string(draft.Dropped)
	}
	conflict := finding.Conflict{
		ConflictID: InheritedID(level.Name(), i.Name), File: level.Dynamic().Path, Base: finding.Absent,
		Reason: "the model and " + level.Target.Title() + " disagree on whether this level keeps the variable",
		Sides:  map[trace.Side]string{trace.Model: word(i.Wanted), level.Side(): word(i.Declared)},
	}
	if i.Was.IsKept() || i.Was.IsDropped() {
		conflict.Base = word(i.Was.IsKept())
	}
	if hasForeignStart(level.Dynamic()) {
		conflict.Reason += ", and another tool generates the machine or its initialisation; make the change in that tool"
	} else {
		conflict.Reason += "; make \"drops\" and the machine's variables agree, or take the side that is right"
	}
	return conflict
}
