package formula

import (
	"slices"
	"strings"
)

// Limits on a B formula. Rewritings repeat their operands, so size needs one too.
const (
	maxBDepth = maxDepth / 2
	maxBSize  = 2_000_000
)

// doubled brackets mark a type that was written with ⦂, and a ∘ that was turned round.
const doubled = 2

// BTerm is a predicate, an expression or a substitution as B System spells it.
//
// Several Event-B formulas can have one B spelling: ⊤ and 1 = 1, say. Brackets
// that mean nothing to B tell them apart, so a term remembers its brackets.
type BTerm struct {
	// op is zero for what Event-B lacks. Minus and Mul stand for - and * on
	// sets too, and Finite for FIN. A Comprehension with two operands is a λ.
	op Op
	// text is the identifier, the digits, or the operator's spelling.
	text       string
	vars, args []*BTerm
	brackets   int
	// isLax marks a term whose spaces or brackets Atelier B would not take.
	isLax bool
	// start and end are byte offsets into the parsed text, brackets included.
	start, end  int
	depth, size int
}

func newBTerm(op Op, text string, vars []*BTerm, args ...*BTerm) *BTerm {
	t := &BTerm{op: op, text: text, vars: vars, args: args, size: 1}
	for _, arg := range args {
		t.depth = max(t.depth, arg.depth)
		t.size = min(t.size+arg.size, maxBSize+1)
	}
	// Event-B nests a list of variables, and a chain of products.
	t.depth++
	if op != BecomesEqual && op != BecomesSuchThat {
		t.depth += max(0, len(vars)-1)
	}
	if op == Mul {
		t.depth += len(args) - 2
	}
	return t
}

func bIdent(word string) *BTerm { return newBTerm(Ident, word, nil) }

// bApply builds the operator that the table spells for op, with the brackets its operands need.
func bApply(op Op, args ...*BTerm) *BTerm { return bSpelt(op, operators[op].b, args...) }

func bSpelt(op Op, text string, args ...*BTerm) *BTerm {
	args = slices.Clone(args)
	for i, arg := range args {
		if needsBBrackets(op, i, arg) {
			args[i] = arg.bracketed(1)
		}
	}
	t := newBTerm(op, text, nil, args...)
	if op == ForwardComp || op == ParallelProduct {
		t.brackets = 1
	}
	return t
}

// needsBBrackets is generous, because Atelier B and ProB differ on precedence.
func needsBBrackets(parent Op, index int, operand *BTerm) bool {
	switch parent {
	case Equiv:
		return true
	case And, Or:
		return operand.isConnective()
	case Implies:
		return operand.isConnective() && operand.op != And
	case Not:
		return false
	case In, Maplet:
		// Atelier B types the names of xx |-> yy : rr only without brackets.
		if index == 0 && operand.op == Maplet {
			return false
		}
		// It stops with an internal error on {1 |-> (-1) |-> 2}.
		if parent == Maplet && operand.op == Negate && operand.args[0].is(Int) {
			return false
		}
	case GenUnion, GenInter:
		// It takes union(union(SS)) for an application.
		return operand.op == GenUnion || operand.op == GenInter
	case Apply, Image:
		if index > 0 {
			return false
		}
	}
	if !parent.isBInfix() && operators[parent].shape != shapePostfix && parent != Negate {
		return false
	}
	isBinder := operators[operand.op].shape == shapeBinder && len(operand.args) == 2
	return operand.op.isBInfix() || operand.op == Negate || isBinder
}

func (op Op) isBInfix() bool {
	return operators[op].shape == shapeInfix || operators[op].shape == shapeChain
}

func (t *BTerm) isConnective() bool { return Implies <= t.op && t.op <= Or }

// bracketed returns t within at least count pairs of brackets.
func (t *BTerm) bracketed(count int) *BTerm {
	clone := *t
	clone.brackets = max(t.brackets, count)
	return &clone
}

