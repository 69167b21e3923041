package static

import (
	"kaossync/internal/syntax/bnames"
)

func (c *bChecker) checkUses() {
	reported := map[string]bool{}
	for i := range c.Parts {
		if fault := c.Parts[i].Fault; fault != nil {
			c.add(c.site(&c.Parts[i], fault.Offset), Syntax, nil, "%s", fault.Message)
		}
		clear(reported)
		for _, word := range c.Parts[i].Uses {
			if !reported[word.Text] && !c.mayUse(&c.Parts[i], word) {
				reported[word.Text] = true
			}
		}
	}
}

func (c *bChecker) mayUse(part *bnames.Part, word bnames.Word) bool {
	sym, isPredicate := c.find(word.Text), part.Section <= bnames.Assertions
	if word.Position == bnames.Witnessed {
		if sym != nil {
			c.fault(part, word, NameClash, "%s is ambiguous in a WITNESS: it is also %s of %s", sym.role, sym.owner)
		}
		return sym == nil
	}
	if sym == nil || !sym.role.hasValue() {
		if c.partial {
			c.fault(part, word, UnknownName, "%s is not declared in the files that can be read")
		} else {
			c.fault(part, word, Undeclared, "%s is not declared")
		}
		return false
	}
	isVariable := sym.isVariable() || sym.role == concreteVariable
	switch isDropped := sym.role == droppedVariable || sym.role == droppedConstant; {
	case c.isImplementation() || part.Section == bnames.Other:
		// Their rules of sight are their own, and nothing in them is carried.
		return true
	case part.Section == bnames.Constraints && sym.role != parameter, part.Section == bnames.Properties && sym.role == parameter:
		c.fault(part, word, Undeclared, "%s is %s of %s, so it cannot be used here", sym.role, sym.owner)
	case isDropped && (!sym.abstract || !isPredicate && word.Position != bnames.Asserted):
		c.fault(part, word, Disappeared, "%s has disappeared: %s does not keep it", c.Name.Text)
	case isVariable && (part.Section == bnames.Properties || sym.seen && isPredicate):
		c.fault(part, word, Undeclared, "%s is a variable of %s, so it cannot be used here", sym.owner)
	case word.Position == bnames.Assigned && (!isVariable || sym.seen):
		c.fault(part, word, BadAssignment, "%s is %s of %s, so it cannot be assigned here", sym.role, sym.owner)
	default:
		return true
	}
	return false
}

// checkInitialisation requires a first value of every variable, which includes the concrete ones of all abstractions.
func (c *bChecker) checkInitialisation() {
	if c.Open || c.isImplementation() {
		return
	}
	assigned := map[string]*bnames.Part{}
	for i := range c.Parts {
		part := &c.Parts[i]
		for _, word := range part.Uses {
			if part.Section != bnames.Initialisation || word.Position != bnames.Assigned {
				continue
			}
			if first := assigned[word.Text]; first != nil && (first != part || len(part.Inner) == 1 && part.Inner[0].Term != nil) {
				c.fault(part, word, BadAssignment, "%s is assigned twice")
			}
			assigned[word.Text] = part
		}
	}
	require := func(word bnames.Word) {
		if sym := c.own[word.Text]; assigned[word.Text] == nil && (sym == nil || sym.role != included) {
			c.fault(&bnames.Part{Section: bnames.Initialisation}, word, BadInitialisation, "the variable %s is not assigned")
		}
	}
	for _, part := range c.Parts {
		if part.Section == bnames.Variables || part.Section == bnames.ConcreteVariables {
			require(part.Declares)
		}
	}
	for _, component := range c.above {
		for _, n := range component.names {
			if n.role == concreteVariable {
				require(wordAt(n.text, c.Refines[0]))
			}
		}
	}
}
