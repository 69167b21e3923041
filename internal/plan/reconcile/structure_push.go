package reconcile

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/rules/backward"
	"kaossync/trace"
)

func (e *edit) pushStructure() {
	for i, pt := range e.parts {
		want, generated := e.wanted[i], e.generated[i]
		link := e.base.Links[headerKey(pt.Part)]
		before := referencesOf(want)
		switch {
		case pt.file.data == nil:
			want.Refines, want.Sees, want.Comment = generated.Refines, slices.Clone(generated.Sees), generated.Comment
			if start := generated.Event(bsystem.Initialisation); start != nil {
				want.Events = []bsystem.Event{{Label: start.Label, Extended: start.Extended, Witnesses: slices.Clone(start.Witnesses)}}
			}
		case e.structure.references == toTarget && before != link.Target:
			want.Refines, want.Sees = generated.Refines, slices.Clone(generated.Sees)
		case e.structure.references == toTarget:
			applyReferences(want, link.Model, generated)
		}
		want.Name = pt.Component
		if pt.file.data == nil || e.structure.references == toTarget {
			e.base.Links[headerKey(pt.Part)] = trace.Link{Origin: trace.Model, Model: referencesOf(generated), Target: referencesOf(want)}
		}
		// The context repeats the machine's comment, unless the user has given it its own.
		isComment := e.structure.comment == toTarget && (pt == e.commentPart() || want.Comment == e.commentPart().component.Comment) && !e.isForeign(pt)
		if isComment {
			want.Comment = generated.Comment
		}
		change := Change{To: e.side.Side(), Action: Changed, Rule: ruleStructure, Model: e.level.Name, Element: pt.Component, File: pt.file.path}
		switch {
		case pt.file.data == nil:
			change.Action, change.Rule = Added, ruleComponent
		case isComment:
			change.Rule = string(backward.RuleComment)
		case before == referencesOf(want):
			continue
		}
		e.side.changes = append(e.side.changes, change)
	}
}

// applyReferences makes in a component the changes that the model made, and keeps the user's own references.
func applyReferences(c *bsystem.Component, was trace.State, generated *bsystem.Component) {
	if was.Get("refines") != generated.Refines {
		c.Refines = generated.Refines
	}
	wasSeen := func(name string) bool { return slices.Contains(was.Pairs(), trace.Pair{Key: "sees", Value: name}) }
	c.Sees = slices.DeleteFunc(c.Sees, func(name string) bool { return wasSeen(name) && !slices.Contains(generated.Sees, name) })
	for _, name := range generated.Sees {
		if !wasSeen(name) && !slices.Contains(c.Sees, name) {
			c.Sees = append(c.Sees, name)
		}
	}
}
