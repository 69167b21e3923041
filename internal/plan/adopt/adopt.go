// Package adopt starts an empty model for each component that has none.
// The other stages then fill it, as they would for any addition.
package adopt

import (
	"slices"
	"strings"

	"github.com/sourcegraph/conc/iter"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/match"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/layering"
	"kaossync/trace"
)

// Result is a workspace with a model for each component that can have one.
type Result struct {
	apply.Edited
	// Adopted has the levels that stand for new components.
	Adopted map[string]bool
	// Refused says, by file, why no model can stand for a component.
	Refused map[string]string
	Found   finding.Findings
}

// Components adopts some of Rodin's files that no model accounts for. Renamed ones must have been followed first.
func Components(w draft.Workspace, isWanted func(file string) bool) Result {
	return adopt(w, isWanted, true)
}

// Leftovers adopts all that a pairing has left over. It gives none of them to a level that exists, whose pairing stands.
func Leftovers(w draft.Workspace) Result { return adopt(w, func(string) bool { return true }, false) }

func adopt(w draft.Workspace, isWanted func(file string) bool, joinsContexts bool) Result {
	r := Result{Edited: apply.Edited{Workspace: w}, Adopted: map[string]bool{}, Refused: map[string]string{}}
	s, isOn := w.Side(trace.Rodin)
	if !isOn || s.Paused || !w.Models.AreReadable() {
		return r
	}
	unbound := func() []string {
		return slices.DeleteFunc(r.Unbound(s), func(file string) bool { return !isWanted(file) })
	}
	components := readable(s, unbound())
	for joinsContexts && r.joinContext(s, components) {
		components = readable(s, unbound())
	}
	r.addModels(s, components)
	for _, file := range unbound() {
		if r.Refused[file] == "" {
			r.Refused[file] = "it sees one name declared in two contexts, which Rodin rejects too"
		}
	}
	return r
}

// readable returns the components of those files that load.
func readable(s draft.Side, files []string) (components []*bsystem.Component) {
	components = iter.Map(files, func(file *string) *bsystem.Component {
		if doc, err := s.Parse(*file); err == nil {
			return doc.Component()
		}
		return nil
	})
	return slices.DeleteFunc(components, func(c *bsystem.Component) bool { return c == nil })
}

// joinContext gives a new context to the level of the machine that it was made for.
func (r *Result) joinContext(s draft.Side, unbound []*bsystem.Component) (joined bool) {
	join, ok := layering.NextJoin(unbound, r.Models.Levels, func(level *forward.Level) (sees []string) {
		for _, f := range s.Files(level) {
			for _, c := range readable(s, []string{f.Name}) {
				sees = append(sees, c.Sees...)
			}
		}
		return sees
	})
	if !ok {
		return false
	}
	edited, err := apply.ComponentToModel(r.Workspace, match.RenamedComponent{Level: join.Level.Name, Part: trace.Context, To: join.Context})
	if err != nil {
		return false
	}
	r.Workspace, r.Changes, r.Adopted[join.Level.Name] = edited.Workspace, append(r.Changes, edited.Changes...), true
	return true
}

// addModels leaves out the components that no valid model can stand for.
func (r *Result) addModels(s draft.Side, components []*bsystem.Component) {
	isTaken := func(name string) bool {
		return slices.ContainsFunc(r.Models.Folder.Names(), func(file string) bool { return strings.EqualFold(file, name+draft.ModelExtension) })
	}
	r.add(s, layering.Models(components, r.Models.Levels, isTaken))
}

func (r *Result) add(s draft.Side, added []*domainjson.Model) {
	folder := r.Models.Folder.Copy()
	for _, model := range added {
		file := model.Name + draft.ModelExtension
		data, err := domainjson.New(folder.PathOf(file)).Update(model)
		if err != nil {
			r.Found.Fail("adopt", folder.PathOf(file), err)
		}
		folder.Put(file, data)
	}
	trial, valid := r.Models.Translate(folder, r.Models.Options), folder.Copy()
	for _, model := range added {
		level := trial.Level(model.Name)
		if level != nil && !level.Broken {
			r.Adopted[model.Name] = true
			r.Changes = append(r.Changes, finding.Change{To: trace.Model, Action: finding.Added, Rule: finding.RuleComponent, Model: model.Name, Element: model.Name, File: level.Doc.File()})
			continue
		}
		if valid.Put(model.Name+draft.ModelExtension, nil); level != nil {
			for _, f := range s.Files(level) {
				r.Refused[f.Name] = whyBroken(s, trial, level, r.Models)
			}
		}
	}
	r.Workspace = r.WithModels(trial.Translate(valid, trial.Options))
}

// whyBroken tells a fault of a new level from one of a model that it builds on.
func whyBroken(s draft.Side, trial draft.Models, level *forward.Level, before draft.Models) string {
	for _, above := range level.Visible() {
		if above.Broken && before.Level(above.Name) != nil {
			return "it builds on " + above.Name + ", whose model has errors; mend those first"
		}
	}
	return trial.FirstError(append(slices.Clone(level.Visible()), level)) + "; change that in " + s.Title()
}
