package bsystem

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/testkit/formulatest"
)

func anyLabel() *rapid.Generator[string] {
	return rapid.OneOf(rapid.StringN(1, 6, -1), rapid.SampledFrom([]string{"a b", "*/", "@x", "x:", "--", "%20", "kaossync.type", "inv1 "}))
}

// anyComponent declares the names of formulatest.Env, each typed by a formula that B may not take for a typing.
func anyComponent(t *rapid.T) (*Component, formula.Types) {
	types := formulatest.Env()
	c := &Component{Name: "My model", Sets: declarations("S", "T", "Zoné"), Revision: rapid.StringN(0, 4, -1).Draw(t, "revision")}
	c.Constants = declarations("front", "_in")
	c.Axioms = []Clause{predicate("Zoné.members", "partition(Zoné, {front}, {_in})")}
	c.Axioms[0].Enumerates = rapid.Bool().Draw(t, "enumerates")
	variables := map[string]bool{}
	add := func(f *formula.Node) {
		clause, to := Clause{Label: anyLabel().Draw(t, "label"), Formula: f, Theorem: rapid.Bool().Draw(t, "theorem")}, &c.Axioms
		if slices.ContainsFunc(formula.FreeNames(f), func(name string) bool { return variables[name] }) {
			to = &c.Invariants
		}
		*to = append(*to, clause)
	}
	initialisation := Event{Label: Initialisation}
	for _, name := range slices.Sorted(maps.Keys(types)) {
		if name == "S" || name == "T" {
			continue
		}
		set := types[name].Set()
		if variables[name] = rapid.Bool().Draw(t, "variable"); variables[name] {
			c.Variables = append(c.Variables, Declaration{Name: name})
			initialisation.Actions = append(initialisation.Actions, Clause{Formula: formula.Bind(formula.BecomesMember, []string{name}, set)})
		} else {
			c.Constants = append(c.Constants, Declaration{Name: name})
		}
		if rapid.Bool().Draw(t, "typing") {
			add(formula.New(formula.In, formula.Name(name), set))
		} else {
			add(formula.New(formula.SubsetEq, formula.New(formula.SetExtension, formula.Name(name)), set))
		}
	}
	for _, f := range rapid.SliceOfN(formulatest.WellTyped(), 0, 6).Draw(t, "formulas") {
		add(withoutLonePartitions(f))
	}
	c.Events = []Event{initialisation, {Label: "put.down"}, {Label: "last", Body: "BEGIN skip END"}}
	return c, typesOf(c, types)
}

func TestComponentsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, types := anyComponent(t)
		text := mustUpdate(t, New(FileName(c.Name, false), Scope{}), c, types)
		t.Log(text)
		d := mustParse(t, text, Scope{})
		sameContent(t, d.Component(), c)
		if !maps.EqualFunc(d.Types(), types, (*formula.Type).Equal) || Revision([]byte(text)) != c.Revision {
			t.Fatalf("the types are %v, and the revision %q", d.Types(), Revision([]byte(text)))
		}
		sameLines(t, []string{mustUpdate(t, d, d.Component(), types)}, []string{text})
	})
}

// untidyText puts random spaces, and comments that are all different, between the tokens of a file.
func untidyText(t *rapid.T) string {
	const tidy = `REFINEMENT mm REFINES base SEES s1 , s2 SETS SS ; DD = { d1 , d2 , d3 } ; TT CONSTANTS c1 , c2 , c3
		PROPERTIES 1 < 2 or 1 < 3 & ( 1 < 4 ) & 1 < 5 & 1 : NAT & 1 < 6 VARIABLES vv , ww INVARIANT 2 < 3 & 2 < 4 => 2 < 5
		ASSERTIONS 3 < 4 & 3 < 5 ; 3 < 6 DEFINITIONS Def == 1 INITIALISATION BEGIN vv := 1 || ww := 2 END
		EVENTS e1 = skip ; e2 ref e0 = BEGIN~skip~END ; e3 = skip END`
	fillers := []string{" ", " ", " ", " ", "\n", "\n  ", "\n\n\t", "\r\n", " /* word# */ ", "\n /* word# */\n", " // word#\n", "\n// prose #.\n", "/* prose #. */"}
	var text strings.Builder
	for i, token := range strings.Fields(tidy) {
		text.WriteString(strings.ReplaceAll(token, "~", " "))
		filler := rapid.SampledFrom(fillers).Draw(t, "filler")
		text.WriteString(strings.ReplaceAll(filler, "#", fmt.Sprint(i)))
	}
	return text.String()
}

