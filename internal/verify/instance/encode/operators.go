package encode

import "kaossync/bsystem/formula"

// negations gives the predicate that each of these denies.
var negations = map[formula.Op]formula.Op{
	formula.NotEqual: formula.Equal, formula.NotIn: formula.In, formula.NotSubset: formula.Subset,
	formula.NotSubsetEq: formula.SubsetEq, formula.GreaterEq: formula.Less, formula.Greater: formula.LessEq,
}

func (e *encoder) holds(n *node, env *binding) bit {
	e.Spend(1)
	switch n.op {
	case formula.Top:
		return yes
	case formula.Bottom:
		return no
	case formula.Not:
		return e.holds(n.args[0], env).Not()
	case formula.And:
		return e.inTurn(n.args, env, func(_ int, b bit) bit { return b })
	case formula.Or:
		return e.inTurn(n.args, env, func(_ int, b bit) bit { return b.Not() }).Not()
	case formula.Implies:
		return e.inTurn(n.args, env, func(i int, b bit) bit { return []bit{b, b.Not()}[i] }).Not()
	case formula.Equiv:
		return e.Iff(e.holds(n.args[0], env), e.holds(n.args[1], env))
	case formula.ForAll, formula.Exists:
		return e.quantified(n, env)
	}
	operands := e.values(n.args, env)
	if op, ok := negations[n.op]; ok {
		return e.relates(op, operands).Not()
	}
	return e.relates(n.op, operands)
}

// inTurn is the conjunction of predicates, each taken as sign says. One matters only if those before it hold.
func (e *encoder) inTurn(predicates []*node, env *binding, sign func(int, bit) bit) bit {
	outer := len(e.guards)
	defer func() { e.guards = e.guards[:outer] }()
	for i, p := range predicates {
		b := sign(i, e.holds(p, env))
		if b == no {
			return no
		}
		e.guards = append(e.guards, b)
	}
	return e.And(e.guards[outer:]...)
}

func (e *encoder) relates(op formula.Op, operands []*term) bit {
	a := operands[0]
	switch op {
	case formula.Finite:
		return e.sizeOf(a).finite
	case formula.Partition:
		return e.partitions(a, operands[1:])
	}
	switch b := operands[1]; op {
	case formula.Equal:
		return e.equal(a, b)
	case formula.In:
		return e.has(b, a)
	case formula.SubsetEq:
		return e.subset(a, b)
	case formula.Subset:
		return e.And(e.subset(a, b), e.subset(b, a).Not())
	case formula.Less:
		return e.less(a, b)
	default:
		return e.atMost(a, b)
	}
}

func (e *encoder) values(nodes []*node, env *binding) []*term {
	return each(nodes, func(n *node) *term { return e.value(n, env) })
}

func (e *encoder) value(n *node, env *binding) *term {
	e.Spend(1)
	switch n.op {
	case formula.Ident:
		for b, passed := env, 1; b != nil; b, passed = b.outer, passed+1 {
			if b.name == n.name {
				return b.term
			}
			if passed%unchargedVariables == 0 {
				e.Spend(1)
			}
		}
		return e.named(n.name)
	case formula.Int:
		return e.literal(n.number)
	case formula.BoolOf:
		return e.truth(e.holds(n.args[0], env))
	case formula.Comprehension:
		return e.comprehension(n, env)
	case formula.QuantUnion:
		return e.unary(formula.GenUnion, e.comprehension(n, env))
	case formula.QuantInter:
		return e.unary(formula.GenInter, e.comprehension(n, env))
	}
	operands := e.values(n.args, env)
	switch {
	case len(operands) == 0:
		return e.atom(n.op, e.sortOf(n.typ).left)
	case n.op == formula.SetExtension:
		return e.extension(e.sortOf(n.typ.Left), operands)
	case len(operands) == 1:
		return e.unary(n.op, operands[0])
	}
	result := operands[0]
	for _, next := range operands[1:] {
		result = e.binary(n.op, result, next)
	}
	return result
}

func (e *encoder) extension(of *sort, items []*term) *term {
	build := func() *term { return e.listed(of, each(items, func(t *term) member { return member{t, yes} })) }
	if len(items) > 1 {
		return build()
	}
	return e.once(formula.SetExtension, items[0], e.universe(of), build)
}

