package instance_test

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"kaossync/internal/verify/instance"
)

func timetable(courses, halls int, perHall string) string {
	return fmt.Sprintf(`"concepts": [%s, %s], "relations": [{"name": "in", "domain": "Course", "range": "Hall", "rangeCardinality": "1", "domainCardinality": %q}]`,
		closed("Course", courses), closed("Hall", halls), perHall)
}

const (
	staff    = `"concepts": [{"name": "Person"}, {"name": "Pilot", "parent": "Person"}, {"name": "Guard", "parent": "Person"}], `
	superior = `"concepts": [{"name": "Person"}], "relations": [{"name": "above", "domain": "Person", "range": "Person", "isTransitive": true, "isIrreflexive": true`
	track    = `"concepts": [{"name": "Train"}], "dataSets": [{"name": "Track", "definedBy": "p1"}], `
)

func TestClashes(t *testing.T) {
	const certain = " (certain)"
	for name, test := range map[string]struct {
		models []string
		want   string
	}{
		"three courses in two halls":    {[]string{timetable(3, 2, "0..1")}, "Course.members Hall.members in.type" + certain},
		"a hundred courses in 99 halls": {[]string{timetable(100, 99, "0..1")}, "Course.members Hall.members in.type" + certain},
		"thirteen courses, three each":  {[]string{timetable(13, 4, "0..3")}, "Course.members Hall.members in.type in.domainCard" + certain},
		"too few courses":               {[]string{timetable(7, 4, "2..*")}, "Course.members Hall.members in.type in.domainCard" + certain},
		"sizes in figures": {[]string{`"concepts": [{"name": "Seat"}, {"name": "Ticket"}],
			"relations": [{"name": "seat", "domain": "Ticket", "range": "Seat", "rangeCardinality": "1", "domainCardinality": "0..1"}], ` +
			predicates("finite(Seat) & card(Seat) = 5000", "finite(Ticket) & card(Ticket) = 5001")}, "seat.type p1 p2" + certain},
		"three channels of two": {[]string{`"concepts": [{"name": "Unit"}], "dataSets": [{"name": "Channel", "elements": ["a", "b"]}],
			"relations": [{"name": "reads", "domain": "Unit", "range": "Channel", "rangeCardinality": "3"}]`}, "Channel.members reads.rangeCard" + certain},
		"a closed sub-concept": {[]string{`"concepts": [{"name": "Sensor", "individuals": ["s1"]}, {"name": "Spare", "parent": "Sensor", "individuals": ["s2", "s3"]}]`},
			"Sensor.members Spare.members" + certain},
		"flags": {[]string{`"concepts": [{"name": "Node"}], "relations": [{"name": "link", "domain": "Node", "range": "Node",
			"rangeCardinality": "1..*", "isSymmetric": true, "isASymmetric": true, "isIrreflexive": true}]`},
			"link.rangeCard link.symmetric link.asymmetric link.irreflexive" + certain},
		"one superior each":    {[]string{superior + `, "rangeCardinality": "1"}]`}, "above.type above.transitive above.irreflexive" + certain},
		"some superior each":   {[]string{superior + `, "rangeCardinality": "1..*"}]`}, "above.rangeCard above.transitive above.irreflexive (up to 8)"},
		"a superior by a rule": {[]string{superior + `}], "predicates": [{"name": "led", "body": ["Person(?p)"], "head": ["above(?q, ?p)"]}]`}, "above.transitive above.irreflexive led (up to 8)"},
		"two parents, one child": {[]string{`"concepts": [{"name": "Person"}],
			"relations": [{"name": "parents", "domain": "Person", "range": "Person", "rangeCardinality": "2", "domainCardinality": "0..1"}]`},
			"parents.type parents.domainCard parents.rangeCard (finite)"},
		"a cycle of limits":        {[]string{numbers("INTEGER", "a", "b", "c", "d") + predicates("a < b", "d > 0", "b < c", "c <= a")}, "p1 p3 p4" + certain},
		"a time budget":            {[]string{numbers("NATURAL", "sense", "act", "cycle") + predicates("sense >= 400", "act >= 700", "sense + act <= cycle", "cycle <= 1000")}, "p1 p2 p3 p4" + certain},
		"odd and even":             {[]string{numbers("NATURAL", "n", "k") + predicates("n = 2 * k", "n mod 2 = 1")}, "p1 p2" + certain},
		"an empty interval":        {[]string{numbers("10..5", "n") + predicates("1 = 1")}, "n.type" + certain},
		"off the track":            {[]string{track + `"attributes": [{"name": "at", "domain": "Train", "range": "Track", "isFunctional": true, "isTotal": true}], ` + predicates("Track = 0..10000", "!t.at(t) > 20000")}, "p1 at.type p2" + certain},
		"disjoint, yet both":       {[]string{staff + `"individuals": [{"name": "ann", "concept": "Pilot"}], ` + predicates("Pilot /\\ Guard = {}", "ann : Guard")}, "ann.type p1 p2" + certain},
		"parts that do not add up": {[]string{staff + predicates("partition(Person, Pilot, Guard)", "finite(Person) & card(Person) = 9000", "card(Pilot) = 4000 & card(Guard) = 4000")}, "p1 p2 p3" + certain},
		"across levels":            {[]string{staff + predicates("Pilot <: Guard"), `"individuals": [{"name": "bob", "concept": "Pilot"}]`, predicates("bob /: Guard")}, "p1 bob.type p1" + certain},
		"two models that are each right": {[]string{
			numbers("NATURAL", "limit") + predicates("1 = 1"), `"uses": ["m0"], ` + predicates("limit > 100"), `"uses": ["m0"], ` + predicates("limit < 50"), `"uses": ["m1", "m2"]`,
		}, "p1 p1" + certain},
		"invariants": {[]string{`"dataValues": [{"name": "speed", "type": "0..300", "isVariable": true, "initial": "0"}]`, predicates("speed > 400")}, "speed.type p1" + certain},
		"behind what cannot be decided": {[]string{staff + `"relations": [{"name": "chief", "domain": "POW(Person)", "range": "Person", "rangeCardinality": "1", "domainCardinality": "1"}], ` +
			predicates("Pilot <: Guard", "Pilot \\ Guard /= {}")}, "p1 p2" + certain},
		"beside an infinite function": {[]string{numbers("NATURAL", "n") + `"attributes": [{"name": "f", "domain": "NATURAL", "range": "NATURAL", "isFunctional": true, "isTotal": true}], ` +
			predicates("!x.(x : NATURAL => f(x) > x)", "f(n) = 0")}, "n.type p1 p2" + certain},
	} {
		t.Run(name, func(t *testing.T) {
			result, o := search(t, test.models...)
			if o.Answer != instance.None || len(o.Clashes) != 1 || len(warningsOf(result)) != 1 {
				t.Fatalf("%s (%s), with the warnings %q", o.Answer, o.Reason, warningsOf(result))
			}
			var got []string
			for _, s := range o.Clashes[0].Statements() {
				got = append(got, s.Label)
			}
			switch c := o.Clashes[0]; {
			case !c.Minimal:
				got = append(got, "(not minimal)")
			case c.Certain:
				got = append(got, "(certain)")
			case c.UpTo > 0:
				got = append(got, fmt.Sprintf("(up to %d)", c.UpTo))
			default:
				got = append(got, "(finite)")
			}
			if strings.Join(got, " ") != test.want {
				t.Errorf("the clash is %s, want %s", got, test.want)
			}
		})
	}
}

