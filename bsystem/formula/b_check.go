package formula

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/internal/syntax/btoken"
)

// BScope is the identifiers that a term is checked among, by their B spelling.
type BScope interface {
	// TypeOf returns nil for an identifier whose type is not known. That one fits anywhere.
	Env
	// AwaitsType reports whether an identifier has yet to be typed, which Give does.
	AwaitsType(word string) bool
	Give(word string, t *Type)
}

// BFault is Atelier B's objection to a term.
type BFault struct {
	// Offset is in the parsed text.
	Offset int
	// Untyped is the identifier that lacks a type, if that is the fault. IsSyntax marks a fault that needs no types to see.
	Untyped  string
	IsSyntax bool
	Message  string
}

// bChecker infers nothing, as Atelier B does not: it goes from left to right, and each operand has a type of its own.
type bChecker struct {
	scope BScope
	bound []*bBound
	// isSupposed holds where a conjunct such as x : S is allowed for an untyped x, but gives it no type.
	isSupposed bool
	// isOnLeft holds in the operands of binary operators on the left of such a conjunct, where Atelier B passes over an untyped name.
	isOnLeft bool
	faults   []BFault
}

type bBound struct {
	word    string
	typ     *Type
	isTyped bool
}

// CheckB follows Atelier B through a parsed term, and types the identifiers that it would.
// It is stricter than Read and Check, which take whatever has one meaning in Event-B.
func (t *BTerm) CheckB(c Category, scope BScope) []BFault {
	checker := &bChecker{scope: scope}
	switch c {
	case Predicate:
		checker.predicate(t)
	case Expression:
		checker.expression(t)
	default:
		checker.assignment(t)
	}
	return checker.faults
}

func (c *bChecker) fail(t *BTerm, format string, args ...any) {
	c.faults = append(c.faults, BFault{Offset: t.start, Message: fmt.Sprintf(format, args...)})
}

func (c *bChecker) failSyntax(t *BTerm, message string) {
	c.faults = append(c.faults, BFault{Offset: t.start, IsSyntax: true, Message: message})
}

func (c *bChecker) failUntyped(name *BTerm, format string) {
	c.faults = append(c.faults, BFault{Offset: name.start, Untyped: name.text, Message: fmt.Sprintf(format, name.text)})
	c.give(name.text, nil)
}

func (c *bChecker) binding(word string) *bBound {
	for _, b := range slices.Backward(c.bound) {
		if b.word == word {
			return b
		}
	}
	return nil
}

func (c *bChecker) awaitsType(t *BTerm) bool {
	if t.op != Ident {
		return false
	} else if b := c.binding(t.text); b != nil {
		return !b.isTyped
	}
	return c.scope.AwaitsType(t.text)
}

func (c *bChecker) give(word string, typ *Type) {
	if b := c.binding(word); b != nil {
		b.typ, b.isTyped = typ, true
	} else {
		c.scope.Give(word, typ)
	}
}

const bracketAdvice = "; check the brackets, as B's precedence is its own"

func (c *bChecker) predicate(t *BTerm) {
	switch c.checkSpelling(t); {
	case t.op == And:
		for _, conjunct := range t.args {
			c.predicate(conjunct)
		}
	case t.isConnective() || t.op == Not:
		defer func(was bool) { c.isSupposed = was }(c.isSupposed)
		c.isSupposed = true
		for _, operand := range t.args {
			c.predicate(operand)
		}
	case t.op == ForAll || t.op == Exists:
		c.quantified(t)
	case t.isBPredicate():
		c.comparison(t)
	case t.op == Ident && t.text == operators[Top].b || t.op == Bottom:
		c.failSyntax(t, "Atelier B lacks "+t.text+": write 1 = 1 or 0 = 1")
	default:
		c.failSyntax(t, "an expression stands where a predicate is needed"+bracketAdvice)
	}
}

func (t *BTerm) isBPredicate() bool {
	if t.op == 0 {
		return slices.Contains([]string{"<.", "<=.", ">.", ">=."}, t.text)
	}
	return t.op.Category() == Predicate && t.op != Finite && len(t.args) > 0
}

