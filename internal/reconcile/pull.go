package reconcile

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/backward"
	"kaossync/internal/forward"
	"kaossync/internal/meaning"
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

// A refusal says which entities the model cannot take, and why.
type refusal map[entityID]string

func (r refusal) Error() string {
	return r[slices.MinFunc(slices.Collect(maps.Keys(r)), func(a, b entityID) int { return linkKey(a.key).Compare(linkKey(b.key)) })]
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

// refuse sets aside the entities that an error names, or else all.
func (p *planner) refuse(pulled []*difference, err error) {
	if named, ok := errors.AsType[refusal](err); ok {
		maps.Copy(p.refused, named)
		return
	}
	for _, d := range pulled {
		p.refused[d.id()] = err.Error()
	}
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

// blame finds the pulled entities behind the errors of the models.
func (pl *pull) blame(broken []*forward.Level) error {
	direct, suspects := refusal{}, map[string]string{}
	for _, level := range broken {
		for _, key := range slices.SortedFunc(maps.Keys(level.Faults), func(a, b meaning.Key) int { return linkKey(a).Compare(linkKey(b)) }) {
			fault, id := level.Faults[key], entityID{level.Name, key}
			if pl.isWanted(id) {
				direct[id] = fault.Message
			}
			suspects[key.Name] = fault.Message
			if was := pl.before.result.Level(level.Name).Entity(key); was != nil {
				for _, name := range was.Uses() {
					suspects[name] = key.Name + " would break: " + fault.Message
				}
			}
		}
	}
	if len(direct) == 0 {
		for id := range pl.wanted {
			if cause, ok := suspects[id.key.Name]; ok {
				direct[id] = cause
			}
		}
	}
	if len(direct) == 0 {
		return errors.New(pl.firstError(broken))
	}
	return direct
}

func (pl *pull) blameDeviations(edits map[entityID]backward.Edit) error {
	const cause = "no element of the model has exactly that meaning"
	named := refusal{}
	for id := range edits {
		if pl.isWanted(id) {
			named[id] = cause
		}
	}
	if len(named) == 0 {
		return errors.New(cause)
	}
	return named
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
