package patch

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/statement"
)

// isEquation reports whether the user lists a set's members as S = {a, b}.
func (ed *editor) isEquation(link *backward.Link) bool {
	listing := ed.written(link.Carrier(meaning.RoleMembers))
	return listing != nil && listing.Op == formula.Equal
}

// relist gives S = {a, b} other members, and keeps them distinct in the way that the user does: by their number, or pair by pair.
func (ed *editor) relist(link *backward.Link, members []string) {
	s, set := ed.sections[backward.Axioms], link.Key.Name
	isCounted, hasPairs := false, false
	for i := range link.Carriers {
		c := &link.Carriers[i]
		if c.Role != meaning.RoleMembers && c.Role != meaning.RoleDistinct {
			continue
		}
		said := statement.Read(ed.written(c))[0]
		switch said.Form {
		case statement.Members:
			said.Operands = namesOf(members)
			s.reword(c, said)
		case statement.Size:
			said.Operands, isCounted = []*formula.Node{formula.Number(len(members))}, true
			s.reword(c, said)
		default:
			if hasPairs = true; !slices.Contains(members, said.Subject) || !slices.Contains(members, said.Operands[0].Name) {
				s.retract(c, set)
			}
		}
	}
	if isCounted && !hasPairs {
		return
	}
	apart := slices.DeleteFunc(slices.Clone(link.Entity.Members), func(member string) bool { return !slices.Contains(members, member) })
	for _, member := range members {
		if slices.Contains(apart, member) {
			continue
		}
		var inequalities []*formula.Node
		for _, other := range apart {
			inequalities = append(inequalities, formula.New(formula.NotEqual, formula.Name(other), formula.Name(member)))
		}
		if apart = append(apart, member); len(inequalities) > 0 {
			role := meaning.RoleDistinct
			s.add(member, forward.Line{Role: role, Label: member + "." + string(role), Formula: formula.Conjoin(inequalities...)}, "")
		}
	}
}

func namesOf(names []string) []*formula.Node {
	nodes := make([]*formula.Node, len(names))
	for i, name := range names {
		nodes[i] = formula.Name(name)
	}
	return nodes
}

// reword makes one conjunct say a statement, in the user's wording.
func (s *section) reword(c *backward.Carrier, said statement.Statement) {
	written := formula.Conjuncts(s.rows[c.Clause].Formula)[c.Conjunct]
	if reworded := statement.Reword([]*formula.Node{written}, said.Formula())[0]; reworded != written {
		s.open(c.Clause).conjuncts[c.Conjunct] = reworded
	}
}

// rewordPredicate makes the conjuncts of a predicate say what keys of the model do, and leaves those alone that still hold.
func (s *section) rewordPredicate(link *backward.Link, want *meaning.Entity) {
	clause := link.Carriers[0].Clause
	all, written := formula.Conjuncts(s.rows[clause].Formula), make([]*formula.Node, len(link.Carriers))
	for i, c := range link.Carriers {
		written[i] = all[c.Conjunct]
	}
	for i, reworded := range statement.Reword(written, want.Formula) {
		if reworded != written[i] {
			s.open(clause).conjuncts[link.Carriers[i].Conjunct] = reworded
		}
	}
}
