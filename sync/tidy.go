package sync

import (
	"context"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/workspace"
)

// TidyOptions adjusts a Tidy.
type TidyOptions struct {
	// DryRun writes nothing.
	DryRun bool
}

// Tidy rewrites the models so that keys say the structure which they have as formulas. It changes no meaning
// and no file of a target, and fails unless the workspace is in step. Undo takes it back.
func (w *Workspace) Tidy(ctx context.Context, options TidyOptions) (Report, error) {
	request := planner.Request{Tidy: true}
	if options.DryRun {
		return w.report(w.files.Preview(ctx, request))
	}
	return w.report(w.run(ctx, workspace.Job{Request: request, Label: "tidy"}))
}
