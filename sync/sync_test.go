package sync_test

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"kaossync/sync"
)

const (
	modelFile, contextFile, textFile = "model/port.json", "rodin/port_ctx.buc", "bsystem/port.sys"

	port = `{"version": 1, "name": "port", "concepts": [{"name": "Ship"}], "dataValues": [{"name": "berths", "type": "1..10"}]}`
)

// A fixture is a workspace on disk that has been synced once.
type fixture struct {
	*testing.T
	*sync.Workspace
	dir string
}

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	f := &fixture{T: t, dir: t.TempDir()}
	f.must(os.CopyFS(f.dir, fstest.MapFS{modelFile: {Data: []byte(port)}}))
	var err error
	f.Workspace, err = sync.Open(f.dir, sync.Options{})
	f.must(err)
	f.done(f.Sync(t.Context()))
	return f
}

func (f *fixture) must(err error) {
	if f.Helper(); err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) done(report sync.Report, err error) sync.Report {
	f.Helper()
	f.must(err)
	return report
}

// refused checks that a call's error is also in its report, under that code.
func (f *fixture) refused(code string) func(sync.Report, error) {
	return func(report sync.Report, err error) {
		f.Helper()
		if err == nil || !report.NeedsUser() || len(report.Changes)+len(report.Files) > 0 || report.Diagnostics[len(report.Diagnostics)-1].Code != code {
			f.Errorf("want a refusal with %s, got %v and %+v", code, err, report)
		}
	}
}

func (f *fixture) read(name string) string {
	data, err := os.ReadFile(filepath.Join(f.dir, name))
	f.must(err)
	return string(data)
}

func (f *fixture) replace(name, old, with string) {
	f.Helper()
	text := f.read(name)
	if !strings.Contains(text, old) {
		f.Fatalf("%s does not hold %q:\n%s", name, old, text)
	}
	f.must(os.WriteFile(filepath.Join(f.dir, name), []byte(strings.Replace(text, old, with, 1)), 0o666))
}

// files returns all but the local state.
func (f *fixture) files() map[string]string {
	files := map[string]string{}
	f.must(fs.WalkDir(os.DirFS(f.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(name, ".kaossync/local/") {
			files[name] = f.read(name)
		}
		return err
	}))
	return files
}

func (f *fixture) wantFiles(want map[string]string) {
	if f.Helper(); !maps.Equal(f.files(), want) {
		f.Errorf("the files are\n%v\nwant\n%v", f.files(), want)
	}
}

func TestPreviewForetellsSyncAndUndoTakesItBack(t *testing.T) {
	f := newFixture(t)
	f.replace(textFile, "Ship", "Ship; Quay")
	before := f.files()
	preview := f.done(f.Preview(t.Context()))
	f.wantFiles(before)
	want := []sync.Change{
		{Direction: sync.ToModel, Rule: "1", Model: "port", Element: "Quay", Action: sync.Added, File: modelFile, Declares: true},
		{Direction: sync.ToRodin, Rule: "concept", Model: "port", Element: "Quay", Action: sync.Added, File: contextFile},
	}
	if !slices.Equal(preview.Changes, want) || preview.InSync() || preview.NeedsUser() || !preview.RefreshRodin {
		t.Errorf("the preview is %#v", preview.Changes)
	}

	if report := f.done(f.Sync(t.Context())); !reflect.DeepEqual(report, preview) {
		t.Errorf("the sync is\n%+v\nbut its preview was\n%+v", report, preview)
	}
	after := maps.Clone(before)
	for _, file := range preview.Files {
		if after[file.Path] = string(file.After); string(file.Before) != before[file.Path] {
			t.Errorf("%s did not hold\n%s", file.Path, file.Before)
		}
	}
	f.wantFiles(after)

	undone := f.done(f.Undo(t.Context()))
	f.wantFiles(before)
	if !undone.RefreshRodin || !slices.ContainsFunc(undone.Files, func(file sync.File) bool { return file.Path == modelFile && file.Side == sync.Model }) {
		t.Errorf("undo reports %+v", undone)
	}
}

func TestQuietReportHasItsFourLists(t *testing.T) {
	f := newFixture(t)
	for name, report := range map[string]sync.Report{"sync": f.done(f.Sync(t.Context())), "check": f.Check()} {
		data, err := json.Marshal(report)
		if want := `{"changes":[],"pending":[],"conflicts":[],"diagnostics":[]}`; err != nil || string(data) != want || !report.InSync() {
			t.Errorf("%s gives %s, %v", name, data, err)
		}
	}
}