// shuffled removes, moves and inserts some items.
func shuffled[T any](t *rapid.T, items []T, fresh func(name string) T, prefix string) []T {
	items = slices.Clone(items)
	for i := range rapid.IntRange(0, 4).Draw(t, "edits") {
		item, edit := fresh(fmt.Sprint(prefix, i)), rapid.SampledFrom([]string{"insert", "remove", "move"}).Draw(t, "edit")
		if edit != "insert" && len(items) > 0 {
			at := rapid.IntRange(0, len(items)-1).Draw(t, "from")
			item = items[at]
			items = slices.Delete(items, at, at+1)
		}
		if edit != "remove" {
			items = slices.Insert(items, rapid.IntRange(0, len(items)).Draw(t, "to"), item)
		}
	}
	return items
}

func randomEdit(t *rapid.T, c *Component) *Component {
	c = c.Clone()
	declaration := func(name string) Declaration { return Declaration{Name: name} }
	clause := func(name string) Clause {
		return predicate(rapid.SampledFrom([]string{"", name}).Draw(t, "label"), "7 < 8 ⇒ 8 < 9")
	}
	c.Revision = rapid.SampledFrom([]string{"", "r1"}).Draw(t, "revision")
	c.Refines = rapid.SampledFrom([]string{"base", "", "other"}).Draw(t, "refines")
	c.Sees = shuffled(t, c.Sees, func(name string) string { return name }, "seen")
	c.Variables = shuffled(t, c.Variables, declaration, "variable")
	members := shuffled(t, c.Constants[:3], declaration, "member")
	c.Constants = append(shuffled(t, c.Constants[3:], declaration, "constant"), members...)
	enumeration := c.Axioms[0]
	enumeration.Text, enumeration.Formula = "", formula.New(formula.Partition, formula.Name("DD"))
	for _, member := range members {
		enumeration.Formula.Args = append(enumeration.Formula.Args, formula.New(formula.SetExtension, formula.Name(member.Name)))
	}
	enumeration.Enumerates = len(members) > 0 && rapid.Bool().Draw(t, "enumerates")
	c.Axioms = shuffled(t, c.Axioms[1:], clause, "axiom")
	for i := range c.Axioms {
		switch axiom := &c.Axioms[i]; rapid.IntRange(0, 9).Draw(t, "change") {
		case 7:
			axiom.Theorem = !axiom.Theorem
		case 8:
			axiom.Text, axiom.Formula = "", eventB("5 < 6 ∧ 6 < 7", formula.Predicate)
		case 9:
			axiom.Label += axiom.Label
		}
	}
	c.Axioms = append(c.Axioms, enumeration)
	c.Invariants = shuffled(t, c.Invariants, clause, "invariant")
	c.Events[0].Actions = shuffled(t, c.Events[0].Actions, func(name string) Clause { return action(name + " ≔ 1") }, "set")
	c.Events = append(c.Events[:1], shuffled(t, c.Events[1:], func(name string) Event { return Event{Label: name, Refines: []string{"e0"}} }, "event")...)
	return c
}

