// Package trace holds the links between a domain model and its specifications,
// with the state in which the two last agreed.
//
// There is one text file a model. It is sorted, holds no absolute path, and is
// meant to be committed. Decode reads it and EncodeMergeable writes it.
package trace

import "slices"

// Version is the newest format version. EncodeMergeable writes it, and Decode reads it and the one before.
const Version = 2

// Side is the model or one of the targets.
type Side string

// The three sides.
const (
	Model   Side = "model"
	Rodin   Side = "rodin"
	BSystem Side = "bsystem"
)

// Level is the trace of one model.
type Level struct {
	Name string
	// File is the model file's name within the model folder.
	File    string
	Targets map[Side]*Target
}

// Target is what one target and the model last agreed on.
type Target struct {
	Files      []File
	Links      map[Key]Link
	Unlabelled []Unlabelled
}

// Part says which part of a level a file holds.
type Part string

// A Rodin level has a Context and a Machine; a B System level has one System.
const (
	Context Part = "context"
	Machine Part = "machine"
	System  Part = "system"
)

// File is a component file that a level is bound to.
type File struct {
	Part Part
	// Name is the file's name within the target's folder.
	Name string
	// Revision is the stamp that an up-to-date save of the file carries.
	Revision string
	// Ancestors has a digest of each stamp that Revision has lately replaced, separated by spaces.
	Ancestors string
	// Writes counts the stamps given out, which keeps each one new.
	Writes int
	// Generated is a digest of the file for as long as all of it came from the
	// model, which can then give it back. It is empty once a user has edited it.
	Generated string
}

// Kind is the kind of thing that a link is for.
type Kind string

// The kinds of link.
const (
	Name      Kind = "name"
	Axiom     Kind = "axiom"
	Invariant Kind = "invariant"
	// Inherited is a variable of the level above, kept or dropped here.
	Inherited Kind = "inherited"
	// Header is a level's comment, or what it refines and sees.
	Header Kind = "header"
	// Goal is an event or a theorem that comes from the goal model.
	Goal Kind = "goal"
)

// Key identifies a link within its target.
type Key struct {
	Kind Kind
	Name string
}

// Link ties an element of the model to its counterpart in a target.
type Link struct {
	// Origin is the side where the element was first written, and Rule the
	// backward rule that carried it from there.
	Origin Side
	Rule   string
	// Derived says that the model's element only mirrors this target, so a
	// later edit there may give it a better form.
	Derived bool
	// Disputed says that no agreed state is known: any difference is a conflict.
	Disputed bool
	// Labels gives, for each role, the label of the formula that plays it.
	Labels State
	// Model and Target are the agreed state as each side spelt it.
	Model, Target State
	// Earlier holds digests of values that were since replaced from the
	// model, to tell a save that brings one back.
	Earlier State
}

// Unlabelled gives a stable label to a conjunct of B text that has none.
type Unlabelled struct {
	// Kind is Axiom or Invariant.
	Kind  Kind
	Label string
	// After is the label of the conjunct before it.
	After string
	Text  string
}

// File returns the file that holds a part, or nil.
func (t *Target) File(part Part) *File {
	if i := slices.IndexFunc(t.Files, func(f File) bool { return f.Part == part }); i >= 0 {
		return &t.Files[i]
	}
	return nil
}
