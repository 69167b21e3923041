// Package target puts Rodin files and B System text behind one interface.
package target

import (
	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// File is one of the files that a level has in a target.
type File struct {
	Part trace.Part
	// Name is the file's name, Component that of what it holds.
	Name, Component string
}

// Target is a kind of specification.
type Target interface {
	Side() trace.Side
	// Title names the target in messages.
	Title() string
	// IsComponent reports whether a file of that name holds a component.
	IsComponent(file string) bool
	// Files lists a level's files under their usual names, the static part first.
	Files(level *forward.Level) []File
	// Frames returns the references, comment and initialisation that the model gives those files, or why there are none.
	Frames(level *forward.Level) ([]*bsystem.Component, error)
	// Open reads a file; nil data gives an empty one. The error is a *diag.Diagnostic.
	Open(path string, data []byte, scope bsystem.Scope) (Document, error)
	// Skim is Open for a file that is known to agree with the model, whose types the scope has. It may leave out the axioms and invariants.
	Skim(path string, data []byte, scope bsystem.Scope) (Document, error)
	// Revision returns a file's stamp without reading the rest.
	Revision(data []byte) string
	// IsBuiltIn reports whether the target knows a carrier set without a declaration.
	IsBuiltIn(name string) bool
	// Comment returns what the target keeps of a comment.
	Comment(text string) string
	// ReadBack returns a formula as it reads once written.
	ReadBack(f *formula.Node, types formula.Env) *formula.Node
	// Writable says why a formula cannot be written, if it cannot.
	Writable(f *formula.Node, types formula.Env) error
}

// Of returns the target of a side, or nil.
func Of(side trace.Side) Target {
	return map[trace.Side]Target{trace.Rodin: Rodin{}, trace.BSystem: BSystem{}}[side]
}

// Document is one file of a target.
type Document interface {
	// Component is shared: clone it before changing it.
	Component() *bsystem.Component
	// Exact is Component with every label spelt as in the file.
	Exact() *bsystem.Component
	Warnings() []diag.Diagnostic
	// Spellings has the names that the file spells in a way of its own.
	Spellings() map[string]string
	// Types has the types that reading the file gave its names, if it needed any.
	Types() formula.Types
	// EventTarget returns the spelling by which another component refines one of the events.
	EventTarget(label string) string
	// Update returns the file with want as its content, and all else as it was.
	Update(want *bsystem.Component, types formula.Env) ([]byte, error)
	// Reopen is the target's Open, for a file that Update may have given.
	Reopen(path string, data []byte, scope bsystem.Scope) (Document, error)
	// Rename returns the file with an identifier renamed everywhere.
	Rename(from, to string) ([]byte, error)
	// Users lists the events, and whatever else has no place in a model, that mention one of the names.
	Users(names map[string]bool) []Use
}

// Use is one mention of a name.
type Use struct {
	Name string
	// Where describes the place, and Event is its label if it is in one.
	Where, Event string
}
