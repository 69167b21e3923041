package goals

import (
	"cmp"
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/threeway"
	"kaossync/internal/syntax/diag"
)

// Input is one target's machines, and what is known about them.
type Input struct {
	// Tree is nil when there is no valid goals file; nothing is removed then.
	Tree *Tree
	// Machines lists parents before their children.
	Machines []Machine
	// Links are those of the last Output for this target.
	Links []Link
	// Choices end conflicts, by Conflict.Element.
	Choices map[string]threeway.Outcome
	// Kept has the events that the user keeps as their own, though the tree would remove them with no conflict.
	Kept map[string]bool
}

// Machine is the component that holds one level's events.
type Machine struct {
	// Parent is the nearest ancestor of Level that has a machine.
	Level, Parent string
	File          string
	// Component is edited in place. It is nil while its file is paused.
	Component *bsystem.Component
	// Goals is the level's goal machine as it stands, or nil. GoalsTaken says that another component has its name.
	Goals      *bsystem.Component
	GoalsTaken bool
	// Env types every visible name, and the variables dropped at this level.
	Env formula.Env
	// Fresh says that the file is being created: nothing in it is the user's.
	Fresh bool
	// Saved says that the user has just saved edits of their own in the file.
	Saved bool
}

// Link records an event that the goal tree accounts for, or a theorem that an earlier version left among the invariants.
type Link struct {
	Level string `json:"level"`
	Kind  string `json:"kind"`
	Label string `json:"label"`
	// Written is the header that the goal last gave the event, or the
	// fingerprint of the theorem as it was last generated.
	Written string `json:"written"`
	// Comment is the fingerprint of the comment that the goal last gave the event.
	Comment string `json:"comment,omitempty"`
	// Kept records what the user chose in place of Written.
	Kept string `json:"kept,omitempty"`
}

// The kinds of Link.
const (
	eventLink   = "event"
	theoremLink = "theorem"
)

// Output is what Reconcile did, and what it could not do.
type Output struct {
	// Links is sorted.
	Links []Link
	// Changed names the levels whose component was edited.
	Changed     []string
	Changes     []Change
	Pending     []Pending
	Conflicts   []Conflict
	Diagnostics []diag.Diagnostic
}

// EventRule is the Rule of a change to a goal's event.
const EventRule = "goal-" + eventLink

// Change is one edit. Rule is "goal-event" or "goal-theorem".
type Change struct {
	Level, Element, Rule, What string
	// InGoals says that the edit is of the level's goal machine.
	InGoals bool
}

// Pending is an event or a theorem that is left as it was until Reason goes away.
type Pending struct{ Level, Element, Reason string }

// Conflict is an event that waits for the user's choice.
type Conflict struct{ Level, Element, Reason string }

type linkKey struct{ level, kind, label string }

type reconciler struct {
	choices map[string]threeway.Outcome
	kept    map[string]bool
	levels  []*level
	byName  map[string]*level
	links   map[linkKey]Link
	out     Output
}

// Reconcile brings the machines' events in line with the tree. A second call, with the
// links of the first, changes nothing.
func Reconcile(in Input) Output {
	r := newReconciler(in)
	r.detachInherited()
	if in.Tree != nil {
		r.reconcileEvents(in.Tree)
	}
	return r.finish()
}

func (r *reconciler) finish() Output {
	for _, l := range r.levels {
		if l.changed {
			l.storeEvents()
			r.out.Changed = append(r.out.Changed, l.Level)
		}
	}
	r.out.Links = slices.SortedFunc(maps.Values(r.links), compareLinks)
	return r.out
}

func newReconciler(in Input) *reconciler {
	r := &reconciler{choices: in.Choices, kept: in.Kept, byName: map[string]*level{}, links: map[linkKey]Link{}}
	for _, machine := range in.Machines {
		r.addLevel(machine)
	}
	if in.Tree != nil {
		for _, listed := range in.Tree.Levels {
			if r.byName[listed.Name] == nil {
				r.addLevel(Machine{Level: listed.Name})
			}
		}
	}
	for _, link := range in.Links {
		l := r.byName[link.Level]
		if l != nil || in.Tree == nil {
			r.setLink(link)
		}
		if l != nil && link.Kind == theoremLink {
			l.theorems[link.Label] = link
		}
		if l != nil && link.abstraction() != link.Label {
			l.wasRefined[link.abstraction()] = true
		}
	}
	return r
}

func (r *reconciler) addLevel(machine Machine) {
	l := newLevel(machine, r.byName[machine.Parent])
	r.levels, r.byName[machine.Level] = append(r.levels, l), l
}

func (r *reconciler) setLink(link Link) {
	r.links[linkKey{link.Level, link.Kind, link.Label}] = link
}

func compareLinks(a, b Link) int {
	return cmp.Or(cmp.Compare(a.Level, b.Level), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Label, b.Label))
}

func (r *reconciler) change(l *level, kind, element, what string) {
	l.changed = true
	r.out.Changes = append(r.out.Changes, Change{Level: l.Level, Element: element, Rule: "goal-" + kind, What: what})
}

func (r *reconciler) postpone(l *level, element, reason string) {
	r.out.Pending = append(r.out.Pending, Pending{Level: l.Level, Element: element, Reason: reason})
}

// merge decides an event's case, and reports a conflict for the reason given.
func (r *reconciler) merge(l *level, element string, c threeway.Case, reason string) threeway.Outcome {
	c.Choice = r.choices[element]
	outcome := threeway.Merge(c)
	if outcome == threeway.Conflict {
		r.out.Conflicts = append(r.out.Conflicts, Conflict{Level: l.Level, Element: element, Reason: reason})
	}
	return outcome
}

func (r *reconciler) warn(code string, place diag.Place, message, hint string) {
	r.out.Diagnostics = append(r.out.Diagnostics,
		diag.Diagnostic{Severity: diag.Warning, Code: code, Place: place, Message: message, Hint: hint})
}
