package formulatest

import (
	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
)

var (
	integer = &formula.Type{Kind: formula.IntegerType}
	boolean = &formula.Type{Kind: formula.BoolType}
	givenS  = &formula.Type{Kind: formula.GivenType, Name: "S"}
	givenT  = &formula.Type{Kind: formula.GivenType, Name: "T"}
)

func setOf(t *formula.Type) *formula.Type { return &formula.Type{Kind: formula.PowerType, Left: t} }

func pair(a, b *formula.Type) *formula.Type {
	return &formula.Type{Kind: formula.ProductType, Left: a, Right: b}
}

func relation(a, b *formula.Type) *formula.Type { return setOf(pair(a, b)) }

// Env returns the names that well-typed formulas use: carrier sets S and T;
// a, b ∈ S; t ∈ T; m, n ∈ ℤ; p ∈ BOOL; A, B ⊆ S; D ⊆ T; N ⊆ ℤ; f, r ∈ S ↔ T;
// h ∈ S ↔ S; SS ⊆ ℙ(S).
func Env() formula.Types {
	return formula.Types{
		"S": setOf(givenS), "T": setOf(givenT),
		"a": givenS, "b": givenS, "t": givenT, "m": integer, "n": integer, "p": boolean,
		"A": setOf(givenS), "B": setOf(givenS), "D": setOf(givenT), "N": setOf(integer),
		"f": relation(givenS, givenT), "r": relation(givenS, givenT), "h": relation(givenS, givenS),
		"SS": setOf(setOf(givenS)),
	}
}

func basicType(t *rapid.T) *formula.Type {
	return pick(t, givenS, givenS, givenT, integer, integer, boolean)
}

// anyType includes the shapes that the arrows, the projections, ⊗ and ∥ need.
func anyType(t *rapid.T) *formula.Type {
	a, b := basicType(t), basicType(t)
	return pick(t, a, a, a, setOf(a), setOf(a), pair(a, b), relation(a, b), relation(a, b), relation(a, a), setOf(setOf(a)),
		setOf(relation(a, b)), setOf(relation(a, b)), relation(pair(a, b), a), relation(pair(a, b), b),
		relation(a, pair(a, b)), relation(pair(a, b), pair(b, a)))
}
