package undelete

import (
	"bytes"
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/merge"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// inModel brings entities back to the models, all or none, as the engineer had written them: as Horn clauses, say, or with x- keys.
func inModel(w draft.Workspace, returns []Return, h history.History) (apply.Edited, error) {
	folder := w.Models.Folder.Copy()
	var changes []finding.Change
	for _, group := range byDeletion(returns) {
		renamed := renamings(group)
		for _, level := range w.Models.Levels {
			name := draft.FileOf(level)
			rewrite, wasWritten := h.Deletions[group[0].deletion].Files[history.KeyOf(trace.Model, name)]
			if !wasWritten {
				continue
			}
			before := renamedModel(level.Name, h.Content(rewrite.Before), renamed)
			base, restored, err := modelWithout(level.Name, before, renamedModel(level.Name, h.Content(rewrite.After), renamed), group)
			if err != nil {
				return apply.Edited{}, err
			} else if bytes.Equal(base, before) {
				continue
			}
			merged, err := putBack(name, folder.Files[name].Data, base, before)
			if err != nil {
				return apply.Edited{}, err
			}
			folder.Put(name, merged)
			for _, r := range restored {
				changes = append(changes, r.change(level.Name, level.Doc.File()))
			}
		}
	}
	edited := w.WithModels(w.Models.Translate(folder, w.Models.Options))
	s, _ := edited.Side(returns[0].Dialect.Side())
	if len(edited.Models.BrokenSince(w.Models)) > 0 || !edited.Models.AreReadable() || !changesOnlyTowards(s, w.Models) || bringsBackOtherKeys(s, w.Models) {
		return apply.Edited{}, errNoFit
	}
	for _, r := range returns {
		level := s.Level(r.Level).Copy()
		restored := level.Model.Entity(r.Key)
		if restored == nil {
			return apply.Edited{}, errNoFit
		}
		r.was.Labels = draft.LabelsOf(r.Link)
		level.SetLink(r.Key, r.agreedOn(level.StateOf(restored), r.was.Model))
		// The model now tells how its formulas are meant.
		s = s.With(level.Unread())
	}
	return apply.Edited{Workspace: edited.WithSide(s), Changes: changes}, nil
}

// WithComments gives each entity that returns to the model from a target without comments the one that it had, in case its old text does not fit.
func WithComments(edits []*merge.Edit, h history.History) []*merge.Edit {
	if len(h.Deletions) == 0 {
		return edits
	}
	p, edits := pastOf(h), slices.Clone(edits)
	for i, e := range edits {
		r := Return{Edit: e, To: trace.Model, deletedAs: e.Key.Name}
		if e.Outcome != merge.ToModel || e.InModel != nil || e.Merged == nil || e.Merged.Comment != "" || !p.findDeletion(&r, len(h.Deletions)) {
			continue
		}
		comment := meaning.ValuesOf(p.agreed(r.deletion, e.Level, trace.Rodin).Links[draft.LinkKey(e.Key)].Model)[meaning.FieldComment]
		if comment != "" && e.Dialect.Target.Comment(comment) == "" {
			commented := *e
			commented.Merged, edits[i] = e.Merged.With(meaning.FieldComment, &meaning.Entity{Comment: comment}), &commented
		}
	}
	return edits
}

// changesOnlyTowards reports whether each entity that the models had means what it did, or what the target says now.
func changesOnlyTowards(s draft.Side, before draft.Models) bool {
	for _, level := range s.Levels {
		for _, was := range before.Level(level.Name()).Entities {
			now := level.Model.Entity(was.Key())
			if now == was || (now != nil && now.Normal().Values() == was.Normal().Values()) {
				continue
			}
			if now == nil || level.Status != draft.Open || level.Reading.Link(was.Key()) == nil {
				return false
			}
			if said := level.Reading.Link(was.Key()).Entity; said == nil || level.AsKept(now).Values() != said.Values() {
				return false
			}
		}
	}
	return true
}

// bringsBackOtherKeys reports whether a restored entry has a key, such as "finite", whose formula the target has not got back.
func bringsBackOtherKeys(s draft.Side, before draft.Models) bool {
	return slices.ContainsFunc(s.Levels, func(level *draft.Level) bool {
		return slices.ContainsFunc(level.Model.Entities, func(e *meaning.Entity) bool {
			isBack := e.IsKey && before.Level(level.Name()).Entity(e.Key()) == nil
			return isBack && (level.Status != draft.Open || level.Reading.Link(e.Key()) == nil)
		})
	})
}

// modelWithout returns a model file as it was before a deletion, less what that took away of the returning entities, and lists those that it had.
func modelWithout(level string, before, after []byte, returns []Return) (base []byte, restored []Return, err error) {
	old, _ := domainjson.Parse(level, before)
	deleted, _ := domainjson.Parse(level, after)
	if old == nil || deleted == nil {
		return nil, nil, errNoFit
	}
	want, left := old.Model().Clone(), deleted.Model()
	for _, r := range returns {
		isFound := false
		if r.Level != level && r.IsOfName() && slices.Contains(want.Drops, r.Key.Name) && !slices.Contains(left.Drops, r.Key.Name) {
			want.Drops, isFound = slices.DeleteFunc(want.Drops, func(name string) bool { return name == r.Key.Name }), true
		}
		if i := slices.IndexFunc(want.Elements, r.isIn); r.Level == level && i >= 0 {
			el := want.Elements[i]
			at := slices.IndexFunc(left.Elements, func(other domainjson.Element) bool { return other.Kind == el.Kind && other.Name == el.Name })
			if isFound = true; at >= 0 && slices.Contains(el.Elements, r.Key.Name) {
				// Another item that went in the same save stays deleted.
				want.Elements[i].Elements = slices.DeleteFunc(slices.Clone(el.Elements), func(item string) bool { return item == r.Key.Name })
			} else if at >= 0 {
				want.Elements[i] = left.Elements[at]
				want.Elements[i].ID = el.ID
			} else {
				want.Elements = slices.Delete(want.Elements, i, i+1)
			}
		}
		// Its element may have gone with another of the entities.
		if isFound || r.Level == level {
			restored = append(restored, r)
		}
	}
	base, err = old.Update(want)
	return base, restored, err
}

// isIn reports whether an element of the model declares the entity.
func (r Return) isIn(el domainjson.Element) bool {
	name := r.Key.Name
	if isPredicate := el.Kind == domainjson.Predicate; isPredicate || !r.IsOfName() {
		return isPredicate && !r.IsOfName() && el.Name == name
	}
	isVariable := el.VariableName == name || (el.Kind == domainjson.Concept && el.IsVariable && meaning.ConceptVariableName(el.Name) == name)
	return el.Name == name || isVariable || slices.Contains(el.Individuals, name) || slices.Contains(el.Elements, name)
}
