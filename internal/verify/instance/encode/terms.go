package encode

import (
	"encoding/binary"
	"math/big"

	"kaossync/bsystem/formula"
	"kaossync/internal/verify/instance/circuit"
)

// A term is a value that depends on the circuit's inputs: a pair, a set, or
// else a number, which also stands for a Boolean and for an element of a carrier set.
type term struct {
	bits   circuit.Number
	linear linear

	left, right *term
	*set

	// isFixed marks a number, or pairs of them, that depends on no input. Two such terms differ.
	isFixed bool
}

var one = big.NewInt(1)

func (e *encoder) number(bits circuit.Number, form linear) *term {
	key := make([]byte, 0, 4*len(bits))
	for _, b := range bits {
		key = binary.LittleEndian.AppendUint32(key, uint32(b))
	}
	t := e.numbers[string(key)]
	if t == nil {
		t = &term{bits: bits, linear: form, isFixed: bits.Fixed() != nil}
		if t.isFixed || form.isBounded() {
			t.linear = boundedBy(bits)
		}
		e.numbers[string(key)] = t
	}
	return t
}

func (e *encoder) literal(v *big.Int) *term { return e.number(circuit.Constant(v), linear{}) }
func (e *encoder) integer(v int) *term      { return e.literal(big.NewInt(int64(v))) }
func (e *encoder) truth(b bit) *term        { return e.number(circuit.Natural(b), linear{}) }

func (e *encoder) pair(left, right *term) *term {
	return e.once(formula.Maplet, left, right, func() *term {
		return &term{left: left, right: right, isFixed: left.isFixed && right.isFixed}
	})
}

// once makes the result of an operation the first time that it is asked for.
func (e *encoder) once(op formula.Op, a, b *term, build func() *term) *term {
	return remembered(e, e.results, operation{op, a, b}, build)
}

func remembered[K comparable, V any](e *encoder, known map[K]V, key K, build func() V) V {
	e.Spend(1)
	v, ok := known[key]
	if !ok {
		v = build()
		known[key] = v
	}
	return v
}

func (e *encoder) equal(a, b *term) bit {
	switch {
	case a == b:
		return yes
	case a.isFixed && b.isFixed:
		return no
	case a.left != nil:
		if lefts := e.equal(a.left, b.left); lefts != no {
			return e.And(lefts, e.equal(a.right, b.right))
		}
		return no
	case a.set != nil:
		return e.And(e.subset(a, b), e.subset(b, a))
	}
	return remembered(e, e.facts, operation{formula.Equal, a, b}, func() bit {
		e.demand.compare(a.linear, b.linear)
		return e.Equal(a.bits, b.bits)
	})
}

// choose is then where condition holds, and otherwise elsewhere.
func (e *encoder) choose(condition bit, then, otherwise *term) *term {
	switch {
	case condition == yes || then == otherwise:
		return then
	case condition == no:
		return otherwise
	case then.left != nil:
		return e.pair(e.choose(condition, then.left, otherwise.left), e.choose(condition, then.right, otherwise.right))
	case then.set != nil:
		return e.union(e.where(then, func(*term) bit { return condition }), e.where(otherwise, func(*term) bit { return condition.Not() }))
	}
	return e.number(e.Choose(condition, then.bits, otherwise.bits), then.linear.or(otherwise.linear))
}

// first returns the first of the members that is in, or any value if none is.
func (e *encoder) first(of *sort, members []member) *term {
	if len(members) == 0 {
		return e.unknown(of)
	}
	chosen := members[len(members)-1].term
	for i := len(members) - 2; i >= 0; i-- {
		chosen = e.choose(members[i].in, members[i].term, chosen)
	}
	return chosen
}
