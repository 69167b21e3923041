package static

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// eventChecker checks one event.
type eventChecker struct {
	*checker
	event *bsystem.Event
	at    site
	// abstract has the events that it refines, and unknown says that there may be others.
	abstract []*passedEvent
	unknown  bool
	// faulty says that refinements do not see the event.
	faulty bool
	local  *scope
	labels labels
	passed passedEvent
}

func (c *checker) events(used labels) []passedEvent {
	abstract, refined := map[string]*passedEvent{}, map[*passedEvent]bool{}
	if c.abstraction != nil {
		for i := range c.abstraction.events {
			abstract[c.abstraction.events[i].label] = &c.abstraction.events[i]
		}
	}
	var events []*eventChecker
	byLabel := make(map[string]*eventChecker, len(c.component.Events))
	for i := range c.component.Events {
		event := &c.component.Events[i]
		e := &eventChecker{checker: c, event: event, at: site{origin: event.Origin, event: event.Label}}
		if c.claim(used, e.at, event.Label, holder{noun: "event"}) {
			events, byLabel[event.Label] = append(events, e), e
		} else if first := byLabel[event.Label]; first != nil && !first.faulty {
			first.fail(LabelClash, []string{event.Label}, "a later event has the same label")
		}
	}
	passed := make([]passedEvent, 0, len(events))
	for _, e := range events {
		e.findAbstract(abstract)
		for _, event := range e.abstract {
			refined[event] = true
		}
		if e.check(); !e.faulty {
			passed = append(passed, e.passed)
		}
	}
	for i := range len(abstract) {
		if event := &c.abstraction.events[i]; !refined[event] && !event.closed {
			c.about(site{through: c.component.Refines}, UnrefinedEvent, event.label, "no event refines event %s of %s", c.component.Refines)
		}
	}
	return passed
}

func (e *eventChecker) fail(kind Kind, names []string, format string, args ...any) {
	e.faulty = true
	e.add(e.at, kind, names, format, args...)
}

func (e *eventChecker) isInitialisation() bool { return e.event.Label == bsystem.Initialisation }

func (e *eventChecker) findAbstract(abstract map[string]*passedEvent) {
	targets := e.event.Refines
	if e.isInitialisation() {
		if targets = nil; e.abstraction != nil {
			targets = []string{bsystem.Initialisation}
		}
	}
	for _, target := range targets {
		switch event := abstract[target]; {
		case target == bsystem.Initialisation && !e.isInitialisation():
			e.fail(BadRefinement, []string{target}, "only %s can refine %[1]s", target)
		case event != nil:
			if e.unknown = e.unknown || event.partial; !slices.Contains(e.abstract, event) {
				e.abstract = append(e.abstract, event)
			}
		case e.abstraction == nil:
			e.fail(BadRefinement, []string{target}, "it refines %s, but %s has no abstract machine", target, e.component.Name)
		case e.abstraction.partial:
			e.unknown = true
		default:
			e.fail(BadRefinement, []string{target}, "it refines %s, but %s has no valid event of that name", target, e.component.Refines)
		}
	}
}

func (e *eventChecker) check() {
	e.local, e.labels = &scope{own: map[string]*symbol{}, outer: e.scope}, labels{}
	e.passed.label = e.event.Label
	if len(e.abstract) > 1 {
		e.checkMerge()
	}
	if e.event.Extended {
		e.extend()
	}
	e.declareParameters()
	e.guards()
	e.passed.parameters = e.commit(e.local, "guard")
	e.witnesses()
	e.actions()
	for _, list := range []*[]string{&e.passed.uses, &e.passed.mentions} {
		*list = distinct(*list)
	}
}

func distinct(texts []string) []string {
	seen := make(map[string]bool, len(texts))
	return slices.DeleteFunc(texts, func(text string) bool {
		again := seen[text]
		seen[text] = true
		return again
	})
}

func (e *eventChecker) checkMerge() {
	types := formula.Types{}
	for _, event := range e.abstract {
		if first := e.abstract[0]; event.actions != first.actions && !e.unknown {
			e.fail(BadRefinement, []string{first.label, event.label}, "it merges %s and %s, whose actions or their labels differ", first.label, event.label)
		}
		for _, p := range event.parameters {
			if other := types[p.text]; other != nil && p.typ != nil && !other.Equal(p.typ) {
				e.fail(BadRefinement, []string{p.text}, "it merges events in which the parameter %s has the types %s and %s", p.text, other, p.typ)
			}
			types[p.text] = p.typ
		}
	}
}

