package backward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// maxSmallJoint is the most variables of one action whose first values are tried one by one. Each trial costs the whole action.
const maxSmallJoint = 16

// setInitial writes a variable's first value out in full; Tidy shortens it later.
func (s *shaper) setInitial(el *domainjson.Element, e *meaning.Entity) {
	if e.Sort != meaning.Variable {
		el.Initial = domainjson.Initial{}
		return
	}
	// Maplets behind an explicit `initial` are not the first value, and stay.
	if isRelation(el) && (el.Initial.Form == domainjson.InitialDefault || len(el.Maplets) == 0) {
		maplets := initialMaplets(e)
		if s.Edits[e.Key()].Literal {
			maplets = nil
		}
		if s.setMaplets(el, maplets); maplets != nil {
			el.Initial = domainjson.Initial{}
			return
		}
	}
	if _, isKnown := s.initials[e.Init]; !isKnown {
		s.initials[e.Init] = s.initialOf(e)
	}
	el.Initial = s.initials[e.Init]
}

func (s *shaper) initialOf(e *meaning.Entity) domainjson.Initial {
	isOwn := func(name string) bool { return s.entity(meaning.Key{Name: name}) != nil }
	switch {
	case e.Init == nil || IsJointWithInherited(e, isOwn) || s.isLargeAndNew(e.Init):
		return domainjson.Initial{Form: domainjson.InitialAny}
	case e.Init.Op == formula.BecomesEqual:
		return domainjson.Initial{Form: domainjson.InitialValue, Text: s.spell(e.Init.Args[0])}
	case e.Init.Op == formula.BecomesMember:
		return domainjson.Initial{Form: domainjson.InitialIn, Text: s.spellSet(e.Init.Args[0])}
	default:
		return domainjson.Initial{Form: domainjson.InitialSuchThat, Text: s.spell(e.Init.Args[0])}
	}
}

// isLargeAndNew reports whether an action starts many variables, all new to the level. Each would repeat its predicate,
// so they first try any value of their types. If that gives another action, they are shaped again, and are then not new.
func (s *shaper) isLargeAndNew(action *formula.Node) bool {
	isOld := func(v *formula.Node) bool { return s.Level.Entity(meaning.Key{Name: v.Name}) != nil }
	return len(action.Vars) > maxSmallJoint && !slices.ContainsFunc(action.Vars, isOld)
}

// IsJointWithInherited reports whether a variable shares its action with one of
// another level. A model cannot say that, so the action stays the user's, as events do.
func IsJointWithInherited(e *meaning.Entity, isOwn func(name string) bool) bool {
	return e.Init != nil && slices.ContainsFunc(e.Init.Vars, func(v *formula.Node) bool { return !isOwn(v.Name) })
}

func initialMaplets(e *meaning.Entity) *formula.Node {
	if e.Init != nil && e.Init.Op == formula.BecomesEqual && isMaplets(e.Init.Args[0]) {
		return e.Init.Args[0]
	}
	return nil
}

// Tidy returns the level's model without the first values that the named
// variables would get anyway, or nil if there are none. Edits are those that gave the level its meanings.
func Tidy(level *forward.Level, names []string, edits map[meaning.Key]Edit) *domainjson.Model {
	forms := map[int]domainjson.InitialForm{}
	isOwn := func(name string) bool { return level.Entity(meaning.Key{Name: name}) != nil }
	for _, name := range names {
		key := meaning.Key{Name: name}
		e, source := level.Entity(key), level.Source(key)
		if e == nil || e.Sort != meaning.Variable || source.Initial.Form == domainjson.InitialDefault {
			continue
		}
		if e.Init != nil && len(e.Init.Vars) > maxSmallJoint {
			continue
		}
		byDefault, anyValue := level.DefaultInit(name)
		// Only a default can stand for an action that is shared with another level, unless it says more than that does.
		isShared := source.Initial.Form == domainjson.InitialAny && IsJointWithInherited(&meaning.Entity{Init: byDefault}, isOwn)
		if isShared && !saysMore(byDefault, edits[key].Entity) || formula.Same(e.Init, byDefault) {
			forms[source.ID] = domainjson.InitialDefault
		} else if formula.Same(e.Init, anyValue) && source.Initial.Form != domainjson.InitialAny {
			forms[source.ID] = domainjson.InitialAny
		}
	}
	if len(forms) == 0 {
		return nil
	}
	model := level.Doc.Model().Clone()
	for i := range model.Elements {
		if form, ok := forms[model.Elements[i].ID]; ok {
			model.Elements[i].Initial = domainjson.Initial{Form: form}
		}
	}
	return model
}

// saysMore reports whether an action x :∣ P has a conjunct that the one of a wanted entity lacks. The entity may be nil.
func saysMore(action *formula.Node, wanted *meaning.Entity) bool {
	return wanted != nil && wanted.Init != nil && !Implies(wanted.Init.Args[0], action.Args[0])
}

// Implies reports whether a predicate has every conjunct of another.
func Implies(predicate, other *formula.Node) bool {
	said := formula.Conjuncts(predicate)
	return !slices.ContainsFunc(formula.Conjuncts(other), func(part *formula.Node) bool {
		return !slices.ContainsFunc(said, func(own *formula.Node) bool { return formula.Same(own, part) })
	})
}
