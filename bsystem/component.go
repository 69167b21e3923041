// Package bsystem is the target model that Rodin files and B System text are
// both read into, and the reader and in-place editor of that text.
//
// A file is read into a Component. To edit it, change a Clone and hand that to
// the document's Update: an item that keeps its Origin is edited where it
// stands, an item without one is inserted, a missing one is removed, and every
// other byte of the file stays.
package bsystem

import (
	"iter"
	"slices"

	"kaossync/bsystem/formula"
)

// Initialisation is the label of the event that gives variables their first values.
const Initialisation = "INITIALISATION"

// Kind says which parts of a level a component holds.
type Kind uint8

// A Rodin level is a Context and a Machine; a B System level is one System.
const (
	Context Kind = iota + 1
	Machine
	System
)

// Component is the content of one file.
type Component struct {
	Name    string
	Kind    Kind
	Comment string
	// Revision is the stamp of the write that this content descends from.
	Revision string
	// Generated marks a component that belongs to another tool.
	Generated bool
	Refines   string
	// Sees lists the contexts that a machine sees or a context extends.
	Sees []string
	// Includes lists the machines that B text includes, extends or uses. An edit leaves those clauses alone.
	Includes []string

	Sets, Constants, Variables []Declaration
	// Axioms and Invariants include their theorems.
	Axioms, Invariants []Clause
	Variants           []Clause
	// Events includes the one labelled Initialisation.
	Events []Event
}

// Origin ties an item to its place in the file it was read from. It is zero in a new item.
type Origin struct {
	// ID is positive and unique in the document; it means nothing in another.
	ID           int
	Line, Column int
	// Hint is Rodin's internal name, which it reuses and copies: never an identity.
	Hint string
}

// Declaration introduces a carrier set, a constant, a variable or a parameter.
type Declaration struct {
	Name      string
	Comment   string
	Generated bool
	Origin    Origin
}

// Clause is a labelled formula: an axiom, invariant, variant, guard, witness or action.
type Clause struct {
	// Label is empty for B text that has no label comment.
	Label string
	// Text is the formula as the file spells it. Update leaves a clause's
	// formula alone while Text is as it was read, and writes Formula when Text is empty.
	Text string
	// Formula is nil when Problem says why the text has no Event-B reading.
	Formula *formula.Node
	Problem string
	Comment string
	Theorem bool
	// Enumerates marks the partition of a carrier set into singletons that
	// B text spells in SETS, where it also declares those constants.
	Enumerates bool
	Generated  bool
	Origin     Origin
}

// Convergence is an event's duty towards the variant.
type Convergence uint8

// The values that Rodin stores.
const (
	Ordinary Convergence = iota
	Convergent
	Anticipated
)

// Event is a guarded change of the variables.
type Event struct {
	Label       string
	Comment     string
	Refines     []string
	Extended    bool
	Convergence Convergence
	Parameters  []Declaration

	Guards, Witnesses, Actions []Clause
	// Body is the B text of an event other than the initialisation, which
	// Document.Behaviour reads. It is empty for a bare skip.
	Body      string
	Generated bool
	Origin    Origin
}

// Clone returns a copy that shares only formulas with c.
func (c *Component) Clone() *Component {
	clone := *c
	clone.Sees = slices.Clone(c.Sees)
	clone.Sets = slices.Clone(c.Sets)
	clone.Constants = slices.Clone(c.Constants)
	clone.Variables = slices.Clone(c.Variables)
	clone.Axioms = slices.Clone(c.Axioms)
	clone.Invariants = slices.Clone(c.Invariants)
	clone.Variants = slices.Clone(c.Variants)
	clone.Events = slices.Clone(c.Events)
	for i := range clone.Events {
		event := &clone.Events[i]
		event.Refines = slices.Clone(event.Refines)
		event.Parameters = slices.Clone(event.Parameters)
		event.Guards = slices.Clone(event.Guards)
		event.Witnesses = slices.Clone(event.Witnesses)
		event.Actions = slices.Clone(event.Actions)
	}
	return &clone
}

// Event returns the event with that label, or nil.
func (c *Component) Event(label string) *Event {
	for i := range c.Events {
		if c.Events[i].Label == label {
			return &c.Events[i]
		}
	}
	return nil
}

// declarations yields the sets, the constants and the variables.
func (c *Component) declarations() iter.Seq[*Declaration] {
	return func(yield func(*Declaration) bool) {
		for _, list := range [...][]Declaration{c.Sets, c.Constants, c.Variables} {
			for i := range list {
				if !yield(&list[i]) {
					return
				}
			}
		}
	}
}
