package goals

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/diag"
)

// level is a Machine with the indexes that keep Reconcile linear. Events are
// edited here, and storeEvents hands them back to the component.
type level struct {
	Machine
	parent   *level
	children []*level

	order  []*bsystem.Event
	events map[string]*bsystem.Event
	// twins has a second event of a label, which Rodin rejects.
	twins map[string]*bsystem.Event
	gone  map[*bsystem.Event]bool
	// refiners lists, by abstract label, the events that have refined it at any time.
	refiners map[string][]*bsystem.Event
	// introduces holds the goals of this very depth.
	introduces map[string]bool
	// wasRefined holds the abstract events that a skeleton refined at the last sync.
	wasRefined map[string]bool
	// theorems has the links of the goal theorems among the invariants.
	theorems   map[string]Link
	variables  map[string]bool
	invariants map[string]int
	behaviours map[string]*behaviour
	changed    bool
	// isRelinked says that the tree has just given an event of the level another header.
	isRelinked bool
}

func newLevel(machine Machine, parent *level) *level {
	l := &level{
		Machine: machine, parent: parent,
		events: map[string]*bsystem.Event{}, twins: map[string]*bsystem.Event{}, gone: map[*bsystem.Event]bool{}, refiners: map[string][]*bsystem.Event{},
		introduces: map[string]bool{}, wasRefined: map[string]bool{}, theorems: map[string]Link{},
		variables: map[string]bool{}, invariants: map[string]int{}, behaviours: map[string]*behaviour{},
	}
	if l.Env == nil {
		l.Env = formula.Types{}
	}
	if parent != nil {
		parent.children = append(parent.children, l)
	}
	if l.Component == nil {
		return l
	}
	for _, event := range l.Component.Events {
		l.add(&event)
	}
	for _, variable := range l.Component.Variables {
		l.variables[variable.Name] = true
	}
	for i, invariant := range slices.Backward(l.Component.Invariants) {
		l.invariants[invariant.Label] = i
	}
	return l
}

func (l *level) readable() bool { return l != nil && l.Component != nil }

func (l *level) isText() bool { return l.Component.Kind == bsystem.System }

// drops reports whether name is a variable of the parent that ends here.
func (l *level) drops(name string) bool {
	return l.parent != nil && l.parent.variables[name] && !l.variables[name]
}

// declares reports whether a parameter or a bound variable would shadow name.
func (l *level) declares(name string) bool {
	for ancestor := l; ancestor != nil; ancestor = ancestor.parent {
		if ancestor.variables[name] {
			return true
		}
	}
	return l.Env.TypeOf(name) != nil
}

func (l *level) add(event *bsystem.Event) {
	l.order = append(l.order, event)
	if l.events[event.Label] == nil {
		l.events[event.Label] = event
	} else {
		l.twins[event.Label] = event
	}
	l.indexRefines(event)
}

func (l *level) indexRefines(event *bsystem.Event) {
	for _, abstract := range l.abstractions(event) {
		if !slices.Contains(l.refiners[abstract], event) {
			l.refiners[abstract] = append(l.refiners[abstract], event)
		}
	}
}

// abstractions returns the labels that event refines. In B text, its own label says so.
func (l *level) abstractions(event *bsystem.Event) []string {
	if l.isText() && len(event.Refines) == 0 {
		return []string{event.Label}
	}
	return event.Refines
}

// refining returns the events that now refine the parent's event of that label.
func (l *level) refining(label string) []*bsystem.Event {
	return slices.DeleteFunc(slices.Clone(l.refiners[label]), func(event *bsystem.Event) bool {
		return l.gone[event] || !slices.Contains(l.abstractions(event), label)
	})
}

func (l *level) remove(event *bsystem.Event) {
	l.gone[event] = true
	delete(l.events, event.Label)
}

func (l *level) storeEvents() {
	l.Component.Events = nil
	for _, event := range l.order {
		if !l.gone[event] {
			l.Component.Events = append(l.Component.Events, *event)
		}
	}
}

func (l *level) place(origin bsystem.Origin) diag.Place {
	return diag.Place{File: l.File, Line: origin.Line, Column: origin.Column}
}
