package instance_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/forward"
	"kaossync/internal/verify/evaluate"
	"kaossync/internal/verify/instance"
)

// drawModel returns a relation r over the concepts A and B, with a sub-concept C of A, and says which sizes A may have.
func drawModel(t *rapid.T) (body string, sizesOfA []int, sizeOfB int) {
	sizesOfA, sizeOfB = []int{rapid.SampledFrom([]int{2, 1, 2, 1, 2, 2, 3}).Draw(t, "A")}, rapid.IntRange(1, 2).Draw(t, "B")
	a := closed("A", sizesOfA[0])
	if rapid.Bool().Draw(t, "open") {
		a, sizesOfA = `{"name": "A"}`, []int{1, 2}
	}
	cardinality := rapid.SampledFrom([]string{"*", "0..1", "1", "1..*", "2", "0..2", "2..*"})
	domain, rng := rapid.SampledFrom([]string{"A", "C"}).Draw(t, "domain"), rapid.SampledFrom([]string{"A", "B", "C"}).Draw(t, "range")
	relation := fmt.Sprintf(`{"name": "r", "domain": %q, "range": %q, "domainCardinality": %q, "rangeCardinality": %q`,
		domain, rng, cardinality.Draw(t, "domainCardinality"), cardinality.Draw(t, "rangeCardinality"))
	for _, flag := range []string{"isTransitive", "isSymmetric", "isASymmetric", "isReflexive", "isIrreflexive"} {
		if rng != "B" && rapid.IntRange(0, 3).Draw(t, flag) == 3 {
			relation += fmt.Sprintf(", %q: true", flag)
		}
	}
	formulas := rapid.SliceOfN(rapid.SampledFrom([]string{
		"C /= {}", "C <<: A", "r /= {}", "finite(C) & card(C) = 2", "finite(r) & card(r) < 2", "dom(r) = C", "#x.x /: dom(r)", "r[C] = ran(r)",
	}), 0, 3).Draw(t, "predicates")
	return fmt.Sprintf(`"typeConstants": false, "concepts": [%s, %s, {"name": "C", "parent": "A"}], "relations": [%s}], %s`,
		a, closed("B", sizeOfB), relation, predicates(formulas...)), sizesOfA, sizeOfB
}

// hasInstance tries every value of C and r.
func hasInstance(t *rapid.T, level *forward.Level, axioms []*formula.Node, sizeOfA, sizeOfB int) (found bool) {
	m := evaluate.Model{Types: level, Values: map[string]evaluate.Value{"A": evaluate.Carrier("a", sizeOfA), "B": evaluate.Carrier("b", sizeOfB)}}
	for _, element := range slices.Concat(m.Values["A"].Members(), m.Values["B"].Members()) {
		m.Values[element.String()] = element
	}
	err := m.Each([]string{"C", "r"}, func(m evaluate.Model) bool {
		found = !slices.ContainsFunc(axioms, func(axiom *formula.Node) bool {
			holds, err := m.Holds(axiom)
			return err != nil || !holds
		})
		return !found
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestAnswersAgreeWithTryingEveryValue(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		body, sizesOfA, sizeOfB := drawModel(t)
		levels := translate(outer, body)
		o := new(instance.Searcher).Search(outer.Context(), levels).Of("m0")
		context, _ := levels[0].Components()
		holds := func(isWanted func(label string) bool) bool {
			var axioms []*formula.Node
			for _, axiom := range context.Axioms {
				if isWanted(axiom.Label) {
					axioms = append(axioms, axiom.Formula)
				}
			}
			return slices.ContainsFunc(sizesOfA, func(size int) bool { return hasInstance(t, levels[0], axioms, size, sizeOfB) })
		}
		// An open concept may need more elements than are tried here.
		switch exists, isClosed := holds(func(string) bool { return true }), !strings.Contains(body, `{"name": "A"}`); {
		case exists && o.Answer != instance.Found, !exists && isClosed && o.Answer != instance.None:
			t.Fatalf("the answer is %s (%s), though there being an instance is %v:\n%s", o.Answer, o.Reason, exists, body)
		}
		for _, clash := range o.Clashes {
			if holds(func(label string) bool {
				return slices.ContainsFunc(clash.Statements(), func(s instance.Statement) bool { return s.Label == label })
			}) {
				t.Fatalf("%v is no clash in\n%s", clash.Statements(), body)
			}
		}
	})
}
