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

// HandWrittenUsers lists, for each renaming, what uses its name in a target and has no counterpart in the model yet.
func HandWrittenUsers(s draft.Side, all Differences, renamings []draft.Renaming) map[draft.Renaming][]string {
	users := map[draft.Renaming][]string{}
	for _, level := range s.Open() {
		names, of := map[string]bool{}, map[string][]draft.Renaming{}
		for _, r := range renamings {
			if owner := s.Level(r.Level); r.IsOfName() && owner.Status == draft.Open && level.Sees(owner) && !slices.Contains(of[r.From], r) {
				for _, name := range []string{r.From, r.OfTypeConstant().From} {
					names[name], of[name] = true, append(of[name], r)
				}
			}
		}
		if len(names) == 0 {
			continue
		}
		for _, use := range unreadUses(s, level, names) {
			for _, r := range of[use.Name] {
				users[r] = append(users[r], use.Where)
			}
		}
		for _, d := range all[level.Name()] {
			if d.InTarget == nil || !d.TargetChanged {
				continue
			}
			uses := d.InTarget.Uses()
			for i, name := range append(slices.Clip(uses), d.Key.Name) {
				for _, r := range of[name] {
					if name == r.From && (i < len(uses) || (level.Name() == r.Level && d.Key == r.FromKey())) {
						users[r] = append(users[r], d.Key.Name+" in "+level.PartFor(backward.SectionOf(d.InTarget.Sort)).Path)
					}
				}
			}
		}
	}
	for r := range users {
		users[r] = slices.Compact(users[r])
	}
	return users
}

// HasOwnFirstValue reports whether a refinement starts a renamed variable in a way of its own.
func HasOwnFirstValue(s draft.Side, r draft.Renaming) bool {
	return slices.ContainsFunc(s.Open(), func(level *draft.Level) bool {
		state := level.Inheritances()[r.From]
		if !state.IsKept() {
			return false
		}
		value := level.FirstValues()[r.From]
		return value != nil && !state.IsCopy(value)
	})
}

// unreadUses lists the uses of names in a level's events, in its pending formulas, and in first values of the user's own.
func unreadUses(s draft.Side, level *draft.Level, names map[string]bool) []target.Use {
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
