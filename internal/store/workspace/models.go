package workspace

import (
	"path"
	"path/filepath"
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/forward"
	"kaossync/internal/verify/instance"
	"kaossync/trace"
)

// Models translates the model files as they are. It takes no lock and keeps nothing,
// so it may run beside another call. If they are not all valid, Check says why.
func (w *Workspace) Models() (levels []*forward.Level, areValid bool) {
	names := w.Sources(trace.Model)
	slices.Sort(names)
	docs := make([]*domainjson.Document, len(names))
	for i, name := range names {
		if data, err := w.fs.ReadFile(filepath.Join(w.Config.Model.Dir, name)); err == nil {
			docs[i], _ = domainjson.Parse(path.Join(w.Relative(w.Config.Model.Dir), name), data)
		}
	}
	levels = new(forward.Translator).Translate(docs, forward.Options{TypeConstants: w.Config.Translation.TypeConstants}).Levels
	return levels, !slices.Contains(docs, nil) && !slices.ContainsFunc(levels, func(l *forward.Level) bool { return l.Broken })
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
