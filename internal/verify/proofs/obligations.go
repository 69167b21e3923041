package proofs

import (
	"math"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// A kind ends the name of an obligation.
type kind string

const (
	theorem         kind = "THM"
	wellDefined     kind = "WD"
	invariant       kind = "INV"
	guard           kind = "GRD"
	merge           kind = "MRG"
	simulation      kind = "SIM"
	feasible        kind = "FIS"
	equal           kind = "EQL"
	witnessDefined  kind = "WWD"
	witnessFeasible kind = "WFIS"
	variantDefined  kind = "VWD"
	variantFinite   kind = "FIN"
	variantNatural  kind = "NAT"
	variantSmaller  kind = "VAR"
)

// An obligation is one that Rodin may generate. It leaves out some that are trivial.
type obligation struct {
	kind  kind
	owner *component
	// event is nil outside events.
	event *event
	// subject is the formula whose label is in the name.
	subject *formula.Node
	// above counts the hypotheses of the event, or outside events of the owner, that may be assumed.
	above int
}

const everything = math.MaxInt

// obligations returns those of a component by name.
func (c *component) obligations() map[string]obligation {
	list := lister{c, nil, map[string]obligation{}}
	list.predicates(slices.Concat(c.Axioms, c.Invariants))
	list.variants(variantDefined, variantFinite)
	users := map[string][]bsystem.Clause{}
	for _, clause := range c.Invariants {
		for _, name := range formula.FreeNames(tree(clause)) {
			users[name] = append(users[name], clause)
		}
	}
	for _, e := range c.events {
		list.event = e
		list.predicates(e.Guards)
		list.actions()
		list.refinement()
		list.invariants(users)
		if e.Convergence != bsystem.Ordinary {
			list.variants(variantNatural, variantSmaller)
		}
	}
	return list.found
}

type lister struct {
	owner *component
	event *event
	found map[string]obligation
}

func (l lister) add(k kind, subject bsystem.Clause, above int) {
	if (k == wellDefined || k == witnessDefined || k == variantDefined) && subject.Formula != nil && len(conditions(subject.Formula)) == 0 {
		return
	}
	name := string(k)
	if subject.Label != "" {
		name = subject.Label + "/" + name
	}
	if l.event != nil {
		name = l.event.Label + "/" + name
	}
	l.found[name] = obligation{k, l.owner, l.event, tree(subject), above}
}

func (l lister) predicates(clauses []bsystem.Clause) {
	for i, clause := range clauses {
		if l.event != nil && l.event.repeatsGuard(i) {
			continue
		}
		if l.add(wellDefined, clause, i); clause.Theorem {
			l.add(theorem, clause, i)
		}
	}
}

// repeatsGuard reports whether an abstract event has that guard below no other guards than e has it, and so its obligations.
func (e *event) repeatsGuard(index int) bool {
	own := e.Guards[index]
	return slices.ContainsFunc(e.abstract, func(above *event) bool {
		at := slices.IndexFunc(above.Guards, func(c bsystem.Clause) bool { return c.Theorem == own.Theorem && formula.Same(tree(c), tree(own)) })
		return at >= 0 && (e.Extended || len(unlike(above.Guards[:at], e.Guards[:index])) == 0)
	})
}

// variants lists a machine's only variant without its label too, as Rodin does if that is the default.
func (l lister) variants(kinds ...kind) {
	for _, variant := range l.owner.Variants {
		for _, k := range kinds {
			if l.add(k, variant, everything); len(l.owner.Variants) == 1 {
				l.add(k, bsystem.Clause{Text: variant.Text, Formula: variant.Formula}, everything)
			}
		}
	}
}

func (l lister) actions() {
	for _, action := range unlike(l.event.Actions, l.event.refined().Actions) {
		if l.add(wellDefined, action, len(l.event.Guards)); tree(action).Op != formula.BecomesEqual {
			l.add(feasible, action, len(l.event.Guards))
		}
	}
}

func (l lister) refinement() {
	e := l.event
	if len(e.abstract) == 1 {
		for _, clause := range unlike(e.abstract[0].Guards, e.Guards) {
			l.add(guard, clause, everything)
		}
	} else if len(e.abstract) > 1 {
		l.add(merge, bsystem.Clause{}, everything)
	}
	for _, action := range unlike(e.refined().Actions, e.Actions) {
		l.add(simulation, action, everything)
	}
	for _, witness := range e.Witnesses {
		l.add(witnessDefined, witness, everything)
		l.add(witnessFeasible, witness, everything)
	}
	for name := range e.writers {
		if l.owner.abstract != nil && l.owner.abstract.declared[name] && e.refined().writers[name] == nil {
			l.add(equal, bsystem.Clause{Label: name, Formula: formula.Name(name)}, everything)
		}
	}
}

// invariants takes the invariants that use each name.
func (l lister) invariants(users map[string][]bsystem.Clause) {
	var affected []bsystem.Clause
	if l.event.Label == bsystem.Initialisation {
		affected = l.owner.Invariants
	} else {
		for _, e := range []*event{l.event, l.event.refined()} {
			for name := range e.writers {
				affected = append(affected, users[name]...)
			}
		}
	}
	for _, clause := range affected {
		if !clause.Theorem {
			l.add(invariant, clause, everything)
		}
	}
}

// unlike returns the clauses whose formula is not among the others.
func unlike(clauses, others []bsystem.Clause) []bsystem.Clause {
	isOther := map[shape]bool{}
	for _, other := range trees(others) {
		isOther[shapeOf(other)] = true
	}
	return slices.DeleteFunc(slices.Clone(clauses), func(c bsystem.Clause) bool { return isOther[shapeOf(tree(c))] })
}

// assumes reports whether a formula of the project gives the obligation that hypothesis.
func (o obligation) assumes(hypothesis shape) bool {
	if o.event != nil && o.event.assumed.give(hypothesis, o.above) {
		return true
	}
	return slices.ContainsFunc(o.owner.visible, func(c *component) bool {
		if o.event == nil && c == o.owner {
			return c.clauses.give(hypothesis, o.above)
		}
		return (c.Kind == bsystem.Context || !o.initialises()) && c.clauses.give(hypothesis, everything)
	})
}

func (o obligation) initialises() bool {
	return o.event != nil && o.event.Label == bsystem.Initialisation
}

// declares reports whether a name, primed or not, means something in the obligation.
func (o obligation) declares(name string) bool {
	if o.initialises() && !isPrimed(name) {
		// There is no state before the first.
		return slices.ContainsFunc(o.owner.visible, func(c *component) bool { return c.Kind == bsystem.Context && c.declared[name] })
	}
	name = strings.TrimSuffix(name, prime)
	hasParameter := func(e *event) bool {
		return slices.ContainsFunc(e.Parameters, func(d bsystem.Declaration) bool { return d.Name == name })
	}
	return o.owner.sees(name) || (o.event != nil && (hasParameter(o.event) || slices.ContainsFunc(o.event.abstract, hasParameter)))
}
