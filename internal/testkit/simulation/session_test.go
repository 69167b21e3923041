package simulation

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/testkit/disktest"
	"kaossync/trace"
)

// A session is editors and a syncer at work on one workspace.
type session struct {
	*world
	ledger
	editors []*editor
	// crashed says that an editor may have read a write that was then rolled back.
	crashed bool
	// isInterrupted says that no sync has run since a crash.
	isInterrupted bool
	renames       bool
	// hidesStamps makes every save look up to date, which takes the handling of stale saves out.
	hidesStamps bool
}

func startSession(w *world) *session {
	s := &session{world: w, ledger: ledger{texts: map[string][]string{}}, renames: w.oneIn(2)}
	if w.oneIn(2) {
		w.config.Sync.Deletions = config.DeletionsPropagate
		w.restart()
	}
	levels := 1 + w.IntN(2)
	for level := range levels {
		parent := ""
		if level > 0 {
			parent = fmt.Sprint("level", level-1)
		}
		w.putModel(startingModel(fmt.Sprint("level", level), parent))
	}
	w.requireSettled(w.sync())
	for level := range levels {
		for _, side := range []trace.Side{trace.Model, trace.Rodin, trace.BSystem} {
			for _, file := range filesOf(side, level) {
				s.editors = append(s.editors, &editor{session: s, side: side, level: level, file: file, text: w.get(file)})
			}
		}
	}
	return s
}

func (s *session) step() {
	switch e := pick(s.world, s.editors); {
	case s.oneIn(6):
		s.checkedSync()
	case s.oneIn(40):
		s.crash()
	case s.renames && s.oneIn(40):
		s.renameByCommand()
	case s.oneIn(40):
		s.resolveOne(s.checkedSync())
	case e.side == trace.Model:
		// A text editor follows the file on disk.
		e.refresh()
		e.work()
		e.save()
	case s.oneIn(4):
		e.refresh()
	default:
		if e.work(); !s.oneIn(3) {
			e.save()
		}
	}
}

func (s *session) checkedSync() *planner.Plan {
	plan := s.sync()
	s.isInterrupted = false
	s.requireNothingLost(plan)
	s.requireTheirText()
	return plan
}

// crash stops a sync at a random file operation, by a kill, a power cut or a full disk.
func (s *session) crash() {
	trial := s.fork("")
	_, err := trial.run(planner.Request{})
	s.must(err)
	at := 1 + s.IntN(trial.fs.Ops())
	s.tell("that sync was only a trial: the real one fails at operation %d", at)
	if s.oneIn(4) {
		s.fs.FailAt(at, syscall.ENOSPC)
	} else {
		s.fs.CrashAt(at)
	}
	// Whether it reports the failure depends on where it strikes; the next sync shows what is left.
	_, _ = s.run(planner.Request{})
	s.fs.Restart(pick(s.world, []disktest.Loss{disktest.LoseNothing, disktest.LoseData, disktest.LoseAll}))
	s.restart()
	s.crashed, s.isInterrupted = true, true
}

func (s *session) renameByCommand() {
	s.checkedSync()
	things := slices.DeleteFunc(slices.Clone(s.things), func(t *thing) bool { return !t.saved || t.contended })
	if len(things) == 0 {
		return
	}
	t, to := pick(s.world, things), s.identifier()
	from := t.name().live[0]
	s.tell("rename %s %s", from, to)
	if _, err := s.run(planner.Request{Rename: &planner.Rename{From: from, To: to}}); err != nil {
		s.require(!strings.Contains(err.Error(), "fault in kaossync"), "%v", err)
		s.tell("  refused: %v", err)
		return
	}
	t.name().words, t.name().live, t.wording = append(t.name().words, to), []string{to}, ""
	t.contended = t.kind.declares == noList
	s.checkedSync()
}

// resolveOne ends a conflict as a user would, and tells the ledger what was chosen.
func (s *session) resolveOne(plan *planner.Plan) {
	if len(plan.Conflicts) == 0 {
		return
	}
	s.resolve(plan, pick(s.world, plan.Conflicts))
}

