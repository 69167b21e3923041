package formula

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// BNames gives the types of the Event-B names in scope, and their B identifiers.
type BNames interface {
	Env
	// Spell returns the identifier for a name. No two names share one.
	Spell(name string) string
	// Resolve returns the name that a free identifier stands for, or why it stands for none.
	Resolve(word string) (string, error)
}

// maxBParts bounds a partition into sets, which B spells pair by pair.
const maxBParts = 500

// bBinding pairs the two spellings of a bound or assigned variable.
type bBinding struct{ name, word string }

type bWriter struct {
	names BNames
	root  *Node
	// types is nil on a first try, which notes whether it lacksTypes: few formulas need that of a node.
	types      map[*Node]*Type
	lacksTypes bool
	// used holds every identifier of the formula, bound or free, once a fresh one is needed.
	used map[string]bool
	// scope lists the assigned variables, before and after, and then the bound ones.
	scope    []bBinding
	assigned int
	// typeEmptySets holds below an operator that Atelier B may refuse on a plain {}.
	typeEmptySets bool
	err           error
}

// WriteB returns a well-typed formula in a form that Atelier B's type check
// accepts. A predicate can stand as one conjunct among others.
func WriteB(n *Node, names BNames) (*BTerm, error) {
	if _, err := Check(n, names); err != nil {
		return nil, err
	}
	w := &bWriter{names: names, root: n}
	t := w.term(n)
	if w.lacksTypes {
		w = &bWriter{names: names, root: unshared(n)}
		if w.types, w.err = NodeTypes(w.root, names); w.err == nil {
			t = w.term(w.root)
		}
	}
	switch {
	case w.err != nil:
		return nil, w.err
	case t.depth >= maxBDepth:
		return nil, &Error{Message: fmt.Sprintf("its B text would be nested more than %d deep", maxBDepth)}
	case t.size > maxBSize:
		return nil, &Error{Message: fmt.Sprintf("its B text would have more than %d symbols", maxBSize)}
	case t.isConnective():
		return t.bracketed(1), nil
	}
	return t, nil
}

// standIn has every part that is taken from the type of a node.
var standIn = &Type{Kind: PowerType, Left: &Type{Kind: ProductType, Left: &Type{Kind: ProductType, Left: boolType, Right: boolType}, Right: boolType}}

func (w *bWriter) typeOf(n *Node) *Type {
	if w.types == nil {
		w.lacksTypes = true
		return standIn
	}
	return w.types[n]
}

// unshared copies n, so that each place in it has a node, and a type, of its own.
func unshared(n *Node) *Node {
	clone := *n
	clone.Vars, clone.Args = slices.Clone(n.Vars), slices.Clone(n.Args)
	for _, nodes := range [...][]*Node{clone.Vars, clone.Args} {
		for i, node := range nodes {
			nodes[i] = unshared(node)
		}
	}
	return &clone
}

func (w *bWriter) terms(nodes []*Node) []*BTerm {
	terms := make([]*BTerm, len(nodes))
	for i, n := range nodes {
		terms[i] = w.term(n)
	}
	return terms
}

func (w *bWriter) term(n *Node) *BTerm {
	typed := w.typeEmptySets
	defer func() { w.typeEmptySets = typed }()
	w.typeEmptySets = needsTypedOperands(n, typed)
	switch n.Op {
	case Ident:
		return bIdent(w.word(n.Name))
	case Int:
		return w.integer(n.Name)
	case Top, Bottom:
		return bTruth(n.Op == Top)
	case Finite:
		return bFinite(w.term(n.Args[0]))
	case Partition:
		return w.partition(w.terms(n.Args))
	case TotalRel, SurjRel, TotalSurjRel:
		return bRelations(n.Op, bIdent(w.names.Spell(w.fresh("zz"))), w.term(n.Args[0]), w.term(n.Args[1]))
	case BackwardComp:
		args := w.terms(n.Args)
		slices.Reverse(args)
		return bApply(ForwardComp, args...).bracketed(doubled)
	case Identity, Prj1, Prj2:
		return markWritten(w.generic(n), n)
	case EmptySet, SetExtension:
		if len(n.Args) == 0 {
			return w.emptySet(n, typed)
		}
		return w.setExtension(n)
	case DomRestrict:
		if n.Args[1].Op == Identity && n.Args[1].OfType == nil {
			return bSpelt(Identity, "id", w.term(n.Args[0]))
		}
	case SetMinus:
		return bApply(Minus, w.terms(n.Args)...)
	case Product:
		return bApply(Mul, w.terms(n.Args)...)
	case ForAll, Exists, Comprehension, QuantUnion, QuantInter:
		return w.binder(n)
	case BecomesEqual, BecomesMember, BecomesSuchThat:
		return w.assignment(n)
	}
	return bApply(n.Op, w.terms(n.Args)...).literal()
}

