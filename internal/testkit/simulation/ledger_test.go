package simulation

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kaossync/internal/plan/planner"
	"kaossync/trace"
)

// The ledger knows what the editors did, and nothing of how kaossync works.
// Each value that an editor types is a word that occurs nowhere else, so it is
// enough to look for words in the files.

// A cell is one field of a thing.
type cell struct {
	// words has every value that it was ever given.
	words []string
	// live has the saved values that no edit has replaced in sight of them. Two are a conflict.
	live []string
	// inB says that B text shows it.
	inB bool
}

// A thing is an element that an editor added.
type thing struct {
	level int
	// name is the first cell; the others hold numbers.
	cells []*cell
	kind  *kind
	uses  *thing
	// saved says that all of it has been saved, and deleted that its deletion has.
	saved, deleted bool
	// contended says that edits of it met, or were a kind that needs the user, so that a conflict is in order.
	contended bool
	// forked says that a rename by hand met another edit, so that it may live on under each name.
	forked bool
	// wording is how a user wrote it in one file, until someone else edits it.
	wording, wordedIn string
}

func (t *thing) name() *cell { return t.cells[0] }

func (t *thing) String() string { return t.name().words[0] }

type ledger struct {
	things []*thing
	count  int
	// texts has what must stay byte for byte in each file, whatever happens to the things.
	texts map[string][]string
}

func (l *ledger) number() string {
	l.count++
	return strconv.Itoa(900000 + l.count)
}

func (l *ledger) identifier() string {
	l.count++
	return fmt.Sprint("n", l.count, "x")
}

func isWordByte(text string, at int) bool {
	if at < 0 || at >= len(text) {
		return false
	}
	c := text[at]
	return c == '_' || (c >= '0' && c <= '9') || (c|0x20 >= 'a' && c|0x20 <= 'z')
}

// replaceWord replaces a word wherever it stands alone, but not in a label made from it.
func replaceWord(text, from, to string) string {
	var out strings.Builder
	for done := 0; ; {
		at := strings.Index(text[done:], from)
		if at < 0 {
			return out.String() + text[done:]
		}
		at += done
		end := at + len(from)
		out.WriteString(text[done:at])
		if isLabel := end < len(text) && text[end] == '.' && isWordByte(text, end+1); isLabel || isWordByte(text, at-1) || isWordByte(text, end) {
			out.WriteString(from)
		} else {
			out.WriteString(to)
		}
		done = end
	}
}

func hasWord(text, word string) bool { return replaceWord(text, word, "") != text }

// seenIn returns the cell's values that a text shows.
func (c *cell) seenIn(text string) []string {
	return slices.DeleteFunc(slices.Clone(c.words), func(word string) bool { return !hasWord(text, word) })
}

// replace records a saved edit, made in sight of the old values.
func (c *cell) replace(old []string, words ...string) (metAnother bool) {
	metAnother = slices.ContainsFunc(old, func(word string) bool { return !slices.Contains(c.live, word) })
	c.live = append(slices.DeleteFunc(c.live, func(word string) bool { return slices.Contains(old, word) }), words...)
	return metAnother
}

func (t *thing) isNamed(name string) bool { return slices.Contains(t.name().words, name) }

// waitsFor reports whether another thing may hold this one back: one that it uses, or a fellow item of its enumeration.
func (t *thing) waitsFor(other *thing) bool {
	isFellow := t.kind.declares == items && other.kind.declares == items && other.level == t.level
	return (t.uses == other || isFellow) && (other.contended || !other.saved)
}

func (t *thing) isSubjectOf(c planner.Conflict) bool {
	return t.isNamed(strings.TrimPrefix(c.Name, "T_")) || slices.ContainsFunc(c.Aliases, t.isNamed)
}

func (t *thing) isInConflict(plan *planner.Plan) bool {
	return slices.ContainsFunc(plan.Conflicts, t.isSubjectOf)
}

