package forward_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

const twoConcepts = `"concepts": [{"name": "A", "individuals": ["a"]}, {"name": "B", "individuals": ["b"]}], `

// variables spells data values given as "name type", with any further keys after a second space.
func variables(specs ...string) string {
	for i, spec := range specs {
		parts := append(strings.SplitN(spec, " ", 3), "")
		specs[i] = fmt.Sprintf(`{"name": %q, "type": %q, "isVariable": true, %s}`, parts[0], parts[1], parts[2])
	}
	return `"dataValues": [` + strings.Join(specs, ", ") + `], `
}

// predicates spells formulas, named p0, p1 and so on.
func predicates(formulas ...string) string {
	for i, text := range formulas {
		formulas[i] = fmt.Sprintf(`{"name": "p%d", "formula": %q}`, i, text)
	}
	return `"predicates": [` + strings.Join(formulas, ", ") + `]`
}

func findings(result *forward.Result) string {
	var found []string
	for _, d := range result.Diagnostics {
		found = append(found, fmt.Sprintf("%s %s: %s", d.Severity, d.Code, d.Hint))
	}
	return strings.Join(found, "\n")
}

func TestDefaultsMeetTheInvariants(t *testing.T) {
	natural := "a:" + variables("n NATURAL")
	for name, c := range map[string]struct {
		models []string
		want   string
	}{
		"a predicate": {[]string{natural + predicates("n < 5 & 1 < 2")}, "init n.init: n :∣ n' ∈ ℕ ∧ n' < 5"},
		"a theorem":   {[]string{natural + `"predicates": [{"name": "p", "formula": "n >= 0", "theorem": true}]`}, "init n.init: n :∈ ℕ"},
		"any value":   {[]string{"a:" + variables(`n NATURAL "initial": null`) + predicates("n < 5")}, "init n.init: n :∈ ℕ"},
		"two variables and a known one": {[]string{"a:" + variables("x NATURAL", "y NATURAL", `z NATURAL "initial": "3"`) + predicates("x < y + z")},
			"init x.init: x, y :∣ x' ∈ ℕ ∧ y' ∈ ℕ ∧ x' < y' + 3\ninit z.init: z ≔ 3"},
		"a parent holds the maplets of its child": {[]string{"m:" + twoConcepts + `"relations": [{"name": "r", "domain": "A", "range": "B", "isVariable": true},
			{"name": "s", "parent": "r", "domain": "A", "range": "B", "isVariable": true, "maplets": [["a", "b"]]}]`},
			"init r.init: r :∣ r' ∈ A ↔ B ∧ {a ↦ b} ⊆ r'\ninit s.init: s ≔ {a ↦ b}"},
		"a total child": {[]string{"m:" + twoConcepts + `"relations": [{"name": "r", "domain": "A", "range": "B", "isVariable": true},
			{"name": "s", "parent": "r", "domain": "A", "range": "B", "isVariable": true, "rangeCardinality": "1"}]`},
			"init r.init: r, s :∣ r' ∈ A ↔ B ∧ s' ∈ A → B ∧ s' ⊆ r'"},
		"a member needs a set that is not empty": {[]string{`a:"concepts": [{"name": "T", "isVariable": true}], ` + variables("cur X_T", "f X_T-->BOOL")},
			"init X_T.init: X_T, cur, f :∣ X_T' ⊆ T ∧ cur' ∈ X_T' ∧ f' ∈ X_T' → BOOL"},
		"so does an image": {[]string{`a:"concepts": [{"name": "T", "isVariable": true}],
			"relations": [{"name": "r", "domain": "BOOL", "range": "X_T", "isVariable": true, "rangeCardinality": "1..*"}]`},
			"init X_T.init: X_T, r :∣ X_T' ⊆ T ∧ r' ∈ BOOL ↔ X_T' ∧ (∀xx·xx ∈ BOOL ⇒ r'[{xx}] ≠ ∅)"},
		"only one part is filled": {[]string{"a:" + variables("free POW(BOOL)", "taken POW(BOOL)") + predicates("partition(BOOL, free, taken)")},
			"init free.init: free :∣ free' ⊆ BOOL ∧ partition(BOOL, free', ∅)\ninit taken.init: taken ≔ ∅"},
		"∅ stays where it may do": {[]string{"a:" + variables("s POW(BOOL)", "n NATURAL") + predicates("n = card(s)", "card(s) <= 2", "!x.(x : s => n > 0)")},
			"init s.init: s ≔ ∅\ninit n.init: n :∣ n' ∈ ℕ ∧ n' = card(∅ ⦂ ℙ(BOOL))"},
		"an empty interval or comprehension": {[]string{"a:" + variables("s POW(NATURAL)", `top NATURAL "initial": "0"`) + predicates("s = 0..top-1", "s = {x.x : s | x + 1}")},
			"init s.init: s ≔ ∅\ninit top.init: top ≔ 0"},
		"a least size": {[]string{"a:" + variables("s POW(BOOL)") + predicates("card(s) >= 1")}, "init s.init: s :∣ s' ⊆ BOOL ∧ card(s') ≥ 1"},
		"glued to a kept variable": {[]string{natural, `b:"parent": "a", ` + variables("k NATURAL") + predicates("k = n + 1")},
			"init n.init: n, k :∣ n' ∈ ℕ ∧ k' ∈ ℕ ∧ k' = n' + 1"},
		"glued to a dropped variable": {[]string{natural, `b:"parent": "a", "drops": ["n"], ` + variables("k NATURAL") + predicates("k = n + 1")},
			"witness n': n' ∈ ℕ ∧ k' ∈ ℕ ∧ k' = n' + 1\ninit k.init: k :∣ ∃n0⦂ℤ·n0 ∈ ℕ ∧ k' ∈ ℕ ∧ k' = n0 + 1"},
		"a witness follows a given value": {[]string{natural, `b:"parent": "a", "drops": ["n"], ` + variables(`k NATURAL "initial": "1"`) + predicates("k = n + 1", "k > 0")},
			"witness n': n' ∈ ℕ ∧ k' = n' + 1\ninit k.init: k ≔ 1"},
		"a witness names no other dropped variable": {[]string{"a:" + variables("n NATURAL", `m NATURAL "initial": "2"`),
			`b:"parent": "a", "drops": ["n", "m"], ` + variables(`k NATURAL "initial": "3"`) + predicates("k = n + m")},
			"witness n': n' ∈ ℕ ∧ k' = n' + 2\ninit k.init: k ≔ 3"},
	} {
		t.Run(name, func(t *testing.T) {
			result := translateClean(t, c.models...)
			checkLikeRodin(t, result)
			if got := initialisation(result.Levels[len(c.models)-1]); got != c.want {
				t.Errorf("got\n%s\nwant\n%s", got, c.want)
			}
		})
	}
}

