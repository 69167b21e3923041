// Package backward holds the backward rules. Read classifies a specification's
// declarations and formulas into entities; Shape gives each entity the model
// element that a modeller would have chosen.
package backward

import (
	"cmp"
	"maps"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/sieve"
)

// Outer is what the other levels make visible to a level.
type Outer interface {
	formula.Env
	// Declares reports whether the name is visible, even if it has no type yet.
	Declares(name string) bool
	// Inherits reports whether the name is a variable of the machine above.
	Inherits(name string) bool
	// Lookup returns the normal entity of a visible name, or nil.
	Lookup(name string) *meaning.Entity
}

// Hints say how formulas were meant, where more than one reading is faithful.
type Hints interface {
	// IsPredicate reports whether a modeller wrote this conjunct as (part of) that predicate.
	IsPredicate(key meaning.Key, conjunct *formula.Node) bool
	// MayRecognise reports whether a conjunct may be read as part of an enumeration, or as the type of a defined
	// relation. It may not if it is a modeller's predicate, or if the model has stored it as a formula.
	MayRecognise(key meaning.Key, conjunct *formula.Node) bool
	// TypeLabel returns the label of the formula that is known to type a name, or "".
	TypeLabel(name string) string
	// DefinedBy returns the predicate that a modeller chose to define a set, or "".
	DefinedBy(name string) string
	// TypeConstantOwner returns the relation whose type a constant is known to name, or "".
	TypeConstantOwner(constant string) string
	// NeedsOwnEntry reports whether the model says more of a constant than a list of members could keep.
	NeedsOwnEntry(name string) bool
	// IsGoalTheorem reports whether an invariant comes from the goal model.
	IsGoalTheorem(invariant *bsystem.Clause) bool
}

// Input is one level of a specification.
type Input struct {
	// Static holds the sets, constants and axioms, Dynamic the rest. They may be one component, or nil.
	Static, Dynamic *bsystem.Component
	Outer           Outer
	Hints           Hints
}

// Section is one of a level's lists of formulas.
type Section uint8

// The sections; Actions are those of the initialisation.
const (
	Axioms Section = iota
	Invariants
	Actions
)

// Carrier is the place where a specification says one thing of an entity.
type Carrier struct {
	Role    meaning.Role
	Section Section
	// Clause indexes the section; Conjunct indexes that clause's formula.Conjuncts.
	Clause, Conjunct int
	Label            string
	// Implied marks a typing that follows from a formula which says more.
	Implied bool
}

// Typing says how a name got its type.
type Typing uint8

// The ways of typing a name, best first.
const (
	Stated Typing = iota
	Defined
	Inferred
)

// Link is an entity and where the specification says it.
type Link struct {
	Key meaning.Key
	// Entity is normal. It is nil while the element is pending, or when only its type constant is left.
	Entity *meaning.Entity
	// Declaration is nil for a free-standing formula.
	Declaration *bsystem.Declaration
	// TypeConstant names the constant that the type goes through, if any.
	TypeConstant string
	Carriers     []Carrier
	Typing       Typing

	// isFolded marks a type constant that has become part of its relation.
	isFolded bool
	// sort is zero unless the level itself declares the name, and typ nil until a formula types it.
	sort meaning.Sort
	typ  *formula.Type
	// own is set for a typed name while the level is being read.
	own *name
}

// Carrier returns the first place that plays a role, or nil.
func (l *Link) Carrier(role meaning.Role) *Carrier {
	for i := range l.Carriers {
		if l.Carriers[i].Role == role && !l.Carriers[i].Implied {
			return &l.Carriers[i]
		}
	}
	return nil
}

// Pending is an element that has no meaning yet. It is read again next time.
type Pending struct {
	// Element is a name or a label.
	Element string
	Reason  string
	// Clause says that it is a formula of Section, not a declaration.
	Clause  bool
	Section Section
	Origin  bsystem.Origin

	text string
}

// Reading is the meaning of one level of a specification.
type Reading struct {
	// Links lists the names in the order declared, then the free-standing formulas.
	Links   []*Link
	Pending []Pending

	names    map[string]*Link
	sieve    sieve.Sieve
	formulas map[meaning.Key]*Link
}

// Link returns the link of an entity, or nil.
func (r *Reading) Link(key meaning.Key) *Link {
	if key.Space != meaning.Names {
		return r.formulas[key]
	}
	if link := r.names[key.Name]; link != nil && !link.isFolded {
		return link
	}
	return nil
}

var undeclared Link

// declared returns the link of a name, or else an empty one that must not be changed.
func (r *Reading) declared(name string) *Link { return cmp.Or(r.names[name], &undeclared) }

// Sort returns the sort of a name that the level itself declares, or zero.
func (r *Reading) Sort(name string) meaning.Sort { return r.declared(name).sort }

// TypeOf implements formula.Env for the names that the level itself declares and types.
func (r *Reading) TypeOf(name string) *formula.Type { return r.declared(name).typ }

// Lacks reports whether the level certainly does not declare a name itself.
func (r *Reading) Lacks(name sieve.Hash) bool { return r.sieve.Lacks(name) }

// SameNames reports whether two readings declare the same names, with the same sorts and types.
func (r *Reading) SameNames(other *Reading) bool {
	return maps.EqualFunc(r.names, other.names, func(a, b *Link) bool { return a.sort == b.sort && a.typ.Equal(b.typ) })
}

// Clauses returns one of the lists of formulas of a level's components.
func Clauses(static, dynamic *bsystem.Component, section Section) []bsystem.Clause {
	switch {
	case section == Axioms && static != nil:
		return static.Axioms
	case section == Invariants && dynamic != nil:
		return dynamic.Invariants
	case section == Actions && dynamic != nil:
		if event := dynamic.Event(bsystem.Initialisation); event != nil {
			return event.Actions
		}
	}
	return nil
}

// SectionOf returns the section that holds an entity's formulas.
func SectionOf(sort meaning.Sort) Section {
	if sort == meaning.Variable || sort == meaning.Invariant {
		return Invariants
	}
	return Axioms
}

// PredicateKey returns the key of the free-standing formula with that label.
func PredicateKey(section Section, label string) meaning.Key {
	if section == Invariants {
		return meaning.Key{Space: meaning.InvariantLabels, Name: label}
	}
	return meaning.Key{Space: meaning.AxiomLabels, Name: label}
}
