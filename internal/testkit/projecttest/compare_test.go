package projecttest

import (
	"strings"
	"testing"
)

func TestCompareTellsWordingFromMeaning(t *testing.T) {
	const base = "set S | constant A | constant a | constant r | axiom s A ⊆ S | "
	const a, r = "axiom a a ∈ S | ", "axiom r r ∈ A ↔ A | "
	for _, c := range []struct{ users, generated, want string }{
		{a + "axiom r r ⊆ A × A", "axiom x {a} ⊆ S ∧ r ∈ ℙ(A × A)", ""},
		{a + "axiom r r ∈ A ⇸ A ∧ dom(r) = A", a + "axiom r r ∈ A → A", ""},
		{a + r + "axiom f r ∩ id = ∅", a + r + "axiom f (A ◁ id) ∩ r = ∅", ""},
		{r + "axiom p partition(A, {a})", r + "axiom a a ∈ A | axiom p partition(A, {a})", ""},
		{a + r, "axiom a a ∈ A | " + r, "invented: a ∈ A"},
		{a + r + "axiom f a ∉ A", a + r, "lost: a ∉ A"},
		{a + r + "theorem f a ∈ A", a + r + "axiom f a ∈ A", "invented: a ∈ A"},
		{a + r + "axiom f a ∈ A", a + r + "theorem f a ∈ A", "lost: a ∈ A"},
		{a + "axiom r r ∈ A ↣ A", a + "axiom r r ∈ A → A", "lost: r ∈ A ↣ A"},
		{a + r + "axiom f id ⊆ r", a + r + "axiom f A ◁ id ⊆ r", "lost: id ⊆ r"},
		{a + "theorem r r ∈ A \ue100 A", a + "theorem r r ∈ A ↔ A | axiom b dom(r) = A", "invented: A = dom(r)"},
		{a + r, "axiom a a ∈ ℤ | " + r, `the constant a has the type "ℤ"`},
		{a + r, a + r + "set T", "the set T is extra"},
		{a + r + "axiom f r = r∼", a + "axiom f r = r∼ | " + r, "f does not type-check"},
	} {
		got := strings.Join(Compare(Files{"c.buc": Context(base + c.users)}, Files{"c.buc": Context(base + c.generated)}), "\n")
		if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s\nagainst %s:\ngot %q, want %q", c.users, c.generated, got, c.want)
		}
	}
}

func TestCompareSeesFirstValuesAndLinks(t *testing.T) {
	const counter = "variable n | invariant n n ∈ ℕ | "
	users := Files{"c.buc": Context(""), "m.bum": Machine(counter + "sees c | action n n ≔ 0")}
	for items, want := range map[string]string{"sees c | action n n ≔ 1": "n starts with", "action n n ≔ 0": "sees"} {
		got := Compare(users, Files{"c.buc": Context(""), "m.bum": Machine(counter + items)})
		if len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s: got %q, want %q", items, got, want)
		}
	}
}
