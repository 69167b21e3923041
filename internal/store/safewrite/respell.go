package safewrite

import (
	"fmt"
	"path/filepath"
	"slices"

	"golang.org/x/text/unicode/norm"

	"kaossync/internal/store/disk"
)

// pairSpellings finds each deletion and creation that reach one file under two spellings, as a rename
// from a.sys to A.sys does on Windows and macOS. It puts the deletion first, and returns the paths of both.
func (s *Store) pairSpellings(writes []Write) (ordered []Write, respelt map[string]bool) {
	deletions := map[string]int{}
	for i, w := range writes {
		if !w.Scratch && w.Before != nil && w.After == nil {
			deletions[disk.Fold(w.Path)] = i
		}
	}
	ordered, respelt = slices.Clone(writes), map[string]bool{}
	for i, w := range writes {
		if w.Scratch || w.Before != nil || w.After == nil {
			continue
		}
		at, isPaired := deletions[disk.Fold(w.Path)]
		if !isPaired || !s.fsys.SameFile(writes[at].Path, w.Path) {
			continue
		}
		// A link is a name of its own.
		target, err := s.fsys.Resolve(w.Path)
		if err != nil || disk.Fold(filepath.Base(target)) != disk.Fold(filepath.Base(w.Path)) {
			continue
		}
		respelt[w.Path], respelt[writes[at].Path] = true, true
		ordered[min(i, at)], ordered[max(i, at)] = writes[at], w
	}
	return ordered, respelt
}

// current returns what a file's target holds. Of the two halves of a respelling, only the one that the folder lists is there.
func (s *Store) current(f *file) (digest, error) {
	if f.Respelt {
		if other, err := s.otherSpelling(f.target); err != nil || other != "" {
			return absent, err
		}
	}
	return s.digestAt(f.target)
}

// checkSpelling explains why a file that the caller found absent is there, if the reason is its spelling.
func (s *Store) checkSpelling(path string) error {
	other, err := s.otherSpelling(path)
	if other != "" {
		return fmt.Errorf("this file system takes it for %s, which should be renamed", other)
	}
	return err
}

// otherSpelling returns the name in another case that a path's folder lists in its place, or "".
func (s *Store) otherSpelling(path string) (other string, err error) {
	entries, err := s.fsys.ReadDir(filepath.Dir(path))
	if disk.IsAbsent(err) {
		return "", nil
	}
	name := norm.NFC.String(filepath.Base(path))
	for _, entry := range entries {
		if norm.NFC.String(entry.Name) == name {
			return "", nil
		} else if disk.Fold(entry.Name) == disk.Fold(name) {
			other = entry.Name
		}
	}
	return other, err
}
