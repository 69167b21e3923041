package forward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// start is how one variable gets its first value, before actions are joined.
type start struct {
	// op is the assignment: to a value, to a member of a set, or such that a predicate holds.
	op   formula.Op
	node *formula.Node
	// isAny says that the set is the variable's type.
	isAny bool
	// with lists the variables that must be in the same action, since node has them primed.
	with []string
}

// starter works out the first values of a level's variables.
type starter struct {
	level *Level
	find  func(name string) *symbol
	// supposed has the variables that are taken to have another form of initial value.
	supposed map[*symbol]domainjson.InitialForm
	starts   map[string]*start
	// joint has the one start that the variables of a predicate share.
	joint map[*formula.Node]*start
	// filled has the variables that may not start empty, and taken, by variable, the demands that an action sees to.
	filled map[string]bool
	taken  map[string][]*demand
}

func newStarter(l *Level, find func(string) *symbol) *starter {
	return &starter{
		level: l, find: find, starts: map[string]*start{}, joint: map[*formula.Node]*start{},
		filled: map[string]bool{}, taken: map[string][]*demand{},
	}
}

// TypeOf implements formula.Env.
func (s *starter) TypeOf(name string) *formula.Type {
	if found := s.find(name); found != nil {
		return found.typ
	}
	return nil
}

// of returns the start of a variable in scope. It is nil for another name, and after a fault.
func (s *starter) of(name string) *start {
	if known, found := s.starts[name]; found {
		return known
	}
	variable := s.find(name)
	if variable == nil || !variable.isVariable() || variable.fault != nil {
		return nil
	}
	var result *start
	if s.level.body.names[name] == variable {
		result = s.own(variable)
	} else if action := s.level.Parent.action(name); action != nil {
		result = s.inherited(action)
	}
	s.starts[name] = result
	return result
}

func (s *starter) inherited(action *formula.Node) *start {
	if len(action.Vars) == 1 {
		return &start{op: action.Op, node: action.Args[0]}
	}
	if s.joint[action] == nil {
		s.joint[action] = &start{op: action.Op, node: action.Args[0], with: assigned(action)}
	}
	return s.joint[action]
}

func (s *starter) formOf(variable *symbol) domainjson.InitialForm {
	if form, supposed := s.supposed[variable]; supposed {
		return form
	}
	return variable.unit.Initial.Form
}

func (s *starter) own(variable *symbol) *start {
	u := variable.unit
	switch form := s.formOf(variable); {
	case form == domainjson.InitialDefault && listedValue(variable) != nil:
		return &start{op: formula.BecomesEqual, node: listedValue(variable)}
	case form == domainjson.InitialDefault && !s.filled[variable.name] && s.mayBeEmpty(variable):
		return &start{op: formula.BecomesEqual, node: formula.New(formula.EmptySet)}
	case form == domainjson.InitialDefault, form == domainjson.InitialAny:
		return s.anyValue(variable)
	case u.initial == nil:
		return nil
	case form == domainjson.InitialValue:
		return &start{op: formula.BecomesEqual, node: u.initial}
	case form == domainjson.InitialIn:
		return &start{op: formula.BecomesMember, node: u.initial}
	case s.joint[u.initial] != nil:
		return s.joint[u.initial]
	}
	result := &start{op: formula.BecomesSuchThat, node: u.initial}
	s.joint[u.initial] = result
	for _, partner := range u.partners {
		if _, leaves := s.supposed[partner]; !leaves {
			result.with = append(result.with, partner.name)
		}
	}
	return result
}

// listedValue returns a variable's maplets, individuals or literal, or nil.
func listedValue(variable *symbol) *formula.Node {
	u := variable.unit
	switch {
	case u.maplets != nil:
		return u.maplets
	case len(u.Individuals) > 0:
		return formula.New(formula.SetExtension, names(u.Individuals)...)
	case u.LexicalForm != nil:
		return lexicalLiteral(*u.LexicalForm, variable.typ)
	default:
		return nil
	}
}

