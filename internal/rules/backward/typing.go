package backward

import (
	"cmp"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
)

// A name is an own, typed identifier on its way to being an entity.
type name struct {
	link       *Link
	candidates []candidate
	// chosen is nil until a formula is found to type the name.
	chosen        *candidate
	settling, set bool
	// listedBy is the last listing that was found to have the name, and isMember says that one was taken.
	isMember bool
	listedBy *part
	// owner is the relation whose type this constant names.
	owner *name
}

// chooseTypings gives each typed name its entity, typed by its best formula
// that does not depend on the name itself.
func (r *reader) chooseTypings() {
	names, room := make([]*name, 0, len(r.Links)), make([]name, len(r.Links))
	for _, link := range r.Links {
		sort := link.sort
		if sort == 0 {
			continue
		}
		if link.typ == nil {
			r.holdName(link.Declaration, sort, r.whyUntyped(link.Key.Name, SectionOf(sort)))
			continue
		}
		link.Entity = &meaning.Entity{Sort: sort, Name: link.Key.Name, Comment: link.Declaration.Comment}
		link.own = &room[len(names)]
		*link.own, names = name{link: link, set: sort == meaning.CarrierSet}, append(names, link.own)
	}
	r.eachPart(r.collectCandidates)
	for _, n := range names {
		slices.SortStableFunc(n.candidates, func(a, b candidate) int { return cmp.Compare(a.rank, b.rank) })
	}
	r.takeClosures()
	for _, n := range settlingOrder(names) {
		r.settle(n)
	}
	for _, n := range names {
		r.takeTyping(n)
	}
	r.takeTypeConstants(names)
}

// settlingOrder decides who keeps their best typing where two need each other, as S and a
// do in S = {a}: a stated typing, else a definition, else the first in the alphabet.
func settlingOrder(names []*name) []*name {
	group := func(n *name) int {
		switch best := n.best(); {
		case best != nil && best.rank.isStated():
			return 0
		case best != nil && best.set == nil:
			return 1
		default:
			return 2
		}
	}
	var groups [3][]*name
	for _, n := range names {
		// A name that is settled already needs no turn.
		if !n.set {
			groups[group(n)] = append(groups[group(n)], n)
		}
	}
	for _, members := range groups {
		slices.SortFunc(members, func(a, b *name) int { return strings.Compare(a.link.Key.Name, b.link.Key.Name) })
	}
	return slices.Concat(groups[:]...)
}

// isType reports whether a set holds every value of its type.
func (r *reader) isType(set *formula.Node) bool {
	switch set.Op {
	case formula.Integers, formula.Booleans, formula.Pow, formula.Product, formula.Rel:
		return !slices.ContainsFunc(set.Args, func(operand *formula.Node) bool { return !r.isType(operand) })
	default:
		return r.isCarrierSet(set)
	}
}

func (r *reader) eachPart(visit func(p *part)) {
	for _, c := range r.clauses {
		for i := range c.parts {
			visit(&c.parts[i])
		}
	}
}

func (r *reader) collectCandidates(p *part) {
	c := p.clause
	if p.index == 0 && c.section == Axioms {
		for _, identifier := range c.names {
			if r.Hints.DefinedBy(identifier) != c.Label {
				continue
			}
			if n := r.own(identifier); n != nil {
				n.candidates = append(n.candidates, candidate{rank: chosenDefinition, part: p})
			}
		}
	}
	rule := typingRules[p.Op]
	if rule == nil {
		return
	}
	rule(p.Node, func(operand *formula.Node, found candidate) {
		if operand.Op != formula.Ident {
			return
		}
		n := r.own(operand.Name)
		if n == nil || n.set || SectionOf(n.link.Entity.Sort) != c.section {
			return
		}
		switch {
		case found.rank == stated && c.Theorem && found.isRelation() && !r.isType(found.set) && r.Hints.TypeLabel(operand.Name) != c.Label && r.mayRecognise(p):
			found.rank = claimedRelation
		case found.rank == definition && !c.Theorem && r.isTable(n, p):
			found = candidate{rank: tabulated, set: n.link.typ.Set()}
		case found.rank != stated:
			// What a theorem implies must not become an assumption.
			if c.Theorem {
				return
			}
		case !r.mayTake(p):
			return
		case r.Hints.TypeLabel(operand.Name) == c.Label:
			found.rank = linked
		case c.Theorem && r.isType(found.set):
			found.rank = statedAsTheorem
		case c.Theorem:
			found.rank = claimed
		case found.isRelation():
			found.rank = statedWithArrow
		}
		found.part = p
		n.candidates = append(n.candidates, found)
	})
}

