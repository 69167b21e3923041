package static

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/btoken"
)

// typedIn gives the section that has to type the names of each role.
var typedIn = map[role]bnames.Section{
	parameter: bnames.Constraints, constant: bnames.Properties, abstractConstant: bnames.Properties,
	variable: bnames.Invariant, concreteVariable: bnames.Invariant,
}

// bTypes is a component's names as one section finds them. It implements formula.BScope.
type bTypes struct {
	*bChecker
	section bnames.Section
}

func (t bTypes) TypeOf(word string) *formula.Type {
	if sym := t.find(word); sym != nil {
		return sym.typ
	} else if word == btoken.Float {
		return formula.CarrierSet(word)
	}
	return nil
}

func (t bTypes) AwaitsType(word string) bool {
	sym := t.own[word]
	return sym != nil && sym.lacksType() && typedIn[sym.role] == t.section
}

func (t bTypes) Give(word string, typ *formula.Type) {
	t.own[word].typ, t.own[word].opaque = typ, typ == nil
}

// checkTypes goes through the sections in Atelier B's order, whatever the file's is.
func (c *bChecker) checkTypes() {
	if c.Open || c.isImplementation() {
		return
	}
	for section := bnames.Constraints; section <= bnames.Initialisation; section++ {
		scope, category := bTypes{c, section}, formula.Predicate
		if section == bnames.Initialisation {
			category = formula.Assignment
		}
		for i := range c.Parts {
			if part := &c.Parts[i]; part.Section == section && part.Term != nil {
				c.report(part, part.TermOffset, part.Term.CheckB(category, scope))
			}
		}
		for _, part := range c.Parts {
			if part.Section < bnames.Constraints && scope.AwaitsType(part.Declares.Text) {
				if scope.Give(part.Declares.Text, nil); !c.partial {
					c.fault(nil, part.Declares, Untyped, "%s has no type: %s does not give it one", nounOfSection[section])
				}
			}
		}
	}
}

// report adds the faults of a formula that starts at an offset: each name that lacks a type, and else the first.
func (c *bChecker) report(part *bnames.Part, offset int, faults []formula.BFault) {
	for i, f := range faults {
		at := c.site(part, offset+f.Offset)
		switch {
		case f.Untyped != "":
			c.add(at, Untyped, []string{btoken.Unescape(f.Untyped)}, "%s", f.Message)
		case i > 0:
		case f.IsSyntax:
			c.add(at, Syntax, namesIn(part), "%s", f.Message)
		default:
			c.add(at, IllTyped, namesIn(part), "%s", f.Message)
		}
	}
}

func namesIn(part *bnames.Part) (names []string) {
	for _, word := range part.Uses {
		if !slices.Contains(names, word.Name) {
			names = append(names, word.Name)
		}
	}
	return names
}
