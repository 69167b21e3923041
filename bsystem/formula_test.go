package bsystem

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
	"kaossync/internal/testkit/formulatest"
)

func TestSpelling(t *testing.T) {
	tests := []struct{ eventB, b string }{
		{"⊤", "1 = 1"},
		{"1 = 1", "(1) = 1"},
		{"⊥ ∨ m > −1", "(0 = 1 or m_ > (-1))"},
		{"m = − 1 ⇔ ¬ m ^ 2 = n", "((m_ = (-(1))) <=> (not((m_ ** 2) = n_)))"},
		{"finite(A ∖ B)", "(A_ - B_) : FIN(A_ - B_)"},
		{"partition(S, {a}, {b})", "(S_ = {a_, b_} & card(S_) = 2)"},
		{"S = {a, b} ∧ card(S) = 2", "((S_ = {a_, b_}) & card(S_) = 2)"},
		{"partition(S, A, B, {a})", `(S_ = (A_ \/ B_ \/ {a_}) & (A_ /\ B_) = {} & (A_ /\ {a_}) = {} & (B_ /\ {a_}) = {})`},
		{"partition(A)", "(A_ = {} & card(A_) = 0)"},
		{"r ∈ A \ue100 T", "r_ : {zz | zz : (A_ <-> T_) & dom(zz) = A_}"},
		{"∀zz·zz ∈ A \ue102 T ⇒ ⊤", "!zz.(zz : {zz1 | zz1 : (A_ <-> T_) & dom(zz1) = A_ & ran(zz1) = T_} => 1 = 1)"},
		{"S ◁ id ⊆ h", "id(S_) <: h_"},
		{"id ⊆ h", "id((S_)) <: h_"},
		{"prj1(a ↦ t) = b", "prj1(S_, T_)(a_ |-> t_) = b_"},
		{"r = f ∘ h", "r_ = ((h_ ; f_))"},
		{"r = h ; f", "r_ = (h_ ; f_)"},
		{"A = union(∅)", `A_ = union({} /\ POW(S_))`},
		{"A = (∅ ⦂ ℙ(S))", `A_ = (({} /\ S_))`},
		{"a ↦ t ∈ ∅", `a_ |-> t_ : ({} /\ (S_ * T_))`},
		{"A = union(inter({SS}))", "A_ = union((inter({SS})))"},
		{"finite({1 ↦ −1 ↦ 2})", "{1 |-> -1 |-> 2} : FIN({1 |-> -1 |-> 2})"},
		{"{1 ↦ (a ↦ 3) ↦ 4} ≠ ∅", "{1 |-> (id(S_ * INTEGER))(a_ |-> 3) |-> 4} /= {}"},
		{"∀x·x ∈ S ⇒ x ∈ A", "!x_.(x_ : S_ => x_ : A_)"},
		{"∀x·x ∈ A", "!x_.((x_ : S_) => x_ : A_)"},
		{"∀x,y·x ↦ y ∈ r ⇒ y = t", "!(x_, y_).(x_ |-> y_ : r_ => y_ = t_)"},
		{"∃x·m < x", "#x_.(x_ : INTEGER & m_ < x_)"},
		{"∃x·x ∈ ℤ ∧ m < x", "#x_.((x_ : INTEGER) & m_ < x_)"},
		{"∃x·x = ∅ ∧ x ⊆ A", "#x_.((x_ : POW(S_)) & x_ = {} & x_ <: A_)"},
		{"∃x⦂BOOL·x = x", "#x_.(((x_ : BOOL)) & x_ = x_)"},
		{"∃S·a = S", "#S1.((S1 : S_) & a_ = S1)"},
		{"N = {x·x ∈ N ∣ x ∗ 2}", "N_ = (UNION(x_).(x_ : N_ | {x_ * 2}))"},
		{"N = (⋃x·x ∈ N ∣ {x})", "N_ = (UNION(x_).(x_ : N_ | ({x_})))"},
		{"r = {x ↦ y ∣ x ∈ A ∧ y ∈ D}", "r_ = {x_, y_ | x_ : A_ & y_ : D_}"},
		{"f = (λx·x ∈ A ∣ t)", "f_ = (%x_.(x_ : A_ | t_))"},
		{"m, n ≔ n, m", "m_, n_ := n_, m_"},
		{"f(a) ≔ t", "f_(a_) := t_"},
		{"a :∈ A", "a_ :: A_"},
		{"m, n :∣ m' > m ∧ (∃m·m = m' + n')", "m_, n_ : (m_ > m_$0 & #m1.(m1 = (m_ + n_)))"},
	}
	env := formulatest.Env()
	for _, test := range tests {
		category := formula.Predicate
		if strings.ContainsAny(test.eventB, "≔:") {
			category = formula.Assignment
		}
		f := eventB(test.eventB, category)
		term, err := formula.WriteB(f, newNames(Scope{Types: env}))
		if err != nil {
			t.Errorf("%s: %v", f, err)
		} else if got := term.String(); got != test.b {
			t.Errorf("%s is spelt\n%s, want\n%s", f, got, test.b)
		} else if back := ReadBack(f, env); back == f || !formula.Same(back, f) {
			t.Errorf("%s reads back as %s", f, back)
		}
	}
}

