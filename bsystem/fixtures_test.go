package bsystem

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
)

// tester is what *testing.T and *rapid.T share.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func mustParse(t tester, text string, scope Scope) *Document {
	t.Helper()
	d, err := Parse("mm.sys", []byte(text), scope)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return d
}

func mustUpdate(t tester, d *Document, want *Component, types formula.Env) string {
	t.Helper()
	data, err := d.Update(want, types)
	if err != nil {
		t.Fatalf("%v in updating\n%s", err, d.text)
	}
	return string(data)
}

func eventB(text string, c formula.Category) *formula.Node {
	n, err := formula.Parse(text, c, formula.Unicode)
	if err != nil {
		panic(fmt.Sprintf("%s: %v", text, err))
	}
	return n
}

func predicate(label, text string) Clause {
	return Clause{Label: label, Formula: eventB(text, formula.Predicate)}
}

func theorem(label, text string) Clause {
	clause := predicate(label, text)
	clause.Theorem = true
	return clause
}

func action(text string) Clause { return Clause{Formula: eventB(text, formula.Assignment)} }

func declarations(names ...string) (list []Declaration) {
	for _, name := range names {
		list = append(list, Declaration{Name: name})
	}
	return list
}

// typesOf infers the types of a component's names as Rodin would.
func typesOf(c *Component, outer formula.Types) formula.Types {
	types := formula.Types{}
	maps.Copy(types, outer)
	for _, set := range c.Sets {
		types[set.Name] = formula.CarrierSet(set.Name)
	}
	for _, clause := range slices.Concat(c.Axioms, c.Invariants) {
		if clause.Formula != nil {
			inferred, _ := formula.Check(clause.Formula, types)
			maps.Copy(types, inferred)
		}
	}
	return types
}

func summarise(clauses []Clause) (lines []string) {
	for _, clause := range clauses {
		line := clause.Label + ": "
		if clause.Theorem {
			line = "theorem " + line
		}
		if clause.Formula == nil {
			lines = append(lines, line+"? "+clause.Problem)
		} else {
			lines = append(lines, line+clause.Formula.String())
		}
	}
	return lines
}

func namesOf(list []Declaration) (names []string) {
	for _, declaration := range list {
		names = append(names, declaration.Name)
	}
	return names
}

func sameLines(t tester, got, want []string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
