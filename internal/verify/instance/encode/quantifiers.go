package encode

import (
	"slices"

	"kaossync/bsystem/formula"
)

// Each round of instantiation takes so many more of a sort's terms: of those that the formulas give, and of all.
const mostGiven, termsPerRound = 8, 3

// unchargedVariables is how many bound variables are handled at no charge. An action of many variables binds them all.
const unchargedVariables = 32

// A universal is a statement about every member of a set that cannot be listed.
type universal struct {
	over *term
	// state requires the statement of one term, if the universal holds.
	state func(*term)
	done  map[*term]bool
}

// every is true if all the members of s meet the condition.
func (e *encoder) every(s *term, condition func(*term) bit) bit {
	meets := func(m member) bit { return e.Implies(m.in, e.under(m.in, func() bit { return condition(m.term) })) }
	if members, ok := e.members(s); ok {
		return e.And(each(members, meets)...)
	}
	if s.of.kind == formula.ProductType {
		source, _ := e.ends(s)
		return e.every(source, func(x *term) bit {
			return e.every(e.images(s, x), func(y *term) bit { return condition(e.pair(x, y)) })
		})
	}
	guards := slices.Clone(e.guards)
	holdsOf := func(t *term) bit {
		defer func(now []bit) { e.guards = now }(e.guards)
		e.guards = guards
		return meets(member{t, e.has(s, t)})
	}
	return e.Deferred(func(self bit) {
		e.universals = append(e.universals, &universal{s, func(t *term) { e.Require(self.Not(), holdsOf(t)) }, map[*term]bool{}})
	}, func(self bit) {
		counterexample := e.pick(s)
		s.of.remember(counterexample)
		e.Require(self, holdsOf(counterexample).Not())
	})
}

func (e *encoder) some(s *term, condition func(*term) bit) bit {
	return e.every(s, func(t *term) bit { return condition(t).Not() }).Not()
}

// instantiate applies the universals to the terms that there are at the start of each round.
func (e *encoder) instantiate(rounds int) {
	for round := 1; round <= rounds && !e.IsImpossible; round++ {
		e.Settle()
		counts := map[*sort]int{}
		for _, s := range e.sorts {
			counts[s] = min(len(s.terms), min(s.given, mostGiven*round)+termsPerRound*round)
		}
		terms := func(s *sort) []*term { return s.terms[:counts[s]] }
		e.relateSizes(terms)
		e.Settle()
		for i := 0; i < len(e.universals); i++ {
			u := e.universals[i]
			for _, t := range slices.Concat(e.landmarks(u.over), terms(u.over.of)) {
				if !u.done[t] {
					u.done[t] = true
					u.state(t)
				}
			}
			e.Settle()
		}
	}
}

// landmarks returns the terms that are worth trying in a set, whatever others there are.
func (e *encoder) landmarks(s *term) []*term {
	switch {
	case s.span != nil:
		return slices.DeleteFunc([]*term{s.span.low, s.span.high}, func(end *term) bool { return end == nil })
	case s.of.kind == formula.PowerType:
		return []*term{e.empty(s.of.left)}
	case s.of.kind == formula.GivenType && len(s.of.terms) == 0:
		// A carrier set is never empty.
		return []*term{e.unknown(s.of)}
	}
	return nil
}

// A binding gives bound variables their terms, innermost first.
type binding struct {
	name  string
	term  *term
	outer *binding
}

// A generator is a set whose members give values to the variables in a pattern.
type generator struct {
	pattern *node
	source  *term
}

// bind takes the pattern's variables among vars from t, and returns those that are left.
func bind(pattern *node, t *term, vars []*node, env *binding) ([]*node, *binding) {
	switch {
	case pattern.op == formula.Maplet:
		vars, env = bind(pattern.args[0], t.left, vars, env)
		return bind(pattern.args[1], t.right, vars, env)
	case pattern.op == formula.Ident && named(vars, pattern.name):
		return slices.DeleteFunc(slices.Clone(vars), func(v *node) bool { return v.name == pattern.name }), &binding{pattern.name, t, env}
	}
	return vars, env
}

func (n *node) binds(isVar map[string]bool) bool {
	return n.op == formula.Ident && isVar[n.name] || n.op == formula.Maplet && (n.args[0].binds(isVar) || n.args[1].binds(isVar))
}

