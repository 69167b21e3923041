package encode

import (
	"math/big"

	"kaossync/bsystem/formula"
)

const (
	// exactWidth is the width up to which Refute multiplies two unknown integers.
	exactWidth = 9
	// The largest exponents that are worked out: one that is not fixed, and one of a fixed base.
	largestExponent      = 8
	largestFixedExponent = 256
)

func (e *encoder) unknownInteger(width int) *term {
	e.demand.unknowns++
	return e.number(e.Inputs(width), linear{plus: 1})
}

func (e *encoder) less(a, b *term) bit {
	return remembered(e, e.facts, operation{formula.Less, a, b}, func() bit {
		e.demand.compare(a.linear, b.linear)
		return e.Less(a.bits, b.bits)
	})
}

func (e *encoder) atMost(a, b *term) bit { return e.less(b, a).Not() }

func (e *encoder) plus(a, b *term) *term {
	return e.number(e.Add(a.bits, b.bits), a.linear.add(b.linear))
}

func (e *encoder) minus(a, b *term) *term {
	return e.number(e.Subtract(a.bits, b.bits), a.linear.add(b.linear.negated()))
}

func (e *encoder) times(a, b *term) *term {
	return e.once(formula.Mul, a, b, func() *term {
		switch {
		case a.linear.isBounded():
			return e.number(e.Multiply(a.bits, b.bits), b.linear.times(a.linear))
		case b.linear.isBounded() || e.bounded:
			return e.number(e.Multiply(a.bits, b.bits), a.linear.times(b.linear))
		}
		// To stay linear, a product is exact only where its factors are small.
		x, y := e.narrowed(a), e.narrowed(b)
		return e.choose(e.And(e.equal(a, x), e.equal(b, y)), e.times(x, y), e.unknownInteger(e.width))
	})
}

// narrowed returns a bounded number that equals n if n is small.
func (e *encoder) narrowed(n *term) *term {
	low := e.number(e.Inputs(exactWidth), linear{})
	limit := e.integer(1 << (exactWidth - 1))
	e.Require(e.less(n, e.minus(e.integer(0), limit)), e.atMost(limit, n), e.equal(n, low))
	return low
}

func (e *encoder) magnitude(n *term) *term {
	return e.choose(e.less(n, e.integer(0)), e.minus(e.integer(0), n), n)
}

// divided returns the quotient, rounded towards zero, paired with the remainder.
func (e *encoder) divided(a, b *term) *term {
	return e.once(formula.Div, a, b, func() *term {
		zero := e.integer(0)
		if a.isFixed && b.isFixed && b != zero {
			quotient, remainder := new(big.Int).QuoRem(a.bits.Fixed(), b.bits.Fixed(), new(big.Int))
			return e.pair(e.literal(quotient), e.literal(remainder))
		}
		quotient := e.noLargerThan(a)
		remainder := e.minus(a, e.times(quotient, b))
		hasSignOfA := e.If(e.less(a, zero), e.atMost(remainder, zero), e.atMost(zero, remainder))
		e.Require(e.equal(b, zero), e.And(hasSignOfA, e.less(e.magnitude(remainder), e.magnitude(b))))
		return e.pair(quotient, remainder)
	})
}

// noLargerThan returns an unknown integer that is wide enough for any value of n's size.
func (e *encoder) noLargerThan(n *term) *term {
	if e.bounded || n.linear.isBounded() {
		return e.number(e.Inputs(len(n.bits)+1), linear{})
	}
	return e.unknownInteger(e.width)
}

func (e *encoder) power(base, exponent *term) *term {
	return e.once(formula.Power, base, exponent, func() *term {
		last := largestExponent
		if base.isFixed {
			last *= 4
		}
		if v := exponent.bits.Fixed(); v != nil && v.IsInt64() && (v.Int64() <= largestExponent || base.isFixed && v.Int64() <= largestFixedExponent) {
			last = int(v.Int64())
		}
		var cases []member
		for i, raised := 0, e.integer(1); i <= last; i++ {
			if cases = append(cases, member{raised, e.equal(exponent, e.integer(i))}); i < last {
				raised = e.times(raised, base)
			}
		}
		if e.bounded {
			e.Require(e.atMost(exponent, e.integer(last)))
		} else if e.anyIn(cases) != yes {
			cases = append(cases, member{e.unknownInteger(e.width), yes})
		}
		return e.first(e.integers(), cases)
	})
}

func (e *encoder) arithmetic(op formula.Op, a, b *term) *term {
	zero := e.integer(0)
	switch op {
	case formula.Plus:
		return e.plus(a, b)
	case formula.Minus:
		return e.minus(a, b)
	case formula.Mul:
		return e.times(a, b)
	case formula.Div:
		e.need(func() bit { return e.equal(b, zero).Not() })
		return e.divided(a, b).left
	case formula.Mod:
		e.need(func() bit { return e.And(e.atMost(zero, a), e.less(zero, b)) })
		return e.divided(a, b).right
	}
	e.need(func() bit { return e.And(e.atMost(zero, a), e.atMost(zero, b)) })
	return e.power(a, b)
}

// extreme returns the least or the greatest member of a set.
func (e *encoder) extreme(op formula.Op, s *term) *term {
	e.need(func() bit { return e.inhabited(s) })
	return e.once(op, s, nil, func() *term {
		if s.span != nil {
			if end := map[formula.Op]*term{formula.Min: s.span.low, formula.Max: s.span.high}[op]; end != nil {
				return end
			}
		}
		members, ok := e.members(s)
		if !ok {
			return e.unknown(s.of)
		}
		best, found := e.integer(0), no
		for _, m := range members {
			isBetter := e.less(m.term, best)
			if op == formula.Max {
				isBetter = isBetter.Not()
			}
			best, found = e.choose(e.And(m.in, e.Or(found.Not(), isBetter)), m.term, best), e.Or(found, m.in)
		}
		return best
	})
}
