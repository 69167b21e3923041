package examples

import (
	"slices"
	"strconv"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// handiwork is what the user of an example would have written into one machine.
type handiwork struct {
	variables                  []string
	invariants, initialisation []labelled
	events                     []eventBody
}

type labelled struct{ label, text string }

type eventBody struct {
	label string
	// extended makes it add to the event above. Its labels then go on from that one's guards and actions.
	extended                          bool
	inheritedGuards, inheritedActions int
	parameters, guards, actions       []string
}

// Seed writes into the Rodin machine that was generated for a level of an
// example what no model gives: event bodies, and the variables that only they
// need. It leaves alone what is already there, and reports whether it wrote anything.
func Seed(name, level string, machine *bsystem.Component) bool {
	if machine == nil || machine.Kind != bsystem.Machine {
		return false
	}
	work := handiworkOf(name)[level]
	changed := work.addVariables(machine)
	for _, body := range work.events {
		changed = body.fill(machine.Event(body.label)) || changed
	}
	return changed
}

func (w handiwork) addVariables(machine *bsystem.Component) bool {
	initialisation := machine.Event(bsystem.Initialisation)
	declared := func(v bsystem.Declaration) bool { return slices.Contains(w.variables, v.Name) }
	if len(w.variables) == 0 || initialisation == nil || slices.ContainsFunc(machine.Variables, declared) {
		return false
	}
	machine.Variables = append(machine.Variables, declarations(w.variables)...)
	machine.Invariants = append(machine.Invariants, clauses(w.invariants, formula.Predicate)...)
	initialisation.Actions = append(initialisation.Actions, clauses(w.initialisation, formula.Assignment)...)
	return true
}

func (b eventBody) fill(event *bsystem.Event) bool {
	if event == nil || len(event.Parameters)+len(event.Guards)+len(event.Actions) > 0 {
		return false
	}
	event.Extended, event.Parameters = b.extended, declarations(b.parameters)
	event.Guards = clauses(numbered("grd", b.inheritedGuards, b.guards), formula.Predicate)
	event.Actions = clauses(numbered("act", b.inheritedActions, b.actions), formula.Assignment)
	return true
}

func declarations(names []string) []bsystem.Declaration {
	var list []bsystem.Declaration
	for _, name := range names {
		list = append(list, bsystem.Declaration{Name: name})
	}
	return list
}

func numbered(prefix string, after int, texts []string) []labelled {
	var list []labelled
	for i, text := range texts {
		list = append(list, labelled{prefix + strconv.Itoa(after+i+1), text})
	}
	return list
}

func clauses(formulas []labelled, category formula.Category) []bsystem.Clause {
	var list []bsystem.Clause
	for _, f := range formulas {
		clause := bsystem.Clause{Label: f.label, Text: f.text}
		var err error
		if clause.Formula, err = formula.Parse(f.text, category, formula.Unicode); err != nil {
			clause.Formula, clause.Problem = nil, err.Error()
		}
		list = append(list, clause)
	}
	return list
}
