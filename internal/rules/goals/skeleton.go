package goals

import (
	"fmt"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/rules/threeway"
)

// keptAbsent is the Link.Kept of an event that the user chose to do without.
const keptAbsent = "absent"

// slot is a goal at a level where it has an event.
type slot struct {
	node
	level *level
	// carried says that the goal belongs to a level above.
	carried bool
	// abstraction is the label of the event that its event refines, "" for a new event.
	abstraction string
}

// reconcileEvents adds from the top and removes from the bottom, so that no
// event ever refines one that is not there.
func (r *reconciler) reconcileEvents(tree *Tree) {
	live, refined := map[*level][]slot{}, map[*level][]*Goal{}
	accounted, refines := map[linkKey]bool{}, map[*Goal]string{}
	for goal := range tree.nodes() {
		for depth := goal.depth; depth < len(tree.Levels); depth++ {
			l := r.byName[tree.Levels[depth].Name]
			accounted[linkKey{l.Level, eventLink, goal.Name}] = true
			if depth > goal.depth && goal.Operator != None {
				refined[l] = append(refined[l], goal.Goal)
				for _, sub := range r.refiners(goal.Goal, l) {
					refines[sub] = goal.Name
				}
				break
			}
			l.introduces[goal.Name] = depth == goal.depth
			s := slot{goal, l, depth > goal.depth, refines[goal.Goal]}
			if s.carried {
				s.abstraction = goal.Name
			}
			live[l] = append(live[l], s)
		}
	}
	for _, l := range r.levels {
		if l.readable() {
			for _, s := range live[l] {
				r.provide(s)
			}
		}
	}
	leftOver := r.linksOutside(accounted)
	for _, l := range slices.Backward(r.levels) {
		if !l.readable() {
			continue
		}
		for _, link := range leftOver[l.Level] {
			r.withdraw(l, link)
		}
		for _, goal := range l.formerSubGoalsFirst(refined[l]) {
			r.retire(l, goal)
		}
	}
	for _, l := range r.levels {
		for _, s := range live[l] {
			r.checkChanges(s)
		}
	}
}

// linksOutside returns, by level and sorted, the links of events that the tree no longer accounts for.
func (r *reconciler) linksOutside(accounted map[linkKey]bool) map[string][]Link {
	links := map[string][]Link{}
	for key, link := range r.links {
		if key.kind == eventLink && !accounted[key] {
			links[key.level] = append(links[key.level], link)
		}
	}
	for _, list := range links {
		slices.SortFunc(list, compareLinks)
	}
	return links
}

// header returns the skeleton that the slot calls for, or why that cannot be told yet.
func (s slot) header() (header, error) {
	label, l := s.abstraction, s.level
	if label == "" {
		return header{}, nil
	}
	abstract, err := l.parent.event(label)
	if err != nil {
		return header{}, err
	}
	extended := s.carried && l.obstacle(label) == ""
	return l.spelt(header{refines: label, extended: extended, convergence: refinedConvergence(abstract)}, s.Name), nil
}

// comment seeds the event's comment. A carried event does not repeat it, and
// the B text editor writes none.
func (s slot) comment() string {
	if s.carried || s.level.isText() {
		return ""
	}
	return s.Comment
}

// provide gives a goal its event.
func (r *reconciler) provide(s slot) {
	l := s.level
	if r.clashes(s) {
		return
	}
	want, err := s.header()
	if err != nil {
		r.postpone(l, s.Name, err.Error())
		return
	}
	last, linked := r.links[linkKey{l.Level, eventLink, s.Name}]
	next := Link{Level: l.Level, Kind: eventLink, Label: s.Name, Written: want.String(), Comment: textPrint(s.comment())}
	if l.twins[s.Name] != nil {
		r.dropTwin(l, s.Name, last)
	}
	event := l.events[s.Name]
	switch {
	case event != nil:
		if !linked {
			last = unlinked(l, event, next)
		}
		r.adjust(s, event, want, last)
	case s.carried && l.isText() && keepsVariables(l.Component, l.parent.Component):
		// It is inherited. A skip in its place would be another event, which does not refine the parent's.
		delete(r.links, linkKey{l.Level, eventLink, s.Name})
		return
	case l.Component.Generated:
		r.postpone(l, s.Name, "the machine belongs to another tool: add the event there")
		return
	case !r.mayCreate(s, last, linked):
		return
	default:
		r.create(l, s.Name, want, s.comment())
	}
	l.isRelinked = l.isRelinked || r.links[linkKey{l.Level, eventLink, s.Name}].Written != next.Written
	r.setLink(next)
	r.checkRefines(s, l.events[s.Name])
}

