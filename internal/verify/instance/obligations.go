package instance

import (
	"slices"

	"kaossync/bsystem"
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
	// objection is a formula that only a specification has, and that may rule the values out.
	objection *bsystem.Clause
}

// trials are the scopes in which a counterexample is looked for.
var trials = []encode.Scope{{Size: 1}, {Size: 2}, {Size: 3, Large: true}}

// A suspect is a claim that does not follow from what the fields of its own names say.
type suspect struct {
	counterexample
	*hypotheses
	// scopes are the trials that may have a counterexample.
	scopes []encode.Scope
}

// counterexamples tries a level's own obligations, but for those that a clash without first values explains.
func (r *run) counterexamples(level *forward.Level, clashes []*Clash) (found []counterexample) {
	var suspects []suspect
	screen := func(claims []*fact, deny func(*fact) *formula.Node, facts ...[]*fact) {
		var h *hypotheses
		for _, claim := range claims {
			if r.left < questionSteps || slices.ContainsFunc(clashes, func(c *Clash) bool { return !c.hasStart() && c.includes(claim) }) {
				continue
			}
			if h == nil {
				h = newHypotheses(slices.Concat(facts...))
			}
			if s := r.screen(h, claim, newFact(level, deny(claim))); len(s.scopes) > 0 {
				suspects = append(suspects, s)
			}
		}
	}
	own, axioms := r.theoryOf(level), r.axiomsOf(level)
	negation := func(f *fact) *formula.Node { return formula.New(formula.Not, f.predicate) }
	screen(selected(own.starts, func(f *fact) bool { return f.Formula.Op != formula.BecomesEqual }), infeasibility, axioms)
	if len(own.invariants) > 0 {
		screen(own.invariants, negation, axioms, r.initialisationOf(level), r.droppedStarts(level))
	}
	screen(selected(own.theorems, func(f *fact) bool { return !f.Dynamic }), negation, axioms)
	screen(selected(own.theorems, func(f *fact) bool { return f.Dynamic }), negation, axioms, r.invariantsOf(level))
	for i, s := range suspects {
		r.withShare(len(suspects)-i, func() {
			if r.convict(&s) {
				found = append(found, s.counterexample)
			}
		})
	}
	return found
}

func selected(facts []*fact, keep func(*fact) bool) []*fact {
	return slices.DeleteFunc(slices.Clone(facts), func(f *fact) bool { return !keep(f) })
}

// infeasibility says that no values satisfy an action.
func infeasibility(start *fact) *formula.Node {
	if action := start.Formula; action.Op == formula.BecomesMember {
		none := &formula.Node{Op: formula.EmptySet, OfType: &formula.Type{Kind: formula.PowerType, Left: start.level.TypeOf(action.Vars[0].Name)}}
		return formula.New(formula.Equal, action.Args[0], none)
	}
	some := formula.Bind(formula.Exists, start.subjects(), start.predicate)
	for _, variable := range some.Vars {
		variable.OfType = start.level.TypeOf(variable.Name)
	}
	return formula.New(formula.Not, some)
}

// screen tries a claim against few hypotheses, which is cheap, and clears most.
func (r *run) screen(h *hypotheses, claim, denial *fact) suspect {
	near := h.reach(h.about, denial)
	s := suspect{counterexample: counterexample{claim: claim, denial: denial, starts: selected(near, (*fact).isStart)}, hypotheses: h}
	for i := 1; i < len(trials) && s.scopes == nil; i++ {
		switch status := r.find(near, trials[i]).status; {
		case status != impossible && i == 1:
			s.scopes = trials
		case status == possible || status == confirmed:
			s.scopes = trials[i:]
		}
	}
	return s
}

// convict looks for values that meet all the hypotheses that bear on a claim, and break it.
func (r *run) convict(s *suspect) bool {
	if r.left < questionSteps {
		return false
	}
	all := s.reach(s.using, s.denial)
	for _, scope := range s.scopes {
		if a := r.find(all, scope); a.status == confirmed || a.status == exhausted {
			s.model = a.model
			return a.status == confirmed
		}
	}
	return false
}
