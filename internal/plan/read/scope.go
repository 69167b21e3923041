package read

import (
	"maps"
	"slices"
	"sync"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/sieve"
	"kaossync/trace"
)

// Scope returns what a level's text is parsed in.
func Scope(s draft.Side, level *draft.Level) bsystem.Scope {
	o := outerOf(s, level)
	scope := bsystem.Scope{Types: o.types()}
	if s.Side() == trace.BSystem {
		scope.Definitions, scope.OwnerOf, scope.Spellings = s.Definitions(), o.ownerOf, o.spellings()
		for _, seen := range o.levels {
			if seen.Status == draft.Open {
				scope.Included = append(scope.Included, seen.Last().Content.Includes...)
			}
		}
		// The abstractions are among the levels in sight, and in their order.
		abstraction := target.Abstraction(level.Model)
		for _, seen := range o.levels {
			if abstraction != nil && seen.Name() == abstraction.Name && len(seen.Parts) > 0 && level.Model.Machine != "" {
				scope.Abstractions, abstraction = append(scope.Abstractions, seen.Last().Data), target.Abstraction(abstraction)
			}
		}
	}
	return scope
}

// Types returns those of a level's Scope.
func Types(s draft.Side, level *draft.Level) formula.Env { return outerOf(s, level).types() }

func (o *outer) types() formula.Env {
	if o.of.IsSkimmed {
		return draft.Environments{ownTypes{o.of.Model}, o, inheritedTypes{o.of.Model}}
	}
	return draft.Environments{o, inheritedTypes{o.of.Model}}
}

// IsVisible reports whether a level declares a name in the target, or sees one that does.
func IsVisible(s draft.Side, level *draft.Level, name string) bool {
	return level.Reading.Sort(name) != 0 || outerOf(s, level).Declares(name)
}

// outer is what the other levels of a target make visible to one.
type outer struct {
	of *draft.Level
	// levels has the nearest first.
	levels []*draft.Level
	// above has the variables of the abstract machine, and known those that were inherited when last agreed.
	above map[string]bool
	known func() map[string]draft.Inheritance
}

func outerOf(s draft.Side, level *draft.Level) *outer {
	o := &outer{of: level, levels: s.Visible(level), above: s.VariablesAbove(level), known: sync.OnceValue(level.Inheritances)}
	slices.Reverse(o.levels)
	return o
}

// find returns the level that declares a name, or nil.
func (o *outer) find(name string) *draft.Level {
	hash := sieve.HashOf(name)
	for _, l := range o.levels {
		if l.HasEntities() && l.Reading.Lacks(hash) || !l.HasEntities() && l.Model.Lacks(hash) {
			continue
		}
		var sort meaning.Sort
		if l.HasEntities() {
			sort = l.Reading.Sort(name)
		} else if e := l.Model.Entity(meaning.Key{Name: name}); e != nil && l.IsAgreed(name) {
			sort = e.Sort
		} else if owner := l.Model.Entity(meaning.Key{Name: draft.TypeConstantOwner(name)}); owner != nil && owner.HasTypeConstant() && l.IsAgreed(owner.Name) {
			sort = meaning.Constant
		}
		if sort != 0 && (sort != meaning.Variable || o.above[name]) {
			return l
		}
	}
	return nil
}

// ownerOf returns the level that has a variable and is in sight without being refined, or "".
func (o *outer) ownerOf(variable string) string {
	hash := sieve.HashOf(variable)
	for _, l := range o.levels {
		if l.Model.Lacks(hash) {
			continue
		}
		if e := l.Model.Entity(meaning.Key{Name: variable}); e != nil && e.Sort == meaning.Variable && !o.refines(l) {
			return l.Name()
		}
	}
	return ""
}

func (o *outer) refines(l *draft.Level) bool {
	above := o.of.Model.Parent
	for above != nil && above.Name != l.Name() {
		above = above.Parent
	}
	return above != nil
}

// TypeOf implements backward.Outer.
func (o *outer) TypeOf(name string) *formula.Type {
	switch l := o.find(name); {
	case l == nil && o.of.Target.IsBuiltIn(name):
		return formula.CarrierSet(name)
	case l == nil:
		return nil
	case l.HasEntities():
		return l.Reading.TypeOf(name)
	default:
		return l.Model.TypeOf(name)
	}
}

// Declares implements backward.Outer.
func (o *outer) Declares(name string) bool { return o.find(name) != nil }

// Inherits implements backward.Outer. A variable that is gone from above is not this level's own for that.
func (o *outer) Inherits(name string) bool {
	return o.above[name] || (o.known()[name].IsKept() && o.of.Variables[name] && !o.of.TypesAfresh(name))
}

// Lookup implements backward.Outer.
func (o *outer) Lookup(name string) *meaning.Entity {
	l, key := o.find(name), meaning.Key{Name: name}
	switch {
	case l == nil:
	case l.HasEntities() && l.Reading.Link(key) != nil:
		return l.Reading.Link(key).Entity
	case !l.HasEntities() && l.Model.Entity(key) != nil:
		return l.Model.Entity(key).Normal()
	}
	return nil
}

func (o *outer) spellings() map[string]string {
	all, float := map[string]string{}, sieve.HashOf("FLOAT")
	for _, l := range o.levels {
		if len(l.Spellings()) == 0 && l.Model.Lacks(float) {
			continue
		}
		// A file above may be about to declare a FLOAT of its own.
		if e := l.Model.Entity(meaning.Key{Name: "FLOAT"}); e != nil && l.Target.IsBuiltIn(e.Name) && !l.IsBuiltIn(e) {
			all[e.Name] = e.Name + "_"
		}
		maps.Copy(all, l.Spellings())
	}
	return all
}

// inheritedTypes types the variables that a level inherits in the model, which the file above may be about to get.
type inheritedTypes struct{ model *forward.Level }

// TypeOf implements formula.Env.
func (i inheritedTypes) TypeOf(name string) *formula.Type {
	if e, owner := i.model.Lookup(name); e != nil && e.Sort == meaning.Variable && owner != i.model {
		return i.model.TypeOf(name)
	}
	return nil
}

// ownTypes types the names that a model itself declares.
type ownTypes struct{ model *forward.Level }

// TypeOf implements formula.Env.
func (o ownTypes) TypeOf(name string) *formula.Type {
	owner := o.model.Entity(meaning.Key{Name: draft.TypeConstantOwner(name)})
	if o.model.Entity(meaning.Key{Name: name}) == nil && (owner == nil || !owner.HasTypeConstant()) {
		return nil
	}
	return o.model.TypeOf(name)
}
