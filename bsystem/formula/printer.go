package formula

import (
	"slices"
	"strings"
	"sync"
)

// Print writes n so that Parse reads the same tree back. That does not hold in
// ASCII for a formula with a name for which IsASCIIKeyword holds.
func Print(n *Node, s Syntax) string {
	if n == nil {
		return ""
	}
	p := printers.Get().(*printer)
	defer printers.Put(p)
	p.syntax, p.text = s, p.text[:0]
	p.node(n)
	return string(p.text)
}

// String prints n in Unicode.
func (n *Node) String() string { return Print(n, Unicode) }

var printers = sync.Pool{New: func() any { return new(printer) }}

type printer struct {
	syntax Syntax
	text   []byte
}

func (p *printer) write(text string)    { p.text = append(p.text, text...) }
func (p *printer) token(kind tokenKind) { p.write(tokenSpelling(kind, p.syntax)) }

func (p *printer) spaced(kind tokenKind) {
	p.write(" ")
	p.token(kind)
	p.write(" ")
}

// prefix writes an operator, and a space if it is a word that could run into a name.
func (p *printer) prefix(op Op) {
	p.token(op)
	if nameEnd(op.spelling(p.syntax), 0) > 0 {
		p.write(" ")
	}
}

func (p *printer) node(n *Node) {
	switch operators[n.Op].shape {
	case shapeLeaf:
		p.leaf(n)
	case shapeAtom:
		p.token(n.Op)
		if n.OfType != nil {
			p.spaced(tokenOfType)
			p.node(n.OfType.Set())
		}
	case shapeInfix, shapeChain:
		p.infix(n)
	case shapePrefix:
		p.unary(n)
	case shapePostfix:
		p.postfix(n)
	case shapeCall:
		p.token(n.Op)
		p.list("(", n.Args, ")")
	case shapeBraces:
		p.list("{", n.Args, "}")
	case shapeBinder:
		p.binder(n)
	case shapeAssignment:
		p.list("", n.Vars, "")
		p.spaced(n.Op)
		p.list("", n.Args, "")
	}
}

func (p *printer) leaf(n *Node) {
	name, negative := strings.CutPrefix(n.Name, "-")
	if negative {
		p.token(Minus)
	}
	p.write(name)
}

func (p *printer) list(before string, members []*Node, after string) {
	p.write(before)
	for i, member := range members {
		if i > 0 {
			p.write(", ")
		}
		p.node(member)
	}
	p.write(after)
}

func (p *printer) operand(n *Node, brackets bool) {
	if !brackets {
		p.node(n)
		return
	}
	p.write("(")
	p.node(n)
	p.write(")")
}

func (p *printer) infix(n *Node) {
	// a‥b is tight, but 1‥n − 1 would mislead.
	tight := n.Op == UpTo && !slices.ContainsFunc(n.Args, func(arg *Node) bool {
		return infixLevel(arg.Op) > levelInterval && infixLevel(arg.Op) < levelPostfix
	})
	for i, arg := range n.Args {
		if i > 0 && tight {
			p.token(n.Op)
		} else if i > 0 {
			p.spaced(n.Op)
		}
		p.operand(arg, needsBrackets(n.Op, arg, i == 0))
	}
}

// strength is how tightly n holds together once printed.
func strength(n *Node) level {
	switch {
	case n.Op == Int && strings.HasPrefix(n.Name, "-"):
		return levelSum
	case n.Op == Comprehension && writtenForm(n) != Lambda:
		return levelClosed
	case n.Op != Ident && n.OfType != nil:
		return levelNone
	}
	return operators[n.Op].level
}

// needsBrackets also asks for two kinds that only help the reader: round an
// interval among set operators, and between unlike set operators.
func needsBrackets(parent Op, child *Node, first bool) bool {
	outer, inner := operators[parent].level, strength(child)
	switch {
	case inner == levelBinder, outer == levelSet && inner == levelInterval:
		return true
	case inner != outer:
		return inner < outer
	case !first:
		return true
	case child.Op == parent:
		return operators[parent].shape == shapeChain || !groupsLeft(parent, parent)
	}
	return outer != levelSum && outer != levelProduct
}

func (p *printer) unary(n *Node) {
	arg := n.Args[0]
	brackets := arg.Op == Int || strength(arg) <= levelSum
	if n.Op == Not {
		brackets = strength(arg) != levelClosed && arg.Op != Not
	}
	if brackets {
		p.token(n.Op)
	} else {
		p.prefix(n.Op)
	}
	p.operand(arg, brackets)
}

func (p *printer) postfix(n *Node) {
	p.operand(n.Args[0], strength(n.Args[0]) < levelPostfix)
	switch n.Op {
	case Apply:
		p.list("(", n.Args[1:], ")")
	case Image:
		p.list("[", n.Args[1:], "]")
	default:
		p.token(n.Op)
	}
}
