package backward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// RestateFlag returns the user's wording of one of a relation's flags for another domain, or nil if it would not read back so.
func RestateFlag(written *formula.Node, role meaning.Role, was, want *meaning.Entity) *formula.Node {
	restated := replaced(written, replacement{was.Relation.Domain, want.Relation.Domain})
	if flagIn(restated, formula.Name(want.Name), want.Relation.Domain).role != role {
		return nil
	}
	return restated
}

// RestateBound returns the user's wording of a bound, with the set and the limits that a relation is to have, or nil if it would not read back so.
// If it is not whole, it leaves one limit to the arrow, as it did before.
func RestateBound(written *formula.Node, role meaning.Role, was, want *meaning.Entity) (restated *formula.Node, isWhole bool) {
	from, to := endOf(was, role), endOf(want, role)
	// An image may have been finite, as card needs, only by the arrow or by the set that it lies in.
	mayBeInfinite := !formula.Same(from.opposite, to.opposite) || from.card.Max == 1 && to.card.Max != 1
	if mayBeInfinite && uses(written, formula.Card) && !uses(written, formula.Finite) {
		return nil, false
	}
	restated = replaced(written, replacement{from.set, to.set},
		replacement{formula.Number(from.card.Max), formula.Number(to.card.Max)}, replacement{formula.Number(from.card.Min), formula.Number(to.card.Min)})
	said, _ := boundOn(written, from.set, from.relation, from.covered)
	says, isBound := boundOn(restated, to.set, to.relation, to.covered)
	if isWhole = says == to.card; !isBound || !isWhole && (says != said || from.card != to.card) {
		return nil, false
	}
	return restated, isWhole
}

func uses(n *formula.Node, op formula.Op) bool {
	return n.Op == op || slices.ContainsFunc(n.Args, func(operand *formula.Node) bool { return uses(operand, op) })
}

// An end is what one of a relation's two bounds is about.
type end struct {
	set, opposite, relation, covered *formula.Node
	card                             domainjson.Cardinality
}

func endOf(e *meaning.Entity, role meaning.Role) end {
	self := formula.Name(e.Name)
	if role == meaning.RoleRangeCard {
		return end{e.Relation.Domain, e.Relation.Range, self, formula.New(formula.Dom, self), e.Relation.RangeCard}
	}
	return end{e.Relation.Range, e.Relation.Domain, formula.New(formula.Converse, self), formula.New(formula.Ran, self), e.Relation.DomainCard}
}

type replacement struct{ old, with *formula.Node }

// replaced puts other terms in the place of the outermost that fit. It minds no binder, so the result has to be read back.
func replaced(n *formula.Node, replacements ...replacement) *formula.Node {
	if i := slices.IndexFunc(replacements, func(r replacement) bool { return formula.Same(r.old, n) }); i >= 0 {
		return replacements[i].with
	}
	clone := *n
	clone.Args = slices.Clone(n.Args)
	for i, operand := range n.Args {
		clone.Args[i] = replaced(operand, replacements...)
	}
	return &clone
}
