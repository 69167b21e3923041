package workspace

import (
	"kaossync/internal/plan/planner"
	"kaossync/internal/syntax/diag"
)

// Check returns the faults of the models and the goals. It reads no target and takes no lock.
func (w *Workspace) Check() []diag.Diagnostic {
	modelsOnly := Open(w.Config, w.fs)
	modelsOnly.Config.Rodin.Enabled, modelsOnly.Config.BSystem.Enabled = false, false
	files := modelsOnly.scan()
	modelsOnly.load(files)
	return planner.Check(files.Input)
}
