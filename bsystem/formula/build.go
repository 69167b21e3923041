package formula

import "strconv"

// Number builds an integer literal.
func Number(v int) *Node { return &Node{Op: Int, Name: strconv.Itoa(v)} }

// Conjuncts returns the parts of a conjunction, however it is bracketed. Any
// other predicate is its own only part, and nil has none.
func Conjuncts(n *Node) []*Node { return appendConjuncts(nil, n) }

func appendConjuncts(parts []*Node, n *Node) []*Node {
	if n == nil {
		return parts
	}
	if n.Op != And {
		return append(parts, n)
	}
	for _, arg := range n.Args {
		parts = appendConjuncts(parts, arg)
	}
	return parts
}

// Conjoin builds one flat conjunction of the parts that are not nil: ⊤ for none.
func Conjoin(parts ...*Node) *Node {
	flat := make([]*Node, 0, len(parts))
	for _, part := range parts {
		flat = appendConjuncts(flat, part)
	}
	switch len(flat) {
	case 0:
		return New(Top)
	case 1:
		return flat[0]
	}
	return New(And, flat...)
}
