// Package bnames describes where a file of B text declares and uses its identifiers.
package bnames

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
)

// File lists the identifiers of one component.
type File struct {
	Lines *textfile.Lines
	// Header is the first keyword, such as SYSTEM.
	Header string
	Name   Word
	// Refines has one word at most.
	Refines []Word
	// Includes has the machines after INCLUDES, EXTENDS, USES and IMPORTS.
	Sees, Includes []Reference
	// Promotes says that PROMOTES or EXTENDS makes operations of those its own.
	Promotes bool
	// DefinitionFiles names those that it draws on, and Missing those that should be in the folder and are not.
	DefinitionFiles []string
	Missing         []Word
	// Open says that a file of definitions cannot be read, so that any word may be a definition.
	Open bool
	// Parts are in the order of the text.
	Parts []Part
}

// References lists the components that this one refines, sees or includes.
func (f *File) References() []Word {
	words := slices.Clone(f.Refines)
	for _, other := range slices.Concat(f.Sees, f.Includes) {
		words = append(words, other.Word)
	}
	return words
}

// Reference names another component. Prefix, if there is one, starts the names of its variables here.
type Reference struct {
	Word
	Prefix string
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
	// Called is an operation of another machine, which is no use of a name.
	Called
)

// Section is a kind of clause.
type Section uint8

// The sections that declare names, and from Constraints on those that use them. Events do both.
const (
	Parameters Section = iota + 1
	SetParameters
	Sets
	Members
	Constants
	AbstractConstants
	Variables
	ConcreteVariables
	Constraints
	Properties
	Invariant
	Assertions
	Variant
	Initialisation
	Events
	// Other is a clause such as VALUES or INCLUDES.
	Other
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
	// Fault is an error of syntax that reading the file has passed over.
	Fault *btoken.Error
	// Step has its formulas.
	Step
}

// Step is a formula, or else a substitution that may bind names and holds further steps.
type Step struct {
	// Term has offsets that count from Offset.
	Term     *formula.BTerm
	Category formula.Category
	Offset   int

	Binds []Binding
	Inner []Step
}

// Binding is a parameter, a result or a local variable. NeedsType says that a predicate has to type it before its use.
type Binding struct {
	Word
	NeedsType bool
}
