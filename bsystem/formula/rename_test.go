package formula_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
)

func TestSame(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"∀x·x ∈ A", "∀y·(y ∈ A)", true},
		{"A = {x ∣ x > 0}", "A = {y·y > 0 ∣ y}", true},
		{"f = (λx·⊤ ∣ 1)", "f = {y·⊤ ∣ y ↦ 1}", true},
		{"A = {}", "A = ∅", true},
		{"∀x·x ∈ A", "∀A·A ∈ A", false},
		{"∀x·x = y", "∀y·y = y", false},
		{"∀x,y·x < y", "∀y,x·x < y", false},
		{"∀x⦂S·⊤", "∀x⦂T·⊤", false},
		{"m = (1 + 2) + 3", "m = 1 + 2 + 3", false},
		{"m = 1", "m = 2", false},
	} {
		a, b := parse(t, c.a, formula.Predicate), parse(t, c.b, formula.Predicate)
		if formula.Same(a, b) != c.same || formula.Same(b, a) != c.same || formula.Same(a, nil) {
			t.Errorf("Same(%s, %s) is not %v", a, b, c.same)
		}
	}
	if formula.Same(parse(t, "x ≔ 1", formula.Assignment), parse(t, "y ≔ 1", formula.Assignment)) || !formula.Same(nil, nil) {
		t.Error("assigned names must count, and nil is the same as nil")
	}
}

func TestFreeNames(t *testing.T) {
	n := parse(t, "y, x :∣ x' = z' ∧ (∀b⦂S·b ↦ a ∈ r) ∧ (∃c·c = a) ∧ b = y", formula.Assignment)
	if got := strings.Join(formula.FreeNames(n), " "); got != "y x z' S a r b" {
		t.Errorf("free names: %s", got)
	}
	if !formula.Mentions(n, "S") || formula.Mentions(n, "c") || formula.Mentions(n, "x'") {
		t.Error("Mentions disagrees with FreeNames")
	}
}

func TestShadowingAmongManyVariables(t *testing.T) {
	n := parse(t, "(∀"+numbered("x%d", ",", 40)+"·(∃x3,y·x3 = y) ∧ x3 = x39 ∧ y = 0) ∧ x5 = 0", formula.Predicate)
	if got := strings.Join(formula.FreeNames(n), " "); got != "y x5" {
		t.Errorf("free names: %s", got)
	}
}

func TestSubstitute(t *testing.T) {
	with := map[string]*formula.Node{"x": parse(t, "y + 1", formula.Expression), "y": formula.Name("x")}
	for text, want := range map[string]string{
		"x ∗ 2 < y":          "(y + 1) ∗ 2 < x",
		"∀x·x > 0":           "∀x·x > 0",
		"∀y·y > x":           "∀y0·y0 > y + 1",
		"∀y·y > x + y0":      "∀y1·y1 > (y + 1) + y0",
		"∀y·∃y0·y0 + y > x":  "∀y0·∃y00·y00 + y0 > y + 1",
		"A = {y ∣ y > x}":    "A = {y0 ∣ y0 > y + 1}",
		"f = (λx·x > y ∣ x)": "f = (λx0·x0 > x ∣ x0)",
	} {
		n := parse(t, text, formula.Predicate)
		if got := formula.Substitute(n, with).String(); got != want || n.String() != text {
			t.Errorf("%s gives %s, want %s, and is now %s", text, got, want, n)
		}
	}
}

func TestRenameText(t *testing.T) {
	for text, want := range map[string]string{
		"x( 1 ):=x(2)+xx":            "y( 1 ):=y(2)+xx",
		"z,x :| x'>x & (!x.x>z')":    "z,y :| y'>y & (!x.x>z')",
		"z :: {y|y>x}":               "z :: {y0|y0>y}",
		"z := %y oftype x.y:x|y":     "z := %y0 oftype y.y0:y|y0",
		"z := {} oftype x<->POW( x)": "z := {} oftype y<->POW( y)",
		"x :| #y'.y'=x'":             "y :| #y0.y0=y'",
		"z :=  1":                    "z :=  1",
	} {
		if got, err := formula.RenameText(text, formula.Assignment, formula.ASCII, "x", "y"); err != nil || got != want {
			t.Errorf("%s gives %s, error %v, want %s", text, got, err, want)
		}
	}
	for _, to := range []string{"NAT", "card", "a+b", ""} {
		if got, err := formula.RenameText("1 : x", formula.Predicate, formula.ASCII, "x", to); err == nil {
			t.Errorf("renaming to %q gives %s", to, got)
		}
	}
}

func TestRenamingBackRestoresTheFormula(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := anyFormula().Draw(t, "formula")
		free := formula.FreeNames(n)
		to := rapid.SampledFrom([]string{"x", "y", "x0"}).Draw(t, "to")
		if len(free) == 0 || slices.Contains(free, to) {
			return
		}
		from := rapid.SampledFrom(free).Draw(t, "from")
		text, err := formula.RenameText(n.String(), n.Op.Category(), formula.Unicode, from, to)
		renamed := formula.Rename(n, from, to)
		if err != nil || text != renamed.String() {
			t.Fatalf("the text becomes %s, error %v, but the tree %s", text, err, renamed)
		}
		if formula.Mentions(renamed, from) || !formula.Mentions(renamed, to) || !formula.Same(formula.Rename(renamed, to, from), n) {
			t.Fatalf("%s becomes %s", n, renamed)
		}
	})
}

func TestConjoinFlattens(t *testing.T) {
	nested, single := parse(t, "(a = 1 ∧ b = 2) ∧ (⊥ ∨ ⊤)", formula.Predicate), parse(t, "c = 3", formula.Predicate)
	if got := formula.Conjoin(nested, nil, single).String(); got != "a = 1 ∧ b = 2 ∧ (⊥ ∨ ⊤) ∧ c = 3" {
		t.Errorf("conjunction: %s", got)
	}
	if formula.Conjoin().Op != formula.Top || formula.Conjoin(single) != single || len(formula.Conjuncts(nested)) != 3 {
		t.Error("wrong for no part, one part or nested parts")
	}
}

func TestNames(t *testing.T) {
	for _, name := range []string{"_a", "été", "变量", "α", "a1", "€", "ℕx", "NAT", "or", "end"} {
		if err := formula.CheckName(name); err != nil {
			t.Error(err)
		}
	}
	for _, name := range []string{"", "1a", "a-b", "a b", " a", "a²", "x₁", "x'", "aλ", "$a", "a\x00", "\xff", "card", "mod", "BOOL", "ℕ1", "ℙ"} {
		if formula.CheckName(name) == nil {
			t.Errorf("%q is accepted", name)
		}
	}
	for _, name := range strings.Fields("NAT NAT1 INT POW POW1 UNION INTER or not true false circ oftype") {
		if !formula.IsASCIIKeyword(name) || formula.IsASCIIKeyword(name+"x") {
			t.Errorf("%s alone is the keyword", name)
		}
	}
	if formula.IsASCIIKeyword("card") || formula.IsASCIIKeyword("") {
		t.Error("only a legal name can be an ASCII keyword")
	}
}
