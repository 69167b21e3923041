package static

import (
	"slices"

	"kaossync/internal/syntax/bnames"
)

// include brings the names of the included machines into scope. One may stand in for a name of the abstraction.
func (c *bChecker) include() {
	for _, reference := range c.Includes {
		if machine := c.open(reference.Word, "includes"); machine != nil {
			c.bring(machine, reference.Prefix)
		}
	}
}

func (c *bChecker) bring(machine *exports, prefix string) {
	// The types of a machine with parameters depend on its arguments.
	isGeneric := slices.ContainsFunc(machine.names, func(n name) bool { return n.role == parameter })
	for _, n := range machine.names {
		if !n.role.hasValue() || n.role == parameter {
			continue
		}
		texts := []string{n.text}
		if prefix != "" && (n.role == variable || n.role == concreteVariable) {
			texts[0] = prefix + "." + n.text
		} else if prefix != "" && n.role == included {
			texts = append(texts, prefix+"."+n.text)
		}
		for _, text := range texts {
			sym := c.own[text]
			if sym == nil {
				sym = c.put(text, included)
			}
			if sym.role, sym.owner, sym.typ = included, machine.component, n.typ; isGeneric {
				sym.typ = nil
			}
		}
	}
}

// checkOperations holds the refinements of a MACHINE to its operations: they add none and keep each one's parameters,
// and an implementation has them all. Promoted operations are not followed.
func (c *bChecker) checkOperations() {
	if len(c.above) == 0 || !c.above[0].fixesOperations || c.partial {
		return
	}
	machine, own := c.above[0], map[string]bool{}
	for i := range c.Parts {
		part := &c.Parts[i]
		if part.Section != bnames.Events {
			continue
		}
		own[part.Declares.Text] = true
		switch at := slices.IndexFunc(machine.events, func(e passedEvent) bool { return e.label == part.Declares.Text }); {
		case at < 0 && c.isImplementation():
			// It may be a local operation.
		case at < 0:
			c.fault(part, part.Declares, BadRefinement, "%s is no operation of %s, and a refinement of a MACHINE adds none", machine.component)
		case !slices.Equal(machine.events[at].parameters, signatureOf(part)):
			c.fault(part, part.Declares, BadRefinement, "%s has other parameters or results than in %s", machine.component)
		}
	}
	for _, operation := range machine.events {
		if c.isImplementation() && !c.Promotes && !own[operation.label] {
			c.fault(nil, wordAt(operation.label, c.Refines[0]), BadRefinement, "the operation %s of %s is not implemented", machine.component)
		}
	}
}

func signatureOf(operation *bnames.Part) (names []name) {
	for _, bound := range operation.Binds {
		names = append(names, name{text: bound.Text, role: parameter})
	}
	return names
}

// checkValues requires of an implementation a value for each concrete constant and deferred set above it.
// A machine that it sees or imports may give one instead, by having the name too.
func (c *bChecker) checkValues() {
	if !c.isImplementation() || c.partial {
		return
	}
	valued := map[string]bool{}
	for _, part := range c.Parts {
		for _, word := range part.Uses {
			valued[word.Text] = valued[word.Text] || part.Section == bnames.Other
		}
	}
	for _, component := range c.above {
		for i, n := range component.names {
			isEnumerated := i+1 < len(component.names) && component.names[i+1].role == member
			needsValue := n.role == constant || n.role == carrierSet && !isEnumerated
			if needsValue && !valued[n.text] && c.own[n.text] == nil && findIn(c.seen, n.text) == nil {
				c.fault(nil, wordAt(n.text, c.Refines[0]), BadInitialisation, "%s of %s has no value in VALUES", component.component)
			}
		}
	}
}
