package formula_test

import (
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
	"kaossync/internal/testkit/formulatest"
)

func anyFormula() *rapid.Generator[*formula.Node] {
	return rapid.OneOf(formulatest.Tree(formula.Predicate), formulatest.Tree(formula.Expression),
		formulatest.Tree(formula.Assignment), formulatest.WellTyped())
}

func TestPrintThenParseGivesTheSameTree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := anyFormula().Draw(t, "formula")
		for _, syntax := range []formula.Syntax{formula.Unicode, formula.ASCII} {
			text := formula.Print(n, syntax)
			again, err := formula.Parse(text, n.Op.Category(), syntax)
			if err != nil {
				t.Fatalf("%s: %v", text, err)
			}
			if !formula.Same(n, again) || syntax == formula.Unicode && sexpr(n) != sexpr(again) {
				t.Fatalf("%s is read as %s, want %s", text, sexpr(again), sexpr(n))
			}
		}
	})
}

// spellings are predicates as each printer writes them.
var spellings = []struct{ unicode, ascii string }{
	{"∀tr·tr ∈ dom(MA) ⇒ (∃p,q·p‥q ⊆ TRACK ∧ p ≤ q)", "!tr.tr : dom(MA) => (#p,q.p..q <: TRACK & p <= q)"},
	{"(rear(x)‥front(x)) ∩ ttd ≠ ∅", `(rear(x)..front(x)) /\ ttd /= {}`},
	{"x ∈ dom(front) ∖ dom(rear)", `x : dom(front) \ dom(rear)`},
	{"(Staff ◁ id) ∩ r = r∼ ; r", `(Staff <| id) /\ r = r~ ; r`},
	{"partition(S, {a}, {b, c})", "partition(S, {a}, {b, c})"},
	{"¬(a ↦ b ∈ r) ∨ ¬finite(ℕ1) ∨ ⊥", "not(a |-> b : r) or not finite(NAT1) or false"},
	{"f ∈ (A × B × C → ℙ1(ℤ)) ⤀ BOOL", "f : (A ** B ** C --> POW1(INT)) +->> BOOL"},
	{"−m + (−7) ∗ n − (i − 1) ∈ −1 ‥ n − 1", "-m + (-7) * n - (i - 1) : -1 .. n - 1"},
	{"f = (λx⦂ℤ ↦ (y ↦ z)·x < y ∣ z)", "f = (%x oftype INT |-> (y |-> z).x < y | z)"},
	{"{x ∣ x ∈ A} = (⋃y·y ∈ B ∣ r[{y}])", "{x | x : A} = (UNION y.y : B | r[{y}])"},
	{"(∅ ⦂ ℙ(S)) = {x·x ∉ A ∣ (g ∘ f)(x)}", "({} oftype POW(S)) = {x.x /: A | (g circ f)(x)}"},
}

func TestSpellings(t *testing.T) {
	for _, want := range spellings {
		for _, text := range []string{want.unicode, want.ascii} {
			n, err := formula.Parse(text, formula.Predicate, formula.ASCII)
			if err != nil {
				t.Fatalf("%s: %v", text, err)
			}
			if unicode, ascii := n.String(), formula.Print(n, formula.ASCII); unicode != want.unicode || ascii != want.ascii {
				t.Errorf("%s is printed as\n%s\n%s", text, unicode, ascii)
			}
		}
	}
}

func TestFormThatWouldChangeTheMeaningIsNotUsed(t *testing.T) {
	for _, form := range []formula.Form{formula.Implicit, formula.Lambda} {
		for _, text := range []string{"{x·x ∈ N ∣ x + m}", "{x·x ∈ N ∣ m ↦ x}", "{x,y·x < y ∣ y ↦ x ↦ 1}", "{x⦂ℤ·⊤ ∣ x}"} {
			n := parse(t, text, formula.Expression)
			n.Form = form
			if got := n.String(); got != text {
				t.Errorf("%s in form %d is printed as %s", text, form, got)
			}
		}
	}
}

type plainNames struct{ formula.Types }

func (plainNames) Spell(name string) string            { return name }
func (plainNames) Resolve(word string) (string, error) { return word, nil }

func TestBTextIsTheSameWithoutTheTypesOfNodes(t *testing.T) {
	names := plainNames{formulatest.Env()}
	rapid.Check(t, func(t *rapid.T) {
		n := formulatest.WellTyped().Draw(t, "formula")
		term, err := formula.WriteB(n, names)
		if err != nil {
			t.Fatal(err)
		}
		if want := formula.WriteBWithTypes(n, names); term.String() != want {
			t.Fatalf("got %s, want %s", term, want)
		}
	})
}
