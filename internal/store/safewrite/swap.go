package safewrite

import (
	"errors"
	"io/fs"
)

// A state says how far a file has got, from what its target and the names beside it hold.
type state struct {
	*file
	current digest
	// stagedAt is where the new content waits, if it still does.
	stagedAt string
	// displacedAt is where the file that we replaced lies, if there is one.
	displacedAt string
	displaced   digest
}

func (t *transaction) inspect(f *file) (state, error) {
	current, err := t.current(f)
	if err != nil {
		return state{}, err
	}
	st := state{file: f, current: current}
	for _, path := range f.sidePaths() {
		switch found, err := t.digestAt(path); {
		case err != nil:
			return state{}, err
		case found == absent:
		case found == f.After:
			st.stagedAt = path
		case st.displacedAt == "":
			st.displacedAt, st.displaced = path, found
		}
	}
	return st, nil
}

func (f *file) sidePaths() []string { return []string{f.staged, f.spare, f.archived} }

// swapped reports whether the write has been made, whatever the user did to the target since.
func (st state) swapped() bool {
	if st.After == absent {
		return st.displacedAt != ""
	}
	return st.stagedAt == "" || st.current == st.After && st.displacedAt != ""
}

// steppedAside reports whether a replacement stopped between its two renames.
func (st state) steppedAside() bool {
	return st.current == absent && st.stagedAt != "" && st.displacedAt != ""
}

// edited reports whether the user has changed the target, or the file that it displaced.
func (st state) edited() bool {
	if st.displacedAt != "" && st.displaced != st.Before {
		return true
	}
	return st.current != st.Before && st.current != st.After && !st.steppedAside()
}

// canLand reports whether the write has landed, or still can, with no edit lost.
func (st state) canLand() bool {
	switch {
	case !st.swapped():
		return st.current == st.Before
	case st.displacedAt == "" && st.Before != absent:
		return st.current == st.After // someone removed our temporary files
	default:
		return st.displaced == st.Before && st.current != st.Before
	}
}

func isTaken(err error) bool { return errors.Is(err, fs.ErrExist) }

// failure names the file in an error. A target that came or went is a change like any other.
func (f *file) failure(err error) error {
	if isTaken(err) || errors.Is(err, fs.ErrNotExist) {
		return &ChangedError{Paths: []string{f.Path}}
	}
	return &WriteError{f.Path, err}
}

// rollForward swaps in what is still staged, and marks the transaction done.
func (t *transaction) rollForward(states []state) error {
	var displaced []string
	for i := range states {
		st := &states[i]
		if !st.swapped() {
			if err := t.land(st); err != nil {
				return err
			}
		}
		if st.displacedAt != "" && !st.Scratch {
			// An editor's unflushed save, emptied by a power cut, would pass for a late write.
			displaced = append(displaced, st.displacedAt)
		}
	}
	if err := t.fsys.Flush(append(displaced, t.folders()...)...); err != nil {
		return err
	}
	for _, st := range states {
		if st.displacedAt != "" {
			if err := t.checkUntouched(st.file, st.displacedAt); err != nil {
				return err
			}
		}
	}
	return t.enter(done)
}

func (t *transaction) land(st *state) error {
	if st.Before != absent {
		if err := t.checkUntouched(st.file, st.target); err != nil {
			return err
		}
	}
	var err error
	switch {
	case st.Before == absent:
		err = t.fsys.RenameNew(st.stagedAt, st.target)
	case st.After == absent:
		st.displacedAt, err = st.spare, t.fsys.Rename(st.target, st.spare)
	default:
		st.displacedAt, err = t.replace(st.file, st.stagedAt)
	}
	if err != nil {
		return st.failure(err)
	}
	return nil
}

// checkUntouched makes sure that path, the target or the displaced file, holds what the caller read.
func (t *transaction) checkUntouched(f *file, path string) error {
	if f.Scratch {
		return nil
	}
	// In this order, a writer is either still there or has left its bytes.
	if t.fsys.HasWriter(path) {
		return &ChangedError{Paths: []string{f.Path}, Open: true}
	}
	found, err := t.digestAt(path)
	if err != nil {
		return f.failure(err)
	}
	if found != f.Before {
		return &ChangedError{Paths: []string{f.Path}}
	}
	return nil
}

// replace puts source in the target's place, and says where the displaced file now is.
func (t *transaction) replace(f *file, source string) (string, error) {
	if err := t.fsys.Exchange(source, f.target); !errors.Is(err, errors.ErrUnsupported) {
		return source, err
	}
	spare := f.spare
	if source == spare {
		spare = f.staged
	}
	if err := t.remove(spare); err != nil { // left by an earlier attempt at this very step
		return "", err
	}
	if t.fsys.Link(f.target, spare) == nil {
		return spare, t.fsys.Rename(source, f.target)
	}
	// Without links, a moment with no file is better than losing hold of the old one.
	if err := t.fsys.Rename(f.target, spare); err != nil {
		return "", err
	}
	return spare, t.fsys.RenameNew(source, f.target)
}
