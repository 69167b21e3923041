package backward

import (
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
)

// A rank orders the ways of typing a name, best first.
type rank uint8

const (
	// linked is the formula that typed the name before.
	linked rank = iota
	// statedWithArrow goes before r ⊆ q, which can then be the relation's parent.
	statedWithArrow
	stated
	// statedAsTheorem is a theorem that only names a type, and so needs no hypothesis.
	statedAsTheorem
	// claimedRelation is a theorem with an arrow. The formula that defines the name then gives the relation its value.
	claimedRelation
	// chosenDefinition is the predicate that the model's definedBy names.
	chosenDefinition
	// implied is a typing that follows from a formula which says more.
	implied
	// tabulated is the type of the pairs in r = {a ↦ b}.
	tabulated
	definition
	// claimed is any other theorem. Its proof needs the formulas that come before it.
	claimed
)

// isStated reports whether the typing is all that its conjunct says of the name.
func (r rank) isStated() bool { return r <= claimedRelation || r == claimed }

// A candidate is one way in which a conjunct types a name.
type candidate struct {
	rank rank
	part *part
	// subset tells name ⊆ set from name ∈ set. A definition has no set.
	subset bool
	set    *formula.Node
}

// isRelation reports whether the typing has an arrow or a product.
func (c *candidate) isRelation() bool {
	e := &meaning.Entity{MemberOf: c.set}
	if c.subset {
		e = &meaning.Entity{SubsetOf: c.set}
	}
	return e.Normal().Relation != nil
}

// offer proposes a typing of the name that an operand is, if it is one.
type offer func(operand *formula.Node, c candidate)

// typingRules is every shape of conjunct that types a name.
var typingRules = map[formula.Op]func(p *formula.Node, offer offer){
	formula.In:        membership,
	formula.SubsetEq:  inclusion(stated),
	formula.Subset:    inclusion(implied),
	formula.Partition: partitionParts,
	formula.Equal:     equation,
}

// membership is x ∈ S.
func membership(p *formula.Node, offer offer) {
	offer(p.Args[0], candidate{rank: stated, set: p.Args[1]})
}

// inclusion is x ⊆ S and {a, b} ⊆ S, or their strict forms.
func inclusion(r rank) func(*formula.Node, offer) {
	return func(p *formula.Node, offer offer) { partOf(p.Args[0], p.Args[1], r, offer) }
}

// partitionParts is partition(S, A, {b}).
func partitionParts(p *formula.Node, offer offer) {
	for _, piece := range p.Args[1:] {
		partOf(piece, p.Args[0], implied, offer)
	}
}

// equation is x = E, and S = {a, b} or S = A ∪ B for the names on the right.
func equation(p *formula.Node, offer offer) {
	for i, side := range p.Args {
		other := p.Args[1-i]
		if side.Op != formula.Ident || formula.Mentions(other, side.Name) {
			continue
		}
		offer(side, candidate{rank: definition})
		switch other.Op {
		case formula.SetExtension:
			partOf(other, side, implied, offer)
		case formula.Union:
			for _, piece := range other.Args {
				partOf(piece, side, implied, offer)
			}
		}
	}
}

func partOf(piece, whole *formula.Node, r rank, offer offer) {
	offer(piece, candidate{rank: r, subset: true, set: whole})
	if piece.Op == formula.SetExtension {
		for _, member := range piece.Args {
			offer(member, candidate{rank: r, set: whole})
		}
	}
}
