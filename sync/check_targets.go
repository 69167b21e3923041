package sync

// CheckTargets is Check, and also reports the errors that Rodin would find in its
// project, and those of name and scope in the B text. It writes nothing.
func (w *Workspace) CheckTargets() Report {
	report := w.Check()
	report.Diagnostics = append(report.Diagnostics, w.files.CheckTargets()...)
	return report
}
