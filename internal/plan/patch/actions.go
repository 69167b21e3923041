package patch

import (
	"slices"
	"strconv"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
)

// FreeLabel returns the label, with a number after it if it is taken.
func FreeLabel(label string, taken func(string) bool) string {
	free := label
	for n := 1; taken(free); n++ {
		free = label + "_" + strconv.Itoa(n)
	}
	return free
}

// Actions edits an initialisation variable by variable.
type Actions struct {
	actions []bsystem.Clause
	// assigns maps a variable to its action; removed marks the actions that are gone.
	assigns map[string]int
	removed map[int]bool
	labels  map[string]bool
	// orphans lost their action because they shared it.
	orphans []string
	changed bool
}

// NewActions starts on a machine's actions. Reserved has the labels of the
// initialisations above and below, which an extended event would inherit.
func NewActions(machine *bsystem.Component, reserved []string) *Actions {
	a := &Actions{
		actions: backward.Clauses(nil, machine, backward.Actions),
		assigns: map[string]int{}, removed: map[int]bool{}, labels: map[string]bool{},
	}
	for _, label := range reserved {
		a.labels[label] = true
	}
	for i, action := range a.actions {
		a.labels[action.Label] = true
		a.index(i)
	}
	return a
}

func (a *Actions) index(i int) {
	if node := a.actions[i].Formula; node != nil {
		for _, variable := range node.Vars {
			a.assigns[variable.Name] = i
		}
	}
}

// On returns what the initialisation does to a variable, or nil.
func (a *Actions) On(variable string) *formula.Node {
	i, ok := a.assigns[variable]
	if !ok {
		return nil
	}
	return backward.ActionOn(a.actions[i].Formula, position(a.actions[i].Formula, variable))
}

func position(action *formula.Node, variable string) int {
	return slices.IndexFunc(action.Vars, func(v *formula.Node) bool { return v.Name == variable })
}

// Set makes an action the one of its variables, under the label of the one that it replaces.
func (a *Actions) Set(action bsystem.Clause) {
	first := action.Formula.Vars[0].Name
	if formula.Same(a.On(first), action.Formula) {
		return
	}
	a.changed = true
	if i, ok := a.assigns[first]; ok && isMultiple(a.actions[i].Formula) && action.Formula.Op == formula.BecomesEqual {
		node := *a.actions[i].Formula
		node.Args = slices.Clone(node.Args)
		node.Args[position(&node, first)] = action.Formula.Args[0]
		a.actions[i].Text, a.actions[i].Formula = "", &node
		return
	}
	slot := -1
	for _, variable := range action.Formula.Vars {
		i, ok := a.assigns[variable.Name]
		if a.Remove(variable.Name); ok && a.removed[i] && slot < 0 {
			slot = i
		}
	}
	if slot < 0 {
		label := FreeLabel(action.Label, func(label string) bool { return a.labels[label] })
		slot, a.actions, a.labels[label] = len(a.actions), append(a.actions, bsystem.Clause{Label: label}), true
	}
	a.actions[slot].Text, a.actions[slot].Formula = "", action.Formula
	delete(a.removed, slot)
	a.index(slot)
}

func isMultiple(action *formula.Node) bool {
	return action.Op == formula.BecomesEqual && len(action.Vars) > 1
}

// Remove takes a variable out of the initialisation.
func (a *Actions) Remove(variable string) {
	i, ok := a.assigns[variable]
	if !ok {
		return
	}
	a.changed = true
	delete(a.assigns, variable)
	node := *a.actions[i].Formula
	if isMultiple(&node) {
		at := position(&node, variable)
		node.Vars, node.Args = slices.Delete(slices.Clone(node.Vars), at, at+1), slices.Delete(slices.Clone(node.Args), at, at+1)
		a.actions[i].Text, a.actions[i].Formula = "", &node
		return
	}
	a.removed[i] = true
	for _, other := range node.Vars {
		if other.Name != variable {
			delete(a.assigns, other.Name)
			a.orphans = append(a.orphans, other.Name)
		}
	}
}

// Finish writes the actions back. A variable that lost a shared action gets the one that the model gives it.
func (a *Actions) Finish(machine *bsystem.Component, byModel func(variable string) *bsystem.Clause) {
	for i := 0; i < len(a.orphans); i++ {
		if action := byModel(a.orphans[i]); action != nil && a.On(a.orphans[i]) == nil {
			a.Set(*action)
		}
	}
	if !a.changed {
		return
	}
	kept := make([]bsystem.Clause, 0, len(a.actions)-len(a.removed))
	for i, action := range a.actions {
		if !a.removed[i] {
			kept = append(kept, action)
		}
	}
	if machine.Event(bsystem.Initialisation) == nil {
		machine.Events = slices.Insert(machine.Events, 0, bsystem.Event{Label: bsystem.Initialisation})
	}
	machine.Event(bsystem.Initialisation).Actions = kept
}