func needsTypedOperands(n *Node, outer bool) bool {
	switch n.Op {
	case Maplet, SetExtension:
		return outer
	case In:
		return n.Args[0].Op == Maplet
	case Finite, Partition:
		return true
	}
	return n.Op.Category() == Expression
}

func markWritten(t *BTerm, n *Node) *BTerm {
	if n.OfType == nil {
		return t
	}
	return t.bracketed(doubled)
}

func (w *bWriter) word(name string) string {
	for _, binding := range slices.Backward(w.scope) {
		if binding.name == name {
			return binding.word
		}
	}
	return w.names.Spell(name)
}

func (w *bWriter) fresh(base string) string {
	if w.used == nil {
		w.used = map[string]bool{}
		w.noteNames(w.root)
	}
	name := base
	for i := 1; w.used[name] || w.names.TypeOf(name) != nil; i++ {
		name = base + strconv.Itoa(i)
	}
	w.used[name] = true
	return name
}

func (w *bWriter) noteNames(n *Node) {
	if n.Op == Ident {
		w.used[n.Name] = true
	}
	for _, inner := range slices.Concat(n.Vars, n.Args) {
		w.noteNames(inner)
	}
}

func (w *bWriter) integer(text string) *BTerm {
	digits, negative := strings.CutPrefix(text, "-")
	t := newBTerm(Int, digits, nil)
	if negative {
		return bApply(Negate, t)
	}
	return t
}

func (w *bWriter) partition(args []*BTerm) *BTerm {
	if parts := args[1:]; len(parts) > maxBParts && !areBSingletons(parts) {
		w.err = &Error{Message: fmt.Sprintf("B spells a partition pair by pair, and this one has more than %d parts", maxBParts)}
		return args[0]
	}
	return bPartition(args[0], args[1:])
}

func (w *bWriter) emptySet(n *Node, typed bool) *BTerm {
	if n.OfType == nil && !typed {
		return bApply(EmptySet)
	}
	return markWritten(bApply(Inter, bApply(EmptySet), bType(w.typeOf(n).Left, w.names)), n)
}

// setExtension passes a nested pair of the first antecedent through an identity,
// as Atelier B stops with an internal error on {1 |-> (2 |-> 3) |-> 4}.
func (w *bWriter) setExtension(n *Node) *BTerm {
	items := w.terms(n.Args)
	if n.Args[0].Op == Maplet {
		for pair, t := n.Args[0].Args[0], items[0].args[0]; pair.Op == Maplet; pair, t = pair.Args[0], t.args[0] {
			if nested := pair.Args[1]; nested.Op == Maplet {
				t.args[1] = bShielded(t.args[1], bType(w.typeOf(nested), w.names))
				items[0].depth = max(items[0].depth, t.args[1].depth+items[0].depth-t.depth+1)
				break
			}
		}
	}
	return bApply(SetExtension, items...)
}

// generic spells id, prj1 or prj2 over its whole type. The extra brackets tell id from T ◁ id.
func (w *bWriter) generic(n *Node) *BTerm {
	domain := w.typeOf(n).Left.Left
	if n.Op == Identity {
		return bSpelt(Identity, "id", bType(domain, w.names).bracketed(1))
	}
	return bSpelt(n.Op, operators[n.Op].ascii, bType(domain.Left, w.names), bType(domain.Right, w.names))
}
