package reconcile

import (
	"cmp"
	"errors"
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// The rules of changes that no backward or forward rule makes.
const (
	ruleComponent = "component"
	ruleStructure = "structure"
	ruleDrops     = "drops"
	ruleDeletion  = "deletion"
	ruleRename    = "rename"
	ruleStaleSave = "stale-save"
)

// maxPasses bounds the passes that mend what an edit did to other elements' defaults.
const maxPasses = 4

// A pull is an edit of the models that must leave every other meaning as it is.
type pull struct {
	*planner
	// side is the target that it comes from; nil for an edit of no target's.
	side   *side
	before checkpoint
	// wanted has the entities that change, and order their keys by level.
	wanted  map[entityID]backward.Edit
	order   map[string][]meaning.Key
	applied map[entityID][]backward.Rule
}

func (p *planner) newPull(s *side) *pull {
	return &pull{
		planner: p, side: s, before: p.checkpoint(),
		wanted: map[entityID]backward.Edit{}, order: map[string][]meaning.Key{},
	}
}

// pullEntities carries the edits of the first target that has any to the model.
func (p *planner) pullEntities() (busy bool) {
	for _, s := range p.sides {
		pull := p.newPull(s)
		var pulled []*difference
		for _, v := range s.active() {
			for _, d := range v.inTypingOrder() {
				if d.outcome == toModel {
					pulled, pull.order[v.level.Name] = append(pulled, d), append(pull.order[v.level.Name], d.key)
					pull.wanted[d.id()] = d.edit()
				}
			}
		}
		if len(pulled) == 0 {
			continue
		}
		if err := pull.carry(); err != nil {
			p.refuse(pulled, err)
		} else {
			pull.record(pulled)
		}
		return true
	}
	return false
}

// inTypingOrder lists the differences with the variables last, as their invariants come.
// A concept's first subset becomes its variable, and that must not depend on when the file was saved.
func (v *view) inTypingOrder() []*difference {
	position := func(d *difference) int {
		if d.target == nil || d.target.Sort != meaning.Variable || len(d.link.Carriers) == 0 {
			return -1
		}
		return d.link.Carriers[0].Clause
	}
	return slices.SortedStableFunc(slices.Values(v.differences), func(a, b *difference) int { return cmp.Compare(position(a), position(b)) })
}

func (d *difference) edit() backward.Edit {
	edit := backward.Edit{Entity: d.merged}
	if d.merged != nil && (d.pulled.has(meaning.FieldType) || d.base.Derived) {
		edit.Typing = d.link.Typing
	}
	return edit
}

// carry edits the models, or leaves them as they were and says why.
func (pl *pull) carry() error {
	for {
		applied, err := pl.shape(pl.wanted, pl.order)
		if err == nil {
			err = pl.mend()
		}
		if err == nil {
			pl.applied = applied
			return nil
		}
		pl.rollBack(pl.before)
		if named, ok := errors.AsType[refusal](err); !ok || !pl.tryLiteral(named) {
			return err
		}
	}
}

// tryLiteral gives refused variables their first value as an expression, and reports whether any had maplets.
func (pl *pull) tryLiteral(refused refusal) (retry bool) {
	for id := range refused {
		if edit := pl.wanted[id]; edit.Entity != nil && edit.Entity.Init != nil && edit.Entity.Relation != nil && !edit.Literal {
			edit.Literal, retry = true, true
			pl.wanted[id] = edit
		}
	}
	return retry
}

// tryModel replaces one model if all then checks and no entity changes its meaning.
func (p *planner) tryModel(level *forward.Level, model *domainjson.Model) error {
	return p.newPull(nil).tryModels(map[*forward.Level]*domainjson.Model{level: model})
}

func (pl *pull) tryModels(models map[*forward.Level]*domainjson.Model) error {
	err := pl.store(models)
	if err == nil {
		err = pl.mend()
	}
	if err != nil {
		pl.rollBack(pl.before)
	}
	return err
}

func (pl *pull) store(models map[*forward.Level]*domainjson.Model) error {
	for level, model := range models {
		if err := pl.editModel(level, model); err != nil {
			return err
		}
	}
	pl.translate()
	if broken := pl.newlyBroken(pl.before); len(broken) > 0 {
		return pl.blame(broken)
	}
	return nil
}

func (pl *pull) shape(edits map[entityID]backward.Edit, order map[string][]meaning.Key) (map[entityID][]backward.Rule, error) {
	var shaper backward.Shaper
	rules := map[entityID][]backward.Rule{}
	models := map[*forward.Level]*domainjson.Model{}
	for _, level := range pl.result.Levels {
		keys, stale := order[level.Name], pl.staleDrops(level)
		if level.Broken || (len(keys) == 0 && len(stale) == 0 && !shaper.Reaches(level)) {
			continue
		}
		request := backward.Request{Level: level, Order: keys, Edits: make(map[meaning.Key]backward.Edit, len(keys)), TypeConstants: pl.in.TypeConstants}
		for _, key := range keys {
			request.Edits[key] = edits[entityID{level.Name, key}]
		}
		request.IsDerived = func(key meaning.Key) bool {
			return pl.side != nil && pl.side.views[level.Name].base != nil && pl.side.views[level.Name].base.Links[linkKey(key)].Derived
		}
		model, applied := shaper.Shape(request)
		model.Drops = slices.DeleteFunc(model.Drops, func(name string) bool { return slices.Contains(stale, name) })
		models[level] = model
		for _, a := range applied {
			id := entityID{level.Name, a.Key}
			rules[id] = append(rules[id], a.Rule)
		}
	}
	return rules, pl.store(models)
}

func (pl *pull) isWanted(id entityID) bool {
	_, ok := pl.wanted[id]
	return ok
}

// staleDrops lists the variables that a level drops and that this pull takes away.
func (pl *pull) staleDrops(level *forward.Level) []string {
	return slices.DeleteFunc(slices.Clone(level.Dropped), func(name string) bool {
		_, owner := level.Lookup(name)
		if owner == nil {
			return true
		}
		edit, ok := pl.wanted[entityID{owner.Name, meaning.Key{Name: name}}]
		return !ok || (edit.Entity != nil && edit.Entity.Sort == meaning.Variable)
	})
}

// record links the pulled entities and reports them.
func (pl *pull) record(pulled []*difference) {
	for _, d := range pulled {
		level, rules := d.view.level, pl.applied[d.id()]
		change := Change{To: trace.Model, Action: Changed, Model: level.Name, Element: d.key.Name, File: level.Doc.File()}
		switch {
		case d.merged == nil:
			change.Action, rules = Removed, []backward.Rule{ruleDeletion}
			if d.isAbsorbed() {
				rules = nil
			}
		case d.model == nil && len(rules) > 0:
			change.Action, change.Declares = Added, d.key.Space == meaning.Names
			d.base = trace.Link{Origin: pl.side.Side(), Rule: string(rules[0]), Derived: true}
		}
		d.agree(level.Entity(d.key))
		if d.merged == nil && d.link != nil && pl.decided[d.id()].winner == "" {
			// A type constant that the save left behind is the user's, and is read as a set of its own from now on.
			d.view.forget(d.key)
			d.view.isOutdated = true
		}
		for _, rule := range rules {
			change.Rule = string(rule)
			pl.changes = append(pl.changes, change)
			change.Declares = false
		}
		delete(pl.applied, d.id())
	}
	// What is left moved to another element without changing its meaning.
	for _, level := range pl.result.Levels {
		for _, e := range level.Entities {
			if len(pl.applied) == 0 {
				return
			}
			if rules := pl.applied[entityID{level.Name, e.Key()}]; len(rules) > 0 {
				pl.changes = append(pl.changes, Change{To: trace.Model, Action: Changed, Rule: string(rules[0]), Model: level.Name, Element: e.Name, File: level.Doc.File()})
			}
		}
	}
}
