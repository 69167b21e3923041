package evaluate_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
	"kaossync/internal/testkit/formulatest"
	"kaossync/internal/verify/evaluate"
)

func small() evaluate.Model {
	carriers := map[string]evaluate.Value{"S": evaluate.Carrier("s", 2), "T": evaluate.Carrier("t", 2)}
	return evaluate.Model{Types: formulatest.Env(), Values: carriers, Min: -1, Max: 2}
}

func parse(t *testing.T, text string, c formula.Category) *formula.Node {
	t.Helper()
	n, err := formula.Parse(text, c, formula.ASCII)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return n
}

func TestValues(t *testing.T) {
	for text, want := range map[string]string{
		"1 + 2 ∗ 3 ∗ 2 − 2 ^ 3":                    "5",
		"(−7) ÷ 2 ↦ 7 mod 4 ↦ −(1)":                "−3 ↦ 3 ↦ −1",
		"min({5, 3}) ↦ max(10‥20)":                 "3 ↦ 20",
		"succ(100) ↦ (pred(0) ↦ TRUE)":             "101 ↦ (−1 ↦ TRUE)",
		"bool(1000 ∈ ℕ ∧ 0 ∉ ℕ1)":                  "TRUE",
		"bool(finite(ℕ) ∨ 2 < 2)":                  "FALSE",
		"ℕ ∩ {−5, 50}":                             "{50}",
		"({1, 2} ∪ {2, 3}) ∖ {1}":                  "{2, 3}",
		"ℙ1(S)":                                    "{{s1}, {s1, s2}, {s2}}",
		"{1} × BOOL":                               "{1 ↦ FALSE, 1 ↦ TRUE}",
		"{9} ◁ id":                                 "{9 ↦ 9}",
		"{1 ↦ 8} ; succ ; {9 ↦ 0}":                 "{1 ↦ 0}",
		"{2 ↦ 3} ∘ {1 ↦ 2}":                        "{1 ↦ 3}",
		"{1 ↦ 2, 3 ↦ 4} <+ {1 ↦ 5}":                "{1 ↦ 5, 3 ↦ 4}",
		"{1 ↦ 2, 4 ↦ 4} ⊗ {1 ↦ 3}":                 "{1 ↦ (2 ↦ 3)}",
		"{1 ↦ 2} ∥ {3 ↦ 4}":                        "{1 ↦ 3 ↦ (2 ↦ 4)}",
		"prj1(1 ↦ 2) ↦ prj2(1 ↦ 2)":                "1 ↦ 2",
		"{1 ↦ 2, 3 ↦ 4}∼[{4}]":                     "{3}",
		"λx·x ∈ ℕ1 ∣ x ∗ 10":                       "{1 ↦ 10, 2 ↦ 20}",
		"⋃x·x ∈ 0‥1 ∣ {x, 7}":                      "{0, 1, 7}",
		"⋂x·x ∈ 0‥1 ∣ {x, 7}":                      "{7}",
		"union({{1}, {2}}) ↦ inter({{1}, {1, 2}})": "{1, 2} ↦ {1}",
	} {
		if got, err := small().Eval(parse(t, text, formula.Expression)); err != nil || got.String() != want {
			t.Errorf("%s is %s, error %v, want %s", text, got, err, want)
		}
	}
}

func TestArrowsHaveTheKnownSizes(t *testing.T) {
	// From two elements to three, from three to two, and from two to two.
	for arrow, want := range map[string]string{
		"<->": "64 64 16", "<<->": "49 27 9", "<->>": "27 49 9", "<<->>": "25 25 7", "+->": "16 27 9", "-->": "9 8 4",
		">+>": "13 13 7", ">->": "6 0 2", "+->>": "0 12 2", "-->>": "0 6 2", ">->>": "0 0 2",
	} {
		text := strings.ReplaceAll("card(S @ 1..3) |-> card(1..3 @ S) |-> card(S @ T)", "@", arrow)
		got, err := small().Eval(parse(t, text, formula.Expression))
		if err != nil || strings.ReplaceAll(got.String(), " ↦", "") != want {
			t.Errorf("%s is %s, error %v, want %s", text, got, err, want)
		}
	}
}

