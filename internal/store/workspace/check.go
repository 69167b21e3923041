package workspace

import (
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/forward"
	"kaossync/internal/store/config"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/instance"
	"kaossync/trace"
)

// Models returns the faults of the models and the goals, and the models. It reads no target,
// takes no lock and keeps nothing, so it may run beside another call.
func (w *Workspace) Models() ([]diag.Diagnostic, []*forward.Level) {
	return Open(w.Config, w.fs).checkModels()
}

// checkModels redoes only the levels that a change since the workspace's last call reaches.
func (w *Workspace) checkModels() ([]diag.Diagnostic, []*forward.Level) {
	defer func(cfg config.Config) { w.Config = cfg }(w.Config)
	w.Config.Rodin.Enabled, w.Config.BSystem.Enabled = false, false
	files := w.scan()
	w.load(files)
	return w.planner.Check(files.Input)
}

// Specifications returns the targets' components as a sync would leave them. Like Models, it may run beside another call.
func (w *Workspace) Specifications() []instance.Specification {
	own := Open(w.Config, w.fs)
	plan, err := own.plan(own.scan(), own.loadCache(), planner.Request{Inspect: true})
	if err != nil {
		return nil
	}
	bySide := map[trace.Side]instance.Specification{trace.Rodin: {}, trace.BSystem: {}}
	for level := range plan.Bindings {
		for _, b := range level {
			bySide[b.Side][b.Level.Name] = b.Components
		}
	}
	return []instance.Specification{bySide[trace.Rodin], bySide[trace.BSystem]}
}
