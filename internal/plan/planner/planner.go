// Package planner runs the stages of a sync: from the bytes of the models, the targets and the trace
// it makes a plan. Neither it nor a stage touches a file or a clock.
//
// A plan is made in rounds. Each reads what the last one wrote, and makes the first kind of edit that
// there is. The last round finds nothing to do, so the next sync will not either; what it could not
// settle is pending or in conflict. If the gate then finds an error that the files did not have, the
// plan is made again with the edit that caused it held back.
package planner

import (
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/sourcegraph/conc"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/reach"
	"kaossync/internal/plan/recall"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
)

// Planner makes plans, and keeps the models that it has translated from one to
// the next. The zero value is ready; it serves one call at a time.
type Planner struct{ models draft.Models }

// Plan works out one sync. It fails only if the request cannot be met.
func (pl *Planner) Plan(in Input) (plan *Plan, err error) {
	defer func() {
		// A daemon must outlive a fault of its own, and no half-made plan may be written.
		if fault := recover(); fault != nil {
			*pl = Planner{}
			plan, err = nil, fmt.Errorf("nothing was written because of a fault in kaossync; please report it: %v\n%s", fault, debug.Stack())
		}
	}()
	traces := draft.ReadTraces(in.Traces)
	var saves recall.Saves
	var both conc.WaitGroup
	both.Go(func() { saves = recall.ExamineAll(in.recallInput()) })
	both.Go(func() { pl.models = pl.models.Translate(in.Models, in.translation(traces)) })
	both.Wait()
	g := gatekeeper{in: in, models: pl.models, traces: traces, saves: saves, holds: map[ConflictID]finding.Hold{}, unwritable: map[draft.SideID]string{}}
	a, err := g.plan()
	if err != nil {
		return nil, err
	}
	pl.models = a.Models
	return a.finish(), nil
}

func (in Input) translation(traces draft.Traces) forward.Options {
	return forward.Options{TypeConstants: in.TypeConstants, Agreed: traces.Agreed}
}

// round runs the stages until one has made an edit.
func (a *attempt) round() (edited bool, err error) {
	r := &round{attempt: a}
	a.standing = reach.Standing{}
	for _, stage := range [...]func() bool{
		r.followRenamedComponents, r.bind, r.recall, r.read, r.match, r.reach,
		r.carryRenames, r.carryStructure, r.merge, r.undelete, r.applyToModel, r.makeRoom, r.applyToTargets,
		r.keepBehaviour,
	} {
		if edited = stage(); edited {
			break
		}
	}
	r.found.Add(r.events.Found)
	if a.unsettled, a.eventsPending = r.found, r.events.Left; r.mustRestart {
		return false, errRestart
	}
	return edited, nil
}

// Check returns the faults of the models and the goals alone, and the models.
func (pl *Planner) Check(in Input) ([]diag.Diagnostic, []*forward.Level) {
	in.Targets = nil
	traces := draft.ReadTraces(in.Traces)
	pl.models = pl.models.Translate(in.Models, in.translation(traces))
	a := newAttempt(in, pl.models, traces, recall.Saves{Input: in.recallInput()}, nil, nil)
	a.checkFolders()
	a.take(apply.Contexts(a.Workspace))
	diagnostics := slices.Concat(a.Models.Faults(), a.found.Diagnostics)
	diag.Sort(diagnostics)
	return diagnostics, a.Models.Levels
}
