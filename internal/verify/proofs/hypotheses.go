package proofs

import (
	"slices"
	"strconv"
	"sync"

	"kaossync/bsystem/formula"
)

// A shape is the same for formulas that Rodin takes for one. It leaves out the names of bound
// variables, and the types that a proof spells and a component does not.
type shape string

func shapeOf(formulas ...*formula.Node) shape {
	var text []byte
	for _, n := range formulas {
		text = appendShape(text, n, nil)
	}
	return shape(text)
}

func appendShape(text []byte, n *formula.Node, bound []string) []byte {
	text = append(text, '(', byte(n.Op))
	for i, name := range slices.Backward(bound) {
		if n.Op == formula.Ident && name == n.Name {
			return append(strconv.AppendInt(text, int64(i), 10), ')')
		}
	}
	text = append(text, n.Name...)
	for _, variable := range n.Vars {
		if n.Op.Category() == formula.Assignment {
			text = appendShape(text, variable, nil)
		} else {
			text, bound = append(text, '.'), append(slices.Clip(bound), variable.Name)
		}
	}
	for _, arg := range n.Args {
		text = appendShape(text, arg, bound)
	}
	return append(text, ')')
}

// hypotheses are predicates in the order in which they may be assumed.
type hypotheses struct {
	formulas []*formula.Node
	// first has the index of the first formula that gives each hypothesis, from the first question on.
	first   map[shape]int
	indexed sync.Once
}

// give reports whether one of the first count formulas gives a hypothesis. Rodin also assumes that they are well defined.
func (h *hypotheses) give(hypothesis shape, count int) bool {
	h.indexed.Do(func() {
		h.first = map[shape]int{}
		for i, n := range slices.Backward(h.formulas) {
			for _, given := range append(conditions(n), n) {
				h.first[shapeOf(given)] = i
			}
		}
	})
	index, isGiven := h.first[hypothesis]
	return isGiven && index < count
}

// conditions returns what must hold for a formula to be well defined. Rodin words some of them
// otherwise, and simplifies them, but its condition stays the same while these do.
func conditions(n *formula.Node) (all []*formula.Node) {
	isLazy := n.Op == formula.And || n.Op == formula.Or || n.Op == formula.Implies || (len(n.Vars) > 0 && n.Op.Category() == formula.Expression)
	for i, arg := range n.Args {
		own := conditions(arg)
		if isLazy && i > 0 && len(own) > 0 {
			own = []*formula.Node{formula.New(formula.Implies, formula.New(n.Op, n.Args[:i]...), formula.Conjoin(own...))}
		}
		all = append(all, own...)
	}
	if len(n.Vars) > 0 && len(all) > 0 && n.Op.Category() != formula.Assignment {
		all = []*formula.Node{{Op: formula.ForAll, Vars: n.Vars, Args: []*formula.Node{formula.Conjoin(all...)}}}
	}
	zero := formula.Number(0)
	switch n.Op {
	case formula.Apply:
		return append(all, formula.New(formula.In, n.Args[1], formula.New(formula.Dom, n.Args[0])))
	case formula.Card:
		return append(all, formula.New(formula.Finite, n.Args[0]))
	case formula.Min, formula.Max, formula.GenInter:
		return append(all, formula.New(formula.NotEqual, n.Args[0], formula.New(formula.EmptySet)))
	case formula.QuantInter:
		return append(all, &formula.Node{Op: formula.Exists, Vars: n.Vars, Args: n.Args[:1]})
	case formula.Div:
		return append(all, formula.New(formula.NotEqual, n.Args[1], zero))
	case formula.Mod:
		return append(all, formula.New(formula.LessEq, zero, n.Args[0]), formula.New(formula.Less, zero, n.Args[1]))
	case formula.Power:
		return append(all, formula.New(formula.LessEq, zero, n.Args[0]), formula.New(formula.LessEq, zero, n.Args[1]))
	default:
		return all
	}
}
