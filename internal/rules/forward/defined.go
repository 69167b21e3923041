package forward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
)

// A fact is a kind of thing that a well-definedness condition may have to know about a name.
type fact struct {
	kind factKind
	name string
}

type factKind uint8

const (
	isFinite factKind = iota
	isInhabited
	// hasMembers says of some values that they are in the set, or in the function's domain.
	hasMembers
	isFunction
	hasSign
)

// factsNeeded reports what the partial operators of a formula ask, and of which names.
func (b *builder) factsNeeded(n *formula.Node, report func(fact)) {
	if n == nil {
		return
	}
	need := func(operand *formula.Node, kinds ...factKind) {
		for _, name := range b.withSupersets(formula.FreeNames(operand)) {
			for _, kind := range kinds {
				report(fact{kind, name})
			}
		}
	}
	switch n.Op {
	case formula.Card:
		need(n.Args[0], isFinite)
	case formula.Min, formula.Max:
		need(n.Args[0], isFinite, isInhabited)
	case formula.GenInter, formula.QuantInter:
		need(n.Args[0], isInhabited)
	case formula.Apply:
		need(n.Args[0], isFunction, hasMembers)
	case formula.Div:
		need(n.Args[1], hasSign, isInhabited)
	case formula.Mod, formula.Power:
		need(n, hasSign)
	}
	for _, arg := range n.Args {
		b.factsNeeded(arg, report)
	}
}

// withSupersets adds the names in the types of the level's own names, since a subset of a finite set is finite.
func (b *builder) withSupersets(names []string) []string {
	for i := 0; i < len(names); i++ {
		s := b.names[names[i]]
		if s == nil || s.unit == nil {
			continue
		}
		more := typeNames(s.unit)
		if s != s.unit.main {
			more = append(more, s.unit.Name)
		}
		for _, name := range more {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// factsGiven lists what a predicate states outright, or as the conclusion of an implication.
func factsGiven(n *formula.Node) (facts []fact) {
	if n == nil {
		return nil
	}
	give := func(operand *formula.Node, kinds ...factKind) {
		for operand.Op == formula.Dom || operand.Op == formula.Ran || operand.Op == formula.Converse || operand.Op == formula.Apply || operand.Op == formula.Image {
			operand = operand.Args[0]
		}
		for _, kind := range kinds {
			if operand.Op == formula.Ident {
				facts = append(facts, fact{kind, operand.Name})
			}
		}
	}
	switch n.Op {
	case formula.And:
		for _, part := range n.Args {
			facts = append(facts, factsGiven(part)...)
		}
	case formula.ForAll, formula.Implies:
		return factsGiven(n.Args[len(n.Args)-1])
	case formula.Finite:
		give(n.Args[0], isFinite)
	case formula.Partition:
		give(n.Args[0], isFinite, isInhabited, hasMembers)
	case formula.In:
		give(n.Args[1], isInhabited, hasMembers)
		if set := n.Args[1]; set.Op.IsArrow() {
			give(n.Args[0], isFunction, isFinite)
			give(set.Args[0], isFinite)
		} else {
			give(n.Args[0], hasSign)
		}
	case formula.SubsetEq, formula.Subset:
		give(n.Args[0], isFinite)
		give(n.Args[1], hasMembers)
	case formula.Equal:
		if n.Args[0].Op != formula.Apply {
			give(n.Args[0], isFinite, isInhabited, hasMembers, hasSign)
		}
		give(n.Args[1], hasMembers)
	case formula.NotEqual, formula.Less, formula.LessEq, formula.Greater, formula.GreaterEq:
		give(n.Args[0], hasSign, isInhabited)
		give(n.Args[1], hasSign, isInhabited)
	}
	return facts
}

// maxGrounds bounds how many predicates that are already placed count as grounds, for each fact.
const maxGrounds = 8

// A gift is a fact as given by predicates that have a condition of their own, or that have none.
type gift struct {
	fact
	isConditional bool
}

// grounds returns the level's predicates, on the unit's own side, that may make its formulas well defined.
// One with a condition of its own does not overtake a predicate, on which it may rest.
func (b *builder) grounds(u *unit) (grounds []*unit) {
	for _, n := range [...]*formula.Node{u.set.node, u.rng.node, u.formula.node} {
		b.factsNeeded(n, func(f fact) {
			grounds = append(grounds, b.giversOf(gift{f, false})...)
			if u.predicate == nil {
				grounds = append(grounds, b.giversOf(gift{f, true})...)
			}
		})
	}
	grounds = slices.DeleteFunc(grounds, func(p *unit) bool { return p == u || !p.isOnSideOf(u) })
	slices.SortFunc(grounds, func(p, q *unit) int { return p.position - q.position })
	return slices.Compact(grounds)
}

func (b *builder) giversOf(g gift) []*unit {
	if b.givers == nil {
		b.givers = map[gift][]*unit{}
		for _, p := range b.predicates {
			if b.readPredicate(p); !p.Theorem {
				for _, f := range factsGiven(p.formula.node) {
					given := gift{f, needsProof(p.formula.node)}
					b.givers[given] = append(b.givers[given], p)
				}
			}
		}
	}
	if all := b.givers[g]; len(all) > maxGrounds {
		b.givers[g] = all[:maxGrounds+len(slices.DeleteFunc(all[maxGrounds:], func(p *unit) bool { return p.placed }))]
	}
	return b.givers[g]
}

// isOnSideOf reports whether a predicate can stand above a unit's formulas.
func (u *unit) isOnSideOf(other *unit) bool {
	if other.predicate != nil {
		return u.predicate.Sort == other.predicate.Sort
	}
	// The type of a variable may stand in the context, as its type constant.
	return u.predicate.Sort == meaning.Axiom || other.variable != nil && other.typeConstant == nil
}

// Grounds returns the predicates that the formulas of one of the level's entities may need above them to be well defined.
func (l *Level) Grounds(k meaning.Key) (keys []meaning.Key) {
	if u := l.unitOf(k); u != nil {
		for _, p := range u.grounds {
			keys = append(keys, p.predicate.Key())
		}
	}
	return keys
}
