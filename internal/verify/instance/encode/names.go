package encode

import (
	"math/big"
	"slices"

	"kaossync/bsystem/formula"
)

// largestCarrier is the most elements that a figure in a formula gets a carrier set.
const largestCarrier = 2000

// names is what the conjuncts say of each free name, and the terms that the names have been given.
type names struct {
	terms map[string]*term
	// shapes has the conjuncts from which a name's term may be made, equations first.
	shapes map[string][]shape
	// definitions are the equations that were used so, and equated has what each says of its name.
	definitions map[*node]bool
	equated     map[string]*node
	visiting    map[string]bool
}

// A shape is a conjunct that says that a name equals, is in, or is a subset of source.
type shape struct {
	op             formula.Op
	source, stated *node
}

func (e *encoder) readNames() {
	e.names = names{
		terms: map[string]*term{}, shapes: map[string][]shape{},
		definitions: map[*node]bool{}, equated: map[string]*node{}, visiting: map[string]bool{},
	}
	for _, c := range e.conjuncts {
		e.readEquation(c)
	}
	// Only one partition of a carrier set can have its members numbered, and the whole set's comes first.
	for _, ofCarrier := range []bool{true, false} {
		for _, c := range e.conjuncts {
			if members := c.singletons(); members != nil && e.isCarrier(c.args[0]) == ofCarrier {
				e.readPartition(c, members)
			}
		}
	}
	for _, c := range e.conjuncts {
		if (c.op == formula.In || c.op == formula.SubsetEq || c.op == formula.Subset) && c.args[0].typ.Kind == formula.PowerType {
			e.addShape(c.args[0], shape{op: c.op, source: c.args[1]})
		}
	}
	for _, c := range e.conjuncts {
		c.walk(func(n *node) { e.readSize(n, c.op == formula.Not) })
	}
}

func (e *encoder) isCarrier(n *node) bool {
	return n.op == formula.Ident && n.typ.Equal(formula.CarrierSet(n.name))
}

func (e *encoder) addShape(subject *node, s shape) {
	if subject.op == formula.Ident {
		e.shapes[subject.name] = append(e.shapes[subject.name], s)
	}
}

func (e *encoder) readEquation(c *node) {
	if c.op == formula.Equal {
		e.addShape(c.args[0], shape{formula.Equal, c.args[1], c})
		e.addShape(c.args[1], shape{formula.Equal, c.args[0], c})
	}
}

// readPartition numbers distinct individuals 0, 1 and so on, which loses no model since elements have no order.
func (e *encoder) readPartition(c *node, members []string) {
	whole := c.args[0]
	listing := &node{op: formula.SetExtension, typ: whole.typ, free: members}
	for _, part := range c.args[1:] {
		listing.args = append(listing.args, part.args[0])
	}
	e.addShape(whole, shape{op: formula.Partition, source: listing})
	s := e.sortOf(whole.typ.Left)
	if s.kind != formula.GivenType {
		return
	}
	if s.numbered > 0 || len(slices.Compact(slices.Sorted(slices.Values(members)))) < len(members) {
		s.called += len(members)
		return
	}
	for i, name := range members {
		e.terms[name] = e.integer(i)
		s.remember(e.terms[name])
	}
	s.distinct, s.numbered, s.closed = len(members), len(members), e.isCarrier(whole)
	s.called += len(members)
}

// readSize makes room in a carrier set for as many elements as a formula lists or counts.
// An upper bound calls for none, unless the formula is denied.
func (e *encoder) readSize(n *node, isDenied bool) {
	e.Spend(1)
	switch {
	case n.op == formula.Int:
		e.sortOf(n.typ).remember(e.literal(n.number))
	case n.op == formula.Card || n.op == formula.Finite:
		e.counts = true
	case !e.scope.Large:
	case n.op == formula.SetExtension:
		s := e.sortOf(n.typ.Left)
		s.called = max(s.called, len(n.args))
	case n.op.Category() == formula.Predicate && len(n.args) == 2:
		for i, arg := range n.args {
			if arg.op != formula.Card || isUpperBound(n.op, i) && !isDenied {
				continue
			}
			if figure := e.figure(n.args[1-i], isDenied); figure != nil && figure.CmpAbs(big.NewInt(largestCarrier)) <= 0 {
				s := e.sortOf(arg.args[0].typ.Left)
				s.called = max(s.called, int(figure.Int64()))
			}
		}
	}
}

// isUpperBound reports whether a comparison bounds its operand i from above.
func isUpperBound(op formula.Op, i int) bool {
	return slices.Contains([][]formula.Op{{formula.Less, formula.LessEq}, {formula.Greater, formula.GreaterEq}}[i], op)
}

// figure returns the number that n is, is said to equal, or has as its lower or upper end.
func (e *encoder) figure(n *node, upper bool) *big.Int {
	if n.op == formula.UpTo && upper {
		n = n.args[1]
	} else if n.op == formula.UpTo {
		n = n.args[0]
	}
	if n.op == formula.Ident && len(e.shapes[n.name]) > 0 {
		n = e.shapes[n.name][0].source
	}
	return n.number
}

// named returns the term of a free name.
func (e *encoder) named(name string) *term {
	if t := e.terms[name]; t != nil {
		return t
	}
	s := e.sortOf(e.types[name])
	e.visiting[name] = true
	t := e.shaped(name, s)
	delete(e.visiting, name)
	e.terms[name] = t
	s.remember(t)
	return t
}

func (e *encoder) shaped(name string, s *sort) *term {
	if e.types[name].Equal(formula.CarrierSet(name)) {
		return e.universe(s.left)
	}
	for _, shape := range e.shapes[name] {
		if slices.ContainsFunc(shape.source.free, func(other string) bool { return e.visiting[other] }) {
			continue
		}
		// A comprehension looks its names up late, which would hide a cycle.
		for _, other := range shape.source.free {
			e.named(other)
		}
		source := e.value(shape.source, nil)
		switch shape.op {
		case formula.Equal:
			e.definitions[shape.stated], e.equated[name] = true, shape.source
			return source
		case formula.Partition:
			return source
		case formula.In:
			return e.pick(source)
		}
		return e.subsetOf(source)
	}
	if s.kind == formula.GivenType {
		return e.nextElement(s)
	}
	return e.unknown(s)
}
