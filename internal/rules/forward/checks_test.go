package forward_test

import (
	"strings"
	"testing"

	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
)

// finding is a diagnostic: its code, the source from its column on, and words of its message or hint.
type finding struct{ code, at, says string }

type checkCase struct {
	name   string
	models []string
	want   []finding
}

func one(name, members string, want ...finding) checkCase {
	return checkCase{name, []string{"m:" + members}, want}
}

func runChecks(t *testing.T, severity diag.Severity, cases []checkCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			result := translate(t, c.models...)
			if len(result.Diagnostics) != len(c.want) {
				t.Fatalf("got %d diagnostics, want %d: %v", len(result.Diagnostics), len(c.want), result.Diagnostics)
			}
			for i, d := range result.Diagnostics {
				at, want := string([]rune(d.Source)[d.Column-1:]), c.want[i]
				if d.Severity != severity || d.Code != want.code || !strings.HasPrefix(at, want.at) || !strings.Contains(d.Message+" / "+d.Hint, want.says) {
					t.Errorf("got %s %s at %.30s: %s / %s\nwant %+v", d.Severity, d.Code, at, d.Message, d.Hint, want)
				}
			}
			broken := false
			for _, level := range result.Levels {
				broken = broken || level.Broken
				level.Components() // Even a broken level renders.
			}
			if broken != diag.HasErrors(result.Diagnostics) {
				t.Errorf("Broken is %v", broken)
			}
		})
	}
}

const track = `"dataSets": [{"name": "TRACK", "definedBy": "d"}], `

func TestSlipsOfThePapersListings(t *testing.T) {
	const definition = `{"name": "d", "formula": "TRACK = 1..9"}`
	runChecks(t, diag.Error, []checkCase{
		one("wrong case", `"concepts": [{"name": "TRAIN"}], "attributes": [
			{"name": "connected", "domain": "Train", "range": "BOOL", "isVariable": true},
			{"name": "front", "domain": "dom(connected)", "range": "NATURAL", "isVariable": true}],
			"predicates": [{"name": "p", "formula": "!tr.(tr : dom(front) => front(tr) > 0)"}]`,
			finding{"unknown-name", `Train"`, "did you mean TRAIN?"}),
		one("bracket too many", track+`"predicates": [`+definition+`,
			{"name": "p", "formula": "!t.(t : TRACK => #p,q.(p..q <: TRACK & t = p)))"}]`,
			finding{"formula-syntax", `)"`, "unbalanced brackets"}),
		one("bracket missing", track+`"predicates": [`+definition+`, {"name": "p", "formula": "!t.(t : TRACK => (t > 0)"}]`,
			finding{"formula-syntax", `(t : TRACK`, "never closed"}),
		one("quantifier closed early", track+`"predicates": [`+definition+`,
			{"name": "p", "formula": "!t,u. ( t : TRACK & (u) : TRACK) => ((t |-> u) : TRACK ** TRACK)"}]`,
			finding{"formula-syntax", `) => ((t`, "closes before =>"}),
		one("item in two enumerations", `"dataSets": [
			{"name": "VSS_STATES", "elements": ["OCCUPIED", "UNKNOWN"]},
			{"name": "TTD_STATES", "elements": ["FREE", "OCCUPIED"]}],
			"predicates": [{"name": "p", "formula": "OCCUPIED : TTD_STATES"}]`,
			finding{"name-clash", `OCCUPIED"]}]`, "an item of VSS_STATES"}),
		one("parentless concept of intervals", track+`"concepts": [{"name": "TTD"}], "predicates": [`+definition+`,
			{"name": "p1", "formula": "TTD <: POW1(TRACK)"}, {"name": "p2", "formula": "union(TTD) = TRACK"},
			{"name": "p3", "formula": "!t.(t : TTD => 1 : t)"}]`,
			finding{"type-error", "TTD <:", `give it "parent": "POW1(TRACK)"`}),
	})
}

