package join

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/patch"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/statement"
)

// A mover edits the models for moves that are made all at once.
type mover struct {
	edits
	destinations map[draft.ID]*forward.Level
	// statements has what each level's keys are to say.
	statements map[*forward.Level][]statement.Written
}

// moved returns the models with the moves made. A concept takes its individuals along, and its variable only if that goes the same way.
func moved(moves []stray) edits {
	m := mover{edits{}, map[draft.ID]*forward.Level{}, map[*forward.Level][]statement.Written{}}
	var sources []*draft.Level
	for _, move := range moves {
		m.destinations[draft.ID{Level: move.from.Name(), Key: move.Key()}] = move.to.Model
		for _, level := range []*forward.Level{move.from.Model, move.to.Model} {
			if m.edits[level] == nil {
				m.statements[level] = statement.Take(m.of(level))
			}
		}
		if !slices.Contains(sources, move.from) {
			sources = append(sources, move.from)
		}
	}
	for _, level := range sources {
		m.moveStatements(level)
		m.moveElements(level.Model)
	}
	for level, written := range m.statements {
		statement.Put(m.of(level), written)
	}
	return m.edits
}

func (m mover) destination(level *forward.Level, key meaning.Key) *forward.Level {
	return m.destinations[draft.ID{Level: level.Name, Key: key}]
}

// moveStatements sends each where the project has it, and one that it lacks after its element.
func (m mover) moveStatements(from *draft.Level) {
	level, theirs := from.Model, claimsOfProject(from)
	isHere := map[meaning.Key]bool{}
	for _, own := range claimsOfModel(from) {
		isHere[own.key] = slices.ContainsFunc(theirs, own.saysSame)
	}
	all := m.statements[level]
	m.statements[level] = nil
	for _, w := range all {
		to := level
		if key := level.PredicateOf(w); w.Entry != 0 && !isHere[key] {
			to = cmp.Or(m.destination(level, key), m.destination(level, meaning.Key{Name: w.Subject}), level)
		}
		if to != level {
			w.Entry = 0
		}
		m.statements[to] = append(m.statements[to], w)
	}
}

func (m mover) moveElements(level *forward.Level) {
	model := m.of(level)
	var kept []domainjson.Element
	place := func(el domainjson.Element, to *forward.Level) {
		if to == nil {
			kept = append(kept, el)
		} else {
			receive(m.of(to), el)
		}
	}
	// Own has, by element, the entity of its name, and variables that of its current members.
	own, variables := map[int]*meaning.Entity{}, map[int]*meaning.Entity{}
	for _, e := range level.Entities {
		if source := level.Source(e.Key()); source != nil && source.Name == e.Name && !e.IsKey {
			own[source.ID] = e
		} else if source != nil && e.Sort == meaning.Variable {
			variables[source.ID] = e
		}
	}
	for _, el := range model.Elements {
		var to *forward.Level
		if e := own[el.ID]; e != nil {
			to = m.destination(level, e.Key())
		}
		if variable := variables[el.ID]; variable != nil && m.destination(level, variable.Key()) != to {
			set, members := split(el, variable)
			place(set, to)
			place(members, m.destination(level, variable.Key()))
		} else {
			place(el, to)
		}
	}
	model.Elements = kept
}

func receive(model *domainjson.Model, el domainjson.Element) {
	if el.ID = 0; el.Kind == domainjson.Predicate {
		el.Name = patch.FreeLabel(el.Name, func(label string) bool {
			return slices.ContainsFunc(model.Elements, func(other domainjson.Element) bool { return other.Kind == el.Kind && other.Name == label })
		})
	}
	model.Elements = append(model.Elements, el)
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
