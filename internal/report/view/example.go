package view

import (
	"slices"

	"kaossync/internal/rules/meaning"
	"kaossync/internal/verify/instance"
)

// ExampleGroup is the values of one sort of name.
type ExampleGroup struct {
	Title  string
	Values []instance.Assignment
}

// ExampleGroups arranges the level's example for reading. It leaves out an individual whose element bears its name.
func (l *Level) ExampleGroups() []ExampleGroup {
	groups := []ExampleGroup{{Title: "Sets"}, {Title: "Constants"}, {Title: "First state"}}
	for _, value := range l.Example {
		if group := &groups[value.Entity.Sort-meaning.CarrierSet]; value.Text != value.Name {
			group.Values = append(group.Values, value)
		}
	}
	return slices.DeleteFunc(groups, func(g ExampleGroup) bool { return len(g.Values) == 0 })
}