func TestTooManyVariablesAreNotTiedTogether(t *testing.T) {
	var names, formulas []string
	for i := range 70 {
		names, formulas = append(names, fmt.Sprintf("x%d NATURAL", i)), append(formulas, fmt.Sprintf("x0 <= x%d", i))
	}
	result := translate(t, "a:"+variables(names...)+predicates(formulas...))
	wantLines(t, initialisation(result.Levels[0]), "init x0.init: x0 :∈ ℕ", "init x1.init: x1 :∈ ℕ")
	if got := findings(result); got != "info initial-ignores-invariant: give some of them first values" {
		t.Errorf("got %s", got)
	}
}

func TestWitnessesThatCannotBeTiedTogether(t *testing.T) {
	above := "a:" + variables("x NATURAL", "y NATURAL") + predicates("x < y")
	for below, want := range map[string]string{
		`"drops": ["x", "y"]`: "y",
		`"drops": ["x"]`:      "",
		`"drops": ["x", "y"], ` + variables("k NATURAL") + predicates("k = y"): "",
	} {
		if got := translateClean(t, above, `b:"parent": "a", `+below).Levels[1].Witness("x").Partner; got != want {
			t.Errorf("%s: the partner of x is %q, want %q", below, got, want)
		}
	}
}

// agreedOn gives the states of a level, with other actions for some variables.
func agreedOn(level *forward.Level, actions map[string]string) forward.Options {
	return forward.Options{Agreed: func(_ string, key meaning.Key) (values meaning.Values) {
		if e := level.Entity(key); e != nil {
			if values = e.Normal().Values(); actions[key.Name] != "" {
				values[meaning.FieldInit] = actions[key.Name]
			}
		}
		return values
	}}
}

func TestADefaultThatWasSyncedStays(t *testing.T) {
	bare := "a:" + variables("n NATURAL") + `"relations": [{"name": "r", "domain": "BOOL", "range": "BOOL", "isVariable": true, "isReflexive": true}], `
	docs := parse(t, bare+predicates("n < 5"))
	var translator forward.Translator
	fitted := translator.Translate(docs, forward.Options{}).Levels[0]
	plain := map[string]string{"n": "n :∈ ℕ", "r": "r :∈ BOOL ↔ BOOL"}

	kept := translator.Translate(docs, agreedOn(fitted, plain))
	wantLines(t, initialisation(kept.Levels[0])+"\n", "init n.init: "+plain["n"], "init r.init: "+plain["r"])
	want := `info initial-ignores-invariant: give n "initialSuchThat": "n' ∈ ℕ ∧ n' < 5"` + "\n" +
		`warning initial-ignores-invariant: give r "initialSuchThat": "r' ∈ BOOL ↔ BOOL ∧ BOOL ◁ id ⊆ r'"`
	if got := findings(kept); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}

	newPredicate := translator.Translate(docs, agreedOn(translate(t, bare).Levels[0], plain))
	wantLines(t, initialisation(newPredicate.Levels[0])+"\n", "init n.init: n :∣ n' ∈ ℕ ∧ n' < 5", "init r.init: "+plain["r"])

	if again := translator.Translate(docs, agreedOn(fitted, nil)); initialisation(again.Levels[0]) != initialisation(fitted) || findings(again) != "" {
		t.Errorf("fitted defaults became\n%s\n%s", initialisation(again.Levels[0]), findings(again))
	}
}

