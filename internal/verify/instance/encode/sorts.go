package encode

import (
	"math/bits"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/verify/instance/circuit"
)

// A sort is a type, with what is known of its values.
type sort struct {
	sortKey
	all *term
	// terms are those to which universal statements are applied. The first given ones stand in the formulas.
	terms []*term
	given int
	// distinct counts the elements of a carrier set that a partition tells apart.
	// numbered adds those that have had a turn to differ from all before them.
	distinct, numbered int
	// called is how many members the formulas call for.
	called int
	// closed says that the numbered elements are all.
	closed bool
}

type sortKey struct {
	kind        formula.TypeKind
	name        string
	left, right *sort
}

// mostTerms bounds the terms that a sort remembers.
const mostTerms = 64

func (s *sort) remember(t *term) {
	if len(s.terms) < mostTerms && !slices.Contains(s.terms, t) {
		s.terms = append(s.terms, t)
	}
}

func (e *encoder) sortWith(key sortKey) *sort {
	s := e.sorts[key]
	if s == nil {
		s = &sort{sortKey: key}
		e.sorts[key] = s
	}
	return s
}

func (e *encoder) sortOf(t *formula.Type) *sort {
	if t == nil {
		return nil
	}
	return e.sortWith(sortKey{t.Kind, t.Name, e.sortOf(t.Left), e.sortOf(t.Right)})
}

func (e *encoder) integers() *sort      { return e.sortWith(sortKey{kind: formula.IntegerType}) }
func (e *encoder) setsOf(s *sort) *sort { return e.sortWith(sortKey{kind: formula.PowerType, left: s}) }

func (e *encoder) pairsOf(left, right *sort) *sort {
	return e.sortWith(sortKey{kind: formula.ProductType, left: left, right: right})
}

// universe returns the set of all the values of a sort.
func (e *encoder) universe(s *sort) *term {
	if s.all != nil {
		return s.all
	}
	switch s.kind {
	case formula.IntegerType:
		s.all = e.interval(nil, nil)
	case formula.ProductType:
		s.all = e.product(e.universe(s.left), e.universe(s.right))
	case formula.PowerType:
		s.all = e.powerSet(e.universe(s.left))
	case formula.BoolType:
		s.all = e.elements(s, 2, 2)
	default:
		s.all = e.carrier(s)
	}
	s.all.isWhole = true
	return s.all
}

func (e *encoder) carrier(s *sort) *term {
	switch {
	case s.closed:
		return e.elements(s, s.numbered, s.numbered)
	case e.bounded:
		return e.elements(s, max(s.distinct, 1), s.called+e.scope.Size)
	}
	return newSet(set{of: s})
}

// elements returns the numbers from 0 up to a count that lies between least and most.
func (e *encoder) elements(s *sort, least, most int) *term {
	size := e.integer(most)
	if least < most {
		size = e.plus(e.integer(least), e.natural(most-least))
	}
	members := make([]member, most)
	for i := range members {
		if members[i] = (member{e.integer(i), yes}); i >= least {
			members[i].in = e.less(members[i].term, size)
		}
	}
	all := e.listed(s, members)
	all.measure, e.measured = &measure{finite: yes, size: size}, append(e.measured, all)
	return all
}

// natural returns an unknown number from 0 to most.
func (e *encoder) natural(most int) *term {
	t := e.number(circuit.Natural(e.Inputs(bits.Len(uint(most)))...), linear{})
	e.Require(e.atMost(t, e.integer(most)))
	return t
}

// unknown returns a term that may be any value of a sort.
func (e *encoder) unknown(s *sort) (t *term) {
	switch s.kind {
	case formula.ProductType:
		return e.pair(e.unknown(s.left), e.unknown(s.right))
	case formula.PowerType:
		return e.subsetOf(e.universe(s.left))
	case formula.BoolType:
		return e.truth(e.Input())
	case formula.IntegerType:
		t = e.unknownInteger(e.width)
	default:
		if !e.bounded && !s.closed {
			return e.nextElement(s)
		}
		members, _ := e.members(e.universe(s))
		t = e.element(s, len(members))
	}
	s.remember(t)
	return t
}

// nextElement returns an element that is one of those numbered so far, or the next.
func (e *encoder) nextElement(s *sort) *term {
	if !s.closed {
		s.numbered++
	}
	t := e.element(s, s.numbered)
	s.remember(t)
	return t
}

// element returns an element of a carrier set whose number is below limit.
func (e *encoder) element(s *sort, limit int) *term {
	t := e.natural(limit - 1)
	if e.bounded {
		e.Require(e.less(t, e.universe(s).measure.size))
	}
	return t
}
