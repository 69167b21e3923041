package rebase

import (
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

// revivedNames returns the names that latest deleted and that saved has put to
// a new use, with the deleted names that their formulas need. Deleting them
// again would break the user's work, so they are contested.
func revivedNames(seen, latest, saved *bsystem.Component) map[string]bool {
	deleted := map[string]bool{}
	for _, d := range declarationsOf(seen) {
		deleted[d.Name] = true
	}
	for _, d := range declarationsOf(latest) {
		delete(deleted, d.Name)
	}
	if len(deleted) == 0 {
		return nil
	}
	known := map[string]bool{}
	for _, clause := range clausesOf(seen) {
		known[clause.Text] = true
	}
	revived := map[string]bool{}
	clauses := clausesOf(saved)
	for count := -1; count != len(revived); {
		count = len(revived)
		for i := range clauses {
			used := target.NamesIn(&clauses[i])
			if known[clauses[i].Text] && !slices.ContainsFunc(used, func(name string) bool { return revived[name] }) {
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
