package simulation

import (
	"context"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/planner"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// These checks hold for every sync, whatever was edited.

var folders = map[trace.Side]string{trace.Model: "model", trace.Rodin: "rodin", trace.BSystem: "bsystem"}

// run carries out a request, and holds its writes to law 6 and to its own list of changes.
func (w *world) run(request planner.Request) (*planner.Plan, error) {
	outcome, err := w.daemon.Run(context.Background(), workspace.Job{Request: request, Label: "test"})
	if err != nil {
		return nil, err
	}
	w.syncs++
	w.tell("  sync %v\n    changes %v\n    pending %v\n    conflicts %v\n    diagnostics %v", request, outcome.Changes, outcome.Pending, outcome.Conflicts, outcome.Diagnostics)
	w.requireWritesNamed(outcome.Plan)
	w.requireNoNewError(outcome.Plan, trace.Rodin, request)
	w.requireNoNewError(outcome.Plan, trace.BSystem, request)
	return outcome.Plan, nil
}

// sync runs one sync of files that can all be read.
func (w *world) sync() *planner.Plan {
	plan := w.syncAsItIs()
	w.requireErrorsOnlyIn(plan)
	return plan
}

func (w *world) requireErrorsOnlyIn(plan *planner.Plan, files ...string) {
	for _, d := range plan.Diagnostics {
		w.require(d.Severity != diag.Error || slices.Contains(files, d.File), "the sync reports %v", &d)
	}
}

// syncAsItIs runs one sync, and holds it to law 1 and to the plan that no cache would have helped.
func (w *world) syncAsItIs() *planner.Plan {
	cold := w.coldPlan()
	plan, err := w.run(planner.Request{})
	w.must(err)
	w.requireSameFiles(writtenBy(cold), writtenBy(plan), "a cached sync differs from a cold one")
	w.require(slices.Equal(findingsOf(cold), findingsOf(plan)), "a cached sync reports %v, a cold one %v", findingsOf(plan), findingsOf(cold))
	w.requireQuiet(plan)
	return plan
}

// withoutCache hides the file that only spares work.
type withoutCache struct{ disk.FS }

func (f withoutCache) ReadFile(path string) ([]byte, error) {
	if filepath.Base(path) == workspace.CacheFile {
		return nil, fs.ErrNotExist
	}
	return f.FS.ReadFile(path)
}

// coldPlan returns what a new process with no cache would do.
func (w *world) coldPlan() *planner.Plan {
	outcome, err := w.process(withoutCache{w.fs}).Preview(context.Background(), planner.Request{})
	if outcome.Interrupted {
		outcome, err = w.process(withoutCache{w.fs.Clone()}).Run(context.Background(), workspace.Job{Label: "test"})
	}
	w.must(err)
	return outcome.Plan
}

// requireQuiet is law 1: a second sync, even a cold one, writes nothing and has the same to say.
func (w *world) requireQuiet(first *planner.Plan) {
	second := w.coldPlan()
	for _, write := range second.Writes {
		w.require(false, "law 1: a second sync writes %s: %v%s", write.Name, second.Changes, firstDifference(string(write.Before), string(write.After)))
	}
	w.require(slices.Equal(findingsOf(first), findingsOf(second)), "law 1: a second sync reports %v, the first %v", findingsOf(second), findingsOf(first))
}

func findingsOf(plan *planner.Plan) (all []string) {
	for _, c := range plan.Conflicts {
		all = append(all, "conflict "+c.Name)
	}
	for _, p := range plan.Pending {
		all = append(all, "pending "+p.Element)
	}
	slices.Sort(all)
	return all
}

func pathOf(write planner.Write) string { return path.Join(folders[write.Side], write.Name) }

func writtenBy(plan *planner.Plan) map[string]string {
	files := map[string]string{}
	for _, write := range plan.Writes {
		files[pathOf(write)] = string(write.After)
	}
	return files
}

func (w *world) requireWritesNamed(plan *planner.Plan) {
	for _, write := range plan.Writes {
		isNamed := slices.ContainsFunc(plan.Changes, func(c planner.Change) bool { return c.File == pathOf(write) })
		if !isNamed && write.Side != "" && write.Name != ".project" {
			w.require(false, "no change names the write to %s%s", pathOf(write), firstDifference(string(write.Before), string(write.After)))
		}
	}
}

// requireNoNewError is law 6: no element gains an error by our writes, unless a choice that the user named says so.
func (w *world) requireNoNewError(plan *planner.Plan, side trace.Side, request planner.Request) {
	if !slices.ContainsFunc(plan.Writes, func(write planner.Write) bool { return write.Side == side }) {
		return
	}
	files := w.fs.Files(w.abs(folders[side]))
	after := w.errorsIn(side, files)
	if len(after) == 0 {
		return
	}
	for _, write := range plan.Writes {
		if write.Side == side {
			files[write.Name] = string(write.Before)
		}
	}
	hadError := map[string]bool{}
	for _, f := range w.errorsIn(side, files) {
		hadError[elementOf(f, plan)] = true
	}
	for _, f := range after {
		isListed := len(request.Decisions) > 0 && slices.ContainsFunc(plan.Diagnostics, func(d diag.Diagnostic) bool {
			return d.Code == finding.CodeBroken && d.File == f.Place.File && strings.Contains(d.Message, f.Message)
		})
		w.require(isListed || hadError[elementOf(f, plan)], "law 6: %s gains an error: %s", f.Place.File, f.Message)
	}
}

var identifier = regexp.MustCompile(`[[:alnum:]]+`)

// elementOf names the element that has a fault, as it is called once a plan's renames are made.
func elementOf(f static.Fault, plan *planner.Plan) string {
	element := f.Event + "/" + f.Label
	if f.Label == "" && len(f.Names) > 0 {
		element += f.Names[0]
	}
	return f.Place.File + ": " + identifier.ReplaceAllStringFunc(element, func(name string) string {
		for _, c := range plan.Changes {
			if c.Action == finding.Renamed && c.From == name {
				name = c.Element
			}
		}
		return name
	})
}

func (w *world) errorsIn(side trace.Side, texts map[string]string) []static.Fault {
	var files []static.File
	for name, text := range texts {
		if text == "" || name == ".project" {
			continue
		}
		files = append(files, static.File{Path: path.Join(folders[side], name), Content: text, Text: []byte(text), Load: func() *bsystem.Component {
			doc, err := rodinxml.Parse(name, []byte(text))
			w.must(err)
			return doc.Exact()
		}})
	}
	slices.SortFunc(files, func(a, b static.File) int { return strings.Compare(a.Path, b.Path) })
	check := static.BText
	if side == trace.Rodin {
		check = static.Rodin
	}
	return slices.DeleteFunc(check(files, static.Options{Memo: &w.checked}).Faults(), func(f static.Fault) bool { return f.Kind.Severity() != diag.Error })
}
