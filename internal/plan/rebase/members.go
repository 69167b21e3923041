package rebase

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// membersIn returns the names that partition(S, {a}, {b}) lists, or nil for any other clause.
func membersIn(c *bsystem.Clause) (members []string) {
	if c.Formula == nil || c.Formula.Op != formula.Partition {
		return nil
	}
	for _, part := range c.Formula.Args[1:] {
		if part.Op != formula.SetExtension || len(part.Args) != 1 || part.Args[0].Name == "" {
			return nil
		}
		members = append(members, part.Args[0].Name)
	}
	return members
}

// mergeMembers merges the edits that both sides made to one enumeration, or returns nil.
// Left to a later round, a member that is in conflict would keep all the others out of the list.
func mergeMembers(seen, latest, saved *bsystem.Clause) *formula.Node {
	isOtherwise := func(c *bsystem.Clause) bool {
		return membersIn(c) == nil || !formula.Same(c.Formula.Args[0], seen.Formula.Args[0])
	}
	if slices.ContainsFunc([]*bsystem.Clause{seen, latest, saved}, isOtherwise) {
		return nil
	}
	parts := []*formula.Node{saved.Formula.Args[0]}
	for _, name := range mergeList(names, membersIn(seen), membersIn(latest), membersIn(saved)) {
		parts = append(parts, formula.New(formula.SetExtension, formula.Name(name)))
	}
	return formula.New(formula.Partition, parts...)
}
