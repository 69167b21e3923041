package backward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// elements rewrites a model's elements, touching only the fields whose meaning changed.
func (s *shaper) elements(old []domainjson.Element, names []string) []domainjson.Element {
	members := map[string][]string{}
	for _, name := range names {
		if h := s.homes[name]; h.place == asMember {
			members[h.owner] = append(members[h.owner], name)
		}
	}
	predicates := s.editedPredicates()
	var elements []domainjson.Element
	for _, el := range old {
		if el.Kind == domainjson.Addition {
			elements = append(elements, el)
		} else if el.Kind != domainjson.Predicate {
			if s.homes[el.Name].place == asEntry {
				elements = append(elements, s.entry(el, members[el.Name]))
			}
		} else if key, edited := predicates[el.ID]; !edited {
			elements = append(elements, el)
		} else if s.asKeys[key] != nil {
			continue
		} else if s.Edits[key].HasBecomeAxiom {
			el.Invariant, el.Gluing = true, false
			elements = append(elements, el)
		} else if e := s.entity(key); e != nil {
			elements = append(elements, s.predicate(el, e))
		}
	}
	for _, name := range names {
		if s.homes[name].place == asEntry && s.before[name].place != asEntry {
			elements = append(elements, s.entry(domainjson.Element{Name: name}, members[name]))
		}
	}
	for _, key := range s.Order {
		if e := s.entity(key); key.Space != meaning.Names && e != nil && s.asKeys[key] == nil && s.formulaEntry(key) == nil {
			elements = append(elements, s.predicate(domainjson.Element{Kind: domainjson.Predicate, Name: key.Name}, e))
		}
	}
	return elements
}

func (s *shaper) editedPredicates() map[int]meaning.Key {
	keys := map[int]meaning.Key{}
	for _, key := range s.Order {
		if source := s.formulaEntry(key); source != nil {
			keys[source.ID] = key
		}
	}
	return keys
}

// formulaEntry returns the entry among the model's predicates that has a formula, or nil.
func (s *shaper) formulaEntry(key meaning.Key) *domainjson.Element {
	if s.Edits[key].HasBecomeAxiom {
		key.Space = meaning.AxiomLabels
	}
	if e := s.Level.Entity(key); key.Space == meaning.Names || e == nil || e.IsKey {
		return nil
	}
	return s.Level.Source(key)
}

// entry returns the element of a name that stands on its own.
func (s *shaper) entry(el domainjson.Element, members []string) domainjson.Element {
	e := s.entity(meaning.Key{Name: el.Name})
	var changed []meaning.Field
	if kind := s.homes[el.Name].kind; kind != el.Kind {
		el = domainjson.Element{Kind: kind, ID: el.ID, Name: el.Name}
		for f := range meaning.FieldCount {
			changed = append(changed, f)
		}
	} else if _, edited := s.Edits[e.Key()]; edited {
		changed = s.changedFields(e)
	}
	for _, f := range changed {
		s.setField(&el, f, e)
	}
	if el.Kind == domainjson.DataSet && e.DefinedBy != "" {
		el.DefinedBy = e.DefinedBy
	}
	if el.Kind == domainjson.Concept && e.Sort != meaning.Variable {
		s.setVariable(&el)
	}
	if el.Kind == domainjson.Concept || el.Kind == domainjson.DataSet {
		s.setMembers(&el, e, members)
	}
	return el
}

func (s *shaper) mentionsVariable(node *formula.Node) bool {
	own, inherited := s.variablesIn(node)
	return own || inherited
}

// variablesIn reports whether a formula mentions variables of this level, and of those above.
func (s *shaper) variablesIn(node *formula.Node) (own, inherited bool) {
	for _, name := range formula.FreeNames(node) {
		if e := s.visible(name); e != nil && e.Sort == meaning.Variable {
			isOwn := s.entity(e.Key()) != nil
			own, inherited = own || isOwn, inherited || !isOwn
		}
	}
	return own, inherited
}

func (s *shaper) predicate(el domainjson.Element, e *meaning.Entity) domainjson.Element {
	el.Theorem, el.Comment = e.Theorem, e.Comment
	if el.ID != 0 && !slices.Contains(s.changedFields(e), meaning.FieldFormula) {
		return el
	}
	el.Formula, el.Body, el.Head = e.Spelling, nil, nil
	if e.Spelling == "" {
		el.Formula = e.Formula.String()
	}
	own, inherited := s.variablesIn(e.Formula)
	el.Invariant = e.Sort == meaning.Invariant && !own && !inherited
	if el.ID == 0 || s.IsDerived(e.Key()) {
		el.Gluing = own && inherited
	} else if !inherited {
		el.Gluing = false
	}
	return el
}
