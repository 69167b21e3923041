package backward

import (
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// Rule names a backward rule. The first eight are the paper's.
type Rule string

// The rules, as changes report them.
const (
	RuleConcept        Rule = "1"
	RuleVariable       Rule = "2"
	RuleAttribute      Rule = "3"
	RuleRelation       Rule = "4"
	RuleSubConcept     Rule = "5"
	RuleItem           Rule = "6"
	RuleIndividual     Rule = "7"
	RuleDataValue      Rule = "8"
	RuleEnumeration    Rule = "enumeration"
	RuleFormula        Rule = "formula"
	RuleStatement      Rule = "statement"
	RuleMaplets        Rule = "maplets"
	RuleCharacteristic Rule = "characteristic"
	RuleScalar         Rule = "scalar"
	RuleSubset         Rule = "subset"
	RuleDefinition     Rule = "definition"
	RuleInferred       Rule = "inferred"
	RuleInitial        Rule = "initial"
	RuleComment        Rule = "comment"
)

// A nameRule returns the home that it gives an entity, or the zero home.
type nameRule func(s *shaper, e *meaning.Entity) home

// preferredHome applies the first rule that fits.
func (s *shaper) preferredHome(e *meaning.Entity) home {
	for _, rule := range [...]nameRule{listedMember, carrierSet, unstatedType, relationType, subset, member} {
		if h := rule(s, e); h.place != nowhere {
			return h
		}
	}
	return entry(domainjson.DataSet, RuleDefinition)
}

func entry(kind domainjson.Kind, rule Rule) home { return home{place: asEntry, kind: kind, rule: rule} }

// listedMember is a constant in a closure: rule 6 for an enumeration, 7 for a concept.
func listedMember(s *shaper, e *meaning.Entity) home {
	owner, ok := s.listedIn[e.Name]
	if !ok {
		return home{}
	}
	h := home{place: asMember, kind: s.homeOf(owner).kind, owner: owner, rule: RuleIndividual}
	if h.kind == domainjson.DataSet {
		h.rule = RuleEnumeration
		if before := s.Level.Entity(meaning.Key{Name: owner}); before != nil && before.Members != nil {
			h.rule = RuleItem
		}
	}
	return h
}

// carrierSet is rule 1, or an enumeration if the set lists its members.
func carrierSet(s *shaper, e *meaning.Entity) home {
	switch {
	case e.Sort != meaning.CarrierSet:
		return home{}
	case e.Members != nil && !s.isOneThing(e):
		return entry(domainjson.DataSet, RuleEnumeration)
	case e.Name == "STRING" || e.Name == "FLOAT":
		return entry(domainjson.DataSet, RuleConcept)
	default:
		return entry(domainjson.Concept, RuleConcept)
	}
}

// isOneThing reports whether a project has a set for a single thing with properties of its own, as Boiler = {b} is.
func (s *shaper) isOneThing(e *meaning.Entity) bool {
	return len(e.Members) == 1 && slices.ContainsFunc(s.Project, func(other *meaning.Entity) bool {
		return other.Relation != nil && isName(other.Relation.Domain, e.Name)
	})
}

// unstatedType is x = expr, and a name that only inference types.
func unstatedType(s *shaper, e *meaning.Entity) home {
	switch typing := s.Edits[e.Key()].Typing; {
	case e.DefinedBy != "":
		return entry(domainjson.DataSet, RuleDefinition)
	case e.Sort == meaning.Variable && e.SubsetOf != nil && s.isNamedSet(e.SubsetOf) && typing != Stated:
		return entry(domainjson.Concept, RuleSubset)
	case typing == Defined && isPlain(e):
		return entry(domainjson.DataValue, RuleDefinition)
	case typing == Inferred && isPlain(e):
		return entry(domainjson.DataValue, RuleInferred)
	default:
		return home{}
	}
}

// isPlain reports whether a data value's type can say all of e's typing.
func isPlain(e *meaning.Entity) bool {
	if r := e.Relation; r != nil {
		unbounded := domainjson.Cardinality{Max: domainjson.Unbounded}
		return *r == meaning.Relation{Domain: r.Domain, Range: r.Range, DomainCard: unbounded, RangeCard: unbounded} && e.Value == nil
	}
	return e.Members == nil && (e.MemberOf != nil || e.SubsetOf != nil)
}

// relationType is rule 4 towards a concept and rule 3 towards data.
func relationType(s *shaper, e *meaning.Entity) home {
	switch {
	case e.Relation == nil:
		return home{}
	case s.holdsConcepts(e.Relation.Range) || !fitsAttribute(e.Relation):
		return entry(domainjson.Relation, RuleRelation)
	default:
		return entry(domainjson.Attribute, RuleAttribute)
	}
}

// subset is rule 2 for a concept's first variable, rule 5 for a constant in a concept, else a plain subset.
func subset(s *shaper, e *meaning.Entity) home {
	whole := e.Superset()
	if whole == nil || (e.SubsetOf == nil && !s.holdsConcepts(whole) && !s.isNamedSet(whole)) {
		return home{}
	}
	if concept := s.conceptOf(e); concept != "" && s.mayBeCurrentMembers(e.Name, concept) {
		return home{place: asVariable, kind: domainjson.Concept, owner: concept, rule: RuleVariable}
	}
	if e.Sort == meaning.Constant && s.isConcept(whole) {
		return entry(domainjson.Concept, RuleSubConcept)
	}
	return entry(domainjson.Concept, RuleSubset)
}

// member is rule 7 in a concept and rule 8 in any other set; a variable is a scalar.
func member(s *shaper, e *meaning.Entity) home {
	if e.MemberOf == nil {
		return home{}
	}
	h := entry(domainjson.DataValue, RuleDataValue)
	if s.isConcept(e.MemberOf) && e.Value == nil {
		h = entry(domainjson.Individual, RuleIndividual)
	}
	if e.Sort == meaning.Variable {
		h.rule = RuleScalar
	}
	return h
}

// rulesFor returns the rules that carried the edit of one entity, the main one first.
func (s *shaper) rulesFor(e *meaning.Entity) []Rule {
	if !e.Sort.IsName() {
		if changed := s.changedFields(e); len(changed) == 1 && changed[0] == meaning.FieldComment {
			return []Rule{RuleComment}
		}
		if s.asKeys[e.Key()] != nil {
			return []Rule{RuleStatement}
		}
		return []Rule{RuleFormula}
	}
	h := s.homeOf(e.Name)
	isNew := s.Level.Entity(e.Key()) == nil
	var rules []Rule
	add := func(rule Rule, applies bool) {
		if applies && (len(rules) == 0 || (rules[0] != rule && rules[len(rules)-1] != rule)) {
			rules = append(rules, rule)
		}
	}
	add(h.rule, isNew)
	for _, f := range s.changedFields(e) {
		switch f {
		case meaning.FieldDomainCard, meaning.FieldRangeCard:
			add(RuleCharacteristic, !isNew)
		case meaning.FieldFlags, meaning.FieldParent:
			add(RuleCharacteristic, true)
		case meaning.FieldMembers:
			add(h.rule, h.kind == domainjson.DataSet && s.Level.Entity(e.Key()) != nil && s.Level.Entity(e.Key()).Members == nil)
		case meaning.FieldValue, meaning.FieldInit:
			isRelation := h.kind == domainjson.Relation || h.kind == domainjson.Attribute
			switch {
			case isRelation && (f == meaning.FieldValue || initialMaplets(e) != nil):
				add(RuleMaplets, true)
			case f == meaning.FieldInit:
				add(RuleInitial, !isNew)
			default:
				add(h.rule, true)
			}
		case meaning.FieldComment:
			add(RuleComment, !isNew)
		default:
			add(h.rule, true)
		}
	}
	return rules
}
