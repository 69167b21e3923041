package forward_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/notation"
)

func TestArrowsAndBounds(t *testing.T) {
	const images, antecedents = "r[{xx}]", "r∼[{xx}]"
	counted := func(label, set, of, bound string) string {
		return fmt.Sprintf("axiom r.%s: ∀xx·xx ∈ %s ⇒ finite(%s) ∧ card(%[3]s) %s\n", label, set, of, bound)
	}
	for _, c := range []struct{ domain, rng, arrow, more string }{
		{"1", "1", "⤖", ""},
		{"0..1", "1", "↣", ""},
		{"1..*", "1", "↠", ""},
		{"1..*", "0..1", "⤀", ""},
		{"0..1", "0..1", "⤔", ""},
		{"0..*", "1", "→", ""},
		{"0..*", "0..1", "⇸", ""},
		{"0..*", "0..*", "↔", ""},
		{"1", "0..1", "⤀", counted("domainCard", "B", antecedents, "= 1")},
		{"1..4", "1", "↠", counted("domainCard", "B", antecedents, "∈ 1‥4")},
		{"0..1", "2", "↔", counted("domainCard", "B", antecedents, "∈ 0‥1") + counted("rangeCard", "A", images, "= 2")},
	} {
		result := translateClean(t, fmt.Sprintf(`m:"rodin": {"machine": null}, "concepts": [{"name": "A"}, {"name": "B"}],
			"relations": [{"name": "r", "domain": "A", "range": "B", "domainCardinality": %q, "rangeCardinality": %q}]`, c.domain, c.rng))
		if _, got, _ := strings.Cut(listing(result.Levels...), "axiom r.type: "); got != "r ∈ A "+c.arrow+" B\n"+c.more {
			t.Errorf("%s to %s gives %s", c.domain, c.rng, got)
		}
	}
}

func TestLines(t *testing.T) {
	for name, c := range map[string]struct {
		members string
		lines   []string
	}{
		"total relation": {`"attributes": [{"name": "f", "domain": "BOOL", "range": "POW(INTEGER)", "isTotal": true}]`,
			[]string{"axiom f.type: f ∈ BOOL ↔ ℙ(ℤ)", "axiom f.rangeCard: ∀xx·xx ∈ BOOL ⇒ f[{xx}] ≠ ∅"}},
		"bound names shadow nothing": {`"concepts": [{"name": "xx"}, {"name": "s"}], "attributes": [{"name": "f", "domain": "xx", "range": "s", "isTotal": true}],
			"predicates": [{"name": "p", "body": ["s(?s)", "xx(?card)"], "head": ["not(f(?card, ?s))"]}]`,
			[]string{"axiom f.rangeCard: ∀xx_1·xx_1 ∈ xx ⇒ f[{xx_1}] ≠ ∅", "axiom p: ∀s_1,card_1·s_1 ∈ s ∧ card_1 ∈ xx ⇒ ¬(card_1 ↦ s_1 ∈ f)"}},
		"labels": {`"dataValues": [{"name": "n", "type": "NATURAL", "typeIsTheorem": true}],
			"predicates": [{"name": "n.type", "formula": "n > 1"}, {"name": "n", "formula": "n > 2"}, {"name": "n", "invariant": true, "formula": "n > 3"}]`,
			[]string{"axiom-theorem n.type_1: n ∈ ℕ", "axiom n.type: n > 1", "axiom n: n > 2", "invariant n: n > 3"}},
		"literals": {`"dataValues": [{"name": "n", "type": "INTEGER", "lexicalForm": "-07"}, {"name": "b", "type": "BOOL", "lexicalForm": "true"},
			{"name": "f", "type": "FLOAT", "lexicalForm": "1"}, {"name": "v", "type": "NATURAL", "isVariable": true, "lexicalForm": "3"}]`,
			[]string{"set FLOAT", "axiom n.value: n = −7", "axiom b.value: b = TRUE", "axiom f.type: f ∈ FLOAT", "init v.init: v ≔ 3"}},
		"typed before use": {`"concepts": [{"name": "C", "parent": "ran(s)"}], "individuals": [{"name": "i", "concept": "dom(r)"}],
			"relations": [{"name": "r", "domain": "BOOL", "range": "BOOL", "parent": "s", "maplets": [["i", "TRUE"]]}, {"name": "s", "domain": "dom(r)", "range": "BOOL"}]`,
			[]string{"axiom r.type: r ∈ BOOL ↔ BOOL", "axiom s.type: s ∈ dom(r) ↔ BOOL", "axiom r.parent: r ⊆ s", "axiom C.type: C ⊆ ran(s)", "axiom i.type: i ∈ dom(r)", "axiom r.maplets: r = {i ↦ TRUE}"}},
		"one definition for two sets": {`"concepts": [{"name": "S"}], "individuals": [{"name": "a", "concept": "A"}],
			"dataSets": [{"name": "A", "definedBy": "d"}, {"name": "B", "definedBy": "d"}], "predicates": [{"name": "d", "formula": "partition(S, A, B) & a /: B"}]`,
			[]string{"constant A B a", "axiom d: partition(S, A, B) ∧ a ∉ B", "axiom a.type: a ∈ A"}},
		"a definition keeps its hypotheses": {`"concepts": [{"name": "S"}], "dataSets": [{"name": "D", "definedBy": "d"}],
			"predicates": [{"name": "h", "formula": "finite(S)"}, {"name": "d", "formula": "D = 1..card(S)"}]`,
			[]string{"axiom h: finite(S)", "axiom d: D = 1‥card(S)"}},
		"individuals of a variable subset": {`"concepts": [{"name": "A"}, {"name": "V", "parent": "A", "isVariable": true, "variableOnly": true, "individuals": ["i"]}]`,
			[]string{"axiom i.type: i ∈ A", "invariant V.type: V ⊆ A", "init V.init: V ≔ {i}"}},
	} {
		t.Run(name, func(t *testing.T) { wantLines(t, listing(translateClean(t, "m:"+c.members).Levels...), c.lines...) })
	}
}