func TestNameErrors(t *testing.T) {
	const variable = `a:"dataValues": [{"name": "v", "type": "BOOL", "isVariable": true}]`
	runChecks(t, diag.Error, []checkCase{
		one("reserved", `"concepts": [{"name": "card", "isVariable": true}]`, finding{"bad-name", "card", "reserved"}),
		one("no identifier", `"concepts": [{"name": "A", "individuals": ["a", "b-c"]}]`, finding{"bad-name", "b-c", "not a name"}),
		one("generated variable", `"concepts": [{"name": "X_A"}, {"name": "A", "isVariable": true}]`, finding{"name-clash", "true", "variableName"}),
		one("type constant", `"concepts": [{"name": "T_r"}], "relations": [{"name": "r", "domain": "BOOL", "range": "BOOL", "typeConstant": true}]`,
			finding{"name-clash", `r", "domain`, "type constant of r"}),
		one("each unknown name", `"predicates": [{"name": "p", "formula": "∀x·x ∈ ℕ ⇒ x \u003c foo + bar"}]`,
			finding{"unknown-name", "foo", "foo"}, finding{"unknown-name", "bar", "bar"}),
		one("in an atom", `"concepts": [{"name": "Staff"}], "predicates": [{"name": "p", "body": ["Staff(?s)"], "head": ["?s = ?s", "not(Staf(?s))"]}]`,
			finding{"unknown-name", "Staf(", "did you mean Staff?"}),
		one("label twice", `"predicates": [{"name": "p", "formula": "1 = 1"}, {"name": "p", "formula": "2 = 2"}]`,
			finding{"name-clash", `p", "formula": "2`, "label p"}),
		one("label of the event", `"predicates": [{"name": "INITIALISATION", "invariant": true, "formula": "1 = 1"}]`,
			finding{"bad-label", "INIT", "event"}),
		{"along the chain", []string{`a:"concepts": [{"name": "A"}]`, `b:"parent": "a", "dataSets": [{"name": "A"}]`},
			[]finding{{"name-clash", `A"`, "model/0.json:1"}}},
		{"dropped name again", []string{variable, `b:"parent": "a", "drops": ["v"]`, `c:"parent": "b", "concepts": [{"name": "v"}]`},
			[]finding{{"name-clash", `v"`, "never comes back"}}},
		{"dropped name used", []string{variable, `b:"parent": "a", "drops": ["v"]`, `c:"parent": "b", "predicates": [{"name": "p", "formula": "v = TRUE"}]`},
			[]finding{{"out-of-scope", "v = ", "dropped in b"}}},
		{"variable of a used model", []string{variable, `b:"uses": ["a"], "predicates": [{"name": "p", "formula": "v = TRUE"}]`},
			[]finding{{"out-of-scope", "v = ", "used and not refined"}}},
		{"bad drops", []string{variable, `b:"parent": "a", "drops": ["v", "v", "w"]`},
			[]finding{{"bad-drop", `v", "w`, "already"}, {"bad-drop", "w", "not an inherited variable"}}},
		{"seen together", []string{`a:"concepts": [{"name": "A"}]`, `b:"concepts": [{"name": "A"}]`, `c:"parent": "a", "uses": ["b"]`, `d:"parent": "c", "uses": ["b"]`},
			[]finding{{"name-clash", `["b"]`, "both a and b"}}},
		{"variable against a used constant", []string{variable, `b:"uses": ["a"], "rodin": {"machine": null}, "concepts": [{"name": "w"}]`,
			`c:"parent": "a", "dataValues": [{"name": "w", "type": "BOOL", "isVariable": true}]`, `d:"parent": "c", "uses": ["b"]`},
			[]finding{{"name-clash", `["b"]`, "both c and b"}}},
		{"STRING with no common model", []string{`a:"dataValues": [{"name": "s", "type": "STRING"}]`, `b:"dataValues": [{"name": "t", "type": "STRING"}]`, `c:"uses": ["a", "b"]`},
			[]finding{{"name-clash", `["a"`, "declare STRING as a data set"}}},
	})
}

