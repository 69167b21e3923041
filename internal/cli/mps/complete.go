package mps

import (
	"fmt"
	"math"

	"kaossync/domainjson"
	"kaossync/internal/syntax/diag"
)

// gap marks what a model file cannot leave out and the source does not give.
// It is neither a name nor a formula, so the model checks point at it.
func gap(what string) string { return "??" + what + "??" }

// complete fills the gaps of an element that was left unfinished in the editor.
func complete(e *domainjson.Element) {
	fill := func(text *string, what string) {
		if *text == "" {
			*text = gap("no " + what)
		}
	}
	fill(&e.Name, "name")
	switch e.Kind {
	case domainjson.Individual:
		fill(&e.Concept, "concept")
	case domainjson.DataValue:
		fill(&e.Type, "type")
	case domainjson.Relation, domainjson.Attribute:
		fill(&e.Domain, "domain")
		fill(&e.Range, "range")
	case domainjson.Predicate:
		fill(&e.Formula, "atoms")
	}
	for _, names := range [][]string{e.Individuals, e.Elements} {
		for i := range names {
			fill(&names[i], "name")
		}
	}
	for i := range e.Maplets {
		fill(&e.Maplets[i].Antecedent, "antecedent")
		fill(&e.Maplets[i].Image, "image")
	}
}

func isCardinality(c domainjson.Cardinality) bool {
	return c.Min >= 0 && max(c.Min, c.Max) < math.MaxInt32 && (c.Max == domainjson.Unbounded || c.Max >= c.Min)
}

// keepFault records what has no spelling in a model file as a predicate that fails the model checks.
func (b *builder) keepFault(n *node, label, fault string) {
	label = b.freeLabel(label)
	b.report(diag.Warning, "mps-fault", n, fmt.Sprintf("%s; predicate %s stands in for it", fault, label),
		"correct the element, then delete that predicate")
	b.add(domainjson.Element{Kind: domainjson.Predicate, Name: label, Formula: gap(fault)})
}
