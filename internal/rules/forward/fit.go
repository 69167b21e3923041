package forward

import (
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// maxFitted bounds the variables that one cluster's demands may tie together. Each variable's state holds the whole action.
const maxFitted = 64

// A cluster is variables whose first values bear on each other, with all that is asked of them.
type cluster struct {
	variables []string
	demands   []*demand
}

// A fitting is how the defaults of a cluster depart from what their types alone give.
type fitting struct {
	// filled are the variables that do not start empty, because of the demands in refused.
	filled  []string
	refused []*demand
	// taken are the demands that become part of an action.
	taken []*demand
	// isTooLarge says that the defaults were left as they were.
	isTooLarge bool
}

// isFixed reports whether a name is a variable that starts at one value, and isChosen at any of several.
func (s *starter) isFixed(name string) bool {
	first := s.of(name)
	return first != nil && first.op == formula.BecomesEqual
}

func (s *starter) isChosen(name string) bool { return s.of(name) != nil && !s.isFixed(name) }

// isOpen reports whether a name is a variable of this level whose first value the model leaves to the rules.
func (s *starter) isOpen(name string) bool {
	variable := s.level.body.names[name]
	return variable != nil && s.of(name) != nil && s.formOf(variable) == domainjson.InitialDefault && listedValue(variable) == nil
}

// cluster gathers what hangs together with a variable, and marks it as seen.
func (s *starter) cluster(variable string, seen map[string]bool) cluster {
	var c cluster
	followed := map[*start]bool{}
	join := func(names []string) {
		for _, name := range names {
			if !seen[name] && (s.isOpen(name) || s.isChosen(name)) {
				seen[name], c.variables = true, append(c.variables, name)
			}
		}
	}
	join([]string{variable})
	for i := 0; i < len(c.variables); i++ {
		// Partners share one start.
		if first := s.of(c.variables[i]); !followed[first] {
			followed[first] = true
			join(first.with)
		}
		for _, d := range s.level.body.demands[c.variables[i]] {
			c.demands = append(c.demands, d)
			join(d.variables)
		}
	}
	slices.SortFunc(c.demands, byPosition)
	c.demands = slices.Compact(c.demands)
	return c
}

// fit makes the defaults of a cluster meet the invariants. A variable starts
// empty unless that plainly will not do, and one that is chosen is chosen to fit.
func (s *starter) fit(c cluster) fitting {
	var f fitting
	for again := true; again; {
		again = false
		for _, d := range c.demands {
			if filled := s.fillFor(d); filled != nil {
				f.filled, f.refused, again = append(f.filled, filled...), append(f.refused, d), true
			}
		}
	}
	tied := map[string]bool{}
	for _, d := range c.demands {
		if slices.ContainsFunc(d.variables, func(name string) bool { return s.isOpen(name) && s.isChosen(name) }) && s.isUnmet(d) {
			f.taken = append(f.taken, d)
			for _, name := range d.variables {
				if s.taken[name] = append(s.taken[name], d); s.isChosen(name) {
					tied[name] = true
				}
			}
		}
	}
	if f.isTooLarge = len(tied) > maxFitted; f.isTooLarge {
		s.unfit(f)
	}
	return f
}

// fillFor gives up ∅ for the first variable that makes a demand possible, or else for all of its variables.
func (s *starter) fillFor(d *demand) (filled []string) {
	if s.outlookOf(d) > unlikely || !s.isSound(d) {
		return nil
	}
	empty := slices.DeleteFunc(slices.Clone(d.variables), func(name string) bool { return !s.isOpen(name) || !s.isFixed(name) })
	for _, trial := range append(slices.Collect(slices.Chunk(empty, 1)), empty) {
		if s.setFilled(trial, true); s.outlookOf(d) > unlikely {
			return trial
		}
		s.setFilled(trial, false)
	}
	return nil
}

func (s *starter) setFilled(variables []string, filled bool) {
	for _, name := range variables {
		s.filled[name], s.starts = filled, map[string]*start{}
	}
}

func (s *starter) unfit(f fitting) {
	s.setFilled(f.filled, false)
	for _, d := range f.taken {
		for _, name := range d.variables {
			s.taken[name] = slices.DeleteFunc(s.taken[name], func(other *demand) bool { return other == d })
		}
	}
}

// fitDefaults fits every default of the level, but for those that the user's files already have.
func (b *builder) fitDefaults() {
	unfitted, seen := newStarter(b.level, b.symbol), map[string]bool{}
	for _, name := range b.variables {
		if len(b.demands[name]) == 0 || seen[name] || !unfitted.isOpen(name) {
			continue
		}
		c := unfitted.cluster(name, seen)
		f := b.starter.fit(c)
		causes := slices.Concat(f.refused, f.taken)
		if f.isTooLarge {
			b.report(b.names[name].unit, nameField, problem{
				info: true, code: codeInitialUnfitted, hint: "give some of them first values",
				message: fmt.Sprintf("the invariants tie more than %d variables to %s, so their first values take no account of them", maxFitted, name),
			})
		} else if slices.ContainsFunc(causes, b.wasAgreed) && b.hasUnfitted(c, unfitted) {
			b.reportUnfitted(causes[0], unfitted)
			b.starter.unfit(f)
		}
	}
}

// agreed returns an entity's state at the last sync, and records that the body depends on it.
func (b *builder) agreed(key meaning.Key) meaning.Values {
	b.recalled = orEmpty(b.recalled)
	b.recalled[key] = b.options.Agreed(b.level.Name, key)
	return b.recalled[key]
}

// wasAgreed reports whether the last sync already had a demand.
func (b *builder) wasAgreed(d *demand) bool {
	was, now := b.agreed(d.owner.Key()), d.owner.Normal().Values()
	was[meaning.FieldInit] = now[meaning.FieldInit]
	return slices.Equal(was[:meaning.FieldComment], now[:meaning.FieldComment])
}

// hasUnfitted reports whether the last sync had the cluster's actions as their types alone give them.
func (b *builder) hasUnfitted(c cluster, unfitted *starter) bool {
	return !slices.ContainsFunc(c.variables, func(name string) bool {
		return unfitted.isOpen(name) && b.agreed(meaning.Key{Name: name})[meaning.FieldInit] != meaning.SpellAction(unfitted.action(unfitted.group(name)))
	})
}

// reportUnfitted tells of a default that stays although it ignores a demand.
// It may well meet a predicate, so that is no warning: the search for instances gives one if it does not.
func (b *builder) reportUnfitted(cause *demand, unfitted *starter) {
	name := cause.variables[slices.IndexFunc(cause.variables, func(name string) bool { return b.starter.isOpen(name) && b.starter.isChosen(name) })]
	p := problem{
		warning: true, info: cause.role == meaning.RoleFormula, code: codeInitialUnfitted,
		message: fmt.Sprintf("%s starts with %s, which takes no account of %s", name, brief(unfitted.action(unfitted.group(name))), cause),
		hint:    `give it a first value that does, with "initial", "initialIn" or "initialSuchThat"`,
	}
	if group := b.starter.group(name); !slices.ContainsFunc(group, b.isInherited) {
		p.hint = fmt.Sprintf(`give %s "initialSuchThat": "%s"`, listed(group), b.starter.condition(group))
	}
	b.report(b.names[name].unit, nameField, p)
}

func (b *builder) isInherited(name string) bool { return b.names[name] == nil }
