package workspace

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/forward"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/folder"
	"kaossync/internal/verify/instance"
	"kaossync/trace"
)

// Unsaved reads a workspace as if an editor had saved some files. It keeps what it
// has worked out for the next call, and serves one call at a time.
type Unsaved struct {
	w     *Workspace
	files *overlay
}

// OpenUnsaved touches nothing.
func OpenUnsaved(cfg config.Config) *Unsaved {
	files := &overlay{FS: disk.OS{}}
	return &Unsaved{Open(cfg, files), files}
}

// Suppose sets the content of files, by absolute path, in place of what was supposed before.
// The results are for reading the files so.
func (u *Unsaved) Suppose(contents map[string][]byte) (*Workspace, disk.Reader) {
	u.files.contents = contents
	return u.w, u.files
}

// Models is Workspace.Models.
func (u *Unsaved) Models() ([]diag.Diagnostic, []*forward.Level) { return u.w.Models() }

// CheckBText is the part of Workspace.CheckTargets that is about B text.
func (u *Unsaved) CheckBText() []diag.Diagnostic {
	if len(u.w.Sources(trace.BSystem)) == 0 {
		return nil
	}
	return u.w.checkFolder(trace.BSystem, folder.Folder.CheckBText)
}

// Specifications is Workspace.Specifications.
func (u *Unsaved) Specifications(ctx context.Context) []instance.Specification {
	return u.w.Specifications(ctx)
}

// Inspect returns the plan of a sync, with its bindings.
func (u *Unsaved) Inspect(ctx context.Context) (Outcome, error) {
	u.w.Git = Open(u.w.Config, disk.OS{}).inGit()
	return u.w.Preview(ctx, planner.Request{Inspect: true})
}

// An overlay is a file system in which some files read differently, or are there at all.
type overlay struct {
	disk.FS
	contents map[string][]byte
}

func (o *overlay) ReadFile(path string) ([]byte, error) {
	if data, ok := o.contents[path]; ok {
		return data, nil
	}
	return o.FS.ReadFile(path)
}

func (o *overlay) ReadDir(path string) ([]disk.Entry, error) {
	entries, err := o.FS.ReadDir(path)
	for file := range o.contents {
		name := filepath.Base(file)
		at, isListed := slices.BinarySearchFunc(entries, name, func(e disk.Entry, name string) int { return cmp.Compare(e.Name, name) })
		if err == nil && !isListed && filepath.Dir(file) == path {
			entries = slices.Insert(entries, at, disk.Entry{Name: name})
		}
	}
	return entries, err
}
