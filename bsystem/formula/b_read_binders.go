package formula

import (
	"slices"
	"strconv"
	"strings"

	"kaossync/internal/syntax/btoken"
)

func (r *bReader) binding(word string) int {
	for i, binding := range slices.Backward(r.scope) {
		if binding.word == word {
			return i
		}
	}
	return -1
}

func (r *bReader) name(word string) string {
	if i := r.binding(word); i >= 0 {
		return r.scope[i].name
	}
	if strings.HasSuffix(word, btoken.OldValue) {
		r.fail("%s has a meaning only in a substitution that sets that variable", word)
	}
	name, err := r.names.Resolve(word)
	if err != nil {
		r.fail("%s", err)
	}
	return name
}

func (r *bReader) collectWords() {
	if r.words != nil {
		return
	}
	r.words, r.taken = map[string]bool{}, map[string]bool{}
	var walk func(terms ...*BTerm)
	walk = func(terms ...*BTerm) {
		for _, t := range terms {
			if t.op == Ident {
				word := strings.TrimSuffix(t.text, btoken.OldValue)
				r.words[word], r.taken[btoken.Unescape(word)] = true, true
			}
			walk(t.vars...)
			walk(t.args...)
		}
	}
	walk(r.root)
}

func (r *bReader) fresh(base string) string {
	r.collectWords()
	name := base
	for i := 1; r.taken[name] || r.names.TypeOf(name) != nil || CheckName(name) != nil; i++ {
		name = base + strconv.Itoa(i)
	}
	r.taken[name] = true
	return name
}

// boundName is the usual name of word, unless Rodin refuses it or it would
// capture another identifier with that name, as x would x_.
func (r *bReader) boundName(word string) string {
	r.collectWords()
	name := btoken.Unescape(word)
	if CheckName(name+"0") != nil {
		return r.fresh("xx")
	}
	for _, other := range []string{name, name + "_", btoken.Escape(name)} {
		if other != word && r.words[other] && btoken.Unescape(other) == name {
			return r.fresh(name)
		}
	}
	if CheckName(name) != nil {
		return r.fresh(name)
	}
	return name
}

func (r *bReader) binder(t *BTerm) *Node {
	outer := len(r.scope)
	defer func() { r.scope = r.scope[:outer] }()
	n := &Node{Op: t.op}
	for i, v := range t.vars {
		if indexOfBVar(t.vars, v.text) != i {
			return r.fail("%s is bound twice", v.text)
		}
		n.Vars = append(n.Vars, Name(r.boundName(v.text)))
		r.scope = append(r.scope, bBinding{n.Vars[i].Name, v.text})
	}
	if t.op == ForAll && t.args[0].op == Implies {
		guard, claim := r.guard(t, n, t.args[0].args[0]), r.node(t.args[0].args[1], Predicate)
		if n.Args = []*Node{claim}; guard != nil {
			n.Args[0] = New(Implies, guard, claim)
		}
		return n
	}
	n.Args = []*Node{r.guard(t, n, t.args[0])}
	switch {
	case t.isImageSet():
		n.Op, n.Args = Comprehension, append(n.Args, r.node(t.args[1].args[0], Expression))
	case t.op == Comprehension && len(t.args) == 1:
		n.Args = append(n.Args, tupleOf(n.Vars))
	case t.op == Comprehension:
		n.Form, n.Args = Lambda, append(n.Args, New(Maplet, tupleOf(n.Vars), r.node(t.args[1], Expression)))
	default:
		n.Args = append(n.Args, r.nodes(t.args[1:], Expression)...)
	}
	return withNaturalForm(n)
}

// guard reads a binder's predicate, and moves its added typings onto the
// variables of n. It returns nil for the left of a => that has nothing else.
func (r *bReader) guard(binder *BTerm, n *Node, predicate *BTerm) *Node {
	conjuncts := predicate.Conjuncts()
	rest := conjuncts
	mayVanish := predicate != binder.args[0]
	for len(rest) > 1 || len(rest) == 1 && mayVanish {
		word, typ := r.typing(rest[0])
		at := indexOfBVar(binder.vars, word)
		if typ == nil || at < 0 || n.Vars[at].OfType != nil || !rest[0].looksAdded() {
			break
		}
		r.annotate(n.Vars[at], typ, rest[0])
		rest = rest[1:]
	}
	switch len(rest) {
	case len(conjuncts):
		return r.node(predicate, Predicate)
	case 0:
		return nil
	}
	return joinConjuncts(r.nodes(rest, Predicate))
}

func tupleOf(vars []*Node) *Node {
	tuple := Name(vars[0].Name)
	for _, v := range vars[1:] {
		tuple = New(Maplet, tuple, Name(v.Name))
	}
	return tuple
}

// withNaturalForm gives a new node the form {x ∣ P}, where that can spell it.
func withNaturalForm(n *Node) *Node {
	typed := slices.ContainsFunc(n.Vars, func(v *Node) bool { return v.OfType != nil })
	if n.Op == Comprehension && !typed && isTupleOf(n.Args[1], n.Vars) {
		n.Form = Implicit
	}
	return n
}

func (r *bReader) assignment(t *BTerm) *Node {
	if point := t.vars[0]; t.op == BecomesEqual && len(t.vars) == 1 && len(t.args) == 1 && point.op == Apply && point.args[0].op == Ident {
		name := r.name(point.args[0].text)
		change := New(Maplet, r.node(point.args[1], Expression), r.node(t.args[0], Expression))
		return Bind(BecomesEqual, []string{name}, New(Override, Name(name), New(SetExtension, change)))
	}
	var names, after []string
	assigned := map[string]bool{}
	for _, v := range t.vars {
		if v.op != Ident {
			return r.fail("an assignment to this part of a variable has no Event-B counterpart")
		}
		name := r.name(v.text)
		if assigned[name] {
			return r.fail("%s is assigned twice", v.text)
		}
		assigned[name] = true
		names, after = append(names, name), append(after, primed(name))
	}
	switch {
	case t.op == BecomesSuchThat:
		for i, v := range t.vars {
			r.scope = append(r.scope, bBinding{names[i], v.text + btoken.OldValue}, bBinding{after[i], v.text})
		}
		return Bind(t.op, names, r.node(t.args[0], Predicate))
	case t.op == BecomesEqual && len(t.args) != len(names), t.op == BecomesMember && len(t.args) != 1:
		return r.fail("%d variables are given %d values", len(names), len(t.args))
	case t.op == BecomesMember && len(names) > 1:
		return Bind(BecomesSuchThat, names, New(In, tupleOf(Bind(t.op, after).Vars), r.node(t.args[0], Expression)))
	}
	return Bind(t.op, names, r.nodes(t.args, Expression)...)
}
