package formula

func notAnExpression(n *Node) *Error {
	return errorAt(n.Start, n.End, "", "%s is not an expression", quoted(n.String()))
}

func typeTooLarge(n *Node) *Error {
	return errorAt(n.Start, n.End, "", "the type of %s has more than %d parts", quoted(n.String()), maxTypeSize)
}

// describe spells a type, with ? for its unknown parts.
func (c *checker) describe(r typeRef) string {
	t, _ := c.resolve(r)
	return excerpt(t.String())
}

func (c *checker) mismatch(parent, arg *Node, actual, wanted typeRef) *Error {
	if c.overspent() {
		return typeTooLarge(arg)
	}
	if c.terms[c.find(actual)].kind == 0 || c.terms[c.find(wanted)].kind == 0 {
		return errorAt(arg.Start, arg.End, "nothing can be a member or a part of itself",
			"type mismatch in %s: the type of %s would have to contain itself", quoted(parent.String()), quoted(arg.String()))
	}
	has, _ := c.resolve(actual)
	needs, _ := c.resolve(wanted)
	return errorAt(arg.Start, arg.End, mismatchHint(parent.Op, has, needs), "type mismatch in %s: %s has type %s, but %s is needed",
		quoted(parent.String()), quoted(arg.String()), c.describe(actual), c.describe(wanted))
}

func mismatchHint(op Op, has, needs *Type) string {
	isSet := has.Kind == PowerType
	switch {
	case op == Minus && isSet:
		return `the difference of two sets is ∖, or \ in ASCII`
	case op == Mul && isSet:
		return "the product of two sets is ×, or ** in ASCII"
	case op == Plus && isSet:
		return `the union of two sets is ∪, or \/ in ASCII`
	case op == In && isSet && has.Left.Equal(needs):
		return "between two sets of one type, write ⊆, or <: in ASCII"
	case op == Apply && isSet && has.Left.Equal(needs):
		return "the image of a set is written r[S]"
	case op == SubsetEq && !isSet && needs.Kind == PowerType:
		return "for a member of a set, write ∈, or : in ASCII"
	case needs.Kind == PowerType && has.Equal(needs.Left):
		return "a set is needed: write {x} for the set of x alone"
	case needs.Kind == PowerType && needs.Left == nil:
		return "a set is needed here"
	case needs.Kind == PowerType && needs.Left.Kind == ProductType && (!isSet || has.Left != nil && has.Left.Kind != ProductType):
		return "a relation or a function is needed here"
	}
	return "each carrier set is a type of its own, apart from ℤ, BOOL and every other carrier set"
}

// undetermined reports a node whose type is known only as far as partial.
func (c *checker) undetermined(n *Node, partial *Type) *Error {
	if c.overspent() {
		return typeTooLarge(n)
	}
	text, known := excerpt(n.String()), ""
	if partial != nil {
		known = " beyond " + excerpt(partial.String())
	}
	hint := "check its spelling, or say what it is, as in " + text + " ∈ S or " + text + " ⊆ S"
	if n.Op != Ident {
		atom := canonicalOp(n)
		hint = "write its type: (" + atom.spelling(Unicode) + " ⦂ " + genericForm(atom) + ")"
	}
	return errorAt(n.Start, n.End, hint, "the type of `%s` cannot be determined%s", text, known)
}
