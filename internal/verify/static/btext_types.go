package static

import (
	"cmp"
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
	// local has the names that the substitutions round a formula bind, innermost last.
	local []*symbol
}

func (t bTypes) localSymbol(word string) *symbol {
	for _, sym := range slices.Backward(t.local) {
		if sym.text == word {
			return sym
		}
	}
	return nil
}

func (t bTypes) TypeOf(word string) *formula.Type {
	if sym := t.localSymbol(word); sym != nil {
		return sym.typ
	} else if sym := t.find(word); sym != nil {
		return sym.typ
	} else if word == btoken.Float {
		return formula.CarrierSet(word)
	}
	return nil
}

func (t bTypes) AwaitsType(word string) bool {
	if sym := t.localSymbol(word); sym != nil {
		return sym.lacksType()
	}
	sym := t.own[word]
	return sym != nil && sym.lacksType() && typedIn[sym.role] == t.section
}

func (t bTypes) Give(word string, typ *formula.Type) {
	sym := cmp.Or(t.localSymbol(word), t.own[word])
	sym.typ, sym.opaque = typ, typ == nil
}

func (t bTypes) check(part *bnames.Part, step bnames.Step) {
	if step.Term != nil {
		t.report(part, step.Offset, step.Term.CheckB(step.Category, t))
	}
	outer := len(t.local)
	for _, bound := range step.Binds {
		t.local = append(t.local, &symbol{name: name{text: bound.Text}, opaque: !bound.NeedsType})
	}
	for _, inner := range step.Inner {
		t.check(part, inner)
	}
	for i, bound := range step.Binds {
		if t.local[outer+i].lacksType() {
			t.fault(part, bound.Word, Untyped, "the parameter %s has no type: start the guard with a conjunct such as %[1]s : S")
		}
	}
}

// checkTypes goes through the sections in Atelier B's order, whatever the file's is.
func (c *bChecker) checkTypes() {
	if c.Open || c.isImplementation() {
		return
	}
	for section := bnames.Constraints; section <= bnames.Events; section++ {
		scope := bTypes{bChecker: c, section: section}
		for i := range c.Parts {
			if part := &c.Parts[i]; part.Section == section {
				scope.check(part, part.Step)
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
