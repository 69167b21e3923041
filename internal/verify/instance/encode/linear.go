package encode

import (
	"math"

	"kaossync/internal/verify/instance/circuit"
)

// linear bounds the ways in which a number can be a sum of unknown integers and a constant:
// the total of its positive coefficients, that of its negative ones, and the size of the constant.
type linear struct{ plus, minus, constant float64 }

func boundedBy(bits circuit.Number) linear {
	if v := bits.Fixed(); v != nil {
		size, _ := v.Float64()
		return linear{constant: math.Abs(size)}
	}
	return linear{constant: math.Exp2(float64(len(bits) - 1))}
}

// isBounded reports whether the number depends on no unknown integer, but at most on choices.
func (l linear) isBounded() bool { return l.plus+l.minus == 0 }

func (l linear) negated() linear { return linear{l.minus, l.plus, l.constant} }

func (l linear) add(m linear) linear {
	return linear{l.plus + m.plus, l.minus + m.minus, l.constant + m.constant}
}

func (l linear) or(m linear) linear {
	return linear{max(l.plus, m.plus), max(l.minus, m.minus), max(l.constant, m.constant)}
}

// times multiplies by a bounded number of either sign.
func (l linear) times(factor linear) linear {
	most := max(l.plus, l.minus) * factor.constant
	return linear{most, most, l.constant * factor.constant}
}

// demand gathers the comparisons of a circuit, to tell how wide its unknown integers must be.
//
// Whatever the comparisons come to, they are a system of linear inequalities. If n
// integers can solve it, then some can that are at most n + 1 times its largest
// subdeterminant. Rows of the form x − y add nothing to a determinant, any other
// row at most the factor of its coefficients' total, and the constants n + 1 times the largest.
type demand struct {
	unknowns, heavyRows int
	weight, constant    float64
}

func (d *demand) compare(a, b linear) {
	row := a.add(b.negated())
	if row.isBounded() {
		return
	}
	d.constant = max(d.constant, row.constant)
	if row.plus > 1 || row.minus > 1 {
		d.heavyRows, d.weight = d.heavyRows+1, max(d.weight, row.plus+row.minus)
	}
}

func (d *demand) width() int {
	n := float64(d.unknowns)
	size := 2*math.Log2(n+1) + math.Log2(d.constant+2) + min(float64(d.heavyRows), n)*math.Log2(max(d.weight, 1))
	// One bit is for the sign, and one makes up for rounding.
	return int(min(size, 1<<20)) + 3
}
