package workspace

import (
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/instance"
	"kaossync/trace"
)

// Models returns the faults of the models and the goals, and the models. It reads no target,
// takes no lock and keeps nothing, so it may run beside another call.
func (w *Workspace) Models() ([]diag.Diagnostic, []*forward.Level) {
	modelsOnly := Open(w.Config, w.fs)
	modelsOnly.Config.Rodin.Enabled, modelsOnly.Config.BSystem.Enabled = false, false
	files := modelsOnly.scan()
	modelsOnly.load(files)
	return planner.Check(files.Input)
}

// Specifications returns the targets' components as a sync would leave them. Like Models, it may run beside another call.
func (w *Workspace) Specifications() []instance.Specification {
	own := Open(w.Config, w.fs)
	plan, err := own.plan(own.scan(), own.loadCache(), planner.Request{Inspect: true})
	if err != nil {
		return nil
	}
	bySide := map[trace.Side]instance.Specification{trace.Rodin: {}, trace.BSystem: {}}
	for _, b := range plan.Bindings {
		bySide[b.Side][b.Level.Name] = b.Components
	}
	return []instance.Specification{bySide[trace.Rodin], bySide[trace.BSystem]}
}
