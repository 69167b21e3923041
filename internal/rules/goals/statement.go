package goals

import (
	"fmt"
	"maps"
	"slices"

	"kaossync/bsystem/formula"
)

// statement builds the formula of one obligation:
//
//	∀ parameters, after-values · premises ⇒ (∃ further ones · conclusion)
type statement struct {
	level *level
	// binders holds the parameters, and as x' the after-values, in order of appearance.
	binders map[string]binder
	order   []string
	taken   map[string]bool
}

type binder struct {
	name  string
	typ   *formula.Type
	event string
}

// state returns the theorem that expresses an obligation, as it reads back from a file.
func (l *level) state(o obligation) (*formula.Node, error) {
	events, err := l.behavioursOf(o)
	if err != nil {
		return nil, err
	}
	premises, conclusion := events[:len(events)-1], events[len(events)-1]
	s := &statement{level: l, binders: map[string]binder{}, taken: map[string]bool{}}
	for _, event := range events {
		for _, name := range event.parameters {
			s.taken[name] = true
		}
	}
	left, err := s.premises(o.claim, premises)
	if err != nil {
		return nil, err
	}
	universal := len(s.order)
	right, err := s.conclusion(o.claim, conclusion)
	if err != nil {
		return nil, err
	}
	// Binders are annotated only where inference fails without, as for x' = ∅.
	for _, annotate := range []bool{false, true} {
		goal := s.bind(formula.Exists, s.order[universal:], right, annotate)
		if o.claim == excludesOther {
			goal = formula.New(formula.Not, goal)
		}
		var theorem *formula.Node
		theorem, err = l.reread(s.bind(formula.ForAll, s.order[:universal], formula.New(formula.Implies, left, goal), annotate))
		if err == nil {
			return theorem, nil
		}
	}
	return nil, fmt.Errorf("the theorem would not type-check: %w", err)
}

// behavioursOf returns the events of the premises, then that of the conclusion.
func (l *level) behavioursOf(o obligation) ([]*behaviour, error) {
	var events []*behaviour
	for _, name := range o.premises {
		events = append(events, l.behaviour(name))
	}
	holder := l
	if o.claim == strengthensGuard || o.claim == achievesPost {
		holder = l.parent
	}
	if _, err := holder.event(o.conclusion); err != nil {
		return nil, err
	}
	events = append(events, holder.behaviour(o.conclusion))
	for _, event := range events {
		if event.err != nil {
			return nil, event.err
		}
	}
	return events, nil
}

func (s *statement) premises(c claim, events []*behaviour) (*formula.Node, error) {
	var parts []*formula.Node
	for _, event := range events {
		if err := s.share(event); err != nil {
			return nil, err
		}
	}
	for _, event := range events {
		actions := event.actions
		if c == strengthensGuard {
			actions = nil
		} else {
			s.bindAfter(event.assigned)
		}
		parts = append(parts, s.post(event, actions)...)
	}
	return formula.Conjoin(parts...), nil
}

func (s *statement) conclusion(c claim, event *behaviour) (*formula.Node, error) {
	if err := s.share(event); err != nil {
		return nil, err
	}
	if c != achievesPost {
		return formula.Conjoin(s.inAfterState(event.guards, event.parameters)...), nil
	}
	dropped := slices.DeleteFunc(slices.Clone(event.assigned), func(name string) bool { return !s.level.drops(name) })
	s.bindAfter(dropped)
	gluing, err := s.level.gluing(dropped)
	return formula.Conjoin(append(s.post(event, event.actions), s.inAfterState(gluing, nil)...)...), err
}

// gluing returns the invariants that tie the dropped variables to this level's.
// Without them, any after-value would do, and a wrong refinement would pass.
func (l *level) gluing(dropped []string) ([]*formula.Node, error) {
	if len(dropped) == 0 {
		return nil, nil
	}
	var found []*formula.Node
	for _, invariant := range l.Component.Invariants {
		switch {
		case invariant.Theorem || l.isGoalTheorem(invariant):
		case invariant.Formula == nil:
			return nil, fmt.Errorf("invariant %s, which may glue %s, does not parse", invariant.Label, dropped[0])
		case slices.ContainsFunc(dropped, func(name string) bool { return formula.Mentions(invariant.Formula, name) }):
			found = append(found, invariant.Formula)
		}
	}
	return found, nil
}

