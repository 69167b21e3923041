package forward

import (
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// graph is the maplets of one relation. Side 0 is the antecedents, side 1 the images.
type graph struct {
	pairs []pair
	has   map[[2]string]bool
	sets  [2]*extent
	// exact says that all ends have one family, so a pair that is not listed is not in the relation.
	exact bool
}

type pair struct {
	ends [2]term
	// index is the maplet's place in the file.
	index int
}

var (
	sideNames = [2]string{"domain", "range"}
	// partnerNames says what a member of each side is related to.
	partnerNames = [2]string{"image", "antecedent"}
)

// checkValues holds maplets and literals against what is certain about the sets.
func (b *builder) checkValues(u *unit) {
	e := u.main.entity
	if u.maplets != nil && u.Initial.Form == domainjson.InitialDefault {
		b.checkMaplets(u)
	}
	if e.MemberOf == nil {
		return
	}
	at := lexicalField
	if u.Initial.Form == domainjson.InitialValue {
		at = initialField(u.Initial.Form)
	}
	if value := b.knownValue(u.main); value != nil && b.extent(e.MemberOf).excludes(b.term(value)) {
		// A constant's value would make the axioms inconsistent; a first value only leaves a proof open.
		b.report(u, at, problem{
			warning: e.Sort == meaning.Variable,
			code:    codeValueOutside,
			message: fmt.Sprintf("%s is not in %s, the type of %s", brief(value), brief(e.MemberOf), u.Name),
			hint:    "change the value or the type",
		})
	}
}

func (b *builder) checkMaplets(u *unit) {
	r := u.main.entity.Relation
	g := b.graphOf(u)
	for side, set := range [2]*formula.Node{r.Domain, r.Range} {
		g.sets[side] = b.extent(set)
		b.checkEnds(u, g, side, set)
	}
	if u.fault != nil {
		return
	}
	for side, bounds := range [2]domainjson.Cardinality{r.RangeCard, r.DomainCard} {
		if bounds != anyNumber && b.checkMaximum(u, g, side, bounds) {
			b.checkMinimum(u, g, side, bounds)
		}
	}
	for _, rule := range flagRules {
		if r.Flags&rule.flag == 0 {
			continue
		}
		if index, why := rule.breach(g); why != "" {
			b.report(u, item("maplets", index), problem{
				code:    codeMapletFlag,
				message: fmt.Sprintf("the maplets of %s break %s: %s", u.Name, rule.key, why),
				hint:    "change the maplets, or remove the flag",
			})
		}
	}
}

func (b *builder) graphOf(u *unit) *graph {
	g := &graph{has: make(map[[2]string]bool, len(u.maplets.Args)), pairs: make([]pair, 0, len(u.maplets.Args)), exact: true}
	for i, maplet := range u.maplets.Args {
		p := pair{[2]term{b.term(maplet.Args[0]), b.term(maplet.Args[1])}, i}
		if g.relates(p.ends[0], p.ends[1]) {
			b.report(u, item("maplets", i), problem{
				warning: true, code: codeMapletRepeated, message: fmt.Sprintf("%s has %s twice", u.Name, p), hint: "remove one",
			})
			continue
		}
		g.has[[2]string{p.ends[0].key, p.ends[1].key}], g.pairs = true, append(g.pairs, p)
		family := g.pairs[0].ends[0].family
		g.exact = g.exact && family != "" && p.ends[0].family == family && p.ends[1].family == family
	}
	return g
}

func (g *graph) relates(from, to term) bool { return g.has[[2]string{from.key, to.key}] }

func (p pair) String() string { return p.ends[0].key + " ↦ " + p.ends[1].key }

func (b *builder) checkEnds(u *unit, g *graph, side int, set *formula.Node) {
	for _, p := range g.pairs {
		end := u.maplets.Args[p.index].Args[side]
		if g.sets[side].excludes(p.ends[side]) {
			b.report(u, mapletEnd(p.index, side), problem{
				code:    codeMapletOutside,
				message: fmt.Sprintf("%s is outside %s, the %s of %s", brief(end), brief(set), sideNames[side], u.Name),
				hint:    "remove the maplet or widen the set; a variable counts with its initial value",
			})
		} else if !g.sets[side].keys[p.ends[side].key] && b.isStranger(end, set) {
			b.report(u, mapletEnd(p.index, side), problem{
				warning: true, code: codeMapletOutside,
				message: fmt.Sprintf("%s is not an individual of the closed concept %s, so this makes it equal to one of them", end, set),
				hint:    fmt.Sprintf("add it to the individuals of %s, or remove the maplet", set),
			})
		}
	}
}

// isStranger reports whether the set is a closed sub-concept, and nothing declares the end to be in it.
func (b *builder) isStranger(end, set *formula.Node) bool {
	if end.Op != formula.Ident || set.Op != formula.Ident {
		return false
	}
	concept, member := b.symbol(set.Name).entity, b.symbol(end.Name).entity
	if concept == nil || member == nil || len(concept.Members) == 0 || concept.Sort == meaning.CarrierSet {
		return false
	}
	for home := member.MemberOf; home != nil && home.Op == formula.Ident; {
		s := b.symbol(home.Name)
		if s == nil || s.entity == nil || s.fault != nil || home.Name == set.Name {
			return false
		}
		if s.entity.Sort == meaning.CarrierSet {
			return true
		}
		home = s.entity.SubsetOf
	}
	return false
}

// checkMaximum counts, for each end, only the partners that are known to be distinct.
func (b *builder) checkMaximum(u *unit, g *graph, side int, bounds domainjson.Cardinality) bool {
	if bounds.Max == domainjson.Unbounded {
		return true
	}
	holds := true
	counts := make(map[[2]string]int, len(g.pairs))
	for _, p := range g.pairs {
		end, family := p.ends[side], p.ends[1-side].family
		key := [2]string{end.key, family}
		if counts[key]++; counts[key] == bounds.Max+1 && (family != "" || bounds.Max == 0) {
			holds = false
			b.report(u, item("maplets", p.index), problem{
				code:    codeMapletBound,
				message: fmt.Sprintf("%s gives %s too many %ss: it may have at most %d", u.Name, end.key, partnerNames[side], bounds.Max),
				hint:    boundHint(u, side, "isFunctional"),
			})
		}
	}
	return holds
}

// checkMinimum counts, for each member, every maplet whose end could be that member.
func (b *builder) checkMinimum(u *unit, g *graph, side int, bounds domainjson.Cardinality) {
	if bounds.Min == 0 {
		return
	}
	byKey, byFamily := make(map[string]int, len(g.pairs)), map[string]int{}
	ends := make([]term, len(g.pairs))
	for i, p := range g.pairs {
		ends[i] = p.ends[side]
		byKey[ends[i].key]++
		byFamily[ends[i].family]++
	}
	for _, member := range slices.Concat(g.sets[side].sample(len(g.pairs)+1), ends) {
		possible := len(g.pairs)
		if member.family != "" {
			possible += byKey[member.key] - byFamily[member.family]
		}
		if possible < bounds.Min {
			b.report(u, field{key: "maplets"}, problem{
				code:    codeMapletBound,
				message: fmt.Sprintf("%s gives %s too few %ss: %d, where it needs %d", u.Name, member.key, partnerNames[side], possible, bounds.Min),
				hint:    boundHint(u, side, "isTotal"),
			})
			return
		}
	}
}

func boundHint(u *unit, side int, attributeKey string) string {
	key := sideNames[1-side] + "Cardinality"
	if u.Kind == domainjson.Attribute && side == 0 {
		key = attributeKey
	}
	return fmt.Sprintf("the maplets are the whole of it: change them, or %q", key)
}
