package instance

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/forward"
	"kaossync/internal/verify/evaluate"
	"kaossync/internal/verify/instance/encode"
)

// A counterexample shows that the proof obligation of an invariant after INITIALISATION, of an action or of a theorem is false.
type counterexample struct {
	// claim is the invariant, the action or the theorem, and denial what the values make true.
	claim, denial *fact
	model         evaluate.Model
	// starts are the first values that the claim depends on.
	starts []*fact
}

// counterexamples tries a level's own obligations, but for those that a clash without first values explains.
func (r *run) counterexamples(level *forward.Level, clashes []*Clash) (found []counterexample) {
	try := func(facts func() []*fact, claims []*fact, deny func(*fact) *formula.Node) {
		var h *hypotheses
		for _, claim := range claims {
			if slices.ContainsFunc(clashes, func(c *Clash) bool { return !c.hasStart() && c.includes(claim) }) || r.left < questionSteps {
				continue
			}
			if h == nil {
				h = newHypotheses(facts())
			}
			if c, ok := r.counter(h, claim, newFact(level, deny(claim))); ok {
				found = append(found, c)
			}
		}
	}
	own, axioms := r.theoryOf(level), r.axiomsOf(level)
	negation := func(f *fact) *formula.Node { return formula.New(formula.Not, f.predicate) }
	try(func() []*fact { return axioms }, selected(own.starts, func(f *fact) bool { return f.Formula.Op != formula.BecomesEqual }), infeasibility)
	try(func() []*fact { return slices.Concat(axioms, r.initialisationOf(level), r.droppedStarts(level)) }, own.invariants, negation)
	try(func() []*fact { return axioms }, selected(own.theorems, func(f *fact) bool { return !f.Dynamic }), negation)
	try(func() []*fact { return slices.Concat(axioms, r.invariantsOf(level)) }, selected(own.theorems, func(f *fact) bool { return f.Dynamic }), negation)
	return found
}

func selected(facts []*fact, keep func(*fact) bool) []*fact {
	return slices.DeleteFunc(slices.Clone(facts), func(f *fact) bool { return !keep(f) })
}

// infeasibility says that no values satisfy an action.
func infeasibility(start *fact) *formula.Node {
	some := formula.Bind(formula.Exists, start.subjects(), start.predicate)
	for _, variable := range some.Vars {
		variable.OfType = start.types[variable.Name]
	}
	return formula.New(formula.Not, some)
}

// counter looks for values that make the hypotheses and the denial true. Most claims are
// true, and follow from what the fields of their own names say; that is tried first, being cheap.
func (r *run) counter(h *hypotheses, claim, denial *fact) (counterexample, bool) {
	near := h.reach(h.about, denial)
	if !r.afford(factSteps*len(near)) || r.refutes(near, 1) {
		return counterexample{}, false
	}
	isOpen := func(scope encode.Scope) bool { return r.find(near, scope).status != impossible }
	if !isOpen(encode.Scope{Size: 1}) && !isOpen(encode.Scope{Size: 3, Large: true}) {
		return counterexample{}, false
	}
	all := h.reach(h.using, denial)
	if !r.afford(factSteps * len(all)) {
		return counterexample{}, false
	}
	found := r.climb(all).found
	if found == nil {
		return counterexample{}, false
	}
	return counterexample{claim, denial, found.model, selected(near, (*fact).isStart)}, true
}
