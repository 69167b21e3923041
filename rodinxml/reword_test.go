package rodinxml

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/testkit/formulatest"
)

func parsed(text string) *formula.Node {
	node, err := formula.Parse(text, formula.Predicate, formula.Unicode)
	if err != nil {
		if node, err = formula.Parse(text, formula.Assignment, formula.Unicode); err != nil {
			panic(fmt.Sprintf("%s: %v", text, err))
		}
	}
	return node
}

func changed(text string, to *formula.Node) string {
	return formulaText(&bsystem.Clause{Text: text, Formula: parsed(text)}, &bsystem.Clause{Formula: to})
}

// Each row is checked both ways: the change, and taking it back.
func TestOnlyTheChangedPartIsWritten(t *testing.T) {
	for _, c := range [][2]string{
		{"x∈0‥2∗7", "x∈0‥2∗8"},
		{" ( (c)<4 )\n", " ( (d)<5 )\n"},
		{"r ⊆ (1‥3)×(1‥4)", "r ⊆ (1‥5)×(1‥4)"},
		{"n ∈ (0 ‥ 9)", "n ∈ (ℕ ∖ {1})"},
		{"x∈0‥9", "x∈ℕ"},
		{"x∗y > 0", "x∗(a + b) > 0"},
		{"x+1  <  y", "x+1  ≤  y"},
		{"f∈A →B", "f∈A ⇸B"},
		{"x>a+b", "x>(a+b)∗2"},
		{"s = { 1,2,3 }", "s = { 0,1,2,5,3,4 }"},
		{"s = {a↦1 , b↦2 , c↦3}", "s = {c↦3 , a↦1 , b↦2}"},
		{"partition(S,{a},\n\t{b})", "partition(S,{a},\n\t{b},\n\t{c})"},
		{"a>0 ∧\r\n  (b>0)", "a>0 ∧\r\n  (b>0) ∧\r\n  c > 0"},
		{"(a)>0", "(a)>0∧b>0"},
		{"∀x,y· x↦y∈r ⇒ x<3", "∀x,y,z· x↦y∈r ⇒ x<z"},
		{"f=(λx·x∈ℕ∣x+1)", "f=(λx·x∈ℕ1∣x+2)"},
		{"s={x+1∣x∈0‥3}", "s={x+2∣x∈0‥4}"},
		{"s={}∧n=−1", "s={}∧n=−2"},
		{"card( s )=2", "card( s ∪ t )=2"},
		{"v≔3", "v≔4"},
		{"v ≔3", "v :∈ℕ"},
		{"v,w≔1,(2)", "v,w,x≔1,(2),3"},
		{"f(a)≔1", "f(b)≔2"},
	} {
		for i, from := range c {
			if got := changed(from, parsed(c[1-i])); got != c[1-i] {
				t.Errorf("%q became %q, not %q", from, got, c[1-i])
			}
		}
	}
}

func TestAChangeGetsTheBracketsAndSpacesThatItNeeds(t *testing.T) {
	for _, c := range [][2]string{
		{"x=a+b", "x=a mod b"},
		{"x = a∗b+c", "x = (a−b)∗c"},
		{"s ∈ A×B↔C", "s ∈ (A→B)↔C"},
	} {
		if got := changed(c[0], parsed(c[1])); got != c[1] {
			t.Errorf("%q became %q, not %q", c[0], got, c[1])
		}
	}
}

func TestALongListKeepsItsText(t *testing.T) {
	pairs := make([]string, 20_000)
	for i := range pairs {
		pairs[i] = fmt.Sprintf("%d↦%d", i, i%7)
	}
	from := "r={" + strings.Join(pairs, ",") + "}"
	pairs[3], pairs[19_000] = "3↦9", "19000↦9"
	if want := "r={" + strings.Join(slices.Delete(pairs, 500, 600), ",") + "}"; changed(from, parsed(want)) != want {
		t.Error("the list was written anew")
	}
}

func TestAnyChangeSaysWhatIsWanted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		trees := formulatest.Tree(rapid.SampledFrom([]formula.Category{formula.Predicate, formula.Assignment}).Draw(t, "category"))
		from, to := strings.ReplaceAll(trees.Draw(t, "from").String(), " ", "  "), trees.Draw(t, "to")
		if got := changed(from, to); !formula.Same(parsed(got), to) {
			t.Fatalf("%s became %s, not %s", from, got, to)
		}
	})
}

func TestAChangeOfNumbersChangesNothingElse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from := strings.ReplaceAll(formulatest.Tree(formula.Predicate).Draw(t, "from").String(), " ", "\n ")
		want := []byte(from)
		var visit func(n *formula.Node)
		visit = func(n *formula.Node) {
			if n.Op == formula.Int {
				want[n.End-1] = '7'
			}
			for _, operand := range n.Args {
				visit(operand)
			}
		}
		visit(parsed(from))
		if got := changed(from, parsed(string(want))); got != string(want) {
			t.Fatalf("%q became %q, not %q", from, got, want)
		}
	})
}
