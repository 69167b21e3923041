package reconcile

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/backward"
	"kaossync/internal/diag"
	"kaossync/internal/forward"
	"kaossync/internal/meaning"
	"kaossync/internal/target"
	"kaossync/trace"
)

var inheritedKey = trace.Key{Kind: trace.Inherited, Name: "variables"}

// An inheritance is what was last agreed for a variable of the level above. A
// kept one may go on with digests of its repeated action, as written and as read back.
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

// isCopy reports whether an action is the one that was last repeated from above.
func (i inheritance) isCopy(action *formula.Node) bool {
	return action != nil && strings.Contains(string(i), actionDigest(action))
}

func actionDigest(action *formula.Node) string { return ":" + digest(action.String())[:8] }

func (v *view) inheritances() map[string]inheritance {
	pairs := v.base.Links[inheritedKey].Model.Pairs()
	known := make(map[string]inheritance, len(pairs))
	for _, pair := range pairs {
		known[pair.Key] = inheritance(pair.Value)
	}
	return known
}

// An inheritedVariable is a variable of the level above, as this level's machine and model have it.
type inheritedVariable struct {
	name             string
	declared, wanted bool
	outcome          outcome
	// was is the agreed state, and now the one to record; "" records nothing.
	was, now inheritance
	// action is how the model starts it, if the machine has to repeat that. newAction says that the machine has yet to.
	action    bsystem.Clause
	newAction bool
	// unextends says that the model has just dropped it, so the initialisation can no longer extend the one that sets it.
	unextends bool
	users     []string
}

func (i inheritedVariable) needsPush() bool { return i.outcome == toTarget || i.newAction || i.unextends }

func variablesOf(machine *bsystem.Component) map[string]bool {
	variables := make(map[string]bool, len(machine.Variables))
	for _, variable := range machine.Variables {
		variables[variable.Name] = true
	}
	return variables
}

func (v *view) compareInherited() []inheritedVariable {
	pt := v.dynamic()
	if pt == nil || (len(v.level.Kept)+len(v.level.Dropped) == 0 && v.base.Links[inheritedKey].Model.IsZero() && !v.isAdopting()) {
		return nil
	}
	above, known := v.variablesAbove(), v.inheritances()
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
			if i.declared && i.was.isKept() && !isOwn && !v.isForeign(pt) && len(v.usersOfVariable(name)) == 0 {
				i.outcome = toTarget
			}
		}
		all = append(all, i)
	}
	v.compareActions(all)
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
		i.outcome = conflicting
	default:
		i.outcome = toModel
	}
	if i.outcome = v.decide(i.outcome, v.inheritedID(i.name)); i.outcome == toTarget && v.isForeign(pt) {
		i.outcome = conflicting
	}
	switch {
	case i.outcome != agreed && i.outcome != toTarget:
	case !i.wanted:
		i.now, i.unextends = dropped, i.outcome == toTarget || (i.was == "" && !pt.unlinked && !v.isAdopting() && !v.isForeign(pt))
	case !i.was.isKept():
		i.now = kept
	}
}

