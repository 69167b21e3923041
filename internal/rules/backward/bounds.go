package backward

import (
	"slices"
	"strconv"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// bound is a formula that tightens one of the cardinalities.
func (r *reader) bound(link *Link, p *formula.Node) meaning.Role {
	if link.relation() == nil || p.Op == formula.ForAll && !rangesOver(p, link.relation()) {
		return ""
	}
	relation, self := *link.relation(), formula.Name(link.Key.Name)
	var role meaning.Role
	if said, ok := boundOn(p, relation.Domain, self, formula.New(formula.Dom, self)); ok && tighten(&relation.RangeCard, said) {
		role = meaning.RoleRangeCard
	} else if said, ok := boundOn(p, relation.Range, formula.New(formula.Converse, self), formula.New(formula.Ran, self)); ok && tighten(&relation.DomainCard, said) {
		role = meaning.RoleDomainCard
	}
	if relation.TypeConstant && forward.ArrowOf(&relation) != forward.ArrowOf(link.relation()) && r.isSharedType(link.TypeConstant) {
		return ""
	}
	link.Entity.Relation = &relation
	return role
}

// rangesOver reports whether a ∀ has a premise about the members of a relation's domain or range, as each bound has.
func rangesOver(p *formula.Node, r *meaning.Relation) bool {
	return p.Args[0].Op == formula.Implies && slices.ContainsFunc(formula.Conjuncts(p.Args[0].Args[0]), func(c *formula.Node) bool {
		return c.Op == formula.In && (formula.Same(c.Args[1], r.Domain) || formula.Same(c.Args[1], r.Range))
	})
}

func tighten(card *domainjson.Cardinality, by domainjson.Cardinality) bool {
	tight := domainjson.Cardinality{Min: max(card.Min, by.Min), Max: card.Max}
	if tight.Max == domainjson.Unbounded || (by.Max != domainjson.Unbounded && by.Max < tight.Max) {
		tight.Max = by.Max
	}
	if tight == *card || (tight.Max != domainjson.Unbounded && tight.Max < tight.Min) {
		return false
	}
	*card = tight
	return true
}

// boundOn reads dom(r) = set, set ⊆ dom(r), or ∀x·x ∈ set ⇒ a bound on r[{x}], with or without finite(r[{x}]).
func boundOn(p, set, relation, covered *formula.Node) (domainjson.Cardinality, bool) {
	if p.Op == formula.Equal || p.Op == formula.SubsetEq {
		covers := formula.Same(p, formula.New(p.Op, set, covered)) || formula.Same(p, formula.New(formula.Equal, covered, set))
		return domainjson.Cardinality{Min: 1, Max: domainjson.Unbounded}, covers
	}
	if p.Op != formula.ForAll || len(p.Vars) != 1 || p.Args[0].Op != formula.Implies {
		return domainjson.Cardinality{}, false
	}
	x := formula.Name(p.Vars[0].Name)
	image := formula.New(formula.Image, relation, formula.New(formula.SetExtension, x))
	given, ifFinite := withoutFinite(p.Args[0].Args[0], image)
	claim, andFinite := withoutFinite(p.Args[0].Args[1], image)
	if formula.Mentions(set, x.Name) || formula.Mentions(relation, x.Name) || !formula.Same(given, formula.New(formula.In, x, set)) {
		return domainjson.Cardinality{}, false
	}
	card, ok := claimOn(claim, image)
	// Finiteness goes with a maximum; without one it may only be assumed.
	if card.Max == domainjson.Unbounded {
		return card, ok && !andFinite
	}
	return card, ok && !ifFinite
}

func withoutFinite(p, set *formula.Node) (*formula.Node, bool) {
	all := formula.Conjuncts(p)
	rest := slices.DeleteFunc(slices.Clone(all), func(c *formula.Node) bool { return formula.Same(c, formula.New(formula.Finite, set)) })
	return formula.Conjoin(rest...), len(rest) < len(all)
}

func claimOn(claim, image *formula.Node) (card domainjson.Cardinality, ok bool) {
	card.Max = domainjson.Unbounded
	empty := formula.New(formula.EmptySet)
	switch {
	case formula.Same(claim, formula.New(formula.NotEqual, image, empty)):
		return domainjson.Cardinality{Min: 1, Max: domainjson.Unbounded}, true
	case formula.Same(claim, formula.New(formula.Equal, image, empty)):
		return domainjson.Cardinality{}, true
	case len(claim.Args) != 2 || !formula.Same(claim.Args[0], formula.New(formula.Card, image)):
		return card, false
	}
	limit := claim.Args[1]
	switch claim.Op {
	case formula.Equal:
		card.Min, ok = natural(limit)
		card.Max = card.Min
	case formula.GreaterEq:
		card.Min, ok = natural(limit)
	case formula.LessEq:
		card.Max, ok = natural(limit)
	case formula.In:
		if limit.Op == formula.UpTo {
			var hasMax bool
			card.Min, ok = natural(limit.Args[0])
			card.Max, hasMax = natural(limit.Args[1])
			ok = ok && hasMax
		}
	}
	return card, ok
}

func natural(node *formula.Node) (int, bool) {
	value, err := strconv.ParseInt(node.Name, 10, 32)
	return int(value), node.Op == formula.Int && err == nil && value >= 0
}
