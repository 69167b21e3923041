package domainjson

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/syntax/textfile"
)

var layouts = []string{"commented", "tabs", "minified"}

// rework makes one edit of each sort to the model that the files in testdata/update share.
func rework(m *Model) *Model {
	m = m.Clone()
	m.Parent, m.Machine = "base", new("")
	concept, attribute, predicate := &m.Elements[0], &m.Elements[3], &m.Elements[4]
	concept.Individuals, concept.IsVariable = []string{"t1", "t3", "t4"}, true
	attribute.Kind, attribute.IsFunctional, attribute.RangeCardinality = Relation, false, &Cardinality{0, 1}
	predicate.Theorem = true
	m.Elements = append(slices.Delete(m.Elements, 1, 3),
		Element{Kind: Concept, Name: "Platform"},
		Element{Kind: DataSet, Name: "Aspect", Elements: []string{"red", "green"}, Comments: map[string]string{"red": "Stop."}},
		Element{Kind: Predicate, Name: "p2", Formula: `a < b & A \/ B ⊆ C`})
	return m
}

func TestUpdateFollowsLayout(t *testing.T) {
	for _, name := range layouts {
		path := filepath.Join("testdata", "update", name)
		d := mustParse(t, readFile(t, path+".json"))
		checkGolden(t, path+".golden", mustUpdate(t, d, rework(d.Model())))
	}
}

func TestNewFile(t *testing.T) {
	m := rework(mustParse(t, readFile(t, "testdata/update/tabs.json")).Model())
	m.Elements = append(m.Elements, Element{
		Kind: Attribute, Name: "aspectAhead", Domain: "Train", Range: "Aspect", IsVariable: true, IsFunctional: true, IsTotal: true,
		Maplets: []Maplet{{"t1", "red"}, {"t3", "green"}, {"t4", "green"}},
	})
	checkGolden(t, "testdata/update/new.golden", mustUpdate(t, New("m.json"), m))
}

func TestUpdateKeepsEncodingAndLineEnds(t *testing.T) {
	const before = "{\r\n  \"version\": 1,\r\n  \"name\": \"é\"\r\n}\r\n"
	for sample, comment := range map[string]string{
		"\uFEFF{": "à∈😀", "\xFF\xFE{\x00": "à∈😀", "\x00{": "à∈😀", "\xE9 ": `à\u2208\ud83d\ude00`,
	} {
		_, encoding, _ := textfile.Decode("sample", []byte(sample))
		data, _ := encoding.Encode(before)
		want, _ := encoding.Encode(strings.Replace(before, `é"`, "é\",\r\n  \"comment\": \""+comment+`"`, 1))
		got := mustUpdate(t, mustParse(t, data), &Model{Name: "é", Comment: "à∈😀"})
		if !bytes.Equal(got, want) || mustParse(t, got).Model().Comment != "à∈😀" {
			t.Errorf("%s: got %q, want %q", encoding, got, want)
		}
	}
}

func TestUpdateRefusesWhatWouldNotReadBack(t *testing.T) {
	for want, element := range map[string]Element{
		"it has no kind":                   {Name: "e"},
		`a concept needs the key "name"`:   {Kind: Concept},
		`a concept has no key "maplets"`:   {Kind: Concept, Name: "e", Maplets: []Maplet{{"a", "b"}}},
		`a predicate needs a "formula"`:    {Kind: Predicate, Name: "e"},
		`"2..1" is not a cardinality`:      {Kind: Relation, Name: "e", Domain: "A", Range: "B", RangeCardinality: &Cardinality{2, 1}},
		"the text to write is not valid U": {Kind: Concept, Name: "\xFF"},
	} {
		if _, err := New("m.json").Update(&Model{Name: "m", Elements: []Element{element}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// FuzzUpdate holds that any file that is accepted comes back as it is, and can be edited.
func FuzzUpdate(f *testing.F) {
	for _, name := range layouts {
		f.Add(readFile(f, filepath.Join("testdata", "update", name+".json")))
	}
	f.Add(readFile(f, "testdata/faults/shape.json"))
	f.Add([]byte(lenient))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, _ := Parse("m.json", data)
		if d == nil || d.fault != nil {
			return
		}
		if got := mustUpdate(t, d, d.Model()); !bytes.Equal(got, data) {
			t.Fatalf("came back as\n%s", got)
		}
		want := d.Model().Clone()
		slices.Reverse(want.Elements)
		want.Elements = append(want.Elements[len(want.Elements)/3:], Element{Kind: Concept, Name: "new"})
		checkReadsBack(t, mustUpdate(t, d, want), want)
	})
}

func largeModels() map[string]*Model {
	wide := func(count int) *Model {
		m := &Model{Name: "m"}
		for i := range count {
			m.Elements = append(m.Elements, Element{Kind: Relation, Name: fmt.Sprint("r", i), Domain: "A", Range: "B", IsVariable: true})
		}
		return m
	}
	long := func(count int) *Model {
		concept := Element{Kind: Concept, Name: "C", Comments: map[string]string{}}
		for i := range count {
			concept.Individuals = append(concept.Individuals, fmt.Sprint("i", i))
			concept.Comments[fmt.Sprint("i", i)] = "one of many"
		}
		return &Model{Name: "m", Elements: []Element{concept}}
	}
	return map[string]*Model{"10000 elements": wide(10_000), "100000 elements": wide(100_000), "2000 members": long(2000), "20000 members": long(20_000)}
}

func BenchmarkLargeModels(b *testing.B) {
	for name, m := range largeModels() {
		data := mustUpdate(b, New("m.json"), m)
		d := mustParse(b, data)
		edited := d.Model().Clone()
		slices.Reverse(edited.Elements[0].Individuals)
		edited.Elements[0].Name = "renamed"
		for step, run := range map[string]func(){
			"create": func() { mustUpdate(b, New("m.json"), m) },
			"parse":  func() { mustParse(b, data) },
			"edit":   func() { mustUpdate(b, d, edited) },
		} {
			b.Run(step+" "+name, func(b *testing.B) {
				for b.Loop() {
					run()
				}
			})
		}
	}
}
