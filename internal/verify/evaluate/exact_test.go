package evaluate_test

import (
	"errors"
	"testing"

	"kaossync/bsystem/formula"
	"kaossync/internal/verify/evaluate"
)

func TestAnExactModelAnswersForAllIntegersOrNotAtAll(t *testing.T) {
	m := small()
	m.Exact, m.Defined = true, map[string]*formula.Node{"N": parse(t, "1000‥10 ^ 9", formula.Expression)}
	for text, want := range map[string]string{
		"∀x·x ∈ 50‥60 ⇒ x > 49":               "true",
		"∀x·x > 50 ∧ x < 60 ⇒ x ≠ 55":         "false",
		"∀x,y·x ↦ y ∈ {70 ↦ 80} ⇒ y = x + 10": "true",
		"∃x·x > 1000":                         "true",
		"∀x·x ∈ ℕ ⇒ x < 2":                    "false",
		"{x·x ∈ 98‥99 ∣ x + 1} = {99, 100}":   "true",
		"N ⊆ ℕ ∧ card(N) > 5 ∧ min(N) = 1000": "true",
		"N = 1000‥10 ^ 9 ∧ N ∩ {1, 1001} ≠ ∅": "true",
		"∀N·N ⊆ {1} ⇒ 1000 ∉ N":               "true",
		"ℕ ⊆ −5‥5":                            "false",
		"∀x·x ∈ ℕ ⇒ x < 100":                  "unknown",
		"∃x·x ∗ x = 144":                      "unknown",
		"{x ∣ x > 0} = {1, 2}":                "unknown",
		"{0 ↦ 0, 1 ↦ 0, 2 ↦ 0} ∈ ℕ → ℕ":       "unknown",
	} {
		got := "false"
		switch holds, err := m.Holds(parse(t, text, formula.Predicate)); {
		case errors.Is(err, evaluate.ErrTooLarge):
			got = "unknown"
		case err != nil:
			got = err.Error()
		case holds:
			got = "true"
		}
		if got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}
