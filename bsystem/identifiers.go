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
	l := &lister{Document: d, walk: scopeWalk{bound: map[string][]*binding{}}, bodies: map[string]run{}}
	l.found = &bnames.File{Lines: d.lines, Name: wordOf(d.name)}
	for _, r := range d.definitions() {
		l.bodies[r.at(0).Text] = r
	}
	for _, s := range d.sections {
		l.section(s)
	}
	return l.found, nil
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
	asserted, witnessed := conditions(tokens)
	var visit func(token btoken.Token, at int)
	var expanded []string
	visit = func(token btoken.Token, at int) {
		body, isDefinition := l.bodies[token.Text]
		word := wordOf(token)
		word.Offset = at
		switch {
		case witnessed[at]:
		case !isDefinition && asserted[at]:
			part.Asserted = append(part.Asserted, word)
		case !isDefinition:
			part.Uses = append(part.Uses, word)
		case !slices.Contains(expanded, token.Text):
			// A definition is replaced by its text, within whatever binds there.
			part.Predicate, expanded = nil, append(expanded, token.Text)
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

// conditions returns the offsets of the tokens in the condition of an ASSERT, and of the
// abstract parameters that a WITNESS gives a value.
func conditions(tokens []btoken.Token) (asserted, witnessed map[int]bool) {
	for i, token := range tokens {
		if token.Text != "ASSERT" && token.Text != "WITNESS" {
			continue
		}
		if asserted == nil {
			asserted, witnessed = map[int]bool{}, map[int]bool{}
		}
		condition := run{tokens: tokens[i+1:]}
		condition = condition.slice(0, condition.index("THEN"))
		if token.Text == "WITNESS" {
			for conjunct := range condition.split("&") {
				witnessed[conjunct.at(0).Start] = true
			}
			continue
		}
		for _, inner := range condition.tokens {
			asserted[inner.Start] = true
		}
	}
	return asserted, witnessed
}
