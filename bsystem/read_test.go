package bsystem

import (
	"errors"
	"fmt"
	"maps"
	"strings"
	"testing"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/diag"
)

const handWritten = `// Trains
REFINEMENT line
INVARIANT vv <: AA - BB & vv * BB <: rr
ASSERTIONS /* th1 */ card(vv) >= 0 & x > 0; x > 0
VARIABLES vv
DEFINITIONS Twice(nn) == nn + nn + x; Reset == BEGIN vv := {}; skip END; Limit == 5
REFINES base
SEES one, two
PROPERTIES
  /* @first */ rr = AA * BB & // trailing
  // second:
  AA <: SS &
  /* some prose */ BB <: SS & /* inline */ x : NATURAL &
  /* far */

  x < Twice(Limit) & ss : seq(SS)
SETS SS; DD = {up, front_}
CONCRETE_CONSTANTS AA, BB
ABSTRACT_CONSTANTS rr, x, ss
INITIALISATION BEGIN vv := {} || ANY zz WHERE zz : AA THEN skip END END
EVENTS
  go ref start, again = ANY x WHERE x : AA THEN vv := vv \/ {x} END;
  stop = skip
VARIANT card(AA - vv)
END`

func TestReading(t *testing.T) {
	d := mustParse(t, handWritten, Scope{})
	c := d.Component()
	sameLines(t, append([]string{c.Name, c.Refines}, c.Sees...), []string{"line", "base", "one", "two"})
	sameLines(t, namesOf(c.Constants), []string{"up", "front", "AA", "BB", "rr", "x", "ss"})
	sameLines(t, summarise(c.Axioms), []string{
		"DD.members: partition(DD, {up}, {front})", "first: rr = AA × BB", "second: AA ⊆ SS", ": BB ⊆ SS", "inline: x ∈ ℕ",
		": x < 5 + 5 + x",
		": ? the sequence operator seq has no Event-B counterpart", "theorem : x > 0",
	})
	sameLines(t, summarise(c.Invariants), []string{": vv ⊆ AA ∖ BB", ": vv × BB ⊆ rr", "theorem th1: card(vv) ≥ 0 ∧ x > 0"})
	sameLines(t, summarise(c.Event(Initialisation).Actions), []string{": vv ≔ ∅", ": ? the substitution ANY … has no Event-B counterpart"})
	sameLines(t, append(c.Event("go").Refines, c.Event("go").Body, c.Event("stop").Body),
		[]string{"start", "again", `ANY x WHERE x : AA THEN vv := vv \/ {x} END`, ""})
	if got := c.Axioms[3].Origin; got.Line != 13 || got.Column != 20 {
		t.Errorf("BB <: SS is at %v", got)
	}
	if got := d.Types(); got["rr"].String() != "ℙ(SS×SS)" || got["ss"] != nil {
		t.Errorf("the types are %v", got)
	}
	if got := d.Spellings(); !maps.Equal(got, map[string]string{"x": "x"}) {
		t.Errorf("the spellings are %v", got)
	}
	if got := mustUpdate(t, d, c.Clone(), d.Types()); got != handWritten {
		t.Errorf("an update with nothing to do gives\n%s", got)
	}
}

func TestWhatIsOneConjunct(t *testing.T) {
	for text, want := range map[string][]string{
		"aa = 1 & bb = 2 or aa = 3":                  {": (aa = 1 ∧ bb = 2) ∨ aa = 3"},
		"aa = 1 & bb = 2 => aa = 3":                  {": aa = 1 ∧ bb = 2 ⇒ aa = 3"},
		"aa = 1 or bb = 2 & aa = 3":                  {": aa = 1 ∨ bb = 2", ": aa = 3"},
		"((aa : SS) & (bb : SS) & aa /= bb)":         {": aa ∈ SS ∧ bb ∈ SS ∧ aa ≠ bb"},
		"((aa : SS) & aa /= bb) & bb : SS":           {": aa ≠ bb", ": bb ∈ SS"},
		"/* kaossync.type */ aa : SS & bb = aa":      {": bb = aa"},
		"/* kaossync.type */ aa : NATURAL & bb = aa": {": aa ∈ ℕ", ": bb = aa"},
		"a_ : SS & a = bb":                           {": a ∈ SS", ": ? a is not declared; that name is spelt a_"},
	} {
		d := mustParse(t, "SYSTEM mm SETS SS CONSTANTS aa, bb, a_ PROPERTIES "+text+" END", Scope{})
		sameLines(t, summarise(d.Component().Axioms), want)
	}
}

