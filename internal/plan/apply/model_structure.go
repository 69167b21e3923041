package apply

import (
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/match"
	"kaossync/internal/plan/merge"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

func only(level *forward.Level, model *domainjson.Model) map[*forward.Level]*domainjson.Model {
	return map[*forward.Level]*domainjson.Model{level: model}
}

// ReferencesToModel gives a level's model the parent and the uses that its components spell.
func ReferencesToModel(w draft.Workspace, s draft.Side, level *draft.Level) (Edited, error) {
	model, err := match.ModelFromReferences(s, level)
	if err != nil {
		return Edited{}, err
	}
	models, err := shaper{before: w.Models, side: &s}.replace(only(level.Model, model))
	if err != nil {
		return Edited{}, err
	}
	level = level.Copy()
	for _, pt := range level.Parts {
		link := level.Agreed.Links[draft.HeaderKey(pt.Part)]
		link.Origin, link.Target = trace.Model, draft.ReferencesOf(pt.Content)
		level.Record(draft.HeaderKey(pt.Part), link)
	}
	change := modelChange(level.Model, finding.RuleStructure, level.Name())
	change.Edit = finding.HeaderID(level.Name(), "structure")
	changes := comingFrom(s.Side(), withSideEffects([]finding.Change{change}, w.Models, models))
	return Edited{w.WithSide(s.With(level)).WithModels(models).Unread(), changes}, nil
}

// CommentToModel gives a level's model the comment of its component.
func CommentToModel(w draft.Workspace, level *draft.Level) (Edited, error) {
	model := level.Model.Doc.Model().Clone()
	model.Comment = level.Last().Content.Comment
	models, err := Models(w.Models, only(level.Model, model))
	if err != nil {
		return Edited{}, err
	}
	return Edited{w.WithModels(models), []finding.Change{modelChange(level.Model, string(backward.RuleComment), level.Name())}}, nil
}

// DropsToModel carries to a level's model the inherited variables that the user took out of its machine, or put back.
func DropsToModel(w draft.Workspace, s draft.Side, level *draft.Level, all []merge.Inherited) (Edited, error) {
	model, all := level.Model.Doc.Model().Clone(), slices.Clone(all)
	var changes []finding.Change
	for n, i := range all {
		if i.EditsTarget() {
			all[n].Now = i.Was
		}
		if i.Outcome != threeway.ToModel {
			continue
		}
		model.Drops = slices.DeleteFunc(model.Drops, func(name string) bool { return name == i.Name })
		if all[n].Now = draft.Kept; !i.Declared {
			all[n].Now, model.Drops = draft.Dropped, append(model.Drops, i.Name)
		}
		change := modelChange(level.Model, finding.RuleDrops, i.Name)
		change.Edit = merge.InheritedID(level.Name(), i.Name)
		changes = append(changes, change)
	}
	// What this level now drops, those below can drop no more.
	edited, isDropped := only(level.Model, model), func(name string) bool { return slices.Contains(model.Drops, name) }
	for _, below := range w.Models.Seers(level.Name()) {
		if below != level.Model && !below.Broken && slices.ContainsFunc(below.Dropped, isDropped) {
			edited[below] = below.Doc.Model().Clone()
			edited[below].Drops = slices.DeleteFunc(edited[below].Drops, isDropped)
		}
	}
	models, err := shaper{before: w.Models, side: &s}.replace(edited)
	if err != nil {
		return Edited{}, err
	}
	return Edited{w.WithSide(s.With(withInherited(level, all))).WithModels(models), comingFrom(s.Side(), withSideEffects(changes, w.Models, models))}, nil
}

// ComponentToModel points a model at a component of another name.
func ComponentToModel(w draft.Workspace, r match.RenamedComponent) (Edited, error) {
	level := w.Models.Level(r.Level)
	model := level.Doc.Model().Clone()
	if r.Part == trace.Context {
		model.Context = &r.To
	} else {
		model.Machine = &r.To
	}
	models, err := Models(w.Models, only(level, model))
	if err != nil {
		return Edited{}, err
	}
	change := modelChange(level, finding.RuleComponent, r.To)
	if change.Action, change.From = finding.Renamed, r.From; r.From == "" {
		change.Action = finding.Added
	}
	return Edited{w.WithModels(models), []finding.Change{change}}, nil
}
