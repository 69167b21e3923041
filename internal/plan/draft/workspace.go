// Package draft is the workspace in memory, as the value that passes from one stage of a plan to the next.
//
// A stage never changes the value that it is given. It makes a Copy of the side or the level that
// it edits, and returns that. So a trial edit is taken back by dropping its result.
package draft

import (
	"maps"
	"slices"

	"kaossync/internal/rules/forward"
	"kaossync/trace"
)

// Workspace is the models, the trace and the targets at one moment of a plan.
type Workspace struct {
	Models Models
	// Traces has what was agreed for the levels that are not open; an open level has its own.
	Traces Traces
	Sides  []Side
	// CarriesEvents says that events go between Rodin and B text.
	CarriesEvents bool
}

// Side returns one of the targets, if it is turned on.
func (w Workspace) Side(name trace.Side) (Side, bool) {
	if i := w.indexOf(name); i >= 0 {
		return w.Sides[i], true
	}
	return Side{}, false
}

func (w Workspace) indexOf(name trace.Side) int {
	return slices.IndexFunc(w.Sides, func(s Side) bool { return s.Side() == name })
}

// WithSide returns the workspace with one target replaced.
func (w Workspace) WithSide(s Side) Workspace {
	w.Sides = slices.Clone(w.Sides)
	w.Sides[w.indexOf(s.Side())] = s
	return w
}

// WithModels returns the workspace with other models. Each target gets a level for each of them.
func (w Workspace) WithModels(models Models) Workspace {
	w.Models, w.Sides = models, slices.Clone(w.Sides)
	spelt := map[*forward.Level]spellings{}
	for i, s := range w.Sides {
		levels, index := make([]*Level, len(models.Levels)), make(map[string]int, len(models.Levels))
		for n, model := range models.Levels {
			level := s.Level(model.Name)
			if level == nil || level.Model != model {
				if level != nil && slices.Equal(level.Model.Entities, model.Entities) {
					spelt[model] = level.spelt
				} else if spelt[model] == nil {
					spelt[model] = spellingsOf(model)
				}
				level = level.following(s.Target, model, spelt[model])
			}
			levels[n], index[model.Name] = level, n
		}
		w.Sides[i].Levels, w.Sides[i].index, w.Sides[i].definitionFiles = levels, index, slices.Collect(maps.Keys(s.Folder.Definitions()))
	}
	return w
}

// Recorded returns the workspace with the agreed state of each open level noted in its traces.
func (w Workspace) Recorded() Workspace {
	w.Traces = w.Traces.copy()
	for _, s := range w.Sides {
		for _, level := range s.Open() {
			// Nothing is agreed with files that may never be written.
			if !slices.ContainsFunc(level.Parts, func(pt Part) bool { return pt.Data != nil }) {
				continue
			}
			t := w.Traces.Of(level.Name())
			t.Targets = maps.Clone(t.Targets)
			t.Targets[s.Side()] = new(level.Agreed)
			w.Traces.edited[level.Name()] = t
		}
	}
	return w
}

// Unread returns the workspace with every level to be read again, as its scope may have changed.
func (w Workspace) Unread() Workspace {
	w.Sides = slices.Clone(w.Sides)
	for i, s := range w.Sides {
		w.Sides[i] = s.Unread()
	}
	return w
}

// Unbound names the component files of a target that no model, and no trace, accounts for.
func (w Workspace) Unbound(s Side) []string {
	bound := map[string]bool{}
	for _, level := range w.Models.Levels {
		for _, f := range s.Files(level) {
			bound[f.Name] = true
		}
	}
	names := slices.DeleteFunc(s.Components(), func(name string) bool { return bound[name] })
	if len(names) == 0 {
		return nil
	}
	for _, name := range w.Traces.Names() {
		if linked := w.Traces.Of(name).Targets[s.Side()]; linked != nil {
			for _, f := range linked.Files {
				bound[f.Name] = true
			}
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return bound[name] })
}
