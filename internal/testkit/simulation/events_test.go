package simulation

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/store/gitmerge"
	"kaossync/internal/testkit/disktest"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// An eventWorld is editors of Rodin's machines and of B text at work on events, and a ledger of the numbers that they write.
type eventWorld struct {
	*world
	levels, numbers int
	editors         []*eventEditor
	// home has the level at which each number was written, and isWanted says whether it is still to be there.
	home     map[string]int
	isWanted map[string]bool
	// cutBy has the editor that took a number out, if only one did.
	cutBy map[string]*eventEditor
	// wasRenamed has those of renamed events. A rename with too many edits reads as a new event, in which they may live on.
	wasRenamed map[string]bool
	// forgetsHistory makes every save look up to date, to show that the simulation notices.
	forgetsHistory bool
	mayCrash       bool
}

func eventFiles(level int) (rodin, text string) {
	return fmt.Sprintf("rodin/level%d.bum", level), "bsystem/" + bsystem.FileName(fmt.Sprint("level", level), level > 0)
}

func startEvents(w *world) *eventWorld {
	if w.oneIn(2) {
		w.config.Sync.Deletions = config.DeletionsPropagate
		w.restart()
	}
	s := &eventWorld{world: w, levels: 1 + w.IntN(3), home: map[string]int{}, isWanted: map[string]bool{}, wasRenamed: map[string]bool{}, cutBy: map[string]*eventEditor{}}
	for level := range s.levels {
		parent := map[bool]string{true: fmt.Sprintf(`"parent": "level%d",`, level-1)}[level > 0]
		variables := fmt.Sprintf(`{"name": "v%da", @}, {"name": "v%[1]db", @}, {"name": "v%[1]dc", @}`, level)
		w.put(fmt.Sprintf("model/level%d.json", level), fmt.Sprintf(`{"version": 1, "name": "level%d", %s "dataValues": [%s]}`,
			level, parent, strings.ReplaceAll(variables, "@", `"type": "NATURAL", "isVariable": true, "initial": "0"`)))
	}
	s.sync()
	s.openEditors()
	return s
}

func (s *eventWorld) openEditors() {
	s.editors = nil
	for level := range s.levels {
		rodin, text := eventFiles(level)
		s.editors = append(s.editors,
			&eventEditor{s, trace.Rodin, level, rodin, s.get(rodin), s.get(rodin), ""}, &eventEditor{s, trace.BSystem, level, text, s.get(text), s.get(text), ""})
	}
}

func (s *eventWorld) rodinMachine(level int) *bsystem.Component {
	file, _ := eventFiles(level)
	doc, err := rodinxml.Parse(file, []byte(s.get(file)))
	s.must(err)
	return doc.Component()
}

func (s *eventWorld) isRefinedInRodin(level int, label string) bool {
	return level+1 < s.levels && slices.ContainsFunc(s.rodinMachine(level+1).Events, func(e bsystem.Event) bool { return slices.Contains(e.Refines, label) })
}

// noteSave takes a number that an editor has written or pasted back as wanted, and one that it has taken out of its own level as unwanted.
func (s *eventWorld) noteSave(e *eventEditor) {
	for _, n := range numbersIn(e.text) {
		if _, isKnown := s.home[n]; !isKnown {
			s.home[n], s.isWanted[n] = e.level, true
		} else if _, isFollowed := s.isWanted[n]; isFollowed && s.home[n] == e.level && !hasNumber(e.loaded, n) {
			// If another editor has deleted it too, the files cannot show which came last.
			if s.isWanted[n] = true; s.cutBy[n] != e {
				delete(s.isWanted, n)
			}
		}
	}
	for _, n := range numbersIn(e.loaded) {
		if _, isFollowed := s.isWanted[n]; isFollowed && s.home[n] == e.level && !hasNumber(e.text, n) {
			if s.cutBy[n] = nil; s.isWanted[n] {
				s.cutBy[n] = e
			}
			s.isWanted[n] = false
		}
	}
}

func (s *eventWorld) step() {
	e := pick(s.world, s.editors)
	switch {
	case s.mayCrash && s.oneIn(8):
		// The notice of a replacement may go down with the sync.
		s.releaseReplaced(s.files(), s.interruptSync())
	case s.oneIn(4):
		s.checkedSync()
	case s.oneIn(8):
		s.resolve(s.checkedSync())
	default:
		if s.oneIn(2) && e.text == e.loaded {
			e.reload()
		}
		if e.work(); !s.oneIn(4) {
			e.save()
		}
	}
}

func (s *eventWorld) checkedSync() *planner.Plan {
	if s.forgetsHistory {
		s.fs.Delete(s.config.LocalDir())
	}
	before := s.files()
	plan := s.syncAsItIs()
	s.releaseReplaced(before, plan)
	s.check(plan)
	return plan
}