func (e *encoder) empty(of *sort) *term {
	return e.once(formula.EmptySet, e.universe(of), nil, func() *term { return e.listed(of, nil) })
}

// atom gives an operator with no operands. If it is a set, its members have the sort of.
func (e *encoder) atom(op formula.Op, of *sort) *term {
	image := func(t *term) *term { return t }
	switch op {
	case formula.True:
		return e.integer(1)
	case formula.False:
		return e.integer(0)
	case formula.Naturals:
		return e.interval(e.integer(0), nil)
	case formula.Naturals1:
		return e.interval(e.integer(1), nil)
	case formula.Integers, formula.Booleans:
		return e.universe(of)
	case formula.EmptySet, formula.SetExtension:
		return e.empty(of)
	case formula.Prj1:
		image = leftOf
	case formula.Prj2:
		image = rightOf
	case formula.Succ:
		image = func(t *term) *term { return e.plus(t, e.integer(1)) }
	case formula.Pred:
		image = func(t *term) *term { return e.minus(t, e.integer(1)) }
	}
	source := e.universe(of.left)
	return e.once(op, source, nil, func() *term { return e.function(source, of.right, image) })
}

func (e *encoder) unary(op formula.Op, a *term) *term {
	switch op {
	case formula.Negate:
		return e.minus(e.integer(0), a)
	case formula.Card:
		e.need(func() bit { return e.sizeOf(a).finite })
		return e.sizeOf(a).size
	case formula.Min, formula.Max:
		return e.extreme(op, a)
	case formula.Pow:
		return e.powerSet(a)
	case formula.Pow1:
		return e.once(op, a, nil, func() *term { return e.where(e.powerSet(a), e.inhabited) })
	case formula.Converse:
		return e.converse(a)
	case formula.Dom:
		return e.domain(a)
	case formula.Ran:
		return e.domain(e.converse(a))
	case formula.GenUnion:
		return e.once(op, a, nil, func() *term {
			return e.derived(a.of.left, func() ([]member, bool) { return e.gather(a, e.members) },
				func(t *term) bit { return e.some(a, func(s *term) bit { return e.has(s, t) }) })
		})
	}
	e.need(func() bit { return e.inhabited(a) })
	return e.once(op, a, nil, func() *term {
		return e.where(e.unary(formula.GenUnion, a), func(t *term) bit { return e.every(a, func(s *term) bit { return e.has(s, t) }) })
	})
}

func (e *encoder) binary(op formula.Op, a, b *term) *term {
	switch op {
	case formula.Plus, formula.Minus, formula.Mul, formula.Div, formula.Mod, formula.Power:
		return e.arithmetic(op, a, b)
	case formula.Maplet:
		return e.pair(a, b)
	case formula.Apply:
		return e.apply(a, b)
	case formula.UpTo:
		return e.interval(a, b)
	case formula.Product:
		return e.product(a, b)
	}
	return e.once(op, a, b, func() *term { return e.combined(op, a, b) })
}

// combined applies an operator that makes a set of two sets.
func (e *encoder) combined(op formula.Op, a, b *term) *term {
	switch op {
	case formula.Union:
		return e.union(a, b)
	case formula.Inter:
		return e.intersection(a, b)
	case formula.SetMinus:
		return e.where(a, func(t *term) bit { return e.has(b, t).Not() })
	case formula.DomRestrict:
		return e.restricted(a, b)
	case formula.DomSubtract:
		return e.where(b, func(t *term) bit { return e.has(a, t.left).Not() })
	case formula.RanRestrict:
		return e.where(a, func(t *term) bit { return e.has(b, t.right) })
	case formula.RanSubtract:
		return e.where(a, func(t *term) bit { return e.has(b, t.right).Not() })
	case formula.Image:
		return e.image(a, b)
	case formula.Override:
		return e.union(e.binary(formula.DomSubtract, e.domain(b), a), b)
	case formula.ForwardComp:
		return e.composed(a, b)
	case formula.BackwardComp:
		return e.composed(b, a)
	case formula.DirectProduct:
		return e.directProduct(a, b)
	case formula.ParallelProduct:
		return e.parallelProduct(a, b)
	}
	return e.arrow(op, a, b)
}
