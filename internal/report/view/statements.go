package view

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/statement"
)

// phrases put each form of statement in words, with its operands for %s.
var phrases = map[statement.Form]string{
	statement.Finite: "finite%s", statement.Size: "size %s", statement.MinSize: "size ≥ %s", statement.MaxSize: "size ≤ %s",
	statement.Closure: "exactly %s", statement.Members: "only %s", statement.Includes: "includes %s",
	statement.Partition: "partitioned into %s", statement.CoveredBy: "covered by %s",
	statement.Maplets: "exactly %s", statement.Images: "maps %s", statement.Value: "= %s",
	statement.SubsetOf: "subset of %s", statement.DisjointFrom: "disjoint from %s", statement.DistinctFrom: "≠ %s",
}

// Phrase says in words what a statement says of its subject.
func Phrase(s statement.Statement) string {
	var items []string
	if s.Form == statement.Maplets || s.Form == statement.Images {
		for ends := range slices.Chunk(s.Operands, 2) {
			items = append(items, formula.New(formula.Maplet, ends...).String())
		}
	} else {
		for _, operand := range s.Operands {
			items = append(items, SetText(operand))
		}
	}
	return OneLine(fmt.Sprintf(phrases[s.Form], strings.Join(items, ", ")))
}

// Statements returns those of a predicate that keys give, and none for any other element.
func (e *Element) Statements() []forward.Stated {
	if e.Entity == nil || !e.Entity.IsKey {
		return nil
	}
	return e.Level.Stated(e.Entity.Key())
}
