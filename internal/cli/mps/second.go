package mps

import (
	"fmt"
	"strings"

	"kaossync/domainjson"
)

// anonymous is the name of a maplet that has none.
const anonymous = "_"

func (b *builder) addSecondLanguage() {
	for _, n := range b.root.owned("logical_formulas") {
		b.addLogicalFormula(n)
	}
	for _, n := range b.declared("concepts", "deducedConcepts", "associations") {
		if n.kind == "Association" {
			b.addAssociation(n)
		} else {
			b.addSet(n)
		}
	}
	for _, n := range b.root.owned("individuals") {
		b.addIndividual(n)
	}
}

// addSet imports a concept, which in this language is itself the variable if it is one.
func (b *builder) addSet(n *node) {
	concept := domainjson.Element{Kind: domainjson.Concept, Name: n.name(), Parent: b.nameAt(n, "parentConcept")}
	var members []string
	for _, individual := range n.owned("individuals") {
		if isFixedMember(individual) && b.setOf(individual) == n {
			members = append(members, individual.name())
		} else {
			b.addIndividual(individual)
		}
	}
	definition := b.nameAt(n, "definedWith")
	switch {
	case n.flag("isVariable"):
		concept.IsVariable, concept.VariableOnly = true, true
		b.startWith(&concept, n, members)
	case definition != "" && concept.Parent == "" && len(members) == 0:
		concept.Kind, concept.DefinedBy = domainjson.DataSet, definition
	default:
		concept.Individuals = members
		concept.Parent = b.staticSet(b.target(n, "parentConcept"), concept.Parent, concept.Name, " <: ")
		if len(members) > 0 && !n.flag("isEnumeration") {
			concept.Closed = new(false)
		} else if concept.Parent != "" {
			b.noteDistinct(n, members)
		}
	}
	b.add(concept)
}

func isFixedMember(n *node) bool {
	return n.kind == "Individual" && !n.flag("isVariable")
}

// setOf returns the concept of an individual: the one it names, else its owner.
func (b *builder) setOf(individual *node) *node {
	if _, named := individual.references["set"]; named || individual.owner == b.root {
		return b.target(individual, "set")
	}
	return individual.owner
}

// startWith makes a variable concept's constant individuals its first members.
func (b *builder) startWith(concept *domainjson.Element, n *node, members []string) {
	if len(members) == 0 {
		return
	}
	concept.Initial = domainjson.Initial{Form: domainjson.InitialValue, Text: "{" + strings.Join(members, ", ") + "}"}
	for _, member := range members {
		b.add(domainjson.Element{Kind: domainjson.Individual, Name: member, Concept: b.constantAncestor(n)})
	}
}

// constantAncestor names the nearest set above a variable concept that is no variable.
func (b *builder) constantAncestor(n *node) string {
	for range maxDepth {
		parent := b.target(n, "parentConcept")
		if parent == nil || !parent.flag("isVariable") {
			break
		}
		n = parent
	}
	return b.nameAt(n, "parentConcept")
}

// staticSet returns the set that types a constant. Under a variable concept, that
// is the nearest constant one, and an invariant ties the constant to the variable.
func (b *builder) staticSet(set *node, name, constant, relation string) string {
	if set == nil || !set.flag("isVariable") {
		return name
	}
	ancestor := b.constantAncestor(set)
	if ancestor == "" {
		return name
	}
	b.addFact(constant+".within", constant+relation+name)
	return ancestor
}

func (b *builder) addIndividual(n *node) {
	set := b.setOf(n)
	setName := b.nameAt(n, "set")
	if setName == "" && set != nil {
		setName = set.name()
	}
	if isAnonymous(n) {
		b.addPairs(setName, b.maplets([]*node{n}))
		return
	}
	element := domainjson.Element{Kind: domainjson.Individual, Name: n.name(), IsVariable: n.flag("isVariable")}
	if !element.IsVariable {
		setName = b.staticSet(set, setName, element.Name, " : ")
	} else if initial := b.nameAt(n, "initialValue"); initial != "" {
		element.Initial = domainjson.Initial{Form: domainjson.InitialValue, Text: initial}
	}
	if set != nil && isBuiltInType(set) {
		element.Kind, element.Type = domainjson.DataValue, setName
	} else {
		element.Concept = setName
	}
	b.add(element)
	b.addEnds(n)
}

func isAnonymous(n *node) bool {
	return n.kind == "MapletIndividual" && (n.name() == anonymous || n.name() == "")
}

// addEnds says which pair a named maplet is, as far as the model does.
func (b *builder) addEnds(n *node) {
	antecedent, image := b.nameAt(n, "antecedent"), b.nameAt(n, "image")
	switch {
	case antecedent != "" && image != "":
		b.addFact(n.name()+".ends", fmt.Sprintf("%s = %s |-> %s", n.name(), antecedent, image))
	case antecedent != "":
		b.addFact(n.name()+".ends", fmt.Sprintf("%s : dom({%s})", antecedent, n.name()))
	case image != "":
		b.addFact(n.name()+".ends", fmt.Sprintf("%s : ran({%s})", image, n.name()))
	}
}

func (b *builder) addAssociation(n *node) {
	relation := b.relation(n, "parentConcept")
	var listed []*node
	var named []string
	for _, individual := range n.owned("individuals") {
		if isAnonymous(individual) && b.setOf(individual) == n {
			listed = append(listed, individual)
			continue
		}
		b.addIndividual(individual)
		if !isAnonymous(individual) && !individual.flag("isVariable") {
			named = append(named, individual.name())
		}
	}
	pairs := b.maplets(listed)
	switch {
	case relation.IsVariable && len(pairs) > 0:
		relation.Maplets = pairs
		b.note(n, fmt.Sprintf("the maplets of %s are imported as its first value; the MPS tool makes them an invariant", n.name()),
			"add a predicate if they must always hold")
	case relation.IsVariable:
	case n.flag("isEnumeration") && len(named) > 0:
		b.addFact(relation.Name+".pairs", relation.Name+" = {"+strings.Join(append(named, pairTexts(pairs)...), ", ")+"}")
	case n.flag("isEnumeration") || b.leaveNoRoom(n, relation, pairs):
		relation.Maplets = pairs
	default:
		b.addPairs(relation.Name, pairs)
	}
	b.add(relation)
}

// leaveNoRoom reports whether a function has a pair for each individual of its
// enumerated domain. Only then does "these are pairs" mean "these are the pairs".
func (b *builder) leaveNoRoom(n *node, relation domainjson.Element, pairs []domainjson.Maplet) bool {
	domain := b.target(n, "domain")
	if relation.RangeCardinality == nil || relation.RangeCardinality.Max != 1 || domain == nil || !domain.flag("isEnumeration") {
		return false
	}
	mapped := map[string]bool{}
	for _, pair := range pairs {
		mapped[pair.Antecedent] = true
	}
	for _, individual := range domain.children {
		if individual.role == "individuals" && isFixedMember(individual) && !mapped[individual.name()] {
			return false
		}
	}
	return true
}

// addPairs states membership, which is all that an anonymous maplet gives.
func (b *builder) addPairs(relation string, pairs []domainjson.Maplet) {
	if len(pairs) > 0 {
		b.addFact(relation+".pairs", "{"+strings.Join(pairTexts(pairs), ", ")+"} <: "+relation)
	}
}

func pairTexts(pairs []domainjson.Maplet) []string {
	var texts []string
	for _, pair := range pairs {
		texts = append(texts, pair.Antecedent+" |-> "+pair.Image)
	}
	return texts
}