func TestModelErrors(t *testing.T) {
	const usesA = `"individuals": [{"name": "i", "concept": "A"}]`
	runChecks(t, diag.Error, []checkCase{
		{"unknown parent", []string{`root:"concepts": [{"name": "A"}]`, `b:"parent": "Root", ` + usesA, `c:"parent": "b", "drops": ["v"]`},
			[]finding{{"unknown-model", "Root", "did you mean root?"}}},
		{"cycle", []string{`a:"parent": "b"`, `b:"uses": ["a"], ` + usesA}, []finding{{"cycle", `a"]`, "a → b → a"}}},
		{"names alike", []string{`A:"comment": ""`, `a:"comment": ""`}, []finding{{"duplicate-model", `a"`, "model/0.json"}}},
		{"separator", []string{`../a:"comment": ""`}, []finding{{"bad-file-name", "../a", "holds one of"}}},
		{"device", []string{`com1.x:"comment": ""`}, []finding{{"bad-file-name", "com1", "device"}}},
		one("trailing dot", `"rodin": {"machine": "a."}`, finding{"bad-file-name", "a.", "ends in a dot"}),
		one("context like machine", `"rodin": {"context": "M", "machine": "m"}`, finding{"duplicate-model", `m"}`, "context M"}),
		one("no context", `"rodin": {"context": null}, "concepts": [{"name": "A"}, {"name": "B"}]`, finding{"missing-component", "null", "A needs a context"}),
		one("no machine", `"rodin": {"machine": null}, "concepts": [{"name": "A", "isVariable": true}]`, finding{"missing-component", "null", "X_A needs a machine"}),
	})
}

func TestElementErrors(t *testing.T) {
	const pool = `"concepts": [{"name": "A", "isVariable": true}], `
	runChecks(t, diag.Error, []checkCase{
		one("concept cycle", `"concepts": [{"name": "C", "parent": "A"}, {"name": "A", "parent": "B"}, {"name": "B", "parent": "POW(A)"}]`,
			finding{"cycle", `B"}, {"name": "B`, "A → B → A"}),
		one("parent cycle through a concept", `"concepts": [{"name": "C", "parent": "r"}], "relations": [{"name": "r", "domain": "BOOL", "range": "BOOL", "parent": "C"}]`,
			finding{"cycle", `r"}], "rel`, "C → r → C"}),
		one("parent cycle", `"relations": [{"name": "r", "domain": "BOOL", "range": "BOOL", "parent": "s"}, {"name": "s", "domain": "BOOL", "range": "BOOL", "parent": "r"}]`,
			finding{"cycle", `s"}`, "r → s → r"}),
		one("not a set", `"dataValues": [{"name": "n", "type": "NATURAL"}, {"name": "k", "type": "n"}]`, finding{"type-error", `n"}]`, "must be a set"}),
		one("type error", `"predicates": [{"name": "p", "formula": "1 = 1 & 2 + TRUE = 3"}]`, finding{"type-error", "TRUE", "BOOL"}),
		one("three terms", `"predicates": [{"name": "p", "head": ["BOOL(?a, ?b, ?c)"]}]`, finding{"formula-syntax", "?c", "one term or two"}),
		one("constant over a variable", pool+`"relations": [{"name": "r", "domain": "BOOL", "range": "POW(X_A)"}]`,
			finding{"constant-depends-on-variable", "X_A", "constant r"}),
		one("defined over a variable", pool+track+`"predicates": [{"name": "d", "formula": "TRACK = X_A"}]`,
			finding{"constant-depends-on-variable", "X_A", "constant TRACK"}),
		one("no such definition", track+`"predicates": [{"name": "D", "formula": "TRACK = 1..2"}]`, finding{"unknown-name", `d"`, "did you mean D?"}),
		one("definition of something else", track+`"predicates": [{"name": "d", "formula": "1 = 1"}]`, finding{"bad-field", `d"`, "does not mention"}),
		one("definition with no type", track+`"predicates": [{"name": "d", "formula": "TRACK = {}"}, {"name": "e", "formula": "1 : TRACK"}]`, finding{"type-error", "TRACK = ", ""}),
		one("flag on unlike sets", `"relations": [{"name": "r", "domain": "BOOL", "range": "NATURAL", "isSymmetric": true, "isReflexive": true}]`,
			finding{"flag-types", "true", "isSymmetric or isReflexive"}),
		one("parent of another type", `"relations": [{"name": "r", "domain": "BOOL", "range": "BOOL"}, {"name": "s", "domain": "BOOL", "range": "1..2", "parent": "r"}]`,
			finding{"type-error", `r"}`, "cannot include s"}),
		one("closed and empty", `"concepts": [{"name": "A", "closed": true}]`, finding{"bad-field", "true", "no individuals"}),
		one("subset of nothing", `"concepts": [{"name": "A", "variableOnly": true, "individuals": ["a"]}]`, finding{"bad-field", "true", "parent"}),
		one("initial constant", `"dataValues": [{"name": "n", "type": "NATURAL", "initial": "1"}]`, finding{"bad-field", "1", "isVariable"}),
		one("initial of another type", `"dataValues": [{"name": "n", "type": "NATURAL", "isVariable": true, "initial": "TRUE"}]`, finding{"type-error", "TRUE", "cannot initialise n"}),
		one("initial reads", pool+`"dataValues": [{"name": "n", "type": "NATURAL", "isVariable": true, "initial": "card(X_A)"}]`,
			finding{"initial-reads-variable", "X_A", "initialSuchThat"}),
		one("foreign prime", pool+`"dataValues": [{"name": "n", "type": "NATURAL", "isVariable": true, "initialSuchThat": "n' = card(X_A')"}]`,
			finding{"initial-reads-variable", "X_A'", "the same"}),
		one("literal outside", `"dataValues": [{"name": "n", "type": "NATURAL", "lexicalForm": "-1"}]`, finding{"value-outside", "-1", "not in ℕ"}),
		{"gluing nothing", []string{`a:"comment": ""`, `b:"parent": "a", ` + pool + `"predicates": [{"name": "p", "gluing": true, "formula": "X_A = A"}]`},
			[]finding{{"gluing-nothing", "true", "ancestor"}}},
	})
}

