package apply

import (
	"errors"
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/statement"
	"kaossync/trace"
)

// wishes has, by level, the new meanings of entities, and their order.
type wishes map[string]*backward.Request

func (w wishes) add(id draft.ID, edit backward.Edit) {
	if w[id.Level] == nil {
		w[id.Level] = &backward.Request{Edits: map[meaning.Key]backward.Edit{}}
	}
	w[id.Level].Edits[id.Key], w[id.Level].Order = edit, append(w[id.Level].Order, id.Key)
}

func (w wishes) of(level string) backward.Request {
	if w[level] == nil {
		return backward.Request{}
	}
	return *w[level]
}

func (w wishes) has(level string, key meaning.Key) bool {
	_, ok := w.of(level).Edits[key]
	return ok
}

// A shaper edits the models so that some entities change, and every other meaning stays as it is.
type shaper struct {
	before draft.Models
	// side is the target that the edit comes from; nil for an edit of no target's.
	side   *draft.Side
	wanted wishes
	// tidies says that the wanted entities are as they were, and only want a better form.
	tidies bool
}

// Models replaces some models, if all then checks and no entity changes its meaning.
func Models(before draft.Models, edited map[*forward.Level]*domainjson.Model) (draft.Models, error) {
	return shaper{before: before}.replace(edited)
}

func (sh shaper) replace(edited map[*forward.Level]*domainjson.Model) (draft.Models, error) {
	models, err := sh.store(sh.before, edited)
	if err != nil {
		return models, err
	}
	return sh.mend(models)
}

func (sh shaper) carry() (draft.Models, map[draft.ID][]backward.Rule, error) {
	for {
		models, rules, err := sh.shape(sh.before, sh.wanted)
		if err == nil {
			models, err = sh.mend(models)
		}
		if named, ok := errors.AsType[refusal](err); !ok || !sh.tryLiteral(named) {
			return models, rules, err
		}
	}
}

// tryLiteral has refused first values and predicates written out in place of keys, and reports whether there were any.
func (sh shaper) tryLiteral(refused refusal) (retry bool) {
	for id := range refused {
		if edit := sh.wanted.of(id.Level).Edits[id.Key]; edit.Entity != nil && mayHaveKeys(edit.Entity) && !edit.Literal {
			edit.Literal, retry = true, true
			sh.wanted[id.Level].Edits[id.Key] = edit
		}
	}
	return retry
}

func mayHaveKeys(e *meaning.Entity) bool {
	return (e.Init != nil && e.Relation != nil) || statement.Read(e.Formula) != nil
}

func (sh shaper) store(models draft.Models, edited map[*forward.Level]*domainjson.Model) (draft.Models, error) {
	models, err := models.Edit(edited)
	// B text has one file a level, so it can give a constant to one that has no context.
	if sh.side != nil && sh.side.Side() == trace.BSystem {
		models, _ = withContexts(models, isStaticName, func(string) string { return "" }, nil)
	}
	if broken := models.BrokenSince(sh.before); err == nil && len(broken) > 0 {
		err = sh.blame(models, broken)
	}
	return models, err
}

func (sh shaper) shape(models draft.Models, wished wishes) (draft.Models, map[draft.ID][]backward.Rule, error) {
	var rulesOf backward.Shaper
	rules, edited := map[draft.ID][]backward.Rule{}, map[*forward.Level]*domainjson.Model{}
	for _, level := range models.Levels {
		request, stale := wished.of(level.Name), sh.staleDrops(level)
		if level.Broken || (len(request.Order) == 0 && len(stale) == 0 && !rulesOf.Reaches(level)) {
			continue
		}
		request.Level, request.TypeConstants = level, models.Options.TypeConstants
		if request.Tidies = sh.tidies; sh.tidies || (sh.side != nil && sh.side.Level(level.Name).Adopted) {
			request.Project = sh.project(models, level)
		}
		request.IsDerived = func(key meaning.Key) bool { return sh.isDerived(level, key) }
		model, applied := rulesOf.Shape(request)
		model.Drops = slices.DeleteFunc(model.Drops, func(name string) bool { return slices.Contains(stale, name) })
		edited[level] = model
		for _, a := range applied {
			id := draft.ID{Level: level.Name, Key: a.Key}
			rules[id] = append(rules[id], a.Rule)
		}
	}
	models, err := sh.store(models, edited)
	return models, rules, err
}

func (sh shaper) isDerived(level *forward.Level, key meaning.Key) bool {
	if sh.tidies {
		return key.Space == meaning.Names && sh.wanted.has(level.Name, key)
	}
	return sh.side != nil && sh.side.Level(level.Name).Link(key).Derived
}

// project returns what a level and those that see it are to mean.
func (sh shaper) project(models draft.Models, owner *forward.Level) (entities []*meaning.Entity) {
	for _, level := range models.Seers(owner.Name) {
		wanted := sh.wanted.of(level.Name)
		for _, e := range level.Entities {
			if !sh.wanted.has(level.Name, e.Key()) {
				entities = append(entities, e.Normal())
			}
		}
		for _, key := range wanted.Order {
			if e := wanted.Edits[key].Entity; e != nil {
				entities = append(entities, e)
			}
		}
	}
	return entities
}

// staleDrops lists the variables that a level drops and that this edit takes away.
func (sh shaper) staleDrops(level *forward.Level) []string {
	return slices.DeleteFunc(slices.Clone(level.Dropped), func(name string) bool {
		_, owner := level.Lookup(name)
		if owner == nil {
			return true
		}
		key := meaning.Key{Name: name}
		// It may only move to another level above.
		return !sh.wanted.has(owner.Name, key) || slices.ContainsFunc(level.Visible(), func(above *forward.Level) bool {
			wanted := sh.wanted.of(above.Name).Edits[key].Entity
			return above != level && wanted != nil && wanted.Sort == meaning.Variable
		})
	})
}

func modelChange(level *forward.Level, rule, element string) finding.Change {
	return finding.Change{To: trace.Model, Action: finding.Changed, Rule: rule, Model: level.Name, Element: element, File: level.Doc.File()}
}
