package backward

import (
	"maps"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// A place is how a name stands in its element.
type place uint8

const (
	nowhere place = iota
	// asEntry is the element's own name.
	asEntry
	// asMember is one of a concept's individuals or a data set's elements.
	asMember
	// asVariable is the current members of a variable concept.
	asVariable
)

// A home is the element that declares a name, and the rule that gives it.
type home struct {
	place place
	kind  domainjson.Kind
	// owner names the element, for a member or a variable.
	owner string
	rule  Rule
}

func (h home) isAt(other home) bool {
	return h.place == other.place && h.kind == other.kind && h.owner == other.owner
}

// homesIn returns where a model declares each of its names.
func homesIn(model *domainjson.Model) map[string]home {
	homes := make(map[string]home, len(model.Elements))
	for i := range model.Elements {
		el := &model.Elements[i]
		if !el.Kind.Declares() {
			continue
		}
		homes[el.Name] = home{place: asEntry, kind: el.Kind}
		for _, member := range slices.Concat(el.Individuals, el.Elements) {
			homes[member] = home{place: asMember, kind: el.Kind, owner: el.Name}
		}
		if variable := variableOf(el); variable != "" {
			homes[variable] = home{place: asVariable, kind: el.Kind, owner: el.Name}
		}
	}
	return homes
}

// variableOf returns the variable that a concept declares beside itself, or "".
func variableOf(el *domainjson.Element) string {
	switch {
	case el.Kind != domainjson.Concept || !el.IsVariable || el.VariableOnly:
		return ""
	case el.VariableName != "":
		return el.VariableName
	default:
		return meaning.ConceptVariableName(el.Name)
	}
}

// homeOf decides where a name of this level goes. What a modeller wrote stays
// where it is for as long as that element can say it.
func (s *shaper) homeOf(name string) home {
	if h, ok := s.homes[name]; ok {
		return h
	}
	s.homes[name] = home{}
	e := s.entity(meaning.Key{Name: name})
	if e == nil {
		return home{}
	}
	h := s.preferredHome(e)
	if before := s.before[name]; h.place != asMember && !h.isAt(before) && s.stays(e, before) {
		before.rule = h.rule
		h = before
	}
	if h.place == asVariable {
		s.variables[h.owner] = name
	}
	s.homes[name] = h
	return h
}

func (s *shaper) stays(e *meaning.Entity, before home) bool {
	_, edited := s.Edits[e.Key()]
	if before.place == nowhere {
		// Only STRING and FLOAT are in a model without an element.
		return !edited
	}
	if s.IsDerived(e.Key()) && !s.isChosen(e.Name) && (s.Tidies || !s.keepsTyping(e) || slices.ContainsFunc(e.Uses(), s.hasMoved)) {
		return false
	}
	return s.canSay(before, e)
}

// isChosen reports whether the model has a name in another kind of element than the rules
// would give it. A modeller has then moved it, which changes no meaning and so leaves it derived.
func (s *shaper) isChosen(name string) bool {
	before, e := s.before[name], s.Level.Entity(meaning.Key{Name: name})
	if e == nil || before.place == asMember {
		return false
	}
	// The model does not say whether a plain data value was only inferred.
	if e = e.Normal(); before.kind == domainjson.DataValue && isPlain(e) {
		return false
	}
	if s.unedited == nil {
		s.unedited = &shaper{Shaper: &Shaper{}, Request: Request{Level: s.Level}, homes: maps.Clone(s.before), variables: map[string]string{}}
	}
	return s.unedited.preferredHome(e).kind != before.kind
}

// hasMoved reports whether a visible name goes to another kind of element.
func (s *shaper) hasMoved(name string) bool {
	if before := s.before[name]; before.place != nowhere {
		return s.homeOf(name).kind != before.kind
	}
	return s.moved[s.declarer(name)][name]
}

// canSay reports whether the element that a name was in can still express it.
func (s *shaper) canSay(h home, e *meaning.Entity) bool {
	switch h.place {
	case asMember:
		return e.Sort == meaning.Constant && e.MemberOf != nil && isName(e.MemberOf, h.owner) && e.Value == nil && !e.Theorem &&
			s.isConstantConcept(h.owner) && s.entity(meaning.Key{Name: h.owner}).Members == nil
	case asVariable:
		return s.conceptOf(e) == h.owner
	}
	if s.keepsTyping(e) {
		return true
	}
	switch h.kind {
	case domainjson.Concept:
		return e.Sort == meaning.CarrierSet || (e.Superset() != nil && e.Value == nil)
	case domainjson.DataSet:
		return e.Sort == meaning.CarrierSet || e.DefinedBy != ""
	case domainjson.Individual:
		return e.MemberOf != nil && e.Value == nil
	case domainjson.DataValue:
		return e.MemberOf != nil
	case domainjson.Attribute:
		return e.Relation != nil && fitsAttribute(e.Relation)
	default:
		return e.Relation != nil
	}
}

func (s *shaper) keepsTyping(e *meaning.Entity) bool {
	if _, edited := s.Edits[e.Key()]; !edited {
		return true
	}
	return !slices.ContainsFunc(s.changedFields(e), func(f meaning.Field) bool { return f < meaning.FieldInit })
}

func fitsAttribute(r *meaning.Relation) bool {
	return r.Flags == 0 && r.RangeCard.Min <= 1 && (r.RangeCard.Max == 1 || r.RangeCard.Max == domainjson.Unbounded)
}

// isConstantConcept reports whether a name of this level is a concept that may own individuals and a variable.
func (s *shaper) isConstantConcept(name string) bool {
	h := s.homeOf(name)
	return h.place == asEntry && h.kind == domainjson.Concept && s.entity(meaning.Key{Name: name}).Sort != meaning.Variable
}

// conceptOf returns the concept of this level whose current members a variable can be, or "".
func (s *shaper) conceptOf(e *meaning.Entity) string {
	if e.Sort != meaning.Variable || e.SubsetOf == nil || e.SubsetOf.Op != formula.Ident || e.Theorem {
		return ""
	}
	concept := e.SubsetOf.Name
	if taken := s.variables[concept]; !s.isConstantConcept(concept) || (taken != "" && taken != e.Name) {
		return ""
	}
	return concept
}

// isConcept reports whether a set is the name of a concept, or of its current members.
func (s *shaper) isConcept(set *formula.Node) bool {
	if set.Op != formula.Ident {
		return false
	}
	h := s.visibleHome(set.Name)
	return h.kind == domainjson.Concept && h.place != asMember
}

// isNamedSet reports whether a set is the name of a concept, of its current members, or of a data set.
func (s *shaper) isNamedSet(set *formula.Node) bool {
	return s.isConcept(set) || (set.Op == formula.Ident && s.visibleHome(set.Name).kind == domainjson.DataSet)
}

// visibleHome returns the home of a name of this or another level.
func (s *shaper) visibleHome(name string) home {
	if h := s.homeOf(name); h.place != nowhere {
		return h
	}
	return s.homesOf(s.declarer(name))[name]
}

// holdsConcepts reports whether a set is a concept or is cut from one, as C ∖ {c} is.
func (s *shaper) holdsConcepts(set *formula.Node) bool {
	switch set.Op {
	case formula.SetMinus, formula.Union, formula.Inter:
		return s.holdsConcepts(set.Args[0])
	case formula.Dom, formula.Ran:
		e := s.visible(set.Args[0].Name)
		if e == nil || e.Relation == nil {
			return false
		}
		if set.Op == formula.Dom {
			return s.holdsConcepts(e.Relation.Domain)
		}
		return s.holdsConcepts(e.Relation.Range)
	}
	return s.isConcept(set)
}