func TestRandomEditsKeepTheUsersText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		before := untidyText(t)
		d := mustParse(t, before, Scope{})
		sameLines(t, []string{mustUpdate(t, d, d.Component(), nil)}, []string{before})
		want := randomEdit(t, d.Component())
		after := mustUpdate(t, d, want, typesOf(want, nil))
		t.Logf("before:\n%s\nafter:\n%s", before, after)
		sameContent(t, mustParse(t, after, Scope{}).Component(), want)
		for _, clause := range slices.Concat(want.Axioms, want.Invariants, want.Events[0].Actions) {
			if !strings.Contains(after, clause.Text) {
				t.Fatalf("%q is reworded", clause.Text)
			}
		}
		// Only labels and the insides of events may go.
		d = d.whole()
		mayGo := map[btoken.Token]bool{}
		for _, it := range d.items[1:] {
			for i := 0; it != nil && i < len(d.comments); i++ {
				at := d.comments[i].Start
				mayGo[d.comments[i]] = mayGo[d.comments[i]] || it.from <= at && (at < it.start || it.bodyStart > 0 && at < it.end)
			}
		}
		kept := map[string]int{}
		for _, comment := range mustParse(t, after, Scope{}).whole().comments {
			kept[comment.Text]++
		}
		for _, comment := range d.comments {
			if count := kept[comment.Text]; count > 1 || count == 0 && !mayGo[comment] {
				t.Fatalf("%s is there %d times", comment.Text, count)
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add(handWritten)
	f.Add("REFINEMENT mm ASSERTIONS(aa)&0REFINES bb END")
	f.Add("SYSTEM mm PROPERTIES !(x,y).(x|->y : {z|z:A<->B & dom(z)=A} => (S={x,y}&card(S)=2)) END")
	f.Add("SYSTEM mm VARIABLES f INITIALISATION f(1):=prj1(A,B)(-1,0x2) || x,y:(x>x$0) || z::FIN(%x.(x:A|id(A)~[{}])) END")
	f.Fuzz(func(t *testing.T, text string) {
		d, err := Parse("mm.sys", []byte(text), Scope{})
		if err != nil {
			return
		}
		c := d.Component()
		sameLines(t, []string{mustUpdate(t, d, c, d.Types()), Revision([]byte(text))}, []string{text, c.Revision})
		for _, clause := range slices.Concat(c.Axioms, c.Invariants) {
			if clause.Formula != nil {
				ReadBack(clause.Formula, d.Types())
				eventB(clause.Formula.String(), formula.Predicate)
			}
		}
		d.Users("x")
		emptied := mustUpdate(t, d, &Component{Name: c.Name}, nil)
		sameContent(t, mustParse(t, emptied, Scope{}).Component(), &Component{Name: c.Name})
	})
}

func largeComponent() (*Component, formula.Types) {
	c := &Component{Name: "mm", Sets: declarations("SS")}
	for i := range 10_000 {
		name := fmt.Sprint("rel", i)
		c.Constants = append(c.Constants, Declaration{Name: name})
		c.Axioms = append(c.Axioms, predicate(name+".type", name+" ∈ SS × SS ⇸ ℕ"), predicate(name+".bound", "∀x·"+name+"(x) − 1 < 7"))
	}
	return c, typesOf(c, nil)
}

func BenchmarkTwentyThousandClauses(b *testing.B) {
	c, types := largeComponent()
	text := mustUpdate(b, New("mm.sys", Scope{}), c, types)
	b.Run("write", func(b *testing.B) {
		for b.Loop() {
			mustUpdate(b, New("mm.sys", Scope{}), c, types)
		}
	})
	b.Run("parse", func(b *testing.B) {
		for b.Loop() {
			mustParse(b, text, Scope{})
		}
	})
	b.Run("edit", func(b *testing.B) {
		d := mustParse(b, text, Scope{})
		want := d.Component().Clone()
		want.Axioms = append(want.Axioms[2:], predicate("new", "⊤"))
		for b.Loop() {
			mustUpdate(b, d, want, types)
		}
	})
}

// A document sheds its syntax, and Update hands that of its result on: neither may show.
func TestSheddingAndReparsingChangeNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.OneOf(rapid.Just(handWritten), rapid.Custom(untidyText)).Draw(t, "text")
		d := mustParse(t, text, Scope{})
		kept, err := parseSyntax(d.file, []byte(text), nil)
		if err != nil || kept.read(Scope{}) != nil {
			t.Fatal(err)
		}
		kept.style = kept.findStyle()
		if whole := d.whole(); !reflect.DeepEqual(whole.outline, kept.outline) || !reflect.DeepEqual(whole.items[1:], kept.items[1:]) {
			t.Fatal("the syntax has not come back as it was")
		}
		for _, event := range d.Component().Events {
			if !reflect.DeepEqual(d.Behaviour(event, nil), kept.Behaviour(event, nil)) {
				t.Fatalf("%s reads differently", event.Label)
			}
		}
		if text == handWritten {
			return
		}
		want := randomEdit(t, d.Component())
		after := mustUpdate(t, d, want, typesOf(want, nil))
		sameLines(t, []string{after}, []string{mustUpdate(t, kept, want, typesOf(want, nil))})
		for _, next := range []string{rapid.SampledFrom([]string{after, text}).Draw(t, "next"), after} {
			again, err := d.Reparse(d.file, []byte(next), Scope{})
			if err != nil || !reflect.DeepEqual(again.Component(), mustParse(t, next, Scope{}).Component()) {
				t.Fatalf("Reparse is not Parse: %v", err)
			}
		}
	})
}

func TestReparseReadsWhatIsNoFormulaAsParseDoes(t *testing.T) {
	const text = `MACHINE mm INCLUDES pp.other DEFINITIONS %s CONSTANTS cc PROPERTIES cc = Most VARIABLES vv INVARIANT vv : NAT
		VARIANT vv + 1 INITIALISATION skip || IF 1 = 1 THEN vv := 1 END OPERATIONS op = PRE vv > 0 THEN vv := 0 END END`
	before, after := Scope{Definitions: map[string][]byte{"most.def": []byte("DEFINITIONS Most == 1")}},
		Scope{Definitions: map[string][]byte{"most.def": []byte("DEFINITIONS Most == 2")}}
	for _, definitions := range []string{"Most == 3", `"most.def"`} {
		d := mustParse(t, fmt.Sprintf(text, definitions), before)
		want := d.Component().Clone()
		want.Sets = append(want.Sets, Declaration{Name: "Added"})
		written := mustUpdate(t, d, want, nil)
		again, err := d.Reparse(d.file, []byte(written), after)
		if err != nil {
			t.Fatal(err)
		}
		all := func(d *Document) []any {
			return []any{d.Component(), d.Variant(), d.Behaviour(*d.Component().Event("op"), nil), d.Users("vv"), d.Identifiers().Parts}
		}
		if got, want := all(again), all(mustParse(t, written, after)); !reflect.DeepEqual(got, want) {
			t.Errorf("with %s:\ngot  %v\nwant %v", definitions, got, want)
		}
	}
}
