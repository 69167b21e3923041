package match

import (
	"fmt"
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/trace"
)

// levelOf returns the level that a component's reference names, or nil.
func levelOf(s draft.Side, component string, part trace.Part) *forward.Level {
	for _, level := range s.Levels {
		if slices.ContainsFunc(s.Files(level.Model), func(f target.File) bool {
			return f.Component == component && (f.Part == part || f.Part == trace.System)
		}) {
			return level.Model
		}
	}
	return nil
}

// ModelFromReferences returns the model with the parent and the uses that the target's references spell.
func ModelFromReferences(s draft.Side, of *draft.Level) (*domainjson.Model, error) {
	var seen []*forward.Level
	for _, pt := range of.Parts {
		for _, name := range pt.Content.Sees {
			level := levelOf(s, name, trace.Context)
			if level == nil {
				return nil, fmt.Errorf("no model stands for %s", name)
			}
			if level != of.Model && !slices.Contains(seen, level) {
				seen = append(seen, level)
			}
		}
	}
	isSeen := func(l *forward.Level) bool {
		return slices.ContainsFunc(seen, func(s *forward.Level) bool { return s == l || slices.Contains(s.Visible(), l) })
	}
	parent := of.Model.Parent
	if machine := of.Dynamic().ContentOrNil(); machine != nil && machine.Refines != "" {
		abstraction := levelOf(s, machine.Refines, trace.Machine)
		if abstraction == nil {
			return nil, fmt.Errorf("no model stands for %s", machine.Refines)
		}
		if abstraction != target.Abstraction(of.Model) {
			parent = abstraction
		}
	} else if parent != nil && ((of.Model.Machine != "" && target.Abstraction(of.Model) != nil) || (parent.Context != "" && !isSeen(parent))) {
		parent = nil
	}
	model := of.Model.Doc.Model().Clone()
	inSight := []*forward.Level{}
	if model.Parent = ""; parent != nil {
		model.Parent, inSight = parent.Name, append(slices.Clone(parent.Visible()), parent)
	}
	model.Uses = nil
	for _, used := range slices.Concat(of.Model.Uses, seen) {
		isKept := slices.Contains(of.Model.Uses, used) && (used.Context == "" || isSeen(used)) && !slices.Contains(model.Uses, used.Name)
		if isKept || (isSeen(used) && !slices.Contains(inSight, used)) {
			model.Uses, inSight = append(model.Uses, used.Name), slices.Concat(inSight, used.Visible(), []*forward.Level{used})
		}
	}
	return model, nil
}

// FitsModel reports whether what a level's components refine and see is one way to spell its model's parent and uses.
func FitsModel(s draft.Side, of *draft.Level) bool {
	model, err := ModelFromReferences(s, of)
	now := of.Model.Doc.Model()
	return err == nil && model.Parent == now.Parent && slices.Equal(model.Uses, now.Uses)
}
