package reconcile

import (
	"slices"
	"strings"

	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
)

// vanishing returns the names that an edit takes away from its destination.
func (d *difference) vanishing() []string {
	if d.key.Space != meaning.Names {
		return nil
	}
	var names []string
	switch d.outcome {
	case toModel:
		if d.merged == nil && !d.isAbsorbed() {
			names = append(names, d.key.Name)
		}
	case toTarget:
		hasMoved := d.model == nil && d.view.level.TypeOf(d.key.Name) != nil
		if d.target != nil && !hasMoved && (d.model == nil || (d.target.Sort == meaning.Variable && d.model.Sort != meaning.Variable)) {
			names = append(names, d.key.Name)
		}
		if d.link != nil && d.link.TypeConstant != "" && (d.model == nil || !d.model.HasTypeConstant()) && !hasMoved && d.view.level.TypeOf(d.link.TypeConstant) == nil {
			names = append(names, d.link.TypeConstant)
		}
	}
	return names
}

// guardDeletions stops each deletion of a name that is still in use, and reports whether there was one.
func (p *planner) guardDeletions(all []*difference) (stopped bool) {
	for _, s := range p.sides {
		for _, direction := range []outcome{toModel, toTarget} {
			names := map[string]bool{}
			var deletions []*difference
			for _, d := range all {
				if d.view.side != s || d.outcome != direction {
					continue
				}
				if gone := d.vanishing(); len(gone) > 0 {
					deletions = append(deletions, d)
					for _, name := range gone {
						names[name] = true
					}
				}
			}
			if len(deletions) == 0 {
				continue
			}
			uses := s.usesAfter(direction, names, all)
			for _, d := range deletions {
				stopped = d.guard(uses) || stopped
			}
		}
	}
	return stopped
}

// A user is something that goes on using a name.
type user struct {
	view  *view
	where string
	// isHeld marks an edit that would end the use, once it can be made.
	isHeld bool
}

// usesAfter finds, for each name, what would still use it in the model or the target after this round's edits.
func (s *side) usesAfter(direction outcome, names map[string]bool, all []*difference) map[string][]user {
	uses, edits := map[string][]user{}, map[entityID]*difference{}
	for _, d := range all {
		if d.view.side == s {
			edits[d.id()] = d
		}
	}
	for _, v := range s.ordered() {
		add := func(used []string, where string, isHeld bool) {
			for _, name := range used {
				if u := (user{v, where, isHeld}); names[name] && !slices.Contains(uses[name], u) {
					uses[name] = append(uses[name], u)
				}
			}
		}
		entity := func(e *meaning.Entity, file string) {
			d := edits[entityID{v.level.Name, e.Key()}]
			switch {
			case d != nil && d.outcome == toModel && direction == toModel && d.merged != nil:
				e = d.merged
			case d != nil && d.outcome == direction:
				return
			}
			isWaiting := d != nil && (d.outcome == held || d.outcome == waiting) && d.hasBase
			add(e.Uses(), e.Name+" in "+file, isWaiting)
		}
		if direction == toModel {
			for _, e := range v.level.Entities {
				entity(e, v.level.Doc.File())
			}
		} else if v.state == active {
			for _, link := range v.reading.Links {
				if link.Entity != nil {
					entity(link.Entity, v.partFor(backward.SectionOf(link.Entity.Sort)).file.path)
				}
			}
			v.unreadUses(names, func(name, where string) { add([]string{name}, where, false) })
		}
	}
	return uses
}

// unreadUses visits the uses of names in events and in pending formulas.
func (v *view) unreadUses(names map[string]bool, visit func(name, where string)) {
	for _, use := range v.eventUsers(names) {
		visit(use.Name, use.Where)
	}
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants, backward.Actions} {
		clauses := v.clauses(section)
		for i := range clauses {
			clause := &clauses[i]
			if v.labelStatus(section, clause.Label) != labelPending && (section != backward.Actions || !v.isOwnRefinement(clause)) {
				continue
			}
			for _, name := range target.NamesIn(clause) {
				if names[name] && !assigns(clause, name) {
					visit(name, strings.TrimSpace(clause.Label+" in "+v.partFor(section).file.path))
				}
			}
		}
	}
}

// guard stops a deletion while something uses its name.
func (d *difference) guard(uses map[string][]user) (stopped bool) {
	v, s := d.view, d.view.side
	var blocking []string
	isHeld := false
	for _, name := range d.vanishing() {
		for _, u := range uses[name] {
			// A variable that becomes a constant is still there to be read.
			if !u.view.sees(v) || (d.outcome == toTarget && d.model != nil && name == d.key.Name && !strings.HasPrefix(u.where, "event")) {
				continue
			}
			// A name that has moved down a level is still there for that level.
			if d.outcome == toTarget && d.model == nil && u.view.level.TypeOf(name) != nil {
				continue
			}
			if isHeld = isHeld || u.isHeld; !u.isHeld {
				blocking = append(blocking, u.where)
			}
		}
	}
	winner := s.planner.decided[d.id()].winner
	switch {
	case d.outcome == toTarget && d.model == nil && d.target == nil && len(blocking) > 0:
		// The type constant of a deleted relation has found another use, and is read as a set of its own from now on.
		v.forget(d.key)
		d.outcome, v.isOutdated = held, true
	case len(blocking) > 0 && d.outcome == toModel:
		d.verdict = conflictOver(allFields, "deleted in "+s.Title()+", but the model still uses it: "+strings.Join(blocking, ", "))
		d.users = blocking
	case len(blocking) > 0 && winner == "":
		d.verdict = conflictOver(allFields, "deleted in the model, but still used by "+strings.Join(blocking, ", "))
		if d.model != nil {
			d.reason = "changed in the model in a way that would break " + strings.Join(blocking, ", ")
		}
		d.users = blocking
	case isHeld:
		d.stop("its deletion waits for a pending edit of something that uses it")
	case d.outcome == toTarget && slices.ContainsFunc(s.ordered(), func(other *view) bool {
		return other.state == paused && other.base != nil && len(other.base.Files) > 0 && other.sees(v)
	}):
		d.stop("its deletion waits for a paused file that may use it")
	default:
		return false
	}
	return true
}
