package formulatest

import "kaossync/bsystem/formula"

func (g typed) expression(t *formula.Type) *formula.Node {
	if g.depth <= 0 {
		return g.leaf(t)
	}
	other := basicType(g.T)
	options := []option{func() *formula.Node { return g.leaf(t) }, g.apply(anyOf(formula.Apply), relation(other, t), other)}
	switch t.Kind {
	case formula.IntegerType:
		options = append(options,
			g.apply(anyOf(formula.Plus, formula.Minus, formula.Mul), t, t),
			g.apply(anyOf(formula.Div, formula.Mod, formula.Power), t, t),
			g.apply(anyOf(formula.Plus, formula.Mul), t, t, t),
			g.apply(anyOf(formula.Negate), t),
			g.apply(anyOf(formula.Card), setOf(other)),
			g.apply(anyOf(formula.Min, formula.Max), setOf(t)))
	case formula.BoolType:
		options = append(options, g.apply(anyOf(formula.BoolOf), nil))
	case formula.ProductType:
		options = append(options, g.apply(anyOf(formula.Maplet), t.Left, t.Right))
	case formula.PowerType:
		if special := g.setsOfShape(t.Left); len(special) > 0 && pick(g.T, true, false) {
			return pick(g.T, special...)()
		}
		options = append(options, g.sets(t)...)
	}
	return pick(g.T, options...)()
}

// sets are the options for any set of type t.
func (g typed) sets(t *formula.Type) []option {
	member, other := t.Left, basicType(g.T)
	quantified := func(op formula.Op, value *formula.Type) option {
		return func() *formula.Node {
			n, inner := g.binder(op, other)
			n.Args = append(n.Args, inner.expression(value))
			return n
		}
	}
	return []option{
		g.apply(anyOf(formula.Union, formula.Inter, formula.SetMinus), t, t),
		g.apply(anyOf(formula.Union, formula.Inter), t, t, t),
		g.apply(anyOf(formula.SetExtension), member, member),
		g.apply(anyOf(formula.Dom), relation(member, other)),
		g.apply(anyOf(formula.Ran), relation(other, member)),
		g.apply(anyOf(formula.Image), relation(other, member), setOf(other)),
		g.apply(anyOf(formula.GenUnion, formula.GenInter), setOf(t)),
		quantified(formula.Comprehension, member),
		quantified(pick(g.T, formula.QuantUnion, formula.QuantInter), t),
		func() *formula.Node { return g.implicit(member) },
	}
}

// setsOfShape are the options that only sets of such members have.
func (g typed) setsOfShape(member *formula.Type) []option {
	switch member.Kind {
	case formula.IntegerType:
		return []option{g.apply(anyOf(formula.UpTo), integer, integer)}
	case formula.ProductType:
		return g.relations(member.Left, member.Right)
	case formula.PowerType:
		options := []option{g.apply(anyOf(formula.Pow, formula.Pow1), member)}
		if of := member.Left; of.Kind == formula.ProductType {
			arrow := g.apply(opsBetween(formula.Rel, formula.Bijection), setOf(of.Left), setOf(of.Right))
			options = append(options, arrow, arrow, arrow)
		}
		return options
	}
	return nil
}

func (g typed) relations(source, target *formula.Type) []option {
	t, middle := relation(source, target), basicType(g.T)
	options := []option{
		g.apply(anyOf(formula.Product), setOf(source), setOf(target)),
		g.apply(anyOf(formula.DomRestrict, formula.DomSubtract), setOf(source), t),
		g.apply(anyOf(formula.RanRestrict, formula.RanSubtract), t, setOf(target)),
		g.apply(anyOf(formula.ForwardComp), relation(source, middle), relation(middle, target)),
		g.apply(anyOf(formula.BackwardComp), relation(middle, target), relation(source, middle)),
		g.apply(anyOf(formula.Override), t, t),
		g.apply(anyOf(formula.Converse), relation(target, source)),
		func() *formula.Node { return g.lambda(source, target) },
	}
	if target.Kind == formula.ProductType {
		options = append(options, g.apply(anyOf(formula.DirectProduct), relation(source, target.Left), relation(source, target.Right)))
		if source.Kind == formula.ProductType {
			parallel := g.apply(anyOf(formula.ParallelProduct), relation(source.Left, target.Left), relation(source.Right, target.Right))
			options = append(options, parallel, parallel)
		}
	}
	return options
}

func (g typed) implicit(member *formula.Type) *formula.Node {
	n, _ := g.binder(formula.Comprehension, member)
	n.Args = append(n.Args, formula.Name(n.Vars[0].Name))
	if len(n.Vars) == 1 {
		n.Form = formula.Implicit
	}
	return n
}

func (g typed) lambda(source, target *formula.Type) *formula.Node {
	n, inner := g.binder(formula.Comprehension, source)
	n.Args = append(n.Args, formula.New(formula.Maplet, formula.Name(n.Vars[0].Name), inner.expression(target)))
	if len(n.Vars) == 1 {
		n.Form = formula.Lambda
	}
	return n
}