func TestFaultInAFileIsNoError(t *testing.T) {
	f := newFixture(t)
	f.replace(modelFile, "1..10", "Shp")
	before := f.files()
	for name, report := range map[string]sync.Report{"sync": f.done(f.Sync(t.Context())), "check": f.Check()} {
		if d := report.Diagnostics; !report.NeedsUser() || len(d) != 1 || d[0].Code != "unknown-name" || d[0].File != modelFile || d[0].Column != strings.Index(port, "1..10")+1 {
			t.Errorf("%s gives %+v", name, d)
		}
	}
	f.wantFiles(before)
}

func TestResolve(t *testing.T) {
	f := newFixture(t)
	f.replace(modelFile, "1..10", "1..20")
	f.replace(contextFile, "1‥10", "1‥30")
	conflicts := f.done(f.Sync(t.Context())).Conflicts
	if len(conflicts) != 1 || conflicts[0].Element != "berths" || !strings.Contains(conflicts[0].Base, "10") ||
		!strings.Contains(conflicts[0].Sides[sync.Model], "20") || !strings.Contains(conflicts[0].Sides[sync.Rodin], "30") {
		t.Fatalf("the conflicts are %+v", conflicts)
	}
	before := f.files()
	f.refused("unknown-name")(f.Resolve(t.Context(), sync.Rodin, "berths", "Ship"))
	f.refused("refused")(f.Resolve(t.Context(), "both", "berths"))
	f.refused("refused")(f.ResolveAll(t.Context(), ""))
	f.wantFiles(before)
	if report := f.done(f.Resolve(t.Context(), sync.Rodin, "berths")); report.NeedsUser() || !strings.Contains(f.read(textFile), "1..30") {
		t.Errorf("taking Rodin leaves %v and\n%s", report.Conflicts, f.read(textFile))
	}
}

func TestRenameWaitsForApproval(t *testing.T) {
	f := newFixture(t)
	before, veto := f.files(), errors.New("not today")
	var atStake []sync.Proof
	_, err := f.Rename(t.Context(), "berths", "moorings", sync.RenameOptions{Approve: func(proofs []sync.Proof) error {
		atStake = proofs
		return veto
	}})
	if want := []sync.Proof{{File: contextFile, Kind: "axiom", Name: "berths.type", Obligations: "berths.type/WD"}}; !errors.Is(err, veto) || !slices.Equal(atStake, want) {
		t.Errorf("got %v, with %+v at stake", err, atStake)
	}
	f.done(f.Rename(t.Context(), "berths", "moorings", sync.RenameOptions{DryRun: true}))
	f.wantFiles(before)

	report := f.done(f.Rename(t.Context(), "berths", "moorings", sync.RenameOptions{}))
	for _, file := range []string{modelFile, contextFile, textFile} {
		if !strings.Contains(f.read(file), "moorings") || !slices.ContainsFunc(report.Changes, func(c sync.Change) bool {
			return c.File == file && c.Action == sync.Renamed && c.From == "berths" && c.Element == "moorings"
		}) {
			t.Errorf("%s is not renamed in %v", file, report.Changes)
		}
	}
}

func TestAdoptBindsTheOpenWorkspace(t *testing.T) {
	project := newFixture(t)
	before := project.files()
	f := &fixture{T: t, dir: t.TempDir()}
	var err error
	f.Workspace, err = sync.Open(f.dir, sync.Options{})
	f.must(err)
	f.refused("adopt")(f.Adopt(t.Context(), "nowhere"))
	f.done(f.Adopt(t.Context(), filepath.Join(project.dir, "rodin")))
	if report := f.done(f.Sync(t.Context())); !report.InSync() || !strings.Contains(f.read(modelFile), `"berths"`) {
		t.Errorf("after adoption a sync gives %+v", report)
	}
	project.wantFiles(before)
}

func TestEndedContextWritesNothing(t *testing.T) {
	f := newFixture(t)
	f.replace(modelFile, "1..10", "1..20")
	before := f.files()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	f.refused("stopped")(f.Sync(ctx))
	f.refused("stopped")(f.Rename(ctx, "Ship", "Boat", sync.RenameOptions{}))
	f.refused("stopped")(f.Undo(ctx))
	f.wantFiles(before)
}

func TestOpenRefusesBadSettings(t *testing.T) {
	for key, value := range map[string]string{"rodin.dri": "spec", "sync.history": "many"} {
		_, err := sync.Open(t.TempDir(), sync.Options{Settings: map[string]string{key: value}})
		if d, ok := errors.AsType[*sync.Diagnostic](err); !ok || !strings.Contains(d.Message, key) {
			t.Errorf("%s: %s gives %v", key, value, err)
		}
	}
}
