package join

import (
	"errors"
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
)

// A stray is an entity of a model that the project has at another level, in sight of one that sees this too.
type stray struct {
	*meaning.Entity
	from, to *draft.Level
}

// strays lists those that have no agreed state.
func (j *joiner) strays() (found []stray) {
	s := j.rodin()
	unclaimed := map[*draft.Level][]claim{}
	for _, level := range j.levels() {
		own := claimsOfModel(level)
		unclaimed[level] = slices.DeleteFunc(claimsOfProject(level), func(theirs claim) bool {
			return inProject(level, theirs.key) == nil || slices.ContainsFunc(own, theirs.saysSame)
		})
	}
	for _, level := range j.levels() {
		find := func(e *meaning.Entity, has func(other *draft.Level) bool) {
			for _, other := range s.Open() {
				seesBoth := func(l *draft.Level) bool { return l.Sees(level) && l.Sees(other) }
				if other != level && has(other) && slices.ContainsFunc(s.Levels, seesBoth) {
					found = append(found, stray{e, level, other})
					return
				}
			}
		}
		for _, e := range level.Model.Entities {
			if e.Sort.IsName() && level.Reading.Link(e.Key()) == nil && !level.IsLinked(e.Key()) {
				find(e, func(other *draft.Level) bool { return other.Reading.Sort(e.Name) != 0 })
			}
		}
		here := claimsOfProject(level)
		for _, own := range claimsOfModel(level) {
			if i := slices.IndexFunc(here, own.saysSame); i >= 0 {
				here = slices.Delete(here, i, i+1)
			} else {
				find(level.Model.Entity(own.key), func(other *draft.Level) bool { return slices.ContainsFunc(unclaimed[other], own.saysSame) })
			}
		}
	}
	return found
}

// isOnlyDivision reports whether the project merely divides its levels otherwise: it has no component for the
// entity here, or one there that no model stood for. Between two paired components, somebody may have moved it on purpose.
func (j *joiner) isOnlyDivision(m stray) bool {
	return m.from.PartFor(backward.SectionOf(m.Sort)).Data == nil || j.adopted[m.to.Name()]
}

// isMovable is false of what its element cannot let go of, and of an element that would lose keys of the user's.
func (m stray) isMovable() bool {
	source := m.from.Model.Source(m.Key())
	return m.IsKey || (source != nil && (source.Name == m.Name || m.Sort == meaning.Variable) && !m.from.Model.Doc.HasExtensions(source.ID))
}

// takePlaces moves to where the project has them as many entities as leave the models without an error, and with their meaning.
func (j *joiner) takePlaces() {
	moves := slices.DeleteFunc(j.strays(), func(m stray) bool { return !m.isMovable() || !j.isOnlyDivision(m) })
	for len(moves) > 0 {
		trial := *j
		err := trial.edit(moved(moves))
		if err == nil && keepsMeanings(j.Models, trial.Models) {
			*j = trial
			for _, m := range moves {
				j.note(m.from.Name(), finding.Change{Action: finding.Removed, Rule: RulePlace, Element: m.Name})
				j.note(m.to.Name(), finding.Change{Action: finding.Added, Rule: RulePlace, Element: m.Name})
			}
			return
		}
		count := len(moves)
		if failure, ok := errors.AsType[brokenModels](err); ok {
			blamed := failure.blamed(j.Models)
			moves = slices.DeleteFunc(moves, func(m stray) bool { return blamed[m.Name] })
		}
		if len(moves) == count {
			return
		}
	}
}

// blamed has the entities that have an error, and the names that they used.
func (b brokenModels) blamed(before draft.Models) map[string]bool {
	blamed := map[string]bool{}
	for _, level := range b.broken {
		for key := range level.Faults {
			blamed[key.Name] = true
			if e := before.Level(level.Name).Entity(key); e != nil {
				for _, name := range e.Uses() {
					blamed[name] = true
				}
			}
		}
	}
	return blamed
}

// keepsMeanings reports whether each name says what it did, at whatever level. Default first values and type constants follow from the place.
func keepsMeanings(before, after draft.Models) bool {
	meanings := func(models draft.Models) map[meaning.Values]int {
		found := map[meaning.Values]int{}
		for _, level := range models.Levels {
			for _, e := range level.Entities {
				if values := e.Normal().Values(); level.Source(e.Key()) != nil {
					values[meaning.FieldInit], values[meaning.FieldInitIsAny], values[meaning.FieldTypeConstant] = "", "", ""
					found[values]++
				}
			}
		}
		return found
	}
	return maps.Equal(meanings(before), meanings(after))
}

// dropEmptyContexts spares the project a context whose elements have all moved.
func (j *joiner) dropEmptyContexts() {
	for _, level := range j.levels() {
		at, edited := seat{j.Models.Level(level.Name()), bsystem.Context}, edits{}
		hasMoved := slices.ContainsFunc(j.Changes, func(c finding.Change) bool { return c.Model == level.Name() && c.Rule == RulePlace })
		if hasMoved && level.Static() != nil && level.Static().Data == nil && level.Dynamic() != nil && at.content().size() == 0 {
			edited.name(at, "")
			// If that fails, the project merely gets an empty context.
			_ = j.edit(edited)
		}
	}
}
