package backward

import (
	"slices"
	"strconv"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/meaning"
)

// A characteristic sets the field of e that a conjunct expresses, and returns
// its role; it returns "" for a conjunct of another shape, or one that adds nothing.
type characteristic func(r *reader, link *Link, p *formula.Node) meaning.Role

var characteristics = []characteristic{(*reader).value, (*reader).flag, (*reader).parent, (*reader).bound}

// takeCharacteristics offers each remaining conjunct to the names that it could be about.
func (r *reader) takeCharacteristics() {
	r.eachPart(func(p *part) {
		if p.taken || p.clause.Theorem || (p.Op != formula.Equal && p.Op != formula.SubsetEq && p.Op != formula.ForAll) {
			return
		}
		names := p.clause.names
		if len(p.clause.parts) > 1 {
			names = formula.FreeNames(p.Node)
		}
		for _, identifier := range names {
			n := r.own[identifier]
			if n != nil && n.owner == nil && SectionOf(n.link.Entity.Sort) == p.clause.section && r.takeCharacteristic(n.link, p) {
				return
			}
		}
	})
}

func (r *reader) takeCharacteristic(link *Link, p *part) bool {
	if link.Entity.Relation == nil && p.Op != formula.Equal {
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
		if role := rule(r, &trial, p.Node); role != "" && link.Carrier(role) == nil && r.mayTake(p) {
			p.taken, link.Entity = true, trial.Entity
			link.Carriers = append(link.Carriers, p.carrier(role))
			return true
		} else if role != "" {
			return false
		}
	}
	return false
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
	if p.Op != formula.Equal || e.Sort != meaning.Constant || !isName(p.Args[0], e.Name) || formula.Mentions(p.Args[1], e.Name) {
		return ""
	}
	e.Value = p.Args[1]
	switch {
	case link.relation() != nil && isMaplets(e.Value):
		return meaning.RoleMaplets
	case e.MemberOf != nil && isLiteral(e.Value) && !r.isListed(e):
		return meaning.RoleValue
	}
	e.Value = r.own[e.Name].link.Entity.Value
	return ""
}

func (r *reader) isListed(e *meaning.Entity) bool {
	whole := r.own[e.MemberOf.Name]
	return e.MemberOf.Op == formula.Ident && whole != nil && slices.Contains(whole.link.Entity.Members, e.Name)
}

func isLiteral(node *formula.Node) bool {
	return node.Op == formula.Int || node.Op == formula.True || node.Op == formula.False
}

func isMaplets(node *formula.Node) bool {
	return node.Op == formula.SetExtension && len(node.Args) > 0 &&
		!slices.ContainsFunc(node.Args, func(member *formula.Node) bool { return member.Op != formula.Maplet })
}

// flag is the formula of one of the five flags, in any of its usual wordings.
func (r *reader) flag(link *Link, p *formula.Node) meaning.Role {
	relation := link.relation()
	if relation == nil || p.Op == formula.ForAll {
		return ""
	}
	self := formula.Name(link.Key.Name)
	converse := formula.New(formula.Converse, self)
	is := func(node *formula.Node) func(*formula.Node) bool {
		return func(other *formula.Node) bool { return formula.Same(node, other) }
	}
	isOnDomain := is(formula.New(formula.DomRestrict, relation.Domain, formula.New(formula.Identity)))
	isIdentity := func(node *formula.Node) bool { return node.Op == formula.Identity || isOnDomain(node) }
	isEmpty := is(formula.New(formula.EmptySet))
	meets := func(a, b func(*formula.Node) bool) func(*formula.Node) bool {
		return func(node *formula.Node) bool { return node.Op == formula.Inter && eitherWay(node, a, b) }
	}
	left, right := p.Args[0], p.Args[1]
	var flag meaning.Flags
	var role meaning.Role
	switch included := p.Op == formula.SubsetEq; {
	case included && is(self)(right) && (left.Op == formula.ForwardComp || left.Op == formula.BackwardComp) && eitherWay(left, is(self), is(self)):
		flag, role = meaning.Transitive, meaning.RoleTransitive
	case eitherWay(p, is(self), is(converse)):
		flag, role = meaning.Symmetric, meaning.RoleSymmetric
	case included && meets(is(self), is(converse))(left) && isIdentity(right):
		flag, role = meaning.Asymmetric, meaning.RoleAsymmetric
	case included && is(self)(right) && (isOnDomain(left) || (left.Op == formula.Identity && r.isCarrierSet(relation.Domain))):
		flag, role = meaning.Reflexive, meaning.RoleReflexive
	case !included && eitherWay(p, meets(is(self), isIdentity), isEmpty):
		flag, role = meaning.Irreflexive, meaning.RoleIrreflexive
	}
	relation.Flags |= flag
	return role
}

