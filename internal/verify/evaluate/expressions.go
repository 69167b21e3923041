package evaluate

import (
	"math/big"
	"strconv"

	"kaossync/bsystem/formula"
)

func (e *evaluator) value(n *formula.Node) Value {
	switch n.Op {
	case formula.Ident:
		if e.definition(n) == nil {
			return e.lookup(n.Name)
		}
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
		size, finite := e.size(n.Args[0])
		defined(n, finite, "the set is infinite")
		return Int(size)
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

// exactly returns a set whose true extent matters: an interval as it is, any other listed.
func (e *evaluator) exactly(n *formula.Node) (s set, members []Value) {
	before := e.cuts
	if s = e.set(n); s.span == nil {
		members = Set(s.list()...).items
	}
	if e.cuts != before {
		panic(tooLarge(n.String() + " may be infinite"))
	}
	return s, members
}

func (e *evaluator) size(n *formula.Node) (size int64, finite bool) {
	if n.Op == formula.Succ || n.Op == formula.Pred {
		return 0, false
	}
	s, members := e.exactly(n)
	if s.span == nil || s.endless || s.span.high < s.span.low {
		return int64(len(members)), s.span == nil || !s.endless
	}
	if size = s.span.high - s.span.low + 1; size <= 0 {
		panic(tooLarge(n.String()))
	}
	return size, true
}

func (e *evaluator) extreme(n *formula.Node) Value {
	s, members := e.exactly(n.Args[0])
	if s.span != nil && s.span.low <= s.span.high {
		defined(n, !s.endless || n.Op == formula.Min && s.span.low >= 0, "the set is unbounded")
		members = []Value{Int(s.span.low), Int(s.span.high)}
	}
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
