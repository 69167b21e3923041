package planner

import (
	"maps"
	"path"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/mirror"
	"kaossync/internal/plan/reach"
	"kaossync/internal/plan/recall"
	"kaossync/internal/verify/static"
	"kaossync/trace"
)

// Input is all that a plan depends on.
type Input struct {
	Models, Traces draft.Folder
	// Targets has the folder of each target that is turned on.
	Targets   map[trace.Side]draft.Folder
	GoalsPath string
	Goals     draft.File
	History   history.History
	// Git may be nil.
	Git history.Git

	TypeConstants      bool
	PropagateDeletions bool
	Events             mirror.Setting
	// AdoptsUnasked has a plain sync adopt what Rodin's Refine and Extend make.
	AdoptsUnasked bool
	UndoSteps     int

	// Settled is the last plan's. It only spares work: the plan is the same without it.
	Settled reach.Settled
	// Checked is the last plan's too, and likewise.
	Checked *static.Memo
	Request Request
}

// recallInput makes the goal file a folder of its own.
func (in Input) recallInput() recall.Input {
	goals := draft.Folder{Path: path.Dir(in.GoalsPath), Files: map[string]draft.File{path.Base(in.GoalsPath): in.Goals}}
	folders := map[trace.Side]draft.Folder{trace.Model: in.Models, history.Goals: goals}
	maps.Copy(folders, in.Targets)
	return recall.Input{Folders: folders, Traces: in.Traces, History: in.History, Git: in.Git}
}

// Request is what the user asks for beyond a sync.
type Request struct {
	// Decisions end conflicts; TakeAll, if set, ends every other one.
	Decisions map[ConflictID]trace.Side
	TakeAll   trace.Side
	Rename    *Rename
	// Adopt derives models for the Rodin components that have none.
	Adopt bool
	// AdoptsBText has Adopt take the components of B text instead.
	AdoptsBText bool
	Joining     Joining
	// Tidy reshapes the models, and changes no target.
	Tidy bool
	// Inspect asks for Plan.Bindings.
	Inspect bool
}

// Rename asks for a name to be changed everywhere. Model may be empty if only one declares it.
type Rename struct{ Model, From, To string }

// IsPlainSync reports whether the request asks for no other edits than a sync makes.
func (r Request) IsPlainSync() bool { return r.isLocal() && r.Rename == nil }

// isLocal reports whether the request can do without reading every level.
func (r Request) isLocal() bool {
	return len(r.Decisions) == 0 && r.TakeAll == "" && !r.Adopt && !r.Tidy
}

// adoptsFrom returns the target whose components get models.
func (r Request) adoptsFrom() trace.Side {
	if r.AdoptsBText {
		return trace.BSystem
	}
	return trace.Rodin
}

func (r Request) asksFor(renaming draft.Renaming) bool {
	return r.Rename != nil && r.Rename.From == renaming.From && r.Rename.To == renaming.To
}