// mapped is a model whose relation r has the given keys.
func mapped(name, keys string, want ...finding) checkCase {
	return one(name, `"concepts": [{"name": "A", "individuals": ["a", "b", "c"]}, {"name": "Open", "individuals": ["o", "p"], "closed": false},
		{"name": "Few", "parent": "A", "individuals": ["f"]}, {"name": "Fewer", "parent": "Few", "individuals": ["g"]},
		{"name": "Live", "parent": "A", "isVariable": true, "variableOnly": true, "initial": "{a}"}],
		"dataValues": [{"name": "two", "type": "NATURAL", "lexicalForm": "2"}], "relations": [{"name": "r", `+keys+`}]`, want...)
}

func TestMapletErrors(t *testing.T) {
	const onA, onOpen = `"domain": "A", "range": "A", `, `"domain": "Open", "range": "Open", `
	runChecks(t, diag.Error, []checkCase{
		mapped("other concept", onA+`"maplets": [["a", "o"]]`, finding{"maplet-outside", `o"`, "outside the range"}),
		mapped("outside an interval", `"domain": "1..two", "range": "A", "maplets": [["two", "a"], ["3", "a"]]`, finding{"maplet-outside", "3", "domain"}),
		mapped("outside an initial value", `"domain": "Live", "range": "A", "isVariable": true, "maplets": [["b", "a"]]`, finding{"maplet-outside", `b"`, "Live"}),
		mapped("two images", onA+`"rangeCardinality": "0..1", "maplets": [["a", "b"], ["a", "c"]]`, finding{"maplet-cardinality", `["a", "c"]`, "too many images"}),
		mapped("two antecedents", onA+`"domainCardinality": "0..1", "maplets": [["a", "c"], ["b", "c"]]`, finding{"maplet-cardinality", `["b", "c"]`, "too many antecedents"}),
		mapped("not total", onA+`"rangeCardinality": "1", "maplets": [["a", "a"], ["c", "a"]]`, finding{"maplet-cardinality", "[[", "gives b too few"}),
		mapped("not total on ℕ", `"domain": "NATURAL", "range": "A", "rangeCardinality": "1", "maplets": [["0", "a"]]`, finding{"maplet-cardinality", "[[", "gives 1 too few"}),
		mapped("too few in an open set", onOpen+`"rangeCardinality": "2..*", "maplets": [["o", "p"]]`, finding{"maplet-cardinality", "[[", "needs 2"}),
		mapped("transitive", onA+`"isTransitive": true, "maplets": [["a", "b"], ["b", "c"]]`, finding{"maplet-flag", `["a", "b"]`, "need a ↦ c"}),
		mapped("symmetric", onA+`"isSymmetric": true, "maplets": [["a", "b"]]`, finding{"maplet-flag", `["a", "b"]`, "needs b ↦ a"}),
		mapped("asymmetric", onA+`"isASymmetric": true, "maplets": [["c", "c"], ["a", "b"], ["b", "a"]]`, finding{"maplet-flag", `["a", "b"]`, "both ways"}),
		mapped("reflexive", onA+`"isReflexive": true, "maplets": [["a", "a"], ["b", "b"]]`, finding{"maplet-flag", `["a", "a"]`, "c ↦ c"}),
		mapped("irreflexive", onOpen+`"isIrreflexive": true, "maplets": [["o", "o"]]`, finding{"maplet-flag", `["o", "o"]`, "loop"}),

		mapped("images that may be equal", onOpen+`"rangeCardinality": "1", "isSymmetric": true, "isASymmetric": true, "maplets": [["o", "o"], ["o", "p"]]`),
		mapped("a member under another name", onA+`"rangeCardinality": "1", "maplets": [["a", "a"], ["b", "a"], ["f", "a"]]`),
		mapped("individual of a sub-concept", `"domain": "Few", "range": "A", "maplets": [["g", "a"]]`),
		mapped("flags on like types", `"domain": "Few", "range": "A", "isTransitive": true`),
		mapped("ends that are expressions", `"domain": "POW(A)", "range": "BOOL", "maplets": [["{}", "TRUE"], ["{a, b}", "bool(a = b)"]]`),
	})
}

