package forward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
)

// Witness says what is known of the first value of a variable that is dropped.
type Witness struct {
	Variable  string
	Predicate *formula.Node
	// Unglued is what the abstract action alone says, and Glue the entities whose invariants add to that.
	Unglued *formula.Node
	Glue    []meaning.Key
	// Partner is a dropped variable whose first value is tied to this one's, where no invariant pins either down.
	// A witness may not name it, so the two witnesses need not meet the abstract action together.
	Partner string
}

// Witness returns that of a variable which the level drops, or nil if it needs none.
func (l *Level) Witness(variable string) *Witness {
	if i := slices.IndexFunc(l.body.witnesses, func(w Witness) bool { return w.Variable == variable }); i >= 0 {
		return &l.body.witnesses[i]
	}
	return nil
}

// witness returns what Rodin needs to know of a dropped variable that did not start
// at one value: its action and its gluing invariants, with the other dropped variables hidden.
func (s *starter) witness(variable string) Witness {
	group, drops := s.group(variable), s.level.body.drops
	w := Witness{Variable: variable, Unglued: s.witnessOf(variable, group, s.condition(group))}
	w.Partner = s.partnerOf(variable, group)
	parts, named := []*formula.Node{s.condition(group)}, slices.Clone(group)
	var glue []*demand
	for i := 0; i < len(group); i++ {
		if !drops[group[i]] {
			continue
		}
		for _, d := range s.level.body.demands[group[i]] {
			if slices.Contains(glue, d) || slices.Contains(s.taken[group[i]], d) || !s.isUnmet(d) {
				continue
			}
			glue, named = append(glue, d), append(named, d.variables...)
			for _, other := range d.variables {
				if drops[other] && s.isChosen(other) && !slices.Contains(group, other) {
					more := s.group(other)
					group, parts = append(group, more...), append(parts, s.condition(more))
				}
			}
		}
	}
	slices.SortFunc(glue, byPosition)
	for _, d := range glue {
		parts = append(parts, s.atStart(d, func(name string) bool { return drops[name] && s.isFixed(name) }))
		w.Glue = append(w.Glue, d.owner.Key())
	}
	if w.Predicate = w.Unglued; len(glue) > 0 {
		w.Predicate = s.witnessOf(variable, slices.Concat(group, named), formula.Conjoin(parts...))
	}
	return w
}

func (s *starter) partnerOf(variable string, group []string) string {
	isLoose := func(name string) bool { return s.level.body.drops[name] && len(s.level.body.demands[name]) == 0 }
	for _, part := range formula.Conjuncts(s.condition(group)) {
		for _, other := range group {
			if other != variable && isLoose(variable) && isLoose(other) && mentionsPrimed(part, []string{variable}) && mentionsPrimed(part, []string{other}) {
				return other
			}
		}
	}
	return ""
}

// witnessOf hides, in a condition over some variables, the dropped ones other than the one witnessed.
func (s *starter) witnessOf(variable string, variables []string, condition *formula.Node) *formula.Node {
	var hidden, shown []string
	for _, name := range variables {
		switch {
		case name == variable || !s.level.body.drops[name]:
			shown = append(shown, name)
		case !slices.Contains(hidden, name):
			hidden = append(hidden, name)
		}
	}
	return s.project(condition, hidden, shown)
}
