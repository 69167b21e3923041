package backward

import (
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// setField writes one field of an entity into the keys that say it.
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
		el.Parent, el.NonEmpty = s.spellSet(e.Superset()), e.MemberOf != nil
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
