package formula

// typedAtom reads the ⦂ and the type that follow left.
func (p *parser) typedAtom(left phrase) phrase {
	mark := p.take()
	atom := left.node
	form := genericForm(atom.Op)
	if form == "" {
		panic(errorAt(mark.start, mark.end, "as an operand it needs brackets: A ∪ (∅ ⦂ ℙ(S))",
			"%s can only follow ∅, id, prj1, prj2 or a bound variable", quoted(p.source(mark))))
	}
	written, height := p.writtenType()
	typed := p.finish(atom.Op, left.start, height)
	if !fitsGeneric(atom.Op, written) {
		panic(errorAt(typed.start, typed.end, "its type has the form "+form,
			"%s cannot have type %s", quoted(atom.Op.spelling(p.syntax)), excerpt(written.String())))
	}
	typed.node.OfType = written
	return typed
}

// genericForm describes the types of an atom that has many, and is empty for any other.
func genericForm(op Op) string {
	switch op {
	case EmptySet:
		return "ℙ(S)"
	case Identity:
		return "ℙ(S×S)"
	case Prj1:
		return "ℙ(S×T×S)"
	case Prj2:
		return "ℙ(S×T×T)"
	}
	return ""
}

func fitsGeneric(op Op, t *Type) bool {
	if t.Kind != PowerType || op == EmptySet {
		return t.Kind == PowerType
	}
	if t.Left.Kind != ProductType {
		return false
	}
	source, target := t.Left.Left, t.Left.Right
	switch op {
	case Prj1:
		return source.Kind == ProductType && source.Left.Equal(target)
	case Prj2:
		return source.Kind == ProductType && source.Right.Equal(target)
	}
	return source.Equal(target)
}

// writtenType reads the type after a ⦂.
func (p *parser) writtenType() (*Type, int32) {
	set := p.formula(tokenOfType)
	return p.asType(set.node), set.height
}

func (p *parser) asType(n *Node) *Type {
	switch n.Op {
	case Integers:
		return integerType
	case Booleans:
		return boolType
	case Ident:
		p.typeNames = append(p.typeNames, n)
		return &Type{Kind: GivenType, Name: n.Name}
	case Pow:
		return &Type{Kind: PowerType, Left: p.asType(n.Args[0])}
	case Product, Rel:
		pair := &Type{Kind: ProductType, Left: p.asType(n.Args[0]), Right: p.asType(n.Args[1])}
		if n.Op == Rel {
			return &Type{Kind: PowerType, Left: pair}
		}
		return pair
	}
	panic(errorAt(n.Start, n.End, "a type is made of ℤ, BOOL, carrier sets, ℙ, × and ↔", "%s is not a type", quoted(p.text[n.Start:n.End])))
}
