package rodinxml

import (
	"slices"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"kaossync/bsystem"
)

func labelsOf(c *bsystem.Component) (labels []string) {
	for _, invariant := range c.Invariants {
		labels = append(labels, invariant.Label)
	}
	for _, event := range c.Events {
		labels = append(append(labels, event.Label), event.Refines...)
	}
	return labels
}

func TestSpacesInLabels(t *testing.T) {
	data := machine(`<@invariant name="a" @label=" alone " @predicate="⊤"/>
		<@invariant name="b" @label="twin " @predicate="⊤"/><@invariant name="c" @label="twin" @predicate="⊤"/>
		<@event name="d" @label="INITIALISATION " @convergence="0" @extended="false"><@refinesEvent name="a" @target="go "/></@event>`)
	d := mustParse(t, "m.bum", data)
	if got, want := labelsOf(d.Component()), []string{"alone", "twin ", "twin", "INITIALISATION ", "go"}; !slices.Equal(got, want) {
		t.Errorf("the component has %q, want %q", got, want)
	}
	if got, want := labelsOf(d.Exact()), []string{" alone ", "twin ", "twin", "INITIALISATION ", "go "}; !slices.Equal(got, want) {
		t.Errorf("the exact component has %q, want %q", got, want)
	}
	checkSame(t, mustUpdate(t, d, d.Component()), data)
}

func TestValuesAreReadAsJavaReadsThem(t *testing.T) {
	d := mustParse(t, "m.bum", machine(`<@invariant name="a" @label="a" @predicate="⊤" @theorem="TRUE" @generated="True"/>
		<@invariant name="b" @label="b" @predicate="⊤" @theorem="true "/>
		<@event name="c" @label="e" @convergence="+02" @extended="tRue"/>`))
	c := d.Component()
	if !c.Invariants[0].Theorem || !c.Invariants[0].Generated || c.Invariants[1].Theorem {
		t.Errorf("got %+v", c.Invariants)
	}
	if event := c.Events[0]; !event.Extended || event.Convergence != bsystem.Anticipated || len(d.Warnings()) > 0 {
		t.Errorf("got %+v, %v", event, d.Warnings())
	}
}

// The verdicts are those of Java 17's parser, set up as Rodin sets it up.
func TestWarnsOfWhatRodinCannotLoad(t *testing.T) {
	declare := func(name string) string { return `<?xml version="1.0" encoding="` + name + `"?>` }
	marked, bare := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	for _, c := range []struct {
		saved                      encoding.Encoding
		prolog, attributes, inside string
		loads                      bool
	}{
		{saved: marked, prolog: declare("UTF-8")},
		{saved: marked, prolog: declare("UTF-16BE")},
		{saved: marked, prolog: declare("utf-16"), loads: true},
		{saved: marked, loads: true},
		{saved: bare},
		{saved: bare, prolog: `<?xml version="1.0"?>`, loads: true},
		{saved: unicode.UTF8BOM, prolog: declare("ISO-8859-1")},
		{saved: unicode.UTF8BOM, prolog: declare("utf8"), loads: true},
		{saved: charmap.ISO8859_1, prolog: declare("latin1"), loads: true},
		{saved: charmap.ISO8859_1, prolog: declare("latin-1")},
		{saved: charmap.Windows1252, prolog: declare("cp1252"), loads: true},
		{saved: charmap.Windows1252, prolog: declare("windows1252")},
		{prolog: declare("UTF-16")},
		{prolog: declare("")},
		{prolog: `<?xml encoding="UTF-8"?>`},
		{prolog: `<?XML version="1.0"?>`},
		{prolog: `<?xml version="1.2"?>`},
		{prolog: `<?xml version="1.0" standalone="No"?>`},
		{prolog: `<?xml version="1.0" standalone="no" encoding="UTF-8"?>`},
		{prolog: "<?xml  version = '1.1'\n standalone='yes' ?>", loads: true},
		{prolog: `<?xml-stylesheet a?>`, loads: true},
		{attributes: `k:a="1"`},
		{attributes: `k:a="1" xmlns:k="u" xml:lang="en"`, inside: `<k:e k:e=""/>`, loads: true},
		{inside: `<e xmlns:k="u"/><k:e/>`},
		{inside: `<xmlns:e/>`},
		{attributes: `xmlns:k=""`},
		{attributes: `xmlns:xml="u"`},
		{attributes: `xmlns:k="u" xmlns:j="u" k:a="" j:a=""`},
		{attributes: `xmlns:k="u" k:a:b=""`},
		{attributes: `xmlns:k="u" k:1=""`},
	} {
		data := expand(c.prolog + `<@contextFile @comment="é" @configuration="@fwd" version="3" ` + c.attributes + ">" + c.inside + "</@contextFile>")
		if c.saved != nil {
			data, _ = c.saved.NewEncoder().Bytes(data)
		}
		warnings := mustParse(t, "c.buc", data).Warnings()
		if refused := len(warnings) == 1 && warnings[0].Code == "rodin-cannot-load"; refused == c.loads || len(warnings) > 1 {
			t.Errorf("%+v: got %v", c, warnings)
		}
	}
}