func TestReadingHandWrittenFormulas(t *testing.T) {
	tests := []struct{ b, want string }{
		{"m > 0 or m < 0 & n = 1", "(m > 0 ∨ m < 0) ∧ n = 1"},
		{"m > 0 => m < 0 => n = 1", "(m > 0 ⇒ m < 0) ⇒ n = 1"},
		{"m > 0 & m > 1 <=> n > 1", "m > 0 ∧ (m > 1 ⇔ n > 1)"},
		{`S = A \/ B - A`, "S = A ∪ (B ∖ A)"},
		{"n = -m ** 2 ** 3 - 007 * 0x10", "n = (−m) ^ (2 ^ 3) − 7 ∗ 16"},
		{"a, t, m : A * D * N", "a ↦ t ↦ m ∈ A × D × N"},
		{"prj2(A, D)(a, t) = t", "((A × D) ◁ prj2)(a ↦ t) = t"},
		{"#(x, y).(x * y = r & x - A = {})", "∃x,y·x × y = r ∧ x ∖ A = ∅"},
		{"A : FIN1(S)", "A ⊆ S ∧ finite(A) ∧ A ≠ ∅"},
		{"SS <: FIN(S)", "SS ⊆ {z·z ⊆ S ∧ finite(z) ∣ z}"},
		{"r : S <->> T & btrue", "r ∈ S \ue101 T ∧ ⊤"},
		{"#m_.(m_ : N & m_ < m)", "∃x·x ∈ N ∧ x < m"},
		{"#partition.(partition : N)", "∃x·x ∈ N"},
		{"#xx.(xx : INTEGER & xx = xx)", "∃x⦂ℤ·x = x"},
		{"!xx.((xx : S) => xx > 0)", "∀x⦂S·x > 0"},
		{"(a : S) & a /= b", "a ∈ S ∧ a ≠ b"},
		{"(a : S) & (b : S)", "a ∈ S ∧ b ∈ S"},
		{"card({} /\\ S) = 0", "card(∅ ⦂ ℙ(S)) = 0"},
		{"m : NAT", "m ∈ 0‥2147483647"},
		{"m : NAT1 & n = MAXINT + MININT", "m ∈ 1‥2147483647 ∧ n = 2147483647 + (−2147483647)"},
		{"m ∈ ℕ₁ ∧ ¬(A ∖ B = ∅) ∧ ∀x.(x ∈ A ⇒ r⁻¹ ▶ {x} ≠ ∅)", "m ∈ ℕ1 ∧ ¬A ∖ B = ∅ ∧ (∀x·x ∈ A ⇒ r∼ ⩥ {x} ≠ ∅)"},
		{"m : INT", "m ∈ −2147483647‥2147483647"},
		{"f = [1, 2] ^ []", "? the sequence operator ^ has no Event-B counterpart"},
		{"m = size(f)", "? the sequence operator size has no"},
		{"m = rec(aa : 1, bb : 2)'aa", "? a record has no"},
		{`m = "x & y"`, "? a string has no"},
		{"m = 1.5", "? the real number 1.5 has no"},
		{"m = SIGMA(xx).(xx : N | xx)", "? SIGMA has no"},
		{`A /= B \/ S`, "? check the brackets"},
		{"uu - vv = ww", "? may be integers or sets"},
		{"m$0 = 1", "? only in a substitution"},
	}
	for _, test := range tests {
		d := mustParse(t, "SYSTEM mm ASSERTIONS "+test.b+" END", Scope{Types: formulatest.Env()})
		got := d.Component().Axioms[0]
		if problem, ok := strings.CutPrefix(test.want, "? "); ok {
			if got.Formula != nil || !strings.Contains(got.Problem, problem) {
				t.Errorf("%s reads as %v, want the problem %q", test.b, summarise([]Clause{got}), problem)
			}
		} else if !formula.Same(got.Formula, eventB(test.want, formula.Predicate)) {
			t.Errorf("%s reads as %v, want %s", test.b, summarise([]Clause{got}), test.want)
		}
	}
}

// withoutLonePartitions rewrites partition(S, A) as S = A, the one formula that does not read back as itself.
func withoutLonePartitions(n *formula.Node) *formula.Node {
	clone := *n
	clone.Args = nil
	for _, arg := range n.Args {
		clone.Args = append(clone.Args, withoutLonePartitions(arg))
	}
	if n.Op == formula.Partition && len(n.Args) == 2 && (n.Args[1].Op != formula.SetExtension || len(n.Args[1].Args) != 1) {
		clone.Op = formula.Equal
	}
	return &clone
}

func TestFormulasReadBackAsThemselves(t *testing.T) {
	env := formulatest.Env()
	rapid.Check(t, func(t *rapid.T) {
		f := formulatest.WellTyped().Draw(t, "f")
		term, err := formula.WriteB(f, newNames(Scope{Types: env}))
		if err != nil {
			t.Fatalf("%s: %v", f, err)
		}
		if back := ReadBack(f, env); back == f || !formula.Same(back, withoutLonePartitions(f)) {
			t.Fatalf("%s\nis spelt %s\nand reads back as\n%s", f, term, back)
		}
	})
}

func TestWritableSaysWhyNot(t *testing.T) {
	nest := func(depth int, wrap func(*formula.Node) *formula.Node) *formula.Node {
		n := formula.Name("S")
		for range depth {
			n = wrap(n)
		}
		return formula.New(formula.Finite, n)
	}
	tests := map[string]*formula.Node{
		"type mismatch": eventB("a = 1", formula.Predicate),
		"nested more":   nest(600, func(n *formula.Node) *formula.Node { return formula.New(formula.SetMinus, n, formula.Name("A")) }),
		"symbols":       nest(60, func(n *formula.Node) *formula.Node { return formula.New(formula.TotalRel, n, formula.Name("A")) }),
		"pair by pair":  eventB("partition(S"+strings.Repeat(", A", 501)+")", formula.Predicate),
	}
	for want, f := range tests {
		if err := Writable(f, formulatest.Env()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
