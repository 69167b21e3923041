package encode

import (
	"math/big"

	"kaossync/bsystem/formula"
)

// A span is an interval. An end that is nil is infinite.
type span struct{ low, high *term }

func (e *encoder) interval(low, high *term) *term {
	return e.once(formula.UpTo, low, high, func() *term {
		return newSet(set{
			of: e.integers(), span: &span{low, high}, isInhabited: func() bit { return e.ordered(low, high) },
			test: func(t *term) bit { return e.And(e.ordered(low, t), e.ordered(t, high)) },
			list: func() ([]member, bool) { return e.listInterval(low, high) },
		})
	})
}

// ordered is a ≤ b, where nil is a lower end for a and an upper end for b.
func (e *encoder) ordered(a, b *term) bit {
	if a == nil || b == nil {
		return yes
	}
	return e.atMost(a, b)
}

func (e *encoder) listInterval(low, high *term) (members []member, ok bool) {
	if low == nil || high == nil {
		return nil, false
	}
	length, count := e.minus(high, low), e.scope.Size+2
	switch fixed := length.bits.Fixed(); {
	case fixed != nil && fixed.Sign() < 0:
		return nil, true
	case fixed != nil && fixed.Cmp(big.NewInt(int64(e.listLimit))) < 0:
		count = int(fixed.Int64()) + 1
	case fixed != nil || !e.bounded:
		return nil, false
	case !low.isFixed && !e.scope.Large:
		// Fixed members make for a far smaller circuit.
		e.Require(e.less(high, low), e.And(e.atMost(e.integer(0), low), e.less(high, e.integer(count+1))))
		members, _ = e.members(e.interval(e.integer(0), e.integer(count)))
		return e.filter(members, func(t *term) bit { return e.And(e.atMost(low, t), e.atMost(t, high)) }), true
	}
	e.Require(e.less(length, e.integer(count)))
	for i := range count {
		members = append(members, member{e.plus(low, e.integer(i)), e.atMost(e.integer(i), length)})
	}
	return members, true
}

func (e *encoder) spanWithin(inner, outer span) bit {
	if inner.low == nil && outer.low != nil || inner.high == nil && outer.high != nil {
		return no
	}
	return e.And(e.ordered(outer.low, inner.low), e.ordered(inner.high, outer.high))
}
