package apply

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// maxPasses bounds the passes that mend what an edit did to other elements' defaults.
const maxPasses = 4

// mend writes out whatever a default now gets wrong, then takes out the first values that defaults get right.
func (sh shaper) mend(models draft.Models) (_ draft.Models, err error) {
	const cause = "no element of the model has exactly that meaning"
	for pass := 1; err == nil; pass++ {
		deviations := sh.deviations(models)
		switch {
		case len(deviations) == 0:
			return sh.tidy(models), nil
		case pass == maxPasses:
			err = sh.refuse(cause, func(id draft.ID) string {
				if deviations.has(id.Level, id.Key) {
					return cause
				}
				return ""
			})
		default:
			models, _, err = sh.shape(models, deviations)
		}
	}
	return models, err
}

func (sh shaper) tidy(full draft.Models) draft.Models {
	edited := map[*forward.Level]*domainjson.Model{}
	for _, level := range full.Levels {
		var variables []string
		was := sh.before.Level(level.Name)
		for _, now := range level.Entities {
			if key := now.Key(); now.Sort == meaning.Variable && was != nil && ((sh.wanted.has(level.Name, key) && hasNewFirstValue(was, level, key)) || hasMoved(was, level, key)) {
				variables = append(variables, key.Name)
			}
		}
		if model := backward.Tidy(level, variables, sh.wanted.of(level.Name).Edits); model != nil {
			edited[level] = model
		}
	}
	if len(edited) == 0 {
		return full
	}
	if tidied, err := sh.store(full, edited); err == nil && len(sh.deviations(tidied)) == 0 {
		return tidied
	}
	return full
}

// hasNewFirstValue reports whether a variable's first value was just written: it is new or changed.
func hasNewFirstValue(before, now *forward.Level, key meaning.Key) bool {
	return before.Entity(key) == nil || !meaning.SameField(meaning.FieldInit, before.Entity(key), now.Entity(key))
}

// hasMoved reports whether an entity is in another element than before, or in another kind of one.
func hasMoved(before, now *forward.Level, key meaning.Key) bool {
	was, is := before.Source(key), now.Source(key)
	return was != nil && is != nil && (was.Kind != is.Kind || was.Name != is.Name)
}

// deviations returns the entities that do not mean what they should.
func (sh shaper) deviations(models draft.Models) wishes {
	found := wishes{}
	for _, level := range models.Levels {
		was, wanted := sh.before.Level(level.Name), sh.wanted.of(level.Name)
		if was == nil || was.Broken {
			continue
		}
		check := func(key meaning.Key, edit backward.Edit) {
			if !means(level, key, edit.Entity) {
				axiom := backward.PredicateKey(backward.Axioms, key.Name)
				isNewAxiom := level.Entity(axiom) != nil && was.Entity(axiom) == nil && !sh.wanted.has(level.Name, axiom)
				edit.HasBecomeAxiom = key.Space == meaning.InvariantLabels && level.Entity(key) == nil && isNewAxiom
				found.add(draft.ID{Level: level.Name, Key: key}, edit)
			}
		}
		for _, key := range wanted.Order {
			if edit := wanted.Edits[key]; edit.Entity != nil {
				check(key, edit)
			}
		}
		for _, e := range was.Entities {
			if level.Entity(e.Key()) != e && !sh.wanted.has(level.Name, e.Key()) && (sh.side == nil || !sh.side.Level(level.Name).IsBuiltIn(e)) {
				check(e.Key(), backward.Edit{Entity: sh.asTargetHasIt(level.Name, e.Normal())})
			}
		}
	}
	return found
}

// asTargetHasIt leaves a variable that the target does not initialise free to get any value of its type.
func (sh shaper) asTargetHasIt(level string, e *meaning.Entity) *meaning.Entity {
	if sh.side == nil || !e.InitIsAny || sh.side.Level(level).Status != draft.Open {
		return e
	}
	if link := sh.side.Level(level).Reading.Link(e.Key()); link != nil && link.Entity != nil && link.Entity.Init == nil {
		return e.With(meaning.FieldInit, link.Entity)
	}
	return e
}

func means(level *forward.Level, key meaning.Key, want *meaning.Entity) bool {
	e := level.Entity(key)
	if e == nil {
		// STRING and FLOAT are declared where first needed, which may now be further up.
		return level.TypeOf(key.Name) != nil && key.Space == meaning.Names
	}
	e = e.Normal()
	has, wanted := e.Values(), want.Values()
	for f := range meaning.FieldCount {
		if has[f] == wanted[f] || meaning.SameField(f, e, want) {
			continue
		}
		isOwn := func(name string) bool { return level.Entity(meaning.Key{Name: name}) != nil }
		isShared := e.InitIsAny && backward.IsJointWithInherited(want, isOwn)
		if f != meaning.FieldInit || !isShared && !isJoinedByOpenOnes(level, e.Init, want.Init) {
			return false
		}
	}
	return true
}

// isJoinedByOpenOnes reports whether an action makes the wanted choice, and beyond that only gives any value to variables
// whose first value is left open. The rules join those to it if their type mentions the chosen one.
func isJoinedByOpenOnes(level *forward.Level, action, wanted *formula.Node) bool {
	if action == nil || wanted == nil || action.Op != formula.BecomesSuchThat || wanted.Op == formula.BecomesEqual {
		return false
	}
	joined := slices.DeleteFunc(slices.Clone(action.Vars), func(v *formula.Node) bool {
		return slices.ContainsFunc(wanted.Vars, func(chosen *formula.Node) bool { return chosen.Name == v.Name })
	})
	isFixed := func(v *formula.Node) bool {
		e := level.Entity(meaning.Key{Name: v.Name})
		return e == nil || !e.InitIsAny
	}
	if len(joined) == 0 || len(joined)+len(wanted.Vars) != len(action.Vars) || slices.ContainsFunc(joined, isFixed) {
		return false
	}
	// It is what was wanted, as long as the element spells it out: a default could say anything.
	form := level.Source(meaning.Key{Name: wanted.Vars[0].Name}).Initial
	choice, err := level.Parse(form.Text, wanted.Args[0].Op.Category())
	return err == nil && formula.Same(choice, wanted.Args[0])
}
