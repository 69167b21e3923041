package formula

import "slices"

// leadingTypings counts the conjuncts that Typed has put in front of t.
func (r *bReader) leadingTypings(t *BTerm) (count int) {
	if t.op != And || t.brackets == 0 {
		return 0
	}
	for count < len(t.args) && t.args[count].brackets > 0 {
		if _, typ := r.typing(t.args[count]); typ == nil {
			break
		}
		count++
	}
	if count != len(t.args)-1 {
		return 0
	}
	return count
}

func joinConjuncts(conjuncts []*Node) *Node {
	if len(conjuncts) == 1 {
		return conjuncts[0]
	}
	return New(And, conjuncts...)
}

func (r *bReader) withoutAddedTypes(n *Node) *Node {
	clone := *n
	if r.added[n] {
		clone.OfType = nil
	}
	clone.Vars, clone.Args = slices.Clone(n.Vars), slices.Clone(n.Args)
	for _, nodes := range [][]*Node{clone.Vars, clone.Args} {
		for i, node := range nodes {
			nodes[i] = r.withoutAddedTypes(node)
		}
	}
	return withNaturalForm(&clone)
}

// annotate gives n the type that t spells.
func (r *bReader) annotate(n *Node, typ *Type, t *BTerm) *Node {
	n.OfType = typ
	if t.brackets < doubled {
		if r.added == nil {
			r.added = map[*Node]bool{}
		}
		r.added[n] = true
	}
	return n
}

// asType returns the type whose values are exactly the members of t, or nil.
func (r *bReader) asType(t *BTerm) *Type {
	switch t.op {
	case Integers:
		return &Type{Kind: IntegerType}
	case Booleans:
		return &Type{Kind: BoolType}
	case Ident:
		if name, err := r.names.Resolve(t.text); err == nil && r.binding(t.text) < 0 && isCarrierSet(name, r.names) {
			return &Type{Kind: GivenType, Name: name}
		}
	case Pow:
		if member := r.asType(t.args[0]); member != nil {
			return &Type{Kind: PowerType, Left: member}
		}
	case Mul:
		product := r.asType(t.args[0])
		for _, arg := range t.args[1:] {
			right := r.asType(arg)
			if product == nil || right == nil {
				return nil
			}
			product = &Type{Kind: ProductType, Left: product, Right: right}
		}
		return product
	}
	return nil
}

func (r *bReader) typing(t *BTerm) (word string, typ *Type) {
	if t.op != In || !t.args[0].is(Ident) {
		return "", nil
	}
	return t.args[0].text, r.asType(t.args[1])
}
