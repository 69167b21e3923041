package static

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/sieve"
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
		found, err := bsystem.Scope{Definitions: file.Definitions}.Identifiers(file.Path, file.Text)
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
	for _, word := range s.References() {
		keys = append(keys, word.Text)
	}
	return keys
}

// bChecker checks one B component. Its symbols go by their B identifiers.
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
	bnames.Parameters: parameter, bnames.SetParameters: parameter,
	bnames.Sets: carrierSet, bnames.Members: member, bnames.Constants: constant, bnames.AbstractConstants: abstractConstant,
	bnames.Variables: variable, bnames.ConcreteVariables: concreteVariable,
}

func (s bSource) check(p *Project) *result {
	c := &bChecker{reporter: reporter{file: s.file}, File: s.File, project: p, partial: s.Open, own: make(map[string]*symbol, len(s.Parts)/2)}
	if want := componentName(s.file); s.Name.Text != want {
		c.fault(nil, s.Name, BadName, "the component %s must be named after its file, %s", want)
	}
	passed := &exports{component: s.Name.Text, inherited: c.refine(), fixesOperations: s.Header == "MACHINE" && !s.Promotes}
	passed.takesAll = c.isImplementation() || len(s.Includes) > 0 || slices.ContainsFunc(s.Sees, func(seen bnames.Reference) bool { return seen.Prefix != "" })
	passed.sees = c.see()
	c.include()
	for _, file := range s.Missing {
		c.fault(nil, file, MissingComponent, "%s, which DEFINITIONS names, is not in the folder")
	}
	c.declare(nil, s.Name, ownName)
	c.declareAll()
	passed.events = c.events()
	c.checkUses()
	c.checkTypes()
	c.checkInitialisation()
	c.checkValues()
	c.checkOperations()
	passed.partial, passed.names = c.partial, make([]name, len(c.order))
	for i, sym := range c.order {
		passed.names[i] = sym.name
	}
	return p.newResult(c.faults, passed)
}

func (c *bChecker) isImplementation() bool { return c.Header == "IMPLEMENTATION" }

// declareAll declares the sets, constants, variables and parameters, and types those that need no formula for that.
func (c *bChecker) declareAll() {
	var set *formula.Type
	for _, part := range c.Parts {
		if part.Section >= bnames.Constraints {
			continue
		}
		c.declare(nil, part.Declares, roleInSection[part.Section])
		switch sym := c.own[part.Declares.Text]; {
		case sym == nil:
		case part.Section == bnames.Sets || part.Section == bnames.SetParameters:
			set = formula.CarrierSet(sym.text)
			sym.typ = set
		case part.Section == bnames.Members && set != nil:
			sym.typ = set.Left
		}
	}
}

var nounOfSection = [...]string{
	bnames.Constraints: "CONSTRAINTS", bnames.Other: "",
	bnames.Properties: "PROPERTIES", bnames.Invariant: "INVARIANT", bnames.Assertions: "ASSERTIONS",
	bnames.Variant: "VARIANT", bnames.Initialisation: "", bnames.Events: "",
}

// fault is about a word, which is the first argument of format. part is nil outside the parts.
func (c *bChecker) fault(part *bnames.Part, word bnames.Word, kind Kind, format string, args ...any) {
	c.add(c.site(part, word.Offset), kind, []string{word.Name}, format, append([]any{word.Text}, args...)...)
}

func (c *bChecker) site(part *bnames.Part, offset int) site {
	place := c.Lines.Place(offset)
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
	return at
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
		// An implementation often imports or sees a machine from a library.
		if !c.isImplementation() || slices.Contains(c.Refines, word) {
			c.fault(nil, word, MissingComponent, "%s, which %s %s, is not in the folder", c.Name.Text, verb)
		}
		return nil
	}
	c.partial = c.partial || r.exports().partial
	return r.exports()
}

// refine brings the abstractions into scope, and returns the key of the nearest.
func (c *bChecker) refine() []string {
	if len(c.Refines) == 0 {
		return nil
	}
	parent := c.open(c.Refines[0], "refines")
	if parent == nil {
		return nil
	}
	keys := []string{c.Refines[0].Text}
	lineage := c.project.lineage(keys)
	c.above = make([]*exports, len(lineage))
	for i, u := range lineage {
		c.above[i] = u.result.exports()
	}
	for _, n := range parent.names {
		if r, droppable := dropped[n.role]; droppable {
			sym := c.put(n.text, r)
			sym.owner, sym.abstract, sym.typ = parent.component, n.role != r, n.typ
		}
	}
	for _, key := range parent.sees {
		if !slices.ContainsFunc(slices.Concat(c.Sees, c.Includes), func(w bnames.Reference) bool { return w.Text == key }) {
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
	for _, reference := range c.Sees {
		word := reference.Word
		seen := c.open(word, "sees")
		if seen != nil && reference.Prefix != "" {
			c.bring(seen, reference.Prefix)
			continue
		}
		if seen == nil || slices.Contains(c.seen, seen) {
			continue
		}
		for _, n := range seen.names {
			if other := c.find(n.text); other != nil && !isHomonym(other, n) && !c.isImplementation() {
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
	if inherited.role == included || seen.role == included || seen.role == parameter || inherited.role == parameter {
		return true
	}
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
	if sym := findIn(c.seen, text); sym != nil && sym.role != parameter {
		sym.seen = true
		return sym
	}
	return findIn(c.above, text)
}

func findIn(components []*exports, text string) *symbol {
	hash := sieve.HashOf(text)
	for _, component := range slices.Backward(components) {
		if n := component.findHashed(text, hash); n != nil {
			return imported(n, component.component)
		}
	}
	return nil
}

func (c *bChecker) declare(part *bnames.Part, word bnames.Word, r role) {
	if btoken.IsProverWord(word.Text) {
		c.fault(part, word, Syntax, "Atelier B keeps the name %s for its prover: write %[1]s_")
	}
	other := c.find(word.Text)
	if other == nil {
		if other = findIn(c.hidden, word.Text); other == nil || !other.role.hasValue() || other.role == parameter {
			c.put(word.Text, r)
			return
		}
	}
	// A refinement repeats the parameters of its machine, and may take over what that includes.
	if isAbove := c.own[word.Text] == nil && !other.seen; isAbove && (other.role == included || other.role == parameter && r == parameter) {
		sym := c.put(word.Text, r)
		sym.typ, sym.opaque = other.typ, true
		return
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
		own[part.Declares.Text], passed = true, append(passed, passedEvent{label: part.Declares.Text, parameters: signatureOf(part)})
	}
	return passed
}
