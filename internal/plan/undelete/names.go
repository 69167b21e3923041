package undelete

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/merge"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// An element may come back under another name than it was deleted under: a rename was taken back with
// the deletion, or it was renamed as it was pasted. Its old text is then brought back renamed.

// otherNames lists the names that an added entity is known to have had, and that the model no longer uses.
// A look alike is not enough, or a new element would get the first values and x- keys of a deleted one.
func otherNames(w draft.Workspace, e *merge.Edit) []string {
	names := []string{e.Key.Name}
	var renamings []draft.Renaming
	for _, s := range w.Sides {
		level := s.Level(e.Level)
		if level.Status != draft.Open {
			continue
		}
		renamings = append(renamings, level.Renamings()...)
		if link := level.Reading.Link(e.Key); link != nil && link.Carrier(meaning.RoleType) != nil {
			if name, isGenerated := strings.CutSuffix(link.Carrier(meaning.RoleType).Label, "."+string(meaning.RoleType)); isGenerated && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	for i := 0; i < len(names); i++ {
		for _, r := range slices.Backward(renamings) {
			for _, r := range []draft.Renaming{r, r.Reversed()} {
				if r.Space == e.Key.Space && r.From == names[i] && !slices.Contains(names, r.To) {
					names = append(names, r.To)
				}
			}
		}
	}
	return slices.DeleteFunc(names[1:], func(name string) bool {
		return e.Dialect.Model.Entity(meaning.Key{Space: e.Key.Space, Name: name}) != nil
	})
}

// renamings lists what turns the old text of some returns into theirs now.
func renamings(returns []Return) (all []draft.Renaming) {
	for _, r := range returns {
		if r.deletedAs == r.Key.Name {
			continue
		}
		renaming := draft.Renaming{Level: r.Level, Space: r.Key.Space, From: r.deletedAs, To: r.Key.Name}
		if all = append(all, renaming); r.IsOfName() && r.was.Labels.Get(string(meaning.RoleDef)) != "" && r.was.Labels.Get(draft.TypeConstantLabel) == "" {
			all = append(all, renaming.OfTypeConstant())
		}
	}
	return all
}

// renamedLink returns an agreed state under the name that it comes back with.
func (r Return) renamedLink() trace.Link {
	link := r.was
	if r.deletedAs != r.Key.Name && !r.IsOfName() {
		link.Labels = trace.NewState(trace.Pair{Key: string(meaning.RoleFormula), Value: r.Key.Name})
	} else if r.deletedAs != r.Key.Name {
		for _, state := range []*trace.State{&link.Model, &link.Target} {
			values := meaning.ValuesOf(*state).Rename(r.deletedAs, r.Key.Name)
			*state = values.State()
		}
	}
	return link
}

// renamedModel returns an old version of a level's model with some renamings made in it, or nil.
func renamedModel(level string, data []byte, renamings []draft.Renaming) []byte {
	if len(renamings) == 0 {
		return data
	}
	doc, _ := domainjson.Parse(level, data)
	if doc == nil {
		return nil
	}
	model, err := doc.Model().Clone(), error(nil)
	for _, r := range renamings {
		if r.IsOfName() {
			if model, err = forward.Rename(model, r.From, r.To); err != nil {
				return nil
			}
		} else if at := slices.IndexFunc(model.Elements, func(el domainjson.Element) bool { return el.Kind == domainjson.Predicate && el.Name == r.From }); at >= 0 && r.Level == level {
			model.Elements[at].Name = r.To
		}
	}
	data, _ = doc.Update(model) // Without it, the element is written afresh.
	return data
}

// renamedFile is renamedModel for a target.
func renamedFile(level *draft.Level, pt *draft.Part, data []byte, renamings []draft.Renaming) []byte {
	for _, r := range renamings {
		doc, err := level.Target.Open(pt.Path, data, pt.Scope)
		switch {
		case data == nil || err != nil:
			return nil
		case r.IsOfName():
			data, _ = doc.Rename(r.From, r.To)
		case r.Level == level.Name():
			want := doc.Component().Clone()
			clauses := backward.Clauses(want, want, r.Section())
			if at := slices.IndexFunc(clauses, func(c bsystem.Clause) bool { return c.Label == r.From }); at >= 0 {
				clauses[at].Label = r.To
				data, _ = doc.Update(want, doc.Types())
			}
		}
	}
	return data
}
