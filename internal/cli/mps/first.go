package mps

import (
	"fmt"
	"strconv"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
)

func (b *builder) addFirstLanguage() {
	for _, n := range b.root.owned("predicates") {
		b.addHornClause(n)
	}
	definitions := b.definitions()
	for _, n := range b.declared("concepts", "deducedConcepts") {
		b.addConcept(n)
	}
	for _, n := range b.declared("dataSets") {
		b.addDataSet(n, definitions[n.name()])
	}
	for _, n := range b.root.owned("dataValues") {
		b.addDataValue(n)
	}
	for _, n := range b.root.owned("relations") {
		relation := b.relation(n, "parentRelation")
		relation.Maplets = b.maplets(n.owned("maplets"))
		b.add(relation)
	}
	for _, n := range b.root.owned("attributes") {
		b.addAttribute(n)
	}
}

// definitions returns, for each name D, the first predicate D = E or D ⊆ E.
// The language has no link from a custom data set to its definition.
func (b *builder) definitions() map[string]string {
	labels := map[string]string{}
	for _, predicate := range b.model.Elements {
		parsed, err := formula.Parse(predicate.Formula, formula.Predicate, formula.ASCII)
		if err != nil {
			continue
		}
		for _, part := range formula.Conjuncts(parsed) {
			if part.Op != formula.Equal && part.Op != formula.SubsetEq && part.Op != formula.Subset {
				continue
			}
			name := part.Args[0].Name
			if part.Args[0].Op == formula.Ident && labels[name] == "" && !formula.Mentions(part.Args[1], name) {
				labels[name] = predicate.Name
			}
		}
	}
	return labels
}

func (b *builder) addConcept(n *node) {
	concept := domainjson.Element{
		Kind: domainjson.Concept, Name: n.name(), Parent: b.nameAt(n, "parentConcept"), IsVariable: n.flag("isVariable"),
	}
	for _, individual := range n.owned("individuals") {
		// The editor makes the owner the type; any other is reported as unread.
		if b.target(individual, "type") != n {
			individual.read["type"] = false
		}
		concept.Individuals = append(concept.Individuals, individual.name())
	}
	if !concept.IsVariable {
		b.noteDistinct(n, concept.Individuals)
	} else if len(concept.Individuals) > 0 {
		b.note(n, fmt.Sprintf("the individuals of %s are imported as its first members; the MPS tool makes them members for good", n.name()),
			"add a predicate if they may never leave")
	}
	b.add(concept)
}

func (b *builder) addDataSet(n *node, definition string) {
	if isBuiltInType(n) {
		return
	}
	set := domainjson.Element{Kind: domainjson.DataSet, Name: n.name()}
	for _, value := range n.owned("elements") {
		// An element's type is its enumeration, or STRING for the same.
		value.read["type"] = true
		set.Elements = append(set.Elements, value.name())
		if form := lexicalForm(value); form != "" {
			if set.Comments == nil {
				set.Comments = map[string]string{}
			}
			set.Comments[value.name()] = "lexical form: " + form
		}
	}
	if len(set.Elements) == 0 && n.kind == "EnumeratedDataSet" {
		set.Elements = []string{gap("no elements")}
	} else if len(set.Elements) == 0 {
		set.DefinedBy = definition
	}
	b.add(set)
}

// lexicalForm is empty where it just repeats the name.
func lexicalForm(value *node) string {
	form := value.property("lexicalForm")
	if strings.Trim(form, `"`) == value.name() {
		return ""
	}
	return form
}

func (b *builder) addDataValue(n *node) {
	value := domainjson.Element{Kind: domainjson.DataValue, Name: n.name(), Type: b.nameAt(n, "type")}
	if form := lexicalForm(n); form != "" {
		value.LexicalForm = &form
		if _, err := strconv.Atoi(form); err == nil || strings.EqualFold(form, "true") || strings.EqualFold(form, "false") {
			b.note(n, fmt.Sprintf("the lexical form %s now gives the value of %s; the MPS tool ignores it", form, n.name()),
				`remove "lexicalForm" to leave the value open`)
		}
	}
	b.add(value)
}

func (b *builder) addAttribute(n *node) {
	attribute := domainjson.Element{
		Kind: domainjson.Attribute, Name: n.name(), Domain: b.nameAt(n, "domain"), Range: b.nameAt(n, "range"),
		IsVariable: n.flag("isVariable"), IsFunctional: n.flag("isFunctional"), Maplets: b.maplets(n.owned("maplets")),
	}
	switch total := n.flag("isTotal"); {
	case attribute.IsFunctional && !b.hasTotal:
		attribute.IsTotal = true
		b.note(n, fmt.Sprintf("%s is imported as total, as every function was before the language had isTotal", n.name()),
			`remove "isTotal" if it is partial`)
	case attribute.IsFunctional:
		attribute.IsTotal = total
	case total:
		b.note(n, fmt.Sprintf("%s is not functional, so its isTotal is ignored, as in the MPS tool", n.name()), "")
	}
	b.add(attribute)
}