func TestFormulasStandBelowThoseThatDefineThem(t *testing.T) {
	const sets = `a:"concepts": [{"name": "A"}, {"name": "B", "parent": "A"}], `
	for _, c := range []struct{ model, want string }{
		{sets + `"attributes": [{"name": "rank", "domain": "A", "range": "1..card(B)"}], ` + predicates("rank /= {}", "finite(A)"), "B.type p1 rank.type p0"},
		{sets + predicates("card(A) = 3", "B /= {}", "finite(A)"), "B.type p2 p0 p1"},
		{`a:"dataValues": [{"name": "x", "type": "0..(9/d)"}, {"name": "d", "type": "NATURAL"}], ` + predicates("x > d", "d > 0"), "d.type p1 x.type p0"},
		{"a:" + variables("n 0..card(s)", "s POW(NATURAL)") + predicates("finite(s)"), "s.type p0 n.type"},
		{"a:" + variables("f NATURAL+->NATURAL", "n NATURAL") + predicates("f(n) > 0", "n : dom(f)"), "f.type n.type p1 p0"},
		{sets + `"predicates": [{"name": "p0", "formula": "card(A) = 3"}, {"name": "p1", "formula": "finite(A)", "theorem": true}]`, "B.type p0 p1"},
	} {
		result := translateClean(t, c.model)
		checkLikeRodin(t, result)
		var labels []string
		for _, found := range regexp.MustCompile(`(?m)^(?:axiom|invariant)\S* (\S+):`).FindAllStringSubmatch(listing(result.Levels...), -1) {
			labels = append(labels, found[1])
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%s\ngot %s, want %s", c.model, got, c.want)
		}
	}
}

func TestWhatAProofWillNeed(t *testing.T) {
	const (
		trains   = `a:"concepts": [{"name": "T", "isVariable": true, "individuals": ["t1", "t2", "t3"]}], `
		speeds   = `"attributes": [{"name": "v", "domain": "X_T", "range": "NATURAL", "isVariable": true, "isFunctional": true, "maplets": [["t1", "0"], ["t2", "%d"]]}]`
		ahead    = `"relations": [{"name": "r", "domain": "T", "range": "T", "isVariable": %t, "isIrreflexive": true, "maplets": [["t1", "t2"], ["t2", "t3"]]}]`
		accounts = `a:"concepts": [{"name": "Account", "isVariable": true}, {"name": "Savings", "parent": "Account", "isVariable": true}],
			"attributes": [{"name": "balance", "domain": "X_Account", "range": "INTEGER", "isVariable": true, "isFunctional": true, "isTotal": true},
			{"name": "rate", "domain": "X_Savings", "range": "INTEGER", "isVariable": true, "isFunctional": true}], `
		untied = `warning sub-concept-members: add the predicate {"name": "X_Savings.current", "formula": "X_Savings <: X_Account"}`
	)
	for _, c := range []struct {
		models []string
		want   string
	}{
		{[]string{trains + fmt.Sprintf(speeds, 10)}, `warning not-distinct: add the predicate {"name": "t1.distinct", "formula": "t1 /= t2"}`},
		{[]string{trains + fmt.Sprintf(speeds, 0)}, ""},
		{[]string{trains + predicates("t1 /= t2"), `b:"parent": "a", ` + fmt.Sprintf(speeds, 10)}, ""},
		{[]string{trains + fmt.Sprintf(ahead, true)}, `warning not-distinct: add the predicate {"name": "t1.distinct", "formula": "partition({t1, t2, t3}, {t1}, {t2}, {t3})"}`},
		{[]string{trains + fmt.Sprintf(ahead, false)}, "warning static-set: to follow them, make r variable and use the concept's variable"},
		{[]string{accounts + predicates("!x.(x : X_Savings => balance(x) >= 0)")}, untied},
		{[]string{accounts + predicates("!x.(x : dom(rate) => balance(x) >= rate(x))", "!x,y.(x |-> y : rate => balance(x) > y)")}, untied},
		{[]string{accounts + predicates("!x.(x : X_Savings => balance(x) >= 0)", "X_Savings <: X_Account")}, ""},
		{[]string{accounts + predicates("!x.(x : X_Savings & x : dom(balance) => balance(x) >= 0)")}, ""},
		{[]string{accounts + predicates("X_Savings <: X_Account"), `b:"parent": "a", ` + predicates("!x.(x : X_Savings => balance(x) >= 0)")}, ""},
		{[]string{trains + predicates("!t1.(t1 : T)")}, "info shadowed-name: give it another name"},
		{[]string{trains + predicates("!x.(x : T => (!x.(x : T)))")}, "info shadowed-name: give it another name"},
		{[]string{trains + predicates("!X_T.(X_T : T)", "(!x.(x : T)) & (!x.(x : T))")}, ""},
		{[]string{trains + predicates("#x.(x : T => x = t1)")}, "info exists-implies: write ∧ in place of ⇒, or ∀ in place of ∃"},
	} {
		if got := findings(translate(t, c.models...)); got != c.want {
			t.Errorf("%s\ngot  %s\nwant %s", c.models, got, c.want)
		}
	}
}