// checkSpelling finds what only ProB, or Atelier B with other settings than its defaults, would take.
func (c *bChecker) checkSpelling(t *BTerm) {
	switch {
	case t.op == SetMinus:
		c.failSyntax(t, `Atelier B writes a set difference with -, not \`)
	case t.op == TotalRel || t.op == SurjRel || t.op == TotalSurjRel || t.text == ">+>>":
		c.failSyntax(t, "Atelier B lacks "+t.text)
	case !t.isLax:
	case t.op == Negate:
		c.failSyntax(t, "Atelier B needs a space or a bracket before this minus sign")
	case len(t.vars) == 0:
		c.failSyntax(t, "Atelier B takes {} and [] only with no space inside")
	case t.op == Comprehension && len(t.args) == 1:
		c.failSyntax(t, "Atelier B takes no brackets round the names before the bar")
	default:
		c.failSyntax(t, "Atelier B needs brackets round a list of bound names")
	}
}

// bind puts the variables of a binder in scope, and checks the predicate that has to type them. The caller unbinds them.
func (c *bChecker) bind(binder, predicate *BTerm) (tuple *Type) {
	defer func(was bool) { c.isSupposed = was }(c.isSupposed)
	c.isSupposed = false
	first := len(c.bound)
	for _, v := range binder.vars {
		c.bound = append(c.bound, &bBound{word: v.text})
	}
	c.predicate(predicate)
	for i, v := range binder.vars {
		b := c.bound[first+i]
		if !b.isTyped {
			c.failUntyped(v, "the bound name %s has no type: start its predicate with a conjunct such as %[1]s : S")
		}
		if i == 0 {
			tuple = b.typ
		} else {
			tuple = bPair(tuple, b.typ)
		}
	}
	return tuple
}

func (c *bChecker) unbind(binder *BTerm) { c.bound = c.bound[:len(c.bound)-len(binder.vars)] }

func (c *bChecker) quantified(t *BTerm) {
	body := t.args[0]
	switch {
	case t.op == Exists:
		c.bind(t, body)
	case body.op == Implies:
		c.bind(t, body.args[0])
		c.predicate(body.args[1])
	default:
		c.failSyntax(t, "Atelier B needs the form !x.(P => Q)")
		c.bind(t, body)
	}
	c.unbind(t)
}

// comparison checks a predicate on two expressions. Four of them can type the names on their left.
func (c *bChecker) comparison(t *BTerm) {
	left, right := t.args[0], c.expression(t.args[1])
	switch t.op {
	case In, NotIn:
		right = c.expect(t.args[1], right, bSet(bGeneric)).member()
	case Subset, SubsetEq, NotSubset, NotSubsetEq:
		right = c.expect(t.args[1], right, bSet(bGeneric))
	case Equal, NotEqual:
	default:
		c.expectNumber(t.args[1], right)
	}
	if t.op == In || t.op == Equal || t.op == Subset || t.op == SubsetEq {
		c.typeLeft(left, right)
	} else {
		c.expect(left, c.expression(left), right)
	}
}

// typeLeft gives a type to a name, or to those of a list of names, that has none. Brackets hide a name from that.
func (c *bChecker) typeLeft(left *BTerm, want *Type) {
	switch {
	case left.is(Maplet):
		want = c.expect(left, bPair(bGeneric, bGeneric), want)
		if want == nil {
			want = bPair(nil, nil)
		}
		c.typeLeft(left.args[0], want.Left)
		c.typeLeft(left.args[1], want.Right)
	case left.brackets > 0 || !c.awaitsType(left):
		c.isOnLeft = true
		c.expect(left, c.expression(left), want)
		c.isOnLeft = false
	case want.isGeneric():
		c.failUntyped(left, "%s cannot get a type from {} or [] alone; type it first")
	case !c.isSupposed:
		c.give(left.text, want)
	}
}

// expect returns what two types have in common. If that is nothing, it is a fault of t, whose type is then not known.
func (c *bChecker) expect(t *BTerm, have, want *Type) *Type {
	joined, fits := bJoin(have, want)
	if !fits {
		c.fail(t, "the type here is %s, where %s is needed", have.bString(), want.bString())
	}
	return joined
}

func (c *bChecker) expectNumber(t *BTerm, have *Type) {
	if have != nil && have != bGeneric && have.Kind != IntegerType && have.Name != bReal.Name && have.Name != btoken.Float {
		c.fail(t, "the type here is %s, where a number is needed", have.bString())
	}
}

func (c *bChecker) assignment(t *BTerm) {
	targets := make([]*Type, len(t.vars))
	for i, v := range t.vars {
		if targets[i] = c.expression(v); v.brackets > 0 || v.op != Ident && (t.op != BecomesEqual || len(t.vars) > 1) && v.text != "." {
			c.failSyntax(v, "this cannot be assigned to here")
		}
	}
	switch {
	case t.op == BecomesSuchThat:
		c.predicate(t.args[0])
	case t.op == BecomesEqual && len(t.args) == len(t.vars):
		for i, value := range t.args {
			c.expect(value, c.expression(value), targets[i])
		}
	case t.op == BecomesMember && len(t.args) == 1:
		tuple := targets[0]
		for _, next := range targets[1:] {
			tuple = bPair(tuple, next)
		}
		c.expect(t.args[0], c.expression(t.args[0]), bSet(tuple))
	default:
		c.failSyntax(t, fmt.Sprintf("%d variables are given %d values", len(t.vars), len(t.args)))
	}
}

func (c *bChecker) identifier(t *BTerm) *Type {
	if c.awaitsType(t) && !c.isOnLeft {
		c.failUntyped(t, "%s is used before a conjunct such as %[1]s : S has typed it")
	}
	if b := c.binding(t.text); b != nil {
		return b.typ
	}
	return c.scope.TypeOf(strings.TrimSuffix(t.text, btoken.OldValue))
}
