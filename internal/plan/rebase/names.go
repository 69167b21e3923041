package rebase

import (
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/target"
)

func declarationsOf(c *bsystem.Component) []bsystem.Declaration {
	return slices.Concat(c.Sets, c.Constants, c.Variables)
}

func clausesOf(c *bsystem.Component) []bsystem.Clause {
	clauses := slices.Concat(c.Axioms, c.Invariants, c.Variants)
	for _, event := range c.Events {
		clauses = slices.Concat(clauses, event.Guards, event.Witnesses, event.Actions)
		if event.Body != "" {
			clauses = append(clauses, bsystem.Clause{Text: event.Body})
		}
	}
	return clauses
}

// deletedNames returns the names that one version declares and another does not.
func deletedNames(before, after *bsystem.Component) map[string]bool {
	deleted := map[string]bool{}
	for _, d := range declarationsOf(before) {
		deleted[d.Name] = true
	}
	for _, d := range declarationsOf(after) {
		delete(deleted, d.Name)
	}
	return deleted
}

// revivedNames returns the names that latest deleted and that saved has edited or put to
// a new use, with the deleted names that their formulas need. Deleting them
// again would break the user's work, so they are contested.
func revivedNames(seen, latest, saved *bsystem.Component, asSaved []string) map[string]bool {
	deleted := deletedNames(seen, latest)
	if len(deleted) == 0 {
		return nil
	}
	known, comments, members := map[[2]string]bool{}, map[string]string{}, map[string]bool{}
	for _, clause := range clausesOf(seen) {
		known[[2]string{clause.Text, clause.Comment}] = true
		for _, name := range membersIn(&clause) {
			members[name] = true
		}
	}
	for _, d := range declarationsOf(seen) {
		comments[d.Name] = d.Comment
	}
	revived := map[string]bool{}
	for _, d := range declarationsOf(saved) {
		if deleted[d.Name] && (d.Comment != comments[d.Name] || slices.Contains(asSaved, d.Name)) {
			revived[d.Name] = true
		}
	}
	clauses := clausesOf(saved)
	for count := -1; count != len(revived); {
		count = len(revived)
		for i := range clauses {
			used := target.NamesIn(&clauses[i])
			if listed := membersIn(&clauses[i]); listed != nil {
				// A list is merged member by member.
				used = slices.DeleteFunc(used, func(name string) bool { return members[name] && slices.Contains(listed, name) })
			}
			if known[[2]string{clauses[i].Text, clauses[i].Comment}] && !slices.ContainsFunc(used, func(name string) bool { return revived[name] }) {
				continue
			}
			for _, name := range used {
				// B text may have escaped the name.
				for _, spelling := range []string{name, strings.TrimSuffix(name, "_")} {
					if deleted[spelling] {
						revived[spelling] = true
					}
				}
			}
		}
	}
	return revived
}

// untypedAdditions returns the names that a merge has taken from latest without any of their formulas, whose labels the save has put to other use.
func untypedAdditions(latest, saved, merged *bsystem.Component) map[string]bool {
	added := deletedNames(merged, saved)
	if len(added) == 0 {
		return nil
	}
	mentionedIn := func(c *bsystem.Component) map[string]bool {
		mentioned := map[string]bool{}
		for _, clause := range slices.Concat(c.Axioms, c.Invariants) {
			for _, name := range target.NamesIn(&clause) {
				mentioned[name] = true
			}
		}
		return mentioned
	}
	before, after := mentionedIn(latest), mentionedIn(merged)
	maps.DeleteFunc(added, func(name string, _ bool) bool { return !before[name] || after[name] })
	return added
}