func TestModelsThatAreRightGetNoWarning(t *testing.T) {
	const function = `"isFunctional": true, "isTotal": true`
	for name, test := range map[string]struct {
		model string
		want  instance.Answer
	}{
		"a full timetable":    {timetable(12, 4, "0..3"), instance.Found},
		"a hall each":         {timetable(20, 20, "1"), instance.Found},
		"a hierarchy":         {superior + `}], "individuals": [{"name": "head", "concept": "Person"}], ` + predicates("!p.(p /= head => p |-> head : above)", "card(Person) > 3"), instance.Found},
		"a thousand people":   {staff + predicates("finite(Person) & card(Person) = 1000"), instance.Found},
		"a million people":    {staff + predicates("finite(Person) & card(Person) = 1000000"), instance.Undecided},
		"large numbers":       {numbers("NATURAL", "a", "b") + predicates("a > 1000000000000", "b = 3 * a + 1"), instance.Found},
		"a product":           {numbers("2..100", "a", "b") + predicates("a * b = 391"), instance.Found},
		"beyond 64 bits":      {numbers("NATURAL", "a") + predicates("a > 2 ^ 100"), instance.Undecided},
		"a long track":        {track + `"attributes": [{"name": "at", "domain": "Train", "range": "Track", ` + function + `}], ` + predicates("Track = 0..10000000", "!t.at(t) > 20000"), instance.Found},
		"a far track":         {track + numbers("NATURAL", "a", "b") + predicates("Track = a..b", "a > 5000 & b > a + 5000"), instance.Found},
		"a table":             {`"attributes": [{"name": "gain", "domain": "1..50", "range": "NATURAL", ` + function + `}], ` + predicates("!i.(i : 1..49 => gain(i) <= gain(i + 1))"), instance.Found},
		"an endless function": {`"attributes": [{"name": "f", "domain": "NATURAL", "range": "NATURAL", ` + function + `}], ` + predicates("!x.(x : NATURAL => f(x) > x)"), instance.Undecided},
		"Peano's numbers": {`"concepts": [{"name": "N"}], "individuals": [{"name": "zero", "concept": "N"}],
			"relations": [{"name": "next", "domain": "N", "range": "N \\ {zero}", "rangeCardinality": "1", "domainCardinality": "0..1"}]`, instance.Undecided},
		"endless time": {superior + `, "rangeCardinality": "1..*"}], ` + predicates("not(finite(Person))"), instance.Undecided},
		"many wheels": {`"concepts": [{"name": "Train"}, {"name": "Car"}, {"name": "Wheel"}], "relations": [
			{"name": "cars", "domain": "Train", "range": "Car", "rangeCardinality": "12", "domainCardinality": "1"},
			{"name": "wheels", "domain": "Car", "range": "Wheel", "rangeCardinality": "8", "domainCardinality": "1"}]`, instance.Undecided},
		"a large tournament": {`"concepts": [{"name": "Team"}], "relations": [{"name": "beats", "domain": "Team", "range": "Team",
			"isASymmetric": true, "isIrreflexive": true, "rangeCardinality": "20"}]`, instance.Undecided},
	} {
		t.Run(name, func(t *testing.T) {
			result, o := search(t, test.model)
			if o.Answer != test.want || len(warningsOf(result)) > 0 {
				t.Fatalf("%s (%s), with the warnings %q", o.Answer, o.Reason, warningsOf(result))
			}
			if isUndecided := o.Answer == instance.Undecided; isUndecided != (o.Reason != "") || isUndecided != (len(result.Diagnostics()) == 1) {
				t.Errorf("the reason is %q, and the diagnostics are %v", o.Reason, result.Diagnostics())
			}
		})
	}
}

