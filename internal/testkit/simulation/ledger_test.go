package simulation

import (
	"maps"
	"slices"
	"strings"

	"kaossync/internal/store/config"
	"kaossync/trace"
)

// A ledger knows what the editors of one clone did, and nothing of how kaossync works.
type ledger struct {
	// agreed has the values that each thing was last settled with.
	agreed  view
	entries map[*thing]*entry
	// versions has, for each file, the last save that a sync saw and all that the file has held since.
	versions map[string][]string
	// earlier has the values that each file held before those.
	earlier map[string]view
}

// An entry is what has happened to a thing.
type entry struct {
	// edits and excuses date from after it was last settled.
	edits   []edit
	excuses excuses
	// touched is when it was last edited, by the length of the story.
	touched int
	// isHalf says that it was committed before its last step was saved. Another clone has it so until it pulls that step.
	isHalf bool
	// wordings are its formulas as they were written in its home, each until someone else edits it there.
	wordings []string
	// labels has those that it has been seen with.
	labels map[trace.Side][]string
	// comments has, for the model and Rodin, the last that each has shown.
	comments [2]values
}

// An edit is the net effect of one editor's saves on a cell.
type edit struct {
	file     string
	cell     *cell
	from, to values
	// sync counts those before it.
	sync int
}

func newLedger() ledger {
	return ledger{agreed: view{}, entries: map[*thing]*entry{}, versions: map[string][]string{}, earlier: map[string]view{}}
}

func (l *ledger) entry(t *thing) *entry {
	if l.entries[t] == nil {
		l.entries[t] = &entry{labels: map[trace.Side][]string{}}
	}
	return l.entries[t]
}

// hasWhole reports whether the last step of a thing has reached this clone.
func (l *ledger) hasWhole(t *thing) bool { return t.isWhole && !l.entry(t).isHalf }

// adopt takes over what another ledger says of a thing.
func (l *ledger) adopt(t *thing, from *ledger) {
	e := *from.entry(t)
	e.edits, e.labels = slices.Clone(e.edits), maps.Clone(e.labels)
	l.entries[t] = &e
	for _, c := range t.cells {
		l.agreed[c] = from.agreed[c]
	}
}

// live returns the saved values that no edit has replaced in sight of them. Two are a conflict.
func (l *ledger) live(c *cell) values {
	live := l.agreed[c]
	for _, e := range l.entry(c.thing).edits {
		if e.cell == c {
			live = live&^e.from | e.to
		} else if c.isComment && e.to == 0 && strings.HasPrefix(e.file, folders[trace.BSystem]) && l.live(c.name()) == 0 {
			// B text shows no comment, so a deletion there is of whichever it has.
			return 0
		}
	}
	return live
}

// set ends all edits of a cell with one value.
func (l *ledger) set(c *cell, value values) {
	e := l.entry(c.thing)
	e.edits, l.agreed[c] = slices.DeleteFunc(e.edits, func(e edit) bool { return e.cell == c }), value
}

func (l *ledger) settle(t *thing) {
	for _, c := range slices.Backward(t.cells) {
		l.set(c, l.live(c))
	}
	l.entry(t).excuses &= 1 << forked
}

// add joins an edit to the same editor's last, unless another has built on that. So one that is taken back is gone.
func (l *ledger) add(next edit) {
	e := l.entry(next.cell.thing)
	for i, earlier := range slices.Backward(e.edits) {
		if earlier.cell != next.cell {
			continue
		}
		if earlier.file == next.file && earlier.to == next.from {
			next.from, next.sync, e.edits = earlier.from, earlier.sync, slices.Delete(e.edits, i, i+1)
			break
		}
		if earlier.from == next.from {
			break
		}
	}
	if next.from != next.to {
		e.edits = append(e.edits, next)
	}
}

// remember notes what a file holds now.
func (l *ledger) remember(file, text string) {
	if known := l.versions[file]; len(known) == 0 || known[len(known)-1] != text {
		l.versions[file] = append(known, text)
	}
}

// seeSave forgets the versions of a file that came before its last, which a sync has seen as a save.
func (s *session) seeSave(file string) {
	known := s.versions[file]
	if s.earlier[file] == nil {
		s.earlier[file] = view{}
	}
	for _, text := range known[:len(known)-1] {
		for c, shown := range s.viewOf(text) {
			s.earlier[file][c] |= shown
		}
	}
	s.versions[file] = known[len(known)-1:]
}

// A replacement is a value that a save has replaced without sight of it, where nothing in the file can tell.
type replacement struct {
	edit
	unseen values
}

// recordSave enters what an editor has saved since the last sync, which left those values live.
func (s *session) recordSave(e *editor, synced view) (replacements []replacement) {
	before, after := maps.Clone(s.viewOf(e.base)), s.viewOf(e.saved)
	unseen := s.excuseUndoing(e)
	for _, t := range e.finished {
		if entry := s.entry(t); entry.isHalf {
			entry.isHalf, entry.touched = false, len(s.story)
		}
		if t.isWhole = true; s.live(t.name()) == 0 {
			// If its first steps were thrown away, its last adds it anew.
			maps.DeleteFunc(before, func(c *cell, _ values) bool { return c.thing == t })
		}
	}
	for _, t := range s.things {
		if t.level != e.level || before.agreesOn(t, after) {
			continue
		}
		s.recordEdit(e, t, before, after, synced)
		for _, c := range t.cells {
			if stale := unseen[c] &^ before[c]; stale != 0 && before[c] != after[c] {
				replacements = append(replacements, replacement{edit{file: e.file, cell: c}, stale})
			}
		}
	}
	for _, t := range e.exposed {
		s.entry(t).excuses.add(crashed)
	}
	e.base, e.saved, e.finished, e.exposed = e.saved, "", nil, nil
	return replacements
}