func (s *session) resolve(plan *planner.Plan, conflicts ...planner.Conflict) {
	winner, decisions := pick(s.world, []trace.Side{trace.Model, trace.Rodin, trace.BSystem}), map[planner.ConflictID]trace.Side{}
	for _, conflict := range conflicts {
		decisions[conflict.ConflictID] = winner
		s.tell("resolve %s --take %s", conflict.Name, winner)
	}
	chosen := map[*cell][]string{}
	for _, t := range s.things {
		for _, c := range t.cells {
			chosen[c] = c.seenIn(withoutEvents(s.textOf(winner, t.level)))
		}
	}
	after, err := s.run(planner.Request{Decisions: decisions})
	s.must(err)
	for _, t := range s.things {
		if !t.isInConflict(plan) {
			continue
		}
		if t.isReported(after) || t.forked {
			for _, c := range t.cells {
				all := s.textOf(trace.Model, t.level) + s.textOf(trace.Rodin, t.level) + s.textOf(trace.BSystem, t.level)
				c.live = slices.DeleteFunc(c.live, func(word string) bool {
					return slices.ContainsFunc(conflicts, t.isSubjectOf) && !hasWord(withoutEvents(all), word)
				})
			}
			continue
		}
		for i, c := range t.cells {
			now := c.seenIn(withoutEvents(s.textOf(trace.Model, t.level)))
			isChosen := slices.ContainsFunc(conflicts, func(c planner.Conflict) bool { return t.isNamed(c.Name) }) && len(c.live) > 1 && i > 0 && len(t.name().words) == 1
			s.require(!isChosen || slices.Equal(now, chosen[c]), "law 2: %s was resolved to %v, not to %v", t, now, chosen[c])
			c.live = now
		}
		// A choice of first value can leave one bound in the type and another in the initialisation.
		t.deleted, t.contended, t.forked = len(t.name().live) == 0, true, slices.ContainsFunc(t.cells, func(c *cell) bool { return len(c.live) > 1 })
	}
	s.checkedSync()
}

// wrapUp saves every edit and ends every conflict.
func (s *session) wrapUp() *planner.Plan {
	for _, e := range s.editors {
		for len(e.steps) > 0 {
			e.work()
		}
		e.save()
	}
	plan := s.checkedSync()
	for attempts := 0; len(plan.Conflicts) > 0; attempts++ {
		s.require(attempts < 100, "no choice ends %v", plan.Conflicts)
		if attempts < 40 {
			s.resolveOne(plan)
		} else {
			// Two items of one enumeration wait for each other.
			s.resolve(plan, plan.Conflicts...)
		}
		plan = s.checkedSync()
	}
	return plan
}

// requireSavesDoNotMatter is law 5: some additions, saved at once and step by step.
func (s *session) requireSavesDoNotMatter() {
	atOnce, stepwise := s.fork(""), s.fork("")
	e := pick(s.world, slices.DeleteFunc(slices.Clone(s.editors), func(e *editor) bool { return e.side == trace.Model }))
	text := s.get(e.file)
	for range 3 {
		k := pick(s.world, kinds)
		if !e.holds(k) {
			continue
		}
		fill := strings.NewReplacer("NAME", s.identifier(), "ONE", s.number(), "TWO", s.number(), "USED", "0", "#", strconv.Itoa(e.level))
		steps, _ := e.typist().add(k, fill)
		s.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
		for _, step := range steps {
			text = step(text)
			stepwise.put(e.file, text)
			stepwise.sync()
		}
	}
	atOnce.put(e.file, text)
	atOnce.sync()
	for _, name := range s.filesIn("model") {
		once, steps := atOnce.elements(name), stepwise.elements(name)
		s.require(slices.Equal(once, steps), "law 5: one save gives %v, several give %v", once, steps)
	}
}

// elements spells a model's elements in an order of their own.
func (w *world) elements(file string) []string {
	var all []string
	for _, el := range w.model(file).Model().Elements {
		el.ID = 0
		text, err := json.Marshal(el)
		w.must(err)
		all = append(all, string(text))
	}
	slices.Sort(all)
	return all
}

// byFirstNames hides the one name that may differ: a relation that is renamed by hand keeps its type constant.
func (s *session) byFirstNames(spec specification) specification {
	for _, says := range spec {
		for _, statement := range slices.Collect(maps.Keys(says)) {
			delete(says, statement)
			for _, t := range s.things {
				for _, name := range t.name().words[1:] {
					statement = replaceWord(statement, "T_"+name, "T_"+t.String())
				}
			}
			says[statement] = true
		}
	}
	return spec
}

func (s *session) play() {
	for range 20 + s.IntN(60) {
		s.step()
	}
	if plan := s.wrapUp(); len(plan.Pending) == 0 {
		s.requireSameMeaning(s.byFirstNames(s.specification()), s.byFirstNames(s.afresh().specification()), "synced and generated afresh")
		s.requireSavesDoNotMatter()
	}
}

func TestEditorsAndCrashes(t *testing.T) {
	mustHold(t, func(w *world) { startSession(w).play() })
}

func TestSimulationNoticesUnhandledStaleSaves(t *testing.T) {
	const tries = 40
	breaches := eachSeed(tries, func(w *world) {
		s := startSession(w)
		s.hidesStamps = true
		s.play()
	})
	if lost := slices.DeleteFunc(breaches, func(story string) bool { return !strings.Contains(story, "law 2") }); len(lost) < tries/4 {
		t.Errorf("only %d of %d runs broke law 2 with the stale-save handling taken out", len(lost), tries)
	}
}