func (s *eventWorld) releaseReplaced(before map[string]string, plan *planner.Plan) {
	for _, d := range plan.Diagnostics {
		if d.Code == finding.CodeReplacesUnseen {
			// The user is told that a save has put a new value over one that its editor had not seen.
			s.release(func(n string) bool {
				return !hasNumber(before[d.File], n) && strings.Contains(d.File, fmt.Sprint("level", s.home[n]))
			})
		}
	}
}

// release stops following some numbers.
func (s *eventWorld) release(isFree func(n string) bool) {
	maps.DeleteFunc(s.isWanted, func(n string, _ bool) bool { return isFree(n) })
}

// resolve takes one side in a conflict, which must then have all that the conflict showed of that side.
func (s *eventWorld) resolve(plan *planner.Plan) {
	if len(plan.Conflicts) == 0 {
		return
	}
	c, winner := pick(s.world, plan.Conflicts), pick(s.world, []trace.Side{trace.Rodin, trace.BSystem})
	s.tell("resolve %s --take %s", c.Model+":"+c.Name, winner)
	after, err := s.run(planner.Request{Decisions: map[planner.ConflictID]trace.Side{c.ConflictID: winner}})
	s.must(err)
	s.requireQuiet(after)
	s.resolves++
	shown := c.Base + "\n" + c.Sides[trace.Rodin] + "\n" + c.Sides[trace.BSystem]
	s.release(func(n string) bool { return hasNumber(shown, n) && fmt.Sprint("level", s.home[n]) == c.Model })
	for _, n := range numbersIn(c.Sides[winner]) {
		if fmt.Sprint("level", s.home[n]) == c.Model {
			s.isWanted[n] = true
		}
	}
	s.check(after)
}

func (s *eventWorld) play(steps int) {
	for range steps {
		s.step()
	}
	for plan, tries := s.checkedSync(), 0; len(plan.Conflicts) > 0; plan, tries = s.checkedSync(), tries+1 {
		s.require(tries < 40, "the conflicts do not end: %v", plan.Conflicts)
		s.resolve(plan)
	}
}

func TestEvents(t *testing.T) {
	mustHold(t, 40, func(w *world) { startEvents(w).play(20 + w.IntN(40)) })
}

func TestEventsAndCrashes(t *testing.T) {
	mustHold(t, 20, func(w *world) {
		s := startEvents(w)
		s.mayCrash = true
		s.play(20 + w.IntN(40))
	})
}

func TestEventsSimulationNoticesSabotage(t *testing.T) {
	const tries = 12
	breaches, _ := eachSeed(tries, func(w *world) {
		s := startEvents(w)
		s.forgetsHistory = true
		s.play(40)
	})
	if lost := slices.DeleteFunc(breaches, func(story string) bool { return !strings.Contains(story, "law 2") }); len(lost) < tries/4 {
		t.Errorf("only %d of %d runs broke law 2 with no history", len(lost), tries)
	}
}

// Two branches each change other formulas, often of one event. Git merges the files with kaossync's driver, and the trace by union.
func TestEventsOnTwoBranches(t *testing.T) {
	mustHold(t, 20, func(w *world) {
		ours := startEvents(w)
		for range 8 {
			e := pick(w, ours.editors)
			e.reload()
			e.work()
			e.save()
			ours.play(0)
		}
		base, theirs := ours.files(), *ours
		theirs.world, theirs.numbers = w.on(disktest.New()), 5000
		for name, text := range base {
			theirs.put(name, text)
		}
		theirs.sync()
		theirs.openEditors()
		for _, n := range slices.Sorted(maps.Keys(ours.isWanted)) {
			branch := pick(w, []*eventWorld{ours, &theirs})
			e := branch.editors[2*ours.home[n]+w.IntN(2)]
			if e.reload(); ours.isWanted[n] && strings.Count(e.text, n) == 1 && w.oneIn(2) {
				e.text = strings.Replace(e.text, n, e.number(), 1)
				e.save()
				// An edit of what a sync has just written may pass for a stale save, which the user then confirms.
				if len(branch.sync().Conflicts) > 0 {
					_, err := branch.run(planner.Request{TakeAll: e.side})
					w.must(err)
				}
			}
		}
		ours.mergeBranch(base, theirs.files())
		plan := ours.checkedSync()
		w.require(len(plan.Conflicts) == 0, "edits of different formulas are in conflict: %v", plan.Conflicts)
	})
}

func (s *eventWorld) mergeBranch(base, theirs map[string]string) {
	for name, text := range theirs {
		merged := union(base[name], s.get(name), text)
		if path.Ext(name) != ".trace" && text != base[name] {
			data, clashes, err := gitmerge.Merge(name, gitmerge.Versions{Base: []byte(base[name]), Ours: []byte(s.get(name)), Theirs: []byte(text)}, 7)
			s.must(err)
			s.require(len(clashes) == 0, "edits of different formulas clash in %s: %v\n%s", name, clashes, data)
			merged = string(data)
		}
		s.put(name, merged)
	}
}
