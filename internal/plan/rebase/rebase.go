// Package rebase repairs a stale save: it applies again, to what an editor
// saved, the changes that the editor had not seen.
package rebase

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
)

// Item names a declaration or a clause that the model has a counterpart for.
type Item struct {
	// Name is an identifier, a clause's label, or the variable that an action sets.
	Name string
	// Clause tells a formula of Section from a declaration.
	Clause  bool
	Section backward.Section
}

// Result is a repaired component.
type Result struct {
	// Merged has the saved component's origins, so that it can update that file.
	// Where both sides changed an item, it has the saved version.
	Merged *bsystem.Component
	// Contested has those items.
	Contested map[Item]bool
}

// Merge applies to saved what changed from seen, which its editor started from, to latest.
// The names in asSaved stay as the save has them: it deletes none that is declared there, and adds no formula or event that uses another.
func Merge(seen, latest, saved *bsystem.Component, asSaved ...string) Result {
	m := &merger{contested: map[Item]bool{}, revived: revivedNames(seen, latest, saved, asSaved), dropped: deletedNames(seen, saved)}
	for _, name := range asSaved {
		m.dropped[name] = m.dropped[name] || !m.revived[name]
	}
	merged := m.component(seen, latest, saved)
	if untyped := untypedAdditions(latest, saved, merged); len(untyped) > 0 {
		maps.Copy(m.dropped, untyped)
		merged = m.component(seen, latest, saved)
	}
	return Result{Merged: merged, Contested: m.contested}
}

type merger struct {
	contested map[Item]bool
	// revived has the names that were deleted, but that the editor has since put to use.
	revived map[string]bool
	// dropped has those that the editor has deleted, or has left no place for.
	dropped map[string]bool
}

func (m *merger) component(seen, latest, saved *bsystem.Component) *bsystem.Component {
	merged := saved.Clone()
	merged.Comment = pick(seen.Comment, latest.Comment, saved.Comment)
	merged.Refines = pick(seen.Refines, latest.Refines, saved.Refines)
	merged.Sees = mergeList(names, seen.Sees, latest.Sees, saved.Sees)
	declarations := m.declarations()
	merged.Sets = mergeList(declarations, seen.Sets, latest.Sets, saved.Sets)
	merged.Constants = mergeList(declarations, seen.Constants, latest.Constants, saved.Constants)
	merged.Variables = mergeList(declarations, seen.Variables, latest.Variables, saved.Variables)
	merged.Axioms = mergeList(m.clauses(backward.Axioms), seen.Axioms, latest.Axioms, saved.Axioms)
	merged.Invariants = mergeList(m.clauses(backward.Invariants), seen.Invariants, latest.Invariants, saved.Invariants)
	merged.Variants = mergeList(usersClauses, seen.Variants, latest.Variants, saved.Variants)
	seenEvents, savedEvents := withLatestLabels(seen.Events, latest.Events, merged.Events)
	merged.Events = mergeList(m.events(), seenEvents, latest.Events, savedEvents)
	return merged
}

// pick is the three-way merge of one value, in which the saved one wins.
func pick[T comparable](seen, latest, saved T) T {
	if saved == seen {
		return latest
	}
	return saved
}

var names = kind[string]{
	key:   func(name *string) string { return *name },
	same:  func(_, _ *string) bool { return true },
	merge: func(_, _, saved *string) (string, bool) { return *saved, true },
	fresh: func(name string) string { return name },
}

var parameters = kind[bsystem.Declaration]{
	key:  func(d *bsystem.Declaration) string { return d.Name },
	same: func(a, b *bsystem.Declaration) bool { return a.Comment == b.Comment },
	merge: func(seen, latest, saved *bsystem.Declaration) (bsystem.Declaration, bool) {
		merged := *saved
		merged.Comment = pick(seen.Comment, latest.Comment, saved.Comment)
		return merged, merged.Comment == latest.Comment || seen.Comment == latest.Comment
	},
	fresh: func(d bsystem.Declaration) bsystem.Declaration {
		d.Origin = bsystem.Origin{}
		return d
	},
}

func (m *merger) declarations() kind[bsystem.Declaration] {
	k := parameters
	k.isNeeded = func(d *bsystem.Declaration) bool { return m.revived[d.Name] }
	k.isUnwanted = func(d *bsystem.Declaration) bool { return m.dropped[d.Name] }
	k.contest = func(key string) { m.contested[Item{Name: key}] = true }
	return k
}

func sameFormula(a, b *bsystem.Clause) bool {
	return a.Text == b.Text || (a.Formula != nil && formula.Same(a.Formula, b.Formula))
}

