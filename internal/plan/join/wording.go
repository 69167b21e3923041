package join

import (
	"slices"
	"strconv"
	"strings"

	"kaossync/bsystem/formula"
)

// A sense is what a formula says, as far as a few safe rewritings tell. Formulas with one sense are
// equivalent wherever both are well defined; equivalent formulas may still have different ones.
type sense struct {
	// asDeclared numbers bound variables in the order of their binder, and byName in that of the alphabet.
	asDeclared, byName string
}

func senseOf(f *formula.Node) sense {
	plain := simplified(f)
	return sense{spell(plain, nil, false), spell(plain, nil, true)}
}

func (s sense) is(other sense) bool {
	return s.asDeclared == other.asDeclared || s.byName == other.byName
}

// partsOf returns the senses of a predicate's conjuncts.
func partsOf(f *formula.Node) (parts []sense) {
	for _, conjunct := range formula.Conjuncts(simplified(f)) {
		parts = append(parts, senseOf(conjunct))
	}
	return parts
}

// hasAll reports whether each of the parts is among the others.
func hasAll(others, parts []sense) bool {
	return !slices.ContainsFunc(parts, func(part sense) bool { return !slices.ContainsFunc(others, part.is) })
}

var (
	negations = map[formula.Op]formula.Op{
		formula.NotEqual: formula.Equal, formula.NotIn: formula.In, formula.NotSubset: formula.Subset, formula.NotSubsetEq: formula.SubsetEq,
	}
	converses   = map[formula.Op]formula.Op{formula.Greater: formula.Less, formula.GreaterEq: formula.LessEq}
	associative = []formula.Op{formula.And, formula.Or, formula.Union, formula.Inter, formula.Plus, formula.Mul}
	commutative = append([]formula.Op{formula.Equal, formula.Equiv, formula.SetExtension}, associative...)
)

func simplified(f *formula.Node) *formula.Node {
	node := *f
	node.Args = make([]*formula.Node, len(f.Args))
	for i, arg := range f.Args {
		node.Args[i] = simplified(arg)
	}
	return rewritten(&node)
}

func build(op formula.Op, args ...*formula.Node) *formula.Node {
	return rewritten(formula.New(op, args...))
}

// rewritten simplifies a formula whose operands are simplified.
func rewritten(f *formula.Node) *formula.Node {
	switch args := f.Args; {
	case negations[f.Op] != 0:
		return build(formula.Not, build(negations[f.Op], args...))
	case converses[f.Op] != 0:
		return formula.New(converses[f.Op], args[1], args[0])
	case f.Op == formula.Not && args[0].Op == formula.Not:
		return args[0].Args[0]
	case f.Op == formula.Implies && args[1].Op == formula.Implies:
		return formula.New(formula.Implies, build(formula.And, args[0], args[1].Args[0]), args[1].Args[1])
	case f.Op == formula.SetExtension && len(args) == 0:
		return formula.New(formula.EmptySet)
	case f.Op == formula.In:
		return membership(args[0], args[1])
	case f.Op == formula.SubsetEq && args[0].Op == formula.SetExtension && isTerm(args[1]):
		return each(formula.And, args[0].Args, func(member *formula.Node) *formula.Node { return membership(member, args[1]) })
	case f.Op == formula.SubsetEq && args[0].Op == formula.Union && isTerm(args[1]):
		return each(formula.And, args[0].Args, func(part *formula.Node) *formula.Node { return build(formula.SubsetEq, part, args[1]) })
	case f.Op == formula.Equal && (args[0].Op == formula.Apply) != (args[1].Op == formula.Apply):
		at := slices.IndexFunc(args, func(side *formula.Node) bool { return side.Op == formula.Apply })
		return formula.New(formula.In, formula.New(formula.Maplet, args[at].Args[1], args[1-at]), args[at].Args[0])
	case slices.Contains(associative, f.Op):
		return each(f.Op, args, func(operand *formula.Node) *formula.Node { return operand })
	}
	return f
}

