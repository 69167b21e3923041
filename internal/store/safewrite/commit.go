package safewrite

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"kaossync/internal/store/disk"
)

// Write is the creation, replacement or deletion of one file.
type Write struct {
	// Path is absolute. A symbolic link is kept, and its target written.
	Path string
	// Before is what the caller read, and After what it wants. Nil is an absent file.
	Before, After []byte
	// Scratch marks our own local state: Before is ignored, and Undo leaves the file alone.
	Scratch bool
}

// content is what a staged file is made from.
type content struct {
	data []byte
	// like is the file whose mode it takes, if any.
	like string
}

// Commit makes all the writes, in order, or none. If a file no longer holds its Before,
// the error is a *ChangedError; if one cannot be written, a *WriteError. Should even the
// rollback fail, the error is also ErrInterrupted, and Recover finishes the job either way.
func (s *Store) Commit(label string, writes []Write) error {
	return s.commit(journal{Label: label}, writes, nil)
}

// commit takes the mode of a new file from the file that modes gives for its path, if any.
func (s *Store) commit(header journal, writes []Write, modes map[string]string) error {
	if len(writes) == 0 {
		return nil
	}
	t, err := s.begin(header)
	if err != nil {
		return err
	}
	contents, err := t.plan(writes, modes)
	if err != nil || len(t.Files) == 0 {
		return err
	}
	if err := t.run(contents); err != nil {
		return t.abort(err)
	}
	// The writes have landed. Recover makes up for any tidying that fails.
	if t.archive() == nil {
		_ = s.prune(t.realRoot, nil)
	}
	return nil
}

func (s *Store) begin(header journal) (*transaction, error) {
	entries, err := s.entries()
	if err != nil {
		return nil, err
	}
	number := 1
	for _, e := range entries {
		if e.phase == swapping {
			return nil, ErrInterrupted
		}
		number = e.number() + 1
	}
	realRoot, err := s.fsys.Resolve(s.root)
	header.Version = journalVersion
	// The random part keeps apart the temporary files of workspaces that share a folder.
	id := fmt.Sprintf("%010d-%08x", number, rand.Uint32())
	return &transaction{Store: s, entry: entry{id, staging}, journal: header, realRoot: realRoot}, err
}

// plan checks the writes and fills in the journal. It changes nothing on disk.
func (t *transaction) plan(writes []Write, modes map[string]string) ([]content, error) {
	var contents []content
	var changed []string
	seen := map[string]string{}
	writes, respelt := t.pairSpellings(writes)
	for _, w := range writes {
		if !w.Scratch && same(w.Before, w.After) {
			continue
		}
		name := relative(t.root, w.Path)
		target, current, err := t.examine(w)
		if respelt[w.Path] && w.Before == nil {
			target, current = filepath.Join(filepath.Dir(target), filepath.Base(w.Path)), nil
		} else if other, taken := seen[target]; err == nil && taken {
			err = fmt.Errorf("it is the same file as %s", other)
		} else if err == nil && !w.Scratch && w.Before == nil && current != nil {
			err = t.checkSpelling(w.Path)
		}
		if err != nil {
			return nil, &WriteError{name, err}
		}
		seen[target] = name
		if !w.Scratch && !same(current, w.Before) {
			changed = append(changed, name)
		}
		if same(current, w.After) {
			continue
		}
		t.Files = append(t.Files, &file{Path: name, Target: relative(t.realRoot, target),
			Before: digestOf(current), After: digestOf(w.After), Scratch: w.Scratch, Respelt: respelt[w.Path]})
		like := modes[w.Path]
		if current != nil {
			like = target
		}
		contents = append(contents, content{w.After, like})
		if !w.Scratch {
			t.Bytes += int64(len(current))
		}
	}
	if changed != nil {
		return nil, &ChangedError{Paths: changed}
	}
	t.locate()
	return contents, nil
}

func same(a, b []byte) bool { return (a == nil) == (b == nil) && bytes.Equal(a, b) }

// examine finds the file that a write reaches, and what it holds.
func (t *transaction) examine(w Write) (target string, current []byte, err error) {
	if len(w.After) > disk.MaxFileSize {
		return "", nil, disk.ErrTooLarge // we could not read it back
	}
	if target, err = t.fsys.Resolve(w.Path); err != nil {
		return "", nil, err
	}
	if current, err = t.read(target); current == nil {
		return target, nil, err
	}
	info, err := t.fsys.Stat(target)
	if disk.IsAbsent(err) {
		return target, nil, nil
	}
	if err == nil && info.ReadOnly {
		err = ErrReadOnly
	}
	// Found now, it spares the other files being swapped and swapped back. A writer is waited for as a change.
	if err == nil && !w.Scratch && t.fsys.IsHeld(target) && !t.fsys.HasWriter(target) {
		err = disk.ErrInUse
	}
	return target, current, err
}

func (t *transaction) run(contents []content) error {
	if err := t.writeJournal(); err != nil {
		return err
	}
	if err := t.stage(contents); err != nil {
		return err
	}
	if err := t.enterDurably(swapping); err != nil {
		return err
	}
	states := make([]state, len(t.Files))
	for i, f := range t.Files {
		states[i] = state{file: f, current: f.Before, stagedAt: f.staged}
	}
	return t.rollForward(states)
}

func (t *transaction) writeJournal() error {
	if err := t.prepare(); err != nil {
		return err
	}
	for _, folder := range t.folders() {
		missing, err := t.missingFolders(folder)
		if err != nil {
			return err
		}
		for _, path := range missing {
			t.Folders = append(t.Folders, relative(t.realRoot, path))
		}
	}
	slices.Sort(t.Folders)
	t.Folders = slices.Compact(t.Folders)
	data, err := json.Marshal(t.journal)
	if err != nil {
		return err
	}
	path := t.journalPath(t.entry)
	if err := t.fsys.Create(path, data, ""); err != nil {
		return err
	}
	// Whoever created the folders above the journal may have been killed before flushing them.
	return t.fsys.Flush(path, t.historyDir(), t.localDir, filepath.Dir(t.localDir), t.root)
}

// stage writes each new content beside its target.
func (t *transaction) stage(contents []content) error {
	for _, folder := range t.Folders {
		if err := t.fsys.Mkdir(absolute(t.realRoot, folder)); err != nil && !isTaken(err) {
			return &WriteError{folder, err}
		}
	}
	written := t.folders()
	for i, f := range t.Files {
		if f.After == absent {
			continue
		}
		if err := t.fsys.Create(f.staged, contents[i].data, contents[i].like); err != nil {
			return f.failure(err)
		}
		written = append(written, f.staged)
	}
	return t.fsys.Flush(written...)
}

// abort takes back a transaction that failed with cause.
func (t *transaction) abort(cause error) error {
	if err := t.rollBack(); err != nil && t.phase == swapping {
		cause = errors.Join(cause, fmt.Errorf("%w: %w", ErrInterrupted, err))
	}
	for _, rescue := range t.report.Rescued {
		cause = fmt.Errorf("%w; %s", cause, rescue)
	}
	return cause
}
