package static

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/syntax/bnames"
)

func (c *bChecker) checkUses() {
	for i := range c.Parts {
		part := &c.Parts[i]
		var reported []string
		check := func(words []bnames.Word, readsAbstract bool) {
			for _, word := range words {
				if !slices.Contains(reported, word.Text) && !c.mayUse(part, word, readsAbstract) {
					reported = append(reported, word.Text)
				}
			}
		}
		check(part.Uses, part.Section <= bnames.Assertions)
		check(part.Asserted, true)
	}
}

func (c *bChecker) mayUse(part *bnames.Part, word bnames.Word, readsAbstract bool) bool {
	switch sym := c.find(word.Text); {
	case sym == nil && c.partial:
		c.fault(part, word, UnknownName, "%s is not declared in the files that can be read")
	case sym == nil:
		c.fault(part, word, Undeclared, "%s is not declared")
	case sym.role == droppedVariable && (!sym.abstract || !readsAbstract):
		c.fault(part, word, Disappeared, "%s has disappeared: %s does not keep it", c.Name.Text)
	case part.Section == bnames.Properties && (sym.role == variable || sym.role == concreteVariable):
		c.fault(part, word, Undeclared, "%s is a variable, which PROPERTIES cannot mention")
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
		if part.Predicate == nil {
			for _, word := range part.Uses {
				delete(untyped, word.Text)
			}
			continue
		}
		for _, text := range part.Predicate.UsedUntyped(untyped) {
			if at := slices.IndexFunc(part.Uses, func(w bnames.Word) bool { return w.Text == text }); at >= 0 {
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

func (c *bChecker) checkInitialisation() {
	mentioned := map[string]bool{}
	for _, part := range c.Parts {
		if part.Section == bnames.Initialisation {
			for _, word := range part.Uses {
				mentioned[word.Text] = true
			}
		}
	}
	for _, part := range c.Parts {
		if roleInSection[part.Section] == variable && !mentioned[part.Declares.Text] && !c.Open {
			c.fault(&bnames.Part{Section: bnames.Initialisation}, part.Declares, BadInitialisation, "the variable %s is not assigned in %s", bsystem.Initialisation)
		}
	}
}
