package rodinxml

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/textfile"
	"kaossync/internal/testkit/rodintest"
)

// rework makes one edit of each sort to testdata/door.bum.
func rework(c *bsystem.Component) *bsystem.Component {
	c = c.Clone()
	c.Revision, c.Refines, c.Sees = "r2", "gate", []string{"lock_ctx"}
	c.Variables = append(c.Variables, bsystem.Declaration{Name: "locked", Comment: "Say \"é∈😀\"\r\n\x01."})
	c.Invariants[0].Text, c.Invariants[0].Comment = "", "Only its comment is new."
	c.Invariants[2].Theorem = false
	typing := bsystem.Clause{Label: "locked.type", Formula: formula.New(formula.In, formula.Name("locked"), formula.New(formula.Booleans))}
	c.Invariants = []bsystem.Clause{c.Invariants[2], c.Invariants[0], typing, c.Invariants[1]}
	c.Events[0].Actions, c.Events[0].Extended = nil, true
	c.Events[1].Guards = []bsystem.Clause{{Label: "grd1", Text: "1 > 0"}}
	c.Events[2].Parameters, c.Events[2].Guards[0].Text = []bsystem.Declaration{{Name: "who"}}, "open ≠ FALSE"
	c.Events = append(c.Events, bsystem.Event{Label: "lock", Refines: []string{"shut"}, Convergence: bsystem.Anticipated})
	return c
}

func TestUpdateInPlace(t *testing.T) {
	d := mustParse(t, "door.bum", readFile(t, "testdata/door.bum"))
	checkGolden(t, "testdata/door.golden", mustUpdate(t, d, rework(d.Component())))
}

func TestUpdateKeepsEncodingAndLineEnds(t *testing.T) {
	convert := func(encoding textfile.Encoding, path string) []byte {
		text := strings.NewReplacer("\n", "\r\n", "Reviewed", "Vérifié").Replace(string(readFile(t, path)))
		data, _ := encoding.Encode(encoding.Escape(text, func(r rune) string { return fmt.Sprintf("&#%d;", r) }))
		return data
	}
	for _, sample := range []string{"<", "\uFEFF<", "\xFF\xFE<\x00", "\x00<", "\xE9 "} {
		_, encoding, _ := textfile.Decode("sample", []byte(sample))
		d := mustParse(t, "door.bum", convert(encoding, "testdata/door.bum"))
		checkSame(t, mustUpdate(t, d, rework(d.Component())), convert(encoding, "testdata/door.golden"))
	}
}

func TestUpdateRefuses(t *testing.T) {
	data := machine(`
<@variable name="a" @generated="true" @identifier="g"/>
<@invariant name="a" @label="first" @predicate="⊤"/>
<@invariant name="a" @label="hidden" @predicate="⊥"/>
<@event name="a" @convergence="0" @generated="true" @label="made"><@guard name="a" @label="g" @predicate="⊤"/></@event>
<@event name="b" @convergence="0" @label="mixed">
<@action name="a" @assignment="g ≔ 1" @generated="true" @label="a"/></@event>`)
	d := mustParse(t, "m.bum", data)
	if c := d.Component(); !c.Events[0].Guards[0].Generated || c.Events[1].Generated || len(c.Invariants) != 1 {
		t.Fatalf("got %+v", c)
	}
	type component = bsystem.Component
	for i, c := range []struct {
		want string
		edit func(*component)
	}{
		{"generated:2", func(c *component) { c.Variables[0].Comment = "mine" }},
		{"generated:2", func(c *component) { c.Variables = nil }},
		{"generated:5", func(c *component) { c.Events[0].Guards[0].Text = "⊥" }},
		{"generated:5", func(c *component) { c.Events[0].Parameters = []bsystem.Declaration{{Name: "p"}} }},
		{"generated:7", func(c *component) { c.Events = c.Events[:1] }},
		{"duplicate-internal-name:4", func(c *component) { c.Invariants = nil }},
		{"unwritable:3", func(c *component) { c.Invariants[0].Text = "a\x01 = b" }},
		{"unwritable:1", func(c *component) { c.Variants = []bsystem.Clause{{Label: "no formula"}} }},
		{"unwritable:1", func(c *component) { c.Variants = []bsystem.Clause{{Text: "1", Theorem: true}} }},
		{"unwritable:1", func(c *component) { c.Sets = []bsystem.Declaration{{Name: "S"}} }},
		{"<nil>", func(c *component) { c.Invariants[0].Label, c.Events[1].Comment = "renamed", "mine" }},
	} {
		want := d.Component().Clone()
		c.edit(want)
		if _, err := d.Update(want); summary(err) != c.want {
			t.Errorf("edit %d: got %s, want %s", i, summary(err), c.want)
		}
	}
	locked := mustParse(t, "c.buc", expand(`<@contextFile @generated="true" version="3"/>`))
	if _, err := locked.Update(&component{Sets: []bsystem.Declaration{{Name: "S"}}}); summary(err) != "generated:1" {
		t.Errorf("adding to a generated file: %v", err)
	}
}

