package static

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/syntax/bnames"
)

// BText returns the project that the files of B text in one folder make. A file that
// does not parse has no faults here, and what depends on it is unknown.
func BText(files []File, options Options) *Project {
	options.Theory = false
	return newProject(files, options, componentName, func(file File) source {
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
	// above has the abstractions, farthest first.
	above, seen []*exports
}

var roleInSection = [...]role{
	bnames.Sets: carrierSet, bnames.Members: constant, bnames.Constants: constant, bnames.AbstractConstants: abstractConstant,
	bnames.Variables: variable, bnames.ConcreteVariables: concreteVariable, bnames.Events: eventName,
}

func (s bSource) check(p *Project) *result {
	c := &bChecker{reporter: reporter{file: s.file}, File: s.File, project: p, partial: s.Open, own: make(map[string]*symbol, len(s.Parts)/2)}
	if want := componentName(s.file); s.Name.Text != want {
		c.fault(nil, s.Name, BadName, "the component %s must be named after its file, %s", want)
	}
	passed := &exports{component: s.Name.Text, inherited: c.refine()}
	c.see()
	c.put(s.Name.Text, ownName)
	for i := range s.Parts {
		if part := &s.Parts[i]; part.Declares.Text != "" {
			c.declare(part)
		}
	}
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
		if part.Section == bnames.Events {
			at.event = part.Declares.Name
		} else if part.Section == bnames.Initialisation {
			at.event = bsystem.Initialisation
		}
	}
	c.add(at, kind, []string{word.Name}, format, append([]any{word.Text}, args...)...)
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
		if n.role == variable || n.role == abstractConstant || n.role == droppedVariable {
			sym := c.put(n.text, droppedVariable)
			sym.owner, sym.abstract = parent.component, n.role != droppedVariable
		}
	}
	return keys
}

func (c *bChecker) see() {
	for _, word := range c.Sees {
		seen := c.open(word, "sees")
		if seen == nil || slices.Contains(c.seen, seen) {
			continue
		}
		for _, n := range seen.names {
			if other := c.find(n.text); other != nil && n.role != droppedVariable {
				c.fault(nil, bnames.Word{Text: n.text, Name: n.text, Offset: word.Offset}, NameClash,
					"%s is %s of %s, and also %s of %s", n.role, seen.component, other.role, other.owner)
			}
		}
		c.seen = append(c.seen, seen)
	}
}

func (c *bChecker) find(text string) *symbol {
	if sym := c.own[text]; sym != nil {
		return sym
	}
	for _, group := range [][]*exports{c.above, c.seen} {
		for _, other := range slices.Backward(group) {
			if n := other.find(text); n != nil {
				return imported(n, other.component)
			}
		}
	}
	return nil
}

func (c *bChecker) declare(part *bnames.Part) {
	word, r := part.Declares, roleInSection[part.Section]
	other := c.find(word.Text)
	switch {
	case other == nil:
		c.put(word.Text, r).opaque = r == constant && part.Section == bnames.Members
	case other.role == droppedVariable && other.abstract && r != carrierSet && r != eventName:
		other.role, other.owner, other.opaque = r, c.Name.Text, true
	case other.role == droppedVariable && !other.abstract:
		c.fault(part, word, Disappeared, "%s cannot be declared again: a component above has it, and %s does not", other.owner)
	case other.role == eventName && r == eventName && other.owner != c.Name.Text:
		if c.put(word.Text, r); len(part.Refines) > 0 {
			c.fault(part, word, BadRefinement, "%s is an event of %s, so it refines that and takes no ref", other.owner)
		}
	default:
		c.fault(part, word, NameClash, "%s cannot be %s: it is already %s of %s", r, other.role, other.owner)
	}
	for _, abstract := range part.Refines {
		isEvent := func(e *exports) bool { n := e.find(abstract.Text); return n != nil && n.role == eventName }
		if !c.partial && !slices.ContainsFunc(c.above, isEvent) {
			c.fault(part, abstract, BadRefinement, "it refines %s, but no component above has an event of that name")
		}
	}
}
