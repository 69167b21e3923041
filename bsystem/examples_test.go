package bsystem

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem/formula"
)

// exampleLevels reads a listing of contexts and machines, and joins each pair into a system.
func exampleLevels(t *testing.T, listing string) (levels []*Component) {
	data, err := os.ReadFile(listing)
	if err != nil {
		t.Fatal(err)
	}
	var c *Component
	var actions []Clause
	for line := range strings.Lines(string(data)) {
		keyword, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		label, text, _ := strings.Cut(rest, ": ")
		switch keyword {
		case "context":
			c = &Component{Kind: System}
			levels = append(levels, c)
		case "machine":
			c.Name = rest
		case "refines":
			c.Refines = rest
		case "set":
			c.Sets = declarations(strings.Fields(rest)...)
		case "constant":
			c.Constants = declarations(strings.Fields(rest)...)
		case "variable":
			c.Variables = declarations(strings.Fields(rest)...)
		case "axiom":
			axiom := predicate(label, text)
			axiom.Enumerates = strings.HasPrefix(text, "partition(DataSet")
			c.Axioms = append(c.Axioms, axiom)
		case "invariant":
			c.Invariants = append(c.Invariants, predicate(label, text))
		case "init":
			actions = append(actions, action(text))
			c.Events = []Event{{Label: Initialisation, Actions: slices.Clone(actions)}}
		}
	}
	return levels
}

func TestExamples(t *testing.T) {
	unbracketed := strings.NewReplacer("(", "", ")", "")
	for _, example := range []string{"landing-gear", "ertms"} {
		dir := filepath.Join("testdata", "examples", example)
		outer := formula.Types{}
		for _, level := range exampleLevels(t, filepath.Join(dir, "expected.txt"))[:2] {
			file := FileName(level.Name, level.Refines != "")
			expected, err := os.ReadFile(filepath.Join(dir, file))
			if err != nil {
				t.Fatal(err)
			}
			scope, types := Scope{Types: outer}, typesOf(level, outer)
			written := mustUpdate(t, New(file, scope), level, types)
			if unbracketed.Replace(written) != unbracketed.Replace(string(expected)) {
				t.Errorf("%s is written as\n%s", file, written)
			}
			d := mustParse(t, string(expected), scope)
			sameContent(t, d.Component(), level)
			outer = maps.Clone(outer)
			maps.Copy(outer, d.Types())
			if !maps.EqualFunc(outer, types, (*formula.Type).Equal) {
				t.Errorf("%s has the types %v, want %v", file, outer, types)
			}
		}
	}
}

// sameContent compares what B text carries, in the order that it is read.
func sameContent(t tester, got, want *Component) {
	t.Helper()
	sameLines(t, []string{got.Name, got.Refines, got.Revision}, []string{want.Name, want.Refines, want.Revision})
	sameLines(t, got.Sees, want.Sees)
	sameLines(t, namesOf(got.Sets), namesOf(want.Sets))
	sameLines(t, slices.Sorted(slices.Values(namesOf(got.Constants))), slices.Sorted(slices.Values(namesOf(want.Constants))))
	sameLines(t, namesOf(got.Variables), namesOf(want.Variables))
	sameClauses(t, got.Axioms, want.Axioms)
	sameClauses(t, got.Invariants, want.Invariants)
	events := func(c *Component) (actions []Clause, others []string) {
		for _, event := range c.Events {
			if actions = append(actions, event.Actions...); event.Label != Initialisation {
				others = append(others, strings.Join(append([]string{event.Label, event.Body}, event.Refines...), "|"))
			}
		}
		return actions, others
	}
	gotActions, gotEvents := events(got)
	wantActions, wantEvents := events(want)
	sameClauses(t, gotActions, wantActions)
	sameLines(t, gotEvents, wantEvents)
}

func sameClauses(t tester, got, want []Clause) {
	t.Helper()
	rank := func(c Clause) int { return slices.Index([]bool{c.Enumerates, !c.Theorem, true}, true) }
	want = slices.SortedStableFunc(slices.Values(want), func(a, b Clause) int { return rank(a) - rank(b) })
	same := slices.EqualFunc(got, want, func(a, b Clause) bool {
		return a.Label == b.Label && rank(a) == rank(b) && formula.Same(a.Formula, b.Formula)
	})
	if !same {
		t.Fatalf("got\n%s\nwant\n%s", strings.Join(summarise(got), "\n"), strings.Join(summarise(want), "\n"))
	}
}