func TestCounterexamples(t *testing.T) {
	const counter = `"dataValues": [{"name": "top", "type": "NATURAL"}, {"name": "n", "type": "NATURAL", "isVariable": true, `
	const links = `"concepts": [{"name": "A", "individuals": ["a"]}], "relations": [{"name": "r", "domain": "A", "range": "A", "isVariable": true, `
	theorem := func(formula string) string { return `{"name": "t", "theorem": true, "formula": "` + formula + `"}` }
	for name, test := range map[string]struct {
		models []string
		want   string
	}{
		"any value":                {[]string{counter + `"initialIn": "0..5"}], ` + predicates("n < 5")}, "false-initialisation: the first state can break p1, as when n = 5"},
		"a constant that may be 0": {[]string{counter + `"initial": "0"}], ` + predicates("n < top")}, "false-initialisation: the first state can break p1, as when n = 0, top = 0"},
		"a constant that may not":  {[]string{counter + `"initial": "0"}], ` + predicates("n < top", "top > 0")}, ""},
		"a flag":                   {[]string{links + `"isReflexive": true, "initial": "{}"}]`}, "false-initialisation: the first state can break r.reflexive, as when r = ∅"},
		"a bound": {[]string{`"concepts": [{"name": "A"}], "relations": [{"name": "r", "domain": "A", "range": "A", "isVariable": true, "rangeCardinality": "0..5", "initialIn": "A <-> A"}]`},
			"false-initialisation: the first state can break r.rangeCard, as when A = {A1, A2, A3, A4, A5, A6"},
		"an inherited first value": {[]string{counter + `"initial": "3"}]`, predicates("n < 2")}, "false-initialisation: the first state can break p1, as when n = 3"},
		"a gluing invariant": {[]string{counter + `"initialIn": "0..3"}]`,
			`"drops": ["n"], "dataValues": [{"name": "k", "type": "NATURAL", "isVariable": true, "initial": "1"}], ` + predicates("k = n + 1")}, ""},
		"a dropped value": {[]string{counter + `"initial": "2"}]`,
			`"drops": ["n"], "dataValues": [{"name": "k", "type": "NATURAL", "isVariable": true, "initial": "1"}], ` + predicates("k = n + 1")},
			"false-initialisation: the first state can break p1, as when k = 1, n = 2"},
		"a set that may be empty":   {[]string{counter + `"initialIn": "1..top"}]`}, "infeasible-initialisation: there is no first value for n, as when top = 0"},
		"a condition that may fail": {[]string{counter + `"initialSuchThat": "n' : NATURAL & n' < top"}]`}, "infeasible-initialisation: there is no first value for n, as when top = 0"},
		"no room": {[]string{staff + `"relations": [{"name": "escort", "domain": "Pilot", "range": "Guard", "isVariable": true, "rangeCardinality": "1"}]`},
			"infeasible-initialisation: there is no first value for escort, as when "},
		"a false theorem":        {[]string{staff + `"predicates": [` + theorem("Pilot /= {}") + `]`}, "false-theorem: the theorem t is false, as when Pilot = ∅"},
		"a true theorem":         {[]string{staff + `"individuals": [{"name": "ann", "concept": "Pilot"}], "predicates": [` + theorem("Pilot /= {}") + `]`}, ""},
		"true at the start only": {[]string{counter + `"initial": "0"}], "predicates": [{"name": "p", "formula": "n < 2"}, ` + theorem("n = 0") + `]`}, "false-theorem: the theorem t is false, as when n = 1"},
		"true of every number":   {[]string{counter + `"initial": "0"}], "predicates": [` + theorem("#k.k > top + 1000") + `]`}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			result, _ := search(t, test.models...)
			if got := warningsOf(result); len(got) != min(len(test.want), 1) || !strings.HasPrefix(strings.Join(got, ""), test.want) {
				t.Errorf("the warnings are %q, want %q", got, test.want)
			}
		})
	}
}