func TestDeclaredNamesWinOverKeywords(t *testing.T) {
	result := translate(t, `a:"concepts": [{"name": "NAT"}, {"name": "INTEGER"}]`,
		`b:"parent": "a", "individuals": [{"name": "or", "concept": "NAT"}, {"name": "i", "concept": "INTEGER"}],
		"predicates": [{"name": "p", "formula": "or : NAT & 1 : NATURAL"}, {"name": "q", "formula": "i = i or 1 : INT"}, {"name": "r", "formula": "∀not·not ∈ NAT"}]`)
	if result.Level("b").Broken {
		t.Fatal(result.Diagnostics)
	}
	wantLines(t, listing(result.Level("b")), "axiom or.type: or ∈ NAT", "axiom i.type: i ∈ INTEGER",
		"axiom p: or ∈ NAT ∧ 1 ∈ ℕ", "axiom q: i = i ∨ 1 ∈ ℤ", "axiom r: ∀not·not ∈ NAT")
}

func TestEntitiesAndLookups(t *testing.T) {
	result := translateClean(t, `a:"typeConstants": true,
		"concepts": [{"name": "A", "comment": "set", "isVariable": true, "variableName": "live", "individuals": ["i"], "comments": {"i": "one", "live": "now"}}],
		"dataSets": [{"name": "E", "elements": ["e"]}], "attributes": [{"name": "f", "domain": "A", "range": "E", "isVariable": true}]`,
		`b:"parent": "a", "drops": ["live"]`)
	a, b := result.Level("a"), result.Level("b")
	var got []string
	for _, e := range a.Entities {
		got = append(got, fmt.Sprintf("%s %s %s", e.Sort, e.Name, e.Comment))
		if found, owner := b.Lookup(e.Name); found != e || owner != a || a.Entity(e.Key()) != e || b.Entity(e.Key()) != nil {
			t.Errorf("%s is not found where it is declared", e.Name)
		}
	}
	if want := []string{"set A set", "constant i one", "variable live now", "set E ", "constant e ", "variable f "}; !reflect.DeepEqual(got, want) {
		t.Errorf("entities: %q", got)
	}
	if typ := b.TypeOf("T_f"); typ == nil || b.TypeOf("live") == nil || a.Source(meaning.Key{Name: "live"}).Name != "A" {
		t.Errorf("T_f has the type %v", typ)
	}
	if !reflect.DeepEqual([][]string{b.Kept, b.Dropped}, [][]string{{"f"}, {"live"}}) {
		t.Errorf("kept %v, dropped %v", b.Kept, b.Dropped)
	}
	foreign := &meaning.Entity{Sort: meaning.Constant, Name: "other", MemberOf: formula.Name("E")}
	if lines := a.Lines(foreign); len(lines) != 1 || len(a.Lines(a.Entity(meaning.Key{Name: "e"}))) != 0 {
		t.Errorf("only an item that the model lists goes without a typing: %v", lines)
	}
	if lines := a.Lines(a.Entity(meaning.Key{Name: "E"})); len(lines) != 1 || !lines[0].Enumerates {
		t.Errorf("E has the lines %v", lines)
	}
}

