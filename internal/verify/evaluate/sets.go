package evaluate

import (
	"math"
	"slices"

	"kaossync/bsystem/formula"
)

// set is an evaluated set expression whose members are listed only on demand, so
// that a test for membership of ℕ or of S → ℙ(T) is exact and cheap.
type set struct {
	has func(Value) bool
	// list may repeat a member.
	list func() []Value
	// endless marks a set whose list is known to be cut short.
	endless bool
	// function is set for the built-in total functions.
	function func(Value) Value
	// span is set for an interval, which may be endless.
	span *span
}

type span struct{ low, high int64 }

func listed(members []Value) set {
	v := Set(members...)
	return set{has: v.has, list: func() []Value { return v.items }}
}

func (s set) within(outer set) bool {
	if in, out := s.span, outer.span; in != nil && out != nil {
		return in.low > in.high || out.low <= in.low && in.high <= out.high && (outer.endless || !s.endless)
	}
	return all(s.list(), outer.has)
}

func (s set) where(keep func(Value) bool) set {
	return set{
		has:     func(v Value) bool { return s.has(v) && keep(v) },
		list:    func() []Value { return filtered(s.list(), keep) },
		endless: s.endless,
	}
}

func (e *evaluator) sets(nodes []*formula.Node) []set {
	sets := make([]set, len(nodes))
	for i, n := range nodes {
		sets[i] = e.set(n)
	}
	return sets
}

func (e *evaluator) set(n *formula.Node) set {
	if e.definition(n) != nil {
		return e.definedSet(n.Name)
	}
	switch n.Op {
	case formula.Ident, formula.Apply:
		v := e.value(n)
		return set{has: v.has, list: func() []Value { e.spend(len(v.items) / 8); return v.items }}
	case formula.EmptySet, formula.SetExtension:
		var members []Value
		for _, arg := range n.Args {
			members = append(members, e.value(arg))
		}
		return listed(members)
	case formula.Booleans:
		return listed([]Value{Bool(false), Bool(true)})
	case formula.Naturals:
		return e.integersFrom(0)
	case formula.Naturals1:
		return e.integersFrom(1)
	case formula.Integers:
		return e.integersFrom(math.MinInt64)
	case formula.UpTo:
		low, high := e.value(n.Args[0]).number, e.value(n.Args[1]).number
		return set{
			has:  func(v Value) bool { return low <= v.number && v.number <= high },
			list: func() []Value { return e.interval(low, high) },
			span: &span{low, high},
		}
	case formula.Comprehension:
		return listed(e.collect(n))
	case formula.QuantUnion, formula.QuantInter:
		return merge(n, n.Op == formula.QuantUnion, e.collect(n))
	case formula.GenUnion, formula.GenInter:
		return merge(n, n.Op == formula.GenUnion, e.set(n.Args[0]).list())
	}
	if isBuiltIn(n.Op) {
		return e.builtIn(n)
	}
	return e.combined(n.Op, e.sets(n.Args))
}

func isBuiltIn(op formula.Op) bool {
	return slices.Contains([]formula.Op{formula.Identity, formula.Prj1, formula.Prj2, formula.Succ, formula.Pred}, op)
}

// combined applies an operator whose operands are all sets.
func (e *evaluator) combined(op formula.Op, operands []set) set {
	result := operands[0]
	switch op {
	case formula.Pow, formula.Pow1:
		return e.powerSet(result).where(func(v Value) bool { return op == formula.Pow || len(v.items) > 0 })
	case formula.Dom:
		return listed(mapped(result.list(), Value.left))
	case formula.Ran:
		return listed(mapped(result.list(), Value.right))
	case formula.Converse:
		return converse(result)
	}
	for _, next := range operands[1:] {
		result = e.binary(op, result, next)
	}
	return result
}

func (e *evaluator) binary(op formula.Op, a, b set) set {
	switch op {
	case formula.Union:
		return set{
			has:     func(v Value) bool { return a.has(v) || b.has(v) },
			list:    func() []Value { return slices.Concat(a.list(), b.list()) },
			endless: a.endless || b.endless,
		}
	case formula.Inter:
		if a.endless || a.span != nil && !b.endless && b.span == nil {
			return b.where(a.has)
		}
		return a.where(b.has)
	case formula.SetMinus:
		return a.where(func(v Value) bool { return !b.has(v) })
	case formula.Product:
		return set{
			has:     func(v Value) bool { return a.has(v.left()) && b.has(v.right()) },
			list:    func() []Value { return e.pairs(a.list(), b.list()) },
			endless: a.endless || b.endless,
		}
	}
	if op.IsArrow() {
		return e.powerSet(e.binary(formula.Product, a, b)).where(func(r Value) bool { return fitsArrow(op, r.items, a, b) })
	}
	return e.relational(op, a, b)
}

func (e *evaluator) powerSet(of set) set {
	return set{
		has:     func(v Value) bool { return all(v.items, of.has) },
		list:    func() []Value { return e.subsets(Set(of.list()...).items) },
		endless: of.endless,
	}
}

func (e *evaluator) integersFrom(low int64) set {
	return set{
		has: func(v Value) bool { return v.number >= low },
		list: func() []Value {
			e.cut()
			return e.interval(max(low, e.Min), e.Max)
		},
		endless: true,
		span:    &span{low, math.MaxInt64},
	}
}

// collect returns the value of a binder's expression wherever its predicate holds.
func (e *evaluator) collect(binder *formula.Node) (values []Value) {
	isSample := e.satisfying(binder, func(holds bool) {
		if holds {
			values = append(values, e.value(binder.Args[1]))
		}
	}, func() bool { return true })
	if isSample {
		e.cut()
	}
	return values
}

// merge gives the union or else the intersection of sets.
func merge(n *formula.Node, union bool, sets []Value) set {
	defined(n, union || len(sets) > 0, "there is no set to intersect")
	var members []Value
	for _, s := range sets {
		members = append(members, s.items...)
	}
	return listed(members).where(func(v Value) bool { return union || all(sets, func(s Value) bool { return s.has(v) }) })
}

func (e *evaluator) interval(low, high int64) []Value {
	if high < low {
		return nil
	}
	count := int(min(uint64(high-low), maxMembers)) + 1
	e.spend(count)
	members := make([]Value, count)
	for i := range members {
		members[i] = Int(low + int64(i))
	}
	return members
}

func (e *evaluator) pairs(lefts, rights []Value) (pairs []Value) {
	e.spend(len(lefts) * len(rights))
	for _, left := range lefts {
		for _, right := range rights {
			pairs = append(pairs, Pair(left, right))
		}
	}
	return pairs
}

// subsets takes distinct members.
func (e *evaluator) subsets(members []Value) []Value {
	count := 1 << min(len(members), 30)
	e.spend(count)
	// Building and sorting a subset costs a few times as much as listing its members.
	*e.Steps += 4 * count * len(members)
	e.spend(0)
	subsets := []Value{Set()}
	for _, member := range members {
		subsets = append(subsets, mapped(subsets, func(s Value) Value { return Set(append(s.Members(), member)...) })...)
	}
	return subsets
}
