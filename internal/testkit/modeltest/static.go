package modeltest

import (
	"fmt"
	"strconv"

	"kaossync/domainjson"
)

// staticMakers each add an element or two that need no machine.
var staticMakers = []func(*generator){
	(*generator).closedConcept,
	(*generator).openConcept,
	(*generator).subConcept,
	(*generator).sizedConcept,
	(*generator).individual,
	(*generator).enumeration,
	(*generator).definedSet,
	(*generator).dataValue,
	func(g *generator) { g.boundedRelation(false) },
	func(g *generator) { g.flaggedRelation(false) },
	func(g *generator) { g.attribute(false) },
	func(g *generator) { g.mappedAttribute(false) },
	(*generator).axiom,
	(*generator).hornClause,
}

func (g *generator) closedConcept() {
	e := domainjson.Element{Kind: domainjson.Concept, Name: g.name("Concept"), Individuals: g.names("ind", 3)}
	if g.oneIn(4) {
		e.Comments = map[string]string{e.Individuals[0]: "The first."}
	}
	g.addClosed(e, e.Individuals)
}

func (g *generator) enumeration() {
	e := domainjson.Element{Kind: domainjson.DataSet, Name: g.name("STATES"), Elements: g.names("state", 4)}
	g.addClosed(e, e.Elements)
}

func (g *generator) addClosed(e domainjson.Element, members []string) {
	g.add(e)
	g.sets, g.closed = append(g.sets, set{e.Name, members}), append(g.closed, set{e.Name, members})
}

func (g *generator) openConcept() {
	e := domainjson.Element{Kind: domainjson.Concept, Name: g.name("Concept")}
	switch g.IntN(3) {
	case 0:
		e.Individuals, e.Closed = g.names("ind", 2), new(false)
	case 1:
		e.Kind, e.Name = domainjson.DataSet, g.name("DATA")
	}
	g.add(e)
	g.sets = append(g.sets, set{e.Name, e.Individuals})
}

func (g *generator) subConcept() {
	e := domainjson.Element{Kind: domainjson.Concept, Name: g.name("Sub"), Parent: pick(g, g.sets).text}
	switch g.IntN(4) {
	case 0:
		e.Parent = "POW1(" + e.Parent + ")"
	case 1:
		e.Individuals = g.names("ind", 1)
	}
	g.add(e)
	g.sets = append(g.sets, set{e.Name, e.Individuals})
}

func (g *generator) individual() {
	g.add(domainjson.Element{Kind: domainjson.Individual, Name: g.name("one"), Concept: pick(g, g.sets).text})
}

func (g *generator) definedSet() {
	name, high := g.name("RANGE"), strconv.Itoa(1+g.IntN(9))
	if len(g.integers) > 0 {
		high = pick(g, g.integers)
	}
	label := g.predicate(domainjson.Element{Formula: fmt.Sprintf("%s = 0..%s", name, high)})
	g.add(domainjson.Element{Kind: domainjson.DataSet, Name: name, DefinedBy: label})
	g.sets = append(g.sets, set{text: name})
}

func (g *generator) dataValue() {
	e := domainjson.Element{Kind: domainjson.DataValue, Name: g.name("value"), Type: g.dataType()}
	switch e.Type {
	case "NATURAL":
		e.LexicalForm = new(strconv.Itoa(g.IntN(100)))
		g.integers = append(g.integers, e.Name)
	case "INTEGER":
		e.TypeIsTheorem = g.oneIn(2)
	case "BOOL":
		e.LexicalForm = new("TRUE")
	case "STRING":
		e.LexicalForm = new("some text")
	}
	g.add(e)
}

func (g *generator) dataType() string {
	types := []string{"NATURAL", "NATURAL", "INTEGER", "BOOL", "STRING", "FLOAT", "1..9", "POW(NATURAL)"}
	return types[g.IntN(len(types))]
}

func (g *generator) cardinality() *domainjson.Cardinality {
	const many = domainjson.Unbounded
	bounds := [][2]int{{0, 1}, {0, 1}, {1, 1}, {1, 1}, {1, many}, {2, many}, {0, 3}, {2, 2}, {1, 4}}
	if g.oneIn(3) {
		return nil
	}
	chosen := bounds[g.IntN(len(bounds))]
	return &domainjson.Cardinality{Min: chosen[0], Max: chosen[1]}
}

// end picks the domain or the range of a relation.
func (g *generator) end(variable bool) string {
	if variable && len(g.varying) > 0 && g.oneIn(3) {
		return pick(g, g.varying).text
	}
	return pick(g, g.sets).text
}

