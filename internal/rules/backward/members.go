package backward

import (
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// setVariable says whether a constant concept has a variable beside it.
func (s *shaper) setVariable(el *domainjson.Element) {
	was, name := variableOf(el), s.variables[el.Name]
	if s.homes[name].owner != el.Name {
		name = ""
	}
	if name != was {
		delete(el.Comments, was)
		el.IsVariable, el.VariableName, el.Initial = name != "", name, domainjson.Initial{}
		if name == meaning.ConceptVariableName(el.Name) {
			el.VariableName = ""
		}
	}
	if name == "" {
		return
	}
	e := s.entity(meaning.Key{Name: name})
	if _, edited := s.Edits[e.Key()]; name != was || (edited && slices.Contains(s.changedFields(e), meaning.FieldInit)) {
		s.setInitial(el, e)
	}
	setComment(el, e)
}

func (s *shaper) setMembers(el *domainjson.Element, e *meaning.Entity, members []string) {
	list := &el.Individuals
	if el.Kind == domainjson.DataSet {
		list = &el.Elements
	}
	if e.Members != nil {
		members = e.Members
	}
	listed := make(map[string]bool, len(*list))
	*list = slices.DeleteFunc(*list, func(member string) bool {
		listed[member] = true
		gone := s.homes[member].owner != el.Name
		if gone {
			delete(el.Comments, member)
		}
		return gone
	})
	// New members go where the specification has them, unless the modeller keeps another order.
	if len(members) > len(*list) && slices.Equal(*list, slices.DeleteFunc(slices.Clone(members), func(m string) bool { return !listed[m] })) {
		*list, listed = nil, nil
	}
	for _, member := range members {
		if !listed[member] {
			*list = append(*list, member)
		}
		if entity := s.entity(meaning.Key{Name: member}); entity != nil {
			setComment(el, entity)
		}
	}
	if el.Kind != domainjson.Concept || len(*list) == 0 && el.Closed == nil {
		return
	}
	if closed := e.Members != nil; el.Closed != nil || closed == el.IsVariable {
		el.Closed = &closed
	}
}

func setComment(el *domainjson.Element, of *meaning.Entity) {
	if el.Comments[of.Name] == of.Comment {
		return
	}
	if el.Comments == nil {
		el.Comments = map[string]string{}
	}
	el.Comments[of.Name] = of.Comment
	if of.Comment == "" {
		delete(el.Comments, of.Name)
	}
}
