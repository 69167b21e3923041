package patch

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// inFormsOfFile returns an entity's lines, each in the form that the user gave it if that can say the new meaning.
func (ed *editor) inFormsOfFile(want *meaning.Entity, link *backward.Link) []forward.Line {
	lines := ed.Model.Lines(want)
	if link.Entity == nil {
		return lines
	}
	want = want.Normal()
	lines = ed.dividedAsInFile(lines, want, link)
	for i, line := range lines {
		if c := link.Carrier(line.Role); c != nil && c.Section != backward.Actions {
			if restated := ed.restated(ed.written(c), line, link.Entity, want); restated != nil {
				lines[i].Formula = restated
			}
		}
	}
	return lines
}

// restated returns what a line says in the form of a written conjunct, or nil.
func (ed *editor) restated(written *formula.Node, line forward.Line, was, want *meaning.Entity) *formula.Node {
	switch line.Role {
	case meaning.RoleType:
		return retyped(written, line.Formula, want)
	case meaning.RoleValue, meaning.RoleMaplets:
		if formula.Same(written.Args[1], line.Formula.Args[0]) {
			return formula.New(formula.Equal, line.Formula.Args[1], line.Formula.Args[0])
		}
	case meaning.RoleDomainCard, meaning.RoleRangeCard:
		// The forward rule's own form follows the limits: ∈ 2‥3 becomes = 2.
		isUsual := written.String() == lineOf(ed.Model.Lines(was), line.Role).Formula.String()
		if bound, isWhole := backward.RestateBound(written, line.Role, was, want); isWhole && !isUsual {
			return bound
		}
	case meaning.RoleTransitive, meaning.RoleSymmetric, meaning.RoleAsymmetric, meaning.RoleReflexive, meaning.RoleIrreflexive:
		return backward.RestateFlag(written, line.Role, was, want)
	default:
	}
	return nil
}

// retyped chooses as the user did among s ⊆ S and s ∈ ℙ(S), and for a relation r ∈ A ↔ B too.
func retyped(written, typing *formula.Node, want *meaning.Entity) *formula.Node {
	self, superset := typing.Args[0], want.SubsetOf
	if r := want.Relation; r != nil && !r.TypeConstant && arrowIn(typing) == formula.Rel {
		superset = formula.New(formula.Product, r.Domain, r.Range)
	}
	switch {
	case superset == nil || !formula.Same(written.Args[0], self):
		return nil
	case written.Op == formula.In && written.Args[1].Op == formula.Pow:
		return formula.New(formula.In, self, formula.New(formula.Pow, superset))
	case written.Op == formula.SubsetEq && (want.Relation == nil || written.Args[1].Op == formula.Product):
		return formula.New(formula.SubsetEq, self, superset)
	case written.Args[1].Op == formula.Rel && want.Relation != nil:
		return formula.New(formula.In, self, formula.New(formula.Rel, superset.Args...))
	}
	return nil
}

// dividedAsInFile leaves cardinalities that do not change divided between the arrow and the bounds as the user has them.
func (ed *editor) dividedAsInFile(lines []forward.Line, want *meaning.Entity, link *backward.Link) []forward.Line {
	was, now, typing := link.Entity.Relation, want.Relation, link.Carrier(meaning.RoleType)
	if was == nil || now == nil || typing == nil || was.TypeConstant || now.TypeConstant || was.DomainCard != now.DomainCard || was.RangeCard != now.RangeCard {
		return lines
	}
	divided := slices.DeleteFunc(slices.Clone(lines), func(l forward.Line) bool { return slices.Contains(boundRoles[:], l.Role) })
	at := slices.IndexFunc(divided, func(l forward.Line) bool { return l.Role == meaning.RoleType })
	divided[at].Formula = formula.New(formula.In, formula.Name(want.Name), formula.New(arrowIn(ed.written(typing)), now.Domain, now.Range))
	for _, role := range slices.Backward(boundRoles[:]) {
		if c := link.Carrier(role); c != nil {
			bound := divided[at]
			bound.Role, bound.Label = role, c.Label
			if bound.Formula, _ = backward.RestateBound(ed.written(c), role, link.Entity, want); bound.Formula == nil {
				return lines
			}
			divided = slices.Insert(divided, at+1, bound)
		}
	}
	return divided
}
