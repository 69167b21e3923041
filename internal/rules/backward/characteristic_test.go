package backward_test

import (
	"slices"
	"strings"
	"testing"
)

func TestCharacteristics(t *testing.T) {
	var stories []story
	for field, wordings := range map[string][]string{
		"isTransitive": {"near ; near ⊆ near", "near ∘ near ⊆ near", "∀a,b,c·b ↦ c ∈ near ∧ a ↦ b ∈ near ⇒ a ↦ c ∈ near"},
		"isSymmetric":  {"near = near∼", "near∼ ⊆ near", "near ⊆ near∼", "∀a,b·a ↦ b ∈ near ⇒ b ↦ a ∈ near", "∀y,x·y ↦ x ∈ near ⇔ x ↦ y ∈ near"},
		"isASymmetric": {"near ∩ near∼ ⊆ id", "near∼ ∩ near ⊆ Shelf ◁ id", "∀a,b·a ↦ b ∈ near ∧ b ↦ a ∈ near ⇒ b = a"},
		"isReflexive":  {"id ⊆ near", "Shelf ◁ id ⊆ near", "∀a·a ∈ Shelf ⇒ a ↦ a ∈ near"},
		"isIrreflexive": {
			"near ∩ id = ∅", "{} = (Shelf ◁ id) ∩ near", "∀a·a ∈ Shelf ⇒ a ↦ a ∉ near", "∀a·a ↦ a ∉ near", "∀a,b·a ↦ b ∈ near ⇒ a ≠ b",
		},
		"rangeCardinality=1..*":  {"dom(near) = Shelf", "Shelf = dom(near)", "Shelf ⊆ dom(near)", "∀s·s ∈ Shelf ⇒ near[{s}] ≠ ∅"},
		"rangeCardinality=2..*":  {"∀s·s ∈ Shelf ∧ finite(near[{s}]) ⇒ card(near[{s}]) ≥ 2"},
		"rangeCardinality=0..1":  {"∀s·s ∈ Shelf ⇒ card(near[{s}]) ≤ 1"},
		"rangeCardinality=2":     {"∀s·s ∈ Shelf ⇒ finite(near[{s}]) ∧ card(near[{s}]) = 2"},
		"rangeCardinality=0":     {"∀s·s ∈ Shelf ⇒ near[{s}] = ∅"},
		"domainCardinality=1..*": {"ran(near) = Shelf"},
		"domainCardinality=1..2": {"∀s·s ∈ Shelf ⇒ card(near∼[{s}]) ∈ 1‥2"},
	} {
		fields := []string{"domain=Shelf", "range=Shelf", field}
		slices.Sort(fields)
		for _, wording := range wordings {
			stories = append(stories, story{
				name: wording, context: "axiom c " + wording, entries: "relations near " + strings.Join(fields, " "), rules: "near characteristic",
			})
		}
	}
	tellInOrders(t, 1, stories)
}

func TestLookAlikesStayPredicates(t *testing.T) {
	var stories []story
	for _, text := range []string{
		"near ; near = near",
		"near ⊆ near ; near",
		"near ∩ near∼ = ∅",
		"near ⊆ id",
		"{top} ◁ id ⊆ near",
		"dom(near) ⊆ Shelf",
		"dom(near) = {top}",
		"∀a,b·a ↦ b ∈ near ⇒ a ↦ a ∈ near",
		"∀a·a ∈ dom(near) ⇒ a ↦ a ∈ near",
		"∀s·s ∈ Shelf ∧ s ≠ top ⇒ near[{s}] ≠ ∅",
		"∀s·s ∈ Shelf ∧ finite(near[{s}]) ⇒ card(near[{s}]) ≤ 1",
		"∀s·s ∈ Shelf ⇒ finite(near[{s}]) ∧ card(near[{s}]) ≥ 1",
		"∀s·s ∈ Shelf ⇒ card(near[{s}]) ∈ 2‥1",
		"∃s·s ∈ Shelf ∧ near[{s}] ≠ ∅",
		"near = near∼ ∪ id",
	} {
		stories = append(stories, story{name: text, context: "axiom c " + text, entries: "predicates c formula=" + text, rules: "c formula"})
	}
	tellInOrders(t, 1, append(stories, story{
		name: "the whole identity in a relation on a part", context: "constant Few | constant r | axiom f Few ⊆ Shelf | axiom r r ∈ Few ↔ Few | axiom c id ⊆ r",
		entries: "concepts Few parent=Shelf | relations r domain=Few range=Few typeConstant=false | predicates c formula=id ⊆ r", rules: "Few 5 | r 4 | c formula",
	}, story{
		name: "an invariant about a constant", machine: "invariant c near = near∼",
		entries: "predicates c formula=near = near∼ invariant", rules: "c formula",
	}, story{
		name: "a variable that always equals its maplets", machine: "variable r | invariant t r ∈ Shelf ↔ Shelf | invariant c r = {top ↦ low}",
		entries: "relations r domain=Shelf initial=<nil> isVariable range=Shelf typeConstant=false | predicates c formula=r = {top ↦ low}", rules: "r 4 | c formula",
	}))
}
