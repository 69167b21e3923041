package modeltest

import (
	"cmp"
	"fmt"

	"kaossync/domainjson"
)

// dynamicMakers each add a variable or an invariant.
var dynamicMakers = []func(*generator){
	(*generator).variableConcept,
	(*generator).variableSubset,
	(*generator).scalar,
	(*generator).jointScalars,
	func(g *generator) { g.boundedRelation(true) },
	func(g *generator) { g.flaggedRelation(true) },
	func(g *generator) { g.attribute(true) },
	func(g *generator) { g.mappedAttribute(true) },
	(*generator).invariant,
}

func (g *generator) defaultOrAny() domainjson.Initial {
	if g.oneIn(4) {
		return domainjson.Initial{Form: domainjson.InitialAny}
	}
	return domainjson.Initial{}
}

func (g *generator) variableConcept() {
	e := domainjson.Element{Kind: domainjson.Concept, Name: g.name("Pool"), IsVariable: true, Initial: g.defaultOrAny()}
	if g.oneIn(2) {
		e.Individuals = g.names("ind", 2)
		if g.oneIn(2) {
			e.Closed = new(true)
		}
	}
	if g.oneIn(3) {
		e.VariableName = g.name("current")
		e.Comments = map[string]string{e.VariableName: "Those in use."}
	}
	g.add(e)
	g.varying = append(g.varying, set{text: cmp.Or(e.VariableName, "X_"+e.Name)})
}

func (g *generator) variableSubset() {
	e := domainjson.Element{
		Kind: domainjson.Concept, Name: g.name("Part"), Parent: g.end(true), IsVariable: true, VariableOnly: true, Initial: g.defaultOrAny(),
	}
	g.add(e)
	g.varying = append(g.varying, set{text: e.Name})
}

func (g *generator) scalar() {
	in := pick(g, g.closed)
	e := domainjson.Element{Kind: domainjson.Individual, Name: g.name("chosen"), Concept: in.text, IsVariable: true}
	switch g.IntN(4) {
	case 0:
		e.Initial = domainjson.Initial{Form: domainjson.InitialValue, Text: pick(g, in.members)}
	case 1:
		e.Initial = domainjson.Initial{Form: domainjson.InitialIn, Text: "{" + pick(g, in.members) + "}"}
	case 2:
		e.Kind, e.Concept, e.Type = domainjson.DataValue, "", g.dataType()
	}
	g.add(e)
}

func (g *generator) jointScalars() {
	low, high := g.name("low"), g.name("high")
	initial := domainjson.Initial{Form: domainjson.InitialSuchThat, Text: fmt.Sprintf("%s' : 0..9 & %s' = %[1]s' + 1", low, high)}
	for _, name := range []string{low, high} {
		g.add(domainjson.Element{Kind: domainjson.DataValue, Name: name, Type: "NATURAL", IsVariable: true, Initial: initial})
	}
	g.predicate(domainjson.Element{Formula: low + " < " + high})
}

func (g *generator) invariant() {
	if len(g.varying) == 0 || g.oneIn(4) {
		g.predicate(domainjson.Element{Formula: fmt.Sprintf("%s /= {}", pick(g, g.closed).text), Invariant: true, Theorem: g.oneIn(2)})
		return
	}
	e := domainjson.Element{Formula: fmt.Sprintf("finite(%s)", pick(g, g.varying).text)}
	if g.inherited != "" && g.oneIn(2) {
		e.Gluing, e.Formula = true, fmt.Sprintf("%s or %s /= {}", e.Formula, g.inherited)
	}
	g.predicate(e)
}
