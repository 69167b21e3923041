package safewrite

import (
	"errors"
	"fmt"
	"slices"

	"kaossync/internal/store/disk"
)

// Outcome says what Recover did with the last transaction.
type Outcome uint8

// The outcomes.
const (
	// Clean means that no transaction needed recovery.
	Clean Outcome = iota
	RolledForward
	RolledBack
)

// Recovery is what Recover has to tell the user.
type Recovery struct {
	Outcome Outcome
	// Label and Paths describe the transaction, unless the outcome is Clean.
	Label string
	Paths []string
	// Edited lists the files that the user changed meanwhile. They hold the user's bytes.
	Edited []string
	// Rescued must be shown whatever the outcome: it is reported only once.
	Rescued []Rescue
}

// Rescue is a save that collided with a write and could not be put back in its place.
type Rescue struct {
	Path string
	// Copy holds the saved bytes until the user deletes it.
	Copy string
}

func (r Rescue) String() string {
	return fmt.Sprintf("a save of %s collided with a write and is kept as %s", r.Path, r.Copy)
}

// Interrupted reports whether a transaction was cut short, so that files may disagree until Recover.
func (s *Store) Interrupted() bool {
	entries, _ := s.entries()
	return slices.ContainsFunc(entries, func(e entry) bool { return e.phase == swapping })
}

// Recover completes an interrupted transaction if no edit stands in its way, and else takes
// it back. It also takes back the last transaction if a program has since saved into a file
// that it displaced, so that this save is in its place. Call it before each sync.
func (s *Store) Recover() (Recovery, error) {
	var report Recovery
	entries, err := s.entries()
	if err != nil || len(entries) == 0 {
		return report, err
	}
	realRoot, err := s.fsys.Resolve(s.root)
	if err != nil {
		return report, err
	}
	for i, e := range entries {
		if err := s.recoverEntry(e, i == len(entries)-1, realRoot, &report); err != nil {
			return report, err
		}
	}
	_ = s.prune(realRoot, &report) // too long a history is no reason to stop syncing
	return report, nil
}

func (s *Store) recoverEntry(e entry, last bool, realRoot string, report *Recovery) error {
	t, err := s.load(e, realRoot)
	switch {
	case errors.Is(err, errDamaged) && e.phase == swapping:
		return fmt.Errorf("%w: check the files of the last sync, then delete it", err)
	case errors.Is(err, errDamaged):
		return s.dropDamaged(e)
	case err != nil:
		return err
	}
	t.report = *report
	switch {
	case e.phase == staging:
		err = t.discard()
	case e.phase == swapping:
		err = t.resume()
	case last:
		err = t.recheck()
	default:
		err = t.recheckSizes()
	}
	*report = t.report
	if errors.Is(err, disk.ErrInUse) && t.phase != swapping {
		return nil // Only a temporary file is left, and the next recovery tries again.
	}
	return err
}

// survey inspects all files, and starts the report.
func (t *transaction) survey() ([]state, error) {
	t.report.Label, t.report.Paths, t.report.Edited = t.Label, t.paths(), nil
	states := make([]state, len(t.Files))
	for i, f := range t.Files {
		st, err := t.inspect(f)
		if err != nil {
			return nil, err
		}
		states[i] = st
		if !f.Scratch && st.edited() {
			t.report.Edited = append(t.report.Edited, f.Path)
		}
	}
	return states, nil
}

func (t *transaction) resume() error {
	states, err := t.survey()
	if err != nil {
		return err
	}
	blocked := slices.ContainsFunc(states, func(st state) bool { return !st.canLand() })
	// A killed process may have left the journal's phase unflushed.
	if err := t.fsys.Flush(t.historyDir()); err != nil {
		return err
	}
	if !blocked && t.rollForward(states) == nil {
		t.report.Outcome = RolledForward
		return t.archive()
	}
	t.report.Outcome = RolledBack
	return t.rollBack()
}

// recheck looks for a save into a displaced file, by a program that opened it before the swap.
func (t *transaction) recheck() error {
	if err := t.archiveLeftovers(); err != nil {
		return err
	}
	late, err := t.lateSaves()
	if err != nil || len(late) == 0 {
		return err
	}
	changed, err := t.changedSince()
	if err != nil {
		return err
	}
	if len(changed) > 0 {
		return t.rescueArchived(late)
	}
	// With the save alone put back, the other files would claim a write that is not there.
	if err := t.enterDurably(swapping); err != nil {
		return err
	}
	return t.resume()
}

// recheckSizes looks for a late save into an older transaction, and reads its files only if
// their size has changed. Any other late save is found when the transaction is pruned.
func (t *transaction) recheckSizes() error {
	var size int64
	for _, f := range t.Files {
		if f.Scratch || f.Before == absent {
			continue
		}
		if info, err := t.fsys.Stat(f.archived); err == nil {
			size += info.Size
		}
	}
	if size == t.Bytes {
		return nil
	}
	late, err := t.lateSaves()
	if err != nil {
		return err
	}
	return t.rescueArchived(late)
}
