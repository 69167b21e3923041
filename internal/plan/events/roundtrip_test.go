package events_test

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/events"
	"kaossync/internal/testkit/formulatest"
	"kaossync/internal/verify/evaluate"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// Of the names that generated formulas use, these are parameters and variables. The others are constants.
var (
	parameters  = []string{"a", "n", "A"}
	variables   = []string{"b", "m", "p", "B"}
	assignments = map[string][]string{
		"b": {"b ≔ a", "b :∈ A", "b :∣ b' ≠ b ∧ (%s)"}, "m": {"m ≔ m − n", "m :∈ N", "m :∣ m' > m ∨ (%s)"},
		"p": {"p ≔ bool(%s)"}, "B": {"B ≔ B ∖ A", "B :∣ B' ⊆ B ∧ a ∈ B'"},
	}
)

func parse(t *rapid.T, text string, c formula.Category) *formula.Node {
	f, err := formula.Parse(text, c, formula.Unicode)
	if err != nil {
		t.Fatal(text, err)
	}
	return f
}

// isOpen is false of the guards that close an event, which is then as good as gone.
func isOpen(guard *formula.Node) bool { return guard.Op != formula.Bottom && guard.String() != "1 = 0" }

// draw adds guards, theorems and actions to an event, on the variables that it does not set yet.
func draw(t *rapid.T, e *bsystem.Event, prefix string, free *[]string) {
	for i := range rapid.IntRange(0, 2).Draw(t, "guards") {
		e.Guards = append(e.Guards, bsystem.Clause{Label: fmt.Sprint(prefix, "g", i), Formula: formulatest.WellTyped().Filter(isOpen).Draw(t, "guard"), Theorem: rapid.IntRange(0, 4).Draw(t, "theorem") == 0})
	}
	for range rapid.IntRange(0, min(2, len(*free))).Draw(t, "actions") {
		at := rapid.IntRange(0, len(*free)-1).Draw(t, "variable")
		text := rapid.SampledFrom(assignments[(*free)[at]]).Draw(t, "assignment")
		if strings.Contains(text, "%s") {
			text = fmt.Sprintf(text, formulatest.WellTyped().Draw(t, "predicate"))
		}
		e.Actions, *free = append(e.Actions, bsystem.Clause{Label: prefix + (*free)[at], Formula: parse(t, text, formula.Assignment)}), slices.Delete(*free, at, at+1)
	}
}

// drawMachines returns the events of a machine, and those of a refinement that extends, renames, rewrites or drops each.
func drawMachines(t *rapid.T) (top, low []bsystem.Event) {
	started := func(label string) (bsystem.Event, []string) {
		e := bsystem.Event{Label: label}
		for i, typing := range []string{"a ∈ S", "n ≥ 0", "A ≠ S"} {
			e.Parameters = append(e.Parameters, bsystem.Declaration{Name: parameters[i]})
			e.Guards = append(e.Guards, bsystem.Clause{Label: fmt.Sprint("type", i), Formula: parse(t, typing, formula.Predicate)})
		}
		return e, slices.Clone(variables)
	}
	for _, label := range []string{"go", "first", "m"} {
		abstract, free := started(label)
		draw(t, &abstract, "top", &free)
		concrete := bsystem.Event{Label: label, Extended: true}
		switch top = append(top, abstract); rapid.IntRange(0, 3).Draw(t, "refinement") {
		case 0:
			continue
		case 1:
			concrete, free = started(label)
		case 2:
			concrete.Label += " again"
		}
		draw(t, &concrete, "low", &free)
		concrete.Refines = []string{label}
		low = append(low, concrete)
	}
	return top, low
}

// A pairOfFiles is one level in memory, with no workspace round it.
type pairOfFiles struct {
	name        string
	rodin, text []byte
	links       map[trace.Key]trace.Link
}

func newPair(t *rapid.T, name, refines string, all []bsystem.Event) *pairOfFiles {
	c := &bsystem.Component{Kind: bsystem.Machine, Refines: refines, Events: all}
	data, err := rodinxml.New(name + ".bum").Update(c)
	must(t, err)
	header := "SYSTEM " + name
	if refines != "" {
		header = "REFINEMENT " + name + " REFINES " + refines
	}
	return &pairOfFiles{name, data, []byte(header + "\nEND\n"), map[trace.Key]trace.Link{}}
}

