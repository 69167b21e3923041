package simulation

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/testkit/disktest"
	"kaossync/internal/verify/static"
	"kaossync/trace"
)

// A session is editors and a syncer at work on one workspace.
type session struct {
	*world
	*catalogue
	ledger
	sabotage
	levels, busyLevel int
	renames           bool
	editors           []*editor
	// last is the plan of the last sync, while no file has changed since.
	last *planner.Plan
	// inFlight has, from a crash to the next sync, the things that were being written to each file.
	inFlight map[string][]*thing
	// replacements wait for the sync that tells of them.
	replacements []replacement
}

// sabotage takes a part of the product out, to show that the simulation notices.
type sabotage struct {
	// forgetsHistory makes every save look up to date.
	forgetsHistory bool
	takesWrongSide bool
}

func startSession(w *world) *session {
	// This ledger has each event stay in its own file. TestEvents is for events that are carried.
	w.config.BSystem.Events = config.Off
	w.restart()
	if w.oneIn(2) {
		w.config.Sync.Deletions = config.DeletionsPropagate
		w.restart()
	}
	s := &session{world: w, catalogue: newCatalogue(), levels: 1 + w.IntN(2), renames: w.oneIn(2)}
	s.busyLevel = w.IntN(s.levels)
	for level := range s.levels {
		parent := ""
		if level > 0 {
			parent = fmt.Sprint("level", level-1)
		}
		w.putModel(startingModel(fmt.Sprint("level", level), parent))
	}
	s.open()
	return s
}

// open syncs a new workspace, and opens an editor on each of its files.
func (s *session) open() {
	s.requireSettled(s.sync())
	s.ledger, s.editors = newLedger(), nil
	for level := range s.levels {
		for _, side := range sides {
			for _, file := range filesOf(side, level) {
				text := s.get(file)
				s.editors = append(s.editors, &editor{session: s, side: side, level: level, file: file, text: text, base: text})
				s.remember(file, text)
			}
		}
	}
}

func (s *session) step() {
	e := pick(s.world, s.editors)
	if broken := s.firstPaused(); broken < s.levels && s.oneIn(4) {
		e = s.editors[broken*len(s.editors)/s.levels]
	} else if !s.oneIn(4) {
		// People mostly work on one level at a time, which is where their edits meet.
		e = s.editors[s.busyLevel*len(s.editors)/s.levels+s.IntN(len(s.editors)/s.levels)]
	}
	switch {
	case s.oneIn(8):
		s.checkedSync()
	case s.oneIn(7):
		s.resolveSome()
	case s.oneIn(50):
		s.crash()
	case s.renames && s.oneIn(40):
		s.renameByCommand()
	case e.side == trace.Model && !e.isBroken && s.oneIn(20):
		e.saveBroken()
	case e.side == trace.Model:
		if s.oneIn(2) {
			e.reload()
		}
		e.work()
		e.save()
	default:
		if s.oneIn(3) {
			e.reload()
		}
		if e.work(); !s.oneIn(3) {
			e.save()
		}
	}
}

// firstPaused returns the first level whose model cannot be read, or the number of levels.
func (s *session) firstPaused() int {
	if at := slices.IndexFunc(s.editors, func(e *editor) bool { return e.isBroken }); at >= 0 {
		return s.editors[at].level
	}
	return s.levels
}

// recordSaves tells the ledger of the saves that a sync is about to find. Those of a paused level wait, as the sync does.
func (s *session) recordSaves() (files []string) {
	synced := view{}
	for _, c := range s.cells {
		synced[c] = s.live(c)
	}
	for _, e := range s.editors {
		if e.saved != "" && e.level < s.firstPaused() {
			s.replacements = append(s.replacements, s.recordSave(e, synced)...)
			if known := s.versions[e.file]; known[len(known)-1] != e.base {
				files = append(files, e.file)
			}
			s.remember(e.file, e.base)
		}
	}
	now := s.snapshot()
	s.excuseByOthers(now)
	s.noteComments(now)
	return files
}

func (s *session) checkedSync() *planner.Plan {
	if s.last != nil && !slices.ContainsFunc(s.editors, func(e *editor) bool { return e.saved != "" || e.isBroken }) {
		return s.last
	}
	for _, file := range s.recordSaves() {
		s.seeSave(file)
	}
	if s.forgetsHistory {
		s.fs.Delete(s.config.LocalDir())
	}
	plan := s.syncAsItIs()
	s.requirePause(plan)
	s.excuseReplacements(plan, s.replacements)
	s.check(plan)
	s.last, s.inFlight, s.replacements = plan, nil, nil
	return plan
}

// requirePause holds a sync to naming each file that cannot be read, and to leaving alone the levels that depend on one.
func (s *session) requirePause(plan *planner.Plan) {
	var broken []string
	for _, e := range s.editors {
		if e.isBroken {
			broken = append(broken, e.file)
			s.require(slices.ContainsFunc(plan.Diagnostics, func(d diag.Diagnostic) bool { return d.Severity == diag.Error && d.File == e.file }), "no error names %s", e.file)
		}
		_, isWritten := writtenBy(plan)[e.file]
		s.require(!isWritten || e.level < s.firstPaused(), "%s is written while its model cannot be read", e.file)
	}
	if len(broken) > 0 {
		// The level below may say that it misses its parent.
		broken = append(broken, filesOf(trace.Model, s.levels-1)...)
	}
	s.endIfRefused(plan)
	s.requireErrorsOnlyIn(plan, broken...)
}

