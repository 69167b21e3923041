package projecttest

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/verify/evaluate"
)

// The names of a relation's domain and range, and of the set that both are cut from. No identifier has them.
const domain, codomain, universe = "#A", "#B", "#U"

// followsForRelation reports whether a predicate about one relation r ∈ A ↔ B
// follows from the given ones. It tries every such r on three elements.
func (u *unit) followsForRelation(facts []fact, given []*formula.Node, p *formula.Node) bool {
	return slices.ContainsFunc(facts, func(typing fact) bool {
		if typing.Op != formula.In || typing.Args[0].Op != formula.Ident || !typing.Args[1].Op.IsArrow() || !formula.Mentions(p, typing.Args[0].Name) {
			return false
		}
		r, from, to := typing.Args[0].Name, typing.Args[1].Args[0], typing.Args[1].Args[1]
		isAboutIt := func(p *formula.Node) bool {
			return every(formula.FreeNames(p), func(name string) bool { return name == r || name == domain || name == codomain })
		}
		var premises []*formula.Node
		// Only a claim about more than the typing may take the plain typing for granted.
		if p.Op != formula.In {
			premises = append(premises, abstract(formula.New(formula.In, typing.Args[0], formula.New(formula.Rel, from, to)), from, to))
		}
		for _, g := range given {
			if !formula.Mentions(g, r) {
				continue
			}
			if g = abstract(g, from, to); isAboutIt(g) && fits(g, r) {
				premises = append(premises, g)
			}
		}
		claim := abstract(p, from, to)
		return isAboutIt(claim) && fits(claim, r) && alwaysHolds(formula.New(formula.Implies, formula.Conjoin(premises...), claim), r, u.isType(from), u.isType(to))
	})
}

// abstract puts names in the place of a relation's domain and range.
func abstract(node, from, to *formula.Node) *formula.Node {
	switch {
	case formula.Same(node, from):
		return formula.Name(domain)
	case formula.Same(node, to):
		return formula.Name(codomain)
	}
	copied := *node
	copied.Args = make([]*formula.Node, len(node.Args))
	for i, arg := range node.Args {
		copied.Args[i] = abstract(arg, from, to)
	}
	return &copied
}

func abstractTypes(r string) formula.Types {
	set := formula.CarrierSet(universe)
	pair := &formula.Type{Kind: formula.ProductType, Left: set.Left, Right: set.Left}
	return formula.Types{universe: set, domain: set, codomain: set, r: {Kind: formula.PowerType, Left: pair}}
}

func fits(p *formula.Node, r string) bool {
	_, err := formula.Check(p, abstractTypes(r))
	return err == nil
}

// alwaysHolds takes each side as the whole universe and, unless it is a type, as a part of it.
func alwaysHolds(p *formula.Node, r string, fromType, toType bool) bool {
	all := evaluate.Carrier(universe, 3)
	choices := func(isType bool, part []evaluate.Value) []evaluate.Value {
		if isType {
			return []evaluate.Value{all}
		}
		return []evaluate.Value{all, evaluate.Set(part...)}
	}
	holds := true
	for _, from := range choices(fromType, all.Members()[:2]) {
		for _, to := range choices(toType, all.Members()[1:]) {
			model := evaluate.Model{Types: abstractTypes(r), Values: map[string]evaluate.Value{universe: all, domain: from, codomain: to}, Max: 4}
			err := model.Each([]string{r}, func(m evaluate.Model) bool {
				ok, err := m.Holds(p)
				holds = ok && err == nil
				return holds
			})
			if err != nil || !holds {
				return false
			}
		}
	}
	return true
}
