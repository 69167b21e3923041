package bsystem

import (
	"cmp"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
)

// read builds the component from the outline.
func (d *Document) read(scope Scope) error {
	d.names, d.items = newNames(scope), []*item{nil}
	d.component, d.bequest, d.names.definitions = &Component{Kind: System}, bequestOf(scope.Abstractions), d.definitions
	d.included = scope.Included
	_, d.component.Revision = findRevision(d.comments)
	if err := d.readNames(len(scope.Abstractions) > 0); err != nil {
		return err
	}
	d.readFormulas()
	d.addPredicates()
	if s := d.bySlot[slotInitialisation]; s != nil {
		d.addInitialisation(s)
	}
	for _, it := range d.itemsOf(slotEvents) {
		d.component.Events = append(d.component.Events, d.event(it, d.origin(it, it.start)))
	}
	return nil
}

// origin gives the next ID to an item, or, if it is nil, to a part that cannot be edited alone.
func (d *Document) origin(it *item, offset int) Origin {
	place := d.lines.Place(offset)
	if it != nil {
		it.id = int32(len(d.items)) //nolint:gosec // No file that is read has that many.
	}
	d.items = append(d.items, it)
	return Origin{ID: len(d.items) - 1, Line: place.Line, Column: place.Column}
}

func (d *Document) readNames(hasAbstraction bool) (err error) {
	name := func(word btoken.Token) string {
		name, clash := d.names.declare(word)
		err = cmp.Or(err, clash)
		return name
	}
	declare := func(to *[]Declaration, items ...*item) {
		for _, it := range items {
			if declared := name(it.name); !it.isInherited {
				*to = append(*to, Declaration{Name: declared, Origin: d.origin(it, it.start)})
			}
		}
	}
	c := d.component
	c.Constants = slices.Grow(c.Constants, len(d.itemsOf(slotConstants))+d.countMembers())
	c.Variables = slices.Grow(c.Variables, len(d.itemsOf(slotVariables)))
	d.names.declared = make(map[string]string, len(d.itemsOf(slotSets))+cap(c.Constants)+cap(c.Variables))
	c.Name = name(d.name)
	for _, it := range d.parameters.items {
		// A refinement repeats the parameters of its machine.
		if it.isInherited = d.isRefinement() || hasAbstraction; !isSetParameter(it.name) {
			declare(&c.Constants, it)
		} else if declare(&c.Sets, it); !it.isInherited {
			d.readSet(it)
		}
	}
	for _, s := range d.sections {
		for _, it := range s.list.items {
			switch s.slot {
			case slotRefines:
				c.Refines = btoken.Unescape(it.name.Text)
			case slotSees:
				c.Sees = append(c.Sees, btoken.Unescape(it.name.Text))
			case slotSets:
				if declare(&c.Sets, it); it.members != nil {
					declare(&c.Constants, it.members.items...)
				}
				d.readSet(it)
			case slotConstants, slotAbstractConstants:
				it.isInherited = d.isRefinement() && slices.Contains(d.bequest.abstractConstants, it.name.Text)
				declare(&c.Constants, it)
			case slotVariables, slotConcreteVariables:
				declare(&c.Variables, it)
			case slotEvents:
				name(it.name)
			}
		}
	}
	for _, word := range d.implicitVariables() {
		c.Variables = append(c.Variables, Declaration{Name: btoken.Unescape(word), Origin: d.origin(nil, d.name.Start)})
	}
	for _, included := range d.inclusions() {
		c.Includes = append(c.Includes, btoken.Unescape(included.name.Text))
	}
	return err
}

func (d *Document) countMembers() (count int) {
	for _, set := range d.itemsOf(slotSets) {
		if set.members != nil {
			count += len(set.members.items)
		}
	}
	return count
}

// readSet types a set and its members, and adds the axiom that an enumeration is.
func (d *Document) readSet(it *item) {
	set := btoken.Unescape(it.name.Text)
	setType := formula.CarrierSet(set)
	d.names.own[set] = setType
	if it.members == nil {
		return
	}
	operands := []*formula.Node{formula.Name(set)}
	for _, member := range it.members.items {
		name := btoken.Unescape(member.name.Text)
		d.names.own[name] = setType.Left
		operands = append(operands, formula.New(formula.SetExtension, formula.Name(name)))
	}
	d.component.Axioms = append(d.component.Axioms, Clause{
		Label: set + ".members", Text: d.source(it), Formula: formula.New(formula.Partition, operands...),
		Enumerates: true, Origin: d.origin(nil, it.start),
	})
}

func (d *Document) clause(it *item) Clause {
	return Clause{
		Label: it.label, Text: d.source(it), Formula: it.formula, Problem: it.problem,
		Origin: d.origin(it, it.start),
	}
}

func (d *Document) addPredicates() {
	c := d.component
	c.Axioms, c.Invariants = slices.Grow(c.Axioms, len(d.itemsOf(slotProperties))), slices.Grow(c.Invariants, len(d.itemsOf(slotInvariant)))
	for _, it := range slices.Concat(d.itemsOf(slotConstraints), d.itemsOf(slotProperties)) {
		if !it.givesType {
			c.Axioms = append(c.Axioms, d.clause(it))
		}
	}
	for _, it := range d.itemsOf(slotInvariant) {
		if !it.givesType {
			c.Invariants = append(c.Invariants, d.clause(it))
		}
	}
	if len(d.itemsOf(slotAssertions)) == 0 {
		return
	}
	variables := wordsOf(slices.Concat(d.itemsOf(slotVariables), d.itemsOf(slotConcreteVariables)))
	for _, it := range d.itemsOf(slotAssertions) {
		theorem, to := d.clause(it), &c.Axioms
		theorem.Theorem = true
		it.term.Identifiers(func(word string) {
			if variables[word] {
				to = &c.Invariants
			}
		})
		*to = append(*to, theorem)
	}
}

func wordsOf(declarations []*item) map[string]bool {
	words := make(map[string]bool, len(declarations))
	for _, it := range declarations {
		words[it.name.Text] = true
	}
	return words
}

func (d *Document) addInitialisation(s *section) {
	event := Event{Label: Initialisation, Origin: d.origin(nil, s.keyword.Start)}
	for _, it := range s.list.items {
		if d.isSkip(it) {
			continue
		}
		if it.term != nil {
			it.read(formula.Assignment, d.names)
		} else if it.sequential {
			it.problem = "a sequence of substitutions has no Event-B counterpart"
		} else {
			it.problem = "the substitution " + within(d.tokens, it.start, it.end)[0].Text + " … has no Event-B counterpart"
		}
		event.Actions = append(slices.Grow(event.Actions, len(s.list.items)-it.index), d.clause(it))
	}
	d.component.Events = append(d.component.Events, event)
}

func (d *Document) isSkip(it *item) bool {
	if it.term != nil {
		return false
	}
	r, _ := run{tokens: within(d.tokens, it.start, it.end)}.unwrapped()
	return len(r.tokens) == 1 && r.at(0).Text == "skip"
}

func (d *Document) event(it *item, origin Origin) Event {
	event := Event{Label: btoken.Unescape(it.name.Text), Body: bareBody(d.text[it.bodyStart:it.end]), Origin: origin}
	for _, abstract := range it.refines {
		event.Refines = append(event.Refines, btoken.Unescape(abstract.Text))
	}
	return event
}

func bareBody(body string) string {
	if body = strings.TrimSpace(body); body == "skip" {
		return ""
	}
	return body
}
