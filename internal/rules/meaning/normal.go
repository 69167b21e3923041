package meaning

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
)

// ArrowBounds returns what one of the eleven arrows says of its relations.
func ArrowBounds(arrow formula.Op) (domainCard, rangeCard domainjson.Cardinality) {
	bound := func(atLeastOne, atMostOne []formula.Op) domainjson.Cardinality {
		card := domainjson.Cardinality{Max: domainjson.Unbounded}
		if slices.Contains(atLeastOne, arrow) {
			card.Min = 1
		}
		if slices.Contains(atMostOne, arrow) {
			card.Max = 1
		}
		return card
	}
	return bound(surjective, injective), bound(total, functional)
}

var (
	surjective = []formula.Op{formula.SurjRel, formula.TotalSurjRel, formula.PartialSurj, formula.TotalSurj, formula.Bijection}
	injective  = []formula.Op{formula.PartialInj, formula.TotalInj, formula.Bijection}
	total      = []formula.Op{formula.TotalRel, formula.TotalSurjRel, formula.TotalFun, formula.TotalInj, formula.TotalSurj, formula.Bijection}
	functional = []formula.Op{formula.PartialFun, formula.TotalFun, formula.PartialInj, formula.TotalInj, formula.PartialSurj, formula.TotalSurj, formula.Bijection}
)

// RelationOf returns the relation type that an arrow expression spells.
func RelationOf(arrow *formula.Node) *Relation {
	relation := &Relation{Domain: arrow.Args[0], Range: arrow.Args[1]}
	relation.DomainCard, relation.RangeCard = ArrowBounds(arrow.Op)
	return relation
}

// Normal returns e with its typing in the one form that is compared:
// x ∈ ℙ(S) is x ⊆ S, and r ⊆ A × B and r ∈ A ↔ B are relations.
func (e *Entity) Normal() *Entity {
	subsetOf := e.SubsetOf
	if e.MemberOf != nil && e.MemberOf.Op == formula.Pow {
		subsetOf = e.MemberOf.Args[0]
	}
	var relation *Relation
	switch {
	case len(e.Members) > 0:
		// Only a concept can list its members, whatever they are.
	case subsetOf != nil && subsetOf.Op == formula.Product:
		relation = RelationOf(formula.New(formula.Rel, subsetOf.Args...))
	case e.MemberOf != nil && e.MemberOf.Op.IsArrow():
		relation = RelationOf(e.MemberOf)
	}
	if relation == nil && subsetOf == e.SubsetOf {
		return e
	}
	normal := *e
	normal.MemberOf, normal.SubsetOf = nil, subsetOf
	if relation != nil {
		normal.SubsetOf, normal.Relation = nil, relation
	}
	return &normal
}

// Uses returns the names that e's meaning depends on, with repeats.
func (e *Entity) Uses() []string {
	names := slices.Clone(e.Members)
	nodes := []*formula.Node{e.MemberOf, e.SubsetOf, e.Value, e.Init, e.Formula}
	if r := e.Relation; r != nil {
		nodes = append(nodes, r.Domain, r.Range)
		if r.Parent != "" {
			names = append(names, r.Parent)
		}
	}
	for _, node := range nodes {
		if node != nil {
			names = append(names, formula.FreeNames(node)...)
		}
	}
	if e.Sort.IsName() {
		names = slices.DeleteFunc(names, func(name string) bool { return name == e.Name })
	}
	return names
}

// Superset returns S for a name that is typed as a subset of S, which may have to have a member. It is nil for any other.
func (e *Entity) Superset() *formula.Node {
	if e.MemberOf != nil && e.MemberOf.Op == formula.Pow1 {
		return e.MemberOf.Args[0]
	}
	return e.SubsetOf
}

// HasTypeConstant reports whether e's type goes through T_<name>.
func (e *Entity) HasTypeConstant() bool { return e.Relation != nil && e.Relation.TypeConstant }

// String names the sort as the trace and messages do.
func (s Sort) String() string {
	return [...]string{"", "set", "constant", "variable", "axiom", "invariant"}[s]
}
