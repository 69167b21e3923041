package circuit

import (
	"math/big"
	"slices"
	"sync"

	"github.com/crillab/gophersat/solver"
)

// Require asks that one of the bits be true in a solution.
func (c *Circuit) Require(bits ...Bit) {
	if slices.Contains(bits, True) {
		return
	}
	if len(bits) == 1 && c.nodes[bits[0].node()].operands != nil {
		operands := c.nodes[bits[0].node()].operands
		if bits[0].isNegated() {
			c.Require(negated(operands)...)
			return
		}
		for _, operand := range operands {
			c.Require(operand)
		}
		return
	}
	c.addClause(nil, bits)
}

func negated(bits []Bit) []Bit {
	opposite := make([]Bit, len(bits))
	for i, b := range bits {
		opposite[i] = b.Not()
	}
	return opposite
}

func (c *Circuit) addClause(clause []int, needs []Bit) {
	c.Spend(1 + len(needs))
	for _, b := range needs {
		if b == False {
			continue
		}
		if clause = append(clause, c.literal(b)); !c.nodes[b.node()].needed[b&1] {
			c.nodes[b.node()].needed[b&1], c.waiting = true, append(c.waiting, b)
		}
	}
	c.clauses, c.IsImpossible = append(c.clauses, clause), c.IsImpossible || len(clause) == 0
}

func (c *Circuit) literal(b Bit) int {
	n := &c.nodes[b.node()]
	if n.variable == 0 {
		c.variables++
		n.variable = c.variables
	}
	if b.isNegated() {
		return -n.variable
	}
	return n.variable
}

// Settle writes the clauses of the gates that the requirements rely on, each in
// the direction that is needed, and expands the deferred bits among them.
func (c *Circuit) Settle() {
	for len(c.waiting) > 0 && !c.IsImpossible {
		b := c.waiting[0]
		c.waiting = c.waiting[1:]
		switch operands := c.nodes[b.node()].operands; {
		case operands == nil:
			if expand := c.deferred[b]; expand != nil {
				expand()
			}
		case b.isNegated():
			c.addClause([]int{-c.literal(b)}, negated(operands))
		default:
			for i := range operands {
				c.addClause([]int{-c.literal(b)}, operands[i:i+1])
			}
		}
	}
}

// Solve reports whether the requirements can be met. Value then gives a solution.
func (c *Circuit) Solve() bool {
	if c.Settle(); c.IsImpossible {
		return false
	}
	model, solved := c.search()
	if solved {
		c.values = make([]bool, 1, len(c.nodes))
		c.evaluate(model)
	}
	return solved
}

// solving serves one search at a time, since gophersat learns clauses in a global buffer.
var solving sync.Mutex

// search runs the solver, which cannot be told to stop. It can be told to send
// each clause that it learns, though: those are counted, and closing the channel
// ends it with a panic at the same conflict on every machine.
func (c *Circuit) search() (model []bool, solved bool) {
	if len(c.clauses) == 0 {
		return nil, true
	}
	solving.Lock()
	defer solving.Unlock()
	s := solver.New(solver.ParseSliceNb(c.clauses, c.variables))
	s.Certified, s.CertChan = true, make(chan string)
	done := make(chan any, 1)
	go func() {
		defer func() { done <- recover() }()
		solved = s.Solve() == solver.Sat
	}()
	// A conflict takes longer in a larger problem.
	for price := 30 + c.variables/40; c.Steps+price <= c.limit; {
		c.Steps += price
		select {
		case <-s.CertChan:
		case failure := <-done:
			if failure != nil {
				// A fault of the solver's own leaves the question as open as a lack of steps does.
				panic(Exhausted{})
			}
			if solved {
				model = s.Model()
			}
			return model, solved
		}
	}
	close(s.CertChan)
	<-done
	c.Steps = c.limit
	panic(Exhausted{})
}

// evaluate gives the nodes that have none their values. An input that no clause has is false.
func (c *Circuit) evaluate(model []bool) {
	for _, n := range c.nodes[len(c.values):] {
		value := n.variable > 0 && n.variable <= len(model) && model[n.variable-1]
		if n.operands != nil {
			value = !slices.ContainsFunc(n.operands, func(b Bit) bool { return c.values[b.node()] == b.isNegated() })
		}
		c.values = append(c.values, value)
	}
}

// Value returns a bit's value in the solution.
func (c *Circuit) Value(b Bit) bool {
	c.evaluate(nil)
	return c.values[b.node()] != b.isNegated()
}

// NumberValue returns a number's value in the solution.
func (c *Circuit) NumberValue(n Number) *big.Int { return n.value(c.Value) }
