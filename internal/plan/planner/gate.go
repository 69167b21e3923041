package planner

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/gate"
	"kaossync/internal/plan/mirror"
	"kaossync/internal/plan/recall"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
	"kaossync/trace"
)

// maxReleases bounds the plans that are made only to find which of several suspects are innocent.
const maxReleases = 24

// A gatekeeper makes attempts, and holds back edits until one adds no error.
type gatekeeper struct {
	in     Input
	models draft.Models
	traces draft.Traces
	saves  recall.Saves
	holds  map[ConflictID]finding.Hold
	// doubtful has the held edits that may be innocent.
	doubtful   []ConflictID
	unwritable map[draft.SideID]string
	releases   int
	// refusedText has, by level, the errors of B text from which nothing may be carried.
	refusedText map[string][]diag.Diagnostic
}

// plan first finds what a plain sync holds back, since those are the conflicts that a request speaks of.
func (g *gatekeeper) plan() (*attempt, error) {
	request := g.in.Request
	a, err := g.pass(Request{Adopt: request.Adopt, AdoptsBText: request.AdoptsBText, Joining: request.Joining, Inspect: request.Inspect})
	if err != nil || (request.Rename == nil && !request.Tidy && request.TakeAll == "" && len(request.Decisions) == 0) {
		return a, err
	}
	// The request may clear the way for any of them, and for what could not be written.
	clear(g.unwritable)
	g.doubtful, g.releases = slices.SortedFunc(maps.Keys(g.holds), ConflictID.Compare), 0
	// An edit that the user takes back is not let through, even if it would now break nothing.
	choices := finding.Choices{Named: request.Decisions, All: request.TakeAll}
	g.doubtful = slices.DeleteFunc(g.doubtful, func(id ConflictID) bool {
		return id.Kind != trace.Header && choices.On(id) != "" && choices.On(id) != g.holds[id].Origin
	})
	if a, err = g.pass(request); err == nil && g.resumeMendedText(a) {
		return g.pass(request)
	}
	return a, err
}

func (g *gatekeeper) pass(request Request) (*attempt, error) {
	for {
		a, err := g.attempt(request, g.holds)
		if err != nil {
			return nil, err
		}
		if isHeld := g.holdBack(a, request); isHeld {
			continue
		}
		if a = g.releaseAll(a, request); g.pauseRefusedText(a, request) {
			continue
		} else if len(a.added()) == 0 {
			return a, nil
		}
		if len(request.Decisions) == 0 {
			return nil, refusal(request, a.added())
		}
		return a, nil
	}
}

func (g *gatekeeper) attempt(request Request, holds map[ConflictID]finding.Hold) (*attempt, error) {
	in := g.in
	in.Request = request
	for {
		a := newAttempt(in, g.models, g.traces, g.saves, holds, g.unwritable)
		a.refusedText = g.refusedText
		err := a.run()
		if err == nil {
			err = a.check()
		}
		switch {
		case in.Settled != nil && (err != nil && a.levels.HasSkimmed() || err == nil && a.hasErrorsInDoubt()):
			// Whatever is amiss is judged from the whole of every level.
			clear(g.unwritable)
			g.in.Settled, in.Settled = nil, nil
		case errors.Is(err, errRestart):
			g.saves = a.saves
		default:
			return a, err
		}
	}
}

// holdBack reports whether it has found more to hold back.
func (g *gatekeeper) holdBack(a *attempt, request Request) (isNews bool) {
	canHold := func(id ConflictID) bool {
		hold, isHeld := g.holds[id]
		return !isHeld || len(hold.Only) > 0 || (!hold.IsFirm && request.TakeAll != "")
	}
	for i, s := range a.Sides {
		faults := a.verdicts[i].Added
		if g.withholdNewBText(a, s, faults) {
			return true
		}
		if len(request.Decisions) > 0 || request.Rename != nil {
			// The user has named what is to be carried, but never a file that another still needs.
			faults = slices.DeleteFunc(slices.Clone(faults), func(f static.Fault) bool { return f.Kind != static.MissingComponent || request.Rename != nil })
		}
		for _, suspicion := range gate.Blame(s, faults, a.changes, canHold) {
			// A repair is first held in part, and whole if that does not do.
			if _, suspicion.Hold.IsFirm = g.holds[suspicion.Edit]; suspicion.Hold.IsFirm {
				suspicion.Hold.Only = nil
			}
			if g.holds[suspicion.Edit], isNews = suspicion.Hold, true; !suspicion.IsCertain && !slices.Contains(g.doubtful, suspicion.Edit) {
				g.doubtful = append(g.doubtful, suspicion.Edit)
			}
		}
		if isNews {
			return true
		}
	}
	return false
}

