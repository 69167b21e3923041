package bsystem

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
)

// Behaviour is an event of B text with its body read. Each outermost conjunct is a guard, those of an ASSERT
// being theorems, and each || branch an action. A witness is labelled with its parameter.
type Behaviour struct {
	Event
	// Problem says why the body is more than guards and parallel assignments. The event then has none of either.
	Problem string
	// Types has those of the parameters, where they are known.
	Types formula.Types
	// Inputs counts the first parameters, which stand in the header, and Preconditions the first guards, which stand in a PRE.
	Inputs, Preconditions int
	// HasRemarks says that the event holds comments other than labels.
	HasRemarks bool
}

// Behaviour reads the body of one of the component's events. Inputs types those
// parameters in its header that an abstract operation has typed, and may be nil.
func (d *Document) Behaviour(event Event, inputs formula.Types) Behaviour {
	found := Behaviour{Event: event}
	it := d.itemAt(event.Origin)
	if it == nil || it.bodyStart == 0 {
		found.Problem = "the file has no such event"
		return found
	}
	b, scope, err := d.readBody(it, inputs)
	if err != nil {
		found.Problem, found.HasRemarks = d.problemOf(err), len(within(d.comments, it.start, it.end)) > 0
		return found
	}
	for _, parameter := range b.parameters() {
		found.Parameters = append(found.Parameters, Declaration{Name: btoken.Unescape(parameter.name.Text)})
	}
	found.Types, found.Inputs = scope.own, len(b.inputs.items)
	id, labels := 0, 0
	clauses := func(l *list) (all []Clause) {
		for _, it := range l.items {
			if id++; it.label != "" {
				labels++
			}
			if place := d.lines.Place(it.start); it.term != nil && !it.givesType {
				origin := Origin{ID: id, Line: place.Line, Column: place.Column}
				all = append(all, Clause{Label: it.label, Text: d.source(it), Formula: it.formula, Problem: it.problem, Origin: origin})
			}
		}
		return all
	}
	for _, block := range b.blocks {
		found.add(block.keyword.Text, clauses(&block.conjuncts))
	}
	found.Actions = clauses(&b.actions)
	found.HasRemarks = len(within(d.comments, it.start, it.end)) > labels
	return found
}

func (b *Behaviour) add(keyword string, clauses []Clause) {
	if keyword == wordPre && len(b.Guards) == 0 {
		b.Preconditions = len(clauses)
	}
	for _, c := range clauses {
		if c.Theorem = keyword == wordAssert; keyword != wordWitness {
			b.Guards = append(b.Guards, c)
			continue
		}
		if c.Label = ""; c.Formula != nil && c.Formula.Op == formula.Equal && c.Formula.Args[0].Op == formula.Ident {
			c.Label = c.Formula.Args[0].Name
		} else if c.Formula != nil {
			c.Formula, c.Problem = nil, "a witness is written parameter = value"
		}
		b.Witnesses = append(b.Witnesses, c)
	}
}

func (d *Document) problemOf(err error) string {
	if fault, ok := errors.AsType[*btoken.Error](err); ok && fault.Offset > 0 {
		return fmt.Sprintf("line %d: %s", d.lines.Place(fault.Offset).Line, fault.Message)
	}
	return err.Error()
}

// eventNames returns the names inside an event, with no parameter yet.
func (d *Document) eventNames() *names {
	scope := *d.names
	scope.own, scope.outer, scope.parameters = formula.Types{}, d.names, map[string]string{}
	return &scope
}

// readBody parses an event, and gives its formulas their meaning from left to right, as Atelier B types them.
func (d *Document) readBody(event *item, inputs formula.Types) (*body, *names, error) {
	b, err := d.parseBody(event)
	if err != nil {
		return nil, nil, err
	}
	scope := d.eventNames()
	for i, parameter := range b.parameters() {
		name := btoken.Unescape(parameter.name.Text)
		if scope.parameters[name] != "" || d.names.TypeOf(name) != nil {
			return nil, nil, fmt.Errorf("the parameter %s hides another %[1]s, which Event-B does not allow", parameter.name.Text)
		}
		if scope.parameters[name] = parameter.name.Text; i < len(b.inputs.items) && inputs[name] != nil {
			scope.own[name] = inputs[name]
		}
	}
	for _, block := range b.blocks {
		for _, it := range block.conjuncts.items {
			if !d.readParameterType(it, scope) {
				readIn(scope, it, formula.Predicate)
			}
		}
	}
	for _, it := range slices.DeleteFunc(slices.Clone(b.actions.items), func(it *item) bool { return it.term == nil }) {
		readIn(scope, it, formula.Assignment)
	}
	return b, scope, nil
}

// readParameterType reports whether a conjunct is there only to type a parameter.
func (d *Document) readParameterType(it *item, scope *names) bool {
	if !strings.HasPrefix(d.text[it.from:it.start], typeComment) {
		return false
	}
	word, typ := it.term.Typing(scope)
	if name := btoken.Unescape(word); typ != nil && scope.parameters[name] == word && (scope.own[name] == nil || scope.own[name].Equal(typ)) {
		it.givesType, scope.own[name] = true, typ
	} else {
		// The user has made a formula of it.
		it.label = ""
	}
	return it.givesType
}

func readIn(scope *names, it *item, c formula.Category) {
	for name, inferred := range it.read(c, scope).Inferred {
		if scope.parameters[name] != "" {
			scope.own[name] = inferred
		}
	}
}