// extend takes over the parameters, guards and actions of the abstract event.
func (e *eventChecker) extend() {
	e.passed.partial = e.unknown
	switch {
	case len(e.abstract) > 1:
		e.fail(BadRefinement, nil, "it is extended, so it cannot merge several events")
	case len(e.abstract) == 0:
		if !e.isInitialisation() && !e.unknown && !e.faulty {
			e.fail(BadRefinement, nil, "it is extended, but refines no event")
		}
		return
	}
	from := e.abstract[0]
	for _, text := range from.uses {
		if sym := e.scope.find(text); sym == nil || sym.role != variable {
			e.fail(Disappeared, []string{text}, "it inherits a guard or an action that uses the variable %s, which %s does not keep", text, e.component.Name)
		}
	}
	for _, text := range from.mentions {
		if sym := e.scope.find(text); sym == nil || sym.role != variable {
			e.about(e.at, UnknownName, text, "it inherits a formula that cannot be checked and mentions the variable %s, which %s does not keep", e.component.Name)
		}
	}
	for i := range from.parameters {
		e.local.put(imported(&from.parameters[i], "event "+from.label+" of "+e.component.Refines))
	}
	e.labels = make(labels, len(from.labels)+len(e.event.Guards)+len(e.event.Actions))
	for _, label := range from.labels {
		e.labels[label] = holder{"guard or action, which the event inherits", &e.at}
	}
	p := &e.passed
	p.labels, p.uses, p.mentions = slices.Clone(from.labels), slices.Clone(from.uses), slices.Clone(from.mentions)
	p.assigned, p.chosen = slices.Clip(from.assigned), slices.Clip(from.chosen)
	p.actions, p.closed = from.actions, from.closed
}

func (e *eventChecker) declareParameters() {
	for _, d := range e.event.Parameters {
		sym := e.declare(e.local, d, parameter, e.event.Label)
		// Rodin holds this against every label that contains the word.
		if sym != nil && strings.Contains(e.event.Label, bsystem.Initialisation) {
			sym.faulty = true
			e.about(*sym.declared, BadInitialisation, d.Name, "%s cannot be a parameter: an event with %s in its label has none", bsystem.Initialisation)
		}
	}
}

func (e *eventChecker) rules(noun string) clauseRules {
	return clauseRules{noun: noun, event: e.event.Label, scope: e.local}
}

func (e *eventChecker) guards() {
	rules := e.rules("guard")
	rules.types, rules.accept = true, e.keepsParameterTypes
	for i := range e.event.Guards {
		guard := &e.event.Guards[i]
		if e.isInitialisation() {
			e.add(rules.site(guard), BadInitialisation, nil, "the initialisation cannot have a guard")
			continue
		}
		rules.readsAbstract = guard.Theorem
		v, names := e.clause(guard, e.labels, rules)
		e.pass(guard, v, names)
		e.passed.closed = e.passed.closed || v == accepted && guard.Formula.Op == formula.Bottom
	}
}

func (e *eventChecker) keepsParameterTypes(at site, _ *formula.Node, inferred formula.Types) bool {
	if len(e.abstract) == 0 {
		return true
	}
	ok := true
	for _, p := range e.abstract[0].parameters {
		if t := inferred[p.text]; t != nil && p.typ != nil && !t.Equal(p.typ) {
			ok = false
			e.about(at, IllTyped, p.text, "the parameter %s has type %s here, but %s in the abstract event", t, p.typ)
		}
	}
	return ok
}

// pass notes a guard or an action for the events that extend this one.
func (e *eventChecker) pass(clause *bsystem.Clause, v verdict, names []string) {
	variables := &e.passed.mentions
	if v != rejected {
		if e.passed.labels = append(e.passed.labels, clause.Label); clause.Formula != nil {
			variables = &e.passed.uses
		}
	}
	for _, text := range names {
		if sym := e.local.find(text); sym != nil && sym.isVariable() {
			*variables = append(*variables, text)
		}
	}
}
