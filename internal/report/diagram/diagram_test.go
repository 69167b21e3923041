package diagram

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/testkit/reporttest"
)

// describe gives a line of text for each box and each line.
func describe(d *Diagram) []string {
	var all []string
	for _, box := range d.Boxes {
		text := string(box.Shape) + " " + box.title() + unless(!box.Inherited, " inherited")
		for _, row := range slices.Concat(box.Attributes, box.Members) {
			text += " | " + row.Label
		}
		all = append(all, text)
	}
	for _, l := range d.Lines {
		all = append(all, strings.Join(strings.Fields(fmt.Sprintln(l.From.Label, l.FromEnd, l.Stroke, l.ToEnd, l.To.Label, l.caption())), " "))
	}
	slices.Sort(all)
	return all
}

func expect(t *testing.T, d *Diagram, want ...string) {
	t.Helper()
	slices.Sort(want)
	if got := describe(d); !slices.Equal(got, want) {
		t.Errorf("got:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestLibrary(t *testing.T) {
	expect(t, Domain(reporttest.Example(t, "library").View().Levels...),
		"concept Person", "concept Book | Δ X_Book : current members | atlas", "concept Δ Member",
		"concept Staff | staffName : STRING [1] | director", "concept Shelf | shelves : ISBN [0..*]", "data set ISBN",
		"values Values | maxLoans : NATURAL = 5 | Δ isOpen : BOOL | Δ today : NATURAL",
		"Staff specialises Person", "Δ Member specialises Person", "Shelf depends ISBN",
		"Staff 0..* relates 0..* Staff manages {transitive, antisymmetric, irreflexive}",
		"Shelf 0..* relates 1..* Shelf near {symmetric, reflexive}", "Staff 2..* relates 0..* Shelf keeps",
		"Book 0..5 relates 0..1 Δ Member Δ loan {from X_Book}", "Book 0..* relates 1 Shelf Δ place {from X_Book}",
		"Book 0..* relates 0..* Δ Member Δ overdue {from X_Book, subset of loan}")
}

func TestERTMS(t *testing.T) {
	const top = "ertms_etcs_case_study"
	v := reporttest.Example(t, "ertms").View()
	expect(t, Domain(v.Levels[1]),
		"concept TRAIN (from "+top+") inherited | Δ MA : ℙ(TRACK) [0..1] {on dom(connectedTrain)}",
		"data set TRACK (from "+top+") inherited", "TRAIN depends TRACK")
	expect(t, Chain(v.Levels), "model "+top, "model "+top+"_ref_1", "model "+top+"_ref_2",
		top+"_ref_1 specialises "+top, top+"_ref_2 specialises "+top+"_ref_1")
	expect(t, Goals(v.Goals).Limited(3, 9), "goal MoveTrainOnTrack (MILESTONE)", "goal ComputeTrainMA (OR)", "goal AssignMAtoTrain",
		"ComputeTrainMA contributes MoveTrainOnTrack step 1", "AssignMAtoTrain contributes MoveTrainOnTrack step 2")
}

func TestSetsWithNoName(t *testing.T) {
	v := reporttest.New(t).Put("model/m.json", `{"version": 1, "name": "m",
		"concepts": [{"name": "A"}, {"name": "Group", "parent": "POW(A)"}],
		"attributes": [{"name": "size", "domain": "POW(A)", "range": "NATURAL", "domainCardinality": "1..*"}]}`).View()
	expect(t, Domain(v.Levels...), "concept A", "concept Group", "set ℙ(A) | size : NATURAL [0..*] {1..* per value}",
		"Group specialises ℙ(A)", "ℙ(A) depends A")
}

func TestAnIndividualIsNotAnItem(t *testing.T) {
	v := reporttest.New(t).Put("model/m.json", `{"version": 1, "name": "m",
		"dataSets": [{"name": "Light", "elements": ["red", "green"]}], "individuals": [{"name": "first", "concept": "Light"}]}`).View()
	expect(t, Domain(v.Levels...), "enumeration Light | red | green | first in Light")
}

func TestFormatsEscapeText(t *testing.T) {
	const markup = `a"}<b>\N&;__`
	parent := &Box{Shape: Concept, Text: Text{Label: "X_top"}, Inherited: true}
	child := &Box{Shape: Expression, Text: Text{Label: markup}, Members: []Text{{Label: markup}}}
	d := &Diagram{Boxes: []*Box{parent, child}, Lines: []Line{
		{Stroke: Specialises, From: child, To: parent},
		{Stroke: Relates, From: child, To: parent, Text: Text{Label: markup}, FromEnd: "0..*", ToEnd: "1"},
	}}
	for format, want := range map[Format]struct{ escaped, inheritance, relation string }{
		Mermaid:  {"a#34;#125;#60;b#62;#92;N#38;#59;#95;#95;", "n0 <|-- n1", `n1 "0..*" --> "1" n0`},
		PlantUML: {"a<U+0022><U+007D><U+003C>b<U+003E><U+005C>N<U+0026><U+003B><U+005F><U+005F>", "n0 <|-- n1", `n1 "0..*" --> "1" n0`},
		Dot:      {`a&#34;}&lt;b&gt;\\N&amp;;__`, "n0 -> n1 [dir=back, arrowtail=empty]", `n1 -> n0 [taillabel="0..*", headlabel="1"`},
	} {
		text := d.Write(format)
		if strings.Count(text, want.escaped) != 3 || !strings.Contains(text, want.inheritance) || !strings.Contains(text, want.relation) || !strings.Contains(text, "X_top") {
			t.Errorf("%s:\n%s", format, text)
		}
	}
}

func TestAPlantUMLNameHasNoTypeParameter(t *testing.T) {
	d := &Diagram{Boxes: []*Box{{Shape: Concept, Text: Text{Label: "A"}, Note: "from m"}}}
	if text := d.Write(PlantUML); !strings.Contains(text, `class "A <U+0028>from m<U+0029> " as n0`) {
		t.Error(text)
	}
}
