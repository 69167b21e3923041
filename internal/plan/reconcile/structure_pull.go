package reconcile

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/domainjson"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// levelOf returns the level that a component's reference names, or nil.
func (s *side) levelOf(component string, part trace.Part) *forward.Level {
	for _, level := range s.planner.result.Levels {
		if slices.ContainsFunc(s.Files(level), func(f target.File) bool {
			return f.Component == component && (f.Part == part || f.Part == trace.System)
		}) {
			return level
		}
	}
	return nil
}

// modelFromReferences returns the model with the parent and the uses that the target's references spell.
func (v *view) modelFromReferences() (*domainjson.Model, error) {
	var seen []*forward.Level
	for _, pt := range v.parts {
		for _, name := range pt.component.Sees {
			level := v.side.levelOf(name, trace.Context)
			if level == nil {
				return nil, fmt.Errorf("no model stands for %s", name)
			}
			if level != v.level && !slices.Contains(seen, level) {
				seen = append(seen, level)
			}
		}
	}
	isSeen := func(l *forward.Level) bool {
		return slices.ContainsFunc(seen, func(s *forward.Level) bool { return s == l || slices.Contains(s.Visible(), l) })
	}
	parent := v.level.Parent
	if machine := v.dynamic().content(); machine != nil && machine.Refines != "" {
		abstraction := v.side.levelOf(machine.Refines, trace.Machine)
		if abstraction == nil {
			return nil, fmt.Errorf("no model stands for %s", machine.Refines)
		}
		if abstraction != target.Abstraction(v.level) {
			parent = abstraction
		}
	} else if parent != nil && ((v.level.Machine != "" && target.Abstraction(v.level) != nil) || (parent.Context != "" && !isSeen(parent))) {
		parent = nil
	}
	model := v.level.Doc.Model().Clone()
	inSight := []*forward.Level{}
	if model.Parent = ""; parent != nil {
		model.Parent, inSight = parent.Name, append(slices.Clone(parent.Visible()), parent)
	}
	model.Uses = nil
	for _, used := range slices.Concat(v.level.Uses, seen) {
		isKept := slices.Contains(v.level.Uses, used) && (used.Context == "" || isSeen(used)) && !slices.Contains(model.Uses, used.Name)
		if isKept || (isSeen(used) && !slices.Contains(inSight, used)) {
			model.Uses, inSight = append(model.Uses, used.Name), slices.Concat(inSight, used.Visible(), []*forward.Level{used})
		}
	}
	return model, nil
}

func (v *view) fitsModel() bool {
	model, err := v.modelFromReferences()
	now := v.level.Doc.Model()
	return err == nil && model.Parent == now.Parent && slices.Equal(model.Uses, now.Uses)
}

// pullStructure carries references, the comment and dropped variables to the model, and reports what is in conflict.
func (p *planner) pullStructure() (busy bool) {
	for _, s := range p.sides {
		for _, v := range s.active() {
			if v.pullReferences() || v.pullComment() {
				return true
			}
		}
		if s.pullDrops() {
			return true
		}
	}
	return false
}

func (v *view) modelChange(rule, element string) Change {
	return Change{To: trace.Model, Action: Changed, Rule: rule, Model: v.level.Name, Element: element, File: v.level.Doc.File()}
}

func (v *view) pullReferences() (pulled bool) {
	p, pt := v.side.planner, v.commentPart()
	show := func(states ...trace.State) string {
		var words []string
		for _, state := range states {
			for _, pair := range state.Pairs() {
				words = append(words, pair.Key+" "+pair.Value)
			}
		}
		return strings.Join(words, ", ")
	}
	switch v.structure.references {
	case conflicting:
		var base, want, have []trace.State
		for i, pt := range v.parts {
			base, want, have = append(base, v.base.Links[headerKey(pt.Part)].Target), append(want, referencesOf(v.generated[i])), append(have, referencesOf(pt.component))
		}
		p.round.conflicts = append(p.round.conflicts, Conflict{
			ConflictID: v.headerID("structure"), Aliases: []string{v.level.Name}, File: pt.file.path, Base: show(base...),
			Reason: "the model and " + v.side.Title() + " disagree on what this level refines and sees",
			Sides:  map[trace.Side]string{trace.Model: show(want...), v.side.Side(): show(have...)},
		})
	case toModel:
		model, err := v.modelFromReferences()
		if err == nil {
			err = p.newPull(v.side).tryModels(map[*forward.Level]*domainjson.Model{v.level: model})
		}
		if err != nil {
			p.round.pending = append(p.round.pending, Pending{pt.Component, v.level.Name, "what it refines or sees cannot be carried to the model: " + err.Error(), diag.Place{File: pt.file.path}})
			return false
		}
		for _, pt := range v.parts {
			link := v.base.Links[headerKey(pt.Part)]
			link.Origin, link.Target = trace.Model, referencesOf(pt.component)
			v.base.Links[headerKey(pt.Part)] = link
		}
		p.changes = append(p.changes, v.modelChange(ruleStructure, v.level.Name))
		p.readAgain()
		return true
	}
	return false
}

// readAgain makes the next round read every level, whose scope may have changed.
func (p *planner) readAgain() {
	for _, s := range p.sides {
		for _, v := range s.active() {
			v.isOutdated = true
		}
	}
}

func (v *view) pullComment() (pulled bool) {
	p, pt := v.side.planner, v.commentPart()
	model := v.level.Doc.Model()
	switch v.structure.comment {
	case conflicting:
		p.round.conflicts = append(p.round.conflicts, Conflict{
			ConflictID: v.headerID("comment"), Aliases: []string{v.level.Name}, File: pt.file.path, Base: v.base.Links[commentKey].Model.Get("comment"),
			Reason: "the model and " + v.side.Title() + " have different comments for this level",
			Sides:  map[trace.Side]string{trace.Model: model.Comment, v.side.Side(): pt.component.Comment},
		})
	case toModel:
		model = model.Clone()
		model.Comment = pt.component.Comment
		if pulled = p.tryModel(v.level, model) == nil; pulled {
			p.changes = append(p.changes, v.modelChange(string(backward.RuleComment), v.level.Name))
		}
	}
	return pulled
}
