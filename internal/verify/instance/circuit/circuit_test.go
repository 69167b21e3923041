package circuit_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"kaossync/internal/verify/instance/circuit"
)

func TestArithmeticIsExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := circuit.New(1 << 20)
		draw := func(name string) (int64, circuit.Number) {
			v := rapid.Int64Range(-128, 127).Draw(t, name)
			n := circuit.Constant(big.NewInt(v))
			if rapid.Bool().Draw(t, name+" is unknown") {
				unknown := c.Inputs(8)
				c.Require(c.Equal(unknown, n))
				n = unknown
			}
			return v, n
		}
		x, a := draw("a")
		y, b := draw("b")
		results := []circuit.Number{c.Add(a, b), c.Subtract(a, b), c.Multiply(a, b), c.Choose(c.Less(a, b), a, b)}
		if !c.Solve() {
			t.Fatal("there is no solution")
		}
		for i, want := range []int64{x + y, x - y, x * y, min(x, y)} {
			if got := c.NumberValue(results[i]); got.Int64() != want {
				t.Errorf("result %d of %d and %d is %s, want %d", i, x, y, got, want)
			}
		}
	})
}

// pigeons asks for one pigeon more than there are holes, which takes a solver exponentially long.
func pigeons(holes, limit int) (isExhausted bool, steps int) {
	c := circuit.New(limit)
	defer func() { _, isExhausted = recover().(circuit.Exhausted); steps = c.Steps }()
	var earlier []circuit.Number
	for range holes + 1 {
		hole := c.Inputs(holes)
		c.Require(hole...)
		for _, other := range earlier {
			for i := range hole {
				c.Require(hole[i].Not(), other[i].Not())
			}
		}
		earlier = append(earlier, hole)
	}
	if c.Solve() {
		panic("the pigeons fit")
	}
	return false, 0
}

func TestTheSolverStopsAtTheLimitAndNoSooner(t *testing.T) {
	if isExhausted, steps := pigeons(20, 50_000); !isExhausted || steps != 50_000 {
		t.Errorf("a hard problem ended after %d steps", steps)
	}
	_, needed := pigeons(6, 1<<30)
	for limit, want := range map[int]bool{needed: false, needed - 1: true} {
		if isExhausted, _ := pigeons(6, limit); isExhausted != want {
			t.Errorf("with %d of %d steps, exhausted is %v", limit, needed, isExhausted)
		}
	}
}
