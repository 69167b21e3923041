package reconcile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// absent is how a conflict shows a side that does not have the element.
const absent = "(absent)"

// judge gives every difference its verdict. It reports whether the user's
// decisions ended a conflict, which calls for another round.
func (p *planner) judge() (decided bool) {
	var all []*difference
	byEntity := map[entityID][]*difference{}
	for _, s := range p.sides {
		for _, v := range s.active() {
			for _, d := range v.differences {
				if d.verdict = d.weigh(); d.outcome == agreed {
					d.agree(v.level.Entity(d.key))
					continue
				}
				if d.checkCarriage(); p.contestedNames[d.id()] {
					d.outcome, d.reason = held, heldByOwnConflict
				}
				all = append(all, d)
				if d.outcome != toTarget || d.hasBase {
					byEntity[d.id()] = append(byEntity[d.id()], d)
				}
			}
		}
	}
	for _, group := range byEntity {
		weighTargets(group)
	}
	p.holdBack(all)
	reported := map[entityID]bool{}
	for _, d := range all {
		if d.outcome == conflicting && !reported[d.id()] {
			reported[d.id()] = true
			group := byEntity[d.id()]
			if !slices.Contains(group, d) {
				group = append(group, d)
			}
			decided = p.raise(d, group, all) || decided
		}
		if d.outcome == held && d.reason != "" && d.reason != heldByOwnConflict {
			p.round.pending = append(p.round.pending, Pending{d.key.Name, d.view.level.Name, d.reason, d.place()})
		}
	}
	return decided
}

// checkCarriage stops an edit that its destination cannot take.
func (d *difference) checkCarriage() {
	v, p := d.view, d.view.side.planner
	if d.outcome == held {
		d.stop(d.reason)
	}
	if cause, ok := p.refused[d.id()]; ok && d.outcome == toModel {
		d.stop("the model cannot take it: " + cause)
	}
	if d.outcome != toTarget {
		return
	}
	if cause, ok := p.unwritable[sideEntity{v.side.Side(), d.id()}]; ok {
		d.stop(fmt.Sprintf("it cannot be written to %s: %s", v.side.Title(), cause))
	} else if d.isForeign() {
		d.verdict = conflictOver(d.pushed, "changed in the model, but another tool generates it in "+v.side.Title()+"; make the change in that tool")
	} else if broken := d.brokenEvents(); len(broken) > 0 && p.decided[d.id()].winner == "" {
		d.verdict = conflictOver(d.pushed, "carrying it to "+v.side.Title()+" would break "+strings.Join(broken, ", "))
		d.users = broken
	}
}

// stop holds an edit back. If it was to end a conflict, that conflict stands.
func (d *difference) stop(reason string) {
	d.outcome, d.reason = held, reason
	if decided := d.view.side.planner.decided[d.id()]; decided.winner != "" && reason != heldByOwnConflict {
		d.verdict = conflictOver(decided.fields, "that side cannot be taken as the files stand, since "+reason)
	}
}

// isForeign reports whether carrying the entity would edit what another tool owns.
func (d *difference) isForeign() bool {
	v := d.view
	if v.isForeign(v.partFor(d.section())) {
		return true
	}
	if d.model != nil && d.model.HasTypeConstant() && v.isForeign(v.static()) && (d.link == nil || d.pushed&^(1<<meaning.FieldInit|1<<meaning.FieldComment) != 0) {
		return true
	}
	if d.link == nil {
		return false
	}
	onlyInit := d.pushed == 1<<meaning.FieldInit
	if d.link.Declaration != nil && d.link.Declaration.Generated && (d.pushed.has(meaning.FieldSort) || d.pushed.has(meaning.FieldComment)) {
		return true
	}
	return slices.ContainsFunc(d.link.Carriers, func(c backward.Carrier) bool {
		isEdited := (c.Role == meaning.RoleInit && d.pushed.has(meaning.FieldInit)) || (c.Role != meaning.RoleInit && !onlyInit)
		if d.key.Space == meaning.Names && d.pushed == 1<<meaning.FieldComment {
			isEdited = false
		}
		return isEdited && !c.Implied && v.clauses(c.Section)[c.Clause].Generated
	})
}

// weighTargets finds a conflict between the two targets' edits of one entity.
func weighTargets(group []*difference) {
	if len(group) < 2 || group[0].outcome != toModel || group[1].outcome != toModel {
		return
	}
	first, second := group[0], group[1]
	clashing := allFields
	switch {
	case first.merged == nil && second.merged == nil:
		return
	case first.merged != nil && second.merged != nil:
		if clashing = second.mergeInto(first.merged, decision{}).clashing; clashing == 0 {
			return
		}
	}
	for _, d := range group {
		d.verdict = conflictOver(clashing, "changed, in different ways, in Rodin and in the B text")
	}
}

