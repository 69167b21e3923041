package bsystem

import (
	"slices"

	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/btoken"
)

var sectionOfSlot = [slotCount]bnames.Section{
	slotSets: bnames.Sets, slotConstants: bnames.Constants, slotAbstractConstants: bnames.AbstractConstants,
	slotVariables: bnames.Variables, slotConcreteVariables: bnames.ConcreteVariables,
	slotProperties: bnames.Properties, slotInvariant: bnames.Invariant, slotAssertions: bnames.Assertions,
	slotVariant: bnames.Variant, slotInitialisation: bnames.Initialisation, slotEvents: bnames.Events,
}

// Identifiers lists where B text declares and uses its identifiers. Unlike Parse it needs no
// types, and lets a name be declared twice. The error is a *diag.Diagnostic.
func Identifiers(file string, data []byte) (*bnames.File, error) {
	d, err := parseSyntax(file, data)
	if err != nil {
		return nil, err
	}
	return d.Identifiers(), nil
}

// Identifiers is the function of that name, for text that is parsed already.
func (d *Document) Identifiers() *bnames.File {
	l := &lister{Document: d, walk: scopeWalk{bound: map[string][]*binding{}}, bodies: map[string]run{}, positions: map[int]bnames.Position{}}
	l.found = &bnames.File{Lines: d.lines, Name: wordOf(d.name)}
	for _, r := range d.definitions() {
		l.bodies[r.at(0).Text] = r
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
	// bodies holds the definitions by name.
	bodies map[string]run
	// positions has, by offset, the words of the latest part that are not just read.
	positions map[int]bnames.Position
}

func (l *lister) section(s *section) {
	f, kind := l.found, sectionOfSlot[s.slot]
	switch s.slot {
	case slotOther:
		f.Open = true
	case slotDefinitions:
		namesFile := func(r run) bool { return len(r.tokens) > 0 && (r.at(0).Kind == btoken.String || r.at(0).Text == "<") }
		f.Open = f.Open || slices.ContainsFunc(slices.Collect(run{tokens: s.tokens}.split(";")), namesFile)
	case slotVariant:
		f.Parts = append(f.Parts, l.uses(bnames.Part{Section: kind}, nil, s.tokens))
	}
	f.Parts = slices.Grow(f.Parts, len(s.list.items))
	for _, it := range s.list.items {
		switch {
		case s.slot == slotRefines:
			f.Refines = append(f.Refines, wordOf(it.name))
		case s.slot == slotSees:
			f.Sees = append(f.Sees, wordOf(it.name))
		case s.slot == slotEvents:
			part := bnames.Part{Section: kind, Declares: wordOf(it.name)}
			for _, abstract := range it.refines {
				part.Refines = append(part.Refines, wordOf(abstract))
			}
			p := l.placeOf(s, it)
			f.Parts = append(f.Parts, l.uses(part, p.parameters, p.tokens))
		case kind >= bnames.Properties:
			part := bnames.Part{Section: kind, Label: it.label, Predicate: it.term}
			f.Parts = append(f.Parts, l.uses(part, nil, within(l.tokens, it.start, it.end)))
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

// uses returns part with the free identifiers of tokens.
func (l *lister) uses(part bnames.Part, parameters, tokens []btoken.Token) bnames.Part {
	clear(l.positions)
	if r := (run{tokens: tokens}); part.Section >= bnames.Initialisation {
		l.markSubstitution(r)
	} else {
		l.markTypings(r)
	}
	var visit func(token btoken.Token, at int)
	var expanded []string
	visit = func(token btoken.Token, at int) {
		switch body, isDefinition := l.bodies[token.Text]; {
		case !isDefinition:
			word := wordOf(token)
			word.Offset, word.Position = at, l.positions[at]
			part.Uses = append(part.Uses, word)
		case !slices.Contains(expanded, token.Text):
			// A definition is replaced by its text, within whatever binds there.
			if l.positions[at] != bnames.Asserted {
				delete(l.positions, at)
			}
			part.Expands, expanded = true, append(expanded, token.Text)
			inner, head := scopeWalk{bound: map[string][]*binding{}}, body.definitionHead()
			inner.visit = func(free btoken.Token) {
				if len(l.walk.bound[free.Text]) == 0 {
					visit(free, at)
				}
			}
			inner.walk(body.tokens[1:head], body.tokens[head:])
		}
	}
	l.walk.visit = func(token btoken.Token) { visit(token, token.Start) }
	l.walk.walk(parameters, tokens)
	return part
}

func isAmong(token btoken.Token, texts ...string) bool { return slices.Contains(texts, token.Text) }

func (l *lister) markTypings(r run) {
	position := bnames.Typed
	if slices.ContainsFunc(r.tokens, func(t btoken.Token) bool { return isAmong(t, "or", "=>", "not") }) {
		position = bnames.Supposed
	}
	for i := 1; i < len(r.tokens); i++ {
		if isAmong(r.at(i+1), ":", "<:", "<<:", "=") && isAmong(r.at(i-1), "(", "&", "or", "=>", "<=>") {
			l.positions[r.at(i).Start] = position
		}
	}
}

func (l *lister) markSubstitution(r run) {
	l.markTargets(r)
	for i, token := range r.tokens {
		switch rest := r.slice(i+1, len(r.tokens)); token.Text {
		case "BEGIN", "THEN", "ELSE", "CHOICE", "OR", "IN", "DO", "||", ";":
			l.markTargets(rest)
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

// markTargets marks the names that r starts with, if a substitution sets them.
func (l *lister) markTargets(r run) {
	names := 1
	for r.at(names).Text == "," {
		names += 2
	}
	end := names
	for r.at(end).Text == "(" {
		end = r.closer(end) + 1
	}
	for i := 0; i < names && isAmong(r.at(end), ":=", "::", ":"); i += 2 {
		l.positions[r.at(i).Start] = bnames.Assigned
	}
}
