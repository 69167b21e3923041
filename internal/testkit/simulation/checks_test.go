package simulation

import (
	"slices"
	"strconv"
	"strings"

	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/planner"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// A snapshot is what the files of a clone say at one moment.
type snapshot struct {
	texts map[string]string
	// views has, for each side, the things as their own levels show them.
	views map[trace.Side]view
}

func (s *session) snapshot() snapshot {
	now := snapshot{map[string]string{}, map[trace.Side]view{trace.Model: {}, trace.Rodin: {}, trace.BSystem: {}}}
	for _, e := range s.editors {
		now.texts[e.file] = s.get(e.file)
		for c, shown := range s.viewOf(now.texts[e.file]) {
			if c.level == e.level {
				now.views[e.side][c] |= shown
			}
		}
	}
	return now
}

func (now snapshot) anywhere(c *cell) values {
	return now.views[trace.Model][c] | now.views[trace.Rodin][c] | now.views[trace.BSystem][c]
}

func (now snapshot) everywhere(c *cell) values {
	return now.views[trace.Model][c] & now.views[trace.Rodin][c] & now.views[trace.BSystem][c]
}

func (t *thing) isInConflict(plan *planner.Plan) bool {
	return slices.ContainsFunc(plan.Conflicts, t.isSubjectOf)
}

func (s *session) isReported(t *thing, plan *planner.Plan) bool {
	return t.isInConflict(plan) || slices.ContainsFunc(plan.Pending, func(p planner.Pending) bool {
		name, _, _ := strings.Cut(strings.TrimPrefix(p.Element, "T_"), ".")
		return t.isNamed(name) || t.isNamed("n"+strings.TrimLeft(name, "typingsar")+"x")
	})
}

// excuseReplacements lets go of an unseen value only where the sync has said that it was replaced.
func (s *session) excuseReplacements(plan *planner.Plan, replacements []replacement) {
	for _, r := range replacements {
		isTold := slices.ContainsFunc(plan.Diagnostics, func(d diag.Diagnostic) bool { return d.Code == finding.CodeReplacesUnseen && d.File == r.file })
		if entry := s.entry(r.cell.thing); isTold && s.live(r.cell)&r.unseen != 0 {
			entry.edits = append(entry.edits, edit{file: r.file, cell: r.cell, from: r.unseen})
			s.excused[replacedUnseen]++
		}
	}
}

// excuseVanishing lets go of a thing that every side has saved without, where the sync has said so.
func (s *session) excuseVanishing(t *thing, plan *planner.Plan, now snapshot) {
	for _, d := range plan.Diagnostics {
		name, _, _ := strings.Cut(d.Message, " ")
		if d.Code != finding.CodeGoneEverywhere || !t.isNamed(name) || s.viewOf(name)[t.name()]&now.anywhere(t.name()) != 0 {
			continue
		}
		if slices.ContainsFunc(t.cells, func(c *cell) bool { return s.live(c)&^now.anywhere(c) != 0 }) {
			s.require(s.entry(t).excuses.has(undoesUnseen), "law 2: %s has vanished, though no save undid it", t)
			s.excused[vanished]++
			s.entry(t).touched = len(s.story)
			for _, c := range t.cells {
				s.set(c, s.live(c)&now.anywhere(c))
			}
		}
	}
}

// check holds the files to the ledger, after a sync.
func (s *session) check(plan *planner.Plan) {
	now, firstPaused := s.snapshot(), s.firstPaused()
	s.requireConflictsExplained(plan)
	s.noteTwins(plan)
	var settled []*thing
	for _, t := range s.things {
		switch s.excuseVanishing(t, plan, now); {
		case !s.hasWhole(t) || s.entry(t).touched == 0 && now.anywhere(t.name()) == 0:
		case t.level >= firstPaused:
			s.checks, s.lenient, s.excused[paused] = s.checks+1, s.lenient+1, s.excused[paused]+1
		case s.requireNothingLost(t, plan, now):
			settled = append(settled, t)
		}
	}
	for _, t := range settled {
		s.settle(t)
	}
	s.requireTheirText(settled, now)
	s.noteComments(now)
	for _, e := range s.editors {
		if e.level < firstPaused {
			s.remember(e.file, now.texts[e.file])
		}
	}
}

// noteTwins allows a sync to take only lookalikes for one thing under two names.
func (s *session) noteTwins(plan *planner.Plan) {
	for _, c := range plan.Changes {
		if from, to := s.cells[c.From], s.cells[c.Element]; c.Action == finding.Renamed && from != nil && to != nil && from != to {
			s.require(s.entry(from.thing).excuses.has(lookalike), "law 2: %s is taken for %s under a new name", to.thing, from.thing)
			from.twin = to.thing
			s.entry(to.thing).wordings, s.entry(to.thing).labels = nil, map[trace.Side][]string{}
		}
	}
}

// requireConflictsExplained refuses a conflict over what no editor has touched.
func (s *session) requireConflictsExplained(plan *planner.Plan) {
	for _, c := range plan.Conflicts {
		s.require(slices.ContainsFunc(s.things, func(t *thing) bool {
			return t.isSubjectOf(c) || t.isItemOf(c) && (s.entry(t).excuses != 0 || !s.hasWhole(t))
		}), "law 2: %s is in conflict, though no edits of it met: %s", c.Name, c.Reason)
	}
}

func (t *thing) isItemOf(c planner.Conflict) bool {
	return t.kind.declares == items && c.Name == "Enum"+strconv.Itoa(t.level)
}

// requireNothingLost is law 2. A thing with no excuse has arrived on every side, and is not reported.
func (s *session) requireNothingLost(t *thing, plan *planner.Plan, now snapshot) (isSettled bool) {
	excuses, isReported := s.excusesOf(t), s.isReported(t, plan)
	s.require(excuses.allowConflict() || !t.isInConflict(plan), "law 2: %s is in conflict, though no edits of it met", t)
	s.require(excuses != 0 || !isReported, "law 2: %s is held back for no reason", t)
	if s.checks++; excuses != 0 {
		s.lenient++
	}
	if excuses.has(forked) {
		s.excused[forked]++
	} else if isReported {
		s.excused[excuses.first()]++
	}
	// An event that is in conflict has only one side in the files.
	isKeptAside := t.kind.staysHome && t.isInConflict(plan)
	for _, c := range t.cells {
		if c.isComment && !isReported && !excuses.has(forked) {
			s.requireCommentBack(c, now)
		}
		live := s.live(c)
		// A former name that is pasted back may be renamed again.
		hasOtherName := c == t.name() && excuses.has(forked) && now.anywhere(c) > live
		s.require(live&^now.anywhere(c) == 0 || isKeptAside || hasOtherName || s.baseGivesBack(c, live&^now.anywhere(c), plan), "law 2: the value %v of %s is lost", c.spell(live&^now.anywhere(c)), t)
		if isReported || excuses.has(forked) {
			continue
		}
		s.require(live.count() <= 1, "law 2: %s has the values %v, and no conflict", t, c.spell(live))
		for _, side := range sides {
			shown := now.views[side][c]
			s.require(shown == live || !c.isShownOn(side), "law 2: %s should have %v, but %s has %v", t, c.spell(live), side, c.spell(shown))
		}
	}
	return !isReported
}

// requireCommentBack holds a thing that has come back from B text, which shows no comment, to the last one that it had elsewhere.
func (s *session) requireCommentBack(c *cell, now snapshot) {
	if s.live(c) != 0 || s.live(c.name()) == 0 {
		return
	}
	last := s.entry(c.thing).comments
	shown := now.views[trace.Model][c]
	s.require(shown&(last[0]|last[1]) != 0 || last == [2]values{}, "law 3: %s is back with the comment %v, not %v", c.thing, c.spell(shown), c.spell(last[0]|last[1]))
	s.set(c, shown)
}

func (s *session) noteComments(now snapshot) {
	for i, side := range sides[:2] {
		for c, shown := range now.views[side] {
			if c.isComment {
				s.entry(c.thing).comments[i] = shown
			}
		}
	}
}

// wordingsIn returns the formulas of a thing that a text has as they were typed, but for their values.
func (s *session) wordingsIn(text string, t *thing) (wordings []string) {
	for _, wording := range t.typed {
		for c, was := range s.viewOf(wording) {
			if now := c.spell(s.viewOf(text)[c]); len(now) == 1 {
				wording = replaceWord(wording, c.spell(was)[0], now[0])
			}
		}
		if strings.Contains(text, wording) {
			wordings = append(wordings, wording)
		}
	}
	return wordings
}

// isOutdated reports whether an edit has since changed a value in a wording, or the name of what it uses.
func (s *session) isOutdated(wording string, t *thing) bool {
	for c, worded := range s.viewOf(wording) {
		if worded != s.live(c) {
			return true
		}
	}
	return t.uses != nil && len(t.uses.name().words) > 1
}

// forgetOverwrittenWordings notes the edits that a cut-off sync did carry, as they may be taken back before the next check.
func (s *session) forgetOverwrittenWordings() {
	for _, t := range s.things {
		entry := s.entry(t)
		entry.wordings = slices.DeleteFunc(slices.Clone(entry.wordings), func(wording string) bool {
			text := s.get(t.home)
			for c, worded := range s.viewOf(wording) {
				if shown := s.viewOf(text)[c]; shown != 0 && shown != worded && shown == s.live(c) {
					return true
				}
			}
			return false
		})
	}
}

// requireTheirText is law 3: wordings and labels stay, and come back with a thing whose deletion is taken back.
func (s *session) requireTheirText(settled []*thing, now snapshot) {
	for _, t := range settled {
		entry, name := s.entry(t), s.live(t.name())
		if name == 0 || entry.excuses.has(forked) {
			continue
		}
		entry.wordings = slices.DeleteFunc(slices.Clone(entry.wordings), func(wording string) bool { return s.isOutdated(wording, t) })
		for _, wording := range entry.wordings {
			s.require(strings.Contains(now.texts[t.home], wording), "law 3: %s no longer has %q of %s", t.home, wording, t)
		}
		for _, side := range sides[1:] {
			var labels []string
			for _, file := range filesOf(side, t.level) {
				labels = append(labels, s.labelsIn(now.texts[file])[t]...)
			}
			for _, label := range entry.labels[side] {
				isOfFormerName := slices.ContainsFunc(t.name().spell(^name), func(former string) bool { return strings.Contains(label, former) })
				s.require(isOfFormerName || slices.Contains(labels, label), "law 3: %s has lost the label %s in %s, and has %v", t, label, side, labels)
			}
			entry.labels[side] = labels
		}
	}
}
