// Package bnames describes where a file of B text declares and uses its identifiers.
package bnames

import (
	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/textfile"
)

// File lists the identifiers of one component.
type File struct {
	Lines *textfile.Lines
	Name  Word
	// Refines has one word at most.
	Refines, Sees []Word
	// Open says that a clause such as INCLUDES, or a file of definitions, may bring more names.
	Open bool
	// Parts are in the order of the text.
	Parts []Part
}

// Word is an occurrence of an identifier.
type Word struct {
	// Text is the identifier, and Name the Event-B name that it stands for.
	Text, Name string
	Offset     int
	Position   Position
}

// Position says how a word is used.
type Position uint8

// The positions.
const (
	Read Position = iota
	// Asserted is in the condition of an ASSERT.
	Asserted
	// Witnessed is a parameter of the abstract event, on the left of = in a WITNESS.
	Witnessed
	// Assigned is on the left of a substitution.
	Assigned
	// Typed is on the left of : <: <<: or = in an inner predicate, and Supposed is that in a conjunct with or, => or not.
	Typed
	Supposed
)

// Section is a kind of clause.
type Section uint8

// The sections that declare names, and from Properties on those that use them. Events do both.
const (
	Sets Section = iota + 1
	Members
	Constants
	AbstractConstants
	Variables
	ConcreteVariables
	Properties
	Invariant
	Assertions
	Variant
	Initialisation
	Events
)

// Part is a declaration, a conjunct, a substitution or an event.
type Part struct {
	Section Section
	// Declares is zero in a part that declares nothing.
	Declares Word
	Label    string
	// Refines has the events after ref.
	Refines []Word
	// Uses has the free identifiers, also those of the definitions that it uses.
	Uses []Word
	// Expands says that it uses a definition, whose arguments may end up in any Position.
	Expands bool
	// Predicate is set for a conjunct.
	Predicate *formula.BTerm
}
