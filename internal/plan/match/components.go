package match

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/target"
	"kaossync/trace"
)

// RenamedComponent is a level's context or machine, found under another name in Rodin.
type RenamedComponent struct {
	Level    string
	Part     trace.Part
	From, To string
}

// RenamedComponents finds the files that the user renamed in Rodin, among those of the needed levels.
// Followed has the renames that the models already know of, but the trace does not.
func RenamedComponents(w draft.Workspace, needed map[string]bool, followed []RenamedComponent, stampOf func(file string) string) (found []RenamedComponent) {
	s, isOn := w.Side(trace.Rodin)
	if !isOn || s.Paused {
		return nil
	}
	for _, level := range s.Levels {
		if !needed[level.Name()] || level.Model.Broken || level.Status == draft.Open {
			continue
		}
		for _, f := range s.Files(level.Model) {
			if s.Folder.Has(f.Name) {
				continue
			}
			agreed := w.Traces.Of(level.Name()).Targets[trace.Rodin]
			if agreed == nil || agreed.File(f.Part) == nil || agreed.File(f.Part).Name != f.Name {
				continue
			}
			twins := slices.DeleteFunc(w.Unbound(s), func(name string) bool {
				doc, err := s.Parse(name)
				return err != nil || !isSameComponent(doc.Component(), f, stampOf(f.Name), agreed, followed)
			})
			if len(twins) == 1 {
				found = append(found, RenamedComponent{level.Name(), f.Part, f.Component, draft.ComponentName(twins[0])})
			}
		}
	}
	return found
}

// isSameComponent reports whether a component is the missing one: it has its stamp, or its names and place.
func isSameComponent(c *bsystem.Component, missing target.File, stamp string, agreed *trace.Target, followed []RenamedComponent) bool {
	if (c.Kind == bsystem.Context) != (missing.Part == trace.Context) || c.Refines == missing.Component || slices.Contains(c.Sees, missing.Component) {
		return false
	}
	if stamp != "" {
		return c.Revision == stamp
	}
	declared := map[string]bool{}
	for _, d := range slices.Concat(c.Sets, c.Constants, c.Variables) {
		declared[d.Name] = true
	}
	for key, link := range agreed.Links {
		if key.Kind == trace.Name && (link.Model.Get("sort") == "variable") == (missing.Part == trace.Machine) && !declared[key.Name] {
			return false
		}
	}
	was := agreed.Links[draft.HeaderKey(missing.Part)].Target
	return draft.ReferencesOf(c) == was || draft.ReferencesOf(c) == afterRenames(was, followed)
}

// afterRenames returns a component's references as the renames leave them.
func afterRenames(references trace.State, followed []RenamedComponent) trace.State {
	var c bsystem.Component
	for _, pair := range references.Pairs() {
		name := pair.Value
		if i := slices.IndexFunc(followed, func(r RenamedComponent) bool { return r.From == name }); i >= 0 {
			name = followed[i].To
		}
		if pair.Key == "refines" {
			c.Refines = name
		} else {
			c.Sees = append(c.Sees, name)
		}
	}
	return draft.ReferencesOf(&c)
}
