package formula_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"kaossync/bsystem/formula"
)

// wantError checks an error against marked, the formula with « » round the place to blame.
func wantError(t *testing.T, err error, marked, message, hint string) {
	t.Helper()
	var got *formula.Error
	if !errors.As(err, &got) {
		t.Errorf("%s: error %v, want an *Error", marked, err)
		return
	}
	text := unmarked(marked)
	place := text[:got.Start] + "«" + text[got.Start:got.End] + "»" + text[got.End:]
	if place != marked || !strings.Contains(got.Message, message) || !strings.Contains(got.Hint, hint) {
		t.Errorf("got  %s: %s (%s)\nwant %s: %s (%s)", place, got.Message, got.Hint, marked, message, hint)
	}
}

func unmarked(marked string) string { return strings.NewReplacer("«", "", "»", "").Replace(marked) }

func TestSyntaxErrors(t *testing.T) {
	for _, c := range []struct{ marked, message, hint string }{
		{"«»", "empty", ""},
		{"!x.«(»x : dom(f) => f(x) > 0", "never closed", "`)`"},
		{"a : dom(f)«)» & b : B", "closes nothing", "`(`"},
		{"a : r[{b«]»}", "does not match the open `{`", "`}`"},
		{"a : A «&»", "ends after `&`", ""},
		{"a : A & b : B «or» c : C", "`or` after `&` needs brackets", "(a & b) or c"},
		{"1 < m «<» n", "do not chain", "a < b & b < c"},
		{"a : A => «#»x.x : B", "needs brackets after `=>`", "=> (#x.x : B)"},
		{"m = n * «-»i", "needs brackets", "* (-i)"},
		{"f(a«,»b) = c", "expected `)`", "f(a ↦ b)"},
		{"«isOpen» & a : A", "is an expression", "= TRUE"},
		{"p = «true»", "is a predicate", "TRUE and FALSE"},
		{"m = «3.14»", "decimal", "whole numbers"},
		{`x = «"»text"`, "U+0022", "no strings"},
		{"«card» : NAT", "round brackets", "reserved"},
		{"!«(»x,y).x = y", "no brackets", "!x,y.P"},
		{"!x «:» S.x = x", "`.` after the bound variables", "list the names"},
		{"!«id».id : S", "expected a name", "reserved"},
		{"x «:=» 1", "found `:=`", "equality is ="},
		{"A = {} oftype POW(«NAT»)", "not a type", "carrier sets"},
		{"x = «\xff»", "U+FFFD", ""},
	} {
		_, err := formula.Parse(unmarked(c.marked), formula.Predicate, formula.ASCII)
		wantError(t, err, c.marked, c.message, c.hint)
	}
}

func TestASCIIInUnicodeNamesTheSymbol(t *testing.T) {
	for marked, symbol := range map[string]string{
		"a «:» A": "∈", "m «<=» n": "≤", "f ∈ S «+->» T": "⇸", "a∈A «or» b∈B": "∨", "«not»(a∈A)": "¬",
		"m«-»1 = n": "−", "∀x«.»x∈A": "·", "or∈NAT «&» (b∈B": "∧",
	} {
		_, err := formula.Parse(unmarked(marked), formula.Predicate, formula.Unicode)
		wantError(t, err, marked, "ASCII spelling", "write "+symbol)
	}
	_, err := formula.Parse("NAT ⊆ ℕ ∧", formula.Predicate, formula.Unicode)
	wantError(t, err, "NAT ⊆ ℕ «∧»", "ends after", "")
}

func TestOtherSpellings(t *testing.T) {
	for text, want := range map[string]string{
		"x := a,,b":           "x ≔ a ↦ b",
		"f :: A +>> B":        "f :∈ A ⤀ B",
		"f :: A ->> B":        "f :∈ A ↠ B",
		"x,y :| x'<-1 ∧ y'>0": "x, y :∣ x' < −1 ∧ y' > 0",
		"f(NATO):=order":      "f ≔ f \ue103 {NATO ↦ order}",
		"x\u00a0:= ٠٤٢":       "x ≔ 42",
		"x := -0 + (--7)":     "x ≔ 0 + 7",
	} {
		if n, err := formula.Parse(text, formula.Assignment, formula.ASCII); err != nil || n.String() != want {
			t.Errorf("%s is read as %v, error %v, want %s", text, n, err, want)
		}
	}
}

// The verdicts are those of Rodin's parser.
func TestLooseOperandBeforeAClosingBracket(t *testing.T) {
	for text, want := range map[string]string{
		"(⊤ ⇒ ∀x·x > 0)":         "⊤ ⇒ (∀x·x > 0)",
		"∀y·(y > 0 ∧ ∃x·x > y)":  "∀y·y > 0 ∧ (∃x·x > y)",
		"A = {y ∣ ¬∃x·x > y}":    "A = {y ∣ ¬(∃x·x > y)}",
		"(f = λx·x > 0 ∣ x)":     "f = (λx·x > 0 ∣ x)",
		"A = r[1‥m ∗ −n]":        "A = r[1 ‥ m ∗ (−n)]",
		"(⊤ ⇒ ⊤ ∧ ∀x·x > 0)":     "",
		"(⊤ ∧ f = λx·x > 0 ∣ x)": "",
		"m = (1 + m ∗ −n)":       "",
		"m = (n ∗ −1 ∗ m)":       "",
		"A = {m ∗ −n, 1}":        "",
	} {
		if n, _ := formula.Parse(text, formula.Predicate, formula.Unicode); n.String() != want {
			t.Errorf("%s is read as %q, want %q", text, n, want)
		}
	}
}

