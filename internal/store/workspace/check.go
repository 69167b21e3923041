package workspace

import (
	"context"

	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/forward"
	"kaossync/internal/store/config"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/instance"
	"kaossync/trace"
)

// Fork returns a workspace that starts with the files and the models that this one has read. It is for
// Models and Specifications, which take no lock and write nothing, so that they may run beside this one's later calls.
func (w *Workspace) Fork() *Workspace {
	fork := Open(w.Config, w.fs)
	fork.planner, fork.last = w.planner, w.last
	return fork
}

// Models returns the faults of the models and the goals, and the models. It reads no target,
// and redoes only the levels that a change since the workspace's last call reaches.
func (w *Workspace) Models() ([]diag.Diagnostic, []*forward.Level) {
	defer func(cfg config.Config) { w.Config = cfg }(w.Config)
	w.Config.Rodin.Enabled, w.Config.BSystem.Enabled = false, false
	files := w.scan()
	w.load(files)
	return w.planner.Check(files.Input)
}

// Specifications returns the targets' components as a sync would leave them, or nil once ctx has ended.
func (w *Workspace) Specifications(ctx context.Context) []instance.Specification {
	if ctx.Err() != nil {
		return nil
	}
	plan, err := w.plan(w.scan(), w.loadCache(), planner.Request{Inspect: true})
	if err != nil {
		return nil
	}
	bySide := map[trace.Side]instance.Specification{trace.Rodin: {}, trace.BSystem: {}}
	for level := range plan.Bindings {
		if ctx.Err() != nil {
			return nil
		}
		for _, b := range level {
			bySide[b.Side][b.Level.Name] = b.Components
		}
	}
	return []instance.Specification{bySide[trace.Rodin], bySide[trace.BSystem]}
}