// generatorFor returns a set outside which the guard is false, and one that can be listed if there is any.
func (e *encoder) generatorFor(vars []*node, guard *node, env *binding) generator {
	e.Spend(max(0, len(vars)-unchargedVariables))
	var found []generator
	isVar := make(map[string]bool, len(vars))
	for _, v := range vars {
		isVar[v.name] = true
	}
	for _, c := range conjunctsOf(guard) {
		if g, ok := e.generatorIn(c, isVar, env); ok {
			if e.isCheapToList(g.source) {
				return g
			}
			found = append(found, g)
		}
	}
	for _, v := range vars {
		found = append(found, generator{v, e.between(v, isVar, guard, env)})
	}
	if i := slices.IndexFunc(found, func(g generator) bool { _, ok := e.members(g.source); return ok }); i >= 0 {
		return found[i]
	}
	return found[0]
}

func (e *encoder) generatorIn(c *node, isVar map[string]bool, env *binding) (generator, bool) {
	if c.op != formula.In && c.op != formula.Equal && c.op != formula.SubsetEq && c.op != formula.Subset {
		return generator{}, false
	}
	pattern, other := c.args[0], c.args[1]
	if c.op == formula.Equal && !pattern.binds(isVar) {
		pattern, other = other, pattern
	}
	if !pattern.binds(isVar) || other.mentions(isVar) {
		return generator{}, false
	}
	switch source := e.value(other, env); c.op {
	case formula.In:
		return generator{pattern, source}, true
	case formula.Equal:
		return generator{pattern, e.listed(e.sortOf(other.typ), []member{{source, yes}})}, true
	default:
		return generator{pattern, e.powerSet(source)}, true
	}
}

// between returns the values that a guard's comparisons leave to a variable.
func (e *encoder) between(v *node, isVar map[string]bool, guard *node, env *binding) *term {
	if v.typ.Kind != formula.IntegerType {
		return e.universe(e.sortOf(v.typ))
	}
	var ends span
	for _, c := range conjunctsOf(guard) {
		for i, arg := range c.args {
			if arg.op != formula.Ident || arg.name != v.name || len(c.args) != 2 || c.args[1-i].mentions(isVar) {
				continue
			}
			switch other := c.args[1-i]; {
			case isUpperBound(c.op, i):
				ends.high = e.value(other, env)
			case isUpperBound(c.op, 1-i):
				ends.low = e.value(other, env)
			case c.op == formula.In && (other.op == formula.Naturals || other.op == formula.Naturals1) && ends.low == nil:
				ends.low = e.integer(0)
			}
		}
	}
	return e.interval(ends.low, ends.high)
}

// forAll is true if body holds of all values of the variables. It must hold wherever guard is false.
func (e *encoder) forAll(vars []*node, guard *node, env *binding, body func(*binding) bit) bit {
	if len(vars) == 0 {
		return body(env)
	}
	g := e.generatorFor(vars, guard, env)
	return e.every(g.source, func(t *term) bit {
		rest, inner := bind(g.pattern, t, vars, env)
		return e.forAll(rest, guard, inner, body)
	})
}

func (e *encoder) quantified(n *node, env *binding) bit {
	body := n.args[0]
	if n.op == formula.Exists {
		return e.forAll(n.vars, body, env, func(inner *binding) bit { return e.holds(body, inner).Not() }).Not()
	}
	guard := &node{op: formula.Top}
	if body.op == formula.Implies {
		guard = body.args[0]
	}
	return e.forAll(n.vars, guard, env, func(inner *binding) bit { return e.holds(body, inner) })
}

// comprehension is {vars·guard ∣ result}.
func (e *encoder) comprehension(n *node, env *binding) *term {
	guard, result := n.args[0], n.args[1]
	yields := func(inner *binding, t *term) bit {
		in := e.holds(guard, inner)
		return e.And(in, e.under(in, func() bit { return e.equal(e.value(result, inner), t) }))
	}
	return e.derived(e.sortOf(result.typ), func() ([]member, bool) { return e.collect(n, n.vars, env) }, func(t *term) bit {
		// The variables that stand in the result as they are can only be t's parts.
		rest, inner := bind(result, t, n.vars, env)
		return e.forAll(rest, guard, inner, func(inner *binding) bit { return yields(inner, t).Not() }).Not()
	})
}

func (e *encoder) collect(n *node, vars []*node, env *binding) (members []member, ok bool) {
	if len(vars) == 0 {
		in := e.holds(n.args[0], env)
		e.under(in, func() bit { members = []member{{e.value(n.args[1], env), in}}; return yes })
		return members, true
	}
	g := e.generatorFor(vars, n.args[0], env)
	return e.gather(g.source, func(t *term) ([]member, bool) {
		rest, inner := bind(g.pattern, t, vars, env)
		return e.collect(n, rest, inner)
	})
}