func (s *starter) mayBeEmpty(variable *symbol) bool {
	e := variable.entity
	switch {
	case e.Relation != nil:
		r := e.Relation
		total := r.RangeCard.Min > 0 || variable.unit.IsReflexive
		return (!total || s.isEmpty(r.Domain)) && (r.DomainCard.Min == 0 || s.isEmpty(r.Range))
	case e.MemberOf != nil && e.MemberOf.Op.IsArrow():
		domain, rng := meaning.ArrowBounds(e.MemberOf.Op)
		return (rng.Min == 0 || s.isEmpty(e.MemberOf.Args[0])) && (domain.Min == 0 || s.isEmpty(e.MemberOf.Args[1]))
	case e.MemberOf != nil:
		return e.MemberOf.Op == formula.Pow
	default:
		return true
	}
}

// isEmpty reports whether a set is certainly empty at the start.
func (s *starter) isEmpty(set *formula.Node) bool {
	switch set.Op {
	case formula.EmptySet:
		return true
	case formula.SetExtension:
		return len(set.Args) == 0
	case formula.Ident:
		first := s.of(set.Name)
		return first != nil && first.op == formula.BecomesEqual && s.isEmpty(first.node)
	case formula.Dom, formula.Ran, formula.Converse, formula.Pow1, formula.GenUnion, formula.SetMinus, formula.RanSubtract:
		return s.isEmpty(set.Args[0])
	case formula.DomSubtract:
		return s.isEmpty(set.Args[1])
	case formula.Inter, formula.Product, formula.Image, formula.DomRestrict, formula.RanRestrict,
		formula.ForwardComp, formula.BackwardComp, formula.DirectProduct, formula.ParallelProduct:
		return slices.ContainsFunc(set.Args, s.isEmpty)
	case formula.Union, formula.Override:
		return !slices.ContainsFunc(set.Args, func(part *formula.Node) bool { return !s.isEmpty(part) })
	default:
		return false
	}
}

// anyValue picks from the variable's type. An action may read no variable, so
// each one in that type gives way to its first value, or else to its primed name.
func (s *starter) anyValue(variable *symbol) *start {
	result := &start{op: formula.BecomesMember, node: typeSet(variable.entity), isAny: true}
	var values map[string]*formula.Node
	for _, name := range freeNames(result.node) {
		if read := s.find(name); read == nil || !read.isVariable() {
			continue
		}
		values = orEmpty(values)
		switch first := s.of(name); {
		case first == nil:
			return nil
		case first.op == formula.BecomesEqual:
			values[name] = s.selfTyped(name, first.node)
		default:
			values[name] = primed(name)
			result.with = append(result.with, name)
		}
	}
	if values != nil {
		result.node = formula.Substitute(result.node, values)
	}
	return result
}

// selfTyped returns a variable's value in a form that has its type wherever it stands.
func (s *starter) selfTyped(variable string, value *formula.Node) *formula.Node {
	if _, err := formula.TypeOf(value, s); err == nil {
		return value
	}
	types, err := formula.NodeTypes(formula.New(formula.Equal, formula.Name(variable), value), s)
	if err != nil {
		return value
	}
	return annotate(value, types)
}

// annotate writes the type on each generic constant and bound variable.
func annotate(n *formula.Node, types map[*formula.Node]*formula.Type) *formula.Node {
	annotated := *n
	annotated.Vars, annotated.Args = nil, nil
	switch {
	case n.Op == formula.SetExtension && len(n.Args) == 0:
		annotated.Op, annotated.OfType = formula.EmptySet, types[n]
	case n.Op == formula.EmptySet, n.Op == formula.Identity, n.Op == formula.Prj1, n.Op == formula.Prj2:
		annotated.OfType = types[n]
	case len(n.Vars) > 0:
		annotated.Form = formula.Explicit
	}
	for _, bound := range n.Vars {
		annotated.Vars = append(annotated.Vars, &formula.Node{Op: formula.Ident, Name: bound.Name, OfType: types[bound]})
	}
	for _, arg := range n.Args {
		annotated.Args = append(annotated.Args, annotate(arg, types))
	}
	return &annotated
}

func primed(variable string) *formula.Node { return formula.Name(variable + "'") }

func names(list []string) []*formula.Node {
	nodes := make([]*formula.Node, len(list))
	for i, name := range list {
		nodes[i] = formula.Name(name)
	}
	return nodes
}

func assigned(action *formula.Node) []string {
	variables := make([]string, len(action.Vars))
	for i, variable := range action.Vars {
		variables[i] = variable.Name
	}
	return variables
}
