package safewrite

import (
	"path/filepath"
	"slices"
	"strconv"
)

// rollBack restores every file that the user has not edited since, last written first,
// and removes all trace of the transaction.
func (t *transaction) rollBack() error {
	if t.phase == swapping {
		for _, f := range slices.Backward(t.Files) {
			if err := t.restore(f); err != nil {
				return err
			}
		}
		if err := t.flushFolders(); err != nil {
			return err
		}
		// From here on nothing but our own bytes lies beside the targets.
		if err := t.enterDurably(staging); err != nil {
			return err
		}
	}
	return t.discard()
}

func (t *transaction) restore(f *file) error {
	st, err := t.inspect(f)
	if err != nil {
		return err
	}
	if err := t.putBack(st); err != nil && !isTaken(err) {
		return &WriteError{f.Path, err}
	}
	return t.rescueStrangers(f)
}

func (t *transaction) putBack(st state) error {
	switch {
	case st.current != st.After && !st.steppedAside():
		return nil
	case st.Before == absent && st.swapped():
		return t.fsys.Rename(st.target, st.staged)
	case st.displacedAt == "":
		return nil
	case st.displacedAt == st.archived: // perhaps on another file system
		if err := t.move(st.archived, st.spare); err != nil {
			return err
		}
		st.displacedAt = st.spare
	}
	if st.current == absent {
		return t.fsys.RenameNew(st.displacedAt, st.target)
	}
	_, err := t.replace(st.file, st.displacedAt)
	return err
}

// rescueStrangers preserves what lies beside a target unless it is ours or the target holds it too.
func (t *transaction) rescueStrangers(f *file) error {
	for _, path := range f.sidePaths() {
		found, err := t.digestAt(path)
		if err != nil {
			return err
		}
		if f.Scratch || found == absent || found == f.Before || found == f.After {
			continue
		}
		current, err := t.current(f)
		if err == nil && (found != current || found == foreign) {
			err = t.rescue(f, path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// rescue moves a user's bytes to a folder that is never pruned.
func (t *transaction) rescue(f *file, path string) error {
	folder := filepath.Join(t.localDir, "rescued")
	if err := t.makeFolder(folder); err != nil {
		return err
	}
	tag := strconv.Itoa(slices.Index(t.Files, f)) + "." + strconv.Itoa(slices.Index(f.sidePaths(), path))
	kept := filepath.Join(folder, filepath.Base(f.target)+"."+t.id+"."+tag)
	if err := t.move(path, kept); err != nil {
		return err
	}
	t.report.Rescued = append(t.report.Rescued, Rescue{Path: f.Path, Copy: relative(t.root, kept)})
	return t.fsys.Flush(kept, folder, t.localDir)
}

// discard removes a transaction that has touched no target.
func (t *transaction) discard() error {
	for _, f := range t.Files {
		if err := t.removeSides(f); err != nil {
			return err
		}
	}
	t.removeFolders()
	if err := t.flushFolders(); err != nil {
		return err
	}
	return t.remove(t.journalPath(t.entry))
}

func (t *transaction) removeSides(f *file) error {
	for _, path := range f.sidePaths() {
		if err := t.remove(partialPath(path)); err != nil {
			return err
		}
		if err := t.remove(path); err != nil {
			return err
		}
	}
	return nil
}
