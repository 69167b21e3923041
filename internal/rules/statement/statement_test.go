package statement

import (
	"reflect"
	"testing"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
)

func predicate(t *testing.T, text string) *formula.Node {
	t.Helper()
	p, err := formula.Parse(text, formula.Predicate, formula.Unicode)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestEachFormReadsBackWhatItWrites(t *testing.T) {
	texts := [formCount]string{
		Finite: "finite(S)", Size: "finite(S) ∧ card(S) = n", MinSize: "finite(S) ∧ card(S) ≥ 2", MaxSize: "finite(S) ∧ card(S) ≤ 2",
		Closure: "partition(S, {a}, {b})", Partition: "partition(S, A, {b})", Maplets: "S = {a ↦ 1, b ↦ 2}", Members: "S = {a, b}",
		CoveredBy: "S = A ∪ {b}", Value: "S = 1‥n", SubsetOf: "S ⊆ A", DisjointFrom: "S ∩ A = ∅", DistinctFrom: "S ≠ a", Includes: "a ↦ 1 ∈ S", Images: "S(a) = b",
	}
	for form := range formCount {
		p := predicate(t, texts[form])
		if said := Read(p); len(said) != 1 || said[0].Form != form || said[0].Subject != "S" || !formula.Same(said[0].Formula(), p) {
			t.Errorf("%s reads as %+v, not as %q", p, said, form.Key())
		}
		if !domainjson.Addition.HasKey(form.Key()) {
			t.Errorf("an addition has no key %q", form.Key())
		}
	}
}

func TestSame(t *testing.T) {
	for want, pairs := range map[bool][][2]string{
		true: {
			{"3 = card(S)", "finite(S) ∧ card(S) = 3"}, {"card(S) > 0", "1 ≤ card(S)"}, {"card(S) ∈ 1‥2", "card(S) ≤ 2 ∧ card(S) ≥ 1"},
			{"∅ = B ∩ A", "partition(A ∪ B, A, B)"}, {"¬ a = b", "b ≠ a"}, {"B ∪ A = S", "S = A ∪ B"}, {"{a, b} ⊆ S", "b ∈ S ∧ a ∈ S"},
			{"A ∈ ℙ(S) ∧ B ⊆ S", "A ∪ B ⊆ S"}, {"r = {a ↦ 1, b ↦ 2}", "{b ↦ 2, a ↦ 1} = r"},
		},
		false: {
			{"card(S) = 3", "finite(S)"}, {"card(S) > 1", "card(S) ≥ 1"}, {"2 ≥ card(S)", "card(S) ≥ 2"}, {"A ⊆ B", "B ⊆ A"},
			{"S = {a, b}", "partition(S, {a}, {b})"}, {"S = A ∪ B", "partition(S, A, B)"}, {"partition(S, A)", "partition(S, A, A)"},
			{"partition(S, A, B)", "partition(A, S, B)"}, {"r = {a ↦ 1, b ↦ 2}", "r = {a ↦ 2, b ↦ 1}"}, {"f(a) = b", "a ↦ b ∈ f"},
			{"finite(S)", "finite(S) ∧ n > 0"},
		},
	} {
		for _, pair := range pairs {
			if got := Same(predicate(t, pair[0]), predicate(t, pair[1])); got != want {
				t.Errorf("Same(%s, %s) = %v", pair[0], pair[1], got)
			}
		}
	}
}

func TestLabelsOfItems(t *testing.T) {
	for name, c := range map[string]struct {
		labels map[string]string
		want   []string
	}{
		"default":      {nil, []string{"A.disjointFrom", "A.disjointFrom"}},
		"shared":       {map[string]string{"disjointFrom": "x"}, []string{"x", "x"}},
		"one each":     {map[string]string{"disjointFrom B": "x", "disjointFrom C": "y"}, []string{"x", "y"}},
		"item renamed": {map[string]string{"disjointFrom Old": "x", "disjointFrom C": "y"}, []string{"x", "y"}},
	} {
		model := &domainjson.Model{Elements: []element{{Kind: domainjson.Concept, Name: "A", Structure: domainjson.Structure{DisjointFrom: []string{"B", "C"}, Labels: c.labels}}}}
		var got []string
		for _, w := range In(model) {
			got = append(got, w.Label)
		}
		if !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: the labels are %v", name, got)
		}
		again := model.Clone()
		if Put(again, Take(again)); !reflect.DeepEqual(again, model) {
			t.Errorf("%s: putting back what was taken gives %+v", name, again.Elements)
		}
	}
}