func TestOffsetsLeaveOutOwnBrackets(t *testing.T) {
	const text = " ((é + 1) ∗ −2) ∈ {x ∣ x > 0} "
	n := parse(t, text, formula.Predicate)
	product := n.Args[0]
	for want, node := range map[string]*formula.Node{
		strings.TrimSpace(text): n, "(é + 1) ∗ −2": product, "é + 1": product.Args[0], "−2": product.Args[1], "{x ∣ x > 0}": n.Args[1],
	} {
		if got := text[node.Start:node.End]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNestingLimit(t *testing.T) {
	for _, c := range []struct{ before, open, middle, closing string }{
		{"", "(", "⊤", ")"}, {"", "¬", "⊤", ""}, {"", "∀x⦂ℤ·", "⊤", ""}, {"x=", "{", "1", "}"},
		{"x=", "", "1", "−1"}, {"x=", "", "1", "↦1"}, {"x=", "", "succ", "∼"}, {"x=", "1+(", "1", ")"},
		{"x=", "−(", "1", ")"}, {"x=∅⦂", "ℙ(", "ℤ", ")"},
	} {
		nested := func(depth int) string {
			return c.before + strings.Repeat(c.open, depth) + c.middle + strings.Repeat(c.closing, depth)
		}
		n := parse(t, nested(990), formula.Predicate)
		if _, err := formula.Check(n, nil); err != nil {
			t.Errorf("%s…: %v", nested(2), err)
		}
		if !formula.Same(n, parse(t, n.String(), formula.Predicate)) {
			t.Errorf("%s… changes when printed", nested(2))
		}
		for _, depth := range []int{1001, 50_000} {
			if _, err := formula.Parse(nested(depth), formula.Predicate, formula.Unicode); err == nil || !strings.Contains(err.Error(), "1000 deep") {
				t.Errorf("%s… at depth %d: error %v", nested(2), depth, err)
			}
		}
	}
}

func numbered(layout, separator string, count int) string {
	parts := make([]string, count)
	for i := range parts {
		parts[i] = fmt.Sprintf(layout, i)
	}
	return strings.Join(parts, separator)
}

func flatFormulas(count int) map[string]string {
	return map[string]string{
		"extension":   "S = {" + numbered("c%d", ", ", count) + "}",
		"partition":   "partition(S, " + numbered("{c%d}", ", ", count) + ")",
		"conjunction": numbered("c%d ∈ S", " ∧ ", count),
		"quantifier":  "∀" + numbered("x%d", ",", count) + "·" + numbered("x%[1]d ↦ c%[1]d ∈ S × S", " ∧ ", count),
	}
}

func TestLongListsAreNotNesting(t *testing.T) {
	const count = 100_000
	for name, text := range flatFormulas(count) {
		n := parse(t, text, formula.Predicate)
		inferred, err := formula.Check(n, formula.Types{"S": formula.CarrierSet("S")})
		if err != nil || len(inferred) != count || len(formula.FreeNames(n)) != count+1 || n.String() != text {
			t.Errorf("%s: %d names typed, error %v", name, len(inferred), err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, s := range spellings {
		f.Add(s.unicode)
		f.Add(s.ascii)
	}
	for _, seed := range []string{"", "f(a) ≔ −−7", "x,y :| x' > y", "⋂{x}∣x∈A", "prj1⦂ℙ(S×T×S)", "{a,(", "x={x}", "\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, category := range categories {
			for _, syntax := range []formula.Syntax{formula.Unicode, formula.ASCII} {
				n, err := formula.Parse(text, category, syntax)
				if err == nil {
					if printed := formula.Print(n, syntax); len(printed) < 1000 {
						if again, err := formula.Parse(printed, category, syntax); err != nil || !formula.Same(n, again) {
							t.Fatalf("printed as %s, read as %v, error %v", printed, again, err)
						}
					}
					_, err = formula.Check(n, nil)
				}
				var problem *formula.Error
				if err != nil && (!errors.As(err, &problem) || problem.Start < 0 || problem.Start > problem.End || problem.End > len(text)) {
					t.Fatalf("error with no place in the text: %#v", err)
				}
			}
		}
	})
}

func TestAFormulaWithTooManySymbolsIsRefused(t *testing.T) {
	for terms, isRefused := range map[int]bool{520_000: false, 530_000: true} {
		text := strings.Repeat("kk+", terms) + "1"
		_, err := formula.Parse(text, formula.Expression, formula.Unicode)
		_, errOfB := formula.ParseB(text, formula.Expression)
		for _, err := range []error{err, errOfB} {
			if (err != nil) != isRefused || (isRefused && !strings.Contains(err.Error(), "more than 1048576")) {
				t.Errorf("%d terms: %v", terms, err)
			}
		}
	}
}