func eitherWay(node *formula.Node, a, b func(*formula.Node) bool) bool {
	return len(node.Args) == 2 && ((a(node.Args[0]) && b(node.Args[1])) || (b(node.Args[0]) && a(node.Args[1])))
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
		if own := r.own[above]; above == link.Key.Name || e == nil || e.Relation == nil || (own != nil && own.link.relation() == nil) {
			return ""
		}
		above = e.Relation.Parent
	}
	link.Entity.Relation.Parent = p.Args[1].Name
	return meaning.RoleParent
}

// bound is a formula that tightens one of the cardinalities.
func (r *reader) bound(link *Link, p *formula.Node) meaning.Role {
	relation := link.relation()
	if relation == nil {
		return ""
	}
	self := formula.Name(link.Key.Name)
	if said, ok := boundOn(p, relation.Domain, self, formula.New(formula.Dom, self)); ok && tighten(&relation.RangeCard, said) {
		return meaning.RoleRangeCard
	}
	converse := formula.New(formula.Converse, self)
	if said, ok := boundOn(p, relation.Range, converse, formula.New(formula.Ran, self)); ok && tighten(&relation.DomainCard, said) {
		return meaning.RoleDomainCard
	}
	return ""
}

func tighten(card *domainjson.Cardinality, by domainjson.Cardinality) bool {
	tight := domainjson.Cardinality{Min: max(card.Min, by.Min), Max: card.Max}
	if tight.Max == domainjson.Unbounded || (by.Max != domainjson.Unbounded && by.Max < tight.Max) {
		tight.Max = by.Max
	}
	if tight == *card || (tight.Max != domainjson.Unbounded && tight.Max < tight.Min) {
		return false
	}
	*card = tight
	return true
}

// boundOn reads dom(r) = set, or ∀x·x ∈ set ⇒ a bound on r[{x}], with or without finite(r[{x}]).
func boundOn(p, set, relation, covered *formula.Node) (domainjson.Cardinality, bool) {
	if p.Op == formula.Equal {
		return domainjson.Cardinality{Min: 1, Max: domainjson.Unbounded}, formula.Same(p, formula.New(formula.Equal, covered, set))
	}
	if p.Op != formula.ForAll || len(p.Vars) != 1 || p.Args[0].Op != formula.Implies {
		return domainjson.Cardinality{}, false
	}
	x := formula.Name(p.Vars[0].Name)
	image := formula.New(formula.Image, relation, formula.New(formula.SetExtension, x))
	given, ifFinite := withoutFinite(p.Args[0].Args[0], image)
	claim, andFinite := withoutFinite(p.Args[0].Args[1], image)
	if formula.Mentions(set, x.Name) || formula.Mentions(relation, x.Name) || !formula.Same(given, formula.New(formula.In, x, set)) {
		return domainjson.Cardinality{}, false
	}
	card, ok := claimOn(claim, image)
	// Finiteness goes with a maximum; without one it may only be assumed.
	if card.Max == domainjson.Unbounded {
		return card, ok && !andFinite
	}
	return card, ok && !ifFinite
}

func withoutFinite(p, set *formula.Node) (*formula.Node, bool) {
	all := formula.Conjuncts(p)
	rest := slices.DeleteFunc(slices.Clone(all), func(c *formula.Node) bool { return formula.Same(c, formula.New(formula.Finite, set)) })
	return formula.Conjoin(rest...), len(rest) < len(all)
}

func claimOn(claim, image *formula.Node) (card domainjson.Cardinality, ok bool) {
	card.Max = domainjson.Unbounded
	empty := formula.New(formula.EmptySet)
	switch {
	case formula.Same(claim, formula.New(formula.NotEqual, image, empty)):
		return domainjson.Cardinality{Min: 1, Max: domainjson.Unbounded}, true
	case formula.Same(claim, formula.New(formula.Equal, image, empty)):
		return domainjson.Cardinality{}, true
	case len(claim.Args) != 2 || !formula.Same(claim.Args[0], formula.New(formula.Card, image)):
		return card, false
	}
	limit := claim.Args[1]
	switch claim.Op {
	case formula.Equal:
		card.Min, ok = natural(limit)
		card.Max = card.Min
	case formula.GreaterEq:
		card.Min, ok = natural(limit)
	case formula.LessEq:
		card.Max, ok = natural(limit)
	case formula.In:
		if limit.Op == formula.UpTo {
			var hasMax bool
			card.Min, ok = natural(limit.Args[0])
			card.Max, hasMax = natural(limit.Args[1])
			ok = ok && hasMax
		}
	}
	return card, ok
}

func natural(node *formula.Node) (int, bool) {
	value, err := strconv.ParseInt(node.Name, 10, 32)
	return int(value), node.Op == formula.Int && err == nil && value >= 0
}
