package notation

import (
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem/formula"
)

func TestRead(t *testing.T) {
	for _, c := range []struct{ text, declared, want, free string }{
		{"x : POW(NATURAL)", "", "x ∈ ℙ(ℕ)", "x"},
		{"!y.(y : INTEGER => y : NAT)", "", "∀y·y ∈ ℤ ⇒ y ∈ ℕ", ""},
		{"x : NATURAL", "NATURAL", "x ∈ NATURAL", "x NATURAL"},
		{"_AT : NAT", "NAT", "_AT ∈ NAT", "_AT NAT"},
		{"not(x) = INT'", "not INT", "not(x) = INT'", "not x INT'"},
		{"x = 1 or x = 2", "or", "x = 1 ∨ x = 2", "x"},
		{"∀x·(x > 0) ⇒ x > 1", "", "∀x·x > 0 ⇒ x > 1", ""},
		{"!x.(x + 1) > 0 => x > 1", "", "∀x·x + 1 > 0 ⇒ x > 1", ""},
		{"!x.((x > 0) => x > 1)", "", "∀x·x > 0 ⇒ x > 1", ""},
		{"!x.(x > 0 => x > 1) => x > 2", "", "∀x·(x > 0 ⇒ x > 1) ⇒ x > 2", ""},
	} {
		reading, err := Read(c.text, formula.Predicate, func(word string) bool { return slices.Contains(strings.Fields(c.declared), word) })
		if err != nil || reading.Node.String() != c.want || strings.Join(formula.FreeNames(reading.Node), " ") != c.free {
			t.Errorf("%s gives %v, %v", c.text, reading.Node, err)
		}
	}
}

func TestBracketErrors(t *testing.T) {
	for text, at := range map[string]int{"(a = b": 0, "a = b)": 5, "f(a] = b": 3, "!x.((x > 0)) => 1 = 1": 11, "1 = 1 & (!x.(x > 0) => x > 1)": 18} {
		_, err := Read(text, formula.Predicate, func(string) bool { return false })
		if err == nil || Fault(err).Start != at || !strings.Contains(err.Error(), "bracket") {
			t.Errorf("%s gives %#v", text, err)
		}
	}
}

func TestRename(t *testing.T) {
	for _, c := range []struct{ text, from, to, want string }{
		{"a  <aa & (!a.a>0)", "a", "b", "b  <aa & (!a.a>0)"},
		{"a' > 0 & c' = a'", "a", "b", "b' > 0 & c' = b'"},
		{"x : NAT & x : NAT1", "NAT", "Kinds", "x : Kinds & x : NAT1"},
		{"x : a", "a", "INT", "x : INT"},
		{"a ∈ NAT ∧ or = a", "a", "b", "b ∈ NAT ∧ or = b"},
		{"a : NATURAL", "a", "NATURAL", ""},
		{"a = ", "a", "b", ""},
	} {
		if got, err := Rename(c.text, formula.Predicate, c.from, c.to); got != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%s gives %q, %v", c.text, got, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"x : POW(NATURAL)", "!x.(x > 0 => x > 1) => x > 2", "∀x·(x > 0) ⇒ not(x = 1", "{x | x : INTEGER} /= {}"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		reading, err := Read(text, formula.Predicate, func(word string) bool { return word == "or" })
		if err != nil {
			if fault := Fault(err); fault.Start < 0 || fault.Start > len(text) {
				t.Fatalf("the fault of %q is at %d", text, fault.Start)
			}
			return
		}
		if again, err := formula.Parse(reading.Node.String(), formula.Predicate, formula.Unicode); err != nil || !formula.Same(again, reading.Node) {
			t.Fatalf("%q reads as %v, which reads back as %v, %v", text, reading.Node, again, err)
		}
	})
}