func must(t *rapid.T, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

// merge runs the steps of one level until there is no edit, and returns Rodin's events.
func (f *pairOfFiles) merge(t *rapid.T, above *events.Settled, isRodinNew bool) (*events.Settled, []bsystem.Event) {
	types, declared := formulatest.Env(), map[string]bool{}
	for _, name := range parameters {
		delete(types, name)
	}
	for _, name := range variables {
		declared[name] = true
	}
	noPast, never := func(string) iter.Seq[*events.File] { return slices.Values[[]*events.File](nil) }, func(string) bool { return false }
	for range 4 {
		rodin, err := rodinxml.Parse(f.name+".bum", f.rodin)
		must(t, err)
		text, err := bsystem.Parse(f.name+".sys", f.text, bsystem.Scope{Types: types})
		must(t, err)
		result := events.Merge(events.Input{
			Rodin: events.Machine{Component: rodin.Component(), Types: types, Variables: declared, IsNew: isRodinNew, Earlier: noPast},
			Text:  events.Machine{Component: text.Component(), Types: types, Variables: declared, Earlier: noPast}, Document: text, Above: above, Links: f.links,
			IsTaken: func(name string) bool { return types[name] != nil }, LabelsBelow: func(string) map[string]bool { return nil },
			Choice: func(string) trace.Side { return "" }, IsHeld: never, IsNamed: never,
		})
		for key, link := range result.Links {
			if f.links[key] = link; link == (trace.Link{}) {
				delete(f.links, key)
			}
		}
		switch {
		case result.Rodin != nil && !isRodinNew, result.Text != nil && isRodinNew:
			t.Fatalf("the source is edited: %v\n%s", result.Changes, f.text)
		case result.Rodin != nil:
			f.rodin, err = rodin.Update(result.Rodin)
		case result.Text != nil:
			f.text, err = text.Update(result.Text, types)
		case len(result.Pending)+len(result.Conflicts) > 0:
			t.Fatalf("%v %v\n%s", result.Pending, result.Conflicts, f.text)
		default:
			return result.Settled, rodin.Component().Events
		}
		must(t, err)
	}
	t.Fatalf("it does not come to rest:\n%s", f.text)
	return nil, nil
}

// meaningsOf returns each event's guard and before-after predicate, with what it extends, by label.
func meaningsOf(all []bsystem.Event, above map[string][2][]*formula.Node) map[string][2][]*formula.Node {
	meanings := map[string][2][]*formula.Node{}
	for _, e := range all {
		var meaning [2][]*formula.Node
		if e.Extended {
			meaning = above[e.Refines[0]]
		}
		for _, guard := range e.Guards {
			if !guard.Theorem {
				meaning[0] = append(slices.Clip(meaning[0]), guard.Formula)
			}
		}
		for _, action := range e.Actions {
			f, after := action.Formula, formula.Name(action.Formula.Vars[0].Name+"'")
			effect := map[formula.Op]*formula.Node{formula.BecomesEqual: formula.New(formula.Equal, after, f.Args[0]), formula.BecomesMember: formula.New(formula.In, after, f.Args[0]), formula.BecomesSuchThat: f.Args[0]}
			meaning[1] = append(slices.Clip(meaning[1]), effect[f.Op])
		}
		meanings[e.Label] = meaning
	}
	return meanings
}

func drawState(t *rapid.T) evaluate.Model {
	types := formulatest.Env()
	for _, name := range variables {
		types[name+"'"] = types[name]
	}
	m := evaluate.Model{Types: types, Values: map[string]evaluate.Value{"S": evaluate.Carrier("S", 2), "T": evaluate.Carrier("T", 2)}, Min: -1, Max: 2}
	for _, name := range slices.Sorted(maps.Keys(types)) {
		if _, isCarrier := m.Values[name]; !isCarrier {
			values, err := m.All(types[name])
			must(t, err)
			m.Values[name] = values[rapid.IntRange(0, len(values)-1).Draw(t, name)]
		}
	}
	return m
}

// Events go from Rodin to B text, and from there to a Rodin project that starts empty and knows nothing of the first.
func TestRodinToTextToRodinKeepsTheMeaning(t *testing.T) {
	compared := 0
	rapid.Check(t, func(t *rapid.T) {
		top, low := drawMachines(t)
		var there, back *events.Settled
		var want, got map[string][2][]*formula.Node
		for _, level := range []struct {
			name, refines string
			events        []bsystem.Event
		}{{"upper", "", top}, {"lower", "upper", low}} {
			first, second := newPair(t, level.name, level.refines, level.events), newPair(t, level.name, level.refines, nil)
			there, _ = first.merge(t, there, false)
			second.text = first.text
			var returned []bsystem.Event
			back, returned = second.merge(t, back, true)
			want, got = meaningsOf(level.events, want), meaningsOf(returned, got)
			if len(got) != len(want) {
				t.Fatalf("%d events have become %d:\n%s", len(want), len(got), first.text)
			}
			state := drawState(t)
			for label, meaning := range want {
				// Only the trace knows that an alias is one.
				other, isThere := got[map[bool]string{true: "m_ev", false: label}[label == "m"]]
				if !isThere || len(other[0]) != len(meaning[0]) || len(other[1]) != len(meaning[1]) {
					t.Fatalf("%s has %v, not %v:\n%s", label, other, meaning, first.text)
				}
				for i, part := range slices.Concat(meaning[0], meaning[1]) {
					holds, err := state.Holds(part)
					again, againErr := state.Holds(slices.Concat(other[0], other[1])[i])
					if compared++; holds != again || errors.Is(err, evaluate.ErrIllDefined) != errors.Is(againErr, evaluate.ErrIllDefined) {
						t.Fatalf("%s of %s means something else now:\n%s", part, label, first.text)
					}
				}
			}
		}
	})
	if compared == 0 {
		t.Error("no formula was compared")
	}
}
