package match

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
)

// HandWrittenUsers lists what uses a renamed name in a target, and has no counterpart in the model yet.
func HandWrittenUsers(s draft.Side, all Differences, r draft.Renaming) []string {
	owner := s.Level(r.Level)
	if !r.IsOfName() || owner.Status != draft.Open {
		return nil
	}
	var users []string
	names := map[string]bool{r.From: true, r.OfTypeConstant().From: true}
	for _, level := range s.Open() {
		if !level.Sees(owner) {
			continue
		}
		for _, use := range UnreadUses(s, level, names) {
			users = append(users, use.Where)
		}
		for _, d := range all[level.Name()] {
			if d.InTarget != nil && d.TargetChanged && (slices.Contains(d.InTarget.Uses(), r.From) || (level == owner && d.Key == r.FromKey())) {
				users = append(users, d.Key.Name+" in "+level.PartFor(backward.SectionOf(d.InTarget.Sort)).Path)
			}
		}
	}
	return slices.Compact(users)
}

// HasOwnFirstValue reports whether a refinement starts a renamed variable in a way of its own.
func HasOwnFirstValue(s draft.Side, r draft.Renaming) bool {
	return slices.ContainsFunc(s.Open(), func(level *draft.Level) bool {
		state := level.Inheritances()[r.From]
		return state.IsKept() && level.FirstValues()[r.From] != nil && !state.IsCopy(level.FirstValues()[r.From])
	})
}

// UnreadUses lists the uses of names in a level's events, in its pending formulas, and in first values of the user's own.
func UnreadUses(s draft.Side, level *draft.Level, names map[string]bool) []target.Use {
	uses := level.EventUsers(names)
	above, known := s.VariablesAbove(level), level.Inheritances()
	isOwnFirstValue := func(action *formula.Node) bool {
		return action != nil && above[action.Vars[0].Name] && !known[action.Vars[0].Name].IsCopy(backward.ActionOn(action, 0))
	}
	for _, section := range draft.Sections {
		for _, clause := range level.Clauses(section) {
			if level.Reading.Status(section, clause.Label) != draft.LabelPending && (section != backward.Actions || !isOwnFirstValue(clause.Formula)) {
				continue
			}
			for _, name := range target.NamesIn(&clause) {
				if names[name] && !assigns(&clause, name) {
					uses = append(uses, target.Use{Name: name, Where: strings.TrimSpace(clause.Label + " in " + level.PartFor(section).Path)})
				}
			}
		}
	}
	return uses
}

func assigns(clause *bsystem.Clause, name string) bool {
	return clause.Formula != nil && clause.Formula.Op.Category() == formula.Assignment &&
		slices.ContainsFunc(clause.Formula.Vars, func(v *formula.Node) bool { return v.Name == name })
}
