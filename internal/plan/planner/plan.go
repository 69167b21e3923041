package planner

import (
	"iter"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/join"
	"kaossync/internal/plan/reach"
	"kaossync/internal/plan/recall"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/goals"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// What a plan has to say, in the terms of package finding.
type (
	// Change is one element carried to one side.
	Change = finding.Change
	// Pending is an element that is left as it is for now.
	Pending = finding.Pending
	// Conflict is a difference that only the user can end.
	Conflict = finding.Conflict
	// ConflictID identifies a conflict from one plan to the next.
	ConflictID = finding.ConflictID
)

// Plan is what a sync has to write, and what it has to say.
type Plan struct {
	// Writes has the trace last, so that it never claims a write that did not land.
	Writes []Write
	// History is to be stored with them. It is zero if there was nothing to sync.
	History recall.Record
	// ProofMoves are the stored proofs to copy along with the writes. A plan reads no proof file.
	ProofMoves []apply.ProofMove

	Changes     []Change
	Pending     []Pending
	Conflicts   []Conflict
	Diagnostics []diag.Diagnostic

	// Pairings has the models that an adoption has joined to the project.
	Pairings []join.Pairing

	// Read names the levels whose targets had to be read whole, and Skimmed those of which only the variables and events were.
	Read, Skimmed []string
	// Settled holds once the writes are made.
	Settled reach.Settled
	// Checked is what the static checker knows of the files then, encoded.
	Checked []byte
	// Model, Goals and Bindings describe the workspace as the writes leave it. Bindings has those of one level at a time.
	Model    *forward.Result
	Goals    *goals.Tree
	Bindings iter.Seq[[]Binding]
}

// Write creates, replaces or deletes one file. Nil content is an absent file.
type Write struct {
	// Side is empty for a file of the trace, and history.Goals for the goal file.
	Side          trace.Side
	Name          string
	Before, After []byte
}

// Binding is one level of one target, as read.
type Binding struct {
	Side  trace.Side
	Level *forward.Level
	// Paths and Components list the level's files, the static part first.
	Paths      []string
	Components []*bsystem.Component
	// Goals is the level's goal machine, in the file GoalsPath, or nil.
	Goals     *bsystem.Component
	GoalsPath string
	Reading   *backward.Reading
	Trace     *trace.Target
	// Users lists the events that mention each of the names.
	Users func(names map[string]bool) []target.Use
}

// IsPassing reports whether a diagnostic is about its own plan only.
func IsPassing(d diag.Diagnostic) bool {
	passing := []string{
		finding.CodeStaleSave, finding.CodeTraceRebuilt, finding.CodeNotResolved, finding.CodeBroken, finding.CodeGoalsMoved, finding.CodeReplacesUnseen,
		finding.CodeGoneEverywhere, finding.CodeNotRenamed, finding.CodeTakenForGranted,
	}
	return slices.Contains(passing, d.Code)
}
