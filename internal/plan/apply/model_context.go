package apply

import (
	"cmp"
	"slices"
	"strings"

	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/patch"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Contexts names a context in each model that has none and now needs one, unless the model has other errors too.
// The other stages then make the file, and point the components below at it.
func Contexts(w draft.Workspace) Edited {
	rodin, _ := w.Side(trace.Rodin)
	// A save from an editor that had not reloaded the model lacks the name again.
	former := func(level string) string {
		if agreed := w.Traces.Of(level).Targets[trace.Rodin]; agreed != nil && agreed.File(trace.Context) != nil {
			return draft.ComponentName(agreed.File(trace.Context).Name)
		}
		return ""
	}
	isStatic := func(e *meaning.Entity) bool { return e.Sort == meaning.Axiom || isStaticName(e) }
	models, given := withContexts(w.Models, isStatic, former, rodin.Folder.Names())
	ed := Edited{Workspace: w.WithModels(models)}
	for _, name := range given {
		ed.Changes = append(ed.Changes, modelChange(models.Level(name), finding.RuleComponent, models.Level(name).Context))
	}
	return ed
}

func isStaticName(e *meaning.Entity) bool {
	return e.Sort == meaning.CarrierSet || e.Sort == meaning.Constant
}

// withContexts also returns the levels that it has given one. A new name differs from those of the files.
func withContexts(models draft.Models, needsOne func(*meaning.Entity) bool, former func(level string) string, files []string) (_ draft.Models, given []string) {
	for _, level := range slices.Clone(models.Levels) {
		if level.Context != "" || !slices.ContainsFunc(level.Entities, needsOne) {
			continue
		}
		level = models.Level(level.Name)
		name := cmp.Or(former(level.Name), freeContextName(models, level, files))
		if trial, err := models.Edit(only(level, modelWithContext(level, name))); err == nil && !trial.Level(level.Name).Broken {
			models, given = trial, append(given, level.Name)
		}
	}
	return models, given
}

func freeContextName(models draft.Models, level *forward.Level, files []string) string {
	taken := map[string]bool{}
	for _, file := range files {
		taken[strings.ToLower(draft.ComponentName(file))] = true
	}
	for _, other := range models.Levels {
		for _, f := range (target.Rodin{}).Files(other) {
			taken[strings.ToLower(f.Component)] = true
		}
	}
	return patch.FreeLabel(level.Name+"_ctx", func(name string) bool { return taken[strings.ToLower(name)] })
}

func modelWithContext(level *forward.Level, name string) *domainjson.Model {
	model := level.Doc.Model().Clone()
	if model.Context = &name; name == model.Name+"_ctx" {
		model.Context = nil
	}
	// Its variables had no type constants for want of a context, and their invariants must stay as they are.
	for i := range model.Elements {
		el := &model.Elements[i]
		if el.IsVariable && (el.Kind == domainjson.Relation || el.Kind == domainjson.Attribute) {
			model.TypeConstants, el.TypeConstant = new(false), nil
		}
	}
	return model
}
