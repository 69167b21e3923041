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
	var visit func(token btoken.Token, in []btoken.Token, at int)
	var expanded []string
	visit = func(token btoken.Token, in []btoken.Token, at int) {
		body, isDefinition := l.bodies[token.Text]
		switch {
		case witnessed[at]:
		case !isDefinition:
			word := wordOf(token)
			if word.Offset, word.Position = at, bnames.Asserted; !asserted[at] {
				word.Position = positionOf(token, in, part.Section >= bnames.Initialisation)
			}
			part.Uses = append(part.Uses, word)
		case !slices.Contains(expanded, token.Text):
			// A definition is replaced by its text, within whatever binds there.
			part.Expands, expanded = true, append(expanded, token.Text)
			inner, head := scopeWalk{bound: map[string][]*binding{}}, body.definitionHead()
			inner.visit = func(free btoken.Token) {
				if len(l.walk.bound[free.Text]) == 0 {
					visit(free, nil, at)
				}
			}
			inner.walk(body.tokens[1:head], body.tokens[head:])
		}
	}
	l.walk.visit = func(token btoken.Token) { visit(token, tokens, token.Start) }
	l.walk.walk(parameters, tokens)
	return part
}

// positionOf goes by the tokens next to a word.
func positionOf(word btoken.Token, tokens []btoken.Token, inSubstitution bool) bnames.Position {
	r, at := run{tokens: tokens}, len(within(tokens, 0, word.Start))
	if inSubstitution {
		if r.assigns(at) {
			return bnames.Assigned
		}
		return bnames.Read
	}
	if at == 0 || !slices.Contains([]string{"(", "&", "or", "=>", "<=>"}, r.at(at-1).Text) ||
		!slices.Contains([]string{":", "<:", "<<:", "="}, r.at(at+1).Text) {
		return bnames.Read
	}
	if slices.ContainsFunc(tokens, func(t btoken.Token) bool { return t.Text == "or" || t.Text == "=>" || t.Text == "not" }) {
		return bnames.Supposed
	}
	return bnames.Typed
}

// assigns reports whether the name at i is one of those that start a substitution and are set by it.
func (r run) assigns(i int) bool {
	first, end := i, i+1
	for first > 1 && r.at(first-1).Text == "," && r.at(first-2).IsName() {
		first -= 2
	}
	if first > 0 && !slices.Contains([]string{"BEGIN", "THEN", "ELSE", "CHOICE", "OR", "IN", "DO", "||", ";"}, r.at(first-1).Text) {
		return false
	}
	for r.at(end).Text == "," {
		end += 2
	}
	for r.at(end).Text == "(" {
		end = r.closer(end) + 1
	}
	return slices.Contains([]string{":=", "::", ":"}, r.at(end).Text)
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