func TestFewestElementsMove(t *testing.T) {
	variable := func(name string) string { return "<@variable name='" + name + "' @identifier='" + name + "'/>" }
	d := mustParse(t, "m.bum", machine(variable("a")+"<x/>"+variable("b")+"<y/>"+variable("c")))
	want := d.Component().Clone()
	want.Variables = append(want.Variables[1:], want.Variables[0])
	checkSame(t, mustUpdate(t, d, want), machine("<x/>"+variable("b")+"<y/>"+variable("c")+variable("a")))
}

func TestRealFilesChangeOnlyWhereEdited(t *testing.T) {
	paths, _ := filepath.Glob("../../shared/rodin-projects/*/*.bu[cm]")
	if len(paths) == 0 {
		t.Skip("no Rodin projects in ../shared/rodin-projects")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data := readFile(t, path)
			d, err := Parse(filepath.ToSlash(path), data)
			if strings.HasPrefix(summary(err), "older-version") {
				t.Skip(err)
			} else if err != nil {
				t.Fatal(err)
			}
			checkSame(t, mustUpdate(t, d, d.Component().Clone()), data)
			if edits := newWriter(d.whole()).component(d.Component(), d.Component().Clone()); edits != nil {
				t.Errorf("compared item by item, the same content gives the edits %v", edits)
			}
			checkReadsBack(t, d.file, rodintest.Resave(data), d.Component())
			if !d.Component().Generated {
				checkAdditionIsLocal(t, d, data)
			}
		})
	}
}

// checkAdditionIsLocal adds a declaration, and finds the old bytes around it.
func checkAdditionIsLocal(t *testing.T, d *Document, data []byte) {
	want := d.Component().Clone()
	list := &want.Variables
	if want.Kind == bsystem.Context {
		list = &want.Constants
	}
	*list = slices.Insert(*list, len(*list)/2, bsystem.Declaration{Name: "added"})
	edited := mustUpdate(t, d, want)
	checkReadsBack(t, d.file, edited, want)
	if d = d.whole(); len(d.root.Children) == 0 {
		return
	}
	for _, name := range []string{attrCamilleText, attrCamilleTime} {
		if attribute := d.root.Attribute(name); attribute != nil {
			data = bytes.Replace(data, []byte(d.text[attribute.Lead:attribute.End]), nil, 1)
		}
	}
	before, after, _ := bytes.Cut(edited, expand(`@identifier="added"/>`))
	checkSame(t, slices.Concat(bytes.TrimRight(before[:bytes.LastIndexByte(before, '<')], " \t\r\n"), after), data)
}

// FuzzUpdate holds that any file that is accepted comes back as it is, and can be edited.
func FuzzUpdate(f *testing.F) {
	f.Add(readFile(f, "testdata/door.bum"))
	f.Add(machine("<@event name='a'></@event><@event name='b' ><!-- c --><@guard/></@event>"))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := Parse("m.bum", data)
		if err != nil {
			return
		}
		checkSame(t, mustUpdate(t, d, d.Component()), data)
		want := d.Component().Clone()
		want.Revision, want.Sees = "r", append(want.Sees, "c")
		slices.Reverse(want.Events)
		for i := range want.Events {
			want.Events[i].Guards, want.Events[i].Actions = nil, append(want.Events[i].Actions, bsystem.Clause{Label: "a", Text: "x ≔ 1"})
		}
		if edited, err := d.Update(want); err == nil {
			checkReadsBack(t, "m.bum", edited, want)
		} else if len(d.whole().hidden) == 0 && !strings.HasPrefix(summary(err), "generated") {
			t.Fatal(err)
		}
	})
}

func BenchmarkLargeContext(b *testing.B) {
	// 26,000 elements make 3 MB.
	for _, count := range []int{26_000, 100_000} {
		c := &bsystem.Component{}
		for i := range count / 2 {
			name := fmt.Sprint("c", i)
			c.Constants = append(c.Constants, bsystem.Declaration{Name: name})
			c.Axioms = append(c.Axioms, bsystem.Clause{Label: name + ".type", Text: name + " ∈ TRAIN ⇸ ℙ(TRACK)"})
		}
		data := mustUpdate(b, New("c.buc"), c)
		d := mustParse(b, "c.buc", data)
		edited, reversed := d.Component().Clone(), d.Component().Clone()
		edited.Axioms[0].Comment = "edited"
		slices.Reverse(reversed.Axioms)
		for step, run := range map[string]func(){
			"create":  func() { mustUpdate(b, New("c.buc"), c) },
			"parse":   func() { mustParse(b, "c.buc", data) },
			"edit":    func() { mustUpdate(b, d, edited) },
			"reverse": func() { mustUpdate(b, d, reversed) },
			"etree": func() {
				document := etree.NewDocument()
				_ = document.ReadFromBytes(data)
				_, _ = document.WriteToBytes()
			},
		} {
			b.Run(fmt.Sprint(step, " ", count), func(b *testing.B) {
				b.SetBytes(int64(len(data)))
				for b.Loop() {
					run()
				}
			})
		}
	}
}
