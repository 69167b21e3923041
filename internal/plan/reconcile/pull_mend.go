package reconcile

import (
	"kaossync/domainjson"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// mend writes out whatever a default now gets wrong, then takes out the first values that defaults get right.
func (pl *pull) mend() error {
	for pass := 1; ; pass++ {
		edits, order := pl.deviations()
		if len(edits) == 0 {
			break
		}
		if pass == maxPasses {
			return pl.blameDeviations(edits)
		}
		if _, err := pl.shape(edits, order); err != nil {
			return err
		}
	}
	pl.tidy()
	return nil
}

func (pl *pull) tidy() {
	full, models := pl.checkpoint(), map[*forward.Level]*domainjson.Model{}
	for _, level := range pl.result.Levels {
		var variables []string
		for _, key := range pl.order[level.Name] {
			was, now := pl.before.result.Level(level.Name).Entity(key), level.Entity(key)
			if now != nil && now.Sort == meaning.Variable && (was == nil || !meaning.SameField(meaning.FieldInit, was, now) || pl.isMoved(level, key)) {
				variables = append(variables, key.Name)
			}
		}
		if model := backward.Tidy(level, variables); model != nil {
			models[level] = model
		}
	}
	if len(models) == 0 {
		return
	}
	if pl.store(models) != nil {
		pl.rollBack(full)
	} else if edits, _ := pl.deviations(); len(edits) > 0 {
		pl.rollBack(full)
	}
}

// isMoved reports whether an entity is now in another element, which was written afresh.
func (pl *pull) isMoved(level *forward.Level, key meaning.Key) bool {
	was, now := pl.before.result.Level(level.Name).Source(key), level.Source(key)
	return was.Kind != now.Kind || was.Name != now.Name
}

// deviations returns the entities that do not mean what they should.
func (pl *pull) deviations() (map[entityID]backward.Edit, map[string][]meaning.Key) {
	edits, order := map[entityID]backward.Edit{}, map[string][]meaning.Key{}
	for _, level := range pl.result.Levels {
		was := pl.before.result.Level(level.Name)
		if was == nil || was.Broken {
			continue
		}
		check := func(key meaning.Key, edit backward.Edit) {
			if !pl.means(level, key, edit.Entity) {
				axiom := backward.PredicateKey(backward.Axioms, key.Name)
				edit.HasBecomeAxiom = key.Space == meaning.InvariantLabels && level.Entity(key) == nil &&
					level.Entity(axiom) != nil && was.Entity(axiom) == nil && !pl.isWanted(entityID{level.Name, axiom})
				edits[entityID{level.Name, key}], order[level.Name] = edit, append(order[level.Name], key)
			}
		}
		for _, key := range pl.order[level.Name] {
			if edit := pl.wanted[entityID{level.Name, key}]; edit.Entity != nil {
				check(key, edit)
			}
		}
		for _, e := range was.Entities {
			if pl.side != nil && pl.side.isBuiltIn(e) {
				continue
			}
			if level.Entity(e.Key()) != e && !pl.isWanted(entityID{level.Name, e.Key()}) {
				check(e.Key(), backward.Edit{Entity: pl.asTargetHasIt(level, e.Normal())})
			}
		}
	}
	return edits, order
}

// asTargetHasIt leaves a variable that the target does not initialise free to get any value of its type.
func (pl *pull) asTargetHasIt(level *forward.Level, e *meaning.Entity) *meaning.Entity {
	if pl.side == nil || !e.InitIsAny || pl.side.views[level.Name].state != active {
		return e
	}
	if link := pl.side.views[level.Name].reading.Link(e.Key()); link != nil && link.Entity != nil && link.Entity.Init == nil {
		return e.With(meaning.FieldInit, link.Entity)
	}
	return e
}

func (pl *pull) means(level *forward.Level, key meaning.Key, want *meaning.Entity) bool {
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
		if f != meaning.FieldInit || !e.InitIsAny || !backward.IsJointWithInherited(want, isOwn) {
			return false
		}
	}
	return true
}