// dropTwin removes an untouched skeleton once the user has given its label to an event of theirs.
func (r *reconciler) dropTwin(l *level, label string, last Link) {
	own, skeleton := l.events[label], l.twins[label]
	if !l.isUntouched(skeleton, last) {
		own, skeleton = skeleton, own
	}
	if l.Component.Generated || skeleton.Generated || !l.isUntouched(skeleton, last) {
		r.postpone(l, label, "two events have that label")
		return
	}
	l.remove(skeleton)
	l.events[label] = own
	r.change(l, eventLink, label, "removed event")
}

// unlinked stands in for the link of an event that was there before its goal.
// Its header is the user's, except in a new file and where the tree closed it.
func unlinked(l *level, event *bsystem.Event, link Link) Link {
	if l.Fresh || isClosed(event) {
		link.Written = l.headerOf(event).String()
	}
	link.Comment = ""
	return link
}

// mayCreate tells an event that was never written from one that the user deleted.
func (r *reconciler) mayCreate(s slot, last Link, linked bool) bool {
	l := s.level
	isAbsent := last.Kept == keptAbsent
	isDue := !linked || wasClosed(last) || l.Fresh && !isAbsent
	if isDue || !isAbsent || r.choices[s.Name] == threeway.ToTarget {
		c := threeway.Case{ModelChanged: isDue, TargetChanged: !isDue, Doubtful: true}
		switch r.merge(l, s.Name, c, "its event was deleted or renamed, and the goal is still in the tree") {
		case threeway.ToTarget:
			return true
		case threeway.ToModel:
			last.Kept = keptAbsent
			r.setLink(last)
		default:
			return false
		}
	}
	r.warn("goal-without-event", s.Place, fmt.Sprintf("goal %s has no event in %s", s.Name, l.Level),
		"remove or rename the goal, or add an event of that name")
	return false
}

func (r *reconciler) create(l *level, label string, h header, comment string) {
	event := &bsystem.Event{Label: label, Comment: comment}
	l.reset(event, h)
	l.add(event)
	r.change(l, eventLink, label, fmt.Sprintf("added event (%s)", h))
}

// adjust follows a change of the goal wherever the event still is as it was written.
func (r *reconciler) adjust(s slot, event *bsystem.Event, want header, last Link) {
	l := s.level
	if l.Component.Generated || event.Generated {
		return
	}
	has := l.headerOf(event)
	// A variable that the user has just dropped in this file is no reason to write to it.
	isOurs := has.String() == last.Written && !hasBody(event) && (!s.carried || !l.Saved)
	if has != want && (l.Fresh || isOurs) {
		l.reset(event, want)
		r.change(l, eventLink, s.Name, fmt.Sprintf("changed event (%s)", want))
	}
	if textPrint(s.comment()) != last.Comment && textPrint(event.Comment) == last.Comment {
		event.Comment = s.comment()
		r.change(l, eventLink, s.Name, "changed comment")
	}
}

// clashes reports a goal whose name the target would refuse for an event.
func (r *reconciler) clashes(s slot) bool {
	l, other := s.level, ""
	if _, taken := l.invariants[s.Name]; taken && !l.isText() {
		other = "the label of an invariant"
	} else if l.isText() && (l.declares(s.Name) || l.Component.Name == s.Name) {
		other = "a name, which in B text no event may share,"
	} else {
		return false
	}
	r.out.Diagnostics = append(r.out.Diagnostics, fault("goal-name-clash", s.Place,
		fmt.Sprintf("%s is already %s in %s", s.Name, other, l.Level), "rename one of the two"))
	return true
}
