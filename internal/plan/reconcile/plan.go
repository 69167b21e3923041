package reconcile

import (
	"kaossync/bsystem"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/goals"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Plan is what a sync has to write, and what it has to say.
type Plan struct {
	// Writes has the trace last, so that it never claims a write that did not land.
	Writes []Write
	// Revisions are contents to remember, for telling stale saves later.
	Revisions []Revision

	Changes     []Change
	Pending     []Pending
	Conflicts   []Conflict
	Diagnostics []diag.Diagnostic

	// Settled holds once the writes are made.
	Settled Settled
	// Model, Goals and Bindings describe the workspace as the writes leave it.
	Model    *forward.Result
	Goals    *goals.Tree
	Bindings []Binding
}

// Write creates, replaces or deletes one file. Nil content is an absent file.
type Write struct {
	// Side is empty for a file of the trace.
	Side          trace.Side
	Name          string
	Before, After []byte
}

// Revision is the content that a target's file has under a stamp.
type Revision struct {
	Side        trace.Side
	File, Stamp string
	Data        []byte
}

// Action says what a change did to its element.
type Action string

// The actions.
const (
	Added    Action = "added"
	Changed  Action = "changed"
	Removed  Action = "removed"
	Renamed  Action = "renamed"
	Restored Action = "restored"
	Moved    Action = "moved"
)

// Change is one element carried to one side.
type Change struct {
	To                   trace.Side
	Action               Action
	Rule, Model, Element string
	// File is the file that is written, and From the element's former name.
	File, From string
	// Declares says that the element is a set, a constant or a variable that this rule brought into the model.
	Declares bool
}

// Pending is an element that is left as it is for now.
type Pending struct {
	Element, Model, Reason string
	Place                  diag.Place
}

// ConflictID identifies a conflict from one plan to the next.
type ConflictID struct {
	Model string
	trace.Key
}

// Conflict is a difference that only the user can end.
type Conflict struct {
	ConflictID
	// Aliases are other names that the user may know the element by.
	Aliases []string
	Reason  string
	File    string
	// Base is the agreed state of what differs, and Sides what each side has now.
	Base  string
	Sides map[trace.Side]string
	// Users names what still uses a deleted element.
	Users []string
}

// Binding is one level of one target, as read.
type Binding struct {
	Side  trace.Side
	Level *forward.Level
	// Paths and Components list the level's files, the static part first.
	Paths      []string
	Components []*bsystem.Component
	Reading    *backward.Reading
	Trace      *trace.Target
	// Users lists the events that mention each of the names.
	Users func(names map[string]bool) []Use
}

// The codes of the diagnostics that tell of a repair or a request, which the next sync will not repeat.
const (
	codeStaleSave    = "stale-save"
	codeTraceRebuilt = "trace-rebuilt"
	codeNotResolved  = "not-resolved"
)

// IsPassing reports whether a diagnostic is about its own plan only.
func IsPassing(d diag.Diagnostic) bool {
	return d.Code == codeStaleSave || d.Code == codeTraceRebuilt || d.Code == codeNotResolved
}