func TestSyntaxErrors(t *testing.T) {
	tests := []struct{ text, want string }{
		{"MODEL mm END", `1:1: expected SYSTEM, MACHINE or REFINEMENT, found "MODEL"`},
		{"MACHINE mm(aa END", `1:11: "(" is not closed`},
		{"IMPLEMENTATION mm REFINES aa END", "1:1: no model can stand for an implementation"},
		{"SYSTEM", "1:7: expected a name, found nothing"},
		{"SYSTEM mm\nSETS SS", "2:8: expected END"},
		{"SYSTEM mm END END", "1:15: expected nothing after"},
		{"SYSTEM mm\nTHEOREMS aa END", "2:1: expected a clause"},
		{"SYSTEM mm\nSETS\nEND", "2:1: SETS is empty"},
		{"SYSTEM mm SETS AA\nSETS BB END", "2:1: the component already has the clause SETS"},
		{"SYSTEM mm SETS\nAA, BB END", `2:3: expected ";" or "="`},
		{"SYSTEM mm SETS\nAA = {} END", "2:7: expected a name"},
		{"SYSTEM mm CONSTANTS\naa, END", "2:5: expected a name"},
		{"SYSTEM mm CONSTANTS\nfront END", `2:1: expected a name, found "front"`},
		{"SYSTEM mm CONSTANTS\nx, x_ END", "2:4: x and x_ both stand for the name x"},
		{"SYSTEM mm CONSTANTS aa VARIABLES\naa END", "2:1: aa is declared twice"},
		{"SYSTEM mm PROPERTIES\n/* é */ aa = 1 bb = 2 END", "2:16: expected an operator such as &"},
		{"SYSTEM mm PROPERTIES\naa = 1 & END", "2:9: expected a formula"},
		{"SYSTEM mm PROPERTIES\n(aa = 1 END", `2:8: expected ")"`},
		{"SYSTEM mm PROPERTIES\naa − 1 END", "2:4: the character '−' is not part of B"},
		{"SYSTEM mm\n/* open END", "2:1: this comment is not closed"},
		{"SYSTEM mm INITIALISATION\naa = 1 END", `2:4: expected ":="`},
		{"SYSTEM mm EVENTS\nev = BEGIN skip VARIABLES aa END", `2:6: "BEGIN" is not closed`},
		{"SYSTEM mm EVENTS ev = BEGIN skip END\nfv = skip END", `2:1: expected ";"`},
		{"SYSTEM mm EVENTS\nev = ; fv = skip END", "2:6: expected a substitution"},
		{"REFINEMENT mm END", "1:1: a REFINEMENT needs a REFINES"},
		{"SYSTEM mm REFINES aa END", "1:11: a SYSTEM cannot refine"},
		{"SYSTEM mm PROPERTIES " + strings.Repeat("(", 200_000) + " END", "nested more than 500 deep"},
		{"SYSTEM mm PROPERTIES aa = 1" + strings.Repeat(" - 1", 200_000) + " END", "nested more than 500 deep"},
		{"SYSTEM mm PROPERTIES aa = SS" + strings.Repeat(" * SS", 200_000) + " END", "nested more than 500 deep"},
	}
	for _, test := range tests {
		_, err := Parse("mm.sys", []byte(test.text), Scope{})
		var diagnostic *diag.Diagnostic
		if !errors.As(err, &diagnostic) || !strings.HasPrefix(err.Error(), "mm.sys:") || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.60q gives %v, want %s", test.text, err, test.want)
		}
	}
}

func TestUsers(t *testing.T) {
	d := mustParse(t, handWritten, Scope{})
	for name, want := range map[string]string{
		"x":  "[{definition Twice 6}]",
		"AA": "[{INITIALISATION 20} {event go 22} {VARIANT 24}]",
		"nn": "[]", "zz": "[]", "BB": "[]",
	} {
		sameLines(t, []string{fmt.Sprint(d.Users(name))}, []string{want})
	}
}

func TestRename(t *testing.T) {
	const before = `SYSTEM mm /* aa */ VARIABLES aa, cc
DEFINITIONS One(aa) == aa; Two(yy) == aa + yy
INVARIANT aa : NATURAL & #aa.(aa = 1) & {aa | aa : {1}} = {aa} & !b_.(b_ : 1..2 => b_ < aa) & rec(aa : aa)'aa = 1
INITIALISATION aa : (aa > aa$0)
EVENTS ev = ANY aa WHERE aa = 1 THEN cc := aa END; fv = BEGIN aa := 1 END END`
	const after = `SYSTEM mm /* aa */ VARIABLES b_, cc
DEFINITIONS One(aa) == aa; Two(yy) == b_ + yy
INVARIANT b_ : NATURAL & #aa.(aa = 1) & {aa | aa : {1}} = {b_} & !bound1.(bound1 : 1..2 => bound1 < b_) & rec(aa : b_)'aa = 1
INITIALISATION b_ : (b_ > b_$0)
EVENTS ev = ANY aa WHERE aa = 1 THEN cc := aa END; fv = BEGIN b_ := 1 END END`
	d := mustParse(t, before, Scope{})
	if got, err := d.Rename("aa", "b"); err != nil || string(got) != after {
		t.Errorf("got %v and\n%s", err, got)
	}
	for _, taken := range []string{"cc", "ev", "Two"} {
		if _, err := d.Rename("aa", taken); err == nil {
			t.Errorf("aa is renamed to %s, which is taken", taken)
		}
	}
}

func TestFloatIsBuiltInUnlessDeclared(t *testing.T) {
	c := &Component{Name: "mm", Constants: declarations("speed"), Axioms: []Clause{predicate("", "speed ∈ FLOAT")}}
	types := formula.Types{"FLOAT": formula.CarrierSet("FLOAT")}
	for _, word := range []string{"FLOAT", "FLOAT_"} {
		text := mustUpdate(t, New("mm.sys", Scope{}), c, typesOf(c, types))
		if !strings.Contains(text, "speed : "+word+"\n") {
			t.Errorf("want %s in\n%s", word, text)
		}
		sameContent(t, mustParse(t, text, Scope{}).Component(), c)
		c.Sets = declarations("FLOAT")
	}
}

// Each clause waits for the next one's type: a reader that starts over would take minutes.
func TestManyClausesInReverseOrder(t *testing.T) {
	const count = 20_000
	var text strings.Builder
	text.WriteString("SYSTEM mm SETS SS PROPERTIES ")
	for i := range count {
		fmt.Fprintf(&text, "c%d = c%d - c%[2]d & ", i, i+1)
	}
	fmt.Fprintf(&text, "c%d <: SS END", count)
	d := mustParse(t, text.String(), Scope{})
	sameLines(t, summarise(d.Component().Axioms[:1]), []string{": c0 = c1 ∖ c1"})
}
