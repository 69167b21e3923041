// Package formulatest generates random formulas for property tests.
package formulatest

import (
	"slices"

	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
)

// Tree generates formulas of a category that the parser could have produced,
// with no regard for types. Few names are used, so that binders often shadow.
func Tree(c formula.Category) *rapid.Generator[*formula.Node] {
	return rapid.Custom(func(t *rapid.T) *formula.Node {
		return trees{t}.node(c, rapid.IntRange(1, 4).Draw(t, "depth"))
	})
}

// pick chooses evenly; rapid's own samplers favour the first few choices.
func pick[V any](t *rapid.T, choices ...V) V {
	mixed := rapid.Uint32().Draw(t, "choice") * 2654435761 >> 8
	return choices[int(mixed)%len(choices)]
}

func opsBetween(first, last formula.Op) (ops []formula.Op) {
	for op := first; op <= last; op++ {
		ops = append(ops, op)
	}
	return ops
}

type trees struct{ *rapid.T }

func (g trees) node(c formula.Category, depth int) *formula.Node {
	switch {
	case c == formula.Assignment:
		return g.assignment(depth)
	case c == formula.Predicate:
		return g.predicate(depth - 1)
	case depth <= 0:
		return g.leaf()
	}
	return g.expression(depth - 1)
}

func (g trees) nodes(c formula.Category, depth, count int) []*formula.Node {
	nodes := make([]*formula.Node, count)
	for i := range nodes {
		nodes[i] = g.node(c, pick(g.T, depth, depth, 0))
	}
	return nodes
}

func (g trees) names() []string {
	return rapid.SliceOfNDistinct(rapid.SampledFrom([]string{"x", "y", "z", "x0", "été"}), 1, 3, rapid.ID).Draw(g.T, "names")
}

func (g trees) leaf() *formula.Node {
	if pick(g.T, false, false, true) {
		return formula.Number(pick(g.T, 0, 7, -7, 120))
	}
	return formula.Name(g.names()[0])
}

func (g trees) assignment(depth int) *formula.Node {
	names := g.names()
	switch op := pick(g.T, formula.BecomesEqual, formula.BecomesMember, formula.BecomesSuchThat); op {
	case formula.BecomesEqual:
		return formula.Bind(op, names, g.nodes(formula.Expression, depth, len(names))...)
	case formula.BecomesMember:
		return formula.Bind(op, names[:1], g.node(formula.Expression, depth))
	default:
		after := formula.New(formula.Equal, formula.Name(names[0]+"'"), g.leaf())
		return formula.Bind(op, names, formula.New(formula.And, after, g.predicate(depth)))
	}
}

func (g trees) predicate(depth int) *formula.Node {
	op := pick(g.T, opsBetween(formula.Top, formula.Partition)...)
	if depth > 0 && pick(g.T, false, true) {
		op = pick(g.T, opsBetween(formula.ForAll, formula.Not)...)
	}
	operands, count := formula.Expression, 2
	switch op {
	case formula.ForAll, formula.Exists:
		return g.annotated(formula.Bind(op, g.names(), g.node(formula.Predicate, depth)))
	case formula.And, formula.Or:
		operands, count = formula.Predicate, pick(g.T, 2, 3)
	case formula.Implies, formula.Equiv:
		operands = formula.Predicate
	case formula.Not:
		operands, count = formula.Predicate, 1
	case formula.Top, formula.Bottom:
		count = 0
	case formula.Finite:
		count = 1
	case formula.Partition:
		count = pick(g.T, 1, 2, 3)
	}
	return formula.New(op, g.nodes(operands, depth, count)...)
}

func (g trees) expression(depth int) *formula.Node {
	op := pick(g.T, opsBetween(formula.Comprehension, formula.SetExtension)...)
	if pick(g.T, false, false, true) {
		// Their signs and brackets are the most delicate.
		op = pick(g.T, opsBetween(formula.UpTo, formula.Converse)...)
	}
	chains := []formula.Op{formula.Union, formula.Inter, formula.ForwardComp, formula.BackwardComp, formula.Override, formula.Plus, formula.Mul}
	count := 2
	switch {
	case op <= formula.QuantInter:
		return g.binder(op, depth)
	case op == formula.BoolOf:
		return formula.New(op, g.node(formula.Predicate, depth))
	case op == formula.SetExtension:
		count = pick(g.T, 0, 1, 2)
	case op >= formula.Naturals:
		return g.atom(op)
	case op >= formula.Converse || op == formula.Negate:
		count = 1
	case slices.Contains(chains, op):
		count = pick(g.T, 2, 3)
	}
	return formula.New(op, g.nodes(formula.Expression, depth, count)...)
}

func (g trees) atom(op formula.Op) *formula.Node {
	atom := formula.New(op)
	if pick(g.T, false, true) {
		a, b := anyType(g.T), anyType(g.T)
		atom.OfType = map[formula.Op]*formula.Type{
			formula.EmptySet: setOf(a), formula.Identity: relation(a, a),
			formula.Prj1: relation(pair(a, b), a), formula.Prj2: relation(pair(a, b), b),
		}[op]
	}
	return atom
}

func (g trees) annotated(binder *formula.Node) *formula.Node {
	for _, variable := range binder.Vars {
		if pick(g.T, false, false, true) {
			variable.OfType = anyType(g.T)
		}
	}
	return binder
}

func (g trees) binder(op formula.Op, depth int) *formula.Node {
	names := g.names()
	condition, value := g.node(formula.Predicate, depth), g.node(formula.Expression, depth)
	pattern := formula.Name(names[0])
	for _, name := range names[1:] {
		pattern = formula.New(formula.Maplet, pattern, formula.Name(name))
	}
	form := pick(g.T, formula.Explicit, formula.Implicit, formula.Lambda)
	if form == formula.Lambda && op == formula.Comprehension {
		lambda := formula.Bind(op, names, condition, formula.New(formula.Maplet, pattern, value))
		lambda.Form = form
		return g.annotated(lambda)
	}
	if form == formula.Implicit {
		implicit := formula.Bind(op, names, condition, pattern)
		implicit.Form = form
		return implicit
	}
	return g.annotated(formula.Bind(op, names, condition, value))
}