// share binds an event's parameters; those of one name are one.
func (s *statement) share(event *behaviour) error {
	for _, name := range event.parameters {
		other, seen := s.binders[name]
		if seen && !other.typ.Equal(event.types[name]) {
			return fmt.Errorf("parameter %s is shared, but has type %s in %s and %s in %s",
				name, other.typ, other.event, event.types[name], event.label)
		}
		if !seen {
			bound := name
			if s.level.declares(name) {
				bound = s.fresh(name)
			}
			s.binders[name], s.order = binder{bound, event.types[name], event.label}, append(s.order, name)
		}
	}
	return nil
}

func (s *statement) bindAfter(variables []string) {
	for _, name := range variables {
		if _, seen := s.binders[name+"'"]; !seen {
			s.binders[name+"'"] = binder{name: s.fresh(name + "_after"), typ: s.level.Env.TypeOf(name)}
			s.order = append(s.order, name+"'")
		}
	}
}

func (s *statement) fresh(base string) string {
	name := freshName(base, func(name string) bool { return s.taken[name] || s.level.declares(name) })
	s.taken[name] = true
	return name
}

// after returns a variable's value in the after-state: its old one, if nothing assigns it.
func (s *statement) after(variable string) *formula.Node {
	if b, assigned := s.binders[variable+"'"]; assigned {
		return formula.Name(b.name)
	}
	return formula.Name(variable)
}

func (s *statement) boundNames(parameters []string) map[string]*formula.Node {
	with := map[string]*formula.Node{}
	for _, name := range parameters {
		with[name] = formula.Name(s.binders[name].name)
	}
	return with
}

// post puts the guards before the actions, whose well-definedness rests on them.
func (s *statement) post(event *behaviour, actions []*formula.Node) []*formula.Node {
	parameters := s.boundNames(event.parameters)
	var parts []*formula.Node
	for _, guard := range event.guards {
		parts = append(parts, formula.Substitute(guard, parameters))
	}
	for _, action := range actions {
		parts = append(parts, s.beforeAfter(action, parameters)...)
	}
	return parts
}

// beforeAfter returns the conjuncts of an action's predicate. The parser has
// already turned f(x) ≔ E into an override of f.
func (s *statement) beforeAfter(action *formula.Node, parameters map[string]*formula.Node) []*formula.Node {
	if action.Op == formula.BecomesSuchThat {
		with := maps.Clone(parameters)
		for _, variable := range action.Vars {
			with[variable.Name+"'"] = s.after(variable.Name)
		}
		return []*formula.Node{formula.Substitute(action.Args[0], with)}
	}
	op := formula.Equal
	if action.Op == formula.BecomesMember {
		op = formula.In
	}
	var parts []*formula.Node
	for i, variable := range action.Vars {
		parts = append(parts, formula.New(op, s.after(variable.Name), formula.Substitute(action.Args[i], parameters)))
	}
	return parts
}

func (s *statement) inAfterState(predicates []*formula.Node, parameters []string) []*formula.Node {
	var parts []*formula.Node
	for _, predicate := range predicates {
		with := s.boundNames(parameters)
		for _, name := range formula.FreeNames(predicate) {
			if with[name] == nil {
				with[name] = s.after(name)
			}
		}
		parts = append(parts, formula.Substitute(predicate, with))
	}
	return parts
}

// bind quantifies over those binders that the body uses.
func (s *statement) bind(op formula.Op, keys []string, body *formula.Node, annotate bool) *formula.Node {
	free := map[string]bool{}
	for _, name := range formula.FreeNames(body) {
		free[name] = true
	}
	quantified := formula.New(op, body)
	for _, key := range keys {
		if b := s.binders[key]; free[b.name] {
			variable := formula.Name(b.name)
			if annotate {
				variable.OfType = b.typ
			}
			quantified.Vars = append(quantified.Vars, variable)
		}
	}
	if len(quantified.Vars) == 0 {
		return body
	}
	return quantified
}

// reread passes a theorem through the printer, the parser and the type
// checker, so that it is the very tree that the next sync will read.
func (l *level) reread(theorem *formula.Node) (*formula.Node, error) {
	parsed, err := formula.Parse(unshadow(theorem, l.declares).String(), formula.Predicate, formula.Unicode)
	if err != nil {
		return nil, err
	}
	return parsed, l.typeCheck(parsed)
}

func (l *level) typeCheck(theorem *formula.Node) error {
	inferred, err := formula.Check(theorem, l.Env)
	if err == nil && len(inferred) > 0 {
		return fmt.Errorf("%s is not visible in %s", slices.Min(slices.Collect(maps.Keys(inferred))), l.Level)
	}
	return err
}
