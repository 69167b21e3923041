package mps

import (
	"testing"

	"kaossync/bsystem/formula"
)

var declared = vocabulary{"S": true, "T": true, "f": true, "x": false, "y": false}

func TestBReadsAsEventB(t *testing.T) {
	for b, eventB := range map[string]string{
		"x : NATURAL & y : INTEGER & x : NATURAL1": "x ∈ ℕ ∧ y ∈ ℤ ∧ x ∈ ℕ1",
		"!(x,y).(x < y => neg(y < x))":             "∀x,y·x < y ⇒ ¬y < x",
		"!x,y.(x : S \\ T => y > 0)":               "∀x,y·x ∈ S ∖ T ⇒ y > 0",
		"#x.(x > y) => x > 0":                      "(∃x·x > y) ⇒ x > 0",
		"y > 0 & #x.(x > y) or y = 0":              "(y > 0 ∧ (∃x·x > y)) ∨ y = 0",
		"x = 1 or x = 2 & y = 1":                   "(x = 1 ∨ x = 2) ∧ y = 1",
		"x = 1 => x = 2 => y = 1":                  "(x = 1 ⇒ x = 2) ⇒ y = 1",
		"x = 1 & (x = 2) <=> (y = 1)":              "x = 1 ∧ (x = 2 ⇔ y = 1)",
		"x - y * 2 = y ** 2":                       "x − y ∗ 2 = y ^ 2",
		"f <: S * T * A":                           "f ⊆ S × T × A",
		"f <: S ** T":                              "f ⊆ S × T",
		"x : A \\/ B - C":                          "x ∈ A ∪ (B ∖ C)",
		"A = dom(f) - B":                           "A = dom(f) ∖ B",
		"card(A - B) - 1 : x - 1..y":               "card(A ∖ B) − 1 ∈ x − 1‥y",
		"f /\\ id(S) = {}":                         "f ∩ (S ◁ id) = ∅",
		"A : FIN1(S)":                              "A ∈ ℙ1(S) ∧ finite(A)",
		"f = {x,y | x < y or x = 0 & y = 0}":       "f = {x ↦ y ∣ (x < y ∨ x = 0) ∧ y = 0}",
		"f(x, y) : {1, 2}":                         "f(x ↦ y) ∈ {1, 2}",
		"f = %(x,y).(x < y | x + y)":               "f = (λx ↦ y·x < y ∣ x + y)",
		"S = UNION(x).(x : T | f[{x}]) \\/ T":      "S = (⋃x·x ∈ T ∣ f[{x}]) ∪ T",
	} {
		want, err := formula.Parse(eventB, formula.Predicate, formula.Unicode)
		if err != nil {
			t.Fatal(eventB, err)
		}
		text := declared.eventB(b)
		if got, err := formula.Parse(text, formula.Predicate, formula.ASCII); err != nil || !formula.Same(got, want) {
			t.Errorf("%s became %s, want %s", b, text, eventB)
		}
	}
}

func TestFaultyTextIsKept(t *testing.T) {
	for _, text := range []string{"f(x)) = 1", "(x = 1", "x = [1)", "x y", ""} {
		if got := declared.eventB(text); got != text {
			t.Errorf("%q became %q", text, got)
		}
	}
}

func FuzzEventB(f *testing.F) {
	f.Add("!(x,y).(x : S - T & f = %z.(z : FIN(S) | {a,b | a <=> b}) => neg(x = y))")
	f.Fuzz(func(t *testing.T, text string) {
		if len(words(text)) > 0 && declared.eventB(text) == "" {
			t.Fatal("the text is lost")
		}
	})
}

func TestEndBrackets(t *testing.T) {
	for text, want := range map[string]string{
		"f(x) = 1":         "f(x) = 1",
		"x : f[{g(a ":      "x : f[{g(a)}]",
		"#p.(p > 0)) ) ":   "#p.(p > 0)",
		"card(S)) > 0":     "card(S)) > 0",
		"x : {a, b)":       "x : {a, b)",
		"f(x)) = (1 + (2)": "f(x)) = (1 + (2)",
	} {
		if got := withEndBrackets(text); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}