var usersClauses = kind[bsystem.Clause]{
	key: func(c *bsystem.Clause) string { return c.Label },
	same: func(a, b *bsystem.Clause) bool {
		return sameFormula(a, b) && a.Label == b.Label && a.Comment == b.Comment && a.Theorem == b.Theorem
	},
	merge: func(seen, latest, saved *bsystem.Clause) (bsystem.Clause, bool) {
		merged := *saved
		merged.Comment = pick(seen.Comment, latest.Comment, saved.Comment)
		merged.Label = pick(seen.Label, latest.Label, saved.Label)
		merged.Theorem = pick(seen.Theorem, latest.Theorem, saved.Theorem)
		if sameFormula(seen, saved) && !sameFormula(seen, latest) {
			merged.Text, merged.Formula, merged.Enumerates = latest.Text, latest.Formula, latest.Enumerates
		}
		isWhole := sameFormula(&merged, latest) || sameFormula(seen, latest)
		if list := mergeMembers(seen, latest, saved); !isWhole && list != nil {
			if isWhole = true; !formula.Same(list, saved.Formula) {
				merged.Text, merged.Formula = "", list
			}
		}
		return merged, isWhole && (merged.Comment == latest.Comment || seen.Comment == latest.Comment)
	},
	fresh: func(c bsystem.Clause) bsystem.Clause {
		c.Origin = bsystem.Origin{}
		return c
	},
}

func (m *merger) clauses(section backward.Section) kind[bsystem.Clause] {
	k := usersClauses
	k.isNeeded = func(c *bsystem.Clause) bool {
		return len(m.revived) > 0 && slices.ContainsFunc(target.NamesIn(c), func(name string) bool { return m.revived[name] })
	}
	k.isUnwanted = func(c *bsystem.Clause) bool {
		return len(m.dropped) > 0 && membersIn(c) == nil && slices.ContainsFunc(target.NamesIn(c), func(name string) bool { return m.dropped[name] })
	}
	k.contest = func(key string) { m.contested[Item{key, true, section}] = true }
	if section == backward.Actions {
		k.key = actionKey
	}
	return k
}

// actionKey knows an action by its variable, which only one may set; B text gives it no label.
func actionKey(action *bsystem.Clause) string {
	if action.Formula == nil {
		return action.Label + action.Text
	}
	return action.Formula.Vars[0].Name
}

func (m *merger) events() kind[bsystem.Event] {
	return kind[bsystem.Event]{
		key: func(e *bsystem.Event) string { return e.Label },
		same: func(a, b *bsystem.Event) bool {
			return a.Body == b.Body && a.Comment == b.Comment && a.Extended == b.Extended && a.Convergence == b.Convergence &&
				slices.Equal(a.Refines, b.Refines) && parameters.sameLists(a.Parameters, b.Parameters) &&
				usersClauses.sameLists(slices.Concat(a.Guards, a.Witnesses, a.Actions), slices.Concat(b.Guards, b.Witnesses, b.Actions))
		},
		merge: m.event,
		isUnwanted: func(e *bsystem.Event) bool {
			return slices.ContainsFunc(e.Refines, func(label string) bool { return m.dropped[label] })
		},
		fresh: func(e bsystem.Event) bsystem.Event {
			e.Origin, e.Parameters = bsystem.Origin{}, mergeList(parameters, nil, e.Parameters, nil)
			for _, clauses := range []*[]bsystem.Clause{&e.Guards, &e.Witnesses, &e.Actions} {
				*clauses = mergeList(usersClauses, nil, *clauses, nil)
			}
			return e
		},
	}
}

func (m *merger) event(seen, latest, saved *bsystem.Event) (bsystem.Event, bool) {
	merged := *saved
	merged.Body = pick(seen.Body, latest.Body, saved.Body)
	merged.Comment = pick(seen.Comment, latest.Comment, saved.Comment)
	merged.Extended = pick(seen.Extended, latest.Extended, saved.Extended)
	merged.Convergence = pick(seen.Convergence, latest.Convergence, saved.Convergence)
	merged.Refines = mergeList(names, seen.Refines, latest.Refines, saved.Refines)
	merged.Parameters = mergeList(parameters, seen.Parameters, latest.Parameters, saved.Parameters)
	merged.Guards = mergeList(usersClauses, seen.Guards, latest.Guards, saved.Guards)
	merged.Witnesses = mergeList(usersClauses, seen.Witnesses, latest.Witnesses, saved.Witnesses)
	actions := usersClauses
	if saved.Label == bsystem.Initialisation {
		actions = m.clauses(backward.Actions)
	}
	merged.Actions = mergeList(actions, seen.Actions, latest.Actions, saved.Actions)
	relabelAdded(merged.Actions)
	return merged, true
}

// relabelAdded gives another label to each added action whose own is taken, as after a rename on both sides.
func relabelAdded(actions []bsystem.Clause) {
	uses := map[string]int{}
	for _, action := range actions {
		uses[action.Label]++
	}
	for i := range actions {
		for action := &actions[i]; action.Label != "" && uses[action.Label] > 1 && action.Origin == (bsystem.Origin{}); {
			uses[action.Label]--
			action.Label += "_"
			uses[action.Label]++
		}
	}
}
