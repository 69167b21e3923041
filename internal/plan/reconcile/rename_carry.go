package reconcile

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// carryRenames carries one rename from a target or from the model, and reports whether it did.
func (p *planner) carryRenames() (busy bool) {
	p.contestedNames = map[entityID]bool{}
	for _, s := range p.sides {
		for _, v := range s.active() {
			if slices.ContainsFunc(v.matches(inTheTarget, false), p.carryFromTarget) {
				return true
			}
		}
	}
	var matches []match
	for _, s := range p.sides {
		for _, v := range s.active() {
			matches = append(matches, v.matches(inTheModel, true)...)
		}
	}
	return slices.ContainsFunc(matches, p.contest) || slices.ContainsFunc(matches, p.carryFromModel)
}

// carryFromTarget follows a rename that the user made by hand in a target.
func (p *planner) carryFromTarget(m match) (carried bool) {
	r, v := m.renaming(), m.gone.view
	origin := v.partFor(m.fresh.section())
	// Going back to a former name may be a stale save.
	if m.gone.mayBeStale() && slices.Contains(v.renamings(), r.reversed()) {
		return false
	}
	if _, err := v.side.seers(r); err != nil {
		return false
	}
	switch {
	case m.gone.model != nil && m.fresh.model == nil:
		if !m.isSure && !p.isRequested(r) && p.withholdGuess(m) {
			return false
		}
		if p.renameInModels(r) != nil {
			return false
		}
		for _, other := range p.sides {
			if other != v.side && other.canRename(r) {
				// Where it fails, the other target sees a rename in the model.
				_ = other.rename(r, nil)
			}
		}
	case m.gone.model == nil && m.fresh.model == nil:
		// The model deleted it or renamed it otherwise; under its new name, the two edits meet as a conflict.
		m.gone.base.Target = withFormerName(m.gone.base.Target, r.from)
		v.base.Links[linkKey(r.fromKey())] = m.gone.base
	case m.gone.model != nil:
		return false
	}
	if v.side.rename(r, origin) != nil {
		v.renameLinks(r, false, true)
		p.readAgain()
	}
	return true
}

func (p *planner) isRequested(r renaming) bool {
	request := p.in.Request.Rename
	return request != nil && request.From == r.from && request.To == r.to
}

// withholdGuess reports whether something still uses a name that may only have been replaced
// by another. That is a conflict, and any choice of side makes it a deletion and an addition.
func (p *planner) withholdGuess(m match) bool {
	r := m.renaming()
	var users []string
	for _, s := range p.sides {
		if v := s.views[r.level]; v.state == active {
			users = append(users, v.handWrittenUsers(r)...)
		}
	}
	if len(users) > 0 && p.decisionOn(ConflictID{r.level, linkKey(r.fromKey())}) == "" {
		p.raiseRename(m, m.gone.view.side.Title(), users, map[trace.Side]string{trace.Model: r.from, m.gone.view.side.Side(): r.to})
	}
	return len(users) > 0
}

func (p *planner) raiseRename(m match, where string, users []string, sides map[trace.Side]string) {
	r := m.renaming()
	if p.contestedNames[m.gone.id()] {
		return
	}
	p.contestedNames[m.gone.id()], p.contestedNames[m.fresh.id()] = true, true
	p.round.conflicts = append(p.round.conflicts, Conflict{
		ConflictID: ConflictID{r.level, linkKey(r.fromKey())}, Aliases: []string{r.to}, File: m.gone.place().File, Base: r.from, Users: users, Sides: sides,
		Reason: fmt.Sprintf("deleted or renamed to %s in %s, but still used by %s; `kaossync rename %s %s` renames it there too", r.to, where, strings.Join(users, ", "), r.from, r.to),
	})
}

// withFormerName makes an agreed state differ from any that a side can have.
func withFormerName(state trace.State, name string) trace.State {
	values := meaning.ValuesOf(state)
	values[meaning.FieldFormerName] = name
	return values.State()
}

// canRename reports whether the target has had the old name since it was last agreed, and has not yet the new one.
func (s *side) canRename(r renaming) bool {
	v := s.views[r.level]
	if v.state != active {
		return false
	}
	_, hasOld := v.base.Links[linkKey(r.fromKey())]
	return hasOld && v.reading.Link(r.fromKey()) != nil && v.reading.Link(r.toKey()) == nil
}

// contest raises a conflict for what looks like a rename in the model, if the
// target has uses of its own: a guess never reaches into events. It reports
// whether the user's decision took the rename back.
func (p *planner) contest(m match) (tookBack bool) {
	r, v := m.renaming(), m.gone.view
	id := ConflictID{r.level, linkKey(r.fromKey())}
	users, winner := v.handWrittenUsers(r), p.decisionOn(id)
	if len(users) == 0 || m.gone.target == nil || winner == trace.Model || p.isRequested(r) || p.contestedNames[m.gone.id()] {
		return false
	}
	if winner != "" && p.renameInModels(r.reversed()) == nil {
		return true
	}
	p.raiseRename(m, "the model", users, map[trace.Side]string{trace.Model: r.to, v.side.Side(): r.from})
	return false
}

// carryFromModel edits a target in place for a rename in the model. Labels made from the old name follow it, unless events use the name.
func (p *planner) carryFromModel(m match) (carried bool) {
	r, v := m.renaming(), m.gone.view
	isPending := m.gone.target == nil && r.space != meaning.Names && v.isBroken(m.gone)
	if m.gone.target == nil && !isPending && !p.contestedNames[m.gone.id()] {
		// The target deleted it; under its new name, the two edits meet as a conflict.
		m.gone.base.Model = withFormerName(m.gone.base.Model, r.from)
		v.forget(r.fromKey())
		v.base.Links[linkKey(r.toKey())] = m.gone.base
		return true
	}
	if p.contestedNames[m.gone.id()] || (r.space != meaning.Names && !isPending && v.states[m.gone.target] != m.gone.base.Target) {
		return false
	}
	isUsed := len(v.handWrittenUsers(r)) > 0
	if v.side.rename(r, nil) != nil {
		return false
	}
	if r.space == meaning.Names && !isUsed {
		v.side.read()
		for _, pt := range v.parts {
			if v.state == active {
				// Where the new label is taken, the old one will do.
				_ = v.relabelClauses(pt, generatedLabels(m.gone.base, r))
			}
		}
	}
	return true
}

// handWrittenUsers lists what uses a name in the target and has no counterpart in the model yet.
func (v *view) handWrittenUsers(r renaming) []string {
	if r.space != meaning.Names {
		return nil
	}
	var users []string
	names := map[string]bool{r.from: true, r.ofTypeConstant().from: true}
	for _, other := range v.side.active() {
		if !other.sees(v) {
			continue
		}
		other.unreadUses(names, func(_, where string) { users = append(users, where) })
		for _, d := range other.differences {
			if d.target != nil && other.states[d.target] != d.base.Target && (slices.Contains(d.target.Uses(), r.from) || (other == v && d.key == r.fromKey())) {
				users = append(users, d.key.Name+" in "+other.partFor(backward.SectionOf(d.target.Sort)).file.path)
			}
		}
	}
	return slices.Compact(users)
}
