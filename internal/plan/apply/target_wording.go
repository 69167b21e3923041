package apply

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/backward"
	"kaossync/trace"
)

// keepSavedWording spells a formula as it was saved, if an edit returns it to that after the merge of a stale save had changed it.
func keepSavedWording(level *draft.Level, pt *draft.Part, want *bsystem.Component) {
	if level.Side() != trace.Rodin || pt.Origin.Data == nil || draft.SameContent(pt.Origin.Data, pt.Data) {
		return
	}
	doc, err := level.Target.Open(pt.Path, pt.Origin.Data, pt.Scope)
	if err != nil {
		return
	}
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants, backward.Actions} {
		clausesOf := func(c *bsystem.Component) []bsystem.Clause { return backward.Clauses(c, c, section) }
		wanted, saved, present := clausesOf(want), clausesOf(doc.Component()), clausesOf(pt.Content)
		for i, clause := range wanted {
			if clause.Text != "" || clause.Formula == nil {
				continue
			}
			isSame := func(other bsystem.Clause) bool {
				return other.Label == clause.Label && formula.Same(other.Formula, clause.Formula)
			}
			if at := slices.IndexFunc(saved, isSame); at >= 0 && !slices.ContainsFunc(present, isSame) {
				wanted[i].Text = saved[at].Text
			}
		}
	}
}