func TestWarnings(t *testing.T) {
	runChecks(t, diag.Warning, []checkCase{
		one("static set", `"concepts": [{"name": "A", "isVariable": true}], "attributes": [{"name": "f", "domain": "A", "range": "BOOL"}]`,
			finding{"static-set", `A", "range`, "current members"}),
		one("keyword", `"concepts": [{"name": "NAT"}]`, finding{"keyword-name", "NAT", "keyword"}),
		one("no literal", `"dataValues": [{"name": "n", "type": "NATURAL", "lexicalForm": "five"}]`, finding{"ignored-field", "five", "no literal"}),
		one("model named like a set", `"concepts": [{"name": "m"}]`, finding{"bsystem-name", `m", "concepts`, "one name space"}),
		mapped("maplet twice", `"domain": "A", "range": "1..2", "rangeCardinality": "0..1", "maplets": [["a", "2"], ["a", "two"]]`, finding{"maplet-repeated", `["a", "two"]`, "twice"}),
		mapped("stranger in a closed concept", `"domain": "Few", "range": "A", "maplets": [["a", "a"]]`, finding{"maplet-outside", `a", "a"`, "closed concept Few"}),
		mapped("maplets beside initial", `"domain": "A", "range": "A", "isVariable": true, "initial": "{}", "maplets": [["a", "a"]]`, finding{"ignored-field", "[[", "no effect"}),
	})
}

func TestFaultsFollowTheCause(t *testing.T) {
	result := translate(t,
		`a:"concepts": [{"name": "Good"}, {"name": "Bad", "parent": "Nothing"}]`,
		`b:"parent": "a", "individuals": [{"name": "good", "concept": "Good"}, {"name": "bad", "concept": "Bad"}]`,
		`c:"concepts": [{"name": "Good"}]`)
	if len(result.Diagnostics) != 1 || !result.Level("b").Broken || result.Level("c").Broken {
		t.Fatalf("diagnostics: %v", result.Diagnostics)
	}
	for level, name := range map[string]string{"a": "Bad", "b": "bad"} {
		if faults := result.Level(level).Faults; len(faults) != 1 || faults[meaning.Key{Name: name}] != result.Diagnostics[0] {
			t.Errorf("%s has the faults %v", level, faults)
		}
	}
}

func TestErrorsOfShapeAreNotEchoed(t *testing.T) {
	flawed, shapeErrors := domainjson.Parse("model/a.json", []byte(`{"version": 1, "name": "a",
		"concepts": [{"name": "Train", "individual": ["first"]}],
		"relations": [{"name": "r", "range": "Train", "maplets": [["first", "first"]]}, {"name": "s", "domain": "Trian", "range": "Train"}]}`))
	docs := append(parse(t, `b:"parent": "unread"`), flawed, nil)
	result := new(forward.Translator).Translate(docs, forward.Options{})
	if len(shapeErrors) != 2 || len(result.Diagnostics) != 1 || !strings.Contains(result.Diagnostics[0].Message, "Trian") {
		t.Errorf("diagnostics: %v then %v", shapeErrors, result.Diagnostics)
	}
	if !result.Level("a").Broken || !result.Level("b").Broken {
		t.Error("both levels must be broken")
	}
}
