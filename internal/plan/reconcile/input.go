// Package reconcile is the pure middle of a sync: from the bytes of the models,
// the targets and the trace it makes a plan. It touches no file and no clock.
//
// A plan is made in rounds, on copies in memory. Each round does the first of
// these that has work, and the next starts over: carry structure to the model,
// carry renames, carry entities to the model, carry the model to the targets,
// keep up the goals. The last round finds nothing to do, so the next sync will
// not either; what it could not settle is pending or in conflict.
package reconcile

import (
	"kaossync/trace"
)

// File is a file as it was read. Data is nil if it was absent or Err kept it from being read.
type File struct {
	Data []byte
	Err  error
}

// Folder is one of the workspace's folders as it was read.
type Folder struct {
	// Path is as messages show it: relative to the workspace, with forward slashes.
	Path string
	Err  error
	// Files has the files that a sync reads, and Others the names of the rest.
	Files  map[string]File
	Others map[string]bool
}

// Revisions gives the content that a target's file last had under a stamp, or nil.
type Revisions func(side trace.Side, file, stamp string) []byte

// Input is all that a plan depends on.
type Input struct {
	Models, Traces Folder
	// Targets has the folder of each target that is turned on.
	Targets   map[trace.Side]Folder
	GoalsPath string
	Goals     File
	Revisions Revisions

	TypeConstants      bool
	PropagateDeletions bool

	// Settled is the last plan's. It only spares work: the plan is the same without it.
	Settled Settled
	Request Request
}

// Request is what the user asks for beyond a sync.
type Request struct {
	// Decisions end conflicts; TakeAll, if set, ends every other one.
	Decisions map[ConflictID]trace.Side
	TakeAll   trace.Side
	Rename    *Rename
	// Adopt derives models for the Rodin components that have none.
	Adopt bool
	// Inspect asks for Plan.Bindings.
	Inspect bool
}

// Rename asks for a name to be changed everywhere. Model may be empty if only one declares it.
type Rename struct{ Model, From, To string }

// IsPlainSync reports whether the request asks for nothing more.
func (r Request) IsPlainSync() bool {
	return len(r.Decisions) == 0 && r.TakeAll == "" && r.Rename == nil && !r.Adopt && !r.Inspect
}
