package bsystem_test

import (
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

const withEvent = "SYSTEM mm\nVARIABLES xx, yy\nINVARIANT xx : NATURAL & yy : NATURAL\nINITIALISATION xx, yy := 0, 0\nEVENTS\n  go%\nEND\n"

func behaviourOf(t *testing.T, event string) (*bsystem.Document, bsystem.Behaviour) {
	t.Helper()
	doc, err := bsystem.Parse("mm.sys", []byte(strings.Replace(withEvent, "%", event, 1)), bsystem.Scope{})
	if err != nil {
		t.Fatal(err)
	}
	return doc, doc.Behaviour(*doc.Component().Event("go"), nil)
}

func TestBehaviour(t *testing.T) {
	for event, want := range map[string]string{
		" = skip":                                "",
		" = xx := 1":                             "xx ≔ 1",
		" = BEGIN skip || BEGIN xx := 1 END END": "xx ≔ 1",
		" = ANY p WHERE p : POW(xx..yy) THEN xx :: p - {0} END":                 "p; p ∈ ℙ(xx‥yy); xx :∈ p ∖ {0}",
		" = SELECT /* g */ xx = 0 & yy = 0 or yy = 1 THEN\n// a:\n xx := 1 END": "g (xx = 0 ∧ yy = 0) ∨ yy = 1; a xx ≔ 1",
		" = BEGIN WITNESS pp = 1 THEN ASSERT xx > 0 THEN skip END END END":      "theorem xx > 0; pp pp = 1",
		"(pp) = PRE pp : BOOL THEN ANY qq WHERE qq = pp THEN skip END END":      "pp; qq; pp ∈ BOOL; qq = pp",
		" = SELECT xx = 0 THEN skip WHEN xx = 1 THEN skip END":                  "a SELECT with several branches has no Event-B counterpart",
		" = BEGIN xx := 1; yy := xx END":                                        "a sequence of substitutions has no Event-B counterpart",
		" = BEGIN xx := 1 || CHOICE skip OR skip END END":                       "the substitution CHOICE … has no Event-B counterpart",
		" = BEGIN ASSERT xx = 0 THEN SELECT yy = 0 THEN skip END END END":       "a guard inside an ASSERT has no Event-B counterpart",
		" = ANY pp THEN skip END":                                               `line 6: expected WHERE, found "END"`,
		" = SELECT THEN skip END":                                               `line 6: expected a formula, found "THEN"`,
		" = BEGIN END":                                                          `line 6: expected a substitution, found "END"`,
	} {
		_, b := behaviourOf(t, event)
		var got []string
		for _, parameter := range b.Parameters {
			got = append(got, parameter.Name)
		}
		for _, c := range slices.Concat(b.Guards, b.Witnesses, b.Actions) {
			got = append(got, strings.TrimSpace(map[bool]string{true: "theorem"}[c.Theorem]+c.Label+" "+c.Formula.String()))
		}
		if text := strings.Join(got, "; ") + b.Problem; text != want {
			t.Errorf("go%s reads as %q, want %q", event, text, want)
		}
	}
}

func newClause(label, text string) bsystem.Clause {
	category := formula.Predicate
	if strings.ContainsAny(text, "≔∣") {
		category = formula.Assignment
	}
	f, _ := formula.Parse(text, category, formula.Unicode)
	return bsystem.Clause{Label: label, Formula: f, Theorem: strings.HasPrefix(label, "thm")}
}

func TestBodyOfKeepsTheLayout(t *testing.T) {
	type edit func(*bsystem.Event)
	guard := func(label, text string) edit {
		return func(e *bsystem.Event) { e.Guards = append(e.Guards, newClause(label, text)) }
	}
	action := func(e *bsystem.Event) { e.Actions = append(e.Actions, newClause("act2", "yy ≔ 2")) }
	parameter := func(e *bsystem.Event) {
		e.Parameters = append(e.Parameters, bsystem.Declaration{Name: "nn"})
		guard("grd9", "nn > 0")(e)
	}
	unguarded := func(e *bsystem.Event) { e.Parameters, e.Guards = nil, nil }
	const tall = "ANY pp // the amount\n    WHERE pp : NATURAL\n        & pp<9 /* at most this */\n    THEN\n        xx:=pp\n    END"
	for _, test := range []struct {
		old  string
		edit edit
		want string
	}{
		{tall, func(*bsystem.Event) {}, tall},
		{tall, guard("grd3", "xx = 0 ∨ xx = 1"), strings.Replace(tall, "this */", "this */\n        & /* grd3 */ (xx = 0 or xx = 1)", 1)},
		{tall, action, strings.Replace(tall, "xx:=pp", "xx:=pp ||\n        /* act2 */ yy := 2", 1)},
		{tall, func(e *bsystem.Event) { e.Guards = e.Guards[1:] }, strings.Replace(tall, "pp : NATURAL", "/* kaossync.type */ pp : INTEGER", 1)},
		{tall, guard("thm1", "pp < 10"), strings.Replace(tall, "xx:=pp", "ASSERT /* thm1 */ pp < 10 THEN\n        xx:=pp\n        END", 1)},
		{"xx := 1", func(e *bsystem.Event) {
			e.Actions[0].Text, e.Actions[0].Formula = "", newClause("", "xx ≔ 3").Formula
		}, "xx := 3"},
		{"xx := 1", action, "BEGIN xx := 1 || /* act2 */ yy := 2 END"},
		{"BEGIN xx:=1 END", guard("grd1", "xx = 0"), "SELECT /* grd1 */ xx = 0 THEN xx:=1 END"},
		{"SELECT xx = 0 or xx = 1 THEN skip END", guard("grd2", "yy = 0"), "SELECT xx = 0 or xx = 1 & /* grd2 */ yy = 0 THEN skip END"},
		{"SELECT xx = 0 => yy = 1 THEN skip END", guard("grd2", "yy = 0"), "SELECT (xx = 0 => yy = 1) & /* grd2 */ yy = 0 THEN skip END"},
		{"SELECT xx=0 THEN skip END", parameter, "ANY nn WHERE xx=0 & /* kaossync.type */ nn : INTEGER & /* grd9 */ nn > 0 THEN skip END"},
		{"PRE xx=0 THEN skip END", parameter, "PRE xx=0 THEN ANY nn WHERE /* kaossync.type */ nn : INTEGER & /* grd9 */ nn > 0 THEN skip END END"},
		{"ANY pp WHERE pp : BOOL /* keep this */ THEN ASSERT 1 < 2 THEN xx:=1 END END", unguarded, "BEGIN /* keep this */ xx:=1 END"},
		{"BEGIN xx:=1 /* all done */ END", func(e *bsystem.Event) { e.Actions = nil }, "BEGIN skip /* all done */ END"},
		{"skip", action, "BEGIN\n    /* act2 */ yy := 2\n  END"},
	} {
		doc, b := behaviourOf(t, " = "+test.old)
		test.edit(&b.Event)
		integer := &formula.Type{Kind: formula.IntegerType}
		if got, err := doc.BodyOf(b.Event, formula.Types{"pp": integer, "nn": integer}); err != nil || got != test.want {
			t.Errorf("from\n%s\ngot %v\n%s\nwant\n%s", test.old, err, got, test.want)
		}
	}
}

// Whatever body is read, writing it back changes no formula and no label.
func FuzzBody(f *testing.F) {
	f.Add("ANY pp WHERE /* g */ pp : NATURAL & pp < 9 THEN ASSERT xx > 0 THEN xx := pp || yy :: {1} END END")
	f.Add("BEGIN WITNESS pp = 1 THEN skip END END")
	f.Fuzz(func(t *testing.T, body string) {
		doc, err := bsystem.Parse("mm.sys", []byte(strings.Replace(withEvent, "%", " = "+body, 1)), bsystem.Scope{})
		if err != nil || doc.Component().Event("go") == nil {
			return
		}
		before := doc.Behaviour(*doc.Component().Event("go"), nil)
		text, err := doc.BodyOf(before.Event, before.Types)
		if err != nil || before.Problem != "" {
			return
		}
		_, after := behaviourOf(t, " = "+text)
		isSame := func(a, b bsystem.Clause) bool { return a.Label == b.Label && formula.Same(a.Formula, b.Formula) }
		if !slices.EqualFunc(slices.Concat(before.Guards, before.Actions), slices.Concat(after.Guards, after.Actions), isSame) {
			t.Errorf("%s\nis written as\n%s", body, text)
		}
	})
}
