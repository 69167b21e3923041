package planner

import (
	"errors"
	"slices"

	"kaossync/internal/plan/adopt"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/bind"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/gate"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/join"
	"kaossync/internal/plan/match"
	"kaossync/internal/plan/merge"
	"kaossync/internal/plan/mirror"
	"kaossync/internal/plan/reach"
	"kaossync/internal/plan/recall"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/goals"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// These are far above what any plan needs. They turn a fault in the planner into a refusal.
const (
	maxRounds = 200
	// A rename takes a round of its own on each side, and so does a level's structure.
	maxRoundsPerItem = 4
)

// errRestart abandons an attempt that has learnt what it needed from the start: that a target cannot take an edit, or what a save has undone.
var errRestart = errors.New("restart")

// An attempt is the driver's own state: the latest workspace, and what passes from one round to the next.
type attempt struct {
	draft.Workspace
	in      Input
	choices finding.Choices
	tree    *goals.Tree
	saves   recall.Saves
	losses  recall.Settled

	levels reach.Levels
	// adopted has the levels that are being derived from a target.
	adopted                   map[string]bool
	unadoptable               map[string]string
	pairings                  []join.Pairing
	aligned                   join.Aligned
	adoptedUnasked, dismissed []history.Key
	// missing has the entities that the first merge found gone from a side.
	missing []history.Element
	// undeleted has the entities whose old text has been tried.
	undeleted   map[draft.SideID]bool
	followed    []match.RenamedComponent
	decided     map[draft.ID]merge.Decision
	refused     map[draft.ID]string
	unwritable  map[draft.SideID]string
	refusedText map[string][]diag.Diagnostic
	// saved has the levels whose edits in Rodin were carried to the model.
	saved map[string]bool
	// written has, for each side, the edits that have yet to be read back.
	written map[trace.Side]map[string][]*merge.Edit

	changes    []Change
	proofMoves []apply.ProofMove
	// found has what was found once, and unsettled what the latest round found.
	found, unsettled finding.Findings
	hasWork          bool
	// eventsPending is what the latest round could not carry. With triesEvents, events are carried only while none has to be.
	eventsPending []Pending
	triesEvents   bool
	// mirrored is the latest result of carrying events since the choices changed.
	mirrored mirror.Result
	// standing is set if the latest round could do without the events and goals of other levels.
	standing reach.Standing

	// verdicts, one for each side, are set once it is checked.
	verdicts []gate.Verdict
}

func newAttempt(in Input, models draft.Models, traces draft.Traces, saves recall.Saves, holds map[ConflictID]finding.Hold, unwritable map[draft.SideID]string) *attempt {
	a := &attempt{
		in: in, choices: finding.Choices{Named: choicesOfSides(in.Request.Decisions, saves), All: in.Request.TakeAll, Held: holds},
		levels: reach.NewLevels(), saved: map[string]bool{}, undeleted: map[draft.SideID]bool{},
		decided: map[draft.ID]merge.Decision{},
		refused: map[draft.ID]string{}, unwritable: unwritable, written: map[trace.Side]map[string][]*merge.Edit{},
	}
	a.saves, a.losses = saves, saves.SettleLosses(a.choices)
	if a.changes, a.in.Goals.Data = a.losses.Changes, a.losses.Goals; len(a.changes) > 0 {
		models = models.Translate(a.losses.Folders[trace.Model], models.Options)
	}
	a.tree, a.found = readGoals(a.in, models)
	a.found.Add(a.losses.Found)
	a.Traces = traces
	for _, t := range []target.Target{target.Rodin{}, target.BSystem{}} {
		if folder, isOn := a.losses.Folders[t.Side()]; isOn {
			a.Sides = append(a.Sides, draft.Side{Target: t, Folder: folder, Goals: a.tree})
		}
	}
	a.Workspace = a.WithModels(models)
	a.CarriesEvents, a.triesEvents = in.Events.IsOn(a.Workspace)
	return a
}

func readGoals(in Input, models draft.Models) (tree *goals.Tree, found finding.Findings) {
	if in.Goals.Err != nil {
		found.Fail("unreadable", in.GoalsPath, in.Goals.Err)
	}
	if in.Goals.Data == nil {
		return nil, found
	}
	// A model that cannot be read is no reason to doubt the goals that name it.
	if tree, found.Diagnostics = goals.Parse(in.GoalsPath, in.Goals.Data); tree == nil || !models.AreReadable() {
		return nil, found
	}
	found.Diagnostics = append(found.Diagnostics, tree.Check(func(name string) (parent string, hasMachine, exists bool) {
		level := models.Level(name)
		if level == nil {
			return "", false, false
		}
		return level.Doc.Model().Parent, level.Machine != "", true
	})...)
	if diag.HasErrors(found.Diagnostics) {
		return nil, found
	}
	return tree, found
}

func (a *attempt) checkFolders() {
	var found finding.Findings
	a.Workspace, found, a.hasWork = bind.Folders(a.Workspace, a.choices, a.in.Request.adoptsFrom())
	a.found.Add(found)
}

func (a *attempt) run() error {
	if a.checkFolders(); !a.hasWork {
		return nil
	}
	a.take(apply.Contexts(a.Workspace))
	placed := bind.Orphans(a.Workspace, a.saves, a.choices, a.in.Request.Adopt && !a.in.Request.AdoptsBText)
	disputed, uncarried := a.saves.Models(placed.Workspace)
	if a.learn(uncarried) {
		return errRestart
	}
	a.take(apply.Edited{Workspace: disputed, Changes: placed.Changes})
	a.found.Add(placed.Found)
	if a.dismissed = placed.Dismissed; a.in.Request.AdoptsBText {
		a.takeAdopted(adopt.BText(a.Workspace))
	} else if placed.NeedsAdoption {
		if err := a.adoptAll(); err != nil {
			return err
		}
	} else if a.in.AdoptsUnasked {
		a.adoptUnasked()
	}
	if a.in.Request.isLocal() && len(a.choices.Held) == 0 {
		a.levels.Read(reach.Changed(a.Workspace, a.in.Goals.Data, a.in.Settled))
	} else {
		a.levels.Read(a.Models.Levels)
	}
	err := a.settle()
	// Adoption waits for a missing file, which the rounds may have brought back.
	if err == nil && a.in.AdoptsUnasked && a.adopted == nil && a.adoptNew() {
		err = a.settle()
	}
	if err == nil {
		err = a.takeBases()
	}
	switch {
	case err != nil:
		return err
	case len(a.decided) > 0:
		return a.settleUndecided()
	case a.in.Request.Tidy:
		return a.tidy()
	case a.in.Request.Rename != nil:
		return a.rename(*a.in.Request.Rename)
	default:
		return nil
	}
}

// learn reports whether a save has undone more than was known when the attempt began, so that it has to be made again.
func (a *attempt) learn(uncarried recall.Uncarried) (isNews bool) {
	a.saves, isNews = a.saves.With(uncarried)
	return isNews
}

// take goes on from an edited workspace.
func (a *attempt) take(edited apply.Edited) {
	a.Workspace, a.changes = edited.Workspace, append(a.changes, edited.Changes...)
	// What the model refused, it may take now.
	if slices.ContainsFunc(edited.Changes, func(c Change) bool { return c.To == trace.Model }) {
		clear(a.refused)
	}
}

// settle runs rounds until one has nothing to do.
func (a *attempt) settle() error {
	a.mirrored = mirror.Result{}
	limit := maxRounds
	for _, level := range a.Models.Levels {
		limit += maxRoundsPerItem * (1 + len(level.Entities))
	}
	for range limit {
		if edited, err := a.round(); err != nil || !edited {
			return err
		}
	}
	return errors.New("the sync does not come to rest, so nothing was written; this is a fault in kaossync")
}

// settleUndecided tells of each choice that could not be carried out, and finds what the next sync will.
func (a *attempt) settleUndecided() error {
	for _, c := range a.unsettled.Conflicts {
		if key, isEntity := draft.EntityKey(c.Key); isEntity && a.decided[draft.ID{Level: c.Model, Key: key}].Winner != "" {
			a.found.Report(diag.Warning, finding.CodeNotResolved, c.File, c.Name+" is not resolved: "+c.Reason,
				"conflicts that hang together, such as items of one enumeration, are resolved in one command")
		}
	}
	clear(a.decided)
	a.choices = finding.Choices{Held: a.choices.Held}
	return a.settle()
}
