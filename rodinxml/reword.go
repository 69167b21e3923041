package rodinxml

import (
	"strconv"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/splice"
)

// formulaText returns the text that a clause is to have. Of the user's text, only the parts whose meaning changes are written anew.
func formulaText(was, want *bsystem.Clause) string {
	if want.Text != "" || want.Formula == nil {
		return want.Text
	}
	before, after := formula.Print(was.Formula, formula.Unicode), formula.Print(want.Formula, formula.Unicode)
	switch {
	case was.Formula == nil || was.Text == before:
		return after
	case before == after:
		return was.Text
	}
	category := want.Formula.Op.Category()
	var parsed [3]splice.Formula
	var o outliner
	for i, text := range [...]string{was.Text, before, after} {
		node, err := formula.Parse(text, category, formula.Unicode)
		if err != nil {
			return after
		}
		// The parser gives the override that f(a) ≔ E stands for the place of the whole.
		o.keepsPoint = o.keepsPoint || node.Op == formula.BecomesEqual && node.Args[0].Start == node.Start
		parsed[i] = splice.Formula{Text: text, Root: o.term(node)}
	}
	for text := range splice.Texts(parsed[0], parsed[1], parsed[2]) {
		if node, err := formula.Parse(text, category, formula.Unicode); err == nil && formula.Same(node, want.Formula) {
			return text
		}
	}
	return after
}

// An outliner says where the parts of a parsed formula stand.
type outliner struct {
	// keepsPoint takes f ≔ f <+ {a ↦ E} for another spelling of the user's f(a) ≔ E.
	keepsPoint bool
}

func (o outliner) term(n *formula.Node) *splice.Term {
	t := &splice.Term{Kind: kindOf(n), Start: int(n.Start), End: int(n.End)}
	switch {
	case o.keepsPoint && setsOnePoint(n):
		pair := n.Args[0].Args[1].Args[0]
		t.Kind, t.Operands = "point", o.terms(n.Vars[0], pair.Args[0], pair.Args[1])
	case n.Op.Category() == formula.Assignment:
		t.Operands = []*splice.Term{splice.Group(o.terms(n.Vars...)), splice.Group(o.terms(n.Args...))}
	case n.Form == formula.Lambda:
		t.Operands = o.terms(n.Args[1].Args[0], n.Args[0], n.Args[1].Args[1])
	case n.Form == formula.Implicit:
		t.Operands = o.terms(n.Args[1], n.Args[0])
	case len(n.Vars) > 0:
		t.Operands = append([]*splice.Term{splice.Group(o.terms(n.Vars...))}, o.terms(n.Args...)...)
	default:
		t.Operands, t.IsList = o.terms(n.Args...), isList(n.Op)
	}
	return t
}

func (o outliner) terms(nodes ...*formula.Node) []*splice.Term {
	terms := make([]*splice.Term, len(nodes))
	for i, n := range nodes {
		terms[i] = o.term(n)
	}
	return terms
}

func kindOf(n *formula.Node) string {
	op := n.Op
	if op == formula.SetExtension && len(n.Args) == 0 {
		op = formula.EmptySet
	}
	kind := strconv.Itoa(int(op)) + " " + strconv.Itoa(int(n.Form)) + " " + n.Name
	if n.OfType != nil {
		kind += " " + n.OfType.Set().String()
	}
	return kind
}

func isList(op formula.Op) bool {
	switch op {
	case formula.SetExtension, formula.Partition, formula.And, formula.Or, formula.Union, formula.Inter,
		formula.ForwardComp, formula.BackwardComp, formula.Override, formula.Plus, formula.Mul:
		return true
	}
	return false
}

// setsOnePoint reports whether an action is f ≔ f <+ {a ↦ E}.
func setsOnePoint(n *formula.Node) bool {
	if n.Op != formula.BecomesEqual || len(n.Args) != 1 || n.Args[0].Op != formula.Override || len(n.Args[0].Args) != 2 {
		return false
	}
	function, pairs := n.Args[0].Args[0], n.Args[0].Args[1]
	return formula.Same(function, n.Vars[0]) && pairs.Op == formula.SetExtension && len(pairs.Args) == 1 && pairs.Args[0].Op == formula.Maplet
}