// compareActions finds the repeated actions that the model has since changed. One that the user refined is theirs.
func (v *view) compareActions(all []inheritedVariable) {
	start := v.dynamic().component.Event(bsystem.Initialisation)
	if v.dynamic().file.data == nil {
		start = v.generated[len(v.generated)-1].Event(bsystem.Initialisation)
	}
	if (start != nil && start.Extended) || v.isForeign(v.dynamic()) {
		return
	}
	byModel, repeated := v.modelActions(), map[string]*formula.Node{}
	for _, action := range v.clauses(backward.Actions) {
		if action.Formula != nil {
			for at, variable := range action.Formula.Vars {
				repeated[variable.Name] = backward.ActionOn(action.Formula, at)
			}
		}
	}
	for n := range all {
		i := &all[n]
		action, ok := byModel(i.name)
		if !ok || !i.wanted || !i.now.isKept() || (i.outcome != agreed && i.outcome != toTarget) {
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

// modelActions returns a look-up of the action that starts a variable in this level, if it is not extended.
func (v *view) modelActions() func(variable string) (bsystem.Clause, bool) {
	actions := map[string]bsystem.Clause{}
	for _, action := range backward.Clauses(nil, v.generated[len(v.generated)-1], backward.Actions) {
		for _, variable := range action.Formula.Vars {
			actions[variable.Name] = action
		}
	}
	return func(variable string) (bsystem.Clause, bool) {
		if action, ok := actions[variable]; ok {
			return action, true
		}
		if e, _ := v.level.Lookup(variable); e != nil && e.Sort == meaning.Variable && !slices.Contains(v.level.Dropped, variable) {
			return v.level.KeptAction(variable), true
		}
		return bsystem.Clause{}, false
	}
}

// isOwnRefinement reports whether an action starts an inherited variable in a way of the user's own.
func (v *view) isOwnRefinement(action *bsystem.Clause) bool {
	if action.Formula == nil || !v.variablesAbove()[action.Formula.Vars[0].Name] {
		return false
	}
	if v.known == nil {
		v.known = v.inheritances()
	}
	return !v.known[action.Formula.Vars[0].Name].isCopy(backward.ActionOn(action.Formula, 0))
}

func assigns(clause *bsystem.Clause, name string) bool {
	return clause.Formula != nil && clause.Formula.Op.Category() == formula.Assignment &&
		slices.ContainsFunc(clause.Formula.Vars, func(v *formula.Node) bool { return v.Name == name })
}

// usersOfVariable lists the events that use a variable at this level or below, through extension too.
func (v *view) usersOfVariable(name string) []string {
	var users []string
	names := map[string]bool{name: true}
	for _, other := range v.side.active() {
		if other.sees(v) && other.dynamic() != nil {
			for _, use := range other.eventUsers(names) {
				// A witness is where a dropped variable belongs.
				if other != v || !v.usesOnlyInWitnesses(use.Event, name) {
					users = append(users, use.Where)
				}
			}
		}
	}
	for _, event := range v.dynamic().component.Events {
		if event.Label != bsystem.Initialisation && v.extendsUserOf(&event, name) {
			users = append(users, "event "+event.Label+" in "+v.dynamic().file.path+", which extends one that uses it")
		}
	}
	return users
}

func mentions(clauses []bsystem.Clause, name string) bool {
	return slices.ContainsFunc(clauses, func(c bsystem.Clause) bool { return slices.Contains(target.NamesIn(&c), name) })
}

func (v *view) usesOnlyInWitnesses(label, name string) bool {
	event := v.dynamic().component.Event(label)
	return event != nil && event.Body == "" && !mentions(event.Guards, name) && !mentions(event.Actions, name)
}

// abstraction returns the view of the machine above, if it is read.
func (v *view) abstraction() *view {
	if level := target.Abstraction(v.level); level != nil && v.side.views[level.Name].state == active {
		return v.side.views[level.Name]
	}
	return nil
}

func (v *view) extendsUserOf(event *bsystem.Event, name string) bool {
	above := v.abstraction()
	if !event.Extended || len(event.Refines) == 0 || above == nil {
		return false
	}
	abstract := above.dynamic().component.Event(event.Refines[0])
	return abstract != nil && (mentions(abstract.Guards, name) || mentions(abstract.Actions, name) || above.extendsUserOf(abstract, name))
}

// extendsInitialisationOf reports whether the level inherits the other's initialisation actions.
func (v *view) extendsInitialisationOf(other *view) bool {
	for ; v != nil && v != other; v = v.abstraction() {
		if v.dynamic() == nil {
			return false
		}
		if start := v.dynamic().component.Event(bsystem.Initialisation); v.dynamic().file.data != nil && (start == nil || !start.Extended) {
			return false
		}
	}
	return v != nil
}

func (v *view) recordInherited(all []inheritedVariable) {
	var pairs []trace.Pair
	for _, i := range all {
		if i.now != "" {
			pairs = append(pairs, trace.Pair{Key: i.name, Value: string(i.now)})
		}
	}
	slices.SortFunc(pairs, func(a, b trace.Pair) int { return strings.Compare(a.Key, b.Key) })
	state := trace.NewState(pairs...)
	if v.known = nil; len(pairs) == 0 {
		delete(v.base.Links, inheritedKey)
	} else {
		v.base.Links[inheritedKey] = trace.Link{Origin: trace.Model, Model: state, Target: state}
	}
	// A variable that is no longer inherited, and stays declared, is read as the level's own.
	if slices.ContainsFunc(all, func(i inheritedVariable) bool { return i.now == "" && i.was.isKept() && i.declared }) {
		v.isOutdated = true
	}
}

// pullDrops carries to the model the inherited variables that the user took out of a machine, or put back.
func (s *side) pullDrops() (pulled bool) {
	p := s.planner
	for _, v := range s.active() {
		var model *domainjson.Model
		var names []string
		all := v.compareInherited()
		for n, i := range all {
			if i.outcome == conflicting {
				p.round.conflicts = append(p.round.conflicts, v.inheritedConflict(i))
			}
			if i.outcome != toModel {
				continue
			}
			if names = append(names, i.name); model == nil {
				model = v.level.Doc.Model().Clone()
			}
			model.Drops = slices.DeleteFunc(model.Drops, func(name string) bool { return name == i.name })
			if all[n].now = kept; !i.declared {
				all[n].now, model.Drops = dropped, append(model.Drops, i.name)
			}
		}
		if model == nil {
			continue
		}
		if err := p.newPull(s).tryModels(p.withDropsBelow(v.level, model)); err != nil {
			for _, name := range names {
				p.round.pending = append(p.round.pending, Pending{name, v.level.Name, "the model cannot follow this machine on whether it keeps the variable: " + err.Error(), diag.Place{File: v.dynamic().file.path}})
			}
			continue
		}
		for n := range all {
			if all[n].needsPush() {
				all[n].now = all[n].was
			}
		}
		v.recordInherited(all)
		for _, name := range names {
			p.changes = append(p.changes, v.modelChange(ruleDrops, name))
		}
		return true
	}
	return false
}

// withDropsBelow adds, to a model that now drops variables, the models below that dropped them so far.
func (p *planner) withDropsBelow(level *forward.Level, model *domainjson.Model) map[*forward.Level]*domainjson.Model {
	models := map[*forward.Level]*domainjson.Model{level: model}
	isDropped := func(name string) bool { return slices.Contains(model.Drops, name) }
	for _, below := range p.seers(level.Name) {
		if below != level && !below.Broken && slices.ContainsFunc(below.Dropped, isDropped) {
			models[below] = below.Doc.Model().Clone()
			models[below].Drops = slices.DeleteFunc(models[below].Drops, isDropped)
		}
	}
	return models
}

func (v *view) inheritedConflict(i inheritedVariable) Conflict {
	word := func(isKept bool) string {
		if isKept {
			return string(kept)
		}
		return string(dropped)
	}
	conflict := Conflict{
		ConflictID: v.inheritedID(i.name), File: v.dynamic().file.path, Users: i.users, Base: absent,
		Reason: "the model and " + v.side.Title() + " disagree on whether this level keeps the variable",
		Sides:  map[trace.Side]string{trace.Model: word(i.wanted), v.side.Side(): word(i.declared)},
	}
	if i.was.isKept() || i.was == dropped {
		conflict.Base = word(i.was.isKept())
	}
	if len(i.users) > 0 {
		conflict.Reason = "dropped in the model, but still used by " + strings.Join(i.users, ", ")
	} else if v.isForeign(v.dynamic()) {
		conflict.Reason += ", and another tool generates the machine"
	}
	return conflict
}

func (e *edit) pushInherited(all []inheritedVariable) {
	machine, removed := e.want(e.dynamic()), map[string]bool{}
	for _, i := range all {
		change := Change{To: e.side.Side(), Action: Changed, Rule: "kept variable", Model: e.level.Name, Element: i.name}
		switch {
		case i.outcome == toTarget && i.wanted:
			machine.Variables, change.Action = append(machine.Variables, bsystem.Declaration{Name: i.name}), Added
		case i.outcome == toTarget:
			removed[i.name], change.Action = true, Removed
			e.actions.Remove(i.name)
		}
		e.drops = e.drops || i.unextends
		if i.newAction {
			e.actions.Set(i.action)
		}
		if i.needsPush() && e.dynamic().file.data != nil {
			change.File = e.dynamic().file.path
			e.side.changes = append(e.side.changes, change)
		}
	}
	if len(removed) > 0 {
		machine.Variables = slices.DeleteFunc(machine.Variables, func(d bsystem.Declaration) bool { return removed[d.Name] })
	}
	e.recordInherited(all)
}

// finishActions stops extending the initialisation above once this level drops or restarts one of its variables.
func (e *edit) finishActions(machine *bsystem.Component) {
	byModel, declared := e.modelActions(), variablesOf(machine)
	start := machine.Event(bsystem.Initialisation)
	if start != nil && start.Extended && (e.drops || slices.ContainsFunc(e.level.Kept, func(name string) bool { return e.actions.On(name) != nil })) {
		start.Extended = false
		for _, name := range e.level.Kept {
			if action, ok := byModel(name); ok && declared[name] && e.actions.On(name) == nil {
				e.actions.Set(action)
			}
		}
	}
	if generated := e.generated[len(e.generated)-1].Event(bsystem.Initialisation); e.drops && start != nil && generated != nil {
		for _, witness := range generated.Witnesses {
			if !slices.ContainsFunc(start.Witnesses, func(w bsystem.Clause) bool { return w.Label == witness.Label }) {
				start.Witnesses = append(start.Witnesses, witness)
			}
		}
	}
	e.actions.Finish(machine, func(variable string) (bsystem.Clause, bool) {
		action, ok := byModel(variable)
		return action, ok && declared[variable]
	})
}