func (s *session) recordEdit(e *editor, t *thing, before, after, synced view) {
	entry, name := s.entry(t), t.name()
	isDeleted := before[name] != 0 && after[name] == 0
	wasSettled := !slices.ContainsFunc(entry.edits, func(e edit) bool { return e.sync < s.syncs })
	hasOwnEdit := slices.ContainsFunc(entry.edits, func(own edit) bool { return own.file == e.file })
	for _, c := range t.cells {
		from, to := before[c], after[c]
		switch {
		case from != to && (to == synced[c] && wasSettled || to == s.agreed[c] && !hasOwnEdit && (to == synced[c] || from == 0)):
			// Another editor has done the same already.
			entry.excuses.add(met)
		case from != to:
			if from != s.live(c) || from != synced[c] || s.sharesFormulaWithUnseen(e, c, before) {
				entry.excuses.add(met)
			}
			s.add(edit{e.file, c, from, to, s.syncs})
		}
	}
	isGone := s.live(name) == 0
	if isGone && slices.ContainsFunc(entry.edits, func(e edit) bool { return e.to != 0 }) {
		entry.excuses.add(met)
	}
	if isDeleted && e.side != trace.Model && !t.kind.staysHome && s.config.Sync.Deletions != config.DeletionsPropagate {
		entry.excuses.add(unconfirmed)
	}
	isRename := func(e edit) bool { return e.cell == name && e.from != 0 && e.to != 0 }
	isStaleName := before[name] != 0 && s.agreed[name] != 0 && before[name] != s.agreed[name] && before[name] != after[name]
	// A set of B text has neither a formula nor an internal name to know it by.
	leavesNoSign := e.side == trace.BSystem && t.kind.declares == sets
	if slices.ContainsFunc(entry.edits, isRename) && (len(entry.edits) > 1 || entry.excuses != 0 || leavesNoSign) || isStaleName || s.live(name).count() > 1 {
		entry.excuses.add(forked)
	}
	if isDeleted && entry.excuses.has(forked) {
		s.set(name, 0)
	}
	if t.twin != nil {
		entry.excuses.add(forked)
		s.entry(t.twin).excuses.add(forked)
	}
	entry.touched = len(s.story)
	if e.file == t.home && !isDeleted {
		entry.wordings = s.wordingsIn(e.saved, t)
	}
}

// sharesFormulaWithUnseen reports whether a number stands in one formula with another that has changed behind the editor's back.
func (s *session) sharesFormulaWithUnseen(e *editor, c *cell, before view) bool {
	if e.side == trace.Model || c.isComment || c.kind.numbers() < 2 || c.kind.isNumber {
		return false
	}
	return before[c.cells[1]] != s.agreed[c.cells[1]] || before[c.cells[2]] != s.agreed[c.cells[2]]
}

// excuseUndoing finds what a save may have taken back without having seen it. Whether the user meant it
// makes no difference, as the file does not tell. It returns the unseen values that the save only replaces.
func (s *session) excuseUndoing(e *editor) (replaced view) {
	var bases []view
	saved, known, ownStamp := s.viewOf(e.saved), view{}, stamp.FindString(e.saved)
	maps.Copy(known, s.earlier[e.file])
	for _, text := range s.versions[e.file] {
		v, isCandidate := s.viewOf(text), e.side != trace.Rodin || stamp.FindString(text) == ownStamp
		for c, shown := range v {
			// A value that is new in a version, and is in the save, proves that the editor had got that far.
			if isCandidate && shown&^known[c]&saved[c] != 0 && saved[c.name()] == v[c.name()] {
				bases = nil
			}
			known[c] |= shown
		}
		if isCandidate {
			bases = append(bases, v)
		}
	}
	if len(bases) < 2 {
		return nil
	}
	latest, replaced := bases[len(bases)-1], view{}
	var missed []*thing
	undoes := false
	for _, base := range bases {
		for c := range known {
			isRenamed := saved[c.name()] != latest[c.name()]
			if base[c] == latest[c] || saved[c] == latest[c] && !isRenamed {
				continue
			}
			missed = append(missed, c.thing)
			for _, user := range s.things {
				if user.uses == c.thing && c == c.name() {
					missed = append(missed, user)
				}
			}
			// Whichever name its editor showed, a thing that has neither was renamed or deleted in sight of it.
			isNew := saved[c]&^known[c] != 0 && !isRenamed || c == c.name() && base[c] != 0 && latest[c] != 0 && saved[c]&known[c] == 0
			if undoes = undoes || !isNew || saved[c] == 0; isNew {
				replaced[c] = latest[c]
			}
		}
	}
	for _, t := range missed {
		if undoes {
			s.entry(t).excuses.add(undoesUnseen)
		}
	}
	return replaced
}
