package formulatest

import (
	"maps"
	"slices"

	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
)

// WellTyped generates predicates that type-check in Env and between them use
// every operator. They need not be well-defined. No node is shared, and a ⦂ is
// written only where the type would otherwise be unknown.
func WellTyped() *rapid.Generator[*formula.Node] {
	return rapid.Custom(func(t *rapid.T) *formula.Node {
		n := typed{t, Env(), rapid.IntRange(1, 4).Draw(t, "depth")}.predicate()
		dropTypes(n, n, Env())
		return n
	})
}

// dropTypes removes each ⦂ under n that whole can do without.
func dropTypes(n, whole *formula.Node, env formula.Types) {
	for _, child := range slices.Concat(n.Args, n.Vars) {
		dropTypes(child, whole, env)
	}
	if n.Form == formula.Implicit && n.Vars[0].OfType != nil {
		n.Form = formula.Explicit
	}
	if written := n.OfType; written != nil {
		n.OfType = nil
		if _, err := formula.Check(whole, env); err != nil {
			n.OfType = written
		}
	}
}

// typed generates formulas of at most a given depth over the visible names.
type typed struct {
	*rapid.T
	visible formula.Types
	depth   int
}

// option is one way to build a node; only the chosen one runs.
type option = func() *formula.Node

func (g typed) deeper() typed { return typed{g.T, g.visible, g.depth - 1} }

// apply is the option of one of ops over operands of the given types; nil stands for a predicate.
func (g typed) apply(ops []formula.Op, operands ...*formula.Type) option {
	return func() *formula.Node {
		n := formula.New(pick(g.T, ops...))
		for _, t := range operands {
			if t == nil {
				n.Args = append(n.Args, g.deeper().predicate())
			} else {
				n.Args = append(n.Args, g.deeper().expression(t))
			}
		}
		return n
	}
}

func anyOf(ops ...formula.Op) []formula.Op { return ops }

func (g typed) predicate() *formula.Node {
	t := anyType(g.T)
	set := setOf(basicType(g.T))
	options := []option{
		g.apply(anyOf(formula.Equal, formula.NotEqual), t, t),
		g.apply(anyOf(formula.Equal, formula.NotEqual), t, t),
		g.apply(anyOf(formula.In, formula.NotIn), t, setOf(t)),
		g.apply(opsBetween(formula.Less, formula.GreaterEq), integer, integer),
		g.apply(opsBetween(formula.Subset, formula.NotSubsetEq), set, set),
		pick(g.T, g.apply(anyOf(formula.Finite), set), g.apply(anyOf(formula.Partition), set, set, set), g.apply(anyOf(formula.Top, formula.Bottom))),
	}
	if g.depth > 1 {
		options = append(options,
			g.apply(opsBetween(formula.Implies, formula.Or), nil, nil),
			g.apply(anyOf(formula.And, formula.Or), nil, nil, nil),
			g.apply(anyOf(formula.Not), nil),
			func() *formula.Node {
				n, _ := g.binder(pick(g.T, formula.ForAll, formula.Exists), basicType(g.T))
				return n
			})
	}
	return pick(g.T, options...)()
}

// binder builds op over a variable of type t and maybe a second one, with its
// predicate, and returns the generator for what else is under it.
func (g typed) binder(op formula.Op, t *formula.Type) (*formula.Node, typed) {
	n := formula.Bind(op, pick(g.T, []string{"x"}, []string{"y"}, []string{"x", "y"}, []string{"a"}))
	inner := typed{g.T, maps.Clone(g.visible), g.depth - 1}
	for _, variable := range n.Vars {
		variable.OfType, inner.visible[variable.Name] = t, t
		t = basicType(g.T)
	}
	condition := inner.predicate()
	if first := n.Vars[0]; pick(g.T, true, true, false) {
		guard := formula.New(formula.In, formula.Name(first.Name), inner.leaf(setOf(first.OfType)))
		if op == formula.ForAll {
			condition = formula.New(formula.Implies, guard, condition)
		} else {
			condition = formula.New(formula.And, guard, condition)
		}
	}
	n.Args = []*formula.Node{condition}
	return n, inner
}

func (g typed) leaf(t *formula.Type) *formula.Node {
	var leaves []*formula.Node
	for _, name := range slices.Sorted(maps.Keys(g.visible)) {
		if g.visible[name].Equal(t) {
			leaves = append(leaves, formula.Name(name))
		}
	}
	switch t.Kind {
	case formula.IntegerType:
		leaves = append(leaves, formula.Number(pick(g.T, 0, 1, 2, -1)))
	case formula.BoolType:
		leaves = append(leaves, formula.New(formula.True), formula.New(formula.False))
	case formula.ProductType:
		leaves = append(leaves, formula.New(formula.Maplet, g.leaf(t.Left), g.leaf(t.Right)))
	case formula.PowerType:
		leaves = append(leaves, t.Left.Set(), formula.New(formula.SetExtension, g.leaf(t.Left)))
		leaves = append(leaves, atomsOf(t)...)
	}
	return pick(g.T, leaves...)
}

// atomsOf returns the built-in sets of type t.
func atomsOf(t *formula.Type) []*formula.Node {
	atoms := []*formula.Node{{Op: formula.EmptySet, OfType: t}}
	if t.Left.Equal(integer) {
		return append(atoms, formula.New(formula.Naturals), formula.New(formula.Naturals1))
	}
	if t.Left.Kind != formula.ProductType {
		return atoms
	}
	source, target := t.Left.Left, t.Left.Right
	if source.Equal(target) {
		atoms = append(atoms, &formula.Node{Op: formula.Identity, OfType: t})
	}
	if source.Equal(integer) && target.Equal(integer) {
		atoms = append(atoms, formula.New(formula.Succ), formula.New(formula.Pred))
	}
	if source.Kind == formula.ProductType && source.Left.Equal(target) {
		atoms = append(atoms, &formula.Node{Op: formula.Prj1, OfType: t})
	}
	if source.Kind == formula.ProductType && source.Right.Equal(target) {
		atoms = append(atoms, &formula.Node{Op: formula.Prj2, OfType: t})
	}
	return atoms
}
