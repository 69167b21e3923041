// Package safewrite changes a set of files all or not at all, and never over a user's edit.
//
// A writer calls Lock, then Recover, reads its files, and calls Commit or Undo. A reader
// calls RLock and Interrupted.
//
// A transaction's journal lists the digest of each file before and after. The journal's
// extension is its phase:
//
//	.staging   new contents are being written beside their targets; no target is touched
//	.swapping  targets are being swapped with them; each displaced file is kept and checked
//	.done      all have landed; the displaced files lie beside the journal, for Undo
//
// Each step is flushed before the next begins, in five rounds however many files there are.
// Recovery tells how far each file got from the contents of the target and of the files beside it.
package safewrite

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"

	"kaossync/internal/store/disk"
)

const (
	defaultHistory      = 20
	defaultHistoryBytes = 256 << 20
)

// Store writes the files of one workspace. Only the holder of Lock may call Commit, Recover and Undo.
type Store struct {
	// History is how many transactions Undo can take back.
	History int
	// HistoryBytes bounds the size of the history, which always holds the last transaction.
	HistoryBytes int64

	fsys     disk.FS
	root     string
	localDir string
	decoded  map[string]decodedJournal
}

// Open touches nothing. Both folders are absolute; localDir is created by the first lock or write.
func Open(fsys disk.FS, root, localDir string) *Store {
	return &Store{History: defaultHistory, HistoryBytes: defaultHistoryBytes, fsys: fsys, root: root, localDir: localDir}
}

func (s *Store) historyDir() string { return filepath.Join(s.localDir, "history") }

// prepare creates the local folder, and hides it from git.
func (s *Store) prepare() error {
	if err := s.makeFolder(s.historyDir()); err != nil {
		return err
	}
	ignore := filepath.Join(s.localDir, ".gitignore")
	const everything = "*\n"
	info, err := s.fsys.Stat(ignore)
	if err == nil && info.Size >= int64(len(everything)) {
		return nil
	}
	if err == nil { // cut short by a crash
		_ = s.fsys.Remove(ignore)
	}
	if err := s.fsys.Create(ignore, []byte(everything), ""); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

func (s *Store) makeFolder(path string) error {
	missing, err := s.missingFolders(path)
	if err != nil {
		return err
	}
	for _, folder := range missing {
		if err := s.fsys.Mkdir(folder); err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	return s.fsys.Flush(parents(missing)...)
}

// missingFolders lists path and its ancestors as far as they do not exist, outermost first.
func (s *Store) missingFolders(path string) ([]string, error) {
	var missing []string
	for ; ; path = filepath.Dir(path) {
		if _, err := s.fsys.Stat(path); !disk.IsAbsent(err) || filepath.Dir(path) == path {
			slices.Reverse(missing)
			return missing, err
		}
		missing = append(missing, path)
	}
}

func parents(paths []string) []string {
	folders := make([]string, len(paths))
	for i, path := range paths {
		folders[i] = filepath.Dir(path)
	}
	slices.Sort(folders)
	return slices.Compact(folders)
}

// remove deletes a file if it is there.
func (s *Store) remove(path string) error {
	if err := s.fsys.Remove(path); !disk.IsAbsent(err) {
		return err
	}
	return nil
}

// read returns nil for an absent file.
func (s *Store) read(path string) ([]byte, error) {
	data, err := s.fsys.ReadFile(path)
	if disk.IsAbsent(err) {
		return nil, nil
	}
	return data, err
}

// relative spells path from root with forward slashes. Only another Windows drive stays absolute.
func relative(root, path string) string {
	if rel, err := filepath.Rel(root, path); err == nil {
		path = rel
	}
	return filepath.ToSlash(path)
}

func absolute(root, path string) string {
	if path = filepath.FromSlash(path); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(root, path)
}
