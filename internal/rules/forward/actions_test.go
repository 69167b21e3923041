package forward_test

import (
	"strings"
	"testing"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

func initialisation(level *forward.Level) string {
	_, machine := level.Components()
	machine.Name, machine.Refines, machine.Sees, machine.Variables, machine.Invariants = "", "", nil, nil, nil
	text := strings.TrimSpace(describe(machine))
	if machine.Events[0].Extended {
		return "extended\n" + text
	}
	return text
}

func TestInitialisation(t *testing.T) {
	const (
		empty    = `a:"concepts": [{"name": "A", "isVariable": true}]`
		anyPool  = `a:"concepts": [{"name": "A", "isVariable": true, "initial": null}]`
		total    = `"attributes": [{"name": "f", "domain": "X_A", "range": "BOOL", "isVariable": true, "isFunctional": true, "isTotal": true`
		together = `a:"dataValues": [{"name": "k", "type": "BOOL", "isVariable": true, "initial": "TRUE"},
			{"name": "x", "type": "INTEGER", "isVariable": true, "initialSuchThat": "x' > 0 & y' > x'"},
			{"name": "y", "type": "INTEGER", "isVariable": true, "initialSuchThat": "x'>0 ∧ y'>x'"}]`
	)
	for name, c := range map[string]struct {
		models []string
		want   string
	}{
		"∅ over an empty domain": {[]string{empty, `b:"parent": "a", ` + total + `}]`}, "extended\ninit f.init: f ≔ ∅"},
		"∅ keeps its type":       {[]string{empty, `b:"parent": "a", ` + total + `, "initial": null}]`}, "extended\ninit f.init: f :∈ (∅ ⦂ ℙ(A)) → BOOL"},
		"∅ is not reflexive": {[]string{`a:"relations": [{"name": "r", "domain": "BOOL", "range": "BOOL", "isVariable": true, "isReflexive": true}]`},
			"init r.init: r :∣ r' ∈ BOOL ↔ BOOL ∧ BOOL ◁ id ⊆ r'"},
		"∅ is not surjective": {[]string{`a:"relations": [{"name": "r", "domain": "BOOL", "range": "BOOL", "isVariable": true, "domainCardinality": "1..*"}]`},
			"init r.init: r :∣ r' ∈ BOOL ↔ BOOL ∧ (∀xx·xx ∈ BOOL ⇒ r'∼[{xx}] ≠ ∅)"},
		"a set as a value": {[]string{`a:"dataValues": [{"name": "s", "type": "POW(BOOL)", "isVariable": true}, {"name": "t", "type": "POW1(BOOL)", "isVariable": true}]`},
			"init s.init: s ≔ ∅\ninit t.init: t :∈ ℙ1(BOOL)"},
		"joint":                    {[]string{anyPool + ", " + total + `}]`}, "init X_A.init: X_A, f :∣ X_A' ⊆ A ∧ f' ∈ X_A' → BOOL"},
		"joint with an inherited":  {[]string{anyPool, `b:"parent": "a", ` + total + `}]`}, "init X_A.init: X_A, f :∣ X_A' ⊆ A ∧ f' ∈ X_A' → BOOL"},
		"below a restated action":  {[]string{anyPool, `b:"parent": "a", ` + total + `}]`, `c:"parent": "b", "drops": ["f"]`}, "witness f': X_A' ⊆ A ∧ f' ∈ X_A' → BOOL\ninit X_A.init: X_A :∣ ∃f0⦂ℙ(A × BOOL)·X_A' ⊆ A ∧ f0 ∈ X_A' → BOOL"},
		"over a dropped variable":  {[]string{anyPool, `b:"parent": "a", "drops": ["X_A"], ` + total + `}]`}, "witness X_A': X_A' ⊆ A ∧ f' ∈ X_A' → BOOL\ninit f.init: f :∣ ∃X_A0⦂ℙ(A)·X_A0 ⊆ A ∧ f' ∈ X_A0 → BOOL"},
		"one predicate, two texts": {[]string{together}, "init k.init: k ≔ TRUE\ninit x.init: x, y :∣ x' > 0 ∧ y' > x'"},
		"a drop repeats the rest":  {[]string{together, `b:"parent": "a", "drops": ["k"]`}, "init x.init: x, y :∣ x' > 0 ∧ y' > x'"},
		"a drop splits": {[]string{strings.NewReplacer("y' > x'", "y' > 1", "y'>x'", "y'>1").Replace(together), `b:"parent": "a", "drops": ["x"]`},
			"witness x': x' > 0 ∧ y' > 1\ninit k.init: k ≔ TRUE\ninit y.init: y :∣ y' > 1"},
	} {
		t.Run(name, func(t *testing.T) {
			levels := translateClean(t, c.models...).Levels
			if got := initialisation(levels[len(levels)-1]); got != c.want {
				t.Errorf("got\n%s\nwant\n%s", got, c.want)
			}
		})
	}
}

func TestDefaultInit(t *testing.T) {
	level := translateClean(t, `m:"concepts": [{"name": "A", "isVariable": true, "initial": "A"}],
		"individuals": [{"name": "v", "concept": "X_A", "isVariable": true}]`).Levels[0]
	byDefault, anyValue := level.DefaultInit("X_A")
	if want := "X_A, v :∣ X_A' ⊆ A ∧ v' ∈ X_A'"; byDefault.String() != want || anyValue.String() != want {
		t.Errorf("got %s and %s", byDefault, anyValue)
	}
	v := level.Entity(meaning.Key{Name: "v"})
	if byDefault, _ = level.DefaultInit("v"); !v.InitIsAny || v.Init.String() != "v :∈ A" || !formula.Same(byDefault, v.Init) {
		t.Errorf("v starts with %s, by default %s", v.Init, byDefault)
	}
	if byDefault, anyValue = level.DefaultInit("A"); byDefault != nil || anyValue != nil {
		t.Error("a set has no action")
	}
}
