// Package plantest gives the tests of a plan's stages their input: a few files in memory that were
// synced and then edited, taken through the stages that come before the one under test.
package plantest

import (
	"maps"
	"path"
	"strings"
	"testing"

	"kaossync/internal/plan/bind"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/match"
	"kaossync/internal/plan/merge"
	"kaossync/internal/plan/planner"
	"kaossync/internal/plan/read"
	"kaossync/internal/plan/recall"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/trace"
)

// The files of the two levels that Synced starts from.
const (
	Top        = "model/top.json"
	Low        = "model/low.json"
	TopContext = "rodin/top_ctx.buc"
	TopMachine = "rodin/top.bum"
	LowContext = "rodin/low_ctx.buc"
	LowMachine = "rodin/low.bum"
	TopText    = "bsystem/top_.sys"
	LowText    = "bsystem/low.ref"
)

const (
	top = `{ "version": 1, "name": "top", "concepts": [{ "name": "Van" }], "dataSets": [{ "name": "Tint", "elements": ["red", "blue"] }],
  "dataValues": [{ "name": "most", "type": "1..10" }, { "name": "load", "type": "NATURAL", "isVariable": true, "initial": "0" }],
  "predicates": [{ "name": "light", "formula": "load < most" }] }`
	low = `{ "version": 1, "name": "low", "parent": "top", "dataValues": [{ "name": "spare", "type": "BOOL" }] }`
)

// Files is a workspace in memory.
type Files struct {
	planner.Input
	t        testing.TB
	contents map[string][]byte
}

// Edit replaces every Old in a file by New. An empty Old replaces the whole file, and deletes it if New is empty too.
type Edit struct{ File, Old, New string }

// Synced returns two levels that are in step, with the edits made afterwards.
func Synced(t testing.TB, edits ...Edit) *Files {
	t.Helper()
	folder := func(path string) draft.Folder { return draft.Folder{Path: path, Others: map[string]bool{}}.Copy() }
	f := &Files{t: t, contents: map[string][]byte{}, Input: planner.Input{
		Models: folder("model"), Traces: folder("trace"), GoalsPath: "goals.json",
		Targets: map[trace.Side]draft.Folder{trace.Rodin: folder("rodin"), trace.BSystem: folder("bsystem")},
	}}
	f.History.Content = func(digest string) []byte { return f.contents[digest] }
	f.Edit(Edit{Top, "", top}, Edit{Low, "", low}).Sync()
	return f.Edit(edits...)
}

func (f *Files) folder(side trace.Side) draft.Folder {
	switch side {
	case trace.Model:
		return f.Models
	case "":
		return f.Traces
	default:
		return f.Targets[side]
	}
}

// Text returns a file's content.
func (f *Files) Text(file string) string {
	return string(f.folder(trace.Side(path.Dir(file))).Files[path.Base(file)].Data)
}

// Edit makes the edits, as saves.
func (f *Files) Edit(edits ...Edit) *Files {
	f.t.Helper()
	for _, e := range edits {
		text := e.New
		if e.Old != "" {
			if text = f.Text(e.File); !strings.Contains(text, e.Old) {
				f.t.Fatalf("%s lacks %q:\n%s", e.File, e.Old, text)
			}
			text = strings.ReplaceAll(text, e.Old, e.New)
		}
		var data []byte
		if text != "" {
			data = []byte(text)
		}
		f.folder(trace.Side(path.Dir(e.File))).Put(path.Base(e.File), data)
	}
	return f
}

// Append returns the edit that adds elements to a Rodin file. An @ stands for Rodin's prefix.
func Append(file, xml string) Edit {
	end := map[string]string{target.ContextExtension: "</org.eventb.core.contextFile>", target.MachineExtension: "</org.eventb.core.machineFile>"}[path.Ext(file)]
	return Edit{file, end, strings.ReplaceAll(xml, "@", "org.eventb.core.") + end}
}

// Guarded returns an event with one guard, for Append.
func Guarded(label, guard string) string {
	return `<@event name="` + label + `" @convergence="0" @extended="false" @label="` + label + `"><@guard name="g" @label="grd1" @predicate="` + guard + `"/></@event>`
}

// Sync makes a plan and carries it out.
func (f *Files) Sync() *planner.Plan {
	f.t.Helper()
	plan, err := new(planner.Planner).Plan(f.Input)
	if err != nil {
		f.t.Fatal(err)
	}
	for _, write := range plan.Writes {
		if strings.HasPrefix(write.Name, ".") {
			f.folder(write.Side).Others[write.Name] = true
		} else {
			f.folder(write.Side).Put(write.Name, write.After)
		}
	}
	f.History.Index, f.Settled = plan.History.Index, plan.Settled
	maps.Copy(f.contents, plan.History.Contents)
	return plan
}

// Saves examines the files against their history.
func (f *Files) Saves() recall.Saves {
	folders := map[trace.Side]draft.Folder{trace.Model: f.Models, history.Goals: {}}
	maps.Copy(folders, f.Targets)
	return recall.ExamineAll(recall.Input{Folders: folders, Traces: f.Traces, History: f.History})
}

// Translated returns the workspace before any stage.
func (f *Files) Translated() draft.Workspace {
	w := draft.Workspace{Traces: draft.ReadTraces(f.Traces), CarriesEvents: true}
	for _, t := range []target.Target{target.Rodin{}, target.BSystem{}} {
		w.Sides = append(w.Sides, draft.Side{Target: t, Folder: f.Targets[t.Side()]})
	}
	return w.WithModels(draft.Models{}.Translate(f.Models, forward.Options{}))
}

// Binding returns what binds every level.
func (f *Files) Binding() bind.Input {
	return bind.Input{Traces: draft.ReadTraces(f.Traces), Needed: map[string]bool{"top": true, "low": true}, Saves: f.Saves()}
}

// Read returns the workspace with every level bound and read.
func (f *Files) Read() draft.Workspace {
	w := f.Translated()
	for _, s := range w.Sides {
		s, _ = bind.Side(s, f.Binding())
		w = w.WithSide(read.Side(s))
	}
	return w
}

// Matched returns the input of a merge.
func (f *Files) Matched() merge.Input {
	in := merge.Input{Workspace: f.Read(), Differences: map[trace.Side]match.Differences{}}
	for _, s := range in.Workspace.Sides {
		s, in.Differences[s.Side()] = match.Side(s)
		in.Workspace = in.Workspace.WithSide(s)
	}
	return in
}
