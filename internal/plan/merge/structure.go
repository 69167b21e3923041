package merge

import (
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/match"
	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

// Structure is the merge of a level's comment, and of what its components refine and see.
type Structure struct {
	References, Comment threeway.Outcome
	// IsIncomplete marks a file that is new, or has the wrong name inside.
	IsIncomplete bool
}

// EditsTarget reports whether the level's files have to be written.
func (s Structure) EditsTarget() bool {
	return s.IsIncomplete || s.References == threeway.ToTarget || s.Comment == threeway.ToTarget
}

// Structures merges the structure of each open level. The side that it returns records what is agreed.
func Structures(s draft.Side, choices finding.Choices) (draft.Side, map[string]Structure, []finding.Conflict) {
	recorded, structures := s.Copy(), map[string]Structure{}
	var conflicts []finding.Conflict
	for _, level := range s.Open() {
		if level.IsSkimmed {
			continue
		}
		links := map[trace.Key]trace.Link{}
		structure := Structure{IsIncomplete: slices.ContainsFunc(level.Parts, func(pt draft.Part) bool { return pt.Data == nil || pt.Content.Name != pt.Component })}
		switch structure.References = weighReferences(s, level, choices); structure.References {
		case threeway.Agreed:
			for i, pt := range level.Parts {
				links[draft.HeaderKey(pt.Part)] = trace.Link{Origin: trace.Model, Model: draft.ReferencesOf(level.Frame(i)), Target: draft.ReferencesOf(pt.Content)}
			}
		case threeway.Conflict:
			conflicts = append(conflicts, choices.Explain(referencesConflict(level)))
		}
		structure.Comment, links[draft.CommentKey] = weighComment(level, choices)
		if structure.Comment == threeway.Conflict {
			conflicts = append(conflicts, commentConflict(level, links[draft.CommentKey]))
		}
		recorded.Put(level.Recording(links))
		structures[level.Name()] = structure
	}
	return recorded, structures, conflicts
}

func weighReferences(s draft.Side, level *draft.Level, choices finding.Choices) threeway.Outcome {
	id := finding.HeaderID(level.Name(), "structure")
	c := threeway.Case{Same: true, Locked: choices.Holds(id), Doubtful: choices.Holds(id), Choice: finding.Direction(choices.On(id), s.Side())}
	// Edits commute if the model changed only what one file refers to, and the user only another.
	commute := true
	for i, pt := range level.Parts {
		link, linked := level.Agreed.Links[draft.HeaderKey(pt.Part)]
		want, have := draft.ReferencesOf(level.Frame(i)), draft.ReferencesOf(pt.Content)
		if pt.Data != nil && (linked || !level.Adopted) {
			c.ModelChanged, c.TargetChanged = c.ModelChanged || !linked || want != link.Model, c.TargetChanged || !linked || have != link.Target
			c.Same = c.Same && want == have
		}
		c.Locked, commute = c.Locked || pt.IsForeign(), commute && linked && (have == link.Target || have == want)
	}
	c.Same = c.Same || (c.TargetChanged && match.FitsModel(s, level))
	c.TargetChanged = c.TargetChanged && (!c.ModelChanged || !commute)
	return threeway.Merge(c)
}

func referencesConflict(level *draft.Level) finding.Conflict {
	var base, want, have []string
	spell := func(words []string, state trace.State) []string {
		for _, pair := range state.Pairs() {
			words = append(words, pair.Key+" "+pair.Value)
		}
		return words
	}
	for i, pt := range level.Parts {
		base = spell(base, level.Agreed.Links[draft.HeaderKey(pt.Part)].Target)
		want, have = spell(want, draft.ReferencesOf(level.Frame(i))), spell(have, draft.ReferencesOf(pt.Content))
	}
	return finding.Conflict{
		ConflictID: finding.HeaderID(level.Name(), "structure"), Aliases: []string{level.Name()}, File: level.Last().Path, Base: strings.Join(base, ", "),
		Reason: "the model and " + level.Target.Title() + " disagree on what this level refines and sees",
		Sides:  map[trace.Side]string{trace.Model: strings.Join(want, ", "), level.Side(): strings.Join(have, ", ")},
	}
}

// weighComment also returns the link to record.
func weighComment(level *draft.Level, choices finding.Choices) (threeway.Outcome, trace.Link) {
	pt := level.Last()
	want, have := level.Target.Comment(level.Model.Doc.Model().Comment), level.Target.Comment(pt.Content.Comment)
	link, linked := level.Agreed.Links[draft.CommentKey]
	was := link.Model.Get("comment")
	c := threeway.Case{
		Same: want == have, ModelChanged: want != was, TargetChanged: have != was, Unknown: link.Disputed || (!linked && pt.Origin.Untraced),
		Doubtful: pt.Origin.Doubt == draft.Foreign && have == "", Locked: pt.IsForeign(), Choice: finding.Direction(choices.On(finding.HeaderID(level.Name(), "comment")), level.Side()),
	}
	outcome := threeway.Merge(c)
	switch state := trace.NewState(trace.Pair{Key: "comment", Value: want}); {
	case outcome == threeway.Agreed && want == "":
		link = trace.Link{}
	case outcome == threeway.Agreed:
		link = trace.Link{Origin: trace.Model, Model: state, Target: state}
	case c.Unknown || (outcome == threeway.Conflict && pt.Origin.Doubt == draft.Foreign):
		link = trace.Link{Origin: trace.Model, Disputed: true}
	}
	return outcome, link
}

func commentConflict(level *draft.Level, link trace.Link) finding.Conflict {
	return finding.Conflict{
		ConflictID: finding.HeaderID(level.Name(), "comment"), Aliases: []string{level.Name()}, File: level.Last().Path, Base: link.Model.Get("comment"),
		Reason: "the model and " + level.Target.Title() + " have different comments for this level",
		Sides:  map[trace.Side]string{trace.Model: level.Model.Doc.Model().Comment, level.Side(): level.Last().Content.Comment},
	}
}
