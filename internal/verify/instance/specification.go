package instance

import (
	"context"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/forward"
)

// Specification has the components of each model in one target.
type Specification map[string][]*bsystem.Component

// Weigh holds the counterexamples against the specifications, which can say more than a model:
// a first value or a witness of the user's own, or an axiom that is pending. One that such a
// formula may rule out is no warning. Read is called only if there is a counterexample.
func (r *Result) Weigh(ctx context.Context, read func(context.Context) []Specification) {
	var specifications []Specification
	isRead := false
	for _, o := range r.outcomes {
		for i := range o.counterexamples {
			if !isRead {
				specifications, isRead = read(ctx), true
			}
			c := &o.counterexamples[i]
			for _, s := range specifications {
				clauses := s.hypothesesOf(c.claim)
				if at := slices.IndexFunc(clauses, c.mayBeRuledOutBy); at >= 0 {
					c.objection = &clauses[at]
					break
				}
			}
		}
	}
}

// hypothesesOf returns what the specification lets a proof of the claim use.
func (s Specification) hypothesesOf(claim *fact) (clauses []bsystem.Clause) {
	for _, level := range inSight(claim.level) {
		for _, c := range s[level.Name] {
			if clauses = append(clauses, c.Axioms...); claim.Theorem && claim.Dynamic && slices.Contains(chain(claim.level), level) {
				clauses = append(clauses, c.Invariants...)
			}
		}
	}
	if !claim.Theorem && !claim.isStart() {
		clauses = append(clauses, s.initialisationOf(claim.level)...)
	}
	return slices.DeleteFunc(clauses, func(c bsystem.Clause) bool { return c.Theorem })
}

func (s Specification) initialisationOf(level *forward.Level) (clauses []bsystem.Clause) {
	for ; level != nil; level = level.Parent {
		for _, c := range s[level.Name] {
			if event := c.Event(bsystem.Initialisation); event != nil {
				if clauses = slices.Concat(clauses, event.Actions, event.Witnesses); !event.Extended {
					return clauses
				}
			}
		}
	}
	return clauses
}

// mayBeRuledOutBy reports whether a clause is about the counterexample's names, and is not seen to hold of their values.
func (c *counterexample) mayBeRuledOutBy(clause bsystem.Clause) bool {
	types := c.model.Types.(formula.Types)
	if clause.Formula == nil {
		for name := range types {
			if strings.Contains(clause.Text, name) {
				return true
			}
		}
		return false
	}
	return slices.ContainsFunc(formula.Conjuncts(madeTrue(clause.Formula)), func(conjunct *formula.Node) bool {
		if !slices.ContainsFunc(formula.FreeNames(conjunct), func(name string) bool { return types[name] != nil }) {
			return false
		}
		holds, err := c.model.Holds(conjunct)
		return err != nil || !holds
	})
}
