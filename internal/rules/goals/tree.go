// Package goals turns a SysML/KAOS goal tree into event skeletons, and keeps
// the obligations of its refinements true to the events as they stand.
//
// Parse and Check read the tree. Reconcile edits the machines of one target in
// memory, against the links that its last call returned. Oblige then states the
// obligations, in a goal machine for each level. No file is touched.
package goals

import (
	"fmt"
	"iter"
	"slices"

	"kaossync/internal/syntax/diag"
)

// Operator is the way a goal is refined.
type Operator uint8

// The operators; a leaf has None.
const (
	None Operator = iota
	And
	Or
	Milestone
)

// String returns the operator's JSON key, "" for None.
func (o Operator) String() string {
	return [...]string{"", "and", "or", "milestone"}[o]
}

// Tree is the content of a goals file.
type Tree struct {
	Comment string
	// Levels[n] is the model that the goals at depth n belong to.
	Levels []Level
	Goals  []*Goal
}

// Level names a model.
type Level struct {
	Name  string
	Place diag.Place
}

// Goal is a node of the tree. Its name is the label of its event.
type Goal struct {
	Name     string
	Comment  string
	Operator Operator
	Children []*Goal
	Place    diag.Place
}

// node is a goal with its position in the tree.
type node struct {
	*Goal
	parent *Goal
	depth  int
}

// nodes yields every goal, each before its sub-goals.
func (t *Tree) nodes() iter.Seq[node] {
	return func(yield func(node) bool) {
		var walk func(goals []*Goal, parent *Goal, depth int) bool
		walk = func(goals []*Goal, parent *Goal, depth int) bool {
			for _, goal := range goals {
				if !yield(node{goal, parent, depth}) || !walk(goal.Children, goal, depth+1) {
					return false
				}
			}
			return true
		}
		walk(t.Goals, nil, 0)
	}
}

// Check holds the levels against the models: each has a machine, which refines
// the machine of the level before it.
func (t *Tree) Check(parentOf func(model string) (parent string, hasMachine, exists bool)) []diag.Diagnostic {
	var found []diag.Diagnostic
	previous := ""
	for _, level := range t.Levels {
		_, hasMachine, exists := parentOf(level.Name)
		switch {
		case !exists:
			found = append(found, fault("unknown-level", level.Place,
				fmt.Sprintf("there is no model called %q", level.Name), "a level is the name of a model"))
		case !hasMachine:
			found = append(found, fault("level-without-machine", level.Place,
				fmt.Sprintf("model %q has no machine to hold events", level.Name), "leave it out of levels, or give it a machine"))
		case previous != "" && refinedMachine(level.Name, parentOf) != previous:
			found = append(found, fault("level-order", level.Place,
				fmt.Sprintf("the machine of %q does not refine that of %q, the level before it", level.Name, previous),
				"list one chain of models, from the most abstract, with no gaps"))
		}
		previous = ""
		if exists && hasMachine {
			previous = level.Name
		}
	}
	return found
}

// refinedMachine returns the nearest ancestor that has a machine.
func refinedMachine(model string, parentOf func(string) (string, bool, bool)) string {
	var seen []string
	model, _, _ = parentOf(model)
	for model != "" && !slices.Contains(seen, model) {
		parent, hasMachine, _ := parentOf(model)
		if hasMachine {
			return model
		}
		seen, model = append(seen, model), parent
	}
	return ""
}

func fault(code string, place diag.Place, message, hint string) diag.Diagnostic {
	return diag.Diagnostic{Severity: diag.Error, Code: code, Place: place, Message: message, Hint: hint}
}

// Has reports whether a goal has that name.
func (t *Tree) Has(name string) bool {
	for goal := range t.nodes() {
		if goal.Name == name {
			return true
		}
	}
	return false
}
