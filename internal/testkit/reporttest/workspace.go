// Package reporttest makes workspaces in memory for the tests of the report.
package reporttest

import (
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"kaossync/internal/cli/examples"
	"kaossync/internal/plan/planner"
	"kaossync/internal/report/view"
	"kaossync/internal/store/config"
	"kaossync/internal/store/workspace"
	"kaossync/internal/testkit/disktest"
)

// Workspace takes paths that are relative to its root.
type Workspace struct {
	t     testing.TB
	fs    *disktest.FS
	shell *workspace.Workspace
}

// New returns an empty workspace.
func New(t testing.TB) *Workspace {
	memory := disktest.New()
	return &Workspace{t, memory, workspace.Open(config.Default(t.TempDir()), memory)}
}

// Example returns one of the examples, synced.
func Example(t testing.TB, name string) *Workspace {
	w, files := New(t), examples.Files(name)
	err := fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(files, path)
		w.Put(path, string(data))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return w.Sync()
}

func (w *Workspace) path(name string) string {
	return filepath.Join(w.shell.Config.Root, filepath.FromSlash(name))
}

// Put writes a file.
func (w *Workspace) Put(name, text string) *Workspace {
	w.fs.Put(w.path(name), []byte(text))
	return w
}

// Text returns a file's content.
func (w *Workspace) Text(name string) string {
	w.t.Helper()
	data, err := w.fs.ReadFile(w.path(name))
	if err != nil {
		w.t.Fatal(err)
	}
	return string(data)
}

// Replace changes the first occurrence of a text, which must be there.
func (w *Workspace) Replace(name, old, with string) *Workspace {
	w.t.Helper()
	text := w.Text(name)
	if !strings.Contains(text, old) {
		w.t.Fatalf("%s has no %q:\n%s", name, old, text)
	}
	return w.Put(name, strings.Replace(text, old, with, 1))
}

// AddToRodin appends elements to a component. In xml, @ stands for Rodin's prefix.
func (w *Workspace) AddToRodin(name, xml string) *Workspace {
	text := w.Text(name)
	end := strings.LastIndex(text, "</")
	return w.Put(name, text[:end]+Expand(xml)+"\n"+text[end:])
}

// Expand puts Rodin's prefix in place of each @.
func Expand(xml string) string { return strings.ReplaceAll(xml, "@", "org.eventb.core.") }

// Sync runs one sync.
func (w *Workspace) Sync() *Workspace {
	w.t.Helper()
	if _, err := w.shell.Run(w.t.Context(), workspace.Job{Label: "sync"}); err != nil {
		w.t.Fatal(err)
	}
	return w
}

// View gathers the workspace as it is.
func (w *Workspace) View() *view.View {
	w.t.Helper()
	preview, err := w.shell.Preview(w.t.Context(), planner.Request{Inspect: true})
	if err != nil {
		w.t.Fatal(err)
	}
	return view.Gather(w.shell, w.fs, preview)
}
