package mend_test

import (
	"strings"
	"testing"

	"kaossync/domainjson"
	"kaossync/internal/cli/mend"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
)

const top = `{"version": 1, "name": "top", "concepts": [{"name": "Train", "individuals": ["t1", "t2"]}],
	"dataValues": [{"name": "speed", "type": "NATURAL"}, {"name": "rear", "type": "NATURAL"}, {"name": "gear", "type": "NATURAL"},
	{"name": "spend", "type": "BOOL"}, {"name": "door1", "type": "NATURAL"}, {"name": "load", "type": "NATURAL", "isVariable": true}]}`

func predicate(formula string) string {
	return `"predicates": [{"name": "p", "formula": "` + formula + `"}]`
}

func TestModels(t *testing.T) {
	for name, c := range map[string]struct {
		body string
		// has is in the model afterwards, mended in the note, and aside in the warning of what is set aside.
		has, mended, aside string
	}{
		"nothing wrong":              {body: predicate("speed > 0"), has: "speed > 0"},
		"the case of a name":         {body: predicate("Speed > 0 & t1 : train"), has: "speed > 0 & t1 : Train", mended: "Speed is read as speed and train is read as Train"},
		"the case of a keyword":      {body: predicate("Card(Train) > 0"), has: "card(Train) > 0", mended: "Card is read as card"},
		"a slip that the type tells": {body: predicate("spead > 0"), has: "speed > 0", mended: "spead is read as speed"},
		"a slip with two readings":   {body: predicate("dear > 0"), aside: "p, which is not synced: unknown name dear"},
		"another number":             {body: predicate("door2 > 0"), aside: "unknown name door2"},
		"a short name":               {body: predicate("ear > 0"), aside: "unknown name ear"},
		"a slip of the wrong type":   {body: predicate("Speed : Train"), aside: "unknown name Speed"},
		"a parent in a predicate":    {body: `"concepts": [{"name": "Slow"}], ` + predicate("Slow <: 1..speed"), has: `"parent": "1..speed"`, mended: "Slow had no parent"},
		"a definition":               {body: `"concepts": [{"name": "Slow"}], ` + predicate("Slow = 1..speed"), has: `"definedBy": "p"`, mended: "the set that this predicate defines"},
		"a parent that varies":       {body: `"concepts": [{"name": "Slow"}], ` + predicate("Slow <: 1..load"), has: `{ "name": "Slow" }`, aside: "set aside p,"},
		"an individual declared again": {
			body: `"concepts": [{"name": "Fast", "parent": "Train", "individuals": ["t1"]}]`, has: `"Fast = {t1}"`, mended: "Fast declared t1 again",
		},
		"one label twice": {
			body: `"predicates": [{"name": "p", "formula": "speed > 0"}, {"name": "p", "formula": "rear > 0"}]`, has: `"p_1"`, mended: "the second is now p_1",
		},
		"a bound that the maplets break": {
			body: `"relations": [{"name": "r", "domain": "Train", "range": "Train", "rangeCardinality": "0..1", "maplets": [["t1", "t1"], ["t1", "t2"]]}]`,
			has:  `"maplets"`, aside: "rangeCardinality of r",
		},
		"a first value that breaks a bound": {
			body: `"relations": [{"name": "r", "domain": "Train", "range": "Train", "isVariable": true, "rangeCardinality": "1", "maplets": [["t1", "t1"]]}]`,
			has:  `"rangeCardinality": "1"`, aside: "maplets of r",
		},
		"what uses a name that is set aside": {
			body: `"dataValues": [{"name": "speeds", "type": "??no type??"}], ` + predicate("speeds > 0"), aside: "it uses speeds, which is set aside too",
		},
	} {
		above, _ := domainjson.Parse("top.json", []byte(top))
		source, _ := domainjson.Parse("low.json", []byte(`{"version": 1, "name": "low", "parent": "top", `+c.body+`}`))
		files, notes, err := mend.Models("model", []*domainjson.Model{source.Model()}, []*domainjson.Document{above}, forward.Options{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		doc, warnings := domainjson.Parse("low.json", files[0])
		if faults := new(forward.Translator).Translate([]*domainjson.Document{above, doc}, forward.Options{}).Diagnostics; diag.HasErrors(append(faults, warnings...)) {
			t.Errorf("%s: there are errors: %v", name, faults)
		}
		model, _, _ := strings.Cut(string(files[0]), "x-set-aside")
		if !strings.Contains(model, c.has) || !tells(notes, c.mended) || !tells(warnings, c.aside) {
			t.Errorf("%s: got %v and %v, of\n%s", name, notes, warnings, files[0])
		}
	}
}

// tells reports whether a diagnostic has the text or, for no text, whether there is none.
func tells(diagnostics []diag.Diagnostic, text string) bool {
	for _, d := range diagnostics {
		if strings.Contains(d.Message, text) {
			return text != ""
		}
	}
	return text == ""
}

func TestModelWaitsForItsParent(t *testing.T) {
	source, _ := domainjson.Parse("low.json", []byte(`{"version": 1, "name": "low", "parent": "top", `+predicate("speed > 0")+`}`))
	files, notes, err := mend.Models("model", []*domainjson.Model{source.Model()}, nil, forward.Options{})
	if err != nil || len(notes) > 0 || strings.Contains(string(files[0]), "x-set-aside") {
		t.Errorf("got %v, %v and\n%s", err, notes, files[0])
	}
}
