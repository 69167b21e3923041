package evaluate

import (
	"slices"

	"kaossync/bsystem/formula"
)

// builtIn gives id, prj1, prj2, succ or pred.
func (e *evaluator) builtIn(n *formula.Node) set {
	function := func(v Value) Value { return v }
	switch n.Op {
	case formula.Prj1:
		function = Value.left
	case formula.Prj2:
		function = Value.right
	case formula.Succ, formula.Pred:
		function = func(v Value) Value { return arithmetic(n, v.number, 1) }
	}
	source := e.types[n].Left.Left
	return set{
		has: func(v Value) bool { return function(v.left()).Equal(v.right()) },
		list: func() []Value {
			if isInfinite(source) {
				e.cut()
			}
			return graph(e.all(source), function)
		},
		endless:  isInfinite(source),
		function: function,
	}
}

func isInfinite(t *formula.Type) bool {
	return t != nil && (t.Kind == formula.IntegerType || isInfinite(t.Left) || isInfinite(t.Right))
}

func graph(domain []Value, function func(Value) Value) []Value {
	return mapped(domain, func(v Value) Value { return Pair(v, function(v)) })
}

func (s set) images(of Value) []Value {
	if s.function != nil {
		return []Value{s.function(of)}
	}
	return mapped(filtered(s.list(), func(v Value) bool { return v.left().Equal(of) }), Value.right)
}

func swapped(pair Value) Value { return Pair(pair.right(), pair.left()) }

func converse(r set) set {
	return set{
		has:     func(v Value) bool { return r.has(swapped(v)) },
		list:    func() []Value { return mapped(r.list(), swapped) },
		endless: r.endless,
	}
}

func restricted(domain, r set) set {
	result := r.where(func(v Value) bool { return domain.has(v.left()) })
	if r.function != nil {
		result.list = func() []Value { return graph(domain.list(), r.function) }
		result.endless = domain.endless
	}
	return result
}

func (e *evaluator) relational(op formula.Op, a, b set) set {
	switch op {
	case formula.DomRestrict:
		return restricted(a, b)
	case formula.DomSubtract:
		return b.where(func(v Value) bool { return !a.has(v.left()) })
	case formula.RanRestrict, formula.RanSubtract:
		return a.where(func(v Value) bool { return b.has(v.right()) == (op == formula.RanRestrict) })
	case formula.Image:
		return listed(mapped(restricted(b, a).list(), Value.right))
	case formula.Override:
		return e.binary(formula.Union, a.where(func(v Value) bool { return len(b.images(v.left())) == 0 }), b)
	case formula.BackwardComp:
		return e.relational(formula.ForwardComp, b, a)
	case formula.ForwardComp:
		return e.joined(a, func(v Value) []Value { return e.pairs([]Value{v.left()}, b.images(v.right())) })
	case formula.DirectProduct:
		return e.joined(a, func(v Value) []Value {
			return mapped(b.images(v.left()), func(image Value) Value { return Pair(v.left(), Pair(v.right(), image)) })
		})
	}
	return e.joined(a, func(v Value) []Value {
		return mapped(b.list(), func(w Value) Value { return Pair(Pair(v.left(), w.left()), Pair(v.right(), w.right())) })
	})
}

// joined gathers the pairs that each pair of r gives rise to.
func (e *evaluator) joined(r set, pairsFor func(Value) []Value) set {
	var pairs []Value
	for _, v := range r.list() {
		more := pairsFor(v)
		e.spend(len(more))
		pairs = append(pairs, more...)
	}
	return listed(pairs)
}

// isFunction takes distinct pairs.
func isFunction(pairs []Value) bool {
	return len(Set(mapped(pairs, Value.left)...).items) == len(pairs)
}

// fitsArrow tests what an arrow asks of a relation between two sets.
func fitsArrow(op formula.Op, pairs []Value, source, target set) bool {
	among := func(ops ...formula.Op) bool { return slices.Contains(ops, op) }
	functional := !among(formula.Rel, formula.TotalRel, formula.SurjRel, formula.TotalSurjRel)
	injective := among(formula.PartialInj, formula.TotalInj, formula.Bijection)
	total := among(formula.TotalRel, formula.TotalSurjRel, formula.TotalFun, formula.TotalInj, formula.TotalSurj, formula.Bijection)
	surjective := among(formula.SurjRel, formula.TotalSurjRel, formula.PartialSurj, formula.TotalSurj, formula.Bijection)
	return (!functional || isFunction(pairs)) &&
		(!injective || isFunction(mapped(pairs, swapped))) &&
		(!total || source.within(listed(mapped(pairs, Value.left)))) &&
		(!surjective || target.within(listed(mapped(pairs, Value.right))))
}
