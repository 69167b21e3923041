package formula

func (c *checker) predicate(n *Node) {
	switch n.Op {
	case ForAll, Exists:
		outer := c.bind(n)
		c.predicate(n.Args[0])
		c.bound.truncate(outer)
	case Implies, Equiv, And, Or, Not, Top, Bottom:
		for _, arg := range n.Args {
			c.predicate(arg)
		}
	case Equal, NotEqual:
		c.expect(n, n.Args[1:], c.expression(n.Args[0]))
	case Less, LessEq, Greater, GreaterEq:
		c.expect(n, n.Args, integerRef)
	case In, NotIn:
		element := c.expression(n.Args[0])
		c.agree(n, n.Args[0], element, c.member(n, 1))
	case Subset, NotSubset, SubsetEq, NotSubsetEq, Finite, Partition:
		c.likeSets(n)
	default:
		panic(errorAt(n.Start, n.End, "", "%s is not a predicate", quoted(n.String())))
	}
}

func (c *checker) assignment(n *Node) {
	for i, variable := range n.Vars {
		ref := c.record(variable, c.freeName(variable.Name, variable))
		switch n.Op {
		case BecomesEqual:
			c.expect(n, n.Args[i:i+1], ref)
		case BecomesMember:
			c.expect(n, n.Args, c.setOf(ref))
		default:
			c.bound.push(primed(variable.Name), ref)
		}
	}
	if n.Op == BecomesSuchThat {
		c.predicate(n.Args[0])
	}
}

// likeSets requires that all operands are sets of one type, and returns it.
func (c *checker) likeSets(n *Node) typeRef {
	return c.expect(n, n.Args[1:], c.setOf(c.member(n, 0)))
}

func (c *checker) expression(n *Node) typeRef {
	switch n.Op {
	case Ident:
		if i := c.bound.position(n.Name); i >= 0 {
			return c.record(n, c.bound.entries[i].value)
		}
		return c.record(n, c.freeName(n.Name, n))
	case Int, Plus, Minus, Negate, Mul, Div, Mod, Power:
		return c.record(n, c.expect(n, n.Args, integerRef))
	case Comprehension, QuantUnion, QuantInter:
		return c.record(n, c.quantified(n))
	}
	if operators[n.Op].shape == shapeAtom {
		return c.record(n, c.atom(n))
	}
	return c.record(n, c.setExpression(n))
}

func (c *checker) quantified(n *Node) (ref typeRef) {
	outer := c.bind(n)
	c.predicate(n.Args[0])
	if n.Op == Comprehension {
		ref = c.setOf(c.expression(n.Args[1]))
	} else {
		ref = c.setOf(c.member(n, 1))
	}
	c.bound.truncate(outer)
	return ref
}

func (c *checker) atom(n *Node) typeRef {
	switch n.Op {
	case Naturals, Naturals1, Integers:
		return integerSetRef
	case Booleans:
		return c.setOf(boolRef)
	case True, False:
		return boolRef
	case Succ, Pred:
		return c.relation(integerRef, integerRef)
	}
	a, b := c.unknown(), c.unknown()
	switch n.Op {
	case EmptySet:
		return c.generic(n, c.setOf(a))
	case Identity:
		return c.generic(n, c.relation(a, a))
	case Prj1:
		return c.generic(n, c.relation(c.pair(a, b), a))
	case Prj2:
		return c.generic(n, c.relation(c.pair(a, b), b))
	}
	panic(notAnExpression(n))
}

func (c *checker) setExpression(n *Node) typeRef {
	switch n.Op {
	case Maplet:
		return c.pair(c.expression(n.Args[0]), c.expression(n.Args[1]))
	case SetExtension:
		if len(n.Args) == 0 {
			return c.generic(n, c.setOf(c.unknown()))
		}
		return c.setOf(c.expect(n, n.Args[1:], c.expression(n.Args[0])))
	case Union, Inter, SetMinus:
		return c.likeSets(n)
	case Product:
		return c.relation(c.member(n, 0), c.member(n, 1))
	case UpTo:
		c.expect(n, n.Args, integerRef)
		return integerSetRef
	case Pow, Pow1:
		return c.setOf(c.likeSets(n))
	case Card:
		c.member(n, 0)
		return integerRef
	case Min, Max:
		c.expect(n, n.Args, integerSetRef)
		return integerRef
	case GenUnion, GenInter:
		set := c.setOf(c.unknown())
		c.expect(n, n.Args, c.setOf(set))
		return set
	case BoolOf:
		c.predicate(n.Args[0])
		return boolRef
	case DomRestrict, DomSubtract:
		return c.expect(n, n.Args[1:], c.relation(c.member(n, 0), c.unknown()))
	}
	if n.Op.IsArrow() {
		return c.setOf(c.relation(c.member(n, 0), c.member(n, 1)))
	}
	if n.Op.Category() != Expression {
		panic(notAnExpression(n))
	}
	return c.relationExpression(n)
}

// relationExpression types the operators whose first operand is a relation.
func (c *checker) relationExpression(n *Node) typeRef {
	source, target := c.ends(n, 0)
	rest := n.Args[1:]
	switch n.Op {
	case Apply:
		c.expect(n, rest, source)
		return target
	case Image:
		c.expect(n, rest, c.setOf(source))
		return c.setOf(target)
	case Dom:
		return c.setOf(source)
	case Ran:
		return c.setOf(target)
	case Converse:
		source, target = target, source
	case RanRestrict, RanSubtract:
		c.expect(n, rest, c.setOf(target))
	case Override:
		c.expect(n, rest, c.relation(source, target))
	case ForwardComp:
		for i := range rest {
			next := c.unknown()
			c.expect(n, rest[i:i+1], c.relation(target, next))
			target = next
		}
	case BackwardComp:
		for i := range rest {
			previous := c.unknown()
			c.expect(n, rest[i:i+1], c.relation(previous, source))
			source = previous
		}
	case DirectProduct:
		second := c.unknown()
		c.expect(n, rest, c.relation(source, second))
		target = c.pair(target, second)
	case ParallelProduct:
		from, to := c.ends(n, 1)
		source, target = c.pair(source, from), c.pair(target, to)
	}
	return c.relation(source, target)
}