// is reports whether t has that operator and no brackets.
func (t *BTerm) is(op Op) bool { return t.op == op && t.brackets == 0 }

func (t *BTerm) isLeaf(op Op, text string) bool { return t.is(op) && t.text == text }

// Span returns the byte offsets of a parsed term, with its brackets.
func (t *BTerm) Span() (start, end int) { return t.start, t.end }

// Conjuncts returns the operands of an outermost, unbracketed &, or else t alone.
func (t *BTerm) Conjuncts() []*BTerm {
	if t.is(And) {
		return t.args
	}
	return []*BTerm{t}
}

// Absorbs reports whether t would take in a conjunct written before it, and one written after it.
func (t *BTerm) Absorbs() (before, after bool) {
	return t.is(Implies) || t.is(Or) || t.is(And), t.is(Implies) || t.is(And)
}

// equal ignores brackets.
func (t *BTerm) equal(u *BTerm) bool {
	return t == u || t.op == u.op && t.text == u.text &&
		slices.EqualFunc(t.vars, u.vars, (*BTerm).equal) && slices.EqualFunc(t.args, u.args, (*BTerm).equal)
}

// Identifiers calls visit on each free occurrence of an identifier, from left to right.
func (t *BTerm) Identifiers(visit func(word string)) { t.freeWords(nil, visit) }

func (t *BTerm) freeWords(bound []*BTerm, visit func(word string)) {
	switch {
	case t.op == Ident:
		if indexOfBVar(bound, t.text) < 0 {
			visit(t.text)
		}
	case t.op.Category() == Assignment:
		for _, v := range t.vars {
			visit(v.text)
		}
	default:
		bound = append(bound, t.vars...)
	}
	for _, arg := range t.args {
		arg.freeWords(bound, visit)
	}
}

func (t *BTerm) mentions(word string) (found bool) {
	t.Identifiers(func(free string) { found = found || free == word })
	return found
}

func indexOfBVar(vars []*BTerm, word string) int {
	return slices.IndexFunc(vars, func(v *BTerm) bool { return v.text == word })
}

// String returns the text of a term that WriteB built.
func (t *BTerm) String() string {
	var out strings.Builder
	out.Grow(8 * t.size)
	t.print(&out)
	return out.String()
}

func (t *BTerm) print(out *strings.Builder) {
	list := func(open string, terms []*BTerm, between, end string) {
		out.WriteString(open)
		for i, term := range terms {
			if i > 0 {
				out.WriteString(between)
			}
			term.print(out)
		}
		out.WriteString(end)
	}
	out.WriteString(strings.Repeat("(", t.brackets))
	switch shape := operators[t.op].shape; {
	case t.op == SetExtension:
		list("{", t.args, ", ", "}")
	case len(t.args) == 0:
		out.WriteString(t.text)
	case t.op == UpTo:
		list("", t.args, t.text, "")
	case t.op.isBInfix():
		list("", t.args, " "+t.text+" ", "")
	case t.op == Negate:
		list(t.text, t.args, "", "")
	case t.op == Converse:
		list("", t.args, "", t.text)
	case t.op == Apply:
		list("", t.args, "(", ")")
	case t.op == Image:
		list("", t.args, "[", "]")
	case t.op == Comprehension && len(t.args) == 1:
		list("{", t.vars, ", ", " | ")
		list("", t.args, "", "}")
	case shape == shapeBinder:
		if len(t.vars) == 1 && t.op != QuantUnion && t.op != QuantInter {
			list(t.text, t.vars, "", ".")
		} else {
			list(t.text+"(", t.vars, ", ", ").")
		}
		list("(", t.args, " | ", ")")
	case shape == shapeAssignment:
		list("", t.vars, ", ", " "+t.text+" ")
		list("", t.args, ", ", "")
	default:
		list(t.text+"(", t.args, ", ", ")")
	}
	out.WriteString(strings.Repeat(")", t.brackets))
}
