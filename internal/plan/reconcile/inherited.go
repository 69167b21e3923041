package reconcile

import (
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

var inheritedKey = trace.Key{Kind: trace.Inherited, Name: "variables"}

// An inheritance is what was last agreed for a variable of the level above. A
// kept one may go on with digests of its repeated action, as written and as read
// back, and a dropped one with that of its witness.
type inheritance string

const (
	kept    inheritance = "kept"
	dropped inheritance = "dropped"
	// undeclared is a variable that an adopted machine lacked before the model had it.
	undeclared inheritance = "undeclared"
	// disputed is one that the sides disagreed on when there was no trace.
	disputed inheritance = "disputed"
)

func (i inheritance) isKept() bool { return strings.HasPrefix(string(i), string(kept)) }

func (i inheritance) isDropped() bool { return strings.HasPrefix(string(i), string(dropped)) }

// isCopy reports whether an action is the one that was last repeated from above.
func (i inheritance) isCopy(action *formula.Node) bool {
	return action != nil && strings.Contains(string(i), actionDigest(action))
}

func actionDigest(action *formula.Node) string { return ":" + digest(action.String())[:8] }

// inheritances returns the agreed state of each inherited variable. The map is shared.
func (v *view) inheritances() map[string]inheritance {
	if state := v.base.Links[inheritedKey].Model; v.known == nil || state != v.knownFrom {
		pairs := state.Pairs()
		v.known, v.knownFrom = make(map[string]inheritance, len(pairs)), state
		for _, pair := range pairs {
			v.known[pair.Key] = inheritance(pair.Value)
		}
	}
	return v.known
}

// An inheritedVariable is a variable of the level above, as this level's machine and model have it.
type inheritedVariable struct {
	name             string
	declared, wanted bool
	outcome          outcome
	// was is the agreed state, and now the one to record; "" records nothing.
	was, now inheritance
	// action is how the model starts it, if the machine has to repeat that. newAction says that the machine has yet to.
	action    *bsystem.Clause
	newAction bool
	// unextends says that the model has just dropped it, so the initialisation can no longer extend the one that sets it.
	unextends bool
	// newWitness says that its witness has yet to follow its first value.
	newWitness bool
	users      []string
}

func (i inheritedVariable) needsPush() bool {
	return i.outcome == toTarget || i.newAction || i.unextends || i.newWitness
}

func variablesOf(machine *bsystem.Component) map[string]bool {
	variables := make(map[string]bool, len(machine.Variables))
	for _, variable := range machine.Variables {
		variables[variable.Name] = true
	}
	return variables
}

// compareInherited weighs each inherited variable and its action.
func (v *view) compareInherited() []inheritedVariable {
	all := v.compareKept()
	if len(all) > 0 {
		v.compareActions(all)
		v.compareWitnesses(all)
	}
	return all
}

// compareKept weighs whether each inherited variable is kept or dropped.
func (v *view) compareKept() []inheritedVariable {
	pt := v.dynamic()
	if pt == nil || (len(v.level.Kept)+len(v.level.Dropped) == 0 && v.base.Links[inheritedKey].Model.IsZero() && !v.isAdopting()) {
		return nil
	}
	above, known := v.variablesAbove(), maps.Clone(v.inheritances())
	all := make([]inheritedVariable, 0, len(v.level.Kept)+len(v.level.Dropped))
	for n, name := range slices.Concat(v.level.Kept, v.level.Dropped) {
		i := inheritedVariable{name: name, declared: v.variables[name], wanted: n < len(v.level.Kept), was: known[name], now: known[name]}
		if above[name] {
			v.weighInherited(&i)
		}
		delete(known, name)
		all = append(all, i)
	}
	if v.isAdopting() {
		inModel := variablesIn(all)
		for name := range above {
			if !v.variables[name] && !inModel[name] {
				known[name] = undeclared
			}
		}
	}
	for _, name := range sortedKeys(known) {
		i := inheritedVariable{name: name, declared: v.variables[name], was: known[name], now: known[name]}
		if !above[name] {
			i.now = ""
			isOwn := v.level.Entity(meaning.Key{Name: name}) != nil && v.level.Entity(meaning.Key{Name: name}).Sort == meaning.Variable
			if i.declared && i.was.isKept() && !isOwn && !v.typesAfresh(name) && !v.isForeign(pt) && len(v.usersOfVariable(name)) == 0 {
				i.outcome = toTarget
			}
		}
		all = append(all, i)
	}
	return all
}

func variablesIn(all []inheritedVariable) map[string]bool {
	names := make(map[string]bool, len(all))
	for _, i := range all {
		names[i.name] = true
	}
	return names
}

func (v *view) inheritedID(name string) ConflictID {
	return ConflictID{v.level.Name, trace.Key{Kind: trace.Inherited, Name: name}}
}

func (v *view) weighInherited(i *inheritedVariable) {
	pt := v.dynamic()
	switch {
	case i.declared == i.wanted:
		i.outcome = agreed
	case i.was == disputed || (i.was == "" && pt.unlinked):
		i.outcome, i.now = conflicting, disputed
	case i.was == undeclared || (i.was == "" && v.isAdopting()):
		i.outcome = toModel
	case i.was == "" && i.declared:
		i.outcome = conflicting
	case i.was == "" || i.was.isKept() == i.declared:
		i.outcome = toTarget
		if i.declared {
			i.users = v.usersOfVariable(i.name)
		}
		if len(i.users) > 0 || v.isForeign(pt) {
			i.outcome = conflicting
		}
	case pt.unknownStamp:
		i.outcome, i.now = conflicting, disputed
	default:
		i.outcome = toModel
	}
	if i.outcome = v.decide(i.outcome, v.inheritedID(i.name)); i.outcome == toTarget && v.isForeign(pt) {
		i.outcome = conflicting
	}
	switch {
	case i.outcome != agreed && i.outcome != toTarget:
	case !i.wanted:
		i.unextends = i.outcome == toTarget || (i.was == "" && !pt.unlinked && !v.isAdopting() && !v.isForeign(pt))
		if !i.was.isDropped() {
			i.now = dropped
		}
	case !i.was.isKept():
		i.now = kept
	}
}

func (v *view) recordInherited(all []inheritedVariable) {
	pairs := make([]trace.Pair, 0, len(all))
	for _, i := range all {
		if i.now != "" {
			pairs = append(pairs, trace.Pair{Key: i.name, Value: string(i.now)})
		}
	}
	slices.SortFunc(pairs, func(a, b trace.Pair) int { return strings.Compare(a.Key, b.Key) })
	state := trace.NewState(pairs...)
	if len(pairs) == 0 {
		delete(v.base.Links, inheritedKey)
	} else {
		v.base.Links[inheritedKey] = trace.Link{Origin: trace.Model, Model: state, Target: state}
	}
	// A variable that is no longer inherited, and stays declared, is read as the level's own.
	if slices.ContainsFunc(all, func(i inheritedVariable) bool { return i.now == "" && i.was.isKept() && i.declared }) {
		v.isOutdated = true
	}
}
