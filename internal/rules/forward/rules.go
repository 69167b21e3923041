package forward

import (
	"slices"
	"strconv"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// Line is one labelled formula of an entity.
type Line struct {
	Role    meaning.Role
	Label   string
	Formula *formula.Node
	Theorem bool
	// Dynamic marks an invariant or an action; any other line is an axiom.
	Dynamic bool
	// Enumerates marks the partition of an enumerated data set.
	Enumerates bool
}

// subject is an entity in the level that it is written for.
type subject struct {
	*meaning.Entity
	level *Level
	self  *formula.Node
	// declares reports the names that a bound variable must not hide.
	declares func(string) bool
}

// rule gives the formula of one role, or nil where the entity has none.
type rule struct {
	role  meaning.Role
	write func(subject) *formula.Node
}

// rules are the forward rules, in the order of an entity's lines.
var rules = [...]rule{
	{meaning.RoleDef, typeDefinition},
	{meaning.RoleType, typing},
	{meaning.RoleMembers, members},
	{meaning.RoleDomainCard, domainCardinality},
	{meaning.RoleRangeCard, rangeCardinality},
	{meaning.RoleParent, inclusion},
	{meaning.RoleTransitive, transitivity},
	{meaning.RoleSymmetric, symmetry},
	{meaning.RoleAsymmetric, asymmetry},
	{meaning.RoleReflexive, reflexivity},
	{meaning.RoleIrreflexive, irreflexivity},
	{meaning.RoleMaplets, maplets},
	{meaning.RoleValue, value},
	{meaning.RoleInit, func(s subject) *formula.Node { return s.Init }},
	{meaning.RoleFormula, func(s subject) *formula.Node { return s.Formula }},
}

// Lines applies the forward rules to an entity, which need not be the level's
// own. The variables of a joint action each give the same line for it.
func (l *Level) Lines(e *meaning.Entity) []Line {
	s := subject{e, l, formula.Name(e.Name), l.declares}
	var lines []Line
	for _, rule := range rules {
		if written := rule.write(s); written != nil {
			lines = append(lines, s.line(rule.role, written))
		}
	}
	if e.Theorem && e.Relation != nil {
		// The pairs are what proves the type.
		if i := slices.IndexFunc(lines, func(line Line) bool { return line.Role == meaning.RoleMaplets }); i >= 0 {
			lines = slices.Concat(lines[i:i+1], lines[:i], lines[i+1:])
		}
	}
	return lines
}

func (s subject) line(role meaning.Role, written *formula.Node) Line {
	line := Line{Role: role, Formula: written, Dynamic: isDynamic(s.Entity)}
	owner := s.Name
	switch role {
	case meaning.RoleFormula:
		line.Label, line.Theorem = s.Name, s.Theorem
		return line
	case meaning.RoleInit:
		line.Label = actionLabel(written)
		return line
	case meaning.RoleDef:
		owner, line.Dynamic = meaning.TypeConstantName(s.Name), false
	case meaning.RoleType, meaning.RoleDomainCard, meaning.RoleRangeCard:
		// The bounds are the part of the type that its arrow leaves unsaid.
		line.Theorem = s.Theorem
	case meaning.RoleMembers:
		line.Enumerates = s.Sort == meaning.CarrierSet && s.level.enumerates(s.Name)
	}
	space := meaning.AxiomLabels
	if line.Dynamic {
		space = meaning.InvariantLabels
	}
	line.Label = freshName(owner+"."+string(role), func(label string) bool {
		return s.level.body.formulas[meaning.Key{Space: space, Name: label}] != nil
	})
	return line
}

// actionLabel is unique along a chain, since each variable is declared once and set once.
func actionLabel(action *formula.Node) string {
	return action.Vars[0].Name + "." + string(meaning.RoleInit)
}

func freshName(wanted string, taken func(string) bool) string {
	name := wanted
	for n := 1; taken(name); n++ {
		name = wanted + "_" + strconv.Itoa(n)
	}
	return name
}

// enumerates reports whether the level's model has an enumerated data set of that name.
func (l *Level) enumerates(set string) bool {
	s := l.body.names[set]
	return s != nil && s.unit != nil && s.unit.main == s && s.unit.Kind == domainjson.DataSet && len(s.unit.Elements) > 0
}

// isItem reports whether the partition of an enumeration types the subject.
func (s subject) isItem() bool {
	own := s.level.body.names[s.Name]
	return own != nil && own.declared.key == "elements" && s.Sort == meaning.Constant &&
		s.MemberOf.Op == formula.Ident && s.MemberOf.Name == own.unit.Name
}

// typeDefinition is T_r = A arrow B.
func typeDefinition(s subject) *formula.Node {
	if s.Relation == nil || !s.Relation.TypeConstant {
		return nil
	}
	return formula.New(formula.Equal, typeSet(s.Entity), arrowSet(s.Relation))
}

// typing is x ⊆ S, or x ∈ its type.
func typing(s subject) *formula.Node {
	switch {
	case s.SubsetOf != nil:
		return formula.New(formula.SubsetEq, s.self, s.SubsetOf)
	case s.Relation != nil, s.MemberOf != nil && !s.isItem():
		return formula.New(formula.In, s.self, typeSet(s.Entity))
	default:
		return nil
	}
}

// typeSet returns the set of the values that an entity's typing allows.
func typeSet(e *meaning.Entity) *formula.Node {
	switch {
	case e.SubsetOf != nil:
		return formula.New(formula.Pow, e.SubsetOf)
	case e.Relation == nil:
		return e.MemberOf
	case e.Relation.TypeConstant:
		return formula.Name(meaning.TypeConstantName(e.Name))
	default:
		return arrowSet(e.Relation)
	}
}

// members is partition(S, {a}, {b}).
func members(s subject) *formula.Node {
	if len(s.Members) == 0 {
		return nil
	}
	parts := append(make([]*formula.Node, 0, len(s.Members)+1), s.self)
	for _, member := range s.Members {
		parts = append(parts, formula.New(formula.SetExtension, formula.Name(member)))
	}
	return formula.New(formula.Partition, parts...)
}

// inclusion is r ⊆ parent.
func inclusion(s subject) *formula.Node {
	if s.Relation == nil || s.Relation.Parent == "" {
		return nil
	}
	return formula.New(formula.SubsetEq, s.self, formula.Name(s.Relation.Parent))
}

func (s subject) has(flag meaning.Flags) bool { return s.Relation != nil && s.Relation.Flags&flag != 0 }

func (s subject) converse() *formula.Node { return formula.New(formula.Converse, s.self) }

// diagonal is A ◁ id.
func (s subject) diagonal() *formula.Node {
	return formula.New(formula.DomRestrict, s.Relation.Domain, formula.New(formula.Identity))
}

// transitivity is r ; r ⊆ r.
func transitivity(s subject) *formula.Node {
	if !s.has(meaning.Transitive) {
		return nil
	}
	return formula.New(formula.SubsetEq, formula.New(formula.ForwardComp, s.self, s.self), s.self)
}

// symmetry is r∼ = r.
func symmetry(s subject) *formula.Node {
	if !s.has(meaning.Symmetric) {
		return nil
	}
	return formula.New(formula.Equal, s.converse(), s.self)
}

// asymmetry is r∼ ∩ r ⊆ A ◁ id.
func asymmetry(s subject) *formula.Node {
	if !s.has(meaning.Asymmetric) {
		return nil
	}
	return formula.New(formula.SubsetEq, formula.New(formula.Inter, s.converse(), s.self), s.diagonal())
}

// reflexivity is A ◁ id ⊆ r.
func reflexivity(s subject) *formula.Node {
	if !s.has(meaning.Reflexive) {
		return nil
	}
	return formula.New(formula.SubsetEq, s.diagonal(), s.self)
}

// irreflexivity is (A ◁ id) ∩ r = ∅.
func irreflexivity(s subject) *formula.Node {
	if !s.has(meaning.Irreflexive) {
		return nil
	}
	return formula.New(formula.Equal, formula.New(formula.Inter, s.diagonal(), s.self), formula.New(formula.EmptySet))
}

// maplets is r = {a ↦ b}.
func maplets(s subject) *formula.Node {
	if s.Relation == nil || s.Value == nil {
		return nil
	}
	return formula.New(formula.Equal, s.self, s.Value)
}

// value is v = literal.
func value(s subject) *formula.Node {
	if s.Relation != nil || s.Value == nil {
		return nil
	}
	return formula.New(formula.Equal, s.self, s.Value)
}
