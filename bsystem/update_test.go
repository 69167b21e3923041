package bsystem

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var rewriteGolden = flag.Bool("update", false, "rewrite the golden files")

// goldenEdits are each applied to every file in testdata/layouts.
var goldenEdits = map[string]func(c *Component){
	"add": func(c *Component) {
		c.Revision = "r2"
		c.Sees = append(c.Sees, "units")
		c.Sets = append(c.Sets, declarations("Zone")...)
		c.Constants = append(c.Constants, declarations("first", "idle")...)
		c.Axioms[0].Formula = eventB("partition(Mode, {on}, {idle}, {off})", 0)
		c.Axioms = slices.Insert(c.Axioms, 1, predicate("first.type", "first ∈ Zone"))
		c.Axioms = slices.Insert(c.Axioms, 3, predicate("in between", "limit ≠ 7"))
		c.Axioms = append(c.Axioms, predicate("last", "limit < 9"), theorem("th", "limit ≠ 9"))
		c.Variables = append(c.Variables, declarations("x")...)
		c.Invariants = append(c.Invariants, predicate("x.type", "x ∈ BOOL"))
		c.Events[0].Actions = append(c.Events[0].Actions, action("x ≔ TRUE"))
		c.Events = append(c.Events, Event{Label: "wait"})
	},
	"remove": func(c *Component) {
		c.Constants = slices.DeleteFunc(c.Constants, func(d Declaration) bool { return d.Name == "on" || d.Name == "lead" })
		c.Axioms[0].Formula = eventB("partition(Mode, {off})", 0)
		c.Axioms = slices.Delete(c.Axioms, 2, 3)
		c.Variables, c.Invariants, c.Events = nil, nil, c.Events[2:]
	},
	"change": func(c *Component) {
		c.Name, c.Refines = "line 2", "base"
		c.Axioms[0].Enumerates = false
		c.Axioms[1].Label = "renamed"
		c.Axioms[3].Text, c.Axioms[3].Formula = "", eventB("limit > 2 ∨ limit = 1", 0)
		c.Axioms[2], c.Axioms[3] = c.Axioms[3], c.Axioms[2]
		c.Invariants[0].Theorem = true
		c.Events[1].Label, c.Events[1].Refines = "speed up", []string{"go"}
		c.Events[2].Body = "BEGIN speed := 0 END"
	},
}

