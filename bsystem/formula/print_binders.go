package formula

import "slices"

func (p *printer) binder(n *Node) {
	form := writtenForm(n)
	braces := n.Op == Comprehension && form != Lambda
	if braces {
		p.write("{")
	} else {
		p.prefix(n.Op)
	}
	switch form {
	case Implicit:
		p.operand(n.Args[1], strength(n.Args[1]) == levelBinder)
		p.spaced(tokenBar)
		p.node(n.Args[0])
	case Lambda:
		p.pattern(n.Args[1].Args[0], n.Vars)
		p.body(n.Args[0], n.Args[1].Args[1:])
	default:
		for i, variable := range n.Vars {
			if i > 0 {
				p.write(",")
			}
			p.declaration(variable)
		}
		p.body(n.Args[0], n.Args[1:])
	}
	if braces {
		p.write("}")
	}
}

// body writes ·P, then ∣E if there is a value.
func (p *printer) body(condition *Node, value []*Node) {
	p.token(tokenDot)
	p.node(condition)
	if len(value) > 0 {
		p.spaced(tokenBar)
		p.node(value[0])
	}
}

func (p *printer) declaration(variable *Node) {
	p.write(variable.Name)
	if variable.OfType == nil {
		return
	}
	if p.syntax == ASCII {
		p.spaced(tokenOfType)
	} else {
		p.token(tokenOfType)
	}
	p.node(variable.OfType.Set())
}

// pattern writes the pattern of a λ, and returns the variables it has not used.
func (p *printer) pattern(n *Node, vars []*Node) []*Node {
	if n.Op == Ident {
		p.declaration(vars[0])
		return vars[1:]
	}
	vars = p.pattern(n.Args[0], vars)
	p.spaced(Maplet)
	if n.Args[1].Op == Ident {
		return p.pattern(n.Args[1], vars)
	}
	p.write("(")
	vars = p.pattern(n.Args[1], vars)
	p.write(")")
	return vars
}

// writtenForm is n's Form if that would bind exactly n's variables, else Explicit.
// A built tree may claim a form that would change its meaning.
func writtenForm(n *Node) Form {
	if n.Form == Explicit || len(n.Args) < 2 {
		return Explicit
	}
	value := n.Args[1]
	if n.Form == Implicit {
		if slices.EqualFunc(freeIdentifiers(value), n.Vars, func(used, bound *Node) bool {
			return used.Name == bound.Name && bound.OfType == nil
		}) {
			return Implicit
		}
	} else if n.Op == Comprehension && value.Op == Maplet && patternSize(value.Args[0]) == len(n.Vars) &&
		slices.EqualFunc(freeIdentifiers(value.Args[0]), n.Vars, func(used, bound *Node) bool { return used.Name == bound.Name }) {
		return Lambda
	}
	return Explicit
}

// patternSize counts the names in a tree of maplets, and is -1 for anything else.
func patternSize(n *Node) int {
	if n.Op == Ident {
		return 1
	}
	if n.Op == Maplet {
		if left, right := patternSize(n.Args[0]), patternSize(n.Args[1]); left > 0 && right > 0 {
			return left + right
		}
	}
	return -1
}
