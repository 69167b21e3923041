// Package meaning is the normal form in which a model and a specification are
// compared: what each name and each free-standing formula says, whatever its
// spelling, label or place in a file.
package meaning

import (
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
)

// Sort says what an Entity is.
type Sort uint8

// The first three sorts are names; the last two are free-standing formulas.
const (
	CarrierSet Sort = iota + 1
	Constant
	Variable
	Axiom
	Invariant
)

// IsName reports whether entities of this sort are declared identifiers.
func (s Sort) IsName() bool { return s <= Variable }

// Space separates the things of one level that may share a spelling.
type Space uint8

// Identifiers share one space; axiom and invariant labels have one each.
const (
	Names Space = iota
	AxiomLabels
	InvariantLabels
)

// Key identifies an entity within its level.
type Key struct {
	Space Space
	Name  string
}

// Flags is a set of relation characteristics.
type Flags uint8

// The characteristics of a relation on one set.
const (
	Transitive Flags = 1 << iota
	Symmetric
	Asymmetric
	Reflexive
	Irreflexive
)

// Relation is the type of a relation or an attribute.
type Relation struct {
	Domain, Range *formula.Node
	// DomainCard bounds the antecedents of an image, RangeCard the images of an antecedent.
	DomainCard, RangeCard domainjson.Cardinality
	Flags                 Flags
	// Parent names a relation that includes this one.
	Parent string
	// TypeConstant says that the type goes through the constant T_<name>, which is no entity itself.
	TypeConstant bool
}

// Entity is a declared name with all that the model's fields can say of it, or
// a formula that no field expresses. It is immutable once built.
type Entity struct {
	Sort Sort
	// Name is the identifier, or the formula's label.
	Name    string
	Comment string

	// A name is typed by MemberOf (name ∈ set), SubsetOf (name ⊆ set) or
	// Relation. A carrier set, and a set that a predicate defines, have none.
	MemberOf, SubsetOf *formula.Node
	Relation           *Relation
	// Members are all the elements of this set, and distinct.
	Members []string
	// Value is what a constant equals: its maplets, or an integer or Boolean literal.
	Value *formula.Node
	// Init is the action that initialises a variable. A joint :∣ action is
	// shared by its variables. It is nil where a specification has none.
	Init *formula.Node
	// InitIsAny says that Init only picks any value of the variable's type.
	InitIsAny bool

	// Formula is the text of an Axiom or an Invariant.
	Formula *formula.Node
	// IsKey says that keys of the model give Formula, so that any wording of their statements is the same.
	IsKey bool
	// Theorem applies to Formula, or to a name's typing.
	Theorem bool

	// Spelling is Formula as a Rodin user typed it, and DefinedBy the label of
	// the axiom that types a defined set. Only entities read from a
	// specification have them, and neither is part of the meaning.
	Spelling, DefinedBy string
}

// Key returns the entity's identity within its level.
func (e *Entity) Key() Key {
	switch e.Sort {
	case Axiom:
		return Key{AxiomLabels, e.Name}
	case Invariant:
		return Key{InvariantLabels, e.Name}
	default:
		return Key{Names, e.Name}
	}
}

// Role is what one formula says of its entity. It is the suffix of a generated label.
type Role string

// The roles, in the order that an entity's formulas are written.
const (
	// RoleDef is T_<name> = type, labelled T_<name>.def.
	RoleDef     Role = "def"
	RoleType    Role = "type"
	RoleMembers Role = "members"
	// RoleDistinct tells apart the members that S = {a, b} lists. A generated partition needs none.
	RoleDistinct    Role = "distinct"
	RoleDomainCard  Role = "domainCard"
	RoleRangeCard   Role = "rangeCard"
	RoleParent      Role = "parent"
	RoleTransitive  Role = "transitive"
	RoleSymmetric   Role = "symmetric"
	RoleAsymmetric  Role = "asymmetric"
	RoleReflexive   Role = "reflexive"
	RoleIrreflexive Role = "irreflexive"
	RoleMaplets     Role = "maplets"
	RoleValue       Role = "value"
	RoleInit        Role = "init"
	// RoleFormula is the whole of an Axiom or an Invariant.
	RoleFormula Role = "formula"
)

// TypeConstantName returns the constant that names a relation's type.
func TypeConstantName(relation string) string { return "T_" + relation }

// ConceptVariableName returns the default name of the variable that holds a concept's current members.
func ConceptVariableName(concept string) string { return "X_" + concept }
