package goals

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
)

// refiners returns the sub-goals whose events refine that of their goal. Under AND and
// MILESTONE that is the one which completes the goal: the others are steps that it cannot see.
func (r *reconciler) refiners(goal *Goal, l *level) []*Goal {
	subs := goal.Children
	if goal.Operator == Or || len(subs) == 0 {
		return subs
	}
	linked := func(sub *Goal) (Link, bool) {
		link, found := r.links[linkKey{l.Level, eventLink, sub.Name}]
		return link, found
	}
	allNew := !slices.ContainsFunc(subs, func(sub *Goal) bool {
		link, _ := linked(sub)
		return link.Written != header{}.String()
	})
	if allNew && !l.wasRefined[goal.Name] {
		// Earlier versions made them all new events, and they stay so until the sub-goals change.
		return nil
	}
	if goal.Operator == And {
		// AND has no order, so the one that has the part keeps it.
		byLink := filtered(subs, func(sub *Goal) bool {
			link, _ := linked(sub)
			return link.abstraction() == goal.Name
		})
		byEvent := filtered(subs, func(sub *Goal) bool { return l.refines(sub.Name, goal.Name) })
		for _, found := range [...][]*Goal{byLink, byEvent} {
			if len(found) == 1 {
				return found
			}
		}
	}
	return subs[len(subs)-1:]
}

func filtered[T any](list []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), func(item T) bool { return !keep(item) })
}

// refines reports whether the level has an event of that label which refines the abstract one.
func (l *level) refines(label, abstract string) bool {
	return l.events[label] != nil && slices.Contains(l.abstractions(l.events[label]), abstract)
}

// checkRefines warns where an event that is the user's by now is at odds with the tree.
func (r *reconciler) checkRefines(s slot, event *bsystem.Event) {
	l := s.level
	isLeftToAnother := !s.carried && s.parent != nil && s.parent.Operator == And &&
		slices.ContainsFunc(s.parent.Children, func(sub *Goal) bool { return l.refines(sub.Name, s.parent.Name) })
	switch {
	case isClosed(event):
		r.warn("goal-event-closed", l.place(event.Origin),
			fmt.Sprintf("event %s can never happen, but its goal is no longer refined", s.Name), "delete its false guard")
	case s.abstraction != "" && !l.refines(s.Name, s.abstraction) && !isLeftToAnother:
		r.warn("goal-event-refines", l.place(event.Origin),
			fmt.Sprintf("by the goal tree, event %s refines %s, but it does not", s.Name, s.abstraction), "make it refine "+s.abstraction)
	case s.carried && !l.isText() && !event.Extended && !hasBody(event):
		if name := l.obstacle(s.abstraction); name != "" {
			r.warn("goal-event-not-extended", l.place(event.Origin),
				fmt.Sprintf("event %s is empty: the abstract event uses %s, which it cannot inherit here", s.Name, name),
				"write its body over this level's variables")
		}
	}
}

// abstractChanges returns the variables of the level above that an event assigns here.
func (l *level) abstractChanges(label string) []string {
	return filtered(l.behaviour(label).assigned, func(name string) bool { return l.parent.variables[name] })
}

// checkChanges warns of an event that changes a variable of the level above which
// its abstract event leaves alone. Rodin asks for a proof that it keeps its value.
func (r *reconciler) checkChanges(s slot) {
	l, event := s.level, s.level.events[s.Name]
	if event == nil || l.isText() || !l.parent.readable() || l.behaviour(s.Name).err != nil {
		return
	}
	changes := l.abstractChanges(s.Name)
	for _, label := range event.Refines {
		abstract := l.parent.behaviour(label)
		changes = filtered(changes, func(name string) bool { return abstract.err == nil && !slices.Contains(abstract.assigned, name) })
	}
	if len(changes) == 0 {
		return
	}
	why := "refines no event"
	if len(event.Refines) > 0 {
		why = event.Refines[0] + ", which it refines, does not"
	}
	r.warn("goal-changes-abstract-variable", l.place(event.Origin),
		fmt.Sprintf("event %s changes %s of %s, and %s, so %[1]s/%[5]s/EQL cannot be proved", s.Name, strings.Join(changes, ", "), l.Parent, why, changes[0]),
		s.wayOut(changes))
}

// wayOut says how to get a refinement that can be proved.
func (s slot) wayOut(changes []string) string {
	l, goal, names := s.level, s.Name, strings.Join(changes, ", ")
	if !s.carried && s.parent != nil {
		goal = s.parent.Name
	}
	isOutside := func(name string) bool { return !slices.Contains(l.parent.behaviour(goal).assigned, name) }
	if goal == s.Name || slices.ContainsFunc(changes, isOutside) {
		return fmt.Sprintf("let %s of %s change %s too, or change a variable of %s in its place", goal, l.Parent, names, l.Level)
	}
	isShared := slices.ContainsFunc(s.parent.Children, func(sub *Goal) bool { return sub != s.Goal && len(l.abstractChanges(sub.Name)) > 0 })
	if s.parent.Operator == Or || !isShared {
		return fmt.Sprintf("make it the event that refines %s", goal)
	}
	return fmt.Sprintf(`Event-B cannot share what %s does among several events: list %s under "drops" in the model %s, `+
		"give the sub-goals variables of their own with a gluing invariant, and let the one that completes %[1]s refine it", goal, names, l.Level)
}
