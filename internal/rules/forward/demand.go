package forward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
)

// demand is one conjunct of a level's invariants, which the first state has to meet.
type demand struct {
	owner *meaning.Entity
	role  meaning.Role
	node  *formula.Node
	// variables are those that it mentions, in order of appearance.
	variables []string
	// position is its place among the level's demands, each of which may be defined only under the earlier ones.
	position int
}

// indexDemands lists, for each variable, what the level's invariants ask of it.
// Theorems ask nothing: they follow from the rest.
func (b *builder) indexDemands() {
	count := 0
	add := func(e *meaning.Entity, role meaning.Role, node *formula.Node) {
		d := &demand{owner: e, role: role, node: node, position: count}
		d.variables = slices.DeleteFunc(formula.FreeNames(node), func(name string) bool {
			s := b.symbol(name)
			return s == nil || !s.isVariable()
		})
		count++
		b.demands = orEmpty(b.demands)
		for _, name := range d.variables {
			b.demands[name] = append(b.demands[name], d)
		}
	}
	for _, e := range b.entities {
		switch {
		case e.Sort == meaning.Invariant && !e.Theorem:
			for _, conjunct := range formula.Conjuncts(e.Formula) {
				add(e, meaning.RoleFormula, conjunct)
			}
		case e.Sort == meaning.Variable && b.names[e.Name].fault == nil:
			s := subject{e, b.level, formula.Name(e.Name), b.inScope}
			for _, rule := range rules {
				if rule.role == meaning.RoleDef || rule.role == meaning.RoleType && !b.typeReadsVariable(e.Name) {
					continue
				}
				if node := rule.write(s); node != nil {
					add(e, rule.role, node)
				}
			}
		}
	}
}

func (b *builder) typeReadsVariable(variable string) bool {
	u := b.names[variable].unit
	return b.firstVariable(&u.set) != "" || b.firstVariable(&u.rng) != ""
}

// String names the formula that a demand is part of.
func (d *demand) String() string {
	if d.role == meaning.RoleFormula {
		return d.owner.Name
	}
	return d.owner.Name + "." + string(d.role)
}

func byPosition(a, b *demand) int { return a.position - b.position }

// isSound reports whether a demand is well typed, and each of its variables has a start.
func (s *starter) isSound(d *demand) bool {
	if slices.ContainsFunc(d.variables, func(name string) bool { return s.of(name) == nil }) {
		return false
	}
	inferred, err := formula.Check(d.node, s)
	return err == nil && len(inferred) == 0
}

// isUnmet reports whether the starts alone do not see to a demand.
func (s *starter) isUnmet(d *demand) bool {
	if d.role == meaning.RoleType {
		if first := s.of(d.owner.Name); first == nil || first.isAny {
			return false
		}
	}
	return s.outlookOf(d) != holds && s.isSound(d)
}

// atStart states a demand of the first state: a variable gives way to its value
// where isKnown says so, and otherwise to its primed name.
func (s *starter) atStart(d *demand, isKnown func(variable string) bool) *formula.Node {
	bare, typed, primes := map[string]*formula.Node{}, map[string]*formula.Node{}, formula.Types{}
	for _, name := range d.variables {
		if isKnown(name) {
			bare[name], typed[name] = s.of(name).node, s.selfTyped(name, s.of(name).node)
		} else {
			bare[name], typed[name], primes[name+"'"] = primed(name), primed(name), s.TypeOf(name)
		}
	}
	stated := formula.Substitute(d.node, bare)
	if _, err := formula.Check(stated, withPrimes{s, primes}); err != nil {
		return formula.Substitute(d.node, typed)
	}
	return stated
}

// withPrimes is an environment that also types some primed names.
type withPrimes struct {
	formula.Env
	primes formula.Types
}

func (w withPrimes) TypeOf(name string) *formula.Type {
	if typ := w.primes[name]; typ != nil {
		return typ
	}
	return w.Env.TypeOf(name)
}
