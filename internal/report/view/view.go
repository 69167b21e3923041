// Package view gathers, from a plan, all that is known of each element: where
// every side says it, by which rule, who uses it, and what is unsettled or unproved.
//
// A plan describes the files as a sync would leave them. A view gives the lines
// of the files as they are, and marks as unwritten what they do not hold yet.
package view

import (
	"strconv"

	"kaossync/domainjson"
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/goals"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/instance"
	"kaossync/trace"
)

// View is a whole workspace.
type View struct {
	// Levels has a level after those it depends on.
	Levels []*Level
	Goals  []*Goal
	// Targets lists the sides that at least one level was read from.
	Targets []trace.Side
	// Outstanding lists the files that a sync would write, the trace apart.
	Outstanding []string
	// TraceIsOutstanding says that a sync would write the trace.
	TraceIsOutstanding bool
	// Interrupted says that the last sync did not finish, which the next one mends.
	Interrupted bool

	Pending     []Pending
	Conflicts   []Conflict
	Diagnostics []diag.Diagnostic
	Proofs      []ProofStatus
}

// Level is one model.
type Level struct {
	*forward.Level
	// Files has the level's files in each target that could be read.
	Files map[trace.Side][]string
	// Elements has the model's own, then those that only a target has, then the goals.
	Elements []*Element
	// Search and Example are set by whoever wants them shown.
	Search  *instance.Outcome
	Example []instance.Assignment
	// IsExampleAbridged says that Example leaves out the inherited names that the level does not mention.
	IsExampleAbridged bool

	byKey map[trace.Key]*Element
	all   map[string]*Level
}

// Element is a name, a formula or a goal, with its counterparts.
type Element struct {
	Level *Level
	trace.Key
	// Entity and Source are nil for a goal, a goal theorem, and what only a target has.
	Entity *meaning.Entity
	Source *domainjson.Element

	// Rule is the forward rule. It is empty for what only a target has, and so is Place.
	Rule                string
	Place               Place
	Definition, Comment string
	// Origin is the side where it was first written, if known, and BackwardRule what carried it from there.
	Origin       trace.Side
	BackwardRule string

	Lines []Line
	Users []*Use
	// Pending and Conflicts hold reasons, and OpenProofs the names of obligations.
	Pending, Conflicts, OpenProofs []string
	// Fault is the model's error in this element.
	Fault string

	// aliases are the further identifiers that stand for it.
	aliases []string
	// lastUse keeps a place that mentions it twice from being listed twice.
	lastUse *Use
}

// Place is a line of a file. Line is zero if it is not known.
type Place struct {
	File string `json:"file"`
	Line int    `json:"line"`
	// Unwritten says that the file will only hold this after a sync.
	Unwritten bool `json:"unwritten"`
}

// Line is a declaration, a formula or an event in a target.
type Line struct {
	Side trace.Side `json:"side"`
	Kind LineKind   `json:"kind"`
	// Label is empty for a declaration and for unlabelled B text.
	Label string `json:"label"`
	// Text is as the file spells it, or only its start if Abridged.
	Text     string `json:"text"`
	Abridged bool   `json:"abridged"`
	Place
	// Borrowed marks a formula that is about something else, and gives this element its type in passing.
	Borrowed bool `json:"-"`
}

// LineKind says what a line of a target is.
type LineKind string

// The kinds of line.
const (
	SetLine       LineKind = "set"
	ConstantLine  LineKind = "constant"
	VariableLine  LineKind = "variable"
	AxiomLine     LineKind = "axiom"
	InvariantLine LineKind = "invariant"
	TheoremLine   LineKind = "theorem"
	ActionLine    LineKind = "initialisation"
	EventLine     LineKind = "event"
)

// Use is one mention of an element.
type Use struct {
	Side trace.Side `json:"side"`
	// Model is the level that mentions it, and Where describes the place.
	Model string `json:"model"`
	Where string `json:"where"`
	// Detail is the label of a guard, a witness or an action.
	Detail string `json:"detail,omitempty"`
	Place
	// By is the element that the place belongs to, if any.
	By *Element `json:"-"`
	// Mirrored marks a place in a target that only repeats what the model or an event says.
	Mirrored bool `json:"-"`
}

// Goal is a node of the goal tree.
type Goal struct {
	*Element
	Operator goals.Operator
	Children []*Goal
}

// Pending is a pending item with its element, which may be nil.
type Pending struct {
	planner.Pending
	Subject *Element
	// At is its place in the file as it is now.
	At Place
}

// Conflict is a conflict with its element, which may be nil.
type Conflict struct {
	planner.Conflict
	Subject *Element
}

// String gives the place as editors take it.
func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return p.File + ":" + strconv.Itoa(p.Line)
}

// IsVariable reports whether the element's value may change.
func (e *Element) IsVariable() bool { return e.Entity != nil && e.Entity.Sort == meaning.Variable }

// NeedsAttention reports whether the element is faulty, pending, in conflict or not fully proved.
func (e *Element) NeedsAttention() bool {
	return e.Fault != "" || len(e.Pending)+len(e.Conflicts)+len(e.OpenProofs) > 0
}

// Level returns the model with that name, or nil.
func (v *View) Level(name string) *Level {
	if len(v.Levels) == 0 {
		return nil
	}
	return v.Levels[0].all[name]
}

// IsOutstanding reports whether a sync would write anything.
func (v *View) IsOutstanding() bool {
	return len(v.Outstanding) > 0 || v.TraceIsOutstanding || v.Interrupted
}
