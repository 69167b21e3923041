package forward

import (
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// checkDistinct finds the individuals that a variable's first maplets need to be distinct.
// A constant's maplets are an axiom, and so make them distinct.
func (b *builder) checkDistinct(u *unit) {
	if u.variable == nil || !b.starter.isFixed(u.variable.name) {
		return
	}
	r, value := u.variable.entity.Normal().Relation, b.starter.of(u.variable.name).node
	if r == nil || len(value.Args) == 0 || !isMapletSet(value) {
		return
	}
	at := field{key: "maplets"}
	if u.Initial.Form != domainjson.InitialDefault {
		at = initialField(u.Initial.Form)
	}
	for _, ends := range endsToTellApart(r, value.Args) {
		individuals := b.untoldApart(ends)
		if len(individuals) < 2 {
			continue
		}
		// Two that are left out of every axiom are enough to be sure.
		first, second := b.withSets(individuals[0]), b.withSets(individuals[len(individuals)-1])
		first, second = without(first, second), without(second, first)
		b.assume(u, at, problem{
			code:    codeNotDistinct,
			message: fmt.Sprintf("the first value of %s needs %s to be distinct, and nothing says that they are", u.variable.name, listed(individuals)),
		}, individuals[0]+".distinct", distinctness(individuals), func(e *meaning.Entity) bool {
			return !isDynamic(e) && (mentionsAny(e.Formula, first) && mentionsAny(e.Formula, second) || mentionsAny(e.Value, first) && mentionsAny(e.Value, second))
		})
	}
}

// endsToTellApart returns lists of ends of maplets which break a bound or a flag if all of a list are one value.
func endsToTellApart(r *meaning.Relation, maplets []*formula.Node) [][]*formula.Node {
	var ends [2][]*formula.Node
	for side := range ends {
		seen := map[string]bool{}
		for _, maplet := range maplets {
			if end := maplet.Args[side]; !seen[end.String()] {
				seen[end.String()], ends[side] = true, append(ends[side], end)
			}
		}
	}
	if r.Flags&meaning.Irreflexive != 0 || r.Flags&meaning.Asymmetric != 0 && len(maplets) > 1 {
		return [][]*formula.Node{slices.Concat(ends[0], ends[1])}
	}
	var lists [][]*formula.Node
	// partners bounds how many of the other side each end has, and own how many of this side each of those has.
	bounds := [2]domainjson.Cardinality{r.RangeCard, r.DomainCard}
	for side := range ends {
		partners, own := bounds[side], bounds[1-side]
		if partners.Max != domainjson.Unbounded && len(ends[1-side]) > partners.Max || own.Min > 1 {
			lists = append(lists, ends[side])
		}
	}
	return lists
}

// untoldApart returns the constants among some ends, unless all of them are known to be distinct.
func (b *builder) untoldApart(ends []*formula.Node) (individuals []string) {
	seen, families := map[string]bool{}, map[string]bool{}
	for _, end := range ends {
		if t := b.term(end); end.Op == formula.Ident && t.key == end.Name && !seen[end.Name] {
			seen[end.Name], families[t.family], individuals = true, true, append(individuals, end.Name)
		}
	}
	if len(families) == 1 && !families[""] {
		return nil
	}
	return individuals
}

// withSets returns a constant with the named sets that it is declared to be in.
func (b *builder) withSets(name string) []string {
	chain := []string{name}
	for s := b.symbol(name); s != nil && s.entity != nil && s.fault == nil; {
		set := s.entity.MemberOf
		if set == nil {
			set = s.entity.SubsetOf
		}
		if set == nil || set.Op != formula.Ident || slices.Contains(chain, set.Name) {
			break
		}
		chain, s = append(chain, set.Name), b.symbol(set.Name)
	}
	return chain
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

func mentionsAny(n *formula.Node, names []string) bool {
	return n != nil && slices.ContainsFunc(names, func(name string) bool { return formula.Mentions(n, name) })
}

// distinctness is a ≠ b, or partition({a, b, c}, {a}, {b}, {c}).
func distinctness(individuals []string) *formula.Node {
	members := names(individuals)
	if len(members) == 2 {
		return formula.New(formula.NotEqual, members...)
	}
	parts := []*formula.Node{formula.New(formula.SetExtension, members...)}
	for _, member := range members {
		parts = append(parts, formula.New(formula.SetExtension, member))
	}
	return formula.New(formula.Partition, parts...)
}
