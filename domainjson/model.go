// Package domainjson reads and edits SysML/KAOS domain models, one JSON file a
// refinement level.
//
// Parse gives a Document, whose Model is a typed view over the kept syntax. To
// edit it, change a Clone of the model and hand that to Update: only the values
// that differ are rewritten, so comments, order and layout stay.
package domainjson

import (
	"maps"
	"slices"
)

// Version is the format version that this package reads and writes.
const Version = 1

// Model is one refinement level.
type Model struct {
	Name    string
	Parent  string
	Comment string
	// Uses names further models whose static part is visible.
	Uses []string
	// Drops names the inherited variables that end here.
	Drops []string
	// Context and Machine are the "rodin" key: nil is the default name, "" is null.
	Context, Machine *string
	// TypeConstants overrides the translation.type_constants setting for this model.
	TypeConstants *bool
	// Elements holds the entries of every list, in file order.
	Elements []Element
}

// Kind is the list that an element stands in.
type Kind uint8

// The kinds of element.
const (
	Concept Kind = iota + 1
	Individual
	DataSet
	DataValue
	Relation
	Attribute
	Predicate
	// Addition says more of a name that is declared elsewhere, and declares nothing.
	Addition
)

// Unbounded is the Max of a cardinality written with "*".
const Unbounded = -1

// Cardinality bounds the images of one antecedent, or the antecedents of one image.
type Cardinality struct{ Min, Max int }

// Maplet is one pair of a relation or an attribute; each end is an expression.
type Maplet struct{ Antecedent, Image string }

// InitialForm says how a variable's first value is given.
type InitialForm uint8

// The forms of Initial.
const (
	// InitialDefault is no key: the maplets or individuals, else ∅, else any value.
	InitialDefault InitialForm = iota
	// InitialAny is "initial": null.
	InitialAny
	// InitialValue is "initial": an expression.
	InitialValue
	// InitialIn is "initialIn": a set, any member of which will do.
	InitialIn
	// InitialSuchThat is "initialSuchThat": a predicate over primed variables.
	// The variables of one model that give the same predicate share one action.
	InitialSuchThat
)

// Initial is a variable's first value.
type Initial struct {
	Form InitialForm
	Text string
}

// Element is an entry of one of a model's lists. Each field is the JSON key of
// that name; a kind leaves the fields that it does not have at zero.
type Element struct {
	Kind Kind
	// ID ties the element to its entry in the document. It is zero in a new element.
	ID      int
	Name    string
	Comment string
	// Comments holds the comments of the further names that a concept or a
	// data set declares: its individuals, its elements, its variable. By
	// label, it also holds those of the formulas that Structure gives.
	Comments map[string]string

	IsVariable bool
	Initial    Initial
	// TypeIsTheorem makes the typing formula a theorem.
	TypeIsTheorem bool

	// Parent is a concept's superset, or the relation that includes this one.
	Parent       string
	Individuals  []string
	Closed       *bool
	VariableName string
	VariableOnly bool
	// NonEmpty types a concept as a subset of its parent that has a member.
	NonEmpty bool

	Concept string

	Elements  []string
	DefinedBy string

	Type        string
	LexicalForm *string

	Domain, Range                       string
	DomainCardinality, RangeCardinality *Cardinality
	IsFunctional, IsTotal               bool
	IsTransitive                        bool
	IsSymmetric, IsASymmetric           bool
	IsReflexive, IsIrreflexive          bool
	Maplets                             []Maplet
	// TypeConstant overrides the model's TypeConstants for this element.
	TypeConstant *bool

	Structure

	Gluing, Theorem bool
	// Invariant keeps a predicate in the machine although it mentions no variable.
	Invariant  bool
	Formula    string
	Body, Head []string
}

// Structure is the keys that each give a formula of their own, about the element's name.
type Structure struct {
	Finite                 bool
	Size, MinSize, MaxSize string
	// Value is an expression that it equals.
	Value string
	// Members are all of its members; those of Closure are also distinct.
	Members, Closure []string
	// CoveredBy are sets whose union it is; those of Partition are also disjoint.
	CoveredBy, Partition []string
	// Each item of these is a fact of its own.
	SubsetOf, DisjointFrom, DistinctFrom, Includes []string
	Images                                         []Maplet
	// Labels gives a key's formula another label than <name>.<key>.
	Labels map[string]string
}

func (s Structure) clone() Structure {
	for _, list := range []*[]string{&s.Members, &s.Closure, &s.CoveredBy, &s.Partition, &s.SubsetOf, &s.DisjointFrom, &s.DistinctFrom, &s.Includes} {
		*list = slices.Clone(*list)
	}
	s.Images, s.Labels = slices.Clone(s.Images), maps.Clone(s.Labels)
	return s
}

// Clone returns a copy whose lists and maps are its own.
func (m *Model) Clone() *Model {
	clone := *m
	clone.Uses = slices.Clone(m.Uses)
	clone.Drops = slices.Clone(m.Drops)
	clone.Elements = slices.Clone(m.Elements)
	for i := range clone.Elements {
		element := &clone.Elements[i]
		element.Comments = maps.Clone(element.Comments)
		element.Individuals = slices.Clone(element.Individuals)
		element.Elements = slices.Clone(element.Elements)
		element.Maplets = slices.Clone(element.Maplets)
		element.Structure = element.clone()
		element.Body = slices.Clone(element.Body)
		element.Head = slices.Clone(element.Head)
	}
	return &clone
}
