package formula

import "slices"

// UsedUntyped follows Atelier B through the predicate t from left to right. It
// takes the identifiers that t mentions out of untyped, and returns those that
// t uses before it has typed them.
func (t *BTerm) UsedUntyped(untyped map[string]bool) []string {
	var early []string
	use := func(word string) {
		if untyped[word] {
			delete(untyped, word)
			early = append(early, word)
		}
	}
	var walk func(t *BTerm)
	walk = func(t *BTerm) {
		switch {
		case len(untyped) == 0:
		case t.op == And:
			for _, conjunct := range t.args {
				walk(conjunct)
			}
		case t.isTyping():
			t.args[1].Identifiers(use)
			t.args[0].Identifiers(func(word string) { delete(untyped, word) })
		default:
			t.Identifiers(use)
		}
	}
	walk(t)
	return early
}

// isTyping reports whether B takes types for the left of t from its right.
func (t *BTerm) isTyping() bool {
	if t.op != In && t.op != Equal && t.op != Subset && t.op != SubsetEq {
		return false
	}
	return t.args[0].isPattern() && t.args[1].hasOwnType()
}

func (t *BTerm) isPattern() bool {
	return t.is(Ident) || t.is(Maplet) && t.args[0].isPattern() && t.args[1].is(Ident)
}

// hasOwnType reports whether t's type is known from t alone, as that of {} is not.
func (t *BTerm) hasOwnType() bool {
	switch t.op {
	case EmptySet:
		return false
	case Card, BoolOf:
		return true
	case Comprehension, QuantUnion, QuantInter:
		return len(t.args) == 1 || t.args[1].hasOwnType()
	case Union, Inter, Minus, Override, SetExtension:
		return slices.ContainsFunc(t.args, (*BTerm).hasOwnType)
	}
	return !slices.ContainsFunc(t.args, func(arg *BTerm) bool { return !arg.hasOwnType() })
}

// BTyping returns the conjunct that gives a name its type and says nothing else.
func BTyping(name string, names BNames) (*BTerm, error) {
	typ := names.TypeOf(name)
	if typ == nil {
		return nil, &Error{Message: "the type of " + name + " is not known"}
	}
	return bApply(In, bIdent(names.Spell(name)), bType(typ, names)), nil
}

// Typed returns the conjunct t with typing conjuncts in front, which Read drops again.
func (t *BTerm) Typed(typings []*BTerm) *BTerm {
	if len(typings) == 0 {
		return t
	}
	var conjuncts []*BTerm
	for _, typing := range typings {
		conjuncts = append(conjuncts, typing.bracketed(1))
	}
	return bApply(And, append(conjuncts, t)...).bracketed(1)
}

// Typing returns the identifier and its type, if t is a conjunct such as BTyping gives.
func (t *BTerm) Typing(names BNames) (word string, typ *Type) {
	return (&bReader{names: names}).typing(t)
}

func bType(t *Type, names BNames) *BTerm {
	switch t.Kind {
	case IntegerType:
		return bApply(Integers)
	case BoolType:
		return bApply(Booleans)
	case PowerType:
		return bApply(Pow, bType(t.Left, names))
	case ProductType:
		return bApply(Mul, bType(t.Left, names), bType(t.Right, names))
	}
	return bIdent(names.Spell(t.Name))
}

// looksAdded reports whether the typing of a bound variable is spelt as an
// added one: in brackets, or, for the commonest, xx : INTEGER without them.
func (t *BTerm) looksAdded() bool {
	return t.op == In && t.args[0].is(Ident) && (t.brackets >= doubled || (t.brackets > 0) != t.args[1].is(Integers))
}

func isCarrierSet(name string, env Env) bool {
	t := env.TypeOf(name)
	return t != nil && t.Kind == PowerType && t.Left.Kind == GivenType && t.Left.Name == name
}
