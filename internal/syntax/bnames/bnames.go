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
}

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
	// Uses has the free identifiers, also those of the definitions that it uses. Asserted has those in an event's ASSERT.
	Uses, Asserted []Word
	// Predicate is a conjunct, or nil if a definition hides what it says.
	Predicate *formula.BTerm
}
