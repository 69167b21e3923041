package sync

import (
	"slices"

	"kaossync/trace"
)

// CheckTargets is Check, and also reports the errors that Rodin would find in its
// project, and those of name, scope and type in the B text. It writes nothing.
func (w *Workspace) CheckTargets() Report {
	report := w.Check()
	// A project can be checked before it is adopted.
	if len(w.files.Sources(trace.Rodin))+len(w.files.Sources(trace.BSystem)) > 0 {
		report.Diagnostics = slices.DeleteFunc(report.Diagnostics, func(d Diagnostic) bool { return d.Code == "no-model" })
	}
	report.Diagnostics = append(report.Diagnostics, w.files.CheckTargets()...)
	return report
}