// decisionOn returns the side that the user chose for a conflict, or "".
func (p *planner) decisionOn(id ConflictID) trace.Side {
	if winner, ok := p.in.Request.Decisions[id]; ok {
		return winner
	}
	return p.in.Request.TakeAll
}

// raise reports a conflict over an entity, unless the user has decided it.
func (p *planner) raise(d *difference, group, all []*difference) (decided bool) {
	var fields fieldSet
	for _, other := range group {
		fields |= other.clashing
	}
	conflict := p.describe(d, group, fields)
	known, winner := p.decided[d.id()], p.decisionOn(conflict.ConflictID)
	if winner != "" && p.canWin(winner, d.view.level.Name) && fields&^known.fields != 0 {
		p.decided[d.id()] = decision{winner, fields | known.fields}
		if winner == d.view.side.Side() && d.target == nil {
			p.decideDependents(d, all)
		}
		return true
	}
	p.round.conflicts = append(p.round.conflicts, conflict)
	for _, other := range group {
		// The doubt has to outlast the file's stamp, which any write replaces.
		if other.outcome == conflicting && (other.isDisputed() || other.mayBeStale()) {
			link := other.base
			link.Origin, link.Disputed = cmp.Or(link.Origin, trace.Model), true
			other.view.base.Links[linkKey(other.key)] = link
		}
	}
	return false
}

func (p *planner) canWin(winner trace.Side, level string) bool {
	s := p.side(winner)
	return winner == trace.Model || (s != nil && s.views[level].state == active)
}

// decideDependents accepts, with a deletion, those on the same side that it cannot go without.
func (p *planner) decideDependents(deleted *difference, all []*difference) {
	for _, d := range all {
		_, known := p.decided[d.id()]
		if !known && d.view.side == deleted.view.side && d.outcome == conflicting && d.model != nil && d.view.sees(deleted.view) &&
			slices.Contains(d.model.Uses(), deleted.key.Name) && (d.target == nil || !slices.Contains(d.target.Uses(), deleted.key.Name)) {
			p.decided[d.id()] = decision{d.view.side.Side(), d.clashing}
			if d.target == nil {
				p.decideDependents(d, all)
			}
		}
	}
}

func (v *view) sees(other *view) bool {
	return v.level == other.level || slices.Contains(v.level.Visible(), other.level)
}

func (p *planner) describe(d *difference, group []*difference, fields fieldSet) Conflict {
	level := d.view.level
	conflict := Conflict{
		ConflictID: ConflictID{level.Name, linkKey(d.key)}, Reason: d.reason, File: d.place().File,
		Base: show(meaning.ValuesOf(d.base.Target), fields), Sides: map[trace.Side]string{trace.Model: showEntity(level.Entity(d.key), fields)},
	}
	if source := level.Source(d.key); source != nil && source.Name != d.key.Name {
		conflict.Aliases = append(conflict.Aliases, source.Name)
	}
	for _, pair := range d.base.Labels.Pairs() {
		conflict.Aliases = append(conflict.Aliases, pair.Value)
	}
	for _, s := range p.sides {
		if v := s.views[level.Name]; v.state == active {
			conflict.Sides[s.Side()] = absent
			if link := v.reading.Link(d.key); link != nil {
				conflict.Sides[s.Side()] = showEntity(link.Entity, fields)
			}
		}
	}
	for _, other := range group {
		conflict.Users = append(conflict.Users, other.users...)
	}
	return conflict
}

func showEntity(e *meaning.Entity, fields fieldSet) string {
	if e == nil {
		return absent
	}
	return show(e.Normal().Values(), fields)
}

// show spells the chosen fields of a state.
func show(values meaning.Values, fields fieldSet) string {
	if values[meaning.FieldSort] == "" {
		return absent
	}
	var parts []string
	for f := range meaning.FieldFormerName {
		switch {
		case !fields.has(f) || (values[f] == "" && fields == allFields):
		case values[f] == "":
			parts = append(parts, f.String()+": none")
		default:
			parts = append(parts, f.String()+": "+values[f])
		}
	}
	return strings.Join(parts, "; ")
}

// place is where the target has the entity, or the file that would have it.
func (d *difference) place() diag.Place {
	place := diag.Place{File: d.view.partFor(d.section()).file.path}
	switch {
	case d.link == nil:
	case d.link.Declaration != nil:
		place.Line, place.Column = d.link.Declaration.Origin.Line, d.link.Declaration.Origin.Column
	case d.target != nil:
		origin := d.view.clauses(d.section())[d.link.Carriers[0].Clause].Origin
		place.Line, place.Column = origin.Line, origin.Column
	}
	return place
}
