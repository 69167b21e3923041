package backward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/meaning"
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
		if el.Kind != domainjson.Predicate {
			if s.homes[el.Name].place == asEntry {
				elements = append(elements, s.entry(el, members[el.Name]))
			}
		} else if key, edited := predicates[el.ID]; !edited {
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
		if e := s.entity(key); key.Space != meaning.Names && e != nil && s.Level.Entity(key) == nil {
			elements = append(elements, s.predicate(domainjson.Element{Kind: domainjson.Predicate, Name: key.Name}, e))
		}
	}
	return elements
}

func (s *shaper) editedPredicates() map[int]meaning.Key {
	keys := map[int]meaning.Key{}
	for key := range s.Edits {
		if source := s.Level.Source(key); key.Space != meaning.Names && source != nil {
			keys[source.ID] = key
		}
	}
	return keys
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

func (s *shaper) setField(el *domainjson.Element, f meaning.Field, e *meaning.Entity) {
	switch f {
	case meaning.FieldSort:
		el.IsVariable = e.Sort == meaning.Variable
		el.VariableOnly = el.IsVariable && el.Kind == domainjson.Concept
		s.setInitial(el, e)
	case meaning.FieldType:
		s.setType(el, e)
	case meaning.FieldValue:
		s.setValue(el, e)
	case meaning.FieldInit:
		s.setInitial(el, e)
	case meaning.FieldTheorem:
		el.TypeIsTheorem = e.Theorem
	case meaning.FieldComment:
		el.Comment = e.Comment
	}
	if isRelation(el) {
		s.setRelationField(el, f, e)
	}
}

func isRelation(el *domainjson.Element) bool {
	return el.Kind == domainjson.Relation || el.Kind == domainjson.Attribute
}

func (s *shaper) setType(el *domainjson.Element, e *meaning.Entity) {
	switch el.Kind {
	case domainjson.Concept:
		el.Parent = s.spellSet(e.SubsetOf)
	case domainjson.Individual:
		el.Concept = s.spellSet(e.MemberOf)
	case domainjson.DataSet:
		el.DefinedBy = e.DefinedBy
	case domainjson.DataValue:
		switch {
		case e.Relation != nil:
			el.Type = s.spellSet(formula.New(formula.Rel, e.Relation.Domain, e.Relation.Range))
		case e.SubsetOf != nil:
			el.Type = s.spellSet(formula.New(formula.Pow, e.SubsetOf))
		default:
			el.Type = s.spellSet(e.MemberOf)
		}
	}
}

func (s *shaper) setValue(el *domainjson.Element, e *meaning.Entity) {
	switch {
	case isRelation(el):
		s.setMaplets(el, e.Value)
	case e.Value == nil:
		el.LexicalForm = nil
	default:
		literal := formula.Print(e.Value, formula.ASCII)
		el.LexicalForm = &literal
	}
}

// setMaplets keeps the modeller's spelling of each pair that stays.
func (s *shaper) setMaplets(el *domainjson.Element, set *formula.Node) {
	spelt := make(map[domainjson.Maplet]domainjson.Maplet, len(el.Maplets))
	for _, pair := range el.Maplets {
		spelt[domainjson.Maplet{Antecedent: s.respell(pair.Antecedent), Image: s.respell(pair.Image)}] = pair
	}
	el.Maplets = nil
	if set == nil {
		return
	}
	for _, node := range set.Args {
		pair := domainjson.Maplet{Antecedent: s.spell(node.Args[0]), Image: s.spell(node.Args[1])}
		if old, ok := spelt[pair]; ok {
			pair = old
		}
		el.Maplets = append(el.Maplets, pair)
	}
}

func (s *shaper) setRelationField(el *domainjson.Element, f meaning.Field, e *meaning.Entity) {
	r := e.Relation
	switch f {
	case meaning.FieldDomain:
		el.Domain = s.spellSet(r.Domain)
	case meaning.FieldRange:
		el.Range = s.spellSet(r.Range)
	case meaning.FieldDomainCard:
		el.DomainCardinality = unlessDefault(r.DomainCard)
	case meaning.FieldRangeCard:
		if el.Kind == domainjson.Attribute {
			el.IsFunctional, el.IsTotal = r.RangeCard.Max == 1, r.RangeCard.Min == 1
		} else {
			el.RangeCardinality = unlessDefault(r.RangeCard)
		}
	case meaning.FieldFlags:
		has := func(flag meaning.Flags) bool { return r.Flags&flag != 0 }
		el.IsTransitive, el.IsSymmetric, el.IsASymmetric = has(meaning.Transitive), has(meaning.Symmetric), has(meaning.Asymmetric)
		el.IsReflexive, el.IsIrreflexive = has(meaning.Reflexive), has(meaning.Irreflexive)
	case meaning.FieldParent:
		el.Parent = r.Parent
	}
	if f >= meaning.FieldDomain && f <= meaning.FieldTypeConstant {
		s.setTypeConstant(el, r)
	}
}

func (s *shaper) setTypeConstant(el *domainjson.Element, r *meaning.Relation) {
	switch {
	case s.mentionsVariable(r.Domain) || s.mentionsVariable(r.Range):
	case r.TypeConstant != s.TypeConstants || el.TypeConstant != nil:
		el.TypeConstant = &r.TypeConstant
	}
}

func unlessDefault(card domainjson.Cardinality) *domainjson.Cardinality {
	if card == (domainjson.Cardinality{Max: domainjson.Unbounded}) {
		return nil
	}
	return &card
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

// setVariable says whether a constant concept has a variable beside it.
func (s *shaper) setVariable(el *domainjson.Element) {
	was, name := variableOf(el), s.variables[el.Name]
	if s.homes[name].owner != el.Name {
		name = ""
	}
	if name != was {
		delete(el.Comments, was)
		el.IsVariable, el.VariableName, el.Initial = name != "", name, domainjson.Initial{}
		if name == defaultVariableName(el.Name) {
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

func (s *shaper) predicate(el domainjson.Element, e *meaning.Entity) domainjson.Element {
	el.Theorem, el.Comment = e.Theorem, e.Comment
	if !slices.Contains(s.changedFields(e), meaning.FieldFormula) {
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
