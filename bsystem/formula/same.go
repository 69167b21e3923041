package formula

import (
	"slices"
	"strings"
)

// Same reports whether two formulas are one tree, up to the names of bound
// variables, the Form of their binders and the order of the variables of a :∣.
// {} is the same as ∅, and nil as nil. Types written with ⦂ count.
func Same(a, b *Node) bool {
	if a == nil || b == nil || a == b {
		return a == b
	}
	var c comparison
	return c.same(a, b)
}

// comparison holds the variables bound on each side, at matching positions.
type comparison struct{ left, right nameSet }

func (c *comparison) same(a, b *Node) bool {
	if canonicalOp(a) != canonicalOp(b) || len(a.Args) != len(b.Args) || len(a.Vars) != len(b.Vars) || !a.OfType.Equal(b.OfType) {
		return false
	}
	switch a.Op {
	case Int:
		return a.Name == b.Name
	case Ident:
		at := c.left.position(a.Name)
		return at == c.right.position(b.Name) && (at >= 0 || a.Name == b.Name)
	}
	if !sameVars(a, b) {
		return false
	}
	outer := c.left.size()
	if a.binds() {
		declare(&c.left, a.Vars)
		declare(&c.right, b.Vars)
	}
	for i, arg := range a.Args {
		if !c.same(arg, b.Args[i]) {
			return false
		}
	}
	c.left.truncate(outer)
	c.right.truncate(outer)
	return true
}

func sameVars(a, b *Node) bool {
	left, right := a.Vars, b.Vars
	if a.Op == BecomesSuchThat {
		byName := func(v, w *Node) int { return strings.Compare(v.Name, w.Name) }
		left, right = slices.SortedFunc(slices.Values(left), byName), slices.SortedFunc(slices.Values(right), byName)
	}
	return slices.EqualFunc(left, right, func(v, w *Node) bool { return v.OfType.Equal(w.OfType) && (a.binds() || v.Name == w.Name) })
}

func canonicalOp(n *Node) Op {
	if n.Op == SetExtension && len(n.Args) == 0 {
		return EmptySet
	}
	return n.Op
}
