package backward_test

import (
	"slices"
	"strings"
	"testing"

	"kaossync/internal/testkit/projecttest"
)

func TestPendingBlocksOnlyWhatDependsOnIt(t *testing.T) {
	start := shop(t)
	for _, c := range []struct{ name, file, items, reasons string }{
		{"untyped", contextFile, "constant c", "c: no formula gives it a type"},
		{"unparsed", contextFile, "axiom a top ∈", "a: it does not parse"},
		{"ill typed", contextFile, "axiom a top ∈ Book", "a: it does not type-check"},
		{"variable in an axiom", contextFile, "axiom a X_Person = ∅", "a: an axiom cannot mention the variable X_Person"},
		{"same label", contextFile, "axiom near.type top ≠ low", "near.type: another formula has the same label"},
		{"an ancestor's name", contextFile, "set Street", "Street: a level above already declares"},
		{"theory", contextFile, "constant q | axiom a q ∈ seq(Book) | axiom b q ≠ ∅", "a: Theory plug-in | b: does not type-check | q: it waits for a (seq is not declared; if it comes from the Theory plug-in"},
		{"theory operator", contextFile, "axiom a before(top, low)", "a: Theory plug-in"},
		{"untyped variable", machineFile, "variable v | action a v ≔ 1", "a: v, which has no type yet | v: no formula gives it a type"},
		{"inconsistent value", contextFile, "constant n | axiom a n ∈ 1‥3 ∧ n = 5", "n: 5 is not in 1‥3"},
	} {
		t.Run(c.name, func(t *testing.T) {
			w := start.Clone(t)
			w.Save(c.file, projecttest.Add(w.Text(c.file), projecttest.Items(c.items)...))
			w.Save(contextFile, projecttest.Add(w.Text(contextFile), "set Van"))
			plan := syncUntouched(t, w)
			same(t, "rules", rules(plan), "Van 1")
			got, want := projecttest.Troubles(plan), projecttest.Items(c.reasons)
			slices.Sort(got)
			isAsWanted := func(trouble, reason string) bool {
				element, cause, _ := strings.Cut(reason, ": ")
				return strings.HasPrefix(trouble, "pending "+element+":") && strings.Contains(trouble, cause)
			}
			if !slices.EqualFunc(got, want, isAsWanted) {
				t.Errorf("got %q, want %q", got, want)
			}
			w.WantQuiet()
		})
	}
}

func TestConceptTakesTheVariableNamedAfterIt(t *testing.T) {
	w := shop(t)
	w.Save(machineFile, projecttest.Add(w.Text(machineFile), "variable lent", "variable X_Book", "invariant a lent ⊆ Book", "invariant b X_Book ⊆ Book"))
	same(t, "rules", rules(syncUntouched(t, w)), "X_Book 2 | lent subset")
}
