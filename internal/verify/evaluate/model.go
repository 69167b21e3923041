// Package evaluate computes Event-B predicates and expressions in small finite
// models. It confirms the instances that a search finds, and lets tests tell
// whether two formulas agree or a theorem holds.
//
// Arithmetic and membership are exact: 1000 ∈ ℕ holds in any model. A bound
// integer variable, and an infinite set whose members must be listed, range over
// Model.Min‥Model.Max only, unless the model is Exact. Well-definedness is Rodin's:
// ∧, ∨ and ⇒ protect their right side, and the body of a binder must be defined for every value.
package evaluate

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"kaossync/bsystem/formula"
)

var (
	// ErrIllDefined is the error of a term such as 1 ÷ 0, or f(x) outside dom(f).
	ErrIllDefined = errors.New("ill-defined")
	// ErrTooLarge means that the answer needs too many values, an integer beyond
	// 64 bits, or the size or the extremes of a set that may be infinite.
	ErrTooLarge = errors.New("too large to evaluate")
)

const (
	maxMembers = 1 << 16
	maxSteps   = 1 << 22
)

// Model gives each free name a type and a value. The value of a carrier set is
// the set of all its elements.
type Model struct {
	Types  formula.Env
	Values map[string]Value
	// Min and Max bound the integers that are enumerated.
	Min, Max int64
	// Defined gives further names, all sets, by expressions, so that they may be vast or infinite.
	Defined map[string]*formula.Node
	// Exact gives ErrTooLarge rather than an answer that the integers beyond Min‥Max
	// could change. A bound variable then ranges over what its guard allows.
	Exact bool
	// IsWellTyped vouches for the formulas and the definitions, so that only those are typed whose value depends on it.
	IsWellTyped bool
	// Steps, if it is not nil, counts the work of every call, and may not pass MaxSteps.
	Steps    *int
	MaxSteps int
}

// Holds reports whether a predicate is true.
func (m Model) Holds(predicate *formula.Node) (holds bool, err error) {
	defer catch(&err)
	e, n := m.prepare(predicate, formula.Predicate)
	return e.holds(n), nil
}

// Eval returns the value of an expression.
func (m Model) Eval(expression *formula.Node) (v Value, err error) {
	defer catch(&err)
	e, n := m.prepare(expression, formula.Expression)
	return e.value(n), nil
}

// All returns every value of a type.
func (m Model) All(t *formula.Type) (values []Value, err error) {
	defer catch(&err)
	e := newEvaluator(m)
	return e.all(t), nil
}

// Each calls visit with m extended by every combination of values for names,
// until it returns false. The Model that visit gets is valid during the call only.
func (m Model) Each(names []string, visit func(Model) bool) error {
	choices := make([][]Value, len(names))
	for i, name := range names {
		if m.Types == nil || m.Types.TypeOf(name) == nil {
			return fmt.Errorf("%s has no type", name)
		}
		var err error
		if choices[i], err = m.All(m.Types.TypeOf(name)); err != nil {
			return err
		}
	}
	values := make(map[string]Value, len(m.Values)+len(names))
	maps.Copy(values, m.Values)
	m.Values = values
	combine(choices, func(i int, v Value) { values[names[i]] = v }, func() bool { return visit(m) })
	return nil
}

// combine sets each combination of choices in turn, while visit returns true.
func combine(choices [][]Value, set func(i int, v Value), visit func() bool) bool {
	if len(choices) == 0 {
		return visit()
	}
	last := len(choices) - 1
	for _, v := range choices[last] {
		set(last, v)
		if !combine(choices[:last], set, visit) {
			return false
		}
	}
	return true
}

// failure unwinds an evaluation.
type failure struct{ error }

func catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case failure:
		*err = cause.error
	default:
		panic(cause)
	}
}

// defined requires a well-definedness condition of n.
func defined(n *formula.Node, condition bool, otherwise string) {
	if !condition {
		panic(failure{fmt.Errorf("%s is %w: %s", n, ErrIllDefined, otherwise)})
	}
}

func tooLarge(what string) failure { return failure{fmt.Errorf("%w: %s", ErrTooLarge, what)} }

type binding struct {
	name  string
	value Value
}

type evaluator struct {
	Model
	types map[*formula.Node]*formula.Type
	bound []binding
	// sets of the Defined names; one that is being worked out has no test yet.
	definedSets map[string]set
	// cuts counts the infinite sets that were listed within Min‥Max only.
	cuts int
}

