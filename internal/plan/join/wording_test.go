package join

import (
	"testing"

	"kaossync/bsystem/formula"
)

func parse(t *testing.T, text string) *formula.Node {
	t.Helper()
	f, err := formula.Parse(text, formula.Predicate, formula.ASCII)
	if err != nil {
		t.Fatal(text, err)
	}
	return f
}

func TestSense(t *testing.T) {
	for _, c := range []struct {
		a, b   string
		isSame bool
	}{
		{"a < b & c >= d", "d <= c & b > a", true},
		{"x /: A or not(x /= y)", "y = x or not(x : A)", true},
		{"!t.t : A /\\ B => f(t) > 0", "!u.u : B => (u : A => 0 < f(u))", true},
		{"!s,t.{s, t} <: A \\ B => s = t", "!t,s.s : A & t : A & s /: B & t /: B => s = t", true},
		{"f(x) = y", "x |-> y : f", true},
		{"n : 1..k", "n <= k & n >= 1", true},
		{"A : POW(B)", "A <: B", true},
		{"A \\/ {b} <: C", "b : C & A <: C", true},
		{"a < b", "b < a", false},
		{"a - b = 0", "b - a = 0", false},
		{"A ** B = C", "B ** A = C", false},
		{"p = 1 => q = 1", "q = 1 => p = 1", false},
		{"(p = 1 => q = 1) => r = 1", "p = 1 & q = 1 => r = 1", false},
		{"f(x) = y", "y |-> x : f", false},
		{"!x.(#y.x < y)", "!x.(#y.y < x)", false},
		{"!x.(#y.x < y)", "#y.(!x.x < y)", false},
		{"!x.x < y", "!y.y < x", false},
		{"!x.(#x.x < 1)", "!x.(#y.x < 1)", false},
		{"x : A \\ B", "x : B \\ A", false},
		{"A <: B \\/ C", "A <: B or A <: C", false},
		{"A : POW1(B)", "A <: B", false},
	} {
		if got := senseOf(parse(t, c.a)).is(senseOf(parse(t, c.b))); got != c.isSame {
			t.Errorf("%s and %s: got %t", c.a, c.b, got)
		}
	}
}
