package bsystem

import (
	"errors"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/btoken"
)

var sectionOfSlot = [slotCount]bnames.Section{
	slotSets: bnames.Sets, slotConstants: bnames.Constants, slotAbstractConstants: bnames.AbstractConstants,
	slotVariables: bnames.Variables, slotConcreteVariables: bnames.ConcreteVariables,
	slotConstraints: bnames.Constraints, slotProperties: bnames.Properties, slotInvariant: bnames.Invariant, slotAssertions: bnames.Assertions,
	slotVariant: bnames.Variant, slotInitialisation: bnames.Initialisation, slotEvents: bnames.Events,
}

// Identifiers lists where B text declares and uses its identifiers. Unlike Parse it needs no
// types, and lets a name be declared twice. The error is a *diag.Diagnostic.
func Identifiers(file string, data []byte) (*bnames.File, error) {
	return Scope{}.Identifiers(file, data)
}

// Identifiers is the function of that name, for text that may name one of the scope's files of definitions.
func (s Scope) Identifiers(file string, data []byte) (*bnames.File, error) {
	d, err := parseSyntax(file, data, s.Definitions)
	if err != nil {
		return nil, err
	}
	return d.Identifiers(), nil
}

// Identifiers is the function of that name, for text that is parsed already.
func (d *Document) Identifiers() *bnames.File {
	d = d.unskimmed()
	l := &lister{Document: d, walk: scopeWalk{bound: map[string][]*binding{}}, positions: map[int]bnames.Position{}}
	l.found = &bnames.File{Lines: d.lines, Header: d.header.Text, Name: wordOf(d.name), DefinitionFiles: d.definitions.read}
	l.found.Parts = make([]bnames.Part, 0, d.countItems()+len(d.sections))
	for _, it := range d.parameters.items {
		kind := bnames.Parameters
		if isSetParameter(it.name) {
			kind = bnames.SetParameters
		}
		l.found.Parts = append(l.found.Parts, bnames.Part{Section: kind, Declares: wordOf(it.name)})
	}
	for _, included := range d.inclusions() {
		l.found.Includes = append(l.found.Includes, bnames.Reference{Word: wordOf(included.name), Prefix: included.prefix.Text})
	}
	for _, file := range d.definitions.missing {
		if l.found.Open = true; !file.mayBeElsewhere() {
			l.found.Missing = append(l.found.Missing, bnames.Word{Text: file.name, Name: file.name, Offset: file.offset})
		}
	}
	for _, s := range d.sections {
		l.section(s)
	}
	return l.found
}

func wordOf(token btoken.Token) bnames.Word {
	return bnames.Word{Text: token.Text, Name: btoken.Unescape(token.Text), Offset: token.Start}
}

type lister struct {
	*Document
	found *bnames.File
	walk  scopeWalk
	// numbered holds the tokens of the latest part, each with its index as its offset: those of one definition share their place.
	numbered []btoken.Token
	// words is room for the uses of a part.
	words []bnames.Word
	// positions has, by that index, the words that are not just read.
	positions map[int]bnames.Position
}

func (l *lister) section(s *section) {
	f, kind := l.found, sectionOfSlot[s.slot]
	switch s.slot {
	case slotVariant:
		f.Parts = append(f.Parts, l.uses(bnames.Part{Section: kind}, nil, s.tokens))
	case slotOther:
		l.otherSection(s)
	}
	rest := cursor(s.tokens)
	for _, it := range s.list.items {
		tokens := rest.within(it.start, it.end)
		switch {
		case s.slot == slotRefines:
			f.Refines = append(f.Refines, wordOf(it.name))
		case s.slot == slotSees:
			seen, _ := referenceIn(run{tokens: tokens})
			f.Sees = append(f.Sees, bnames.Reference{Word: wordOf(it.name), Prefix: seen.prefix.Text})
		case s.slot == slotEvents:
			part := bnames.Part{Section: kind, Declares: wordOf(it.name)}
			for _, abstract := range it.refines {
				part.Refines = append(part.Refines, wordOf(abstract))
			}
			p := l.placeOf(s, it)
			part = l.uses(l.withSteps(part, p.tokens), p.parameters, p.tokens)
			for _, token := range slices.DeleteFunc(p.parameters, func(t btoken.Token) bool { return !t.IsName() }) {
				// An abstraction has typed the inputs already, and a result gets the type of its value.
				part.Binds = append(part.Binds, bnames.Binding{Word: wordOf(token), NeedsType: token.Start > it.name.Start && !l.isRefinement()})
			}
			f.Parts = append(f.Parts, part)
		case kind == bnames.Initialisation:
			f.Parts = append(f.Parts, l.uses(l.withSteps(bnames.Part{Section: kind}, tokens), nil, tokens))
		case kind >= bnames.Constraints:
			part := bnames.Part{Section: kind, Label: it.label, Step: bnames.Step{Term: it.term, Category: formula.Predicate, Offset: it.termBase}}
			f.Parts = append(f.Parts, l.uses(part, nil, tokens))
		default:
			f.Parts = append(f.Parts, bnames.Part{Section: kind, Declares: wordOf(it.name)})
			if it.members != nil {
				for _, member := range it.members.items {
					f.Parts = append(f.Parts, bnames.Part{Section: bnames.Members, Declares: wordOf(member.name)})
				}
			}
		}
	}
}

