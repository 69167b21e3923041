package horn

import (
	"testing"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/notation"
)

func parse(text string, c formula.Category) (*formula.Node, error) {
	return formula.Parse(text, c, formula.ASCII)
}

func TestFormula(t *testing.T) {
	type atoms = []string
	for want, clause := range map[string]Clause{
		"a ∈ C":            {Head: atoms{" C ( a ) "}},
		"∃x·x ∈ C ∧ x ≠ a": {Head: atoms{"C(?x)", "?x /= a"}},
		"∀x,y·x ↦ y ∈ r ⇒ (∃z·y ↦ z ∈ r)":          {atoms{"r(?x, ?y)"}, atoms{"r(?y,?z)"}},
		"∀x·¬¬(x ∈ C) ⇒ finite({x})":               {atoms{"not(¬(C(?x)))"}, atoms{"finite({?x})"}},
		"∀x·{x, a} ↦ (a ↦ b) ∈ r ⇒ f(x) = g(x)":    {atoms{"r({?x, a}, a ,, b)"}, atoms{"f(?x) = g(?x)"}},
		"∀x_1·x_1 ↦ x ∈ r ⇒ _x ∈ C":                {atoms{"r(?x, x)"}, atoms{"C(_x)"}},
		"∀x_1·x_1 ∈ C ⇒ (∃x·x = x_1)":              {atoms{"C(?x)"}, atoms{"#x.x = ?x"}},
		"∀taken_1,or_1,v1·taken_1 = or_1 + v1 ⇒ ⊤": {atoms{"?taken = ?or + ?1"}, atoms{"true"}},
		"(a = b ∨ a = c) ∧ a ∈ C ⇒ a ∈ D":          {atoms{"a = b or a = c", "C(a)"}, atoms{"D(a)"}},
	} {
		got, errs := clause.Formula(parse, func(name string) bool { return name == "taken" })
		if len(errs) > 0 || got.String() != want {
			t.Errorf("%v gives %v %v, want %s", clause, got, errs, want)
		}
	}
}

func TestEachFaultyAtomIsLocated(t *testing.T) {
	clause := Clause{Body: []string{"C(?x)", "r(?x, @)"}, Head: []string{"?x = ?x", "?x = = 1"}}
	_, errs := clause.Formula(parse, func(string) bool { return false })
	want := []Position{{Atom: 1, Offset: 6}, {InHead: true, Atom: 1, Offset: 5}}
	if len(errs) != len(want) {
		t.Fatalf("errors: %v", errs)
	}
	for i, err := range errs {
		if got := clause.Locate(notation.Fault(err).Start); got != want[i] {
			t.Errorf("%v is at %+v, want %+v", err, got, want[i])
		}
	}
}

func TestRenameAtom(t *testing.T) {
	for atom, want := range map[string]string{
		"a( ?a ,a )":        "new( ?a ,new )",
		"not(r(?new, a))":   "not(r(?new, new))",
		"?a : aa & !a.a>_a": "",
		"?a = _a + a":       "?a = _a + new",
		"#a.(a = ?b)":       "#a.(a = ?b)",
	} {
		if got, err := RenameAtom(atom, "a", "new"); got != want || (err != nil) != (want == "") {
			t.Errorf("%s gives %q, %v", atom, got, err)
		}
	}
}

func FuzzFormula(f *testing.F) {
	f.Add("Train(?t)", "on(?t, ?b)")
	f.Add("not(on(?t, ?b))", "?t : {?b}")
	f.Add("C(?x", "R(?, ?y) & ?y > 1")
	parse := func(text string, c formula.Category) (*formula.Node, error) {
		return formula.Parse(text, c, formula.Unicode)
	}
	f.Fuzz(func(t *testing.T, body, head string) {
		node, errs := Clause{Body: []string{body}, Head: []string{head}}.Formula(parse, func(name string) bool { return name == "t" })
		if len(errs) > 0 {
			return
		}
		if again, err := parse(node.String(), formula.Predicate); err != nil || !formula.Same(again, node) {
			t.Fatalf("%q => %q gives %v, which reads back as %v, %v", body, head, node, again, err)
		}
	})
}
