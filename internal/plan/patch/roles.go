package patch

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

var boundRoles = [...]meaning.Role{meaning.RoleDomainCard, meaning.RoleRangeCard}

// staleRoles returns the roles whose formulas no longer say what the model
// does; the others keep the user's wording. It is nil if all are to be written.
func (ed *editor) staleRoles(want *meaning.Entity, link *backward.Link) map[meaning.Role]bool {
	if link.Entity == nil || link.Entity.Sort != want.Sort {
		return nil
	}
	normal := want.Normal()
	was, now := ed.Model.Lines(link.Entity), ed.Model.Lines(normal)
	stale := map[meaning.Role]bool{}
	for _, line := range slices.Concat(was, now) {
		before, after := lineOf(was, line.Role), lineOf(now, line.Role)
		stale[line.Role] = before.Theorem != after.Theorem || !formula.Same(before.Formula, after.Formula)
	}
	for role, field := range map[meaning.Role]meaning.Field{
		meaning.RoleMembers: meaning.FieldMembers, meaning.RoleMaplets: meaning.FieldValue, meaning.RoleInit: meaning.FieldInit,
	} {
		stale[role] = stale[role] && !meaning.SameField(field, link.Entity, normal)
	}
	// An enumeration's item has no typing of its own to compare.
	if !meaning.SameField(meaning.FieldType, link.Entity, normal) {
		stale[meaning.RoleType] = true
	}
	if link.Entity.Relation != nil && (stale[meaning.RoleDef] || stale[meaning.RoleType] || stale[boundRoles[0]] || stale[boundRoles[1]]) {
		ed.widenToWholeType(stale, link, was, ed.Model.Lines(want))
	}
	return stale
}

// widenToWholeType rewrites the arrow and the bounds together, unless the user
// divided the cardinalities between them just as the forward rules do.
func (ed *editor) widenToWholeType(stale map[meaning.Role]bool, link *backward.Link, was, wanted []forward.Line) {
	role := meaning.RoleType
	if link.TypeConstant != "" {
		role = meaning.RoleDef
	}
	arrow := arrowIn(ed.written(link.Carrier(role)))
	alike := arrow == arrowIn(lineOf(was, role).Formula) && arrow == arrowIn(lineOf(wanted, role).Formula)
	for _, bound := range boundRoles {
		alike = alike && (link.Carrier(bound) == nil) == (lineOf(was, bound).Formula == nil)
	}
	if !alike {
		for _, r := range [...]meaning.Role{role, boundRoles[0], boundRoles[1]} {
			stale[r] = true
		}
	}
}

func (ed *editor) written(c *backward.Carrier) *formula.Node {
	if c == nil {
		return nil
	}
	return formula.Conjuncts(ed.sections[c.Section].rows[c.Clause].Formula)[c.Conjunct]
}

// arrowIn returns the arrow on the right of a typing; a product is a plain relation.
func arrowIn(typing *formula.Node) formula.Op {
	if typing != nil && len(typing.Args) == 2 && typing.Args[1].Op.IsArrow() {
		return typing.Args[1].Op
	}
	return formula.Rel
}
