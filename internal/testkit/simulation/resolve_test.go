package simulation

import (
	"maps"
	"slices"
	"strings"

	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/planner"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// resolveSome ends, in one command, the conflicts over one thing, and each of the others by the toss of a coin.
func (s *session) resolveSome() {
	plan := s.checkedSync()
	if len(plan.Conflicts) == 0 || s.firstPaused() < s.levels {
		return
	}
	picked := []planner.Conflict{pick(s.world, plan.Conflicts)}
	for _, c := range plan.Conflicts {
		if s.oneIn(2) {
			picked = append(picked, c)
		}
	}
	s.resolve(slices.DeleteFunc(slices.Clone(plan.Conflicts), func(c planner.Conflict) bool {
		return !slices.ContainsFunc(picked, func(one planner.Conflict) bool {
			return c.Name == one.Name || slices.ContainsFunc(s.things, func(t *thing) bool { return t.isSubjectOf(one) && t.isSubjectOf(c) })
		})
	}))
}

// resolve takes one side in some conflicts. What they show becomes that side's, and all else stays as the ledger has it.
func (s *session) resolve(conflicts []planner.Conflict) {
	winner, decisions := pick(s.world, sides), map[planner.ConflictID]trace.Side{}
	if slices.ContainsFunc(conflicts, s.isOfLevelAbove) {
		// The ledger does not follow what a refinement makes of an inherited variable.
		winner = trace.Model
	}
	for _, c := range conflicts {
		decisions[c.ConflictID] = winner
		if s.takesWrongSide {
			decisions[c.ConflictID] = sides[(slices.Index(sides, winner)+1)%len(sides)]
		}
		s.tell("resolve %s --take %s", c.Name, winner)
	}
	before, earlier := s.snapshot(), s.last
	plan, err := s.run(planner.Request{Decisions: decisions})
	s.must(err)
	s.endIfRefused(plan)
	s.requireErrorsOnlyIn(plan)
	s.requireQuiet(plan)
	s.resolves++
	now := s.snapshot()
	for _, t := range s.things {
		disputed := s.disputedIn(t, conflicts)
		if t.uses != nil && len(s.disputedIn(t.uses, conflicts)) > 0 && before.views[winner][t.uses.name()]|before.views[winner][t.name()] == 0 && !t.isInConflict(plan) {
			// A deletion takes along those on the same side that it cannot go without.
			disputed = s.disputedIn(t, earlier.Conflicts)
		}
		for _, c := range disputed {
			s.choose(c, winner, before, now, slices.ContainsFunc(plan.Conflicts, func(c planner.Conflict) bool { return t.isSubjectOf(c) && !s.isOfLevelAbove(c) }))
		}
	}
	for _, c := range plan.Conflicts {
		isExplained := func(d diag.Diagnostic) bool { return d.Code == finding.CodeNotResolved }
		s.require(decisions[c.ConflictID] == "" || slices.ContainsFunc(plan.Diagnostics, isExplained), "taking %s leaves the conflict over %s, and does not say why", winner, c.Name)
	}
	s.excuseByOthers(before)
	s.check(plan)
	s.last = plan
}

func (s *session) isOfLevelAbove(c planner.Conflict) bool { return c.Kind == trace.Inherited }

// disputedIn returns the cells of a thing that some conflicts put to the user.
func (s *session) disputedIn(t *thing, conflicts []planner.Conflict) (cells []*cell) {
	for _, conflict := range conflicts {
		shown := strings.Join(slices.Sorted(maps.Values(conflict.Sides)), "\n")
		switch {
		case s.isOfLevelAbove(conflict):
		case t.isItemOf(conflict) && s.viewOf(shown)[t.name()] != 0:
			return t.cells
		case !t.isSubjectOf(conflict):
		case strings.Contains(shown, finding.Absent) || t.kind.staysHome || s.entry(t).excuses.has(forked):
			return t.cells
		default:
			for _, c := range t.cells {
				if s.viewOf(shown)[c] != 0 {
					cells = append(cells, c)
				}
			}
		}
	}
	return cells
}

// choose enters the user's choice for one cell. The check that follows holds the files to it.
func (s *session) choose(c *cell, winner trace.Side, before, now snapshot, isHeld bool) {
	entry, chosen := s.entry(c.thing), before.views[winner][c]
	switch {
	case c.kind.staysHome && !c.isShownOn(winner):
		chosen = s.agreed[c]
	case !c.isShownOn(winner) && before.views[winner][c.name()] != 0:
		// B text has no comments. Where the model and Rodin disagree on one, either may stand.
		if chosen = s.live(c); chosen.count() > 1 || before.views[trace.Model][c]&^chosen != 0 {
			chosen = 0
		}
	}
	entry.touched = len(s.story)
	switch {
	case entry.excuses.has(forked) && isHeld:
		s.set(c, s.live(c)&now.anywhere(c))
	case entry.excuses.has(forked):
		s.set(c, s.live(c)&now.anywhere(c)&chosen)
	case isHeld && now.views[trace.Model][c] == before.views[trace.Model][c] && now.anywhere(c) == before.anywhere(c):
		// The choice could not be carried out, so all is as it was.
	default:
		s.set(c, chosen)
	}
}

// baseGivesBack tries, on a copy, whether taking the base of a thing's conflicts puts values that no file has into the model again.
func (s *session) baseGivesBack(c *cell, missing values, plan *planner.Plan) bool {
	decisions := map[planner.ConflictID]trace.Side{}
	for _, conflict := range plan.Conflicts {
		if c.isSubjectOf(conflict) && s.viewOf(conflict.Base)[c]&missing != 0 {
			decisions[conflict.ConflictID] = planner.Base
		}
	}
	trial := s.fork("")
	_, err := trial.run(planner.Request{Decisions: decisions})
	s.must(err)
	s.excused[onlyInBase]++
	return missing&^s.viewOf(trial.get(filesOf(trace.Model, c.level)[0]))[c] == 0
}