// withholdNewBText leaves a level without B text if its first would have an error. No edit is to blame for that.
func (g *gatekeeper) withholdNewBText(a *attempt, s draft.Side, faults []static.Fault) bool {
	for _, f := range faults {
		for _, level := range s.Open() {
			if pt := level.Last(); s.Side() == trace.BSystem && pt.Path == f.Place.File && !a.in.Targets[s.Side()].Has(pt.Name) && pt.IsNew() {
				g.unwritable[draft.SideID{Side: s.Side(), ID: draft.ID{Level: level.Name()}}] = f.Message
				return true
			}
		}
	}
	return false
}

// releaseAll goes on while that helps, since one suspect may be held only for the sake of another.
func (g *gatekeeper) releaseAll(a *attempt, request Request) *attempt {
	for held := len(g.holds) + 1; len(g.holds) < held; {
		held = len(g.holds)
		a = g.release(a, request, slices.DeleteFunc(slices.Clone(g.doubtful), func(id ConflictID) bool { return g.holds[id].Reason == "" }))
	}
	return a
}

// release lets go of as many of the suspects as add no error to the attempt, by halves.
func (g *gatekeeper) release(a *attempt, request Request, suspects []ConflictID) *attempt {
	if len(suspects) == 0 || g.releases == maxReleases {
		return a
	}
	g.releases++
	holds := maps.Clone(g.holds)
	maps.DeleteFunc(holds, func(id ConflictID, _ finding.Hold) bool { return slices.Contains(suspects, id) })
	if trial, err := g.attempt(request, holds); err == nil && len(trial.added()) <= len(a.added()) {
		g.holds = holds
		return trial
	}
	if half := len(suspects) / 2; half > 0 {
		return g.release(g.release(a, request, suspects[half:]), request, suspects[:half])
	}
	return a
}

// check stamps the files that the attempt has written, and has the gate look at them.
func (a *attempt) check() error {
	a.finishJoin()
	for _, s := range a.Sides {
		s, err := recall.Stamp(mirror.Mark(s, a.CarriesEvents), a.in.Targets[s.Side()])
		if err != nil {
			return err
		}
		a.Workspace = a.WithSide(s)
	}
	a.verdicts = onEachSide(a.Workspace, func(s draft.Side) gate.Verdict {
		return gate.Check(a.in.Targets[s.Side()], s, a.changes, a.in.Checked)
	})
	return nil
}

// hasErrorsInDoubt reports whether the attempt adds an error without having read all, or leaves one in a level that it has only skimmed.
func (a *attempt) hasErrorsInDoubt() bool {
	for i, s := range a.Sides {
		for _, level := range s.Levels {
			if level.IsSkimmed && slices.ContainsFunc(a.verdicts[i].Errors, func(f static.Fault) bool { return level.HasPath(f.Place.File) }) {
				return true
			}
		}
	}
	return len(a.added()) > 0 && !a.levels.AreWhole(a.Models)
}

func (a *attempt) added() (faults []static.Fault) {
	for _, verdict := range a.verdicts {
		faults = append(faults, verdict.Added...)
	}
	return faults
}

func refusal(request Request, faults []static.Fault) error {
	var broken []string
	for _, f := range faults[:min(len(faults), 5)] {
		broken = append(broken, f.Place.File+": "+f.Message)
	}
	if request.Rename != nil {
		return fmt.Errorf("nothing was renamed, since that would add an error; change what is in the way, or choose another name:\n  %s", strings.Join(broken, "\n  "))
	}
	return fmt.Errorf("nothing was written, since that would add an error that no single edit is to blame for; change what is in the way:\n  %s", strings.Join(broken, "\n  "))
}
