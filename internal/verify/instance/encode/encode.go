// Package encode turns Event-B predicates into a circuit, to ask one of two questions.
//
// Find looks for values within a scope: carrier sets and unknown sets are finite
// and small. What it finds is only a candidate, to be confirmed by other means.
//
// Refute assumes nothing about sizes. An unknown set is a table of the
// memberships that were asked about, a universal statement is applied to the
// terms that are at hand, and integers are wide enough for any solution to have
// one among them. Every true model, finite or not, thus meets the circuit, so a
// circuit with no solution is a proof that there is no model.
package encode

import (
	"errors"
	"maps"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/verify/evaluate"
	"kaossync/internal/verify/instance/circuit"
)

type bit = circuit.Bit

const (
	yes = circuit.True
	no  = circuit.False
)

// ErrEffort says that the steps ran out before there was an answer.
var ErrEffort = errors.New("the limit of effort was reached")

// Problem is a set of predicates that are to hold together.
type Problem struct {
	Formulas []*Formula
	// Types has every free name.
	Types formula.Types
	// Limit is the most steps that one question may take.
	Limit int
}

// Scope bounds what Find looks at.
type Scope struct {
	// Size is the most members of an unknown set of numbers or of sets, and the
	// most elements of a carrier set beyond those that the formulas call for.
	Size int
	// Large makes room for the sizes and the intervals that the formulas give in figures, and for products.
	Large bool
}

// Candidate gives each name a value, or else it is a set that an equation of the problem defines.
type Candidate struct {
	Values  map[string]evaluate.Value
	Defined map[string]*formula.Node
	// IsGuess says that a statement about a set too large to list was only tried on some members.
	IsGuess bool
}

// Find returns a candidate, or nil if the scope has none, and the steps that it took.
func (p Problem) Find(scope Scope) (found *Candidate, steps int, err error) {
	e := p.newEncoder(p.Limit)
	defer e.finish(&steps, &err)
	e.scope, e.bounded = scope, true
	e.width = e.literalWidth() + 2
	if scope.Large {
		e.listLimit, e.width = largeList, 2*e.width
	}
	e.width = min(e.width, 63)
	if e.state(1); !e.Solve() {
		return nil, 0, nil
	}
	return e.candidate(), 0, nil
}

// Refute reports whether the problem certainly has no model. Depth is how
// often universal statements are applied to the terms that they gave rise to.
func (p Problem) Refute(depth int) (refuted bool, steps int, err error) {
	for width := exactWidth + 4; ; {
		e := p.newEncoder(p.Limit - steps)
		e.width = width
		refuted, spent, err := e.refute(depth)
		if steps += spent; err != nil || e.demand.width() <= width {
			return refuted, steps, err
		}
		width = e.demand.width()
	}
}

// refute gives no answer if the integers prove too narrow.
func (e *encoder) refute(depth int) (refuted bool, steps int, err error) {
	defer e.finish(&steps, &err)
	e.state(depth)
	return e.demand.width() <= e.width && !e.Solve(), 0, nil
}

func (e *encoder) finish(steps *int, err *error) {
	*steps = e.Steps
	switch cause := recover().(type) {
	case nil:
	case circuit.Exhausted:
		*err = ErrEffort
	default:
		panic(cause)
	}
}

// The most members that are listed of an interval or a product, in a small and in a large scope.
const (
	smallList = 128
	largeList = 2048
)

type encoder struct {
	*circuit.Circuit
	types     formula.Types
	conjuncts []*node
	// bounded is set for Find, and scope with it.
	bounded   bool
	scope     Scope
	listLimit int
	// width is that of an unknown integer, and demand what Refute needs it to be.
	width  int
	demand demand

	names
	sorts   map[sortKey]*sort
	numbers map[string]*term
	results map[operation]*term
	facts   map[operation]bit
	// guards are the conditions under which the formula in hand matters.
	guards     []bit
	universals []*universal
	measured   []*term
	// counts says that a formula asks for a set's size.
	counts bool
}

// An operation is an operator with its operands. Equal terms are one pointer wherever that is plain to see.
type operation struct {
	op   formula.Op
	a, b *term
}

func (p Problem) newEncoder(limit int) *encoder {
	e := &encoder{
		Circuit: circuit.New(limit), types: p.Types, listLimit: smallList,
		sorts: map[sortKey]*sort{}, numbers: map[string]*term{}, results: map[operation]*term{}, facts: map[operation]bit{},
	}
	for _, f := range p.Formulas {
		e.conjuncts = append(e.conjuncts, f.conjuncts...)
	}
	return e
}

func (e *encoder) literalWidth() (width int) {
	width = 2
	for _, conjunct := range e.conjuncts {
		conjunct.walk(func(n *node) {
			if n.op == formula.Int {
				width = max(width, n.number.BitLen())
			}
		})
	}
	return width
}

// state requires every conjunct, but for those that give a name its very term.
func (e *encoder) state(depth int) {
	e.readNames()
	for _, name := range slices.Sorted(maps.Keys(e.types)) {
		e.named(name)
	}
	for _, s := range e.sorts {
		s.given = len(s.terms)
	}
	for _, conjunct := range e.conjuncts {
		if !e.definitions[conjunct] && !e.IsImpossible {
			e.Require(e.holds(conjunct, nil))
		}
	}
	e.instantiate(depth)
}

// need asks Find for values with which a term is well defined, wherever it matters.
// Refute may give such a term any value, since no true model has one.
func (e *encoder) need(condition func() bit) {
	if e.bounded {
		e.Require(e.Implies(e.And(e.guards...), condition()))
	}
}

// under encodes a predicate that matters only where guard holds.
func (e *encoder) under(guard bit, predicate func() bit) bit {
	if guard == no {
		return no
	}
	e.guards = append(e.guards, guard)
	defer func() { e.guards = e.guards[:len(e.guards)-1] }()
	return predicate()
}

func (e *encoder) candidate() *Candidate {
	isOpen := func(s *term) bool { return s.measure.isOpen }
	found := &Candidate{Values: map[string]evaluate.Value{}, Defined: map[string]*formula.Node{}}
	found.IsGuess = len(e.universals) > 0 || slices.ContainsFunc(e.measured, isOpen)
	for _, name := range slices.Sorted(maps.Keys(e.types)) {
		if t := e.types[name]; e.equated[name] != nil && t.Kind == formula.PowerType {
			found.Defined[name] = e.equated[name].source
		} else {
			found.Values[name] = e.decode(e.named(name), t)
		}
	}
	return found
}

func (e *encoder) decode(t *term, typ *formula.Type) evaluate.Value {
	switch typ.Kind {
	case formula.ProductType:
		return evaluate.Pair(e.decode(t.left, typ.Left), e.decode(t.right, typ.Right))
	case formula.PowerType:
		var values []evaluate.Value
		members, _ := e.members(t)
		for _, m := range members {
			if e.Value(m.in) {
				values = append(values, e.decode(m.term, typ.Left))
			}
		}
		return evaluate.Set(values...)
	}
	number := e.NumberValue(t.bits)
	switch typ.Kind {
	case formula.BoolType:
		return evaluate.Bool(number.Sign() > 0)
	case formula.GivenType:
		return evaluate.Element(typ.Name + "#" + number.Add(number, one).String())
	}
	return evaluate.Int(number.Int64())
}