func TestTheoremsHoldInEveryModelAndOthersDoNot(t *testing.T) {
	for text, theorem := range map[string]bool{
		"r ∈ S ⇸ T ⇔ r∼ ; r ⊆ id":                           true,
		"r ∈ S → T ⇔ (∀x·card(r[{x}]) = 1)":                 true,
		"partition(1‥4, {1, 1}, 2‥3, {4})":                  true,
		"partition(1‥2, {1}, {2, 1})":                       false,
		"partition(1‥2, {1}, 1‥2)":                          false,
		"partition(1‥2, {1})":                               false,
		"partition(1‥2, {1}, {2}, {3})":                     false,
		"partition(S, A, B) ⇔ A ∪ B = S ∧ A ∩ B = ∅":        true,
		"r <+ f = (dom(f) ⩤ r) ∪ f":                         true,
		"(A ◁ r) ∪ (A ⩤ r) = r ∧ ran(r ⩥ D) = ran(r) ∖ D":   true,
		"ran(r ▷ D) = ran(r) ∩ D":                           true,
		"(A ⊂ B ⇔ A ⊆ B ∧ A ≠ B) ∧ (A ⊄ B ⇔ A ⊈ B ∨ A = B)": true,
		"(m ≤ n ⇔ ¬m > n) ∧ (m ≥ n ⇔ n < m + 1)":            true,
		"n ≠ 0 ⇒ (m ∗ n) ÷ n = m":                           true,
		"∃a·a = m ∧ (∀m·m ∈ S)":                             true,
		"h ; h ⊆ h":                                         false,
		"∃x·x ∈ A":                                          false,
		"r[A ∩ B] = r[A] ∩ r[B]":                            false,
	} {
		n, always := parse(t, text, formula.Predicate), true
		var names []string
		for _, name := range formula.FreeNames(n) {
			if name != "S" && name != "T" {
				names = append(names, name)
			}
		}
		err := small().Each(names, func(m evaluate.Model) bool {
			holds, err := m.Holds(n)
			if err != nil {
				t.Errorf("%s in %v: %v", text, m.Values, err)
			}
			always = holds
			return holds
		})
		if err != nil || always != theorem {
			t.Errorf("%s always holds: %v, error %v", text, always, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for want, texts := range map[error][]string{
		evaluate.ErrIllDefined: {
			"1 ÷ 0 = 0", "(−1) mod 2 = 1", "2 ^ (−1) = 0", "card(ℕ) = 0", "max(ℕ) = 0", "min(1‥0) = 0", "{1 ↦ 2}(2) = 0",
			"{1 ↦ 2, 3 ↦ 4, 3 ↦ 5}(1) = 2", "inter(ℙ(S) ∖ ℙ(S)) = S", "∃x·x = −1 ∨ 1 ÷ x = 1", "1 ∈ {1} ∪ {1 ÷ 0}", "1 ÷ 0 = 0 ∧ ⊥",
		},
		evaluate.ErrTooLarge: {"2 ^ 64 > 0", "99999999999999999999 > 0", "card(ℙ(1‥40)) > 0", "finite(ℕ ∖ {0})", "card((0‥2 ^ 62) ∖ {0}) > 0"},
	} {
		for _, text := range texts {
			if _, err := small().Holds(parse(t, text, formula.Predicate)); !errors.Is(err, want) {
				t.Errorf("%s: error %v, want %v", text, err, want)
			}
		}
	}
	for text, want := range map[string]string{"a ∈ S": "a has no value", "S = T": "type mismatch"} {
		if _, err := small().Holds(parse(t, text, formula.Predicate)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %s", text, err, want)
		}
	}
}

func drawModel(t *rapid.T) evaluate.Model {
	m := small()
	m.Min, m.Max = 0, 1
	for _, name := range strings.Fields("a b t m n p A B D N f r h SS") {
		values, err := m.All(m.Types.TypeOf(name))
		if err != nil {
			t.Fatal(err)
		}
		m.Values[name] = rapid.SampledFrom(values).Draw(t, name)
	}
	return m
}

func TestVouchingForTypesChangesNoAnswerAndNoCount(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, m := formulatest.WellTyped().Draw(t, "predicate"), drawModel(t)
		answer := func(isWellTyped bool) string {
			m.IsWellTyped, m.Steps, m.MaxSteps = isWellTyped, new(int), 1<<20
			holds, err := m.Holds(n)
			return fmt.Sprint(holds, err, *m.Steps)
		}
		if got, want := answer(true), answer(false); got != want {
			t.Fatalf("%s: got %s, want %s", n, got, want)
		}
	})
}

func TestSubstitutingANameIsChangingItsValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, m := formulatest.WellTyped().Draw(t, "predicate"), drawModel(t)
		// Generated formulas bind a, so this must avoid capture.
		got, gotErr := m.Holds(formula.Substitute(n, map[string]*formula.Node{"b": formula.Name("a")}))
		m.Values["b"] = m.Values["a"]
		want, err := m.Holds(n)
		if err != nil && !errors.Is(err, evaluate.ErrIllDefined) && !errors.Is(err, evaluate.ErrTooLarge) {
			t.Fatalf("%s: %v", n, err)
		}
		if got != want || (gotErr == nil) != (err == nil) {
			t.Fatalf("%s is %v (%v), but %v (%v) after substitution", n, want, err, got, gotErr)
		}
	})
}
