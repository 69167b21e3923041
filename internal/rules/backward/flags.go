package backward

import (
	"slices"
	"sync"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
)

// A flagRule lists the wordings of one flag. In them r is the relation and A its domain.
type flagRule struct {
	flag     meaning.Flags
	role     meaning.Role
	wordings []string
}

var flagRules = [...]flagRule{
	{meaning.Transitive, meaning.RoleTransitive, []string{
		"r ; r ⊆ r", "r ∘ r ⊆ r", "∀x,y,z·x ↦ y ∈ r ∧ y ↦ z ∈ r ⇒ x ↦ z ∈ r",
	}},
	{meaning.Symmetric, meaning.RoleSymmetric, []string{
		"r∼ = r", "r∼ ⊆ r", "r ⊆ r∼", "∀x,y·x ↦ y ∈ r ⇒ y ↦ x ∈ r", "∀x,y·x ↦ y ∈ r ⇔ y ↦ x ∈ r",
	}},
	{meaning.Asymmetric, meaning.RoleAsymmetric, []string{
		"r∼ ∩ r ⊆ A ◁ id", "r∼ ∩ r ⊆ id", "∀x,y·x ↦ y ∈ r ∧ y ↦ x ∈ r ⇒ x = y",
	}},
	{meaning.Reflexive, meaning.RoleReflexive, []string{
		"A ◁ id ⊆ r", "∀x·x ∈ A ⇒ x ↦ x ∈ r",
	}},
	{meaning.Irreflexive, meaning.RoleIrreflexive, []string{
		"(A ◁ id) ∩ r = ∅", "id ∩ r = ∅", "∀x·x ∈ A ⇒ x ↦ x ∉ r", "∀x·x ↦ x ∉ r", "∀x,y·x ↦ y ∈ r ⇒ x ≠ y",
	}},
}

// flag is the formula of one of the five flags, in any of its usual wordings.
func (r *reader) flag(link *Link, p *formula.Node) meaning.Role {
	relation := link.relation()
	if relation == nil {
		return ""
	}
	self := formula.Name(link.Key.Name)
	// The whole identity is the domain's only if the domain is a whole type.
	if formula.Same(p, formula.New(formula.SubsetEq, formula.New(formula.Identity), self)) && r.isType(relation.Domain) {
		relation.Flags |= meaning.Reflexive
		return meaning.RoleReflexive
	}
	rule := flagIn(p, self, relation.Domain)
	relation.Flags |= rule.flag
	return rule.role
}

// flagIn returns the rule of which a formula is a wording, or a zero one.
func flagIn(p, relation, domain *formula.Node) flagRule {
	for i, wordings := range flagPatterns() {
		isIt := func(pattern *formula.Node) bool {
			return (&matcher{relation: relation, domain: domain}).matches(pattern, p)
		}
		if slices.ContainsFunc(wordings, isIt) {
			return flagRules[i]
		}
	}
	return flagRule{}
}

var flagPatterns = sync.OnceValue(func() (patterns [len(flagRules)][]*formula.Node) {
	for i, rule := range flagRules {
		for _, wording := range rule.wordings {
			pattern, err := formula.Parse(wording, formula.Predicate, formula.Unicode)
			if err != nil {
				panic(err)
			}
			patterns[i] = append(patterns[i], pattern)
		}
	}
	return patterns
})

// A matcher holds what a pattern's free and bound names stand for.
type matcher struct {
	relation, domain *formula.Node
	// bound has the variables of the formula's quantifier, and boundIn those of the pattern's.
	bound, boundIn []*formula.Node
}

// matches reports whether a formula is the pattern, up to the names of its
// bound variables and the order of the operands of =, ≠, ∩ and ∧.
func (m *matcher) matches(pattern, node *formula.Node) bool {
	if pattern.Op == formula.Ident {
		if i := slices.IndexFunc(m.boundIn, func(v *formula.Node) bool { return v.Name == pattern.Name }); i >= 0 {
			return isName(node, m.bound[i].Name)
		}
		meant := m.domain
		if pattern.Name == "r" {
			meant = m.relation
		}
		return formula.Same(meant, node) && !m.captures(node)
	}
	if pattern.Op == formula.EmptySet {
		return formula.Same(pattern, node)
	}
	if pattern.Op != node.Op || len(pattern.Args) != len(node.Args) || len(pattern.Vars) != len(node.Vars) {
		return false
	}
	if len(pattern.Vars) > 0 {
		m.bound, m.boundIn = node.Vars, pattern.Vars
	}
	commutes := slices.Contains([]formula.Op{formula.Equal, formula.NotEqual, formula.Inter, formula.And}, node.Op)
	return slices.EqualFunc(pattern.Args, node.Args, m.matches) ||
		(commutes && m.matches(pattern.Args[0], node.Args[1]) && m.matches(pattern.Args[1], node.Args[0]))
}

// captures reports whether a bound variable hides one of the names of a term.
func (m *matcher) captures(term *formula.Node) bool {
	return slices.ContainsFunc(m.bound, func(v *formula.Node) bool { return formula.Mentions(term, v.Name) })
}
