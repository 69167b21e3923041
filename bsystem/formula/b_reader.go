package formula

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// BReading is the Event-B meaning of a B term.
type BReading struct {
	Formula *Node
	// Inferred holds the types that Formula gives to names that had none.
	Inferred Types
	// WellTyped says that Formula passes Check.
	WellTyped bool
	// HidesTypes says that the term spells types that Formula leaves out.
	HidesTypes bool
	// KeepsTypings says that Formula keeps types that the term spells for B's
	// sake, because the rest of it does not imply them.
	KeepsTypings bool
}

type bReader struct {
	names BNames
	root  *BTerm
	// scope lists the assigned variables, before and after, and then the bound ones.
	scope []bBinding
	// added holds the nodes whose ⦂ stands for a type that only B needs spelt out.
	added map[*Node]bool
	// words and taken hold the identifiers of the term and their names, once a binder needs them.
	words, taken map[string]bool
	overloaded   bool
	err          error
}

// Read returns the meaning of t as a predicate or an assignment. A formula that
// is merely ill-typed has one; the error says why a term has none.
func (t *BTerm) Read(c Category, names BNames) (BReading, error) {
	r := &bReader{names: names, root: t}
	n := r.node(t, c)
	if r.err == nil && r.overloaded {
		r.err = resolveOverloads(n, names)
	}
	if r.err != nil {
		return BReading{}, r.err
	}
	inferred, err := Check(n, names)
	if err != nil {
		return BReading{Formula: n}, nil
	}
	reading := BReading{Formula: n, Inferred: inferred, WellTyped: true}
	// A spelt-out type goes only where the rest of the formula implies it.
	consider := func(shorter *Node) bool {
		types, err := Check(shorter, names)
		if err != nil || len(types) != len(inferred) {
			return false
		}
		reading.Formula, reading.HidesTypes = shorter, true
		return true
	}
	if count := r.leadingTypings(t); count > 0 {
		reading.KeepsTypings = !consider(joinConjuncts(n.Args[count:]))
	}
	if len(r.added) > 0 && !consider(r.withoutAddedTypes(reading.Formula)) {
		reading.KeepsTypings = true
	}
	return reading, nil
}

// fail keeps the first fault, and returns a stand-in so that reading can go on.
func (r *bReader) fail(format string, args ...any) *Node {
	if r.err == nil {
		r.err = &Error{Message: fmt.Sprintf(format, args...)}
	}
	return New(Top)
}

func (r *bReader) nodes(terms []*BTerm, c Category) []*Node {
	nodes := make([]*Node, len(terms))
	for i, t := range terms {
		nodes[i] = r.node(t, c)
	}
	return nodes
}

func (r *bReader) node(t *BTerm, c Category) *Node {
	if t.op == Ident && c == Predicate && t.text == operators[Top].b {
		return New(Top)
	}
	n := r.meaning(t)
	switch found := n.Op.Category(); {
	case found == c:
		return n
	case c == Predicate:
		return r.fail("an expression stands where a predicate is needed; check the brackets, as B's precedence is its own")
	}
	return r.fail("a predicate stands where an expression is needed; check the brackets, as B's precedence is its own")
}

func (r *bReader) meaning(t *BTerm) *Node {
	if n := r.rewriting(t); n != nil {
		return n
	}
	switch t.op {
	case 0:
		if bounded := t.asBounded(); bounded != nil {
			return r.meaning(bounded)
		}
		return r.fail("%s", noCounterpart(t.text))
	case Ident:
		return Name(r.name(t.text))
	case Int:
		return &Node{Op: Int, Name: bDecimal(t.text)}
	case Implies, Equiv, And, Or, Not, BoolOf:
		return New(t.op, r.nodes(t.args, Predicate)...)
	case Minus, Mul:
		r.overloaded = true
	case Finite:
		return r.finiteSubsets(t)
	case Identity, Prj1, Prj2:
		return r.generic(t)
	case ForAll, Exists, Comprehension, QuantUnion, QuantInter:
		return r.binder(t)
	case BecomesEqual, BecomesMember, BecomesSuchThat:
		return r.assignment(t)
	}
	return New(t.op, r.nodes(t.args, Expression)...)
}

// rewriting reads the spellings of what B lacks, and returns nil for any other term.
func (r *bReader) rewriting(t *BTerm) *Node {
	if truth := t.asTruth(); truth != 0 {
		return New(truth)
	}
	if operands := t.asPartition(); operands != nil {
		return New(Partition, r.nodes(operands, Expression)...)
	}
	if arrow, sets := t.asRelations(); arrow != 0 {
		return New(arrow, r.nodes(sets, Expression)...)
	}
	switch {
	case t.isFinite():
		return New(Finite, r.node(t.args[0], Expression))
	case t.op == In && t.args[0].op == Ident && t.args[1].op == Finite:
		return r.finiteSubset(r.name(t.args[0].text), t.args[1])
	case t.op == Negate && t.args[0].is(Int) && bDecimal(t.args[0].text) != "0":
		return &Node{Op: Int, Name: "-" + bDecimal(t.args[0].text)}
	case t.op == ForwardComp && t.brackets >= doubled:
		args := r.nodes(t.args, Expression)
		slices.Reverse(args)
		return New(BackwardComp, args...)
	case t.isShielded() && r.asType(t.args[0].args[0]) != nil:
		return r.node(t.args[1], Expression)
	case t.isTypedEmptySet():
		if member := r.asType(t.args[1]); member != nil {
			return r.annotate(New(EmptySet), &Type{Kind: PowerType, Left: member}, t)
		}
	}
	return nil
}

func bDecimal(digits string) string {
	if hex, ok := strings.CutPrefix(digits, "0x"); ok {
		value, _ := new(big.Int).SetString(hex, 16)
		return value.String()
	}
	last := len(digits) - 1
	return strings.TrimLeft(digits[:last], "0") + digits[last:]
}

// finiteSubset says that name is a member of FIN(S) or FIN1(S).
func (r *bReader) finiteSubset(name string, subsets *BTerm) *Node {
	n := New(And, New(SubsetEq, Name(name), r.node(subsets.args[0], Expression)), New(Finite, Name(name)))
	if subsets.text == "FIN1" {
		n.Args = append(n.Args, New(NotEqual, Name(name), New(EmptySet)))
	}
	return n
}

func (r *bReader) finiteSubsets(t *BTerm) *Node {
	name := r.fresh("zz")
	return withNaturalForm(Bind(Comprehension, []string{name}, r.finiteSubset(name, t), Name(name)))
}

func (r *bReader) generic(t *BTerm) *Node {
	relation := func(from, to *Type) *Type {
		return &Type{Kind: PowerType, Left: &Type{Kind: ProductType, Left: from, Right: to}}
	}
	first := r.asType(t.args[0])
	if t.op == Identity {
		if first != nil && t.args[0].brackets > 0 {
			return r.annotate(New(Identity), relation(first, first), t)
		}
		return New(DomRestrict, r.node(t.args[0], Expression), New(Identity))
	}
	if len(t.args) != 2 {
		return r.fail("%s needs two sets", t.text)
	}
	second := r.asType(t.args[1])
	if first == nil || second == nil {
		return New(DomRestrict, New(Product, r.nodes(t.args, Expression)...), New(t.op))
	}
	result := first
	if t.op == Prj2 {
		result = second
	}
	return r.annotate(New(t.op), relation(&Type{Kind: ProductType, Left: first, Right: second}, result), t)
}