func TestGoldenEdits(t *testing.T) {
	inputs, _ := filepath.Glob("testdata/layouts/*.in")
	if len(inputs) == 0 {
		t.Fatal("no layouts")
	}
	for _, input := range inputs {
		text, err := os.ReadFile(input)
		if err != nil {
			t.Fatal(err)
		}
		for name, edit := range goldenEdits {
			d := mustParse(t, string(text), Scope{})
			want := d.Component().Clone()
			edit(want)
			got := mustUpdate(t, d, want, typesOf(want, nil))
			golden := strings.TrimSuffix(input, "in") + name + ".golden"
			if *rewriteGolden {
				if err := os.WriteFile(golden, []byte(got), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			if expected, _ := os.ReadFile(golden); got != string(expected) {
				t.Errorf("%s: got\n%s", golden, got)
			}
		}
	}
}

func TestSmallEdits(t *testing.T) {
	add := func(at int, clause Clause) func(*Component) {
		return func(c *Component) { c.Axioms = slices.Insert(c.Axioms, at, clause) }
	}
	remove := func(at int) func(*Component) {
		return func(c *Component) { c.Axioms = slices.Delete(c.Axioms, at, at+1) }
	}
	const head = "SYSTEM mm\nSETS SS\nCONSTANTS aa, bb\n"
	tests := []struct {
		name, before, after string
		edit                func(*Component)
	}{
		{"an implication gets brackets", "PROPERTIES 1 < 2 & 2 < 3 => 1 < 3\n", "PROPERTIES (1 < 2 & 2 < 3 => 1 < 3) &\n  1 = 1\n", add(1, predicate("", "⊤"))},
		{"a disjunction gets them after another", "PROPERTIES\n 1 < 2 or 2 < 3\n", "PROPERTIES\n 1 = 1 &\n (1 < 2 or 2 < 3)\n", add(0, predicate("", "⊤"))},
		{"but not before one", "PROPERTIES\n 1 < 2 or 2 < 3\n", "PROPERTIES\n 1 < 2 or 2 < 3 &\n 1 = 1\n", add(1, predicate("", "⊤"))},
		{"so does a definition", "DEFINITIONS Ok == 1=1 or 1=2\nPROPERTIES\n Ok\n", "DEFINITIONS Ok == 1=1 or 1=2\nPROPERTIES\n 0 = 1 &\n (Ok)\n", add(0, predicate("", "⊥"))},
		{"a theorem stays one clause", "ASSERTIONS 1 < 2 & 2 < 3\n", "PROPERTIES (1 < 2 & 2 < 3)\n", func(c *Component) { c.Axioms[0].Theorem = false }},
		{"a comment does not become a label", "PROPERTIES\n 1 < 2 & /* note */\n 2 < 3\n", "PROPERTIES\n /* note */\n\n 2 < 3\n", remove(0)},
		{"words do not run together", "PROPERTIES(1 < 2)&2 < 3\n", "PROPERTIES 2 < 3\n", remove(0)},
		{"no label is added", "PROPERTIES 1 < 2\n", "PROPERTIES 1 < 2\n", func(c *Component) { c.Axioms[0].Label = "p1" }},
		{"parts are typed inside", "", "PROPERTIES ((aa : POW(SS)) & (bb : POW(SS)) & (SS = (aa \\/ bb) & (aa /\\ bb) = {}))\n", add(0, predicate("", "partition(SS, aa, bb)"))},
		{"a theorem's name is typed apart", "", "PROPERTIES /* kaossync.type */ aa : SS\nASSERTIONS aa : SS\n", add(0, theorem("", "aa ∈ SS"))},
		{"and no longer than needed", "PROPERTIES /* kaossync.type */ aa : SS\nASSERTIONS aa : SS\n", "PROPERTIES aa : SS\nASSERTIONS aa : SS\n", add(0, predicate("", "aa ∈ SS"))},
		{"the user's clause is typed from outside", "PROPERTIES aa : NATURAL & 0<aa\n", "PROPERTIES /* kaossync.type */ aa : INTEGER & 0<aa\n", remove(0)},
		{"the user's own order is left", "PROPERTIES 0<aa & aa : NATURAL\n", "PROPERTIES 0<aa & aa : NATURAL & 1 = 1\n", add(2, predicate("", "⊤"))},
		{"a stale type is written again", "PROPERTIES aa : SS & #xx.((xx : SS) & aa/=xx)\n", "PROPERTIES aa : BOOL & #xx.((xx : BOOL) & aa/=xx)\n", func(c *Component) { c.Axioms[0] = predicate("", "aa ∈ BOOL") }},
		{"a sequence stays one action", "INITIALISATION aa := 1; bb := 2\n", "INITIALISATION aa := 3 ||\n  BEGIN aa := 1; bb := 2 END\n", func(c *Component) {
			c.Events[0].Actions = slices.Insert(c.Events[0].Actions, 0, action("aa ≔ 3"))
		}},
		{"skip gives way", "INITIALISATION BEGIN skip END\n", "INITIALISATION BEGIN aa := 3 END\n", func(c *Component) { c.Events[0].Actions = []Clause{action("aa ≔ 3")} }},
	}
	for _, test := range tests {
		d := mustParse(t, head+test.before+"END\n", Scope{})
		want := d.Component().Clone()
		test.edit(want)
		if got := mustUpdate(t, d, want, typesOf(want, nil)); got != head+test.after+"END\n" {
			t.Errorf("%s: got\n%s", test.name, got)
		}
	}
}

func TestUsersSpellingsAreKept(t *testing.T) {
	parent := mustParse(t, "SYSTEM p CONSTANTS x PROPERTIES x : NATURAL END", Scope{})
	scope := Scope{Types: parent.Types(), Spellings: parent.Spellings()}
	c := &Component{Name: "mm", Refines: "p", Constants: declarations("y"), Axioms: []Clause{predicate("", "y = x")}}
	got := mustUpdate(t, New("mm.ref", scope), c, typesOf(c, parent.Types()))
	sameLines(t, []string{got}, []string{"REFINEMENT mm\nREFINES p\nCONSTANTS\n  y_\nPROPERTIES\n  y_ = x\nEND\n"})
}

func TestRefusedUpdates(t *testing.T) {
	for message, c := range map[string]*Component{
		"bad has no B text: type mismatch": {Axioms: []Clause{predicate("bad", "TRUE = 1")}},
		"go would name two things":         {Variables: declarations("go"), Events: []Event{{Label: "go"}}},
		"would not be valid B":             {Events: []Event{{Label: "go", Body: "BEGIN skip"}}},
		"would not read back":              {Events: []Event{{Label: "go", Body: "skip; stop = skip"}}},
	} {
		if _, err := New("mm.sys", Scope{}).Update(c, nil); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want %q", err, message)
		}
	}
}

func TestEncodingAndLineEndsAreKept(t *testing.T) {
	const before = "SYSTEM mm\r\n/* café au lait */\r\nPROPERTIES\r\n\t1\u00a0< 2\r\nEND\r\n"
	const after = "SYSTEM mm\r\n/* kaossync.revision: 7 */\r\n/* café au lait */\r\nPROPERTIES\r\n\t1\u00a0< 2 &\r\n\t/* LABEL */ 1 = 1\r\nEND\r\n"
	tests := []struct {
		encode func([]byte) ([]byte, error)
		label  string
	}{
		{unicode.UTF8BOM.NewEncoder().Bytes, "é中"},
		{unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes, "é中"},
		{charmap.Windows1252.NewEncoder().Bytes, "é%E4%B8%AD"},
	}
	for _, test := range tests {
		data, _ := test.encode([]byte(before))
		expected, _ := test.encode([]byte(strings.Replace(after, "LABEL", test.label, 1)))
		d, err := Parse("mm.sys", data, Scope{})
		if err != nil {
			t.Fatal(err)
		}
		want := d.Component().Clone()
		want.Revision, want.Axioms = "7", append(want.Axioms, predicate("é中", "⊤"))
		if got, err := d.Update(want, nil); err != nil || !bytes.Equal(got, expected) || Revision(got) != "7" {
			t.Errorf("got %v and %q", err, got)
		}
	}
}

func TestATypeConjunctFollowsItsNameToAnotherSection(t *testing.T) {
	const (
		constant = "SYSTEM mm\nSETS\n  SS\nCONSTANTS\n  aa\nPROPERTIES\n  /* kaossync.type */ aa : SS\nASSERTIONS\n  aa : SS\nEND\n"
		variable = "SYSTEM mm\nSETS\n  SS\nVARIABLES\n  aa\nINVARIANT\n  /* kaossync.type */ aa : SS\nASSERTIONS\n  aa : SS\nEND\n"
	)
	for before, after := range map[string]string{constant: variable, variable: constant} {
		d := mustParse(t, before, Scope{})
		want := d.Component().Clone()
		want.Constants, want.Variables = want.Variables, want.Constants
		want.Axioms, want.Invariants = want.Invariants, want.Axioms
		if got := mustUpdate(t, d, want, typesOf(want, nil)); got != after {
			t.Errorf("got\n%s\nwant\n%s", got, after)
		}
	}
}
