package reconcile

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/target"
)

// usersOfVariable lists the events that use a variable at this level or below, through extension too.
func (v *view) usersOfVariable(name string) []string {
	var users []string
	names := map[string]bool{name: true}
	for _, other := range v.side.active() {
		if other.sees(v) && other.dynamic() != nil {
			for _, use := range other.eventUsers(names) {
				// A witness is where a dropped variable belongs.
				if other != v || !v.usesOnlyInWitnesses(use.Event, name) {
					users = append(users, use.Where)
				}
			}
		}
	}
	for _, event := range v.dynamic().component.Events {
		if event.Label != bsystem.Initialisation && v.extendsUserOf(&event, name) {
			users = append(users, v.describeEvent(&event)+", which extends one that uses it")
		}
	}
	return users
}

func mentions(clauses []bsystem.Clause, name string) bool {
	return slices.ContainsFunc(clauses, func(c bsystem.Clause) bool { return slices.Contains(target.NamesIn(&c), name) })
}

func (v *view) usesOnlyInWitnesses(label, name string) bool {
	event := v.dynamic().component.Event(label)
	return event != nil && event.Body == "" && !mentions(event.Guards, name) && !mentions(event.Actions, name)
}

// abstraction returns the view of the machine above, if it is read.
func (v *view) abstraction() *view {
	if level := target.Abstraction(v.level); level != nil && v.side.views[level.Name].state == active {
		return v.side.views[level.Name]
	}
	return nil
}

func (v *view) extendsUserOf(event *bsystem.Event, name string) bool {
	above := v.abstraction()
	if !event.Extended || len(event.Refines) == 0 || above == nil {
		return false
	}
	abstract := above.dynamic().component.Event(event.Refines[0])
	return abstract != nil && (mentions(abstract.Guards, name) || mentions(abstract.Actions, name) || above.extendsUserOf(abstract, name))
}

// extendsInitialisationOf reports whether the level inherits the other's initialisation actions.
func (v *view) extendsInitialisationOf(other *view) bool {
	for ; v != nil && v != other; v = v.abstraction() {
		if v.dynamic() == nil {
			return false
		}
		if start := v.dynamic().component.Event(bsystem.Initialisation); v.dynamic().file.data != nil && (start == nil || !start.Extended) {
			return false
		}
	}
	return v != nil
}
