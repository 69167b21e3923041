package static

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/btoken"
)

// BText returns the project that the files of B text in one folder make. A file that
// does not parse has no faults here, and what depends on it is unknown.
func BText(files []File, options Options) *Project {
	options.Theory = false
	return newProject(files, options, componentName, func(file File) source {
		if file.Parsed != nil {
			return bSource{file.Path, file.Parsed.Identifiers()}
		}
		found, err := bsystem.Identifiers(file.Path, file.Text)
		if err != nil {
			return nil
		}
		return bSource{file.Path, found}
	})
}

type bSource struct {
	file string
	*bnames.File
}

func (s bSource) needs() []string {
	var keys []string
	for _, word := range slices.Concat(s.Refines, s.Sees) {
		keys = append(keys, word.Text)
	}
	return keys
}

// bChecker checks one B component. Its symbols go by their B identifiers, and have no types.
type bChecker struct {
	reporter
	*bnames.File
	project *Project
	partial bool
	// own has the component's names and its abstraction's variables, and order lists them.
	own   map[string]*symbol
	order []*symbol
	// above has the abstractions, farthest first. The names of hidden, which the seen components see, are taken but not in scope.
	above, seen, hidden []*exports
}

var roleInSection = [...]role{
	bnames.Sets: carrierSet, bnames.Members: member, bnames.Constants: constant, bnames.AbstractConstants: abstractConstant,
	bnames.Variables: variable, bnames.ConcreteVariables: concreteVariable,
}

func (s bSource) check(p *Project) *result {
	c := &bChecker{reporter: reporter{file: s.file}, File: s.File, project: p, partial: s.Open, own: make(map[string]*symbol, len(s.Parts)/2)}
	if want := componentName(s.file); s.Name.Text != want {
		c.fault(nil, s.Name, BadName, "the component %s must be named after its file, %s", want)
	}
	passed := &exports{component: s.Name.Text, inherited: c.refine()}
	passed.sees = c.see()
	c.declare(nil, s.Name, ownName)
	for i := range s.Parts {
		if part := &s.Parts[i]; part.Section < bnames.Properties {
			c.declare(nil, part.Declares, roleInSection[part.Section])
		}
	}
	passed.events = c.events()
	c.checkUses()
	c.checkTyping(bnames.Properties, constant, abstractConstant)
	c.checkTyping(bnames.Invariant, variable, concreteVariable)
	c.checkInitialisation()
	passed.partial, passed.names = c.partial, make([]name, len(c.order))
	for i, sym := range c.order {
		passed.names[i] = sym.name
	}
	return p.newResult(c.faults, passed)
}

var nounOfSection = [...]string{
	bnames.Properties: "PROPERTIES", bnames.Invariant: "INVARIANT", bnames.Assertions: "ASSERTIONS",
	bnames.Variant: "VARIANT", bnames.Initialisation: "", bnames.Events: "",
}

// fault is about a word, which is the first argument of format. part is nil outside the parts.
func (c *bChecker) fault(part *bnames.Part, word bnames.Word, kind Kind, format string, args ...any) {
	place := c.Lines.Place(word.Offset)
	at := site{origin: bsystem.Origin{Line: place.Line, Column: place.Column}}
	if part != nil {
		at.noun, at.label = nounOfSection[part.Section], part.Label
		switch part.Section {
		case bnames.Events:
			at.event = part.Declares.Name
		case bnames.Initialisation:
			at.event = bsystem.Initialisation
		}
	}
	c.add(at, kind, []string{word.Name}, format, append([]any{word.Text}, args...)...)
}

// wordAt places an identifier of another component at the reference that brings it.
func wordAt(text string, reference bnames.Word) bnames.Word {
	return bnames.Word{Text: text, Name: btoken.Unescape(text), Offset: reference.Offset}
}

func (c *bChecker) put(text string, r role) *symbol {
	sym := &symbol{name: name{text: text, role: r}, owner: c.Name.Text}
	c.own[text], c.order = sym, append(c.order, sym)
	return sym
}

// open returns what another component passes on, or nil if there is none of that name.
func (c *bChecker) open(word bnames.Word, verb string) *exports {
	r := c.project.resultOf(word.Text)
	if r == nil {
		// Atelier B stops here, so nothing else counts as an error.
		c.partial = true
		c.fault(nil, word, MissingComponent, "%s, which %s %s, is not in the folder", c.Name.Text, verb)
		return nil
	}
	c.partial = c.partial || r.exports().partial
	return r.exports()
}

