package domainjson

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestFaults(t *testing.T) {
	for _, name := range []string{"shape", "newer", "list", "version"} {
		path := filepath.Join("testdata", "faults", name)
		d, diagnostics := Parse(name+".json", readFile(t, path+".json"))
		var report strings.Builder
		for _, diagnostic := range diagnostics {
			report.WriteString("[" + diagnostic.Code + "] " + diagnostic.Render(false))
		}
		checkGolden(t, path+".golden", []byte(report.String()))
		if d != nil {
			if _, err := d.Update(&Model{Name: "m"}); err == nil {
				t.Errorf("%s: a file with errors was edited", name)
			}
		}
	}
}

const lenient = `{"version": 1, "name": "m", "parent": null, "uses": [], "rodin": {"context": "c", "machine": null},
"relations": [{"name": "r", "domain": "A", "range": "B", "domainCardinality": 1, "rangeCardinality": " * ",
  "maplets": [[1, true], ["a", "b \\/ c"]], "initialIn": "S", "isVariable": false}],
"dataValues": [{"name": "v", "type": "BOOL", "lexicalForm": false, "initial": -3, "comment": ""}]}`

func TestLenientSpellings(t *testing.T) {
	d := mustParse(t, []byte(lenient))
	want := &Model{Name: "m", Context: new("c"), Machine: new(""), Elements: []Element{
		{
			Kind: Relation, ID: 1, Name: "r", Domain: "A", Range: "B",
			DomainCardinality: &Cardinality{1, 1}, RangeCardinality: &Cardinality{0, Unbounded},
			Maplets: []Maplet{{"1", "TRUE"}, {"a", `b \/ c`}}, Initial: Initial{InitialIn, "S"},
		},
		{Kind: DataValue, ID: 2, Name: "v", Type: "BOOL", LexicalForm: new("FALSE"), Initial: Initial{InitialValue, "-3"}},
	}}
	if !reflect.DeepEqual(d.Model(), want) {
		t.Fatalf("got %+v", d.Model())
	}
	want.Elements[0].Name, want.Elements[1].Name = "s", "w"
	if got := string(mustUpdate(t, d, want)); got != strings.NewReplacer(`"r"`, `"s"`, `"v"`, `"w"`).Replace(lenient) {
		t.Errorf("a rename changed other spellings:\n%s", got)
	}
}

func TestPlace(t *testing.T) {
	d := mustParse(t, []byte(lenient))
	for _, c := range []struct {
		spot Spot
		want string
	}{
		{Spot{}, `{"version"`},
		{Spot{Key: "rodin.machine"}, `null}`},
		{Spot{Element: 2}, `{"name": "v"`},
		{Spot{Element: 2, Key: "isVariable"}, `{"name": "v"`},
		{Spot{Element: 1, Key: "initial"}, `S"`},
		{Spot{Element: 1, Key: "maplets", Index: []int{1, 1}, Offset: len(`b \/ `)}, `c"]]`},
		{Spot{Element: 1, Key: "maplets", Index: []int{2}}, `[[1`},
		{Spot{Element: 3, Key: "name"}, `m"`},
	} {
		if place := d.Place(c.spot); !strings.HasPrefix(place.Source[place.Column-1:], c.want) {
			t.Errorf("%+v is at %q, want %q", c.spot, place.Source[place.Column-1:], c.want)
		}
	}
}

func TestCardinality(t *testing.T) {
	for text, want := range map[string]string{
		"1": "1", "0..1": "0..1", "2 .. *": "2..*", "3..3": "3", "*": "0..*", "0": "0", "1‥2": "1..2",
		"1..n": "1..*", "0 .. N": "0..*", "2..∞": "2..*", "0…1": "0..1", "n": "", "n..n": "", "1..m": "",
		"": "", "-1": "", "+1": "", "1..": "", "*..1": "", "2..1": "", "1...2": "", "1.5": "", "0..99999999999": "",
	} {
		if got, err := parseCardinality(text); (err != nil) != (want == "") || err == nil && got.String() != want {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}
