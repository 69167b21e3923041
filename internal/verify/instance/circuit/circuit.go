// Package circuit builds Boolean circuits and integer arithmetic on them, and
// has a SAT solver find inputs that meet what is required. All its work is
// counted, so that a limit gives the same answer on every machine.
package circuit

import (
	"encoding/binary"
	"slices"
)

// Bit is the output of a node, or its negation.
type Bit int32

// The constants.
const (
	False Bit = 0
	True  Bit = 1
)

// Not negates b.
func (b Bit) Not() Bit { return b ^ 1 }

func (b Bit) node() int       { return int(b >> 1) }
func (b Bit) isNegated() bool { return b&1 == 1 }

// Exhausted is the panic of a circuit that has taken all its steps.
type Exhausted struct{}

// A node is the conjunction of its operands or, with none, an input.
type node struct {
	operands []Bit
	// variable is its number in the clauses, or zero.
	variable int
	// needed says, for the node and for its negation, whether a clause relies on it.
	needed [2]bool
}

// Circuit is a set of requirements on shared gates.
type Circuit struct {
	// Steps is the work done so far.
	Steps int
	// IsImpossible says that False has been required, so that nothing more need be.
	IsImpossible bool

	limit     int
	nodes     []node
	gates     map[string]Bit
	pairs     map[uint64]Bit
	deferred  map[Bit]func()
	waiting   []Bit
	clauses   [][]int
	variables int
	key       []byte
	scratch   []Bit
	// values has each node's output, once there is a solution.
	values []bool
}

// New returns an empty circuit that may take limit steps.
func New(limit int) *Circuit {
	return &Circuit{limit: limit, nodes: make([]node, 1), gates: map[string]Bit{}, pairs: map[uint64]Bit{}, deferred: map[Bit]func(){}}
}

// Spend counts work, and panics with Exhausted beyond the limit.
func (c *Circuit) Spend(steps int) {
	if c.Steps += steps; c.Steps > c.limit {
		panic(Exhausted{})
	}
}

// Input returns a bit that the solver chooses.
func (c *Circuit) Input() Bit { return c.add(nil) }

func (c *Circuit) add(operands []Bit) Bit {
	c.Spend(1 + len(operands))
	c.nodes = append(c.nodes, node{operands: operands})
	return Bit(len(c.nodes)-1) << 1
}

// Deferred returns an input whose meaning is given late: Settle calls ifTrue if
// a requirement can rely on its being true, and ifFalse if on its being false.
func (c *Circuit) Deferred(ifTrue, ifFalse func(self Bit)) Bit {
	self := c.Input()
	c.deferred[self], c.deferred[self.Not()] = func() { ifTrue(self) }, func() { ifFalse(self) }
	return self
}

// And is true if all the bits are.
func (c *Circuit) And(bits ...Bit) Bit { return c.conjoin(bits, 0) }

// Or is true if any of the bits is.
func (c *Circuit) Or(bits ...Bit) Bit { return c.conjoin(bits, 1).Not() }

func (c *Circuit) conjoin(bits []Bit, flip Bit) Bit {
	if len(bits) == 2 {
		return c.both(bits[0]^flip, bits[1]^flip)
	}
	operands := c.scratch[:0]
	for _, b := range bits {
		if b ^= flip; b == False {
			return False
		} else if b != True {
			operands = append(operands, b)
		}
	}
	c.scratch = operands
	slices.Sort(operands)
	switch operands = slices.Compact(operands); len(operands) {
	case 0:
		return True
	case 1:
		return operands[0]
	case 2:
		return c.both(operands[0], operands[1])
	}
	c.key = c.key[:0]
	for i, b := range operands {
		if i > 0 && operands[i-1] == b.Not() {
			return False
		}
		c.key = binary.LittleEndian.AppendUint32(c.key, uint32(b))
	}
	gate, known := c.gates[string(c.key)]
	if !known {
		gate = c.add(slices.Clone(operands))
		c.gates[string(c.key)] = gate
	}
	return gate
}

// both is the conjunction of two bits, which is most of all work.
func (c *Circuit) both(a, b Bit) Bit {
	switch a, b = min(a, b), max(a, b); {
	case a == False || a == b.Not():
		return False
	case a == True || a == b:
		return b
	}
	key := uint64(a)<<32 | uint64(b)
	gate, known := c.pairs[key]
	if !known {
		gate = c.add([]Bit{a, b})
		c.pairs[key] = gate
	}
	return gate
}

// Implies is false only if a is true and b false.
func (c *Circuit) Implies(a, b Bit) Bit { return c.Or(a.Not(), b) }

// Iff is true if a and b agree.
func (c *Circuit) Iff(a, b Bit) Bit { return c.And(c.Implies(a, b), c.Implies(b, a)) }

// If is then where condition holds, and otherwise elsewhere.
func (c *Circuit) If(condition, then, otherwise Bit) Bit {
	if then == otherwise {
		return then
	}
	return c.And(c.Implies(condition, then), c.Or(condition, otherwise))
}
