package evaluate

import (
	"math/big"
	"strconv"

	"kaossync/bsystem/formula"
)

func (e *evaluator) value(n *formula.Node) Value {
	switch n.Op {
	case formula.Ident:
		return e.lookup(n.Name)
	case formula.Int:
		number, err := strconv.ParseInt(n.Name, 10, 64)
		if err != nil {
			panic(tooLarge(n.Name))
		}
		return Int(number)
	case formula.True, formula.False:
		return Bool(n.Op == formula.True)
	case formula.BoolOf:
		return Bool(e.holds(n.Args[0]))
	case formula.Maplet:
		return Pair(e.value(n.Args[0]), e.value(n.Args[1]))
	case formula.Apply:
		return e.apply(n)
	case formula.Negate:
		return arithmetic(n, 0, e.value(n.Args[0]).number)
	case formula.Plus, formula.Minus, formula.Mul, formula.Div, formula.Mod, formula.Power:
		result := e.value(n.Args[0])
		for _, arg := range n.Args[1:] {
			result = arithmetic(n, result.number, e.value(arg).number)
		}
		return result
	case formula.Card:
		members, finite := e.exactly(n.Args[0])
		defined(n, finite, "the set is infinite")
		return Int(int64(len(members)))
	case formula.Min, formula.Max:
		return e.extreme(n)
	}
	return Set(e.set(n).list()...)
}

func arithmetic(n *formula.Node, a, b int64) Value {
	x, y := big.NewInt(a), big.NewInt(b)
	switch n.Op {
	case formula.Plus, formula.Succ:
		x.Add(x, y)
	case formula.Minus, formula.Negate, formula.Pred:
		x.Sub(x, y)
	case formula.Mul:
		x.Mul(x, y)
	case formula.Div:
		defined(n, b != 0, "division by zero")
		x.Quo(x, y)
	case formula.Mod:
		defined(n, a >= 0 && b > 0, "mod needs a natural number and a positive one")
		x.Rem(x, y)
	default:
		defined(n, a >= 0 && b >= 0, "a power needs two natural numbers")
		// Beyond 64 the result is the same or overflows all the same.
		x.Exp(x, big.NewInt(min(b, 64)), nil)
	}
	if !x.IsInt64() {
		panic(tooLarge(n.String()))
	}
	return Int(x.Int64())
}

// exactly lists a set whose true size matters, or reports that it is infinite.
func (e *evaluator) exactly(n *formula.Node) (members []Value, finite bool) {
	switch n.Op {
	case formula.Naturals, formula.Naturals1, formula.Integers, formula.Succ, formula.Pred:
		return nil, false
	}
	before := e.cuts
	members = e.value(n).items
	if e.cuts != before {
		panic(tooLarge(n.String() + " may be infinite"))
	}
	return members, true
}

func (e *evaluator) extreme(n *formula.Node) Value {
	switch of := n.Args[0].Op; {
	case n.Op == formula.Min && of == formula.Naturals:
		return Int(0)
	case n.Op == formula.Min && of == formula.Naturals1:
		return Int(1)
	}
	members, finite := e.exactly(n.Args[0])
	defined(n, finite, "the set is unbounded")
	defined(n, len(members) > 0, "the set is empty")
	if n.Op == formula.Min {
		return members[0]
	}
	return members[len(members)-1]
}

func (e *evaluator) apply(n *formula.Node) Value {
	function := e.set(n.Args[0])
	defined(n, function.function != nil || isFunction(Set(function.list()...).items), "the relation is not a function")
	images := function.images(e.value(n.Args[1]))
	defined(n, len(images) > 0, "the argument is outside the domain")
	return images[0]
}