func TestShapes(t *testing.T) {
	const counter = `"dataValues": [{"name": "%s", "type": "NATURAL", "isVariable": true}]`
	result := translateClean(t,
		`base:"rodin": {"context": "Données de base", "machine": null}`,
		`lib:"parent": "base", "rodin": {"machine": null}`,
		`m0:"parent": "base", "rodin": {"context": null, "machine": "M 0"}, `+fmt.Sprintf(counter, "n"),
		`m1:"parent": "m0", "uses": ["lib", "base"], "rodin": {"machine": null}`,
		`m2:"parent": "m1", "rodin": {"context": null}`,
		`m3:"parent": "m0", "uses": ["lib"]`,
		`user:"uses": ["m3"]`, `user2:"parent": "user"`)
	wantLines(t, listing(result.Levels...),
		"context lib_ctx", "extends Données de base",
		"machine M 0", "sees Données de base",
		"context m1_ctx", "extends lib_ctx",
		"machine m2", "refines M 0", "sees m1_ctx", "variable n")
	for name, want := range map[string]string{
		"lib": "system lib\nsees base\n",
		"m3":  "system m3\nrefines m0\nsees base lib\nvariable n\ninit n.init: n :∈ ℕ\n",
	} {
		if system, err := result.Level(name).System(); err != nil || describe(system) != want {
			t.Errorf("%s gives %+v, %v", name, system, err)
		}
	}
	for _, name := range []string{"user", "user2"} {
		if _, err := result.Level(name).System(); err == nil || !strings.Contains(err.Error(), "cannot see a refinement") {
			t.Errorf("%s gives the error %v", name, err)
		}
	}
}

func TestBuiltinSetsAreDeclaredOnce(t *testing.T) {
	const needs = `"dataValues": [{"name": "%s", "type": "STRING"}]`
	result := translateClean(t, `root:"comment": ""`,
		`left:"parent": "root", `+fmt.Sprintf(needs, "l"), `right:"uses": ["root"], `+fmt.Sprintf(needs, "r"), `join:"parent": "left", "uses": ["right"]`,
		`own:"concepts": [{"name": "STRING"}]`, `below:"parent": "own", `+fmt.Sprintf(needs, "b"),
		`atoms:"predicates": [{"name": "p", "head": ["FLOAT(?f)"]}, {"name": "q", "formula": "!STRING.(STRING > 0)"}]`)
	got := map[string]string{}
	for _, level := range result.Levels {
		if context, _ := level.Components(); len(context.Sets) > 0 {
			got[level.Name] = strings.Join(declared(context.Sets), " ")
		}
	}
	if want := map[string]string{"root": "STRING", "own": "STRING", "atoms": "FLOAT"}; !reflect.DeepEqual(got, want) {
		t.Errorf("sets: %v", got)
	}
}

func TestSystemUsesTheFloatOfB(t *testing.T) {
	const values = `"dataValues": [{"name": "f", "type": "FLOAT"}, {"name": "s", "type": "STRING"}]`
	result := translateClean(t, "implicit:"+values, `own:"dataSets": [{"name": "FLOAT"}], `+values)
	for name, want := range map[string]string{"implicit": "set STRING", "own": "set FLOAT STRING"} {
		system, err := result.Level(name).System()
		if err != nil {
			t.Fatal(err)
		}
		wantLines(t, describe(system), want)
	}
}

func TestSetsRoundTrip(t *testing.T) {
	for text, tree := range map[string]string{"NATURAL": "ℕ", "INTEGER": "ℤ", "BOOL": "BOOL", "POW(TRACK)": "ℙ(TRACK)"} {
		reading, err := notation.Read(text, formula.Expression, func(string) bool { return false })
		if set := reading.Node; err != nil || set.String() != tree || forward.PrintSet(set, formula.ASCII) != text {
			t.Errorf("%s gives %v, %v", text, set, err)
		}
	}
}
