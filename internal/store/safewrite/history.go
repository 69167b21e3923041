package safewrite

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"kaossync/internal/store/disk"
)

// Undone describes the transaction that Undo took back.
type Undone struct {
	Label string
	Paths []string
}

// Undo takes back the last transaction that has not been undone, as a transaction of its own.
// It fails with ErrNothingToUndo, or with a *ChangedError if files have changed since.
func (s *Store) Undo() (Undone, error) {
	t, err := s.lastUndoable()
	if err != nil {
		return Undone{}, err
	}
	changed, err := t.changedSince()
	if err != nil {
		return Undone{}, err
	}
	if len(changed) > 0 {
		return Undone{}, &ChangedError{Paths: changed}
	}
	var writes []Write
	modes := map[string]string{}
	for _, f := range t.Files {
		if f.Scratch {
			continue
		}
		w, err := t.inverse(f)
		if err != nil {
			return Undone{}, err
		}
		if writes = append(writes, w); w.After != nil {
			modes[w.Path] = f.archived
		}
	}
	if err := s.commit(journal{Label: "undo " + t.Label, Undoes: t.id}, writes, modes); err != nil {
		return Undone{}, err
	}
	t.removeFolders()
	return Undone{Label: t.Label, Paths: t.paths()}, nil
}

func (t *transaction) inverse(f *file) (Write, error) {
	current, err := t.read(f.target)
	if err != nil {
		return Write{}, err
	}
	if f.Respelt && f.After == absent {
		current = nil // That was its other half, as changedSince has made sure.
	}
	if digestOf(current) != f.After {
		return Write{}, &ChangedError{Paths: []string{f.Path}}
	}
	old, err := t.read(f.archived)
	if err == nil && digestOf(old) != f.Before {
		err = fmt.Errorf("%s: the history no longer holds its earlier content", f.Path)
	}
	return Write{Path: absolute(t.root, f.Target), Before: current, After: old}, err
}

func (s *Store) lastUndoable() (*transaction, error) {
	if s.Interrupted() {
		return nil, ErrInterrupted
	}
	realRoot, err := s.fsys.Resolve(s.root)
	if err != nil {
		return nil, err
	}
	history, err := s.history(realRoot)
	if err != nil {
		return nil, err
	}
	undoable := s.undoable(history)
	if len(undoable) == 0 {
		return nil, ErrNothingToUndo
	}
	return undoable[0], nil
}

// history loads the finished transactions, oldest first, and drops those that cannot be read.
func (s *Store) history(realRoot string) ([]*transaction, error) {
	entries, err := s.entries()
	if err != nil {
		return nil, err
	}
	var history []*transaction
	for _, e := range entries {
		if e.phase != done {
			continue
		}
		t, err := s.load(e, realRoot)
		if err == nil {
			history = append(history, t)
		} else if errors.Is(err, errDamaged) {
			err = s.dropDamaged(e)
		}
		if err != nil {
			return nil, err
		}
	}
	return history, nil
}

// undoable picks the transactions within the limits that Undo can take back, newest first.
func (s *Store) undoable(history []*transaction) []*transaction {
	var picked []*transaction
	var size int64
	undone := map[string]bool{}
	for _, t := range slices.Backward(history) {
		undone[t.Undoes] = true
		if t.Undoes != "" || undone[t.id] || len(t.paths()) == 0 {
			continue
		}
		size += t.Bytes
		if len(picked) >= s.History || len(picked) > 0 && size > s.HistoryBytes {
			break
		}
		picked = append(picked, t)
	}
	return picked
}

// prune drops what Undo cannot reach, except the last transaction, which Recover rechecks.
// It stops at one that holds a late save, unless there is a report to tell of its rescue.
func (s *Store) prune(realRoot string, report *Recovery) error {
	history, err := s.history(realRoot)
	if err != nil {
		return err
	}
	keep := s.undoable(history)
	// Oldest first, so that an undone transaction goes before the record of its undoing.
	for i, t := range history {
		if slices.Contains(keep, t) || i == len(history)-1 && len(t.paths()) > 0 {
			continue
		}
		if err := t.archiveLeftovers(); err != nil {
			return err
		}
		late, err := t.lateSaves()
		if err != nil || len(late) > 0 && report == nil {
			return err
		}
		if len(late) > 0 {
			err = t.rescueArchived(late)
			report.Rescued = append(report.Rescued, t.report.Rescued...)
		}
		if err == nil {
			err = t.drop()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *transaction) drop() error {
	for _, f := range t.Files {
		if err := t.remove(f.archived); err != nil {
			return err
		}
	}
	return t.remove(t.journalPath(t.entry))
}

// dropDamaged removes a journal that cannot be read, and its files in the history.
func (s *Store) dropDamaged(e entry) error {
	names, err := s.fsys.ReadDir(s.historyDir())
	for _, name := range names {
		if strings.HasPrefix(name.Name, e.id+".") {
			err = errors.Join(err, s.remove(filepath.Join(s.historyDir(), name.Name)))
		}
	}
	return err
}

// archive moves the displaced files into the history, and makes the transaction durable.
func (t *transaction) archive() error {
	_, err := t.moveDisplaced()
	return errors.Join(err, t.flushFolders())
}

// archiveLeftovers finishes an archive that was cut short. It flushes nothing if there is none.
func (t *transaction) archiveLeftovers() error {
	moved, err := t.moveDisplaced()
	if err != nil || !moved {
		return err
	}
	return t.flushFolders()
}

func (t *transaction) moveDisplaced() (moved bool, err error) {
	for _, f := range t.Files {
		for _, path := range []string{f.spare, f.staged} {
			_, err := t.fsys.Stat(path)
			switch {
			case disk.IsAbsent(err):
				continue
			case err != nil:
			case f.Scratch || f.Before == absent:
				err = t.remove(path)
			default:
				err = t.move(path, f.archived)
			}
			if err != nil {
				return moved, err
			}
			moved = true
		}
	}
	return moved, nil
}

// lateSaves lists the files whose displaced copy has been written to.
func (t *transaction) lateSaves() ([]*file, error) {
	var late []*file
	for _, f := range t.Files {
		if f.Scratch || f.Before == absent {
			continue
		}
		found, err := t.digestAt(f.archived)
		if err != nil {
			return nil, err
		}
		if found != absent && found != f.Before && found != f.After {
			late = append(late, f)
		}
	}
	return late, nil
}

func (t *transaction) rescueArchived(files []*file) error {
	for _, f := range files {
		if err := t.rescue(f, f.archived); err != nil {
			return err
		}
	}
	return nil
}

// changedSince lists the files that no longer hold what the transaction wrote.
func (t *transaction) changedSince() ([]string, error) {
	var changed []string
	for _, f := range t.Files {
		if f.Scratch {
			continue
		}
		current, err := t.current(f)
		if err != nil {
			return nil, err
		}
		if current != f.After {
			changed = append(changed, f.Path)
		}
	}
	return changed, nil
}
