package evaluate

import (
	"slices"

	"kaossync/bsystem/formula"
)

func (e *evaluator) holds(n *formula.Node) bool {
	e.spend(1)
	switch n.Op {
	case formula.Top, formula.Bottom:
		return n.Op == formula.Top
	case formula.Not:
		return !e.holds(n.Args[0])
	case formula.And:
		return !slices.ContainsFunc(n.Args, func(arg *formula.Node) bool { return !e.holds(arg) })
	case formula.Or:
		return slices.ContainsFunc(n.Args, e.holds)
	case formula.Implies:
		return !e.holds(n.Args[0]) || e.holds(n.Args[1])
	case formula.Equiv:
		return e.holds(n.Args[0]) == e.holds(n.Args[1])
	case formula.ForAll, formula.Exists:
		return e.quantified(n)
	case formula.Finite:
		_, finite := e.size(n.Args[0])
		return finite
	case formula.Partition:
		return e.partitions(n)
	}
	return e.compares(n.Op, n.Args[0], n.Args[1])
}

func (e *evaluator) compares(op formula.Op, a, b *formula.Node) bool {
	switch op {
	case formula.Equal, formula.NotEqual:
		return e.equal(a, b) == (op == formula.Equal)
	case formula.In, formula.NotIn:
		return e.set(b).has(e.value(a)) == (op == formula.In)
	case formula.SubsetEq, formula.NotSubsetEq:
		return e.set(a).within(e.set(b)) == (op == formula.SubsetEq)
	case formula.Subset, formula.NotSubset:
		inner, outer := e.set(a), e.set(b)
		return (inner.within(outer) && !outer.within(inner)) == (op == formula.Subset)
	case formula.Less:
		return e.value(a).number < e.value(b).number
	case formula.LessEq:
		return e.value(a).number <= e.value(b).number
	case formula.Greater:
		return e.value(a).number > e.value(b).number
	}
	return e.value(a).number >= e.value(b).number
}

func (e *evaluator) equal(a, b *formula.Node) bool {
	if e.typeOfSides(a, b).Kind != formula.PowerType {
		return e.value(a).Equal(e.value(b))
	}
	left, right := e.set(a), e.set(b)
	if len(e.bound) == 0 && (e.isDefinedAs(a, b) || e.isDefinedAs(b, a)) {
		return true
	}
	return left.within(right) && right.within(left)
}

func (e *evaluator) isDefinedAs(name, expression *formula.Node) bool {
	definition := e.definition(name)
	return definition != nil && formula.Same(definition, expression)
}

func (e *evaluator) partitions(n *formula.Node) bool {
	sets := e.sets(n.Args)
	// An enumeration has a part for each member, so the parts that are written out are searched as one list.
	var written []Value
	var others []set
	for i, part := range sets[1:] {
		if n.Args[i+1].Op == formula.SetExtension {
			written = append(written, part.list()...)
		} else {
			others = append(others, part)
		}
	}
	slices.SortFunc(written, compare)
	inOnePart := func(v Value) bool {
		count := 0
		for at, _ := slices.BinarySearchFunc(written, v, compare); at < len(written) && written[at].Equal(v); at++ {
			count++
		}
		for _, part := range others {
			if part.has(v) {
				count++
			}
		}
		return count == 1 && sets[0].has(v)
	}
	return !slices.ContainsFunc(sets, func(s set) bool { return !all(s.list(), inOnePart) })
}
