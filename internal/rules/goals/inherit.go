package goals

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// Inherit starts a new machine with its parent's events, extended, as Rodin's
// Refine does. B text inherits them as it is, unless the child drops a variable
// that they might use: then each starts as skip. Reconcile has to follow.
func Inherit(child, parent *bsystem.Component) {
	if child == nil || parent == nil || child.Kind == bsystem.System && keepsVariables(child, parent) {
		return
	}
	present := map[string]bool{bsystem.Initialisation: true}
	for _, event := range child.Events {
		present[event.Label] = true
	}
	for _, abstract := range parent.Events {
		if present[abstract.Label] || isClosed(&abstract) {
			continue
		}
		present[abstract.Label] = true
		event := bsystem.Event{Label: abstract.Label}
		if child.Kind != bsystem.System {
			event.Refines, event.Extended = []string{abstract.Label}, true
			event.Convergence = refinedConvergence(&abstract)
		}
		child.Events = append(child.Events, event)
	}
}

func keepsVariables(child, parent *bsystem.Component) bool {
	kept := map[string]bool{}
	for _, variable := range child.Variables {
		kept[variable.Name] = true
	}
	return !slices.ContainsFunc(parent.Variables, func(v bsystem.Declaration) bool { return !kept[v.Name] })
}

// detachInherited turns the inherited events that Rodin would refuse into
// plain refinements. It takes the whole chain to tell, which Inherit lacks.
func (r *reconciler) detachInherited() {
	for _, l := range r.levels {
		if !l.Fresh || !l.readable() || !l.parent.readable() {
			continue
		}
		for _, event := range l.order {
			if event.Extended && event.Label != bsystem.Initialisation && l.obstacle(event.Label) != "" {
				event.Extended, l.changed = false, true
			}
		}
	}
}

// obstacle returns a name that forbids extending the parent's event here: a
// dropped variable that it uses, or a parameter that this level declares.
func (l *level) obstacle(label string) string {
	chain, _ := l.parent.chain(label)
	for _, event := range chain {
		for _, parameter := range event.Parameters {
			if l.declares(parameter.Name) && !l.parent.declares(parameter.Name) {
				return parameter.Name
			}
		}
		for _, clause := range slices.Concat(event.Guards, event.Actions) {
			if clause.Formula == nil {
				continue
			}
			names := formula.FreeNames(clause.Formula)
			if i := slices.IndexFunc(names, l.drops); i >= 0 {
				return names[i]
			}
		}
	}
	return ""
}
