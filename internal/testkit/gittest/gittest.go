// Package gittest runs the real git for tests, untouched by the settings of whoever runs them.
package gittest

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Environment makes git the same everywhere.
var Environment = []string{
	"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_CONFIG_NOSYSTEM=1", "GIT_EDITOR=true", "GIT_PAGER=cat", "LC_ALL=C",
	"GIT_AUTHOR_NAME=test", "GIT_AUTHOR_EMAIL=test@example.test", "GIT_COMMITTER_NAME=test", "GIT_COMMITTER_EMAIL=test@example.test",
}

// Tree is a work tree.
type Tree struct {
	t   testing.TB
	Dir string
}

// New starts a repository on the branch main. It skips the test if git is not installed, or too old for the options of `git init`.
func New(t testing.TB, options ...string) Tree {
	t.Helper()
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("git is not installed")
	}
	dir, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	if out, err := (Tree{t, dir}).Try(append([]string{"init", "-q", "-b", "main", "repository"}, options...)...); strings.Contains(out, "unknown option") {
		t.Skipf("git is too old for %s", options)
	} else if err != nil {
		t.Fatalf("git init: %v\n%s", err, out)
	}
	return Tree{t, filepath.Join(dir, "repository")}
}

// At returns the tree at a path from this one.
func (w Tree) At(name string) Tree { return Tree{w.t, w.Path(name)} }

// Path returns the absolute path of a file.
func (w Tree) Path(name string) string { return filepath.Join(w.Dir, name) }

// Try runs git, and returns all that it prints.
func (w Tree) Try(args ...string) (string, error) {
	command := exec.Command("git", args...)
	// A test that a hook runs inherits the paths of the hook's repository.
	inherited := slices.DeleteFunc(os.Environ(), func(pair string) bool { return strings.HasPrefix(pair, "GIT_") })
	command.Dir, command.Env = w.Dir, append(inherited, Environment...)
	out, err := command.CombinedOutput()
	return string(out), err
}

// Git is Try for a command that must succeed.
func (w Tree) Git(args ...string) string {
	w.t.Helper()
	out, err := w.Try(args...)
	if err != nil {
		w.t.Fatalf("git %s: %v\n%s", strings.Join(args, " "), err, out)
	}
	return out
}

// Write saves a file.
func (w Tree) Write(name, text string) {
	w.t.Helper()
	if err := os.MkdirAll(filepath.Dir(w.Path(name)), 0o777); err != nil {
		w.t.Fatal(err)
	}
	if err := os.WriteFile(w.Path(name), []byte(text), 0o666); err != nil {
		w.t.Fatal(err)
	}
}

// Read returns a file's text.
func (w Tree) Read(name string) string {
	w.t.Helper()
	data, err := os.ReadFile(w.Path(name))
	if err != nil {
		w.t.Fatal(err)
	}
	return string(data)
}

// Commit commits every file.
func (w Tree) Commit() {
	w.t.Helper()
	w.Git("add", "-A")
	w.Git("commit", "-q", "--allow-empty", "-m", "edit")
}
