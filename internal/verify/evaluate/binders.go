package evaluate

import (
	"maps"
	"math"
	"slices"

	"kaossync/bsystem/formula"
)

// mostSamples bounds the integers of the model that are tried beside Min‥Max.
const mostSamples = 24

func (e *evaluator) quantified(n *formula.Node) bool {
	// A counterexample decides ∀, and a witness ∃.
	isExistential, isDecided := n.Op == formula.Exists, false
	isSample := e.satisfying(n, func(holds bool) { isDecided = isDecided || holds == isExistential }, func() bool { return isDecided })
	if isSample && !isDecided {
		e.cut()
	}
	return isDecided == isExistential
}

// satisfying calls visit for the values of a binder's variables, with the truth of its predicate.
// An Exact model leaves out the values that its guard excludes. Where infinitely
// many are left, it reports that it took a sample, which ends once isEnough says so.
func (e *evaluator) satisfying(binder *formula.Node, visit func(holds bool), isEnough func() bool) (isSample bool) {
	guard := binder.Args[0]
	switch {
	case !e.Exact || binder.Op == formula.ForAll && guard.Op != formula.Implies:
		guard = nil
	case binder.Op == formula.ForAll:
		guard = guard.Args[0]
	}
	var assign func(open, conditions []*formula.Node)
	assign = func(open, conditions []*formula.Node) {
		if len(open) == 0 {
			visit(e.holds(binder.Args[0]))
			return
		}
		// What stands first may be what makes the rest well defined.
		for ; len(conditions) > 0 && !usesAny(conditions[0], open); conditions = conditions[1:] {
			if !e.holds(conditions[0]) {
				return
			}
		}
		variable, values, areAll := e.choices(open, conditions)
		isSample = isSample || e.Exact && !areAll
		rest := slices.DeleteFunc(slices.Clone(open), func(v *formula.Node) bool { return v == variable })
		for _, v := range values {
			if isSample && isEnough() {
				return
			}
			e.bound = append(e.bound, binding{variable.Name, v})
			assign(rest, conditions)
			e.bound = e.bound[:len(e.bound)-1]
		}
	}
	assign(binder.Vars, formula.Conjuncts(guard))
	return isSample
}

func usesAny(n *formula.Node, variables []*formula.Node) bool {
	return slices.ContainsFunc(variables, func(v *formula.Node) bool { return formula.Mentions(n, v.Name) })
}

// choices picks the variable to give values next, and says whether they are all that the conditions allow.
func (e *evaluator) choices(open, conditions []*formula.Node) (variable *formula.Node, values []Value, areAll bool) {
	for _, condition := range conditions {
		for _, v := range open {
			if values, ok := e.allowedBy(condition, v.Name, open); ok {
				return v, Set(values...).items, true
			}
		}
	}
	for _, v := range open {
		if !isInfinite(e.types[v]) {
			return v, e.all(e.types[v]), true
		}
		if limits := e.limits(v.Name, open, conditions); limits.low > math.MinInt64 && limits.high < math.MaxInt64 {
			return v, e.interval(limits.low, limits.high), true
		}
	}
	if !e.Exact || e.types[open[0]].Kind != formula.IntegerType {
		return open[0], e.all(e.types[open[0]]), false
	}
	return open[0], e.samples(e.limits(open[0].Name, open, conditions)), false
}

// allowedBy lists the values of a variable, if a condition such as x ↦ y ∈ r leaves it finitely many.
func (e *evaluator) allowedBy(condition *formula.Node, name string, open []*formula.Node) ([]Value, bool) {
	if len(condition.Args) != 2 {
		return nil, false
	}
	subject, other := condition.Args[0], condition.Args[1]
	if condition.Op == formula.Equal && partOf(subject, name) == nil {
		subject, other = other, subject
	}
	part := partOf(subject, name)
	if part == nil || usesAny(other, open) {
		return nil, false
	}
	switch condition.Op {
	case formula.Equal:
		return []Value{part(e.value(other))}, true
	case formula.In, formula.SubsetEq, formula.Subset:
		s := e.set(other)
		if condition.Op != formula.In {
			s = e.powerSet(s)
		}
		if !s.endless {
			return mapped(s.list(), part), true
		}
	}
	return nil, false
}

// partOf returns the way to take a name's value from that of a pattern such as x ↦ y, or nil.
func partOf(pattern *formula.Node, name string) func(Value) Value {
	if pattern.Op == formula.Ident && pattern.Name == name {
		return func(v Value) Value { return v }
	}
	for i, half := range pattern.Args {
		if inner := partOf(half, name); pattern.Op == formula.Maplet && inner != nil {
			return func(v Value) Value { return inner(v.items[i]) }
		}
	}
	return nil
}

// limits returns an interval outside which an integer variable breaks one of the conditions.
func (e *evaluator) limits(name string, open, conditions []*formula.Node) span {
	limits := span{math.MinInt64, math.MaxInt64}
	for _, c := range conditions {
		side := slices.IndexFunc(c.Args, func(arg *formula.Node) bool { return arg.Op == formula.Ident && arg.Name == name })
		if side < 0 || len(c.Args) != 2 || usesAny(c.Args[1-side], open) {
			continue
		}
		switch other := c.Args[1-side]; c.Op {
		case formula.In:
			if s := e.set(other).span; side == 0 && s != nil {
				limits = span{max(limits.low, s.low), min(limits.high, s.high)}
			}
		case formula.Less, formula.LessEq, formula.Greater, formula.GreaterEq:
			if (c.Op == formula.Less || c.Op == formula.LessEq) == (side == 0) {
				limits.high = min(limits.high, e.value(other).number)
			} else {
				limits.low = max(limits.low, e.value(other).number)
			}
		}
	}
	return limits
}

// samples returns Min‥Max, the integers around a variable's limits, and some that the model has.
func (e *evaluator) samples(limits span) []Value {
	var found []Value
	var search func(Value)
	search = func(v Value) {
		if v.kind == integerKind && len(found) < mostSamples && !slices.ContainsFunc(found, v.Equal) {
			found = append(found, v)
		}
		for _, item := range v.items {
			search(item)
		}
	}
	for _, b := range e.bound {
		search(b.value)
	}
	for _, name := range slices.Sorted(maps.Keys(e.Values)) {
		search(e.Values[name])
	}
	if limits.low > math.MinInt64 {
		found = append(found, Int(limits.low), Int(limits.low+1))
	}
	if limits.high < math.MaxInt64 {
		found = append(found, Int(limits.high), Int(limits.high-1))
	}
	return append(found, e.interval(e.Min, e.Max)...)
}
