package sync

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	plans "kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/planner"
	"kaossync/internal/store/safewrite"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
)

// The codes of the diagnostics that this package adds to a plan's.
const (
	codeFileChanged  = "file-changed"
	codeRefusedWrite = "refused-write"
	codeRefused      = "refused"
)

// A refusal is a request that cannot be met, with what to do about it.
type refusal struct{ code, message, hint string }

func (r *refusal) Error() string { return r.message }

// report turns the result of a run into that of a call.
func (w *Workspace) report(outcome workspace.Outcome, err error) (Report, error) {
	if err == nil {
		report := w.reportOf(outcome)
		if outcome.Plan != nil {
			w.tellOfProofs(&report, w.effectOnProofs(outcome.Plan, false))
		}
		return report, nil
	}
	if plan := outcome.Plan; plan != nil {
		// Nothing was carried or repaired, but what the plan found still holds.
		outcome.Plan = &planner.Plan{Pending: plan.Pending, Conflicts: plan.Conflicts}
		for _, d := range plan.Diagnostics {
			if !planner.IsPassing(d) {
				outcome.Diagnostics = append(outcome.Diagnostics, d)
			}
		}
	}
	report := w.reportOf(outcome)
	report.addFailure(err)
	return report, err
}

func emptyReport() Report {
	return Report{Changes: []Change{}, Pending: []Pending{}, Conflicts: []Conflict{}, Diagnostics: []Diagnostic{}}
}

func (w *Workspace) reportOf(outcome workspace.Outcome) Report {
	report := emptyReport()
	report.Diagnostics = append(report.Diagnostics, w.files.Config.Warnings...)
	report.Diagnostics = append(report.Diagnostics, outcome.Notices()...)
	report.Diagnostics = append(report.Diagnostics, w.files.Strays()...)
	if outcome.Plan == nil {
		return report
	}
	report.Changes = make([]Change, len(outcome.Changes))
	for i, c := range outcome.Changes {
		report.Changes[i] = Change{
			Direction: direction(Side(c.To)), Rule: c.Rule, Model: c.Model, Element: c.Element,
			Action: Action(c.Action), File: c.File, From: c.From, Declares: c.Declares,
		}
	}
	for _, p := range outcome.Pending {
		report.Pending = append(report.Pending, Pending{Element: p.Element, Reason: p.Reason, Model: p.Model, File: p.Place.File, Line: p.Place.Line})
	}
	for _, c := range outcome.Conflicts {
		report.Conflicts = append(report.Conflicts, conflictOf(c))
	}
	// Rodin cannot have open a project that is only now made.
	isNewProject := slices.ContainsFunc(outcome.Writes, func(write planner.Write) bool { return write.Name == planner.ProjectFile })
	for _, write := range outcome.Writes {
		side := Side(write.Side)
		if write.Side == history.Goals {
			side = Model
		}
		report.Files = append(report.Files, File{w.files.Relative(w.files.PathOf(write)), side, write.Before, write.After})
		report.RefreshRodin = report.RefreshRodin || (Side(write.Side) == Rodin && !isNewProject)
	}
	// Notes that stand for good are for status to give, and for an adoption.
	adopts := slices.ContainsFunc(outcome.Writes, func(write planner.Write) bool { return Side(write.Side) == Model && write.Before == nil })
	for _, d := range outcome.Diagnostics {
		if outcome.IsPreview || d.Code != plans.CodeEventsOff && (d.Code != plans.CodeKeptInB || adopts) {
			report.Diagnostics = append(report.Diagnostics, d)
		}
	}
	return report
}

func direction(to Side) Direction {
	switch to {
	case Rodin:
		return ToRodin
	case BSystem:
		return ToBSystem
	default:
		return ToModel
	}
}

func conflictOf(c planner.Conflict) Conflict {
	conflict := Conflict{Element: c.Name, Model: c.Model, Reason: c.Reason, File: c.File, Base: c.Base, Sides: map[Side]string{}, Users: append([]string{}, c.Users...)}
	for side, text := range c.Sides {
		conflict.Sides[Side(side)] = text
	}
	return conflict
}

func (r *Report) addFailure(err error) {
	if refused, ok := errors.AsType[*refusal](err); ok {
		r.add(diag.Error, refused.code, "", refused.message, refused.hint)
	} else if d, ok := errors.AsType[*Diagnostic](err); ok {
		r.Diagnostics = append(r.Diagnostics, *d)
	} else if errors.Is(err, safewrite.ErrInterrupted) {
		r.add(diag.Error, codeRefusedWrite, "", err.Error(), "the next sync completes it or takes it back")
	} else if write, ok := errors.AsType[*safewrite.WriteError](err); ok {
		r.add(diag.Error, codeRefusedWrite, write.Path, "it cannot be written, so no file was: "+causeOf(write.Err), "")
	} else if changed, ok := errors.AsType[*safewrite.ChangedError](err); ok {
		r.add(diag.Error, codeFileChanged, "", changed.Error(), "nothing was written; try again once it is saved")
	} else if errors.Is(err, safewrite.ErrBusy) {
		r.add(diag.Error, "busy", "", err.Error(), "")
	} else if errors.Is(err, context.Canceled) {
		r.add(diag.Error, "stopped", "", "stopped before anything was written", "")
	} else {
		r.add(diag.Error, codeRefused, "", err.Error(), "")
	}
}

// causeOf leaves out the operation and the path, which may be that of a temporary file.
func causeOf(err error) string {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err.Error()
}

func explainUndo(err error) error {
	if changed, ok := errors.AsType[*safewrite.ChangedError](err); ok && !changed.Open {
		return &refusal{codeFileChanged, fmt.Sprintf("%s changed since the last sync, so nothing was taken back", strings.Join(changed.Paths, ", ")),
			"undoing it would lose that edit"}
	}
	if errors.Is(err, safewrite.ErrNothingToUndo) {
		return &refusal{"nothing-to-undo", err.Error(), ""}
	}
	return err
}
