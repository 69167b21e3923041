package recall

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/read"
	"kaossync/internal/plan/rebase"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// rewindContested sets the agreed state of what both sides changed back to
// what the editor saw. The usual merge then combines the two, or finds a conflict.
func (r *repairer) rewindContested() {
	level := r.level
	contested := map[rebase.Item]bool{}
	for _, save := range r.repairs {
		maps.Copy(contested, save.contested)
	}
	readWith := func(content func(repair) *bsystem.Component) *backward.Reading {
		static, dynamic := level.Static().ContentOrNil(), level.Dynamic().ContentOrNil()
		for _, save := range r.repairs {
			if save.part != trace.Machine {
				static = content(save)
			}
			if save.part != trace.Context {
				dynamic = content(save)
			}
		}
		return read.Components(r.side, level, static, dynamic)
	}
	earlier := readWith(func(save repair) *bsystem.Component { return save.seen })
	later := readWith(func(save repair) *bsystem.Component { return save.latest })
	for key, link := range level.Agreed.Links {
		entity, isEntity := draft.EntityKey(key)
		if !isEntity || earlier.Link(entity) != nil || !isContested(entity, link.Labels, contested) {
			continue
		}
		// What both added with one meaning stays agreed, so that a deletion elsewhere is not taken for an addition here.
		if now := level.Reading.Link(entity); !link.Disputed && (now == nil || level.Reading.States[now.Entity] != link.Target) {
			if delete(level.Agreed.Links, key); now != nil && level.Model.Entity(entity) == nil {
				// The model has deleted it meanwhile.
				level.SetLink(entity, trace.Link{Origin: link.Origin, Disputed: true})
			}
		}
	}
	for _, link := range earlier.Links {
		agreed, linked := level.Agreed.Links[draft.LinkKey(link.Key)]
		// A deletion is held against all that the editor had not seen of the entity.
		now := level.Reading.Link(link.Key)
		isDeleted := linked && link.Entity != nil && (now == nil || (now.Entity == nil && now.Declaration == nil))
		if !isDeleted && !isContested(link.Key, draft.LabelsOf(link), contested) && !isContested(link.Key, agreed.Labels, contested) {
			continue
		}
		if link.Entity == nil {
			if linked {
				level.Agreed.Links[draft.LinkKey(link.Key)] = trace.Link{Origin: agreed.Origin, Disputed: true}
			}
			continue
		}
		seen, inModel, inTarget := link.Entity.Values(), meaning.ValuesOf(agreed.Model), meaning.ValuesOf(agreed.Target)
		replaced := inTarget
		if latest := later.Link(link.Key); linked && latest != nil && latest.Entity != nil {
			replaced = latest.Entity.Values()
		}
		for f := range meaning.FieldFormerName {
			// A value that the editor did see, and that is not agreed, is an edit still in conflict.
			if seen[f] != inTarget[f] && seen[f] != replaced[f] {
				inModel[f], inTarget[f] = seen[f], seen[f]
			}
		}
		if !linked {
			agreed.Origin = trace.Model
		}
		agreed.Model, agreed.Target, agreed.Labels = inModel.State(), inTarget.State(), draft.LabelsOf(link)
		level.Agreed.Links[draft.LinkKey(link.Key)] = agreed
	}
}

func isContested(key meaning.Key, labels trace.State, contested map[rebase.Item]bool) bool {
	if key.Space == meaning.Names && (contested[rebase.Item{Name: key.Name}] || contested[rebase.Item{Name: key.Name, Clause: true, Section: backward.Actions}]) {
		return true
	}
	return slices.ContainsFunc(labels.Pairs(), func(label trace.Pair) bool {
		return contested[rebase.Item{Name: label.Value, Clause: true, Section: backward.Axioms}] ||
			contested[rebase.Item{Name: label.Value, Clause: true, Section: backward.Invariants}]
	})
}
