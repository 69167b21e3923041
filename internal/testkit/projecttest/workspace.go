// Package projecttest plays a Rodin user against a workspace in memory, and
// judges whether a generated project says what the user's own does.
package projecttest

import (
	"context"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/store/workspace"
	"kaossync/internal/testkit/disktest"
)

// Files maps the names of a folder's files to their text.
type Files = map[string]string

// Workspace has the default folders. Its paths are relative, with forward slashes.
type Workspace struct {
	t    testing.TB
	fs   *disktest.FS
	root string
	// AdoptsOnRequest turns rodin.auto_adopt off.
	AdoptsOnRequest bool
}

// New returns a workspace with the files in one of its folders.
func New(t testing.TB, folder string, files Files) *Workspace {
	w := &Workspace{t: t, fs: disktest.New(), root: filepath.FromSlash("/project")}
	for name, text := range files {
		w.Save(path.Join(folder, name), text)
	}
	return w
}

func (w *Workspace) path(file string) string { return filepath.Join(w.root, filepath.FromSlash(file)) }

// Save writes a file.
func (w *Workspace) Save(file, text string) { w.fs.Put(w.path(file), []byte(text)) }

// Text returns a file's text, which is empty if there is no such file.
func (w *Workspace) Text(file string) string { return string(w.fs.Get(w.path(file))) }

// Folder returns the files of a folder.
func (w *Workspace) Folder(folder string) Files { return w.fs.Files(w.path(folder)) }

// Replace edits a file that holds old.
func (w *Workspace) Replace(file, old, with string) {
	w.t.Helper()
	text := w.Text(file)
	if !strings.Contains(text, old) {
		w.t.Fatalf("%s does not hold %q:\n%s", file, old, text)
	}
	w.Save(file, strings.Replace(text, old, with, 1))
}

// Clone returns a copy of the workspace for another test.
func (w *Workspace) Clone(t testing.TB) *Workspace { return New(t, "", w.Folder("")) }

// Sync runs one sync as a new process with no cache would.
func (w *Workspace) Sync() *planner.Plan {
	w.t.Helper()
	return w.run(planner.Request{})
}

// Adopt syncs, and adopts every component that has no model. Its plan has the bindings.
func (w *Workspace) Adopt() *planner.Plan {
	w.t.Helper()
	return w.run(planner.Request{Adopt: true, Inspect: true})
}

// Tidy reshapes the models.
func (w *Workspace) Tidy() *planner.Plan {
	w.t.Helper()
	return w.run(planner.Request{Tidy: true})
}

func (w *Workspace) run(request planner.Request) *planner.Plan {
	w.t.Helper()
	plan, err := w.Try(request)
	if err != nil {
		w.t.Fatal(err)
	}
	return plan
}

// Try runs a request that may be refused.
func (w *Workspace) Try(request planner.Request) (*planner.Plan, error) {
	w.fs.Delete(w.path(".kaossync/local/cache.json"))
	settings := config.Default(w.root)
	settings.Rodin.AutoAdopt = !w.AdoptsOnRequest
	outcome, err := workspace.Open(settings, w.fs).Run(context.Background(), workspace.Job{Request: request, Label: "test"})
	return outcome.Plan, err
}

// WantQuiet fails the test if another sync has anything to do.
func (w *Workspace) WantQuiet() {
	w.t.Helper()
	plan := w.Sync()
	for _, write := range plan.Writes {
		w.t.Errorf("the next sync writes %s:\n%s", write.Name, write.After)
	}
	if len(plan.Changes) > 0 {
		w.t.Errorf("the next sync reports %v", plan.Changes)
	}
}

// Regenerated returns a new workspace, synced from the model files alone, and that sync's plan.
func (w *Workspace) Regenerated() (*Workspace, *planner.Plan) {
	w.t.Helper()
	fresh := New(w.t, "model", w.Folder("model"))
	return fresh, fresh.Sync()
}

// WantSameMeaning fails the test unless the model files alone give what the Rodin files say.
func (w *Workspace) WantSameMeaning() {
	w.t.Helper()
	fresh, plan := w.Regenerated()
	for _, trouble := range Troubles(plan) {
		w.t.Errorf("generating afresh: %s", trouble)
	}
	for _, difference := range Compare(w.Folder("rodin"), fresh.Folder("rodin")) {
		w.t.Errorf("generating afresh: %s", difference)
	}
}