func (g *generator) addRelation(e domainjson.Element) {
	if g.oneIn(6) {
		e.TypeConstant = new(g.oneIn(2))
	}
	g.add(e)
	g.relations = append(g.relations, relation{e.Name, e.Domain, e.Range, e.IsVariable})
}

func (g *generator) boundedRelation(variable bool) {
	e := domainjson.Element{
		Kind: domainjson.Relation, Name: g.name("rel"), IsVariable: variable, Domain: g.end(variable), Range: g.end(variable),
		DomainCardinality: g.cardinality(), RangeCardinality: g.cardinality(),
	}
	if len(g.relations) > 0 && g.oneIn(3) {
		if parent := pick(g, g.relations); variable || !parent.variable {
			e.Parent, e.Domain, e.Range = parent.name, parent.domain, parent.rng
		}
	}
	g.addRelation(e)
}

func (g *generator) flaggedRelation(variable bool) {
	on := pick(g, g.closed)
	e := domainjson.Element{
		Kind: domainjson.Relation, Name: g.name("link"), IsVariable: variable, Domain: on.text, Range: on.text,
		IsTransitive: g.oneIn(2), IsSymmetric: g.oneIn(3), IsASymmetric: g.oneIn(3), IsReflexive: g.oneIn(3),
	}
	e.IsIrreflexive = !e.IsReflexive && g.oneIn(2)
	if e.IsReflexive && g.oneIn(2) {
		for _, member := range on.members {
			e.Maplets = append(e.Maplets, domainjson.Maplet{Antecedent: member, Image: member})
		}
	}
	g.addRelation(e)
}

func (g *generator) attribute(variable bool) {
	e := domainjson.Element{
		Kind: domainjson.Attribute, Name: g.name("attr"), IsVariable: variable, Domain: g.end(variable), Range: g.dataType(),
		IsFunctional: !g.oneIn(4), IsTotal: g.oneIn(2),
	}
	if g.oneIn(5) {
		e.DomainCardinality = g.cardinality()
	}
	if variable {
		e.Initial = g.defaultOrAny()
	}
	if len(g.relations) > 0 && g.oneIn(5) {
		if other := pick(g, g.relations); variable || !other.variable {
			e.Domain = "dom(" + other.name + ")"
		}
	}
	g.addRelation(e)
}

func (g *generator) mappedAttribute(variable bool) {
	domain, rng := pick(g, g.closed), pick(g, g.closed)
	if g.oneIn(3) {
		rng = set{"INTEGER", []string{"0", "7", "-3"}}
	}
	e := domainjson.Element{
		Kind: domainjson.Attribute, Name: g.name("attr"), IsVariable: variable, Domain: domain.text, Range: rng.text,
		IsFunctional: true, IsTotal: true,
	}
	for _, member := range domain.members {
		e.Maplets = append(e.Maplets, domainjson.Maplet{Antecedent: member, Image: pick(g, rng.members)})
	}
	g.addRelation(e)
}

func (g *generator) predicate(e domainjson.Element) (label string) {
	e.Kind, e.Name = domainjson.Predicate, g.name("p.")
	g.add(e)
	return e.Name
}

func (g *generator) axiom() {
	on := pick(g, g.sets).text
	switch g.IntN(3) {
	case 0:
		g.predicate(domainjson.Element{Formula: fmt.Sprintf("finite(%s)", on)})
	case 1:
		g.predicate(domainjson.Element{Formula: fmt.Sprintf("∀el·el ∈ %s ⇒ {el} ⊆ %[1]s", on), Theorem: true})
	default:
		g.predicate(domainjson.Element{Formula: fmt.Sprintf("#el.(el : %s)", on)})
	}
}

func (g *generator) hornClause() {
	if len(g.relations) == 0 {
		return
	}
	r := pick(g, g.relations)
	g.predicate(domainjson.Element{
		Body: []string{r.name + "(?from, ?to)", fmt.Sprintf("not(%s[{?from}] = {?to})", r.name)},
		Head: []string{r.name + "(?from, ?other)", "?other /= ?to"},
	})
}

// sizedConcept adds a concept with keys that give formulas of their own, and a part of it that has a member.
func (g *generator) sizedConcept() {
	name := g.name("Stock")
	g.add(domainjson.Element{Kind: domainjson.Concept, Name: name, Structure: domainjson.Structure{Finite: true, Size: strconv.Itoa(2 + g.IntN(3))}})
	g.add(domainjson.Element{Kind: domainjson.Concept, Name: g.name("Spare"), Parent: name, NonEmpty: true})
}