// refine brings the abstractions into scope, and returns their keys.
func (c *bChecker) refine() []string {
	if len(c.Refines) == 0 {
		return nil
	}
	parent := c.open(c.Refines[0], "refines")
	if parent == nil {
		return nil
	}
	keys := append(slices.Clone(parent.inherited), c.Refines[0].Text)
	for _, key := range keys {
		c.above = append(c.above, c.project.resultOf(key).exports())
	}
	for _, n := range parent.names {
		if r, droppable := dropped[n.role]; droppable {
			sym := c.put(n.text, r)
			sym.owner, sym.abstract = parent.component, n.role != r
		}
	}
	for _, key := range parent.sees {
		if !slices.ContainsFunc(c.Sees, func(w bnames.Word) bool { return w.Text == key }) {
			c.fault(nil, wordAt(key, c.Refines[0]), MissingComponent, "SEES lacks %s, which %s sees", parent.component)
		}
	}
	return keys
}

// dropped gives the role that a name has in a refinement which does not declare it again.
var dropped = map[role]role{
	variable: droppedVariable, droppedVariable: droppedVariable, abstractConstant: droppedConstant, droppedConstant: droppedConstant,
}

// see brings the seen components into scope, and returns their keys.
func (c *bChecker) see() (keys []string) {
	for _, word := range c.Sees {
		seen := c.open(word, "sees")
		if seen == nil || slices.Contains(c.seen, seen) {
			continue
		}
		for _, n := range seen.names {
			if other := c.find(n.text); other != nil && !isHomonym(other, n) {
				c.fault(nil, wordAt(n.text, word), NameClash,
					"%s is %s of %s, and also %s of %s", n.role, seen.component, other.role, other.owner)
			}
		}
		keys, c.seen = append(keys, word.Text), append(c.seen, seen)
		c.hide(seen)
	}
	return keys
}

// isHomonym reports whether Atelier B takes a name of an abstraction and one of a seen component for the same thing.
func isHomonym(inherited *symbol, seen name) bool {
	if inherited.role == droppedConstant {
		return inherited.abstract && (seen.role == constant || seen.role == abstractConstant)
	}
	return !inherited.seen && inherited.role == seen.role && (seen.role == carrierSet || seen.role == constant)
}

func (c *bChecker) hide(seen *exports) {
	for _, key := range seen.sees {
		if further := c.project.resultOf(key).exports(); !slices.Contains(c.hidden, further) {
			c.hidden = append(c.hidden, further)
			c.hide(further)
		}
	}
}

func (c *bChecker) find(text string) *symbol {
	if sym := c.own[text]; sym != nil {
		return sym
	}
	if sym := findIn(c.seen, text); sym != nil {
		sym.seen = true
		return sym
	}
	return findIn(c.above, text)
}

func findIn(components []*exports, text string) *symbol {
	for _, component := range slices.Backward(components) {
		if n := component.find(text); n != nil {
			return imported(n, component.component)
		}
	}
	return nil
}

func (c *bChecker) declare(part *bnames.Part, word bnames.Word, r role) {
	other := c.find(word.Text)
	if other == nil {
		if other = findIn(c.hidden, word.Text); other == nil || !other.role.hasValue() {
			c.put(word.Text, r)
			return
		}
	}
	keeps := other.role == droppedVariable && (r == variable || r == concreteVariable) ||
		other.role == droppedConstant && (r == constant || r == abstractConstant)
	switch {
	case keeps && other.abstract:
		// Its type comes from the abstraction.
		other.role, other.owner, other.opaque = r, c.Name.Text, true
	case keeps:
		c.fault(part, word, Disappeared, "%s cannot be declared again: a component above has it, and %s does not", other.owner)
	default:
		c.fault(part, word, NameClash, "%s cannot be %s: it is already %s of %s", r, other.role, other.owner)
	}
}

func (r role) hasValue() bool { return r != eventName && r != ownName }

// events checks the names of the events. Only those of a SYSTEM share a name space with the rest.
func (c *bChecker) events() (passed []passedEvent) {
	inherited, own := map[string]string{}, map[string]bool{}
	for _, component := range c.above {
		for _, event := range component.events {
			inherited[event.label] = component.component
		}
	}
	for i := range c.Parts {
		part := &c.Parts[i]
		if part.Section != bnames.Events {
			continue
		}
		switch word := part.Declares; {
		case len(c.Refines) == 0:
			c.declare(part, word, eventName)
		case own[word.Text]:
			c.fault(part, word, NameClash, "%s is already an event of %s", c.Name.Text)
		case inherited[word.Text] != "" && len(part.Refines) > 0:
			c.fault(part, word, BadRefinement, "%s is an event of %s, so it refines that and takes no ref", inherited[word.Text])
		}
		for _, abstract := range part.Refines {
			if !c.partial && inherited[abstract.Text] == "" {
				c.fault(part, abstract, BadRefinement, "it refines %s, but no component above has an event of that name")
			}
		}
		own[part.Declares.Text], passed = true, append(passed, passedEvent{label: part.Declares.Text})
	}
	return passed
}
