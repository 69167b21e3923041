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

// rewindContested prepares the links of what both sides changed for the usual merge. A field that the editor
// left alone goes back to what it saw, so that the other change is carried again. One that both changed is contested.
func (r *repairer) rewindContested() {
	level := r.level
	contested := map[rebase.Item]bool{}
	for _, save := range r.repairs {
		maps.Copy(contested, save.contested)
	}
	earlier := r.readWith(func(save repair) *bsystem.Component { return save.seen })
	later := r.readWith(func(save repair) *bsystem.Component { return save.latest })
	// What was pending has no link to be contested by.
	for _, pending := range later.Pending {
		for _, save := range r.repairs {
			if pending.Clause && save.contested[rebase.Item{Name: pending.Element, Clause: true, Section: pending.Section}] {
				r.noteUncarried(save.file, []string{pending.Element})
			}
		}
	}
	for key, link := range level.Agreed.Links {
		if entity, isEntity := draft.EntityKey(key); isEntity && earlier.Link(entity) == nil && isContested(entity, link.Labels, contested) {
			r.contestAddition(entity, link)
		}
	}
	added := map[meaning.Sort]bool{}
	for _, link := range level.Reading.Links {
		if link.Entity != nil && !level.IsLinked(link.Key) {
			added[link.Entity.Sort] = true
		}
	}
	for _, link := range earlier.Links {
		agreed, linked := level.Agreed.Links[draft.LinkKey(link.Key)]
		// A deletion is held against all that the editor had not seen of the entity.
		isDeleted := linked && link.Entity != nil && r.lacks(link.Key)
		switch {
		case !isDeleted && !isContested(link.Key, draft.LabelsOf(link), contested) && !isContested(link.Key, agreed.Labels, contested):
		case link.Entity != nil && !linked && r.readsMachineAsItIs(link):
			level.SetLink(link.Key, trace.Link{Origin: trace.Model, Disputed: true})
		case link.Entity != nil:
			// What may have been renamed has to stay agreed, or it could not be matched. What is disputed cannot be anyway.
			r.rewind(link, later.Link(link.Key), isDeleted && (agreed.Disputed || !added[link.Entity.Sort]))
		case linked:
			level.SetLink(link.Key, trace.Link{Origin: agreed.Origin, Disputed: true})
		}
	}
}

func (r *repairer) readWith(content func(repair) *bsystem.Component) *backward.Reading {
	static, dynamic := r.level.Static().ContentOrNil(), r.level.Dynamic().ContentOrNil()
	for _, save := range r.repairs {
		if save.part != trace.Machine {
			static = content(save)
		}
		if save.part != trace.Context {
			dynamic = content(save)
		}
	}
	return read.Components(r.side, r.level, static, dynamic)
}

// readsMachineAsItIs reports whether a variable was read from an earlier context, which has its type constant, and the
// present machine. That may have an edit which was pending, so it does not show what was agreed.
func (r *repairer) readsMachineAsItIs(link *backward.Link) bool {
	return link.Entity.Sort == meaning.Variable && !slices.ContainsFunc(r.repairs, func(save repair) bool { return save.part != trace.Context })
}

// lacks reports whether the repaired save does not even declare an entity.
func (r *repairer) lacks(key meaning.Key) bool {
	now := r.level.Reading.Link(key)
	return now == nil || (now.Entity == nil && now.Declaration == nil)
}

// contestAddition deals with an entity that the editor had not seen, and whose name or label it has used itself.
func (r *repairer) contestAddition(key meaning.Key, link trace.Link) {
	level := r.level
	switch now := level.Reading.Link(key); {
	case now != nil && now.Entity != nil:
		// What both added with one meaning stays agreed, so that a deletion elsewhere is not taken for an addition here.
		level.SetLink(key, draft.Contested(link, now.Entity.Values().Differing(meaning.ValuesOf(link.Target))))
	case link.Disputed:
	case now != nil && level.Model.Entity(key) == nil:
		// The model has deleted it meanwhile.
		level.SetLink(key, trace.Link{Origin: link.Origin, Disputed: true})
	default:
		level.Unlink(key)
	}
}

// rewind deals with an entity that the editor had seen so, and that its save went over as latest, which may be nil.
func (r *repairer) rewind(seen, latest *backward.Link, isDeleted bool) {
	level, was := r.level, seen.Entity.Values()
	agreed, linked := level.Agreed.Links[draft.LinkKey(seen.Key)]
	inModel, inTarget := meaning.ValuesOf(agreed.Model), meaning.ValuesOf(agreed.Target)
	replaced := inTarget
	if linked && latest != nil && latest.Entity != nil {
		replaced = latest.Entity.Values()
	}
	var clashing meaning.Fields
	for f := range meaning.FieldFormerName {
		// A value that the editor did see, and that is not agreed, is an edit still in conflict.
		if was[f] == inTarget[f] || was[f] == replaced[f] {
			continue
		}
		clashes := isDeleted || r.clashesIn(f, seen, linked)
		if clashes {
			clashing.Add(f)
		}
		if !clashes || !linked {
			inModel[f], inTarget[f] = was[f], was[f]
		}
	}
	if !linked {
		agreed.Origin = trace.Model
	}
	agreed.Model, agreed.Target, agreed.Labels = inModel.State(), inTarget.State(), draft.LabelsOf(seen)
	level.SetLink(seen.Key, draft.Contested(agreed, clashing))
}

// clashesIn reports whether the editor has changed a field too. Lists are merged item by item.
func (r *repairer) clashesIn(f meaning.Field, seen *backward.Link, mayMerge bool) bool {
	saved := r.level.Reading.Link(seen.Key)
	if saved == nil || saved.Entity == nil || meaning.SameField(f, saved.Entity, seen.Entity) {
		return false
	}
	_, isList := saved.Entity.MergeList(f, seen.Entity.Values()[f], saved.Entity)
	return !isList || !mayMerge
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
