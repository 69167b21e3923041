package rodinxml

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"

	"kaossync/bsystem"
)

func TestRead(t *testing.T) {
	d := mustParse(t, "rodin/door.bum", readFile(t, "testdata/door.bum"))
	c := d.Component()
	if c.Name != "door" || c.Kind != bsystem.Machine || !slices.Equal(c.Sees, []string{"door_ctx"}) || len(d.Warnings()) > 0 {
		t.Errorf("got %+v, %v", c, d.Warnings())
	}
	first, ascii, theorem := c.Invariants[0], c.Invariants[1], c.Invariants[2]
	if first.Label != "inv1" || first.Text != "open  ∈\n\tBOOL" || first.Formula.String() != "open ∈ BOOL" {
		t.Errorf("got %+v", first)
	}
	if o := first.Origin; o.ID <= 0 || o.Line != 7 || o.Column != 3 || o.Hint != ")" {
		t.Errorf("got %+v", o)
	}
	if ascii.Formula != nil || ascii.Problem == "" || ascii.Comment != "Not Unicode." || ascii.Theorem || !theorem.Theorem {
		t.Errorf("got %+v and %+v", ascii, theorem)
	}
	if event := c.Event("close"); len(event.Guards) != 1 || event.Actions[0].Formula.String() != "open ≔ FALSE" {
		t.Errorf("got %+v", event)
	}
	if got := d.EventTarget(c.Events[1].Label); c.Events[1].Label != "wait" || got != "wait " {
		t.Errorf("the event %q is named as %q", c.Events[1].Label, got)
	}
}

func TestParseRefuses(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{"c.xml", `<@contextFile version="3"/>`, "not-a-component:0"},
		{"c.buc", "", "empty-file:0"},
		{"c.buc", "<@contextFile version=\"3\">\n<@axiom", "truncated:2"},
		{"c.buc", "<@contextFile version=\"3\">\n<<<<<<< HEAD\n", "merge-conflict:2"},
		{"c.buc", `<@machineFile version="5"/>`, "wrong-root:1"},
		{"c.buc", `<@contextFile/>`, "older-version:1"},
		{"c.buc", `<@contextFile version="2"/>`, "older-version:1"},
		{"c.buc", `<@contextFile version="4"/>`, "newer-version:1"},
		{"m.bum", `<@machineFile version="4"/>`, "older-version:1"},
		{"m.bum", `<@machineFile version="five"/>`, "bad-version:1"},
	} {
		if _, err := Parse(c.file, expand(c.text)); summary(err) != c.want {
			t.Errorf("%s: got %s, want %s", c.text, summary(err), c.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	d := mustParse(t, "m.bum", expand("<@machineFile version='5'>\n<@refinesMachine name='a' @target='m0'/>\n"+
		"<@refinesMachine name='b' @target='m1'/>\n<@event name='a' @convergence='7' @label='caf\xE9'>\n"+
		"<@parameter @identifier='p'/>\n<@parameter @identifier='q'/></@event></@machineFile>"))
	var got []string
	for _, warning := range d.Warnings() {
		got = append(got, summary(&warning))
	}
	want := []string{"no-configuration:1", "several-abstractions:3", "bad-convergence:4", "encoding-guessed:4", "duplicate-internal-name:6"}
	if c := d.Component(); !slices.Equal(got, want) || c.Refines != "m0" || len(c.Event("café").Parameters) != 1 {
		t.Errorf("got %v for %+v", got, c)
	}
}

func TestRevision(t *testing.T) {
	data := mustUpdate(t, New("m.bum"), &bsystem.Component{Revision: "r<7>", Sees: []string{"c"}})
	for _, c := range []struct {
		data []byte
		want string
	}{{data, "r<7>"}, {data[:len(data)-20], "r<7>"}, {data[:100], ""}, {machine(""), ""}, {nil, ""}} {
		if got := Revision(c.data); got != c.want {
			t.Errorf("got %q from %s", got, c.data)
		}
	}
}

func TestProjectFile(t *testing.T) {
	document := etree.NewDocument()
	if err := document.ReadFromBytes(ProjectFile("R&D <é>\x01")); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		"name": "R&D <é>\uFFFD", "buildSpec/buildCommand/name": "org.rodinp.core.rodinbuilder", "natures/nature": "org.rodinp.core.rodinnature",
	} {
		if got := document.FindElement("projectDescription/" + path).Text(); got != want {
			t.Errorf("%s is %q", path, got)
		}
	}
}

func TestOpenProofs(t *testing.T) {
	data := expand(`<@psFile>
<@psStatus name="proved" @confidence="1000"/><@psStatus name="untried" @confidence="-99"/><@psStatus name="pending" @confidence="0"/>
<@psStatus name="reviewed" @confidence="500"/><@psStatus name="broken" @confidence="1000" @psBroken="true"/></@psFile>`)
	if got, err := OpenProofs(data); err != nil || !slices.Equal(got, []string{"untried", "pending", "reviewed", "broken"}) {
		t.Errorf("got %v, %v", got, err)
	}
	// None of these may pass for a component with nothing left to prove.
	for _, bad := range [][]byte{nil, data[:bytes.IndexByte(data, '\n')], machine("")} {
		if got, err := OpenProofs(bad); err == nil {
			t.Errorf("%q gave %v", bad, got)
		}
	}
}

func TestRevisionOfALargeFile(t *testing.T) {
	root, padding := `<org.eventb.core.contextFile kaossync.revision="7-ab" version="3">`, "<!--"+strings.Repeat("> ", 4000)+"-->"
	for _, text := range []string{root + padding, padding + root} {
		if got := Revision([]byte(text)); got != "7-ab" {
			t.Errorf("got %q", got)
		}
	}
}
