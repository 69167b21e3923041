package bsystem

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
	"kaossync/internal/testkit/formulatest"
)

// system has an invariant and an action of the user's.
func system(invariant, action string) string {
	return "SYSTEM mm\r\nDEFINITIONS LIMIT == 10; SMALL == (1..3)\r\nVARIABLES nn, kk, ss, rr\r\n" +
		"INVARIANT nn : INTEGER & kk : INTEGER & ss <: INTEGER & rr : INTEGER <-> INTEGER &\r\n  " + invariant + "\r\nINITIALISATION " + action + "\r\nEND\r\n"
}

// changedTo gives one text the formulas of another.
func changedTo(t tester, from, to string) string {
	d, other := mustParse(t, from, Scope{}), mustParse(t, to, Scope{}).Component()
	want := d.Component().Clone()
	for i, clause := range other.Invariants {
		want.Invariants[i].Text, want.Invariants[i].Formula = "", clause.Formula
	}
	want.Events[0].Actions[0].Text, want.Events[0].Actions[0].Formula = "", other.Events[0].Actions[0].Formula
	return mustUpdate(t, d, want, typesOf(want, nil))
}

// Each row is checked both ways: the change, and taking it back.
func TestOnlyTheChangedPartIsWritten(t *testing.T) {
	var rows [][2]string
	for _, c := range [][2]string{
		{"(nn)<4", "(kk)<5"},
		{"nn : (0 .. 9)", "nn : (0 .. 8)"},
		{"rr <: (1..3)*(1..4)", "rr <: (1..5)*(1..4)"},
		{"rr : 1..3<->ss", "rr : 1..4+->ss"},
		{"rr*ss <: NAT*NAT*(1..2)", "rr*ss <: NAT*NAT*(1..3)"},
		{"nn+1 < /* so far */ kk", "nn+1 <= /* so far */ kk"},
		{"nn ∈ SMALL ∪ {LIMIT,4}", "nn ∈ SMALL ∪ {LIMIT,5}"},
		{"ss = {1, // the first\r\n    2}", "ss = {1, // the first\r\n    2,\r\n    3}"},
		{"rr={(1,2),(3,4)}", "rr={(1,2),(3,5)}"},
		{"(nn>0 or\r\n   kk>0)", "(nn>0 or\r\n   kk>0 or\r\n   kk < nn)"},
		{"nn  >0", "(nn  >0 & kk > 0)"},
		{"!xx.( xx:ss => xx<3 )", "!xx.( xx:ss => xx<nn )"},
		{"(ss={nn,kk} & card(ss)=2)", "(ss={nn,kk,7} & card(ss)=3)"},
		{"1..nn:FIN(1..nn)", "1..kk:FIN(1..kk)"},
	} {
		rows = append(rows, [2]string{system(c[0], "nn := 0"), system(c[1], "nn := 0")})
	}
	for _, c := range [][2]string{
		{"nn:=3", "nn:=4"},
		{"nn :=3", "nn ::NATURAL"},
		{"BEGIN nn:=LIMIT+1 END", "BEGIN nn:=LIMIT+2 END"},
		{"nn,kk:=1,2", "nn,kk,ss:=1,2,{3}"},
		{"nn:( nn>1 )", "nn:( nn>2 )"},
		{"rr(1):=2", "rr(1):=3"},
	} {
		rows = append(rows, [2]string{system("nn > 0", c[0]), system("nn > 0", c[1])})
	}
	for _, c := range rows {
		for i, from := range c {
			if got := changedTo(t, from, c[1-i]); got != c[1-i] {
				t.Errorf("got\n%swant\n%s", got, c[1-i])
			}
		}
	}
}

func TestAChangeLeavesValidTextAndEveryComment(t *testing.T) {
	for _, c := range [][3]string{
		{"ss = {1, 2, /* goes with two */ 3}", "ss = {1, 3}", "ss = {1, 3} /* goes with two */"},
		{"nn<1", "nn < -1", "nn<(-1)"},
		{"nn=kk+1", "nn = kk mod 1", "nn=kk mod 1"},
		{"nn : SMALL", "nn : 1..4", "nn : 1..4"},
		{"nn  = kk*2+1", "nn = (kk-2)*1", "nn  = ((kk-2)*1)"},
	} {
		if got, want := changedTo(t, system(c[0], "nn := 0"), system(c[1], "nn := 0")), system(c[2], "nn := 0"); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestAnyChangeSaysWhatIsWanted(t *testing.T) {
	scope := Scope{Types: formulatest.Env()}
	predicates := formulatest.WellTyped().Filter(func(n *formula.Node) bool {
		return n.Op.Category() == formula.Predicate && formula.Same(ReadBack(n, scope.Types), n)
	})
	rapid.Check(t, func(t *rapid.T) {
		d := mustParse(t, "SYSTEM mm END", scope)
		want := d.Component().Clone()
		want.Axioms = []Clause{{Formula: predicates.Draw(t, "from")}}
		d = mustParse(t, strings.ReplaceAll(mustUpdate(t, d, want, nil), " ", "  "), scope)
		want, to := d.Component().Clone(), predicates.Draw(t, "to")
		want.Axioms[0].Text, want.Axioms[0].Formula = "", to
		text := mustUpdate(t, d, want, nil)
		if got := mustParse(t, text, scope).Component().Axioms; len(got) != 1 || !formula.Same(got[0].Formula, to) {
			t.Fatalf("%s does not say %s", text, to)
		}
	})
}
