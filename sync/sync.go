// Package sync keeps the domain models of a workspace, its Rodin project and its
// B System text in step.
//
// Init or Open a workspace, then Sync it once or Watch it. Each call that writes is one
// transaction, and takes the workspace's lock only while it runs, so it works
// beside a daemon in another process.
//
// Faults in the user's files are no error: they are in the Report, and all that
// does not depend on them is synced. An error means that the call was refused,
// or that its transaction did not land. Its report then says why, in a diagnostic.
// A call whose context ends before its first write makes none.
package sync

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Options adjusts a workspace. The zero value adjusts nothing.
type Options struct {
	// Settings override kaossync.yaml and the KAOSSYNC_* variables, by key: {"bsystem.enabled": "false"}.
	// A relative path starts at the folder given to Open.
	Settings map[string]string
}

// Workspace is a set of models with their targets. It serves one call at a time.
type Workspace struct {
	// dir is the folder given to Open, which may lie below the root.
	dir       string
	overrides *pflag.FlagSet
	files     *workspace.Workspace
}

// Open reads the configuration of the workspace that dir lies in, and writes nothing.
// A fault in the configuration is a *Diagnostic.
func Open(dir string, options Options) (*Workspace, error) {
	overrides, err := config.Flags(options.Settings)
	if err != nil {
		return nil, err
	}
	cfg, err := config.Load(dir, overrides)
	if err != nil {
		return nil, err
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	return &Workspace{dir, overrides, workspace.Open(cfg, disk.OS{})}, nil
}

// Sync carries each side's edits to the others.
func (w *Workspace) Sync(ctx context.Context) (Report, error) {
	return w.report(w.run(ctx, workspace.Job{Label: "sync"}))
}

// run gives up a job whose context ends before its first write. Once that is made, it finishes.
func (w *Workspace) run(ctx context.Context, job workspace.Job) (workspace.Outcome, error) {
	approve := job.Approve
	job.Approve = func(plan *planner.Plan) error {
		if approve != nil {
			if err := approve(plan); err != nil {
				return err
			}
		}
		return ctx.Err()
	}
	return w.files.Run(ctx, job)
}

// Preview reports what Sync would do, and writes nothing.
func (w *Workspace) Preview(ctx context.Context) (Report, error) {
	return w.report(w.files.Preview(ctx, planner.Request{}))
}

// Check reports the faults of the models and the goals, contradictions and false first values among them.
// It writes nothing, and reads the targets only to see whether they rule out a counterexample.
func (w *Workspace) Check() Report {
	return w.reportOf(workspace.Outcome{Plan: &planner.Plan{Diagnostics: w.faults()}})
}

// Undo takes back the writes of the last transaction, unless one of its files has changed since.
// The edits that caused them stay, so the next Sync carries them again; Watch waits for a further edit.
func (w *Workspace) Undo(ctx context.Context) (Report, error) {
	if err := ctx.Err(); err != nil {
		return w.report(workspace.Outcome{}, err)
	}
	undone, recovery, err := w.files.Undo(ctx)
	report, err := w.report(workspace.Outcome{Recovery: recovery}, explainUndo(err))
	if err != nil {
		return report, err
	}
	for _, path := range undone.Paths {
		report.Files = append(report.Files, File{Path: path, Side: w.sideOf(path)})
	}
	report.RefreshRodin = slices.ContainsFunc(report.Files, func(f File) bool { return f.Side == Rodin })
	report.add(diag.Info, "undone", "", fmt.Sprintf("took back %q", undone.Label), "")
	return report, nil
}

// sideOf returns the side of a file whose path is relative to the root.
func (w *Workspace) sideOf(path string) Side {
	if !filepath.IsAbs(path) {
		path = filepath.Join(w.files.Config.Root, path)
	}
	for _, side := range []trace.Side{trace.Model, trace.Rodin, trace.BSystem} {
		if w.files.IsOn(side, path) {
			return Side(side)
		}
	}
	return ""
}
