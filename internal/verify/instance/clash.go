package instance

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/verify/instance/encode"
)

// Clash is a set of formulas that cannot hold together.
type Clash struct {
	// Certain says that this is so whatever the sizes. Otherwise it is so while every
	// carrier set has at most UpTo elements beside its individuals or, if UpTo is 0, is finite.
	Certain bool
	UpTo    int
	// Minimal says that the search finds no clash once any one of them is left out. It is false if the effort ran out first.
	Minimal bool

	facts []*fact
}

// culprit is the fact that a clash is reported at: the last of the lowest level.
func (c *Clash) culprit() *fact {
	culprit := c.facts[0]
	for _, f := range c.facts {
		if !slices.Contains(culprit.level.Visible(), f.level) {
			culprit = f
		}
	}
	return culprit
}

// takenFrom returns the facts without the culprit, so that another clash can show. Of one that is not minimal, any may be to blame.
func (c *Clash) takenFrom(facts []*fact) []*fact {
	if c.Minimal {
		return without(facts, c.culprit())
	}
	return slices.DeleteFunc(slices.Clone(facts), c.includes)
}

func (c *Clash) includes(f *fact) bool { return slices.Contains(c.facts, f) }

func (c *Clash) hasStart() bool { return slices.ContainsFunc(c.facts, (*fact).isStart) }

func (r *run) certainClash(facts []*fact, depth int) *Clash {
	c := &Clash{Certain: true}
	c.Minimal = r.explaining(func() {
		// Without its typing a name can be far harder to reason about, so a first pass gives up early.
		r.most = 2*r.ask(facts, question{depth: depth}).steps + leastShare/20
		c.facts = minimal(facts, func(fewer []*fact) bool { return r.refutes(fewer, depth) })
		r.most = attemptSteps / 2
		defer func() { r.most = attemptSteps }()
		// With fewer facts, a deeper look is cheap.
		c.facts = minimal(c.facts, func(fewer []*fact) bool {
			return r.find(fewer, encode.Scope{Size: 2}).status != confirmed && (r.refutes(fewer, depth) || r.refutes(fewer, depth+1))
		})
	})
	return c
}

// boundedSize is the size up to which a clash that is not certain must hold.
const boundedSize = 8

// finiteClash judges a core that has no small instance and no refutation. Such a model is
// often right: it needs many elements, large numbers or an infinite set. So it is a clash only
// where a larger size cannot plausibly help, and the part does not ask for an infinite set.
func (r *run) finiteClash(core, part []*fact) *Clash {
	if slices.ContainsFunc(part, func(f *fact) bool { return hasNode(f.predicate, deniesFiniteness) }) {
		return nil
	}
	isField := func(f *fact) bool { return f.Role != meaning.RoleFormula }
	if !slices.ContainsFunc(core, func(f *fact) bool { return !isField(f) || hasIntegers(f) }) {
		// Cardinalities that no finite sets can meet, as when each has two parents and at most one child.
		typed := selected(part, func(f *fact) bool {
			return slices.ContainsFunc(core, func(c *fact) bool { return c == f || c.entity == f.entity && slices.Contains(typingRoles, f.Role) })
		})
		hasNoFiniteModel := func(facts []*fact) bool { return r.refutes(append(finiteCarriers(facts), facts...), 1) }
		if hasNoFiniteModel(typed) {
			c := &Clash{}
			c.Minimal = r.explaining(func() { c.facts = minimal(typed, hasNoFiniteModel) })
			return c
		}
	}
	isMeantToBeFinite := slices.ContainsFunc(core, isOrderFlag) ||
		!slices.ContainsFunc(finiteCarriers(core), func(finite *fact) bool { return !states(part, finite) })
	if isMeantToBeFinite && isAboutFewElements(core) && r.find(core, encode.Scope{Size: boundedSize}).status == impossible {
		return &Clash{facts: core, UpTo: boundedSize, Minimal: true}
	}
	return nil
}

func hasNode(n *formula.Node, test func(*formula.Node) bool) bool {
	return test(n) || slices.ContainsFunc(n.Args, func(arg *formula.Node) bool { return hasNode(arg, test) })
}

func deniesFiniteness(n *formula.Node) bool {
	return n.Op == formula.Not && n.Args[0].Op == formula.Finite
}

func isOrderFlag(f *fact) bool {
	return f.Role == meaning.RoleTransitive || f.Role == meaning.RoleIrreflexive || f.Role == meaning.RoleAsymmetric
}

func states(facts []*fact, wanted *fact) bool {
	return slices.ContainsFunc(facts, func(f *fact) bool {
		return slices.ContainsFunc(formula.Conjuncts(f.predicate), func(n *formula.Node) bool { return formula.Same(n, wanted.predicate) })
	})
}

// finiteCarriers says of each carrier set of the facts that it is finite.
func finiteCarriers(facts []*fact) (finite []*fact) {
	seen := map[string]bool{}
	for _, f := range facts {
		for i, name := range f.names {
			if isCarrier(name, f.types[i]) && !seen[name] {
				seen[name], finite = true, append(finite, newFact(f.level, formula.New(formula.Finite, formula.Name(name))))
			}
		}
	}
	return finite
}

func isCarrier(name string, t *formula.Type) bool { return t.Equal(formula.CarrierSet(name)) }

func hasIntegers(f *fact) bool {
	var inType func(*formula.Type) bool
	inType = func(t *formula.Type) bool {
		return t != nil && (t.Kind == formula.IntegerType || inType(t.Left) || inType(t.Right))
	}
	return slices.ContainsFunc(f.types, inType)
}

// isAboutFewElements reports whether the facts speak only of elements, sets of them and
// binary relations, with no numbers, and have fewer names than the search has elements.
func isAboutFewElements(facts []*fact) bool {
	names, witnesses := map[string]bool{}, 0
	canMultiply := func(n *formula.Node) bool {
		witnesses += len(n.Vars)
		return slices.Contains([]formula.Op{
			formula.Int, formula.Card, formula.Naturals, formula.Naturals1, formula.Integers,
			formula.Pow, formula.Pow1, formula.Product, formula.DirectProduct, formula.ParallelProduct,
		}, n.Op)
	}
	for _, f := range facts {
		if hasNode(f.predicate, canMultiply) {
			return false
		}
		for i, name := range f.names {
			// A type constant is no entity, and only names an arrow.
			if e, _ := f.level.Lookup(name); e != nil && e.Sort != meaning.CarrierSet {
				if names[name] = true; !isFlat(f.types[i]) {
					return false
				}
			}
		}
	}
	return len(names)+witnesses < boundedSize
}

func isFlat(t *formula.Type) bool {
	if t.Kind == formula.PowerType {
		t = t.Left
	}
	if t.Kind == formula.ProductType {
		return t.Left.Kind == formula.GivenType && t.Right.Kind == formula.GivenType
	}
	return t.Kind == formula.GivenType
}
