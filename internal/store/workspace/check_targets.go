package workspace

import (
	"slices"

	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/folder"
	"kaossync/trace"
)

// CheckTargets returns the static faults of the targets that are turned on. It takes no lock.
func (w *Workspace) CheckTargets() []diag.Diagnostic {
	return append(w.checkFolder(trace.Rodin, folder.Folder.CheckRodin), w.checkFolder(trace.BSystem, folder.Folder.CheckBText)...)
}

func (w *Workspace) checkFolder(side trace.Side, check func(folder.Folder) []diag.Diagnostic) []diag.Diagnostic {
	dir := w.folderOf(side)
	if dir == "" {
		return nil
	}
	f := folder.Folder{Path: w.Relative(dir), Read: func(name string) ([]byte, error) {
		data, err := w.ReadFile(side, name)
		return data, listedFault(err)
	}}
	names, err := w.Names(side)
	if err != nil {
		fault := diag.Diagnostic{
			Severity: diag.Error, Code: "unreadable", Place: diag.Place{File: f.Path},
			Message: "the folder cannot be read: " + withoutPath(err).Error(),
		}
		if disk.IsAbsent(err) {
			fault.Severity, fault.Code, fault.Message = diag.Info, "nothing-to-check", "the folder is not there, so nothing in it is checked"
		}
		return []diag.Diagnostic{fault}
	}
	f.Names = slices.DeleteFunc(names, func(name string) bool { return side == trace.Rodin && w.Config.Rodin.Ignores(name) })
	return check(f)
}
