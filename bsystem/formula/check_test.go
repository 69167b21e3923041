package formula_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
	"kaossync/internal/testkit/formulatest"
)

func TestTypeErrors(t *testing.T) {
	for _, c := range []struct{ marked, message, hint string }{
		{"m > 0 ∧ a = «t»", "in `a = t`: `t` has type T, but S is needed", "carrier set"},
		{"«A» ∈ B", "`A` has type ℙ(S), but S is needed", "write ⊆"},
		{"«a» ⊆ B", "`a` has type S, but ℙ(?) is needed", "write ∈"},
		{"«A» − B = A", "has type ℙ(S), but ℤ is needed", "∖"},
		{"f(«A») = t", "in `f(A)`", "r[S]"},
		{"r[«a»] = D", "has type S, but ℙ(S) is needed", "{x}"},
		{"dom(«A») = B", "but ℙ(?×?) is needed", "relation"},
		{"x ↦ a = «m ↦ t»", "has type ℤ×T, but ?×S is needed", ""},
		{"«x» ∈ Train", "the type of `x` cannot be determined", "spelling"},
		{"finite(«y»)", "`y` cannot be determined beyond ℙ(?)", "y ⊆ S"},
		{"∀«x»·a ∈ A", "the type of `x`", "x ∈ S"},
		{"«∅» = ∅", "the type of `∅`", "(∅ ⦂ ℙ(S))"},
		{"x = «{x}»", "contain itself", ""},
		{"∀«x»⦂A·x = x", "`A` is used as a type", "carrier sets"},
	} {
		_, err := formula.Check(parse(t, unmarked(c.marked), formula.Predicate), formulatest.Env())
		wantError(t, err, c.marked, c.message, c.hint)
	}
}

func TestTypeThatDoublesAtEachStepIsRefused(t *testing.T) {
	steps := []string{"x0 = 1"}
	for i := range 80 {
		steps = append(steps, fmt.Sprintf("x%d = x%d ↦ x%[2]d", i+1, i))
	}
	for range 2 {
		_, err := formula.Check(parse(t, strings.Join(steps, " ∧ "), formula.Predicate), nil)
		if err == nil || !strings.Contains(err.Error(), "more than 4000 parts") {
			t.Errorf("error %v", err)
		}
		slices.Reverse(steps)
	}
}

func TestTypeOfRefusesAPredicate(t *testing.T) {
	_, err := formula.TypeOf(parse(t, "1 < 2", formula.Predicate), nil)
	wantError(t, err, "«1 < 2»", "not an expression", "")
}

func TestNodeTypesOfShadowedNames(t *testing.T) {
	n := parse(t, "a ∈ A ∧ (∃a·a ↦ ∅ = m ↦ D)", formula.Predicate)
	types, err := formula.NodeTypes(n, formulatest.Env())
	if err != nil {
		t.Fatal(err)
	}
	exists := n.Args[1]
	pair := exists.Args[0].Args[0]
	for node, want := range map[*formula.Node]string{n.Args[0].Args[0]: "S", exists.Vars[0]: "ℤ", pair: "ℤ×ℙ(T)", pair.Args[1]: "ℙ(T)"} {
		if got := types[node].String(); got != want {
			t.Errorf("%s has type %s, want %s", node, got, want)
		}
	}
}

func TestNodeTypesCoversEveryExpression(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whole := formulatest.WellTyped().Draw(t, "predicate")
		types, err := formula.NodeTypes(whole, formulatest.Env())
		if err != nil {
			t.Fatal(err)
		}
		for todo := []*formula.Node{whole}; len(todo) > 0; todo = slices.Concat(todo[1:], todo[0].Vars, todo[0].Args) {
			if n := todo[0]; (types[n] != nil) != (n.Op.Category() == formula.Expression) {
				t.Fatalf("%s has type %s", n, types[n])
			}
		}
	})
}
