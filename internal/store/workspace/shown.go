package workspace

import (
	"path/filepath"

	"kaossync/internal/plan/target"
	"kaossync/internal/store/watch"
)

// Scope is what a daemon watches: the files that a sync reads, and the configuration.
func (w *Workspace) Scope() watch.Scope {
	cfg := w.Config
	return watch.Scope{
		Folders:  append(w.Folders(), cfg.Root),
		Relevant: w.concerns,
		Settle:   cfg.Watch.Settle, PollInterval: cfg.Watch.PollInterval, Poll: cfg.Watch.Poll,
	}
}

// ShownScope is Scope with Rodin's proof status, which no sync reads and a view shows.
func (w *Workspace) ShownScope() watch.Scope {
	scope := w.Scope()
	scope.Besides = func(path string) bool { return filepath.Ext(path) == target.StatusExtension }
	return scope
}
