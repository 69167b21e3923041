package reconcile

import (
	"slices"

	"kaossync/bsystem"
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
	case isUnknown || (result == conflicting && pt.unknownStamp):
		v.base.Links[commentKey] = trace.Link{Origin: trace.Model, Disputed: true}
	}
	return result
}

func commentState(comment string) trace.State {
	return trace.NewState(trace.Pair{Key: "comment", Value: comment})
}
