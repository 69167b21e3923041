package meaning

import (
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/statement"
)

// Field is one part of an entity that is compared and merged on its own.
type Field uint8

// The fields, in the order that a State lists them.
const (
	FieldSort Field = iota
	FieldType
	FieldDomain
	FieldRange
	FieldDomainCard
	FieldRangeCard
	FieldTypeConstant
	FieldFlags
	FieldParent
	FieldMembers
	FieldValue
	FieldInit
	FieldFormula
	FieldTheorem
	FieldComment
	// The fields from here on are notes for the merge, and no part of the meaning.
	// FieldFormerName is set only in an agreed state, whose element was since renamed.
	FieldFormerName
	// FieldInitIsAny says that the model leaves a variable's first value open.
	FieldInitIsAny
	// FieldCount is the number of fields.
	FieldCount
)

var fieldNames = [FieldCount]string{
	"sort", "type", "domain", "range", "domainCardinality", "rangeCardinality", "typeConstant",
	"flags", "parent", "members", "value", "initial", "formula", "theorem", "comment", "formerName", "anyInitial",
}

// String names the field as the trace and messages do.
func (f Field) String() string { return fieldNames[f] }

var flagNames = [...]string{"transitive", "symmetric", "asymmetric", "reflexive", "irreflexive"}

func (f Flags) names() []string {
	var names []string
	for i, name := range flagNames {
		if f&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return names
}

func flagsNamed(names []string) Flags {
	var flags Flags
	for i, name := range flagNames {
		if slices.Contains(names, name) {
			flags |= 1 << i
		}
	}
	return flags
}

// listSeparator joins the names of a list field.
const listSeparator = ", "

// Node returns the formula that a field of a normal entity holds, or nil.
func (e *Entity) Node(f Field) *formula.Node {
	switch {
	case f == FieldType && e.MemberOf != nil:
		return formula.New(formula.In, formula.Name(e.Name), e.MemberOf)
	case f == FieldType && e.SubsetOf != nil:
		return formula.New(formula.SubsetEq, formula.Name(e.Name), e.SubsetOf)
	case f == FieldDomain && e.Relation != nil:
		return e.Relation.Domain
	case f == FieldRange && e.Relation != nil:
		return e.Relation.Range
	case f == FieldValue:
		return e.Value
	case f == FieldInit:
		return e.Init
	case f == FieldFormula:
		return e.Formula
	}
	return nil
}

// Values spells each field of a normal entity; an absent one is empty.
func (e *Entity) Values() Values {
	var v Values
	v[FieldSort] = e.Sort.String()
	for _, f := range [...]Field{FieldType, FieldDomain, FieldRange, FieldValue, FieldFormula} {
		if f == FieldType && e.MemberOf != nil && e.MemberOf.Op == formula.Ident {
			// Most entities are individuals, and need no tree for this.
			v[f] = e.Name + " ∈ " + e.MemberOf.Name
		} else {
			v[f] = e.Node(f).String()
		}
	}
	if e.Init != nil {
		v[FieldInit] = SpellAction(e.Init)
	}
	if r := e.Relation; r != nil {
		v[FieldType] = "relation"
		v[FieldDomainCard], v[FieldRangeCard] = r.DomainCard.String(), r.RangeCard.String()
		v[FieldTypeConstant] = mark(r.TypeConstant)
		v[FieldFlags] = strings.Join(r.Flags.names(), listSeparator)
		v[FieldParent] = r.Parent
	}
	v[FieldMembers] = strings.Join(e.Members, listSeparator)
	v[FieldTheorem] = mark(e.Theorem)
	v[FieldComment] = e.Comment
	v[FieldInitIsAny] = mark(e.InitIsAny)
	return v
}

func mark(set bool) string {
	if set {
		return "true"
	}
	return ""
}

// With returns a copy of the normal entity e whose field f is from's. Fields
// are taken in order: a relation's parts need its FieldType first.
func (e *Entity) With(f Field, from *Entity) *Entity {
	merged := *e
	switch f {
	case FieldSort:
		merged.Sort = from.Sort
	case FieldType:
		merged.MemberOf, merged.SubsetOf, merged.DefinedBy = from.MemberOf, from.SubsetOf, from.DefinedBy
		if (e.Relation == nil) != (from.Relation == nil) {
			merged.Relation = from.Relation
		}
	case FieldMembers:
		merged.Members = from.Members
	case FieldValue:
		merged.Value = from.Value
	case FieldInit:
		merged.Init, merged.InitIsAny = from.Init, from.InitIsAny
	case FieldFormula:
		merged.Formula, merged.Spelling, merged.IsKey = from.Formula, from.Spelling, from.IsKey
	case FieldTheorem:
		merged.Theorem = from.Theorem
	case FieldComment:
		merged.Comment = from.Comment
	default:
		if e.Relation != nil && from.Relation != nil {
			merged.Relation = e.Relation.with(f, from.Relation)
		}
	}
	return &merged
}

func (r Relation) with(f Field, from *Relation) *Relation {
	switch f {
	case FieldDomain:
		r.Domain = from.Domain
	case FieldRange:
		r.Range = from.Range
	case FieldDomainCard:
		r.DomainCard = from.DomainCard
	case FieldRangeCard:
		r.RangeCard = from.RangeCard
	case FieldTypeConstant:
		r.TypeConstant = from.TypeConstant
	case FieldFlags:
		r.Flags = from.Flags
	case FieldParent:
		r.Parent = from.Parent
	}
	return &r
}

// SameField reports whether two normal entities say the same in a field,
// whatever their bound names and the order of their lists.
func SameField(f Field, a, b *Entity) bool {
	if as, ok := a.list(f); ok {
		if bs, ok := b.list(f); ok {
			return sameItems(as, bs)
		}
	}
	if f == FieldInit && (a.Init == nil || b.Init == nil) {
		// Rodin gives an uninitialised variable any value.
		return (a.Init == nil || a.InitIsAny) && (b.Init == nil || b.InitIsAny)
	}
	if f == FieldFormula && a.Formula != nil && b.Formula != nil {
		if a.IsKey || b.IsKey {
			return statement.Same(a.Formula, b.Formula)
		}
		// A predicate that shares its formula with a typing reads back as one flat conjunction.
		return formula.Same(a.Formula, b.Formula) || formula.Same(formula.Conjoin(a.Formula), formula.Conjoin(b.Formula))
	}
	if an, bn := a.Node(f), b.Node(f); an != nil || bn != nil {
		return formula.Same(an, bn)
	}
	return f >= FieldFormerName || a.Values()[f] == b.Values()[f]
}
