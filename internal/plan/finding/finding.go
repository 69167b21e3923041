// Package finding holds what the stages of a plan have to tell the user, and the user's answers.
package finding

import (
	"cmp"
	"errors"
	"maps"

	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/threeway"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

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

// The rules of changes that no backward or forward rule makes.
const (
	RuleComponent  = "component"
	RuleStructure  = "structure"
	RuleDrops      = "drops"
	RuleKept       = "kept variable"
	RuleTyping     = "typing"
	RuleUndeletion = "undeletion"
	RuleDeletion   = "deletion"
	RuleTidy       = "tidy"
	RuleRename     = "rename"
	RuleStaleSave  = "stale-save"
	RuleBase       = "base"
	RuleEvent      = "event"
	// RuleClosure ends in B text an abstract event that Rodin does not go on with.
	RuleClosure = "closed event"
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
	// DeletesFormula says that a change of the element took one of its formulas out of the file.
	DeletesFormula bool
	// Source is the target in which the user made the edit, if that is known here.
	Source trace.Side
	// Edit identifies the edit that this is part of, and that the gate would hold back as a whole. It may be zero.
	Edit ConflictID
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

// Compare orders conflicts by model, kind and name.
func (id ConflictID) Compare(other ConflictID) int {
	return cmp.Or(cmp.Compare(id.Model, other.Model), id.Key.Compare(other.Key))
}

// HeaderID identifies a conflict over a level's "structure", "comment" or "files".
func HeaderID(level, what string) ConflictID {
	return ConflictID{level, trace.Key{Kind: trace.Header, Name: level + "." + what}}
}

// Absent is how a conflict shows a side that does not have the element.
const Absent = "(absent)"

// Conflict is a difference that only the user can end.
type Conflict struct {
	ConflictID
	// Aliases are other names that the user may know the element by.
	Aliases []string
	Reason  string
	File    string
	// Fields has those of an entity that differ, and none in any other conflict.
	Fields meaning.Fields
	// Base is the agreed state of what differs, and Sides what each side has now.
	Base  string
	Sides map[trace.Side]string
	// Users names what still uses a deleted element.
	Users []string
}

// Hold is the gate's objection to an edit, which makes it a conflict.
type Hold struct {
	Reason string
	// Users names what the edit would break.
	Users []string
	// Origin is the side on which the edit was made.
	Origin trace.Side
	// IsFirm says that taking one side in all conflicts would break that too.
	IsFirm bool
	// Only narrows the hold on the repair of a stale save to these names. If it is empty, all of the edit is held.
	Only []string
}

// Choices is what the user and the gate have decided about edits.
type Choices struct {
	// Named has the side that is taken in a conflict. All, if set, is taken in every other one.
	Named map[ConflictID]trace.Side
	All   trace.Side
	Held  map[ConflictID]Hold
}

// On returns the side that is taken in a conflict, or "".
func (c Choices) On(id ConflictID) trace.Side {
	if winner, ok := c.Named[id]; ok || c.Held[id].IsFirm {
		return winner
	}
	return c.All
}

// Holds reports whether the gate objects to an edit.
func (c Choices) Holds(id ConflictID) bool { return c.Held[id].Reason != "" }

// Explain returns a conflict with the gate's reason, if it has one.
func (c Choices) Explain(conflict Conflict) Conflict {
	if hold, ok := c.Held[conflict.ConflictID]; ok {
		conflict.Reason, conflict.Users = hold.Reason, hold.Users
	}
	return conflict
}

// Direction returns what taking a side means for one target.
func Direction(winner, target trace.Side) threeway.Outcome {
	switch winner {
	case "":
		return threeway.Agreed
	case target:
		return threeway.ToModel
	default:
		return threeway.ToTarget
	}
}

// Findings is what could not be settled.
type Findings struct {
	Pending     []Pending
	Conflicts   []Conflict
	Diagnostics []diag.Diagnostic
}

// Add appends the other's findings.
func (f *Findings) Add(other Findings) {
	f.Pending = append(f.Pending, other.Pending...)
	f.Conflicts = append(f.Conflicts, other.Conflicts...)
	f.Diagnostics = append(f.Diagnostics, other.Diagnostics...)
}

// Joined lists once a conflict that both targets have for the same reason, with the sides of both.
func Joined(conflicts []Conflict) (joined []Conflict) {
	type cause struct {
		id     ConflictID
		reason string
	}
	at := map[cause]int{}
	for _, c := range conflicts {
		if i, known := at[cause{c.ConflictID, c.Reason}]; known {
			maps.Copy(joined[i].Sides, c.Sides)
			continue
		}
		sides := map[trace.Side]string{}
		maps.Copy(sides, c.Sides)
		at[cause{c.ConflictID, c.Reason}], c.Sides = len(joined), sides
		joined = append(joined, c)
	}
	return joined
}

// Report adds a diagnostic about a whole file.
func (f *Findings) Report(severity diag.Severity, code, file, message, hint string) {
	f.Diagnostics = append(f.Diagnostics, diag.Diagnostic{Severity: severity, Code: code, Place: diag.Place{File: file}, Message: message, Hint: hint})
}

// Fail adds an error, which keeps its own place and code if it is a diagnostic.
func (f *Findings) Fail(code, file string, err error) {
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		f.Diagnostics = append(f.Diagnostics, *d)
		return
	}
	f.Report(diag.Error, code, file, err.Error(), "")
}

// CauseOf returns an error's message without its place.
func CauseOf(err error) string {
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		return d.Message
	}
	return err.Error()
}

// CodeEventsOff is the code of the notice that events are not carried, which only a preview shows.
const CodeEventsOff = "events-off"

// The codes of the diagnostics that tell of a repair or a request, which the next sync will not repeat.
const (
	CodeStaleSave       = "stale-save"
	CodeTraceRebuilt    = "trace-rebuilt"
	CodeNotResolved     = "not-resolved"
	CodeBroken          = "broken-by-choice"
	CodeGoalsMoved      = "goal-theorems-moved"
	CodeReplacesUnseen  = "replaces-unseen"
	CodeNotRenamed      = "not-renamed"
	CodeTakenForGranted = "taken-for-granted"
	CodeGoneEverywhere  = "gone-everywhere"
)

// CodeKeptInB is of the notes on B text that has no counterpart, and needs none.
const CodeKeptInB = "kept-in-b"
