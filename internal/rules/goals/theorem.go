package goals

import (
	"fmt"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

func (r *reconciler) reconcileTheorems(tree *Tree) {
	owed := tree.owed()
	accounted := Owned(tree, nil).theorems
	leftOver := r.linksOutside(accounted, theoremLink)
	for _, l := range r.levels {
		if !l.readable() || l.isText() {
			continue
		}
		if l.Component.Generated {
			for _, o := range owed[l.Level] {
				r.postpone(l, o.label, "the machine belongs to another tool")
			}
			continue
		}
		for _, o := range owed[l.Level] {
			r.keepTheorem(l, o)
		}
		r.withdrawTheorems(l, accounted, leftOver[l.Level])
		r.moveTheoremsDown(l)
	}
}

// keepTheorem writes an obligation's theorem, unless it already says just that.
func (r *reconciler) keepTheorem(l *level, o obligation) {
	statement, err := l.state(o)
	if err == nil && l.events[o.label] != nil {
		err = fmt.Errorf("an event of %s has the same label", l.Level)
	}
	if err != nil {
		r.postpone(l, o.label, err.Error())
		return
	}
	r.warnOfSharedVariable(l, o)
	want := bsystem.Clause{Label: o.label, Formula: statement, Theorem: true, Comment: o.String()}
	next := Link{Level: l.Level, Kind: theoremLink, Label: o.label, Written: clausePrint(want)}
	if at, present := l.invariants[o.label]; present {
		r.updateTheorem(l, &l.Component.Invariants[at], want, next)
		return
	}
	restamp(&want)
	l.Component.Invariants = append(l.Component.Invariants, want)
	r.change(l, theoremLink, o.label, "added theorem")
	r.setLink(next)
}

func (r *reconciler) updateTheorem(l *level, has *bsystem.Clause, want bsystem.Clause, next Link) {
	last := r.links[linkKey{l.Level, theoremLink, want.Label}]
	switch {
	case has.Generated:
		r.postpone(l, want.Label, "the invariant of that label belongs to another tool")
		return
	case has.Theorem && formula.Same(has.Formula, want.Formula) && l.typeCheck(has.Formula) == nil:
		// A rename changes the events and the theorem alike, but not the stamp.
		if _, _, _, found := cutStamp(has.Comment); found && !Stamped(*has) {
			restamp(has)
			r.change(l, theoremLink, want.Label, "changed comment")
		}
	case isGenerated(*has, last) || r.decisions[want.Label] == TakeModel:
		has.Text, has.Problem, has.Formula, has.Theorem = "", "", want.Formula, true
		restamp(has)
		r.change(l, theoremLink, want.Label, "changed theorem")
	default:
		// The user's version stands until it, or the events, change again.
		next.Kept = clausePrint(*has)
		if next != last && r.decide(l, want.Label, "the theorem was edited by hand, and differs from what the events give") == 0 {
			return
		}
		r.warn("goal-theorem-edited", l.place(has.Origin),
			fmt.Sprintf("theorem %s is not the one that the events give", want.Label), "delete it to have it generated again")
	}
	r.setLink(next)
}

func isGenerated(c bsystem.Clause, last Link) bool {
	return Stamped(c) || clausePrint(c) == last.Written
}

// warnOfSharedVariable points out premises that may contradict each other, and so prove anything.
func (r *reconciler) warnOfSharedVariable(l *level, o obligation) {
	assigner := map[string]string{}
	for _, name := range o.premises {
		for _, variable := range l.behaviour(name).assigned {
			if other := assigner[variable]; other != "" {
				r.warn("goal-shared-variable", l.place(l.events[name].Origin),
					fmt.Sprintf("%s and %s both assign %s, so theorem %s covers only the cases where they give it the same value",
						other, name, variable, o.label), "if one comes after the other, make them milestones")
			}
			assigner[variable] = name
		}
	}
}

// withdrawTheorems removes the theorems that the tree no longer calls for.
func (r *reconciler) withdrawTheorems(l *level, accounted map[linkKey]bool, leftOver []Link) {
	var disputed []Link
	l.Component.Invariants = slices.DeleteFunc(l.Component.Invariants, func(c bsystem.Clause) bool {
		key := linkKey{l.Level, theoremLink, c.Label}
		last, linked := r.links[key]
		if accounted[key] || c.Generated || !linked && !Stamped(c) {
			return false
		}
		if !isGenerated(c, last) {
			decision := r.decide(l, c.Label, "its refinement is gone from the tree, but the theorem was edited by hand")
			if decision == 0 {
				disputed = append(disputed, last)
			}
			if decision != TakeModel {
				return false
			}
		}
		r.change(l, theoremLink, c.Label, "removed theorem")
		return true
	})
	for _, link := range leftOver {
		delete(r.links, linkKey{l.Level, theoremLink, link.Label})
	}
	for _, link := range disputed {
		r.setLink(link)
	}
}

// moveTheoremsDown keeps the goal theorems below every invariant, since they
// need those for types and as hypotheses. The user's own theorems may rest on
// them, so they pass no more of those than they must.
func (r *reconciler) moveTheoremsDown(l *level) {
	all := l.Component.Invariants
	linked := func(c bsystem.Clause) bool {
		_, found := r.links[linkKey{l.Level, theoremLink, c.Label}]
		return found && !c.Generated
	}
	end := len(all)
	for end > 0 && (all[end-1].Theorem || linked(all[end-1])) {
		end--
	}
	var stay, moved []bsystem.Clause
	for _, c := range all[:end] {
		if !linked(c) {
			stay = append(stay, c)
			continue
		}
		c.Origin = bsystem.Origin{}
		moved = append(moved, c)
		r.change(l, theoremLink, c.Label, "moved theorem below the invariants")
	}
	if len(moved) > 0 {
		l.Component.Invariants = slices.Concat(stay, moved, all[end:])
	}
}
