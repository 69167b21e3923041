package draft

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/rules/backward"
	"kaossync/trace"
)

// TextOf spells a clause so that its layout does not matter.
func TextOf(c *bsystem.Clause) string {
	if c.Formula != nil {
		return c.Formula.String()
	}
	return c.Text
}

// NoteLabels records, in a Copy, the labels that a component has and its B text does not.
// A text that is gone stays on record, as its own predecessor, while its predicate
// is in conflict, and for a while after a write: a stale save can bring it back.
func (l *Level) NoteLabels(pt *Part, c *bsystem.Component, isWrite bool) {
	if pt.Part != trace.System || l.IsSkimmed {
		return
	}
	noted := UnlabelledIn(pt.Doc.Component(), c)
	texts := make(map[trace.Key]string, len(noted))
	for _, u := range noted {
		texts[trace.Key{Kind: u.Kind, Name: u.Label}] = u.Text
	}
	var replaced []trace.Unlabelled
	for _, u := range l.Agreed.Unlabelled {
		key, wasGone := trace.Key{Kind: u.Kind, Name: u.Label}, u.After == u.Label
		if u.After = u.Label; texts[key] == u.Text {
			continue
		}
		_, linked := l.Agreed.Links[key]
		hasLabel := func(c bsystem.Clause) bool { return c.Label == u.Label }
		if linked && !slices.ContainsFunc(c.Axioms, hasLabel) && !slices.ContainsFunc(c.Invariants, hasLabel) {
			noted = append(noted, u)
		} else if wasGone {
			replaced = append(replaced, u)
		} else if isWrite {
			replaced = slices.Insert(replaced, 0, u)
		}
	}
	l.Agreed.Unlabelled = append(noted, replaced[:min(len(replaced), maxRemembered)]...)
}

// UnlabelledIn lists the conjuncts that have a label in labelled, and none in the file.
func UnlabelledIn(file, labelled *bsystem.Component) []trace.Unlabelled {
	bare := map[int]bool{}
	for _, clauses := range [][]bsystem.Clause{file.Axioms, file.Invariants} {
		for i := range clauses {
			if clauses[i].Label == "" {
				bare[clauses[i].Origin.ID] = true
			}
		}
	}
	var noted []trace.Unlabelled
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants} {
		after := ""
		for _, clause := range backward.Clauses(labelled, labelled, section) {
			if bare[clause.Origin.ID] {
				noted = append(noted, trace.Unlabelled{Kind: LinkKey(backward.PredicateKey(section, "")).Kind, Label: clause.Label, After: after, Text: TextOf(&clause)})
			}
			after = clause.Label
		}
	}
	return noted
}