func TestEachClashIsToldOnceAtItsLowestPlace(t *testing.T) {
	result, o := search(t, numbers("0..9", "a", "b")+"\n"+predicates("a > 10", "b < a - 20"), predicates("a /= b"), "\n\n"+predicates("a = b"))
	var places []string
	for _, d := range result.Diagnostics() {
		places = append(places, fmt.Sprint(d.File, ":", d.Line))
	}
	if want := []string{"m0.json:2", "m0.json:2", "m2.json:3"}; !reflect.DeepEqual(places, want) || len(o.Clashes) != 3 {
		t.Errorf("%d clashes, told at %s, want %s", len(o.Clashes), places, want)
	}
}

func TestTheCacheAndACancelledSearchChangeNoAnswer(t *testing.T) {
	hard := `"attributes": [{"name": "f", "domain": "POW(NATURAL)", "range": "NATURAL", "isFunctional": true, "isTotal": true}]`
	before, after := translate(t, hard, timetable(3, 3, "0..1")), translate(t, hard, timetable(4, 3, "0..1"))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	var s instance.Searcher
	s.Search(t.Context(), before)
	if o := s.Search(cancelled, after).Of("m1"); o.Answer != instance.Undecided {
		t.Errorf("a cancelled search gives %s", o.Answer)
	}
	want := new(instance.Searcher).Search(t.Context(), after).Diagnostics()
	if got := s.Search(t.Context(), after).Diagnostics(); len(want) != 2 || !reflect.DeepEqual(got, want) {
		t.Errorf("with a cache: %v\nwithout: %v", got, want)
	}
}

func TestAnExampleIsMoreThanEmptySets(t *testing.T) {
	_, o := search(t, staff+`"individuals": [{"name": "ann", "concept": "Pilot"}, {"name": "bob", "concept": "Pilot"}],
		"relations": [{"name": "escorts", "domain": "Guard", "range": "Pilot"}], "dataSets": [{"name": "Clock", "definedBy": "p1"}], `+predicates("Clock = NATURAL"))
	values := map[string]string{}
	for _, a := range o.Example(t.Context(), 1) {
		values[a.Name] = a.Text
	}
	if values["bob"] != "bob" || values["Clock"] != "ℕ" || !strings.Contains(values["escorts"], "↦") || values["Pilot"] == values["Person"] {
		t.Errorf("the example is %v", values)
	}
}
