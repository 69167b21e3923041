package join

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/patch"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// A stray is an entity of a model that the project has at a level above or below.
type stray struct {
	*meaning.Entity
	from, to *draft.Level
}

// strays lists those that have no agreed state.
func (j *joiner) strays() (found []stray) {
	s := j.rodin()
	unclaimed := map[*draft.Level][]statement{}
	for _, level := range s.Open() {
		if j.joining[level.Name()] || j.adopted[level.Name()] {
			own := statementsOfModel(level)
			unclaimed[level] = slices.DeleteFunc(statementsOfProject(level), func(theirs statement) bool {
				return inProject(level, theirs.key) == nil || slices.ContainsFunc(own, theirs.saysSame)
			})
		}
	}
	for _, level := range j.levels() {
		find := func(e *meaning.Entity, has func(other *draft.Level) bool) {
			for _, other := range s.Open() {
				if other != level && (other.Sees(level) || level.Sees(other)) && has(other) {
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
		here := statementsOfProject(level)
		for _, own := range statementsOfModel(level) {
			if !slices.ContainsFunc(here, own.saysSame) {
				find(level.Model.Entity(own.key), func(other *draft.Level) bool { return slices.ContainsFunc(unclaimed[other], own.saysSame) })
			}
		}
	}
	return found
}

// takePlaces moves an element to where the project has it, if the project merely divides its levels otherwise: it has no
// component for the element here, or one there that no model stood for. Between two paired components, that is a conflict.
func (j *joiner) takePlaces() {
	moves := slices.DeleteFunc(j.strays(), func(m stray) bool {
		source := m.from.Model.Source(m.Key())
		if source == nil || m.from.Model.Doc.HasExtensions(source.ID) || (source.Name != m.Name && m.Sort != meaning.Variable) {
			return true
		}
		return m.from.PartFor(backward.SectionOf(m.Sort)).Data != nil && !j.adopted[m.to.Name()]
	})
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

// moved returns the models with the moves made. A concept takes its individuals along, and its variable only if that goes the same way.
func moved(moves []stray) edits {
	edited, destinations := edits{}, map[draft.ID]*forward.Level{}
	for _, m := range moves {
		destinations[draft.ID{Level: m.from.Name(), Key: m.Key()}] = m.to.Model
	}
	isDone := map[*domainjson.Element]bool{}
	for _, m := range moves {
		level, source := m.from.Model, m.from.Model.Source(m.Key())
		if isDone[source] {
			continue
		}
		isDone[source] = true
		pieces := map[meaning.Key]domainjson.Element{m.Key(): *source}
		if variable := variableOf(level, source); variable != nil {
			set := meaning.Key{Name: source.Name}
			if destinations[draft.ID{Level: level.Name, Key: set}] != destinations[draft.ID{Level: level.Name, Key: variable.Key()}] {
				pieces[set], pieces[variable.Key()] = split(*source, variable)
			}
		}
		model := edited.of(level)
		at := slices.IndexFunc(model.Elements, func(el domainjson.Element) bool { return el.ID == source.ID })
		model.Elements = slices.Delete(model.Elements, at, at+1)
		for _, key := range slices.SortedFunc(maps.Keys(pieces), func(a, b meaning.Key) int { return strings.Compare(a.Name, b.Name) }) {
			if to := destinations[draft.ID{Level: level.Name, Key: key}]; to != nil {
				receive(edited.of(to), pieces[key])
			} else {
				model.Elements = slices.Insert(model.Elements, at, pieces[key])
			}
		}
	}
	return edited
}

func receive(model *domainjson.Model, el domainjson.Element) {
	if el.ID = 0; el.Kind == domainjson.Predicate {
		el.Name = patch.FreeLabel(el.Name, func(label string) bool {
			return slices.ContainsFunc(model.Elements, func(other domainjson.Element) bool { return other.Kind == el.Kind && other.Name == label })
		})
	}
	model.Elements = append(model.Elements, el)
}

// variableOf returns the variable that a concept declares beside itself, or nil.
func variableOf(level *forward.Level, concept *domainjson.Element) *meaning.Entity {
	for _, e := range level.Entities {
		if e.Sort == meaning.Variable && e.Name != concept.Name && level.Source(e.Key()) == concept {
			return e
		}
	}
	return nil
}

// split gives a concept's variable an element of its own.
func split(concept domainjson.Element, variable *meaning.Entity) (set, members domainjson.Element) {
	members = domainjson.Element{
		Kind: domainjson.Concept, Name: variable.Name, Comment: variable.Comment, Parent: concept.Name, IsVariable: true, VariableOnly: true, Initial: concept.Initial,
	}
	if len(concept.Individuals) > 0 {
		if members.Initial.Form == domainjson.InitialDefault {
			members.Initial = domainjson.Initial{Form: domainjson.InitialValue, Text: "{" + strings.Join(concept.Individuals, ", ") + "}"}
		}
		if concept.Closed == nil {
			concept.Closed = new(false)
		}
	}
	concept.IsVariable, concept.VariableName, concept.Initial, concept.Comments = false, "", domainjson.Initial{}, maps.Clone(concept.Comments)
	delete(concept.Comments, variable.Name)
	return concept, members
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