// endIfRefused ends a run in which B text was saved with an error, once it is sure that the text was left alone. The ledger cannot follow such a pause.
func (s *session) endIfRefused(plan *planner.Plan) {
	for _, e := range s.editors {
		if e.side != trace.BSystem || !slices.ContainsFunc(plan.Diagnostics, func(d diag.Diagnostic) bool { return d.Severity == diag.Error && d.File == e.file }) {
			continue
		}
		faults := s.errorsIn(e.side, s.fs.Files(s.abs(folders[e.side])))
		s.require(slices.ContainsFunc(faults, func(f static.Fault) bool { return f.Place.File == e.file }), "%s is refused, and has no error", e.file)
		for _, c := range plan.Changes {
			s.require(c.File != e.file && (c.Source != e.side || c.Edit.Model != fmt.Sprint("level", e.level)), "%s is refused, and yet %v", e.file, c)
		}
		s.cutShort++
		panic(earlyEnd{})
	}
}

// interruptSync stops a sync at a random file operation, by a kill, a power cut or a full disk. It returns what that was to do.
func (w *world) interruptSync() *planner.Plan {
	trial := w.fork("")
	plan, err := trial.run(planner.Request{})
	w.must(err)
	at := 1 + w.IntN(trial.fs.Ops())
	w.tell("that sync was only a trial: the real one fails at operation %d of %d", at, trial.fs.Ops())
	if w.oneIn(4) {
		w.fs.FailAt(at, syscall.ENOSPC)
	} else {
		w.fs.CrashAt(at)
	}
	// Whether it reports the failure depends on where it strikes; the next sync shows what is left.
	_, _ = w.daemon.Run(context.Background(), workspace.Job{Label: "test"})
	w.fs.Restart(pick(w, []disktest.Loss{disktest.LoseNothing, disktest.LoseData, disktest.LoseAll}))
	w.restart()
	w.crashes++
	return plan
}

func (s *session) crash() {
	s.recordSaves()
	plan := s.interruptSync()
	if s.inFlight == nil {
		s.inFlight = map[string][]*thing{}
	}
	for _, write := range plan.Writes {
		before, after := s.viewOf(string(write.Before)), s.viewOf(string(write.After))
		for _, t := range s.things {
			if write.Side != "" && !before.agreesOn(t, after) {
				s.inFlight[pathOf(write)] = append(s.inFlight[pathOf(write)], t)
			}
		}
	}
	for _, e := range s.editors {
		if e.level < s.firstPaused() {
			s.remember(e.file, s.get(e.file))
		}
	}
	s.forgetOverwrittenWordings()
	// The notice of a replacement may have gone down with the sync.
	s.excuseReplacements(plan, s.replacements)
	s.last = nil
}

func (s *session) renameByCommand() {
	s.checkedSync()
	things := slices.DeleteFunc(slices.Clone(s.things), func(t *thing) bool {
		return !s.hasWhole(t) || t.kind.staysHome || s.excusesOf(t) != 0 || s.live(t.name()) == 0
	})
	if len(things) == 0 || s.firstPaused() < s.levels {
		return
	}
	t := pick(s.world, things)
	from, to := t.name().spell(s.live(t.name()))[0], s.newWord(t.name())
	s.tell("rename %s %s", from, to)
	plan, err := s.run(planner.Request{Rename: &planner.Rename{From: from, To: to}})
	if err != nil {
		s.require(len(findingsOf(s.last)) > 0 && !strings.Contains(err.Error(), "fault in kaossync"), "%v", err)
		s.tell("  refused: %v", err)
		return
	}
	s.requireQuiet(plan)
	s.set(t.name(), s.viewOf(to)[t.name()])
	s.entry(t).touched = len(s.story)
	s.check(plan)
	s.last = plan
}

func (s *session) play() {
	for range 20 + s.IntN(60) {
		s.step()
	}
	s.end()
}

func TestEditorsAndCrashes(t *testing.T) {
	mustHold(t, 150, func(w *world) { startSession(w).play() })
}

func TestSimulationNoticesSabotage(t *testing.T) {
	const tries = 20
	for name, damage := range map[string]sabotage{"stale saves": {forgetsHistory: true}, "resolves": {takesWrongSide: true}} {
		breaches, _ := eachSeed(tries, func(w *world) {
			s := startSession(w)
			s.sabotage = damage
			s.play()
		})
		if lost := slices.DeleteFunc(breaches, func(story string) bool { return !strings.Contains(story, "law 2") }); len(lost) < tries/4 {
			t.Errorf("only %d of %d runs broke law 2 with the handling of %s damaged", len(lost), tries, name)
		}
	}
}
