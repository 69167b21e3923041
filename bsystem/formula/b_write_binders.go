package formula

import (
	"slices"

	"kaossync/internal/syntax/btoken"
)

func (w *bWriter) binder(n *Node) *BTerm {
	outer := len(w.scope)
	defer func() { w.scope = w.scope[:outer] }()
	vars := w.bind(n.Vars)
	body := n.Args[0]
	switch {
	case n.Op == Exists:
		return newBTerm(Exists, "#", vars, w.guard(n, vars, body))
	case n.Op == ForAll && body.Op == Implies:
		return newBTerm(ForAll, "!", vars, bApply(Implies, w.guard(n, vars, body.Args[0]), w.term(body.Args[1])))
	case n.Op == ForAll:
		return newBTerm(ForAll, "!", vars, bApply(Implies, w.guard(n, vars, nil), w.term(body)))
	}
	guard, value := w.guard(n, vars, body), n.Args[1]
	switch {
	case n.Op != Comprehension:
		return newBTerm(n.Op, operators[n.Op].b, vars, guard, w.term(value)).literal()
	case isTupleOf(value, n.Vars):
		return newBTerm(Comprehension, "", vars, guard).literal()
	case n.Form == Lambda && isTupleOf(value.Args[0], n.Vars):
		return newBTerm(Comprehension, "%", vars, guard, w.term(value.Args[1]))
	}
	return newBTerm(QuantUnion, "UNION", vars, guard, bApply(SetExtension, w.term(value)))
}

// bind brings variables into scope, under another name where they would hide
// a set that a type may need, or the new value of an assigned variable.
func (w *bWriter) bind(vars []*Node) []*BTerm {
	terms := make([]*BTerm, len(vars))
	for i, v := range vars {
		word := w.names.Spell(v.Name)
		hides := slices.ContainsFunc(w.scope[:w.assigned], func(b bBinding) bool { return b.word == word })
		if hides || isCarrierSet(v.Name, w.names) || word == btoken.Float {
			word = w.names.Spell(w.fresh(v.Name))
		}
		w.scope = append(w.scope, bBinding{v.Name, word})
		terms[i] = bIdent(word)
	}
	return terms
}

// guard writes the predicate, which may be nil, after the typings that it leaves B in need of.
func (w *bWriter) guard(binder *Node, vars []*BTerm, predicate *Node) *BTerm {
	untyped := map[string]bool{}
	for _, v := range vars {
		untyped[v.text] = true
	}
	var own, conjuncts []*BTerm
	var early []string
	if predicate != nil {
		t := w.term(predicate)
		early, own = t.UsedUntyped(untyped), t.Conjuncts()
		if own[0].looksAdded() && indexOfBVar(vars, own[0].args[0].text) >= 0 {
			own[0] = own[0].bracketed(1)
		}
	}
	for i, v := range vars {
		if untyped[v.text] || slices.Contains(early, v.text) || binder.Vars[i].OfType != nil {
			typing := bApply(In, v, bType(w.typeOf(binder.Vars[i]), w.names))
			if !typing.looksAdded() {
				typing.brackets = 1
			}
			conjuncts = append(conjuncts, markWritten(typing, binder.Vars[i]))
		}
	}
	if conjuncts = append(conjuncts, own...); len(conjuncts) == 1 {
		return conjuncts[0]
	}
	return bApply(And, conjuncts...)
}

// isTupleOf reports whether n is x ↦ y ↦ … over exactly those variables.
func isTupleOf(n *Node, vars []*Node) bool {
	last := len(vars) - 1
	if last == 0 {
		return n.Op == Ident && n.Name == vars[0].Name
	}
	return n.Op == Maplet && isTupleOf(n.Args[1], vars[last:]) && isTupleOf(n.Args[0], vars[:last])
}

func (w *bWriter) assignment(n *Node) *BTerm {
	targets := w.terms(n.Vars)
	if n.Op == BecomesSuchThat {
		for i, v := range n.Vars {
			word := targets[i].text
			w.scope = append(w.scope, bBinding{v.Name, word + btoken.OldValue}, bBinding{v.Name + "'", word})
		}
		w.assigned = len(w.scope)
		return newBTerm(n.Op, ":", targets, w.term(n.Args[0]).bracketed(1))
	}
	if value := n.Args[0]; n.Op == BecomesEqual && len(targets) == 1 && changesOnePoint(value, n.Vars) {
		point := w.terms(value.Args[1].Args[0].Args)
		return newBTerm(n.Op, ":=", []*BTerm{bApply(Apply, targets[0], point[0])}, point[1])
	}
	return newBTerm(n.Op, operators[n.Op].b, targets, w.terms(n.Args)...)
}

// changesOnePoint recognises what f(x) ≔ E assigns to f.
func changesOnePoint(value *Node, function []*Node) bool {
	if value.Op != Override || len(value.Args) != 2 || !isTupleOf(value.Args[0], function) {
		return false
	}
	change := value.Args[1]
	return change.Op == SetExtension && len(change.Args) == 1 && change.Args[0].Op == Maplet
}
