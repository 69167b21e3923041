package sync

import (
	"context"
	"slices"

	"kaossync/internal/plan/join"
	"kaossync/internal/plan/planner"
	"kaossync/internal/store/workspace"
)

// AdoptOptions adjusts an adoption. The zero value adjusts nothing.
type AdoptOptions struct {
	// DryRun reports what the adoption would do, and writes nothing.
	DryRun bool
	// Pairs gives models their context, their machine or both. "none" among them says that the model has no other.
	Pairs map[string][]string
	// Same renames sets, constants and variables of the models to the names that the project has for them.
	Same map[string]string
}

// Adoption is the report of an adoption. In a dry run, its Files include those that Deferred will write.
type Adoption struct {
	Report
	// Pairings has the models that existed, and were joined to the project.
	Pairings []Pairing `json:"pairings,omitempty"`
	// Deferred has the changes that the next Sync will make in the project, for what only those models have.
	Deferred []Change `json:"deferred,omitempty"`
}

// Pairing says which components stand for a model, and why they were chosen. A name is empty where the project has none.
type Pairing struct {
	Model         string `json:"model"`
	Context       string `json:"context"`
	ContextReason string `json:"contextReason"`
	Machine       string `json:"machine"`
	MachineReason string `json:"machineReason"`
}

func (o AdoptOptions) request() planner.Request {
	return planner.Request{Adopt: true, Joining: planner.Joining{Corrections: join.Corrections{Pairs: o.Pairs, Same: o.Same}}}
}

// previewAdoption reports a job if it would be approved. For a join, that includes what the sync after it will do and find.
func (w *Workspace) previewAdoption(ctx context.Context, job workspace.Job) (Adoption, error) {
	outcome, err := w.files.Preview(ctx, job.Request)
	if err == nil {
		err = job.Approve(outcome.Plan)
	}
	if err == nil && len(outcome.Pairings) > 0 {
		job.Joining.EditsProject = true
		outcome, err = w.files.Preview(ctx, job.Request)
	}
	report, err := w.report(outcome, err)
	adoption := Adoption{Report: report}
	if err != nil || len(outcome.Pairings) == 0 {
		return adoption, err
	}
	for _, p := range outcome.Pairings {
		adoption.Pairings = append(adoption.Pairings, Pairing{p.Model, p.Context.Component, p.Context.Reason, p.Machine.Component, p.Machine.Reason})
	}
	adoption.Deferred = slices.DeleteFunc(slices.Clone(report.Changes), func(c Change) bool { return c.Direction != ToRodin })
	adoption.Changes = slices.DeleteFunc(report.Changes, func(c Change) bool { return c.Direction == ToRodin })
	return adoption, nil
}

// doneAs returns a previewed adoption with what its run has written. The findings of a join stay
// those of the preview, since only that has tried the deferred changes.
func (a Adoption) doneAs(run Report) Adoption {
	if len(a.Pairings) > 0 {
		run.Pending, run.Conflicts, run.ReopenedProofs = a.Pending, a.Conflicts, a.ReopenedProofs
		for _, d := range a.Diagnostics {
			if d.Code == codeProofsReopened {
				run.Diagnostics = append(run.Diagnostics, d)
			}
		}
	}
	a.Report = run
	return a
}
