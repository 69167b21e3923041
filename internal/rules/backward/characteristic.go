package backward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
)

// A characteristic sets the field of e that a conjunct expresses, and returns
// its role; it returns "" for a conjunct of another shape, or one that adds nothing.
type characteristic func(r *reader, link *Link, p *formula.Node) meaning.Role

var characteristics = []characteristic{(*reader).value, (*reader).flag, (*reader).parent, (*reader).bound}

// takeCharacteristics offers each remaining conjunct to the names that it could be about.
func (r *reader) takeCharacteristics() {
	r.eachPart(func(p *part) {
		if p.taken || (p.Op != formula.Equal && p.Op != formula.SubsetEq && p.Op != formula.ForAll) {
			return
		}
		names := p.clause.names
		if len(p.clause.parts) > 1 {
			names = formula.FreeNames(p.Node)
		}
		for _, identifier := range names {
			n := r.own(identifier)
			if n != nil && n.owner == nil && SectionOf(n.link.Entity.Sort) == p.clause.section && r.takeCharacteristic(n.link, p) {
				return
			}
		}
	})
}

func (r *reader) takeCharacteristic(link *Link, p *part) bool {
	// Any other name only takes a value.
	if name := link.Key.Name; link.Entity.Relation == nil && (p.Op != formula.Equal || !isName(p.Args[0], name) && !isName(p.Args[1], name)) {
		return false
	}
	// The rules work on a copy, which is kept only if the modeller did not mean a predicate.
	trial, entity := *link, *link.Entity
	if entity.Relation != nil {
		relation := *entity.Relation
		entity.Relation = &relation
	}
	trial.Entity = &entity
	for _, rule := range characteristics {
		role := rule(r, &trial, p.Node)
		if role == "" {
			continue
		}
		if link.Carrier(role) != nil || p.clause.Theorem != isTheorem(link.Entity, role) || !r.mayTake(p) {
			return false
		}
		p.taken, link.Entity = true, trial.Entity
		link.Carriers = append(link.Carriers, p.carrier(role))
		return true
	}
	return false
}

// isTheorem reports whether a field stands for a theorem. The cardinalities are
// part of the type, so they are proved or assumed with it; the rest are assumed.
func isTheorem(e *meaning.Entity, role meaning.Role) bool {
	return e.Theorem && (role == meaning.RoleDomainCard || role == meaning.RoleRangeCard)
}

// relation returns the type of a relation that a formula types as one, or nil.
func (l *Link) relation() *meaning.Relation {
	if l.Typing != Stated {
		return nil
	}
	return l.Entity.Relation
}

// value is r = {a ↦ b} for a relation, and v = 5 or v = TRUE for a data value.
func (r *reader) value(link *Link, p *formula.Node) meaning.Role {
	e := link.Entity
	if p.Op != formula.Equal || e.Sort != meaning.Constant {
		return ""
	}
	named, value := p.Args[0], p.Args[1]
	if isName(value, e.Name) {
		named, value = value, named
	}
	switch {
	case !isName(named, e.Name) || formula.Mentions(value, e.Name):
	case link.relation() != nil && isMaplets(value):
		e.Value = value
		return meaning.RoleMaplets
	case e.MemberOf != nil && isLiteral(value) && !r.isListed(e):
		e.Value = value
		return meaning.RoleValue
	}
	return ""
}

func (r *reader) isListed(e *meaning.Entity) bool {
	whole := r.own(e.MemberOf.Name)
	return e.MemberOf.Op == formula.Ident && whole != nil && slices.Contains(whole.link.Entity.Members, e.Name)
}

func isLiteral(node *formula.Node) bool {
	return node.Op == formula.Int || node.Op == formula.True || node.Op == formula.False
}

func isMaplets(node *formula.Node) bool {
	return node.Op == formula.SetExtension && len(node.Args) > 0 &&
		!slices.ContainsFunc(node.Args, func(member *formula.Node) bool { return member.Op != formula.Maplet })
}

func (r *reader) isCarrierSet(node *formula.Node) bool {
	if node.Op != formula.Ident {
		return false
	}
	e := r.lookup(node.Name)
	return e != nil && e.Sort == meaning.CarrierSet
}

// parent is r ⊆ q, where q is a relation that r does not already include.
func (r *reader) parent(link *Link, p *formula.Node) meaning.Role {
	if link.relation() == nil || p.Op != formula.SubsetEq || !isName(p.Args[0], link.Key.Name) || p.Args[1].Op != formula.Ident {
		return ""
	}
	for above := p.Args[1].Name; above != ""; {
		e := r.lookup(above)
		if own := r.own(above); above == link.Key.Name || e == nil || e.Relation == nil || (own != nil && own.link.relation() == nil) {
			return ""
		}
		above = e.Relation.Parent
	}
	link.Entity.Relation.Parent = p.Args[1].Name
	return meaning.RoleParent
}
