package reconcile

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/backward"
	"kaossync/internal/diag"
	"kaossync/internal/forward"
	"kaossync/internal/target"
	"kaossync/trace"
)

func headerKey(part trace.Part) trace.Key { return trace.Key{Kind: trace.Header, Name: string(part)} }

var commentKey = trace.Key{Kind: trace.Header, Name: "comment"}

// structure is how a level's comment, and what its components refine and see, compare with the model.
type structure struct {
	references, comment outcome
	// isIncomplete marks a file that is new, or has the wrong name inside.
	isIncomplete bool
}

func (s structure) needsPush() bool {
	return s.isIncomplete || s.references == toTarget || s.comment == toTarget
}

func (v *view) structureDiffers() bool {
	return v.structure.references != agreed || v.structure.isIncomplete ||
		slices.ContainsFunc(v.compareInherited(), func(i inheritedVariable) bool { return i.outcome != agreed || i.needsPush() })
}

func referencesOf(c *bsystem.Component) trace.State {
	var pairs []trace.Pair
	if c.Refines != "" {
		pairs = append(pairs, trace.Pair{Key: "refines", Value: c.Refines})
	}
	for _, name := range slices.Sorted(slices.Values(c.Sees)) {
		pairs = append(pairs, trace.Pair{Key: "sees", Value: name})
	}
	return trace.NewState(pairs...)
}

// threeWay is the merge of a value that has no parts.
func threeWay(modelChanged, targetChanged, same bool) outcome {
	switch {
	case same || (!modelChanged && !targetChanged):
		return agreed
	case !targetChanged:
		return toTarget
	case !modelChanged:
		return toModel
	default:
		return conflicting
	}
}

// decide turns a conflict into the user's choice, if there is one.
func (v *view) decide(result outcome, id ConflictID) outcome {
	switch winner := v.side.planner.decisionOn(id); {
	case result != conflicting || winner == "":
		return result
	case winner == v.side.Side():
		return toModel
	default:
		return toTarget
	}
}

func (v *view) headerID(what string) ConflictID {
	return ConflictID{v.level.Name, trace.Key{Kind: trace.Header, Name: v.level.Name + "." + what}}
}

func (v *view) isAdopting() bool {
	return v.side.Side() == trace.Rodin && v.side.planner.adopted[v.level.Name]
}

func (v *view) compareStructure() structure {
	generated, err := v.generate()
	if err != nil {
		return structure{}
	}
	var s structure
	modelChanged, targetChanged, isExact := false, false, true
	for i, pt := range v.parts {
		link, linked := v.base.Links[headerKey(pt.Part)]
		want, have := referencesOf(generated[i]), referencesOf(pt.component)
		s.isIncomplete = s.isIncomplete || pt.file.data == nil || pt.component.Name != pt.Component
		if pt.file.data != nil && (linked || !v.isAdopting()) {
			modelChanged, targetChanged = modelChanged || !linked || want != link.Model, targetChanged || !linked || have != link.Target
			isExact = isExact && want == have
		}
	}
	s.references = threeWay(modelChanged, targetChanged, isExact || (targetChanged && v.fitsModel()))
	if s.references == conflicting && !slices.ContainsFunc(v.parts, func(pt *part) bool { return v.base.Links[headerKey(pt.Part)].Origin == "" }) && v.editsCommute(generated) {
		s.references = toTarget
	}
	if s.references == toTarget && slices.ContainsFunc(v.parts, v.isForeign) {
		s.references = conflicting
	}
	if s.references = v.decide(s.references, v.headerID("structure")); s.references == agreed {
		v.agreeOnReferences(generated)
	}
	s.comment = v.compareComment()
	return s
}

// editsCommute reports whether the model changed only what one file refers to, and the user only another.
func (v *view) editsCommute(generated []*bsystem.Component) bool {
	for i, pt := range v.parts {
		link := v.base.Links[headerKey(pt.Part)]
		want, have := referencesOf(generated[i]), referencesOf(pt.component)
		if have != link.Target && have != want {
			return false
		}
	}
	return true
}

func (v *view) agreeOnReferences(generated []*bsystem.Component) {
	for i, pt := range v.parts {
		v.base.Links[headerKey(pt.Part)] = trace.Link{Origin: trace.Model, Model: referencesOf(generated[i]), Target: referencesOf(pt.component)}
	}
}

func (v *view) commentPart() *part { return v.parts[len(v.parts)-1] }

func (v *view) compareComment() outcome {
	pt := v.commentPart()
	want, have := v.side.Comment(v.level.Doc.Model().Comment), v.side.Comment(pt.component.Comment)
	link, linked := v.base.Links[commentKey]
	was, isUnknown := link.Model.Get("comment"), link.Disputed || (!linked && pt.unlinked)
	result := threeWay(isUnknown || want != was, isUnknown || have != was, want == have)
	if (result == toTarget && v.isForeign(pt)) || (result == toModel && pt.unknownStamp && have == "") {
		result = conflicting
	}
	switch result = v.decide(result, v.headerID("comment")); {
	case result == agreed && want == "":
		delete(v.base.Links, commentKey)
	case result == agreed:
		v.base.Links[commentKey] = trace.Link{Origin: trace.Model, Model: commentState(want), Target: commentState(want)}
	case isUnknown:
		v.base.Links[commentKey] = trace.Link{Origin: trace.Model, Disputed: true}
	}
	return result
}

func commentState(comment string) trace.State {
	return trace.NewState(trace.Pair{Key: "comment", Value: comment})
}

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

func sameButForCase(a, b string) bool { return strings.EqualFold(a, b) }
