package forward

import (
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

var (
	anyNumber  = domainjson.Cardinality{Min: 0, Max: domainjson.Unbounded}
	atLeastOne = domainjson.Cardinality{Min: 1, Max: domainjson.Unbounded}
)

// ArrowOf returns the arrow that a relation is written with: the first row of the paper's table that fits.
func ArrowOf(r *meaning.Relation) formula.Op {
	total, injective, surjective := r.RangeCard.Min == 1, r.DomainCard.Max == 1, r.DomainCard.Min == 1
	switch {
	case r.RangeCard.Max != 1:
		return formula.Rel
	case total && injective && surjective:
		return formula.Bijection
	case total && injective:
		return formula.TotalInj
	case total && surjective:
		return formula.TotalSurj
	case surjective:
		return formula.PartialSurj
	case injective:
		return formula.PartialInj
	case total:
		return formula.TotalFun
	default:
		return formula.PartialFun
	}
}

func arrowSet(r *meaning.Relation) *formula.Node { return formula.New(ArrowOf(r), r.Domain, r.Range) }

// domainCardinality bounds r∼[{xx}] for each xx of the range, unless the arrow does.
func domainCardinality(s subject) *formula.Node {
	if s.Relation == nil {
		return nil
	}
	if said, _ := meaning.ArrowBounds(ArrowOf(s.Relation)); said == s.Relation.DomainCard {
		return nil
	}
	return s.bound(s.converse(), s.Relation.Range, s.Relation.DomainCard)
}

// rangeCardinality bounds r[{xx}] for each xx of the domain, unless the arrow does.
func rangeCardinality(s subject) *formula.Node {
	if s.Relation == nil {
		return nil
	}
	if _, said := meaning.ArrowBounds(ArrowOf(s.Relation)); said == s.Relation.RangeCard {
		return nil
	}
	return s.bound(s.self, s.Relation.Domain, s.Relation.RangeCard)
}

// bound says how many images each member of a set has. card is well defined
// only on a finite set, and an infinite one meets any minimum.
func (s subject) bound(relation, set *formula.Node, bounds domainjson.Cardinality) *formula.Node {
	used := map[string]bool{s.Name: true}
	collectNames(set, used)
	name := freshName("xx", func(name string) bool { return used[name] || s.declares(name) })
	member := formula.New(formula.In, formula.Name(name), set)
	images := formula.New(formula.Image, relation, formula.New(formula.SetExtension, formula.Name(name)))
	finite, count := formula.New(formula.Finite, images), formula.New(formula.Card, images)
	least := formula.Number(bounds.Min)

	premise, conclusion := member, formula.New(formula.NotEqual, images, formula.New(formula.EmptySet))
	switch {
	case bounds == atLeastOne:
	case bounds.Max == domainjson.Unbounded:
		premise, conclusion = formula.New(formula.And, member, finite), formula.New(formula.GreaterEq, count, least)
	case bounds.Min == bounds.Max:
		conclusion = formula.New(formula.And, finite, formula.New(formula.Equal, count, least))
	default:
		interval := formula.New(formula.UpTo, least, formula.Number(bounds.Max))
		conclusion = formula.New(formula.And, finite, formula.New(formula.In, count, interval))
	}
	return formula.Bind(formula.ForAll, []string{name}, formula.New(formula.Implies, premise, conclusion))
}