func (m Model) prepare(n *formula.Node, want formula.Category) (*evaluator, *formula.Node) {
	if n.Op.Category() != want {
		panic(failure{fmt.Errorf("%s is the wrong sort of formula: Holds takes a predicate and Eval an expression", n)})
	}
	e := newEvaluator(m)
	return e, e.typed(n)
}

func newEvaluator(m Model) *evaluator {
	if m.Steps == nil {
		m.Steps, m.MaxSteps = new(int), maxSteps
	}
	return &evaluator{Model: m, definedSets: map[string]set{}}
}

// typed returns a copy of n whose nodes have their types recorded.
func (e *evaluator) typed(n *formula.Node) *formula.Node {
	if e.IsWellTyped && !needsTypes(n) {
		return n
	}
	n = unshared(n)
	types, err := formula.NodeTypes(n, e.Types)
	if err != nil {
		panic(failure{err})
	}
	if e.types == nil {
		e.types = types
	} else {
		maps.Copy(e.types, types)
	}
	return n
}

// needsTypes reports whether a formula binds a variable, has a built-in function, or has an equation with no name for a side.
func needsTypes(n *formula.Node) bool {
	isEquation := n.Op == formula.Equal || n.Op == formula.NotEqual
	return len(n.Vars) > 0 || isBuiltIn(n.Op) || isEquation && !slices.ContainsFunc(n.Args, isName) || slices.ContainsFunc(n.Args, needsTypes)
}

func isName(n *formula.Node) bool { return n.Op == formula.Ident }

// typeOfSides returns the type of both sides of an equation.
func (e *evaluator) typeOfSides(a, b *formula.Node) *formula.Type {
	switch {
	case e.types[a] != nil:
		return e.types[a]
	case isName(a):
		return e.Types.TypeOf(a.Name)
	}
	return e.Types.TypeOf(b.Name)
}

// definition returns the expression that n stands for, if n is a Defined name.
func (e *evaluator) definition(n *formula.Node) *formula.Node {
	if n.Op != formula.Ident || slices.ContainsFunc(e.bound, func(b binding) bool { return b.name == n.Name }) {
		return nil
	}
	return e.Defined[n.Name]
}

func (e *evaluator) definedSet(name string) set {
	s, known := e.definedSets[name]
	if known && s.has == nil {
		panic(failure{fmt.Errorf("%s is defined by itself", name)})
	}
	if !known {
		bound := e.bound
		e.definedSets[name], e.bound = set{}, nil
		// A name's type may be all that types its definition, as with ∅.
		s = e.set(e.typed(formula.New(formula.Equal, formula.Name(name), e.Defined[name])).Args[1])
		e.definedSets[name], e.bound = s, bound
	}
	return s
}

// cut notes that an infinite set is listed in part.
func (e *evaluator) cut() {
	if e.cuts++; e.Exact {
		panic(tooLarge("an infinite set would have to be listed"))
	}
}

// unshared copies a tree, so that each occurrence of a node has its own type.
func unshared(n *formula.Node) *formula.Node {
	own := *n
	own.Vars, own.Args = nil, nil
	for _, variable := range n.Vars {
		own.Vars = append(own.Vars, unshared(variable))
	}
	for _, arg := range n.Args {
		own.Args = append(own.Args, unshared(arg))
	}
	return &own
}

func (e *evaluator) lookup(name string) Value {
	for i := len(e.bound) - 1; i >= 0; i-- {
		if e.bound[i].name == name {
			return e.bound[i].value
		}
	}
	return e.free(name)
}

func (e *evaluator) free(name string) Value {
	v, given := e.Values[name]
	if !given {
		panic(failure{fmt.Errorf("%s has no value", name)})
	}
	return v
}

// spend accounts for listing count values.
func (e *evaluator) spend(count int) {
	if *e.Steps += count; count > maxMembers || *e.Steps > e.MaxSteps {
		panic(tooLarge("too many values to list"))
	}
}

func (e *evaluator) all(t *formula.Type) []Value {
	switch t.Kind {
	case formula.IntegerType:
		return e.interval(e.Min, e.Max)
	case formula.BoolType:
		return []Value{Bool(false), Bool(true)}
	case formula.PowerType:
		return e.subsets(e.all(t.Left))
	case formula.ProductType:
		return e.pairs(e.all(t.Left), e.all(t.Right))
	}
	return e.free(t.Name).Members()
}
