package simulation

import (
	"fmt"
	"slices"
	"strings"
)

// An excuse is a reason why a thing need not be the same on all sides after a sync. Each allows
// a conflict, or only a wait. Only the last two allow a value to be lost.
type excuse uint8

const (
	// met: two edits of it were each made without sight of the other.
	met excuse = iota
	// undoesUnseen: a save whose base no stamp tells took back a change that no save had come back with.
	undoesUnseen
	// unconfirmed: it was deleted in a target, and the settings ask for a confirmation.
	unconfirmed
	// inUse: it was deleted or renamed by hand, and something else still uses it.
	inUse
	// lookalike: one thing went and another just like it came, which is what a rename looks like.
	lookalike
	// crashed: a sync was cut short while carrying it, and an editor read or saved the file before the next.
	crashed
	// waits: it uses something, or shares an enumeration with something, that is not settled. This allows no conflict.
	waits
	// paused: a model file that it depends on cannot be read.
	paused
	// forked: a rename met another edit or a stale save, or left no sign of being one, so that it may live on under each name.
	forked
	// onlyInBase: every side has been saved without a value, a conflict shows it as its base, and taking that brings it back.
	onlyInBase
	// replacedUnseen: a save gave a third value to a field whose second it had not seen, and the sync said so.
	replacedUnseen
	// vanished: it was missing from a save on every side before any had seen it, and the sync said so.
	vanished
	excuseCount
)

func (e excuse) String() string {
	return [...]string{
		"edits met", "undoes an unseen change", "deletion to confirm", "still in use", "looks like a rename", "crash",
		"waits for another", "paused", "forked by a rename", "only in a base", "replaces an unseen value", "gone from every side",
	}[e]
}

type excuses uint16

func (s excuses) has(e excuse) bool { return s&(1<<e) != 0 }

func (s *excuses) add(e excuse) { *s |= 1 << e }

func (s excuses) allowConflict() bool { return s&^(1<<waits) != 0 }

// first returns the one that a check is counted under.
func (s excuses) first() (e excuse) {
	for !s.has(e) {
		e++
	}
	return e
}

// A tally says how much was checked, and how much was let through.
type tally struct {
	runs, syncs, resolves, pulls, crashes int
	// checks counts each thing once after each sync. In the lenient ones it had an excuse, and in the excused ones it needed that.
	checks, lenient int
	excused         [excuseCount]int
	// unfinished counts the runs that ended with something pending, so that laws 4 and 5 were not tried.
	unfinished int
	// cutShort counts those that ended at B text which Atelier B refuses.
	cutShort int
}

func sum(tallies []tally) (all tally) {
	for _, t := range tallies {
		all.syncs, all.resolves, all.pulls, all.crashes = all.syncs+t.syncs, all.resolves+t.resolves, all.pulls+t.pulls, all.crashes+t.crashes
		all.runs, all.checks, all.lenient, all.unfinished = all.runs+1, all.checks+t.checks, all.lenient+t.lenient, all.unfinished+t.unfinished
		all.cutShort += t.cutShort
		for e, count := range t.excused {
			all.excused[e] += count
		}
	}
	return all
}

func (t tally) String() string {
	text := fmt.Sprintf("%d runs, %d syncs", t.runs, t.syncs)
	if t.checks == 0 {
		return text
	}
	share := func(count int) string { return fmt.Sprintf("%d (%.2f%%)", count, 100*float64(count)/float64(t.checks)) }
	total, lines := 0, []string(nil)
	for e, count := range t.excused {
		total, lines = total+count, append(lines, fmt.Sprintf("\n  %-26s%s", excuse(e), share(count)))
	}
	return fmt.Sprintf("%s, %d resolves, %d pulls, %d crashes; %d runs ended with something pending, and %d at refused B text\n%d element checks, of which %s had an excuse and %s needed it:%s",
		text, t.resolves, t.pulls, t.crashes, t.unfinished, t.cutShort, t.checks, share(t.lenient), share(total), strings.Join(lines, ""))
}

// excusesOf adds, to a thing's own excuses, those that come from other things.
func (s *session) excusesOf(t *thing) excuses {
	all := s.entry(t).excuses
	isUnsettled := func(other *thing) bool { return s.entry(other).excuses != 0 || !s.hasWhole(other) }
	if t.uses != nil && (isUnsettled(t.uses) || s.live(t.uses.name()) == 0) {
		all.add(waits)
	}
	if slices.ContainsFunc(s.things, func(other *thing) bool { return other != t && t.isFellowOf(other) && isUnsettled(other) }) {
		all.add(waits)
	}
	return all
}

// excuseByOthers looks, before a sync, for the names that are on their way out.
func (s *session) excuseByOthers(now snapshot) {
	isPartial := func(t *thing) bool {
		return !t.kind.staysHome && now.anywhere(t.name()) != now.everywhere(t.name())
	}
	for _, t := range s.things {
		if entry := s.entry(t); now.anywhere(t.name()).count() > 1 && entry.excuses.has(undoesUnseen) {
			entry.excuses.add(forked)
		}
		// A level that is paused may use a name that goes, and has to repeat a variable that comes.
		if s.firstPaused() < s.levels && t.level < s.firstPaused() && isPartial(t) && (t.kind.declares == variables || now.anywhere(t.name()) != s.live(t.name()) || s.entry(t).excuses != 0) {
			s.entry(t).excuses.add(paused)
		}
		if !isPartial(t) || now.anywhere(t.name()) == s.live(t.name()) && s.entry(t).excuses == 0 {
			continue
		}
		for _, other := range s.things {
			if other.uses == t && now.anywhere(other.name()) != 0 {
				s.entry(t).excuses.add(inUse)
			}
			if other != t && other.kind == t.kind && other.level == t.level && t.kind.numbers() == 0 && isPartial(other) {
				s.entry(t).excuses.add(lookalike)
				s.entry(other).excuses.add(lookalike)
			}
		}
	}
}
