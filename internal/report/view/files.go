package view

import (
	"path/filepath"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/workspace"
)

// files is the workspace as it is on disk. Paths are as messages show them.
type files struct {
	workspace *workspace.Workspace
	fs        disk.Reader
}

// read returns nil, and no error, for a file that is absent.
func (f files) read(path string) ([]byte, error) {
	if path = filepath.FromSlash(path); !filepath.IsAbs(path) {
		path = filepath.Join(f.workspace.Config.Root, path)
	}
	data, err := f.fs.ReadFile(disk.AsListed(f.fs, path))
	if disk.IsAbsent(err) {
		return nil, nil
	}
	return data, err
}

func (f files) pathOf(write planner.Write) string {
	return f.workspace.Relative(f.workspace.PathOf(write))
}
