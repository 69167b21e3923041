package goals

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/rules/threeway"
)

// keptEvent is the Link.Kept of a refined goal's event that stays, as the user's.
const keptEvent = "event"

// closedComment explains a closed event to whoever finds it.
const closedComment = "Never happens here: its sub-goals take its place."

func wasClosed(link Link) bool { return strings.Contains(link.Written, ", closed") }

// withdraw removes the event of a goal that has left this level.
func (r *reconciler) withdraw(l *level, link Link) {
	event := l.events[link.Label]
	switch {
	case event == nil || link.Kept == keptEvent || l.Component.Generated || event.Generated:
	case l.isCopy(event) && l.parent != nil && !l.parent.readable():
		return
	case l.isCopy(event) && l.parent != nil && l.parent.events[link.Label] != nil:
		// It shares the fate of its abstract event, which a conflict may hold back.
	case r.clear(l, event, link, "the goal is gone from this level", nil) == held:
		return
	}
	delete(r.links, linkKey{l.Level, eventLink, link.Label})
}

// formerSubGoalsFirst puts first the goals whose event here still refines
// another's, since that decides whether the other needs closing.
func (l *level) formerSubGoalsFirst(goals []*Goal) []*Goal {
	var first, rest []*Goal
	for _, goal := range goals {
		if event := l.events[goal.Name]; event != nil && len(event.Refines) > 0 && event.Refines[0] != goal.Name {
			first = append(first, goal)
		} else {
			rest = append(rest, goal)
		}
	}
	return append(first, rest...)
}

// retire deals with a goal's event at the level of its sub-goals, which take its place.
func (r *reconciler) retire(l *level, goal *Goal) {
	if l.Component.Generated || !l.parent.readable() {
		return
	}
	key := linkKey{l.Level, eventLink, goal.Name}
	last, linked := r.links[key]
	event, want := l.events[goal.Name], l.closing(goal)
	if event != nil && !linked {
		if !l.Fresh && !l.isCopy(event) {
			return
		}
		last = Link{Level: l.Level, Kind: eventLink, Label: goal.Name, Written: l.headerOf(event).String()}
	}
	switch {
	case !l.followsTree() && (event == nil || want == nil && wasClosed(last) && l.obstacle(goal.Name) == ""):
		// Closing only spares a warning, which is not worth a write to a file that the user has just saved.
		return
	case event == nil:
		// The user may simply delete it.
		deleted := linked && wasClosed(last) && !l.Fresh
		if want != nil && !deleted {
			r.create(l, goal.Name, *want, closedComment)
		}
	case last.Kept == keptEvent || event.Generated:
		return
	case want != nil && l.headerOf(event) == *want:
	case wasClosed(last) && !l.isUntouched(event, last):
		// Reopened or filled in since it was closed: the user's choice.
		return
	default:
		switch r.clear(l, event, last, "the goal is refined at this level", want) {
		case kept:
			last.Kept = keptEvent
			r.setLink(last)
			return
		case held:
			return
		}
	}
	delete(r.links, key)
	if want != nil {
		r.setLink(Link{Level: l.Level, Kind: eventLink, Label: goal.Name, Written: want.String(), Comment: textPrint(closedComment)})
	}
}

// followsTree reports whether this sync writes the level's events anyway, or links them anew.
func (l *level) followsTree() bool { return l.changed || l.isRelinked || l.Fresh }

// closing returns the closed event that a refined goal needs, nil for none.
// Rodin warns of an event that nothing refines, and B text would inherit it.
func (l *level) closing(goal *Goal) *header {
	abstract := l.parent.eventOrInherited(goal.Name)
	if abstract == nil {
		return nil
	}
	renamed := slices.ContainsFunc(l.refining(goal.Name), func(e *bsystem.Event) bool { return e.Label != goal.Name })
	_, labelTaken := l.invariants[goal.Name]
	switch {
	case l.isText():
		return &header{closed: true}
	case renamed || labelTaken || l.obstacle(goal.Name) != "":
		return nil
	}
	return &header{refines: goal.Name, extended: true, closed: true, convergence: refinedConvergence(abstract)}
}

type outcome uint8

const (
	cleared outcome = iota
	kept
	held
)

// clear removes an event, or closes it if closing is given, along with its
// mere copies further down. Anything of the user's makes that a conflict.
func (r *reconciler) clear(l *level, event *bsystem.Event, last Link, why string, closing *header) outcome {
	if r.kept[event.Label] && l.isUntouched(event, last) {
		return kept
	}
	what := "was edited"
	if hasBody(event) {
		what = "has a body"
	}
	c := threeway.Case{ModelChanged: true, TargetChanged: !l.isUntouched(event, last)}
	switch r.merge(l, event.Label, c, fmt.Sprintf("%s, but its event %s", why, what)) {
	case threeway.ToModel:
		return kept
	case threeway.Conflict:
		return held
	}
	copies, err := l.copiesBelow(event.Label)
	if err != nil {
		if r.choices[event.Label] == threeway.ToModel {
			return kept
		}
		r.postpone(l, event.Label, fmt.Sprintf("%s, but %v", why, err))
		return held
	}
	if closing == nil {
		copies = append(copies, l)
	} else {
		l.reset(event, *closing)
		event.Comment = closedComment
		r.change(l, eventLink, event.Label, "closed event")
	}
	for _, holder := range copies {
		holder.remove(holder.events[event.Label])
		delete(r.links, linkKey{holder.Level, eventLink, event.Label})
		r.change(holder, eventLink, event.Label, "removed event")
	}
	return cleared
}

func (l *level) isUntouched(event *bsystem.Event, last Link) bool {
	return l.Fresh || !hasBody(event) && l.headerOf(event).String() == last.Written &&
		(event.Comment == "" || textPrint(event.Comment) == last.Comment)
}

// isCopy reports whether event adds nothing to the abstract event of its label.
func (l *level) isCopy(event *bsystem.Event) bool {
	return !l.Component.Generated && !event.Generated && slices.Equal(l.abstractions(event), []string{event.Label}) &&
		(l.Fresh || !hasBody(event) && (event.Comment == "" || event.Comment == closedComment))
}

// copiesBelow returns the levels that merely inherit this level's event. The
// error names what else depends on it.
func (l *level) copiesBelow(label string) ([]*level, error) {
	var copies []*level
	for _, child := range l.children {
		if !child.readable() {
			return nil, fmt.Errorf("%s may refine its event, and cannot be read", child.Level)
		}
		if child.isText() && child.events[label] == nil {
			below, err := child.copiesBelow(label)
			if err != nil {
				return nil, err
			}
			copies = append(copies, below...)
		}
		for _, event := range child.refining(label) {
			if child.introduces[event.Label] && len(event.Refines) == 0 {
				// B text: a goal that has moved down a level only looks like a refinement.
				continue
			}
			if !child.isCopy(event) || child.introduces[label] || child.events[label] != event {
				return nil, fmt.Errorf("event %s of %s still refines its event", event.Label, child.Level)
			}
			below, err := child.copiesBelow(label)
			if err != nil {
				return nil, err
			}
			copies = append(append(copies, below...), child)
		}
	}
	return copies, nil
}
