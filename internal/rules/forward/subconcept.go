package forward

import (
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
)

// checkMembersUsed finds a function over a concept's current members that a predicate applies
// to a member of a sub-concept. That is in the concept's static set, but need not be a current member.
func (b *builder) checkMembersUsed(u *unit) {
	if !isDynamic(u.predicate) || !needsProof(u.formula.node) {
		return
	}
	homes := map[string][]string{}
	var walk func(n *formula.Node)
	walk = func(n *formula.Node) {
		if n.Op == formula.Apply {
			b.checkArgument(u, n, homes)
		}
		for _, arg := range n.Args {
			walk(arg)
		}
		if n.Op != formula.In {
			return
		}
		member, set := n.Args[0], n.Args[1]
		if member.Op != formula.Maplet {
			homes[member.Name] = append(homes[member.Name], b.namedSet(set))
			return
		}
		for side, end := range member.Args {
			homes[end.Name] = append(homes[end.Name], b.sideOf(set, side))
		}
	}
	walk(u.formula.node)
}

// checkArgument holds one application against the sets that the formula has so far put each name in.
func (b *builder) checkArgument(u *unit, application *formula.Node, homes map[string][]string) {
	function, argument := application.Args[0], application.Args[1]
	current := b.symbol(b.sideOf(function, 0))
	if current == nil || current.unit == nil || !current.unit.main.hasVariable() || current != current.unit.variable {
		return
	}
	var sets []string
	switch argument.Op {
	case formula.Apply:
		sets = []string{b.sideOf(argument.Args[0], 1)}
	case formula.Ident:
		sets = slices.Concat(homes[argument.Name], b.withSets(argument.Name)[1:])
	}
	if slices.ContainsFunc(sets, func(set string) bool { return slices.Contains(b.withSets(set), current.name) }) {
		return
	}
	at := slices.IndexFunc(sets, func(set string) bool {
		s := b.symbol(set)
		return s != nil && s.unit != nil && s.unit != current.unit && slices.Contains(b.withSets(set), current.unit.Name)
	})
	if at < 0 || b.usedAsMembers[[2]string{sets[at], current.name}] {
		return
	}
	sub, own := sets[at], u.predicate
	b.usedAsMembers = orEmpty(b.usedAsMembers)
	b.usedAsMembers[[2]string{sub, current.name}] = true
	parts := append(without(b.withSets(sub), b.withSets(current.name)), argument.Name)
	b.assume(u, u.formula.place(int(application.Start)), problem{
		code:    codeSubConcept,
		message: fmt.Sprintf("%s is not well defined: %s is over %s, and nothing says that a member of %s is in %[3]s", application, function, current.name, sub),
	}, sub+".current", formula.New(formula.SubsetEq, formula.Name(sub), formula.Name(current.name)), func(e *meaning.Entity) bool {
		return e != own && e.Sort == meaning.Invariant && mentionsAny(e.Formula, parts) && slices.ContainsFunc(factsGiven(e.Formula), func(f fact) bool {
			return f.kind == hasMembers && (f.name == current.name || f.name == function.Name)
		})
	})
}

// namedSet returns the name of a set that includes the given one, or "".
func (b *builder) namedSet(set *formula.Node) string {
	switch set.Op {
	case formula.Dom:
		return b.sideOf(set.Args[0], 0)
	case formula.Ran:
		return b.sideOf(set.Args[0], 1)
	case formula.SetMinus:
		return b.namedSet(set.Args[0])
	default:
		return set.Name
	}
}

// sideOf returns the name of a relation's domain (side 0) or range, or "".
func (b *builder) sideOf(relation *formula.Node, side int) string {
	s := b.symbol(relation.Name)
	if s == nil || s.entity == nil || s.entity.Relation == nil {
		return ""
	}
	return [...]*formula.Node{s.entity.Relation.Domain, s.entity.Relation.Range}[side].Name
}