func membership(x, set *formula.Node) *formula.Node {
	in := func(part *formula.Node) *formula.Node { return membership(x, part) }
	switch {
	case set.Op == formula.Pow:
		return build(formula.SubsetEq, x, set.Args[0])
	case !isTerm(x):
	case set.Op == formula.Inter:
		return each(formula.And, set.Args, in)
	case set.Op == formula.Union:
		return each(formula.Or, set.Args, in)
	case set.Op == formula.SetMinus:
		return build(formula.And, in(set.Args[0]), build(formula.Not, in(set.Args[1])))
	case set.Op == formula.UpTo:
		return formula.New(formula.And, formula.New(formula.LessEq, set.Args[0], x), formula.New(formula.LessEq, x, set.Args[1]))
	}
	return formula.New(formula.In, x, set)
}

// isTerm reports whether an expression holds no predicate. Only such a one is repeated, so no formula explodes.
func isTerm(f *formula.Node) bool {
	return f.Op.Category() == formula.Expression && !slices.ContainsFunc(f.Args, func(arg *formula.Node) bool { return !isTerm(arg) })
}

// each joins the images of the operands with an associative operator, in one flat node.
func each(op formula.Op, operands []*formula.Node, image func(*formula.Node) *formula.Node) *formula.Node {
	var flat []*formula.Node
	for _, operand := range operands {
		if operand = image(operand); operand.Op == op {
			flat = append(flat, operand.Args...)
		} else {
			flat = append(flat, operand)
		}
	}
	if len(flat) == 1 {
		return flat[0]
	}
	return formula.New(op, flat...)
}

// spell gives one text to the trees that differ only in their bound names and in the order of commutative operands.
func spell(f *formula.Node, bound []string, sortsBound bool) string {
	if f.Op == formula.Ident {
		for depth, name := range slices.Backward(bound) {
			if name == f.Name {
				return "#" + strconv.Itoa(depth)
			}
		}
		return "'" + f.Name
	}
	head, variables := strconv.Itoa(int(f.Op))+":"+f.Name+typeOf(f), slices.Clone(f.Vars)
	if sortsBound {
		slices.SortFunc(variables, func(a, b *formula.Node) int { return strings.Compare(a.Name, b.Name) })
	}
	for _, variable := range variables {
		head, bound = head+"."+typeOf(variable), append(slices.Clip(bound), variable.Name)
	}
	operands := make([]string, len(f.Args))
	for i, arg := range f.Args {
		operands[i] = spell(arg, bound, sortsBound)
	}
	if slices.Contains(commutative, f.Op) {
		slices.Sort(operands)
	}
	return head + "(" + strings.Join(operands, " ") + ")"
}

func typeOf(f *formula.Node) string {
	if f.OfType == nil {
		return ""
	}
	return "⦂" + f.OfType.String()
}

// A symbol is one node of a formula, without its operands. Bound variables are all alike.
type symbol struct {
	op   formula.Op
	name string
}

// minLikeness is how alike two formulas must be to count as versions of one: n < 5 and n < 6 just are.
const minLikeness = 0.66

// likeness tells, from 0 to 1, how far two formulas look like versions of one. Two values for one name, or for one set's size, always do.
func likeness(a, b *formula.Node) float64 {
	isDefinition := func(f *formula.Node) bool {
		return f.Op == formula.Equal && (f.Args[0].Op == formula.Ident || f.Args[0].Op == formula.Card)
	}
	if isDefinition(a) && isDefinition(b) && formula.Same(a.Args[0], b.Args[0]) {
		return max(minLikeness, sharedSymbols(a, b))
	}
	return sharedSymbols(a, b)
}

// sharedSymbols is the share of their symbols that two formulas over the same names have in common, and 0 for any others.
func sharedSymbols(a, b *formula.Node) float64 {
	free := slices.Sorted(slices.Values(formula.FreeNames(a)))
	if len(free) == 0 || !slices.Equal(free, slices.Sorted(slices.Values(formula.FreeNames(b)))) {
		return 0
	}
	surplus, total := map[symbol]int{}, 0
	var count func(f *formula.Node, sign int)
	count = func(f *formula.Node, sign int) {
		s := symbol{f.Op, f.Name}
		if f.Op == formula.Ident && !slices.Contains(free, f.Name) {
			s.name = ""
		}
		surplus[s], total = surplus[s]+sign, total+1
		for _, arg := range f.Args {
			count(arg, sign)
		}
	}
	count(a, 1)
	count(b, -1)
	shared := total
	for _, n := range surplus {
		shared -= max(n, -n)
	}
	return float64(shared) / float64(total)
}
