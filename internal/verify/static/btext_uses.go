package static

import (
	"slices"

	"kaossync/internal/syntax/bnames"
)

func (c *bChecker) checkUses() {
	reported := map[string]bool{}
	for i := range c.Parts {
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

// checkTyping follows the conjuncts of a section, which must type the new names of those roles before they use them.
func (c *bChecker) checkTyping(section bnames.Section, roles ...role) {
	if c.partial {
		return
	}
	untyped := map[string]bool{}
	for _, sym := range c.order {
		if !sym.opaque && slices.Contains(roles, sym.role) {
			untyped[sym.text] = true
		}
	}
	for i := range c.Parts {
		part := &c.Parts[i]
		if part.Section != section {
			continue
		}
		if part.Expands {
			for _, word := range part.Uses {
				delete(untyped, word.Text)
			}
			continue
		}
		for _, text := range part.Predicate.UsedUntyped(untyped) {
			switch at := slices.IndexFunc(part.Uses, func(w bnames.Word) bool { return w.Text == text }); {
			case at < 0 || part.Uses[at].Position == bnames.Typed:
			case part.Uses[at].Position == bnames.Supposed:
				// Such a type does not last.
				untyped[text] = true
			default:
				c.fault(part, part.Uses[at], Untyped, "%s is used before a conjunct such as %[1]s : S has typed it")
			}
		}
	}
	for _, part := range c.Parts {
		if untyped[part.Declares.Text] {
			c.fault(nil, part.Declares, Untyped, "%s has no type: %s does not give it one", nounOfSection[section])
		}
	}
}

// checkInitialisation requires a first value of every variable, which includes the concrete ones of all abstractions.
func (c *bChecker) checkInitialisation() {
	if c.Open {
		return
	}
	assigned := map[string]bool{}
	for _, part := range c.Parts {
		if part.Section == bnames.Initialisation {
			for _, word := range part.Uses {
				assigned[word.Text] = assigned[word.Text] || word.Position == bnames.Assigned || part.Expands
			}
		}
	}
	require := func(word bnames.Word) {
		if !assigned[word.Text] {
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
