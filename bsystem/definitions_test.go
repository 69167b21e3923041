package bsystem

import (
	"fmt"
	"strings"
	"testing"
)

func withDefinitions(definitions, properties string) string {
	return "SYSTEM mm DEFINITIONS " + definitions + " CONSTANTS aa, bb PROPERTIES " + properties + " END"
}

var definitionFiles = Scope{Definitions: map[string][]byte{
	"outer.def":  []byte(`DEFINITIONS "inner.def"; RANGE == 0..TOP`),
	"inner.def":  []byte("DEFINITIONS TOP == 9"),
	"broken.def": []byte("DEFINITIONS\n  TOP = 9"),
	"loop.def":   []byte(`DEFINITIONS "loop.def"`),
}}

func TestDefinitionsAreReplacedAsText(t *testing.T) {
	for _, test := range []struct {
		definitions, properties string
		want                    []string
	}{
		{"SUM == 1 + 2; Twice(nn) == nn * 2", "aa = SUM * Twice(4 + 5)", []string{": aa = 1 + 2 ∗ 4 + 5 ∗ 2"}},
		{"Twice(nn) == (nn) * 2", "aa = Twice(Twice(1))", []string{": aa = (1 ∗ 2) ∗ 2"}},
		{"Either == aa = 1 or bb = 1", "aa = 2 & Either", []string{": (aa = 2 ∧ aa = 1) ∨ bb = 1"}},
		{"Both == aa = 1 & bb = 1", "aa > 0 & /* both */ Both & bb > 0", []string{": aa > 0", "both: aa = 1 ∧ bb = 1", ": bb > 0"}},
		{"Above(nn) == #bb.(bb : NATURAL & bb > nn)", "bb = 1 & Above(bb)", []string{": bb = 1", ": ∃bb·bb ∈ ℕ ∧ bb > bb"}},
		{"Nothing == ; Pair == (1, 2)", "Nothing aa = Pair", []string{": aa = 1 ↦ 2"}},
		{`ONE == 1; "outer.def"`, "aa : RANGE & bb = ONE", []string{": aa ∈ 0‥9", ": bb = 1"}},
		{"<outer.def>", "aa = TOP", []string{": aa = 9"}},
	} {
		text := withDefinitions(test.definitions, test.properties)
		d := mustParse(t, text, definitionFiles)
		sameLines(t, summarise(d.Component().Axioms), test.want)
		if got := mustUpdate(t, d, d.Component().Clone(), d.Types()); got != text {
			t.Errorf("an update with nothing to do gives\n%s", got)
		}
	}
}

func TestADefinitionMayBeAnAssignment(t *testing.T) {
	d := mustParse(t, `SYSTEM mm DEFINITIONS Reset(vv) == vv := 0; Pick == BEGIN bb :: BOOL END; Both == cc := 1 || dd := 1
		VARIABLES aa, bb, cc, dd INVARIANT aa : NAT & bb : BOOL & cc : NAT & dd : NAT INITIALISATION Reset(aa) || Pick || Both END`, Scope{})
	sameLines(t, summarise(d.Component().Event(Initialisation).Actions),
		[]string{": aa ≔ 0", ": bb :∈ BOOL", ": ? the substitution Both … has no Event-B counterpart"})
}

func TestFaultyDefinitions(t *testing.T) {
	doubling := "D0 == 1"
	for i := 1; i <= 40; i++ {
		doubling += fmt.Sprintf("; D%d == D%d + D%[2]d", i, i-1)
	}
	for _, test := range []struct{ definitions, properties, want string }{
		{"AA == BB; BB == AA", "aa = AA", "the definition AA uses itself"},
		{"Twice(nn) == nn * 2", "aa = Twice(1, 2)", "the definition Twice takes 1 arguments, and is given 2"},
		{`TOP == 1; "inner.def"`, "aa = 1", "inner.def:1:13: TOP is defined twice"},
		{`"broken.def"`, "aa = 1", "mm.sys:1:23: broken.def:2:3: expected a definition"},
		{`"loop.def"`, "aa = 1", "loop.def is included twice"},
		{doubling, "aa = D40", "its definitions give the formula more than"},
	} {
		_, err := Parse("mm.sys", []byte(withDefinitions(test.definitions, test.properties)), definitionFiles)
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.40s gives %v, want %s", test.definitions, err, test.want)
		}
	}
}

func TestAnEditKeepsTheWordingAroundIt(t *testing.T) {
	const definitions = "TOP == 9; SUM == 1 + 2"
	for _, test := range []struct{ before, formula, after string }{
		{"aa : 0 .. TOP", "aa ∈ 1‥9", "aa : 1 .. TOP"},
		{"aa : 0..TOP", "aa ∈ 0‥8", "aa : 0..8"},
		{"aa ∈ INT /* signed */ → NAT", "aa ∈ −2147483647‥2147483647 → BOOL", "aa ∈ INT /* signed */ → BOOL"},
		{"aa = SUM * 3", "aa = 1 + 5 ∗ 3", "aa = 1 + (5 * 3)"},
	} {
		d := mustParse(t, withDefinitions(definitions, "bb = 1 & "+test.before), Scope{})
		want := d.Component().Clone()
		want.Axioms[1].Text, want.Axioms[1].Formula = "", predicate("", test.formula).Formula
		sameLines(t, []string{mustUpdate(t, d, want, typesOf(want, nil))}, []string{withDefinitions(definitions, "bb = 1 & "+test.after)})
	}
}

func TestWhatARefinementInherits(t *testing.T) {
	machine := []byte("MACHINE mm(most) ABSTRACT_CONSTANTS home CONCRETE_VARIABLES door END")
	const text = "REFINEMENT rr(most) REFINES mm\nCONSTANTS home\nINITIALISATION door := home\nEND\n"
	scope := Scope{Abstractions: [][]byte{machine}}
	d := mustParse(t, text, scope)
	want := d.Component().Clone()
	sameLines(t, namesOf(want.Constants), nil)
	sameLines(t, namesOf(want.Variables), []string{"door"})

	want.Constants, want.Axioms = declarations("away"), []Clause{predicate("", "away = 1")}
	got := mustUpdate(t, d, want, typesOf(want, nil))
	sameLines(t, []string{got}, []string{strings.Replace(text, "home\n", "home, away\nPROPERTIES away = 1\n", 1)})

	got = mustUpdate(t, New("r2.ref", scope), &Component{Name: "r2", Refines: "mm"}, nil)
	sameLines(t, []string{got}, []string{"REFINEMENT r2(most)\nREFINES mm\nEND\n"})
}
