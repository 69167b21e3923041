package bind

import (
	"fmt"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Folders reports whether there is anything to sync, and pauses each target whose folder is gone.
// With no model, there is only if the adoptable target has components.
func Folders(w draft.Workspace, choices finding.Choices, adoptable trace.Side) (_ draft.Workspace, found finding.Findings, hasWork bool) {
	for _, f := range []draft.Folder{w.Models.Folder, w.Traces.Folder} {
		if f.Err != nil {
			found.Fail("unreadable", f.Path, f.Err)
			return w, found, false
		}
	}
	if len(w.Models.Folder.Names()) == 0 {
		if s, isOn := w.Side(adoptable); len(w.Traces.Names()) > 0 || !isOn || len(s.Components()) == 0 {
			found.Report(diag.Error, "no-model", w.Models.Folder.Path, "the model folder is missing or holds no model, so nothing is synced",
				"restore it, or start a workspace with `kaossync init` or `kaossync adopt`")
			return w, found, false
		}
	}
	for _, s := range w.Sides {
		wasSynced := func(level string) bool { return w.Traces.Of(level).Targets[s.Side()] != nil }
		switch {
		case s.Folder.Err != nil:
			found.Fail("unreadable", s.Folder.Path, s.Folder.Err)
		case len(s.Components()) == 0 && choices.All != trace.Model && slices.ContainsFunc(w.Traces.Names(), wasSynced):
			found.Report(diag.Error, "folder-missing", s.Folder.Path,
				fmt.Sprintf("the folder is missing or was emptied, so %s is paused; nothing is taken as deleted", s.Title()),
				"restore it, or generate it again with `kaossync resolve --all --take model`")
		default:
			continue
		}
		s.Paused = true
		w = w.WithSide(s)
	}
	return w, found, true
}
