package apply

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/merge"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

func (ed *editor) editStructure(structure merge.Structure) {
	level := ed.level
	for i, pt := range level.Parts {
		want, frame := ed.wanted[i], level.Frame(i)
		link, before := level.Agreed.Links[draft.HeaderKey(pt.Part)], draft.ReferencesOf(want)
		switch {
		case pt.Data == nil:
			want.Refines, want.Sees, want.Comment = frame.Refines, slices.Clone(frame.Sees), frame.Comment
			if start := frame.Event(bsystem.Initialisation); start != nil {
				want.Events = []bsystem.Event{{Label: start.Label, Extended: start.Extended, Witnesses: slices.Clone(start.Witnesses)}}
			}
		case structure.References == threeway.ToTarget && before != link.Target:
			want.Refines, want.Sees = frame.Refines, slices.Clone(frame.Sees)
		case structure.References == threeway.ToTarget:
			applyReferences(want, link.Model, frame)
		}
		want.Name = pt.Component
		if pt.Data == nil || structure.References == threeway.ToTarget {
			level.Record(draft.HeaderKey(pt.Part), trace.Link{Origin: trace.Model, Model: draft.ReferencesOf(frame), Target: draft.ReferencesOf(want)})
		}
		// The context repeats the machine's comment, unless the user has given it its own.
		isComment := structure.Comment == threeway.ToTarget && want.Comment == level.Last().Content.Comment && !pt.IsForeign()
		if isComment {
			want.Comment = frame.Comment
		}
		change := finding.Change{To: level.Side(), Action: finding.Changed, Rule: finding.RuleStructure, Model: level.Name(), Element: pt.Component, File: pt.Path}
		if before != draft.ReferencesOf(want) {
			change.Edit = finding.HeaderID(level.Name(), "structure")
		}
		switch {
		case pt.Data == nil:
			change.Action, change.Rule, change.Edit = finding.Added, finding.RuleComponent, finding.HeaderID(level.Name(), "files")
		case isComment:
			change.Rule = string(backward.RuleComment)
		case before == draft.ReferencesOf(want):
			continue
		}
		ed.changes = append(ed.changes, change)
	}
}

// applyReferences makes in a component the changes that the model made, and keeps the user's own references.
func applyReferences(c *bsystem.Component, was trace.State, frame *bsystem.Component) {
	if was.Get("refines") != frame.Refines {
		c.Refines = frame.Refines
	}
	wasSeen := func(name string) bool { return slices.Contains(was.Pairs(), trace.Pair{Key: "sees", Value: name}) }
	c.Sees = slices.DeleteFunc(c.Sees, func(name string) bool { return wasSeen(name) && !slices.Contains(frame.Sees, name) })
	for _, name := range frame.Sees {
		if !wasSeen(name) && !slices.Contains(c.Sees, name) {
			c.Sees = append(c.Sees, name)
		}
	}
}
