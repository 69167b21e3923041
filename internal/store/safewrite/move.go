package safewrite

import (
	"path/filepath"

	"kaossync/internal/store/disk"
)

// move renames a file, or copies it if it is on another file system.
func (s *Store) move(from, to string) error {
	if s.fsys.Rename(from, to) == nil {
		return nil
	}
	if err := s.copyFile(from, to); err != nil {
		return err
	}
	if err := s.fsys.Flush(filepath.Dir(to)); err != nil {
		return err
	}
	return s.remove(from)
}

// copyFile makes a flushed copy, which has its name only once it is whole.
func (s *Store) copyFile(from, to string) error {
	data, err := s.fsys.ReadFile(from)
	if err != nil {
		return err
	}
	partial := partialPath(to)
	if err := s.remove(partial); err != nil {
		return err
	}
	if err := s.fsys.Create(partial, data, from); err != nil {
		return err
	}
	if err := s.fsys.Flush(partial); err != nil {
		return err
	}
	return s.fsys.Rename(partial, to)
}

func partialPath(path string) string { return path + disk.TempSuffix }
