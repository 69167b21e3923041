// Package git reads what a sync needs to know of the repository around a workspace: whether git
// is at work on it, and whether a file is as git has it. It writes nothing, and needs no git program.
package git

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"kaossync/internal/store/disk"
)

// Repository is one work tree: the main one, a linked one or a submodule's. Its paths hold no symbolic link.
type Repository struct {
	// Root is the top of the work tree.
	Root string
	// Dir holds this work tree's HEAD and index.
	Dir string
	// CommonDir holds what linked work trees share: objects, branches and settings.
	CommonDir string
}

// Find returns the repository that holds an absolute path, which need not exist.
func Find(path string) (Repository, bool) {
	for folder := resolve(path); ; folder = filepath.Dir(folder) {
		if dir := gitDirOf(folder); dir != "" {
			repository := Repository{Root: folder, Dir: dir, CommonDir: dir}
			if common := followPointer(filepath.Join(dir, "commondir"), ""); common != "" {
				repository.CommonDir = common
			}
			return repository, true
		}
		if filepath.Dir(folder) == folder {
			return Repository{}, false
		}
	}
}

// gitDirOf returns "" unless the folder is the top of a work tree.
func gitDirOf(folder string) string {
	marker := filepath.Join(folder, ".git")
	if info, err := os.Stat(marker); err == nil && info.IsDir() {
		return resolve(marker)
	}
	return followPointer(marker, "gitdir: ")
}

// followPointer returns the path that a file names after a prefix, or "".
func followPointer(file, prefix string) string {
	data, err := os.ReadFile(file)
	path, ok := strings.CutPrefix(strings.TrimSpace(string(data)), prefix)
	if err != nil || !ok || path == "" {
		return ""
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(file), path)
	}
	return resolve(path)
}

func resolve(path string) string {
	if resolved, err := (disk.OS{}).Resolve(path); err == nil {
		return resolved
	}
	return path
}

// Name returns what git calls a file of the work tree.
func (r Repository) Name(path string) string {
	name, err := filepath.Rel(r.Root, resolve(path))
	if err != nil {
		return ""
	}
	return filepath.ToSlash(name)
}

// superproject returns the repository that has this one as a submodule. One that merely lies around it has no say in its files.
func (r Repository) superproject() (Repository, bool) {
	outer, ok := Find(filepath.Dir(r.Root))
	if !ok || outer == r {
		return Repository{}, false
	}
	return outer, slices.Contains(settingIn(filepath.Join(outer.Root, ".gitmodules"), "path"), outer.Name(r.Root))
}

// settingIn returns the values that a key has in one of git's files of settings, in whichever section.
func settingIn(file, key string) (values []string) {
	data, _ := os.ReadFile(file) // Without the file there are none.
	for line := range strings.Lines(string(data)) {
		if name, value, _ := strings.Cut(line, "="); strings.EqualFold(strings.TrimSpace(name), key) {
			values = append(values, strings.Trim(value, " \t\r\n\""))
		}
	}
	return values
}
