package view

import (
	"reflect"
	"strings"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/plan/planner"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/statement"
	"kaossync/trace"
)

// An entryID identifies a name or a predicate in a model file.
type entryID struct {
	isPredicate bool
	name        string
}

// An entry is where a model file introduces a name.
type entry struct {
	source *domainjson.Element
	spot   domainjson.Spot
}

// modelPlaces finds elements in a model file as it is on disk.
type modelPlaces struct {
	file string
	// doc is nil if the file does not exist yet.
	doc       *domainjson.Document
	entries   map[entryID]entry
	isWritten bool
}

func (g *gatherer) modelPlaces(planned *domainjson.Document) modelPlaces {
	p := modelPlaces{file: planned.File(), doc: planned, entries: map[entryID]entry{}}
	if write, ok := g.writes[p.file]; ok {
		p.isWritten = true
		if p.doc, _ = domainjson.Parse(p.file, write.Before); p.doc == nil {
			return p
		}
	}
	elements := p.doc.Model().Elements
	for i := range elements {
		source := &elements[i]
		if source.Kind != domainjson.Addition {
			p.entries[entryID{source.Kind == domainjson.Predicate, source.Name}] = entry{source, domainjson.Spot{Element: source.ID, Key: "name"}}
		}
		for _, w := range statement.Of(source) {
			p.entries[entryID{true, w.Label}] = entry{source, domainjson.Spot{Element: source.ID, Key: w.Form.Key()}}
		}
		for key, members := range map[string][]string{"individuals": source.Individuals, "elements": source.Elements} {
			for index, member := range members {
				p.entries[entryID{name: member}] = entry{source, domainjson.Spot{Element: source.ID, Key: key, Index: []int{index}}}
			}
		}
	}
	return p
}

func (p modelPlaces) of(e *Element) Place {
	if e.Source == nil {
		return Place{File: p.file, Unwritten: p.doc == nil}
	}
	id := entryID{e.Source.Kind == domainjson.Predicate, e.Name}
	isMember := e.Name != e.Source.Name && !e.IsVariable()
	if !isMember {
		id.name = e.Source.Name
	}
	found, ok := p.entries[id]
	isListed := ok && (e.Entity.IsKey || isMember && found.source.Name == e.Source.Name)
	if !ok || p.isWritten && !isListed && !sameEntry(*found.source, *e.Source) {
		return Place{File: p.file, Unwritten: p.isWritten}
	}
	return Place{File: p.file, Line: p.doc.Place(found.spot).Line}
}

func sameEntry(a, b domainjson.Element) bool {
	a.ID, b.ID = 0, 0
	return reflect.DeepEqual(a, b)
}

// An item is a part of a component, by what it says rather than where.
type item struct {
	kind               LineKind
	event, label, text string
}

// eachItem visits every declaration, formula and event of a component.
func eachItem(c *bsystem.Component, visit func(item, bsystem.Origin)) {
	declarations := func(kind LineKind, list []bsystem.Declaration) {
		for _, d := range list {
			visit(item{kind: kind, text: d.Name}, d.Origin)
		}
	}
	clauses := func(kind LineKind, event string, lists ...[]bsystem.Clause) {
		for _, list := range lists {
			for _, clause := range list {
				visit(item{clauseKind(kind, &clause), event, clause.Label, clause.Text}, clause.Origin)
			}
		}
	}
	declarations(SetLine, c.Sets)
	declarations(ConstantLine, c.Constants)
	declarations(VariableLine, c.Variables)
	clauses(AxiomLine, "", c.Axioms)
	clauses(InvariantLine, "", c.Invariants, c.Variants)
	for _, event := range c.Events {
		visit(item{kind: EventLine, label: event.Label, text: event.Body}, event.Origin)
		clauses(ActionLine, event.Label, event.Guards, event.Witnesses, event.Actions)
	}
}

func clauseKind(kind LineKind, clause *bsystem.Clause) LineKind {
	if clause.Theorem {
		return TheoremLine
	}
	return kind
}

// A file is one component of a binding.
type file struct {
	path string
	*bsystem.Component
	// present gives the line that each item has on disk, by Origin.ID. It is nil unless a sync would write the file.
	present map[int]int
}

func (g *gatherer) open(b planner.Binding, path string, component *bsystem.Component) *file {
	f := &file{path: path, Component: component}
	write, isWritten := g.writes[f.path]
	if !isWritten {
		return f
	}
	var format target.Target = target.Rodin{}
	if b.Side == trace.BSystem {
		format = target.BSystem{}
	}
	onDisk := map[item]int{}
	if doc, err := format.Open(f.path, write.Before, bsystem.Scope{Types: b.Level}); err == nil && write.Before != nil {
		eachItem(doc.Component(), func(it item, origin bsystem.Origin) { onDisk[it] = origin.Line })
	}
	f.present, g.lineNow[f.path] = map[int]int{}, map[int]int{}
	eachItem(f.Component, func(it item, origin bsystem.Origin) {
		if line, ok := onDisk[it]; ok {
			f.present[origin.ID], g.lineNow[f.path][origin.Line] = line, line
		}
	})
	return f
}

func (f *file) place(origin bsystem.Origin) Place {
	if f.present == nil {
		return Place{File: f.path, Line: origin.Line}
	}
	line, ok := f.present[origin.ID]
	return Place{File: f.path, Line: line, Unwritten: !ok}
}

// spellInB returns the identifier that B text has for a name by default, which also names a component's file.
func spellInB(name string) string { return strings.TrimSuffix(bsystem.FileName(name, false), ".sys") }
