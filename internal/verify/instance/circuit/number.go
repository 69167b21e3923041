package circuit

import (
	"math/big"
	"slices"
)

// Number is an integer in two's complement, lowest bit first. A result is as
// wide as it needs to be, so nothing overflows.
type Number []Bit

// Constant returns the number whose value is v.
func Constant(v *big.Int) Number {
	n := make(Number, v.BitLen()+1)
	for i := range n {
		n[i] = Bit(v.Bit(i))
	}
	return n.trimmed()
}

// Natural returns the number with these bits and no sign.
func Natural(bits ...Bit) Number { return append(Number(slices.Clone(bits)), False).trimmed() }

// Inputs returns bits that the solver chooses.
func (c *Circuit) Inputs(width int) Number {
	n := make(Number, width)
	for i := range n {
		n[i] = c.Input()
	}
	return n
}

// Fixed returns the value of a number that depends on no input, or else nil.
func (n Number) Fixed() *big.Int {
	if slices.ContainsFunc(n, func(b Bit) bool { return b > True }) {
		return nil
	}
	return n.value(func(b Bit) bool { return b == True })
}

func (n Number) value(isSet func(Bit) bool) *big.Int {
	v := new(big.Int)
	if isSet(n[len(n)-1]) {
		v.Lsh(big.NewInt(-1), uint(len(n)))
	}
	for i, b := range n {
		if isSet(b) {
			v.SetBit(v, i, 1)
		}
	}
	return v
}

func (n Number) bit(i int) Bit { return n[min(i, len(n)-1)] }

func (n Number) trimmed() Number {
	for len(n) > 1 && n[len(n)-1] == n[len(n)-2] {
		n = n[:len(n)-1]
	}
	return n
}

// Add returns a + b.
func (c *Circuit) Add(a, b Number) Number { return c.sum(a, b, False) }

// Subtract returns a − b.
func (c *Circuit) Subtract(a, b Number) Number { return c.sum(a, b, True) }

// sum adds b or, if subtract is True, its complement and one.
func (c *Circuit) sum(a, b Number, subtract Bit) Number {
	total, carry := make(Number, max(len(a), len(b))+1), subtract
	c.Spend(len(total))
	for i := range total {
		x, y := a.bit(i), b.bit(i)^subtract
		total[i], carry = c.Iff(c.Iff(x, y), carry), c.majority(x, y, carry)
	}
	return total.trimmed()
}

func (c *Circuit) majority(x, y, z Bit) Bit { return c.Or(c.And(x, y), c.And(c.Or(x, y), z)) }

// Multiply returns a ∗ b.
func (c *Circuit) Multiply(a, b Number) Number {
	if a.Fixed() != nil {
		a, b = b, a
	}
	product := Number{False}
	for i, factor := range b {
		if factor == False {
			continue
		}
		row := make(Number, i, i+len(a))
		for _, bit := range a {
			row = append(row, c.And(bit, factor))
		}
		if i == len(b)-1 {
			product = c.Subtract(product, row)
		} else {
			product = c.Add(product, row)
		}
	}
	return product
}

// Count returns how many of the bits are true.
func (c *Circuit) Count(bits []Bit) Number {
	if len(bits) < 2 {
		return Natural(bits...)
	}
	return c.Add(c.Count(bits[:len(bits)/2]), c.Count(bits[len(bits)/2:]))
}

// Equal is true if a = b.
func (c *Circuit) Equal(a, b Number) Bit {
	agree := make([]Bit, max(len(a), len(b)))
	c.Spend(len(agree) / 2)
	for i := range agree {
		agree[i] = c.Iff(a.bit(i), b.bit(i))
	}
	return c.And(agree...)
}

// Less is true if a < b.
func (c *Circuit) Less(a, b Number) Bit {
	less, sign := False, max(len(a), len(b))-1
	c.Spend(sign / 2)
	for i := range sign {
		less = c.majority(a.bit(i).Not(), b.bit(i), less)
	}
	return c.majority(a.bit(sign), b.bit(sign).Not(), less)
}

// Choose is then where condition holds, and otherwise elsewhere.
func (c *Circuit) Choose(condition Bit, then, otherwise Number) Number {
	chosen := make(Number, max(len(then), len(otherwise)))
	for i := range chosen {
		chosen[i] = c.If(condition, then.bit(i), otherwise.bit(i))
	}
	return chosen.trimmed()
}
