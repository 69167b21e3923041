package backward

import (
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
)

// takeClosures reads each listing of an own set's own constants as that
// set's members. A constant is a member of one set only; generated labels go first, then partitions, then carrier sets.
func (r *reader) takeClosures() {
	var listings [4][]listing
	r.eachPart(func(p *part) {
		switch l, ok := r.listingIn(p); {
		case !ok:
		case p.Op == formula.Equal && r.Sort(l.set.Name) != meaning.CarrierSet:
			listings[3] = append(listings[3], l)
		case p.Op == formula.Equal:
			listings[2] = append(listings[2], l)
		case p.clause.Label == l.set.Name+"."+string(meaning.RoleMembers):
			listings[0] = append(listings[0], l)
		default:
			listings[1] = append(listings[1], l)
		}
	})
	for _, l := range slices.Concat(listings[:]...) {
		r.takeClosure(l)
	}
}

func (r *reader) takeClosure(l listing) {
	whole := r.own(l.set.Name)
	if whole == nil || whole.link.Entity.Members != nil || (l.Op == formula.Equal && !r.isWhereMembersBelong(l)) {
		return
	}
	r.settle(whole)
	if !canListMembers(whole.link) {
		return
	}
	members := make([]*name, len(l.members))
	for i, member := range l.members {
		n := r.own(member)
		if n == nil || n.listedBy == l.part || n.isMember || !n.mayJoin(l.set) || r.Hints.NeedsOwnEntry(member) {
			return
		}
		members[i], n.listedBy = n, l.part
	}
	l.taken = true
	whole.link.Entity.Members = l.members
	whole.link.Carriers = append(whole.link.Carriers, l.carrier(meaning.RoleMembers))
	for _, p := range l.distinct {
		p.taken, whole.link.Carriers = true, append(whole.link.Carriers, p.carrier(meaning.RoleDistinct))
	}
	for _, n := range members {
		n.isMember = true
		n.join(l)
	}
}

// isWhereMembersBelong reports whether S = {a, b} brings a and b in. It does not if it defines S, or picks members of another set.
func (r *reader) isWhereMembersBelong(l listing) bool {
	if r.Sort(l.set.Name) == meaning.CarrierSet {
		return true
	}
	best := r.own(l.set.Name).best()
	return best != nil && best.set != nil && !slices.ContainsFunc(l.members, func(member string) bool {
		typing := r.own(member).best()
		return typing != nil && typing.rank.isStated() && !typing.isMembershipOf(l.set)
	})
}

func canListMembers(link *Link) bool {
	e := link.Entity
	isSubset := e.SubsetOf != nil || (e.MemberOf != nil && e.MemberOf.Op == formula.Pow)
	return e.Sort == meaning.CarrierSet || (link.Typing == Stated && isSubset)
}

func (c *candidate) isMembershipOf(set *formula.Node) bool {
	return c.set != nil && !c.subset && isName(c.set, set.Name) && !c.part.clause.Theorem
}

// mayJoin reports whether a constant can be typed as a member of the set.
func (n *name) mayJoin(set *formula.Node) bool {
	switch {
	case n.link.Entity.Sort != meaning.Constant:
		return false
	case n.set:
		return n.chosen != nil && n.chosen.isMembershipOf(set)
	default:
		return len(n.candidates) == 0 || n.candidates[0].rank != linked || n.candidates[0].isMembershipOf(set)
	}
}

// join types a member by its own x ∈ S if it has one, else by the listing.
func (n *name) join(l listing) {
	if n.set {
		return
	}
	set := l.set
	i := slices.IndexFunc(n.candidates, func(c candidate) bool { return c.rank <= stated && c.isMembershipOf(set) })
	if i >= 0 {
		n.choose(&n.candidates[i])
		return
	}
	n.choose(&candidate{rank: implied, part: l.part, set: set})
}

// takeTypeConstants folds T_r = A ↔ B into the relation r ∈ T_r. The type
// constant of a relation that is gone, or not typed, stays that relation's.
func (r *reader) takeTypeConstants(names []*name) {
	for _, n := range names {
		set := n.link.Entity.MemberOf
		if set == nil || set.Op != formula.Ident || n.link.Carrier(meaning.RoleType) == nil {
			continue
		}
		if set.Name != meaning.TypeConstantName(n.link.Key.Name) && !r.mayAdopt(set.Name, n) {
			continue
		}
		if arrow := r.takeTypeConstant(r.own(set.Name), n); arrow != nil {
			n.link.Entity.MemberOf, n.link.Entity.Relation = nil, meaning.RelationOf(arrow)
			n.link.Entity.Relation.TypeConstant = true
		}
	}
	for _, n := range names {
		owner := r.Hints.TypeConstantOwner(n.link.Key.Name)
		if owner == "" || n.owner != nil || r.own(owner) != nil {
			continue
		}
		link := r.names[owner]
		if link == nil {
			link = &Link{Key: meaning.Key{Name: owner}}
		}
		if r.takeTypeConstant(n, &name{link: link}) != nil && link.Declaration == nil {
			r.add(link)
		}
	}
	r.Links = slices.DeleteFunc(r.Links, func(link *Link) bool { return link.isFolded })
}

// mayAdopt reports whether a constant names the type of this relation under the relation's former name.
func (r *reader) mayAdopt(constant string, relation *name) bool {
	if owner := r.Hints.TypeConstantOwner(constant); owner != "" {
		return owner == relation.link.Key.Name || r.Sort(owner) == 0
	}
	// Once the relation has been deleted and has come back, only the label that was generated tells.
	former, isNamedSo := strings.CutPrefix(constant, meaning.TypeConstantName(""))
	c := r.own(constant)
	if !isNamedSo || r.Sort(former) != 0 || c == nil || c.chosen == nil || c.chosen.part == nil {
		return false
	}
	p := c.chosen.part
	return p.clause.Label == constant+"."+string(meaning.RoleDef) && r.Hints.MayRecognise(PredicateKey(p.clause.section, p.clause.Label), p.Node) && !r.isSharedType(constant)
}

// takeTypeConstant returns the arrow that defines the constant, having made both the owner's.
func (r *reader) takeTypeConstant(constant, owner *name) *formula.Node {
	if constant == nil || constant.owner != nil || constant.chosen == nil || constant.chosen.rank != definition {
		return nil
	}
	p := constant.chosen.part
	if !isName(p.Args[0], constant.link.Key.Name) || !p.Args[1].Op.IsArrow() || !r.mayTake(p) {
		return nil
	}
	if arrow := p.Args[1]; forward.ArrowOf(meaning.RelationOf(arrow)) != arrow.Op && r.isSharedType(constant.link.Key.Name) {
		return nil
	}
	p.taken, constant.owner, constant.link.isFolded = true, owner, true
	owner.link.TypeConstant = constant.link.Key.Name
	owner.link.Carriers = append(owner.link.Carriers, p.carrier(meaning.RoleDef))
	return p.Args[1]
}

// isSharedType reports whether more than its definition and its relation's
// typing mention a type constant. Its arrow then matters to them too.
func (r *reader) isSharedType(constant string) bool {
	if r.mentions == nil {
		r.mentions = map[string]int{}
		r.eachPart(func(p *part) {
			for _, name := range formula.FreeNames(p.Node) {
				r.mentions[name]++
			}
		})
	}
	return r.mentions[constant] > 2
}
