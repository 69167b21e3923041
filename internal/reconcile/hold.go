package reconcile

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/internal/backward"
	"kaossync/internal/meaning"
	"kaossync/internal/target"
	"kaossync/trace"
)

// blockers has the names that edits may not build on, with the side that they
// are stuck on; a conflict is stuck on every side, under the side "".
type blockers map[sideEntity]string

// heldByOwnConflict is the reason of an edit that the conflict itself reports.
const heldByOwnConflict = "it is in conflict"

// holdBack holds each edit that depends on a conflict or on something pending, and nothing else.
func (p *planner) holdBack(all []*difference) {
	stuck := blockers{}
	for {
		for progress := true; progress; {
			progress = false
			for _, d := range all {
				if d.outcome == toModel || d.outcome == toTarget {
					if cause := stuck.against(d); cause != "" {
						d.outcome, d.reason, progress = held, cause, true
					}
				}
				progress = stuck.note(d) || progress
			}
		}
		if !p.guardDeletions(all) {
			break
		}
	}
	for _, s := range p.sides {
		s.stuck = map[entityID]bool{}
		for id := range stuck {
			if id.side == "" || id.side == s.Side() {
				s.stuck[id.entityID] = true
			}
		}
	}
}

// note adds a difference that is stuck, and reports whether that is news.
func (b blockers) note(d *difference) bool {
	id, cause := sideEntity{d.view.side.Side(), d.id()}, "is pending"
	switch {
	case d.outcome == conflicting || d.view.side.planner.contestedNames[d.id()]:
		id.side, cause = "", "is in conflict"
	case d.outcome != held && d.outcome != waiting:
		return false
	}
	_, known := b[id]
	b[id] = cause
	return !known
}

// against returns why an edit has to wait, or "".
func (b blockers) against(d *difference) string {
	v := d.view
	if b[sideEntity{"", d.id()}] != "" {
		return heldByOwnConflict
	}
	hasPaused := slices.ContainsFunc(v.side.ordered(), func(other *view) bool { return other.state == paused && v.sees(other) })
	if len(b) == 0 && !hasPaused {
		return ""
	}
	for _, name := range d.needs() {
		key := meaning.Key{Name: name}
		for _, level := range append(slices.Clone(v.level.Visible()), v.level) {
			id := entityID{level.Name, key}
			if cause := b[sideEntity{"", id}] + b[sideEntity{v.side.Side(), id}]; cause != "" {
				return fmt.Sprintf("it depends on %s, which %s", name, b.firstOf(id, v.side.Side()))
			}
			if other, e := v.side.views[level.Name], level.Entity(key); other.state == paused && e != nil && other.base.Links[linkKey(key)].Model != v.side.stateOf(e) {
				return fmt.Sprintf("it depends on %s, whose file is paused", name)
			}
		}
	}
	// A defined set cannot go without its definition.
	if label := d.definition(); label != "" {
		id := entityID{v.level.Name, backward.PredicateKey(backward.Axioms, label)}
		if cause := b.firstOf(id, v.side.Side()); cause != "" {
			return fmt.Sprintf("it depends on %s, which %s", label, cause)
		}
	}
	return ""
}

func (b blockers) firstOf(id entityID, side trace.Side) string {
	if cause := b[sideEntity{"", id}]; cause != "" {
		return cause
	}
	return b[sideEntity{side, id}]
}

func (d *difference) definition() string {
	if d.outcome == toModel && d.merged != nil {
		return d.merged.DefinedBy
	}
	if source := d.view.level.Source(d.key); d.outcome == toTarget && source != nil && source.Name == d.key.Name {
		return source.DefinedBy
	}
	return ""
}

// needs lists the names that an edit builds on, and the members that it would let go of.
func (d *difference) needs() []string {
	from, to := d.target, d.model
	if d.outcome == toModel {
		from, to = d.model, d.merged
	}
	var names []string
	if to != nil {
		names = to.Uses()
	}
	switch {
	case from != nil && to != nil && from.Sort.IsName():
		names = append(names, from.Members...)
	case from != nil && d.outcome == toModel && !from.Sort.IsName():
		// What the predicate said may now be a field of one of its names.
		names = append(names, from.Uses()...)
	}
	for _, name := range names {
		if owner := typeConstantOwner(name); owner != "" {
			names = append(names, owner)
		}
	}
	return names
}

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
			names, edits := map[string]bool{}, map[entityID]*difference{}
			var deletions []*difference
			for _, d := range all {
				if d.view.side != s {
					continue
				}
				edits[d.id()] = d
				if gone := d.vanishing(); d.outcome == direction && len(gone) > 0 {
					deletions = append(deletions, d)
					for _, name := range gone {
						names[name] = true
					}
				}
			}
			if len(deletions) == 0 {
				continue
			}
			uses := s.usesAfter(direction, names, edits)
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
func (s *side) usesAfter(direction outcome, names map[string]bool, edits map[entityID]*difference) map[string][]user {
	uses := map[string][]user{}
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
		d.outcome, d.reason = held, "it is deleted once the edits of what uses it can be made"
	case d.outcome == toTarget && slices.ContainsFunc(s.ordered(), func(other *view) bool {
		return other.state == paused && other.base != nil && len(other.base.Files) > 0 && other.sees(v)
	}):
		d.outcome, d.reason = held, "it is deleted once every file that may use it can be read"
	default:
		return false
	}
	return true
}
