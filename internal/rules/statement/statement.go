package statement

import (
	"slices"
	"strconv"

	"kaossync/bsystem/formula"
)

// Statement is one thing that a key says of a name.
type Statement struct {
	Form     Form
	Subject  string
	Operands []*formula.Node
}

// Formula applies the forward rule. A size comes with the finiteness that makes it well defined.
func (s Statement) Formula() *formula.Node {
	if s.Form.is(counting) {
		return formula.Conjoin(Statement{Form: Finite, Subject: s.Subject}.bare(), s.bare())
	}
	return s.bare()
}

func (s Statement) bare() *node { return rules[s.Form].write(formula.Name(s.Subject), s.Operands) }

// Read returns all that a predicate says, or nil if a conjunct of it is no statement.
func Read(p *formula.Node) (all []Statement) {
	for _, conjunct := range formula.Conjuncts(p) {
		said := readConjunct(conjunct)
		if said == nil {
			return nil
		}
		all = append(all, said...)
	}
	counted := countedIn(all)
	return slices.DeleteFunc(all, func(s Statement) bool { return s.Form == Finite && counted[s.Subject] })
}

func countedIn(all []Statement) map[string]bool {
	counted := map[string]bool{}
	for _, s := range all {
		if s.Form.is(counting) {
			counted[s.Subject] = true
		}
	}
	return counted
}

func readConjunct(p *node) (all []Statement) {
	for _, part := range plainly(p) {
		s, ok := readPlain(part)
		if !ok {
			s, ok = readPlain(mirrored(part))
		}
		if !ok {
			return nil
		}
		all = append(all, s)
	}
	return all
}

func readPlain(p *node) (Statement, bool) {
	for form := range formCount {
		if subject, operands := rules[form].read(p); subject != nil && isName(subject) {
			return Statement{form, subject.Name, operands}, true
		}
	}
	return Statement{}, false
}

var mirrors = map[formula.Op]formula.Op{
	formula.Equal: formula.Equal, formula.NotEqual: formula.NotEqual,
	formula.LessEq: formula.GreaterEq, formula.GreaterEq: formula.LessEq, formula.Less: formula.Greater, formula.Greater: formula.Less,
}

// mirrored returns a comparison with its sides exchanged, and any other formula as it is.
func mirrored(p *node) *node {
	if op, ok := mirrors[p.Op]; ok {
		return formula.New(op, p.Args[1], p.Args[0])
	}
	return p
}

// synonyms rewrite other wordings into those that the rules read. Each returns nil for a formula of another shape.
var synonyms = [...]func(p *node) []*node{negatedEquation, powerSetMember, listedSubset, unitedSubset, sizeInterval, sizeAbove, partitionOfUnion}

func plainly(p *node) []*node {
	for _, synonym := range synonyms {
		if parts := synonym(p); parts != nil {
			return parts
		}
	}
	return []*node{p}
}

// negatedEquation is ¬ a = b.
func negatedEquation(p *node) []*node {
	if p.Op != formula.Not || p.Args[0].Op != formula.Equal {
		return nil
	}
	return []*node{formula.New(formula.NotEqual, p.Args[0].Args...)}
}

// powerSetMember is A ∈ ℙ(B).
func powerSetMember(p *node) []*node {
	if p.Op != formula.In || p.Args[1].Op != formula.Pow {
		return nil
	}
	return []*node{formula.New(formula.SubsetEq, p.Args[0], p.Args[1].Args[0])}
}

// listedSubset is {a, b} ⊆ S.
func listedSubset(p *node) (parts []*node) {
	if p.Op != formula.SubsetEq || p.Args[0].Op != formula.SetExtension {
		return nil
	}
	for _, member := range p.Args[0].Args {
		parts = append(parts, formula.New(formula.In, member, p.Args[1]))
	}
	return parts
}

// unitedSubset is A ∪ B ⊆ S.
func unitedSubset(p *node) (parts []*node) {
	if p.Op != formula.SubsetEq || p.Args[0].Op != formula.Union {
		return nil
	}
	for _, set := range p.Args[0].Args {
		parts = append(parts, formula.New(formula.SubsetEq, set, p.Args[1]))
	}
	return parts
}

// sizeInterval is card(S) ∈ m‥n.
func sizeInterval(p *node) []*node {
	if p.Op != formula.In || p.Args[0].Op != formula.Card || p.Args[1].Op != formula.UpTo {
		return nil
	}
	card, bounds := p.Args[0], p.Args[1].Args
	return []*node{formula.New(formula.GreaterEq, card, bounds[0]), formula.New(formula.LessEq, card, bounds[1])}
}

// sizeAbove is card(S) > 0, the usual way to ask for a member.
func sizeAbove(p *node) []*node {
	if p.Op != formula.Greater || p.Args[0].Op != formula.Card || p.Args[1].Op != formula.Int {
		return nil
	}
	limit, err := strconv.ParseInt(p.Args[1].Name, 10, 31)
	if err != nil {
		return nil
	}
	return []*node{formula.New(formula.GreaterEq, p.Args[0], formula.Number(int(limit)+1))}
}

// partitionOfUnion is partition(A ∪ B, A, B).
func partitionOfUnion(p *node) []*node {
	if p.Op != formula.Partition || len(p.Args) != 3 || !formula.Same(p.Args[0], formula.New(formula.Union, p.Args[1:]...)) {
		return nil
	}
	return []*node{writeDisjoint(p.Args[1], p.Args[2:])}
}

// IsStructure reports whether a modeller would write the statement as a key. Other ones read better as formulas.
func (s Statement) IsStructure(isVariable func(name string) bool) bool {
	if s.Form.is(ofConstant) && isVariable(s.Subject) {
		return false
	}
	return every(s.Operands, func(operand *node) bool {
		return bindsNothing(operand) && (!s.Form.is(ofConstants) || !slices.ContainsFunc(formula.FreeNames(operand), isVariable))
	})
}

// Reversed returns a symmetric statement as it is said of its operand.
func (s Statement) Reversed() (Statement, bool) {
	if !s.Form.is(symmetric) || !isName(s.Operands[0]) {
		return s, false
	}
	return Statement{s.Form, s.Operands[0].Name, []*node{formula.Name(s.Subject)}}, true
}

// AsValue returns an equation as the value of its subject.
func (s Statement) AsValue() (Statement, bool) {
	subject, value := readValue(s.bare())
	if subject == nil || !isName(subject) {
		return s, false
	}
	return Statement{Value, s.Subject, value}, true
}

func isName(n *node) bool { return n.Op == formula.Ident && n.OfType == nil }

// isPart reports whether a set is a name, a list of members, or a union of such.
func isPart(n *node) bool {
	return isName(n) || n.Op == formula.SetExtension || (n.Op == formula.Union && every(n.Args, isPart))
}

// isTerm reports whether an expression is a name, a literal, or a maplet of such.
func isTerm(n *node) bool {
	switch n.Op {
	case formula.Ident, formula.Int, formula.True, formula.False:
		return true
	case formula.Maplet, formula.Negate:
		return every(n.Args, isTerm)
	default:
		return false
	}
}

func bindsNothing(n *node) bool { return len(n.Vars) == 0 && every(n.Args, bindsNothing) }

func every[T any](list []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(list, func(item T) bool { return !holds(item) })
}