// otherSection lists the names in the values of constants, in local operations and in the arguments of an included machine.
func (l *lister) otherSection(s *section) {
	part, all := bnames.Part{Section: bnames.Other}, run{tokens: s.tokens}
	l.found.Promotes = l.found.Promotes || isAmong(s.keyword, "PROMOTES", "EXTENDS")
	switch s.keyword.Text {
	case "VALUES":
		part = l.uses(part, nil, s.tokens)
	case "LOCAL_OPERATIONS":
		for operation := range all.split(";") {
			head := operation.index("=")
			part = l.uses(part, operation.tokens[:head], operation.tokens[head:])
		}
	default:
		for instance := range all.split(",") {
			_, size := referenceIn(instance)
			part = l.uses(part, nil, instance.tokens[min(size, len(instance.tokens)):])
		}
	}
	l.found.Parts = append(l.found.Parts, part)
}

// withSteps returns part with the formulas of a substitution, unless nothing checks those.
func (l *lister) withSteps(part bnames.Part, tokens []btoken.Token) bnames.Part {
	if l.found.Open || l.header.Text == "IMPLEMENTATION" {
		return part
	}
	after := btoken.Token{Start: tokens[len(tokens)-1].End()}
	tokens, err := l.definitions.expand(tokens)
	if err == nil {
		part.Inner, err = parseSubstitution(run{tokens, after})
	}
	part.Fault, _ = errors.AsType[*btoken.Error](err)
	return part
}

// uses returns part with the free identifiers of tokens. A definition is replaced by its text, within whatever binds there.
func (l *lister) uses(part bnames.Part, parameters, tokens []btoken.Token) bnames.Part {
	tokens, err := l.definitions.expand(tokens)
	if fault, ok := errors.AsType[*btoken.Error](err); ok {
		part.Fault = fault
	}
	l.numbered = append(l.numbered[:0], tokens...)
	for i := range l.numbered {
		l.numbered[i].Start = i
	}
	r := run{tokens: l.numbered}
	if clear(l.positions); part.Section >= bnames.Initialisation {
		l.markSubstitution(r)
	}
	l.words = append(l.words[:0], part.Uses...)
	l.walk.visit = func(token btoken.Token) {
		i := token.Start
		for ; r.at(i+1).Text == "." && r.at(i+2).IsName(); i += 2 {
			token.Text += "." + r.at(i+2).Text
		}
		word := wordOf(token)
		if word.Offset, word.Position = tokens[token.Start].Start, l.positions[token.Start]; word.Position != bnames.Called {
			l.words = append(l.words, word)
		}
	}
	l.walk.walk(parameters, l.numbered)
	part.Uses = slices.Concat(l.words)
	return part
}

func isAmong(token btoken.Token, texts ...string) bool { return slices.Contains(texts, token.Text) }

func (l *lister) markSubstitution(r run) {
	l.markTargets(r)
	brackets := 0
	for i, token := range r.tokens {
		switch rest := r.slice(i+1, len(r.tokens)); token.Text {
		case "(", "[", "{", ")", "]", "}":
			brackets += token.Nesting()
		case "BEGIN", "THEN", "ELSE", "CHOICE", "OR", "IN", "DO", "||", ";":
			if brackets == 0 {
				l.markTargets(rest)
			}
		case "<--":
			l.positions[rest.at(0).Start] = bnames.Called
		case "ASSERT":
			for _, inner := range rest.tokens[:rest.index("THEN")] {
				l.positions[inner.Start] = bnames.Asserted
			}
		case "WITNESS":
			for conjunct := range rest.slice(0, rest.index("THEN")).split("&") {
				l.positions[conjunct.at(0).Start] = bnames.Witnessed
			}
		}
	}
}

// markTargets marks the names that r starts with, if a substitution sets them or calls one.
func (l *lister) markTargets(r run) {
	if !r.at(0).IsName() {
		return
	}
	names := 1
	for r.at(names).Text == "," {
		names += 2
	}
	_, size := referenceIn(r)
	end := max(names, size)
	for r.at(end).Text == "(" {
		end = r.closer(end) + 1
	}
	hasOperations := len(l.found.Includes) > 0 || l.bySlot[slotSees] != nil || l.header.Text == "IMPLEMENTATION"
	if next := r.at(end); hasOperations && (next.Kind == btoken.EOF || isAmong(next, ";", "||") || btoken.IsStructural(next.Text)) {
		l.positions[r.at(0).Start] = bnames.Called
	}
	for i := 0; i < names && isAmong(r.at(end), ":=", "::", ":", "<--"); i += 2 {
		l.positions[r.at(i).Start] = bnames.Assigned
	}
}
