package target

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/notation"
)

// NamesIn returns the free names of a clause, without primes. For one that
// does not parse it returns every word, so that no use is missed.
func NamesIn(c *bsystem.Clause) []string {
	if c.Formula == nil {
		return strings.FieldsFunc(c.Text, notation.IsBreak)
	}
	names := formula.FreeNames(c.Formula)
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, "'")
	}
	return names
}

// renameIn renames an identifier throughout a Rodin component, keeping every
// other byte of each formula. It fails rather than leave a use behind or have
// a parameter capture it.
func renameIn(c *bsystem.Component, from, to string) error {
	for _, declarations := range [][]bsystem.Declaration{c.Sets, c.Constants, c.Variables} {
		for i := range declarations {
			if declarations[i].Name == from {
				declarations[i].Name = to
			}
		}
	}
	var fault error
	rename := func(clauses []bsystem.Clause, category formula.Category) {
		for i := range clauses {
			clause := &clauses[i]
			if !strings.Contains(clause.Text, from) || !slices.Contains(NamesIn(clause), from) {
				continue
			}
			text, err := formula.RenameText(clause.Text, category, formula.Unicode, from, to)
			if err != nil {
				fault = fmt.Errorf("%s in %s mentions %s but does not parse: %w", clause.Label, c.Name, from, err)
				continue
			}
			clause.Text, clause.Formula = text, formula.Rename(clause.Formula, from, to)
		}
	}
	rename(c.Axioms, formula.Predicate)
	rename(c.Invariants, formula.Predicate)
	rename(c.Variants, formula.Expression)
	for _, event := range c.Events {
		if slices.ContainsFunc(event.Parameters, func(p bsystem.Declaration) bool { return p.Name == to }) {
			return fmt.Errorf("event %s in %s has a parameter named %s", event.Label, c.Name, to)
		}
		rename(event.Guards, formula.Predicate)
		rename(event.Witnesses, formula.Predicate)
		rename(event.Actions, formula.Assignment)
		// A witness is labelled with the name that it is for.
		for i := range event.Witnesses {
			if event.Witnesses[i].Label == from+"'" {
				event.Witnesses[i].Label = to + "'"
			}
		}
	}
	return fault
}