// isTable reports whether an equation gives a constant its pairs, which makes it a relation on their types if nothing says more.
func (r *reader) isTable(n *name, equation *part) bool {
	return n.link.Entity.Sort == meaning.Constant && slices.ContainsFunc(equation.Args, isMaplets) && r.mayRecognise(equation)
}

// settle chooses a name's typing. It fails only for a name that is being settled, which is a cycle.
func (r *reader) settle(n *name) bool {
	if n.set || n.settling {
		return n.set
	}
	n.settling = true
	entity := n.link.Entity
	for i := range n.candidates {
		c := &n.candidates[i]
		if c.set == nil && !r.isConstantSet(entity) {
			break
		}
		if r.settleAll(r.dependencies(c, entity.Name)) {
			n.choose(c)
			return true
		}
	}
	n.link.Typing = Inferred
	if slices.ContainsFunc(n.candidates, func(c candidate) bool { return c.set == nil }) {
		n.link.Typing = Defined
	}
	entity.MemberOf, n.set = n.link.typ.Set(), true
	return true
}

func (r *reader) isConstantSet(e *meaning.Entity) bool {
	return e.Sort == meaning.Constant && r.TypeOf(e.Name).Kind == formula.PowerType
}

// dependencies lists the names that must be typed before a candidate can type one.
// A defining predicate needs all of its names, but for those that it defines too.
func (r *reader) dependencies(c *candidate, typed string) []string {
	if c.set != nil {
		return formula.FreeNames(c.set)
	}
	if c.rank == chosenDefinition {
		return nil
	}
	clause, names := c.part.clause, formula.FreeNames(c.part.Node)
	isDefinedHere := func(name string) bool {
		best := r.own(name).best()
		return best != nil && best.set == nil && best.part.clause == clause && r.isConstantSet(r.own(name).link.Entity)
	}
	for i := range clause.parts {
		needed := clause.parts[i].Node
		if r.isBestTyping(&clause.parts[i]) {
			needed = needed.Args[1]
		}
		names = append(names, slices.DeleteFunc(formula.FreeNames(needed), isDefinedHere)...)
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == typed })
}

// isBestTyping reports whether a conjunct is about to leave its predicate, as a name's type.
func (r *reader) isBestTyping(p *part) bool {
	if len(p.Args) == 0 || p.Args[0].Op != formula.Ident {
		return false
	}
	best := r.own(p.Args[0].Name).best()
	return best != nil && best.part == p && best.rank.isStated()
}

// best returns the candidate that is tried first. The name may be nil.
func (n *name) best() *candidate {
	if n == nil || len(n.candidates) == 0 {
		return nil
	}
	return &n.candidates[0]
}

func (r *reader) settleAll(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool {
		n := r.own(name)
		return n != nil && !r.settle(n)
	})
}

func (n *name) choose(c *candidate) {
	entity := n.link.Entity
	n.chosen, n.set = c, true
	switch {
	case c.set == nil:
		n.link.Typing, entity.DefinedBy = Defined, c.part.clause.Label
	case c.subset:
		entity.SubsetOf = c.set
	default:
		entity.MemberOf = c.set
	}
}

// takeTyping links a name to the conjunct that types it, and takes that
// conjunct if the typing is all that it says.
func (r *reader) takeTyping(n *name) {
	if c := n.chosen; c != nil {
		carrier := c.part.carrier(meaning.RoleType)
		carrier.Implied = !c.rank.isStated() || (!c.part.taken && !r.typesAllItsNames(c.part))
		c.part.taken = c.part.taken || !carrier.Implied
		n.link.Entity.Theorem = c.rank.isStated() && c.part.clause.Theorem
		n.link.Carriers = append(n.link.Carriers, carrier)
	}
	n.link.Entity = n.link.Entity.Normal()
}

func (r *reader) typesAllItsNames(p *part) bool {
	return p.Args[0].Op == formula.Ident || !slices.ContainsFunc(p.Args[0].Args, func(member *formula.Node) bool {
		n := r.own(member.Name)
		return member.Op != formula.Ident || n == nil || n.chosen == nil || n.chosen.part != p
	})
}