func (t *thing) isReported(plan *planner.Plan) bool {
	return t.isInConflict(plan) || slices.ContainsFunc(plan.Pending, func(p planner.Pending) bool {
		label, _, _ := strings.Cut(strings.TrimPrefix(p.Element, "T_"), ".")
		return t.isNamed(label)
	})
}

// textOf joins a side's files of one level.
func (w *world) textOf(side trace.Side, level int) string {
	var all strings.Builder
	for _, name := range filesOf(side, level) {
		all.WriteString(w.get(name))
	}
	return all.String()
}

func filesOf(side trace.Side, level int) []string {
	switch {
	case side == trace.Model:
		return []string{fmt.Sprintf("model/level%d.json", level)}
	case side == trace.Rodin:
		return []string{fmt.Sprintf("rodin/level%d_ctx.buc", level), fmt.Sprintf("rodin/level%d.bum", level)}
	case level == 0:
		return []string{"bsystem/level0.sys"}
	default:
		return []string{fmt.Sprintf("bsystem/level%d.ref", level)}
	}
}

// requireNothingLost is law 2, after a sync.
func (s *session) requireNothingLost(plan *planner.Plan) {
	for _, t := range s.things {
		if !t.saved {
			continue
		}
		isReported := t.isReported(plan)
		// One deleted and another added just like it, or in its place, is what a rename looks like.
		mayBeRename := slices.ContainsFunc(s.things, func(gone *thing) bool {
			isPaired := func(c planner.Conflict) bool { return gone.isNamed(c.Name) && t.isSubjectOf(c) }
			return gone.deleted && ((gone.kind == t.kind && t.kind.numbers() == 0) || slices.ContainsFunc(plan.Conflicts, isPaired))
		})
		s.require(!t.isInConflict(plan) || t.contended || s.crashed || mayBeRename || (t.uses != nil && t.uses.contended), "law 2: %s is in conflict, though no edits of it met", t)
		s.require(!isReported || t.contended || s.crashed || mayBeRename || slices.ContainsFunc(s.things, t.waitsFor), "%s is held back for no reason", t)
		for i, c := range t.cells {
			// Names also stand in the formulas that use them, so the numbers tell whether a thing is there.
			if i > 0 || len(t.cells) == 1 || len(c.live) > 0 {
				s.requireCell(t, c, isReported)
			}
		}
	}
}

func (s *session) requireCell(t *thing, c *cell, isReported bool) {
	var anywhere []string
	for _, side := range []trace.Side{trace.Model, trace.Rodin, trace.BSystem} {
		seen := c.seenIn(withoutEvents(s.textOf(side, t.level)))
		anywhere = append(anywhere, seen...)
		if !isReported && !t.forked && (side != trace.BSystem || c.inB) {
			s.require(len(c.live) <= 1, "law 2: %s has the values %v, and no conflict", t, c.live)
			if c == t.name() && t.contended {
				// What used a contended thing may still be waiting for the user.
				seen = slices.DeleteFunc(seen, func(word string) bool { return !slices.Contains(c.live, word) })
			}
			s.require(slices.Equal(seen, c.live), "law 2: %s should have %v, but %s has %v", t, c.live, side, seen)
		}
	}
	for _, word := range c.live {
		s.require(slices.Contains(anywhere, word), "law 2: the value %s of %s is lost", word, t)
	}
}

// withoutEvents cuts out the events that editors wrote, which go on using what the user chose to delete.
func withoutEvents(text string) string {
	lines := strings.SplitAfter(text, "\n")
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return strings.Contains(line, eventMark) }), "")
}

// requireTheirText is law 3.
func (s *session) requireTheirText() {
	for name, texts := range s.texts {
		for _, text := range texts {
			s.require(strings.Contains(s.get(name), text), "law 3: %s no longer has %q", name, text)
		}
	}
	for _, t := range s.things {
		if t.saved && t.wording != "" && !t.contended && (t.uses == nil || len(t.uses.name().words) == 1) {
			s.require(strings.Contains(s.get(t.wordedIn), t.wording), "law 3: %s no longer has %q", t.wordedIn, t.wording)
		}
	}
}
