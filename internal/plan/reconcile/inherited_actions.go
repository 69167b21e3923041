package reconcile

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
)

// compareActions finds the repeated actions that the model has since changed. One that the user refined is theirs.
func (v *view) compareActions(all []inheritedVariable) {
	start := v.dynamic().component.Event(bsystem.Initialisation)
	if v.dynamic().file.data == nil {
		start = v.generated[len(v.generated)-1].Event(bsystem.Initialisation)
	}
	if (start != nil && start.Extended) || v.isForeign(v.dynamic()) {
		return
	}
	repeated := v.repeatedActions()
	for n := range all {
		i := &all[n]
		action := v.modelAction(i.name)
		if action == nil || !i.wanted || !i.now.isKept() || (i.outcome != agreed && i.outcome != toTarget) {
			continue
		}
		written := kept + inheritance(actionDigest(action.Formula))
		if strings.HasPrefix(string(i.was), string(written)) {
			continue
		}
		if i.action = action; v.isStuck(i.name, action.Formula) {
			continue
		}
		i.newAction = (i.outcome == toTarget && repeated[i.name] == nil) || (i.was.isCopy(repeated[i.name]) && !formula.Same(repeated[i.name], action.Formula))
		if i.now = written; len(action.Formula.Args[0].Args) > 0 {
			if read := actionDigest(v.side.ReadBack(action.Formula, v.level)); !strings.HasSuffix(string(written), read) {
				i.now += inheritance(read)
			}
		}
	}
}

// isStuck reports whether a variable, or a name in its action, has an edit that cannot be carried yet.
func (v *view) isStuck(variable string, action *formula.Node) bool {
	if len(v.side.stuck) == 0 {
		return false
	}
	return slices.ContainsFunc(append(formula.FreeNames(action), variable), func(name string) bool {
		_, owner := v.level.Lookup(name)
		return owner != nil && v.side.stuck[entityID{owner.Name, meaning.Key{Name: name}}]
	})
}

// modelAction returns the action that starts a variable in this level if it is not extended, or nil.
func (v *view) modelAction(variable string) *bsystem.Clause {
	if v.generatedActions == nil {
		actions := backward.Clauses(nil, v.generated[len(v.generated)-1], backward.Actions)
		v.generatedActions = make(map[string]*bsystem.Clause, len(actions))
		for i := range actions {
			for _, assigned := range actions[i].Formula.Vars {
				v.generatedActions[assigned.Name] = &actions[i]
			}
		}
	}
	if action := v.generatedActions[variable]; action != nil {
		return action
	}
	if e, _ := v.level.Lookup(variable); e != nil && e.Sort == meaning.Variable && !slices.Contains(v.level.Dropped, variable) {
		return new(v.level.KeptAction(variable))
	}
	return nil
}

// isOwnRefinement reports whether an action starts an inherited variable in a way of the user's own.
func (v *view) isOwnRefinement(action *bsystem.Clause) bool {
	if action.Formula == nil || !v.variablesAbove()[action.Formula.Vars[0].Name] {
		return false
	}
	return !v.inheritances()[action.Formula.Vars[0].Name].isCopy(backward.ActionOn(action.Formula, 0))
}

func assigns(clause *bsystem.Clause, name string) bool {
	return clause.Formula != nil && clause.Formula.Op.Category() == formula.Assignment &&
		slices.ContainsFunc(clause.Formula.Vars, func(v *formula.Node) bool { return v.Name == name })
}

// repeatedActions returns what the initialisation does to each variable.
func (v *view) repeatedActions() map[string]*formula.Node {
	repeated := make(map[string]*formula.Node, len(v.clauses(backward.Actions)))
	for _, action := range v.clauses(backward.Actions) {
		if action.Formula != nil {
			for at, variable := range action.Formula.Vars {
				repeated[variable.Name] = backward.ActionOn(action.Formula, at)
			}
		}
	}
	return repeated
}

// renameInherited renames in the record of what is inherited, so that our copies of actions and witnesses are still known.
func (v *view) renameInherited(renamings ...renaming) {
	if v.dynamic() == nil {
		return
	}
	repeated := v.repeatedActions()
	var all []inheritedVariable
	for name, was := range v.inheritances() {
		i, copied, status := inheritedVariable{name: name, now: was}, repeated[name], kept
		if witness := witnessIn(v.dynamic().component, name); was.isDropped() && witness != nil {
			copied, status = witness.Formula, dropped
		}
		isOurs := was.isCopy(copied)
		for _, r := range renamings {
			if i.name == r.from {
				i.name = r.to
			}
			if isOurs {
				copied = formula.Rename(copied, r.from, r.to)
			}
		}
		if isOurs {
			i.now = status + inheritance(actionDigest(copied))
		}
		all = append(all, i)
	}
	v.recordInherited(all)
}
