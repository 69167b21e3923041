package formula

// Same reports whether two formulas are one tree, up to the names of bound
// variables and the Form of their binders. {} is the same as ∅, and nil as nil.
// Types written with ⦂ count.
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
	for i, variable := range a.Vars {
		if !variable.OfType.Equal(b.Vars[i].OfType) || !a.binds() && variable.Name != b.Vars[i].Name {
			return false
		}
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

func canonicalOp(n *Node) Op {
	if n.Op == SetExtension && len(n.Args) == 0 {
		return EmptySet
	}
	return n.Op
}
