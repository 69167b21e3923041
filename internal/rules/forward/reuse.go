package forward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
)

// mayReuse reports whether l is the same model in the same place as previous.
// A body with errors is never reused: its hints draw on every name in sight.
func (l *Level) mayReuse(previous *Level, o Options) bool {
	if previous == nil || previous.Doc != l.Doc || previous.body.broken || previous.body.typeConstants != o.TypeConstants || !previous.standsWith(o) {
		return false
	}
	return previous.implicit == l.implicit && slices.EqualFunc(previous.visible, l.visible, func(was, is *Level) bool {
		return was.Name == is.Name && previous.inherits[was] == l.inherits[is]
	})
}

// StandsWith reports whether the agreed states that the translation drew on are still as they were.
func (r *Result) StandsWith(o Options) bool {
	return !slices.ContainsFunc(r.Levels, func(l *Level) bool { return !l.standsWith(o.shared()) })
}

func (l *Level) standsWith(o Options) bool {
	for key, was := range l.body.recalled {
		if o.Agreed(l.Name, key) != was {
			return false
		}
	}
	return true
}

// changeReaches reports whether the body declares, or ever looked for, a name that has changed.
func (l *Level) changeReaches(b *body) bool {
	return slices.ContainsFunc(l.visible, func(other *Level) bool { return slices.ContainsFunc(other.changed, b.dependsOn) })
}

// DependsOn reports whether the level declares a name, or looked for it in other levels.
func (l *Level) DependsOn(name string) bool { return l.body.dependsOn(name) }

func (b *body) dependsOn(name string) bool {
	_, asked := b.foreign[name]
	return asked || b.names[name] != nil
}

// changedNames lists the names that other levels see differently in the two bodies.
func changedNames(was, is *body) []string {
	actions := comparedActions{}
	changed := differingKeys(nil, was.names, is.names, func(a, b *symbol) bool {
		return sameSymbol(a, b) && (a.entity == nil || actions.identical(a.entity.Init, b.entity.Init))
	})
	changed = differingKeys(changed, was.restarts, is.restarts, actions.identical)
	return differingKeys(changed, was.drops, is.drops, func(bool, bool) bool { return true })
}

// comparedActions spares comparing a joint action again for each of its variables.
type comparedActions map[[2]*formula.Node]bool

func (c comparedActions) identical(a, b *formula.Node) bool {
	if a == nil || len(a.Vars) == 1 {
		return identical(a, b)
	}
	same, compared := c[[2]*formula.Node{a, b}]
	if !compared {
		same = identical(a, b)
		c[[2]*formula.Node{a, b}] = same
	}
	return same
}

func differingKeys[V any](keys []string, was, is map[string]V, same func(V, V) bool) []string {
	shared := 0
	for key, old := range was {
		now, found := is[key]
		if found {
			shared++
		}
		if !found || !same(old, now) {
			keys = append(keys, key)
		}
	}
	if shared == len(is) {
		return keys
	}
	for key := range is {
		if _, found := was[key]; !found {
			keys = append(keys, key)
		}
	}
	return keys
}

func sameSymbol(a, b *symbol) bool {
	return a.fault == nil && b.fault == nil && a.closure == b.closure && a.hasVariable() == b.hasVariable() &&
		sameType(a.typ, b.typ) && sameEntity(a.entity, b.entity)
}

// sameEntity compares what another level can learn from a name's entity, its action aside.
func sameEntity(a, b *meaning.Entity) bool {
	if a == nil || b == nil {
		return a == b
	}
	if r, q := a.Relation, b.Relation; (r == nil) != (q == nil) || r != nil && (!identical(r.Domain, q.Domain) || !identical(r.Range, q.Range)) {
		return false
	}
	return a.Sort == b.Sort && slices.Equal(a.Members, b.Members) &&
		identical(a.MemberOf, b.MemberOf) && identical(a.SubsetOf, b.SubsetOf) && identical(a.Value, b.Value)
}

// identical is stricter than formula.Same: a tree that is copied into another
// level brings its bound names with it.
func identical(a, b *formula.Node) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	return a.Op == b.Op && a.Form == b.Form && a.Name == b.Name && sameType(a.OfType, b.OfType) &&
		slices.EqualFunc(a.Vars, b.Vars, identical) && slices.EqualFunc(a.Args, b.Args, identical)
}

func sameType(a, b *formula.Type) bool { return a == b || a != nil && b != nil && a.Equal(b) }
