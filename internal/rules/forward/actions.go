package forward

import (
	"cmp"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
)

// initialise gives each of the level's variables its action, and restates the
// inherited actions that it joins or cuts.
func (b *builder) initialise() {
	b.readSuchThats()
	b.indexReaders()
	b.indexDemands()
	b.starter = newStarter(b.level, b.symbol)
	b.fitDefaults()
	done := map[string]bool{}
	for _, name := range slices.Concat(b.variables, b.dropped) {
		if done[name] {
			continue
		}
		if b.starter.of(name) == nil {
			b.blameStart(name)
			continue
		}
		group := b.starter.group(name)
		action := b.starter.action(group)
		// No model can write out an action that it shares with another level, so that one always follows the rules.
		isAny := len(b.starter.takenBy(group)) == 0 || slices.ContainsFunc(group, b.isInherited)
		for _, member := range group {
			done[member] = true
			if own := b.names[member]; own != nil && own.isVariable() {
				own.entity.Init, own.entity.InitIsAny = action, isAny && b.starter.of(member).isAny
			} else if !b.drops[member] {
				b.restarts = orEmpty(b.restarts)
				b.restarts[member] = action
			}
		}
	}
	for _, name := range b.dropped {
		if b.starter.isChosen(name) {
			b.witnesses = append(b.witnesses, b.starter.witness(name))
		}
	}
}

// blameStart marks a variable that has no action because one that its type reads has none.
func (b *builder) blameStart(name string) {
	b.broken = true
	if own := b.names[name]; own != nil && own.fault == nil {
		for _, read := range typeNames(own.unit) {
			if other := b.names[read]; other != nil && other.unit != nil && other.unit.fault != nil {
				b.blame(own.unit, other.unit.fault)
			}
		}
	}
}

func typeNames(u *unit) []string { return slices.Concat(u.set.names, u.rng.names) }

func (b *builder) indexReaders() {
	for _, name := range b.variables {
		reader := b.names[name]
		for _, read := range typeNames(reader.unit) {
			if s := b.symbol(read); s != nil && s.isVariable() {
				b.readers = orEmpty(b.readers)
				b.readers[read] = append(b.readers[read], reader)
			}
		}
	}
}

// action returns the action that initialises a variable in l's machine, or in the nearest one above.
func (l *Level) action(variable string) *formula.Node {
	for ; l != nil; l = l.Parent {
		if action := l.body.restarts[variable]; action != nil {
			return action
		}
		if s := l.body.names[variable]; s != nil && s.isVariable() {
			return s.entity.Init
		}
	}
	return nil
}

// DefaultInit returns the actions that one of the level's variables would get
// with no "initial" and with "initial": null, all else as it is. They are nil
// for another name, and for a variable whose type has a fault.
func (l *Level) DefaultInit(name string) (byDefault, anyValue *formula.Node) {
	variable := l.body.names[name]
	if variable == nil || !variable.isVariable() {
		return nil, nil
	}
	suppose := func(form domainjson.InitialForm) *formula.Node {
		s := newStarter(l, func(name string) *symbol {
			found, _ := l.resolve(name)
			return found
		})
		s.supposed = map[*symbol]domainjson.InitialForm{variable: form}
		if s.of(name) == nil {
			return nil
		}
		s.fit(s.cluster(name, map[string]bool{}))
		return s.action(s.group(name))
	}
	return suppose(domainjson.InitialDefault), suppose(domainjson.InitialAny)
}

// group returns the variables that share an action with this one: the
// inherited first, and those of one level in their order.
func (s *starter) group(variable string) []string {
	group := []string{variable}
	if first := s.of(variable); first.op == formula.BecomesEqual || len(first.with)+len(s.level.body.readers[variable])+len(s.taken[variable]) == 0 {
		return group
	}
	seen, followed := map[string]bool{variable: true}, map[*start]bool{}
	join := func(name string) {
		if !seen[name] && s.of(name) != nil {
			seen[name], group = true, append(group, name)
		}
	}
	for i := 0; i < len(group); i++ {
		if first := s.of(group[i]); !followed[first] {
			followed[first] = true
			for _, partner := range first.with {
				join(partner)
			}
		}
		for _, d := range s.taken[group[i]] {
			for _, name := range d.variables {
				if s.isChosen(name) {
					join(name)
				}
			}
		}
		for _, reader := range s.level.body.readers[group[i]] {
			if first := s.of(reader.name); first != nil && first.isAny {
				join(reader.name)
			}
		}
	}
	return s.sorted(group)
}

// sorted puts each variable of a group after those that its type mentions.
// The inherited actions do not read each other, and keep their inner order.
func (s *starter) sorted(group []string) []string {
	var own []*symbol
	var inherited [][]string
	for _, name := range group {
		switch variable, partners := s.find(name), s.of(name).with; {
		case s.level.body.names[name] == variable:
			own = append(own, variable)
		case len(partners) == 0:
			inherited = append(inherited, []string{name})
		case partners[0] == name:
			inherited = append(inherited, partners)
		}
	}
	slices.SortFunc(inherited, slices.Compare)
	slices.SortFunc(own, func(a, b *symbol) int { return cmp.Compare(a.rank, b.rank) })
	sorted := slices.DeleteFunc(slices.Concat(inherited...), func(name string) bool { return s.of(name) == nil })
	for _, variable := range own {
		sorted = append(sorted, variable.name)
	}
	return sorted
}

// action builds the action of a group, without the variables dropped here. It is nil if none is left.
func (s *starter) action(group []string) *formula.Node {
	var kept, dropped []string
	for _, name := range group {
		if s.level.body.drops[name] {
			dropped = append(dropped, name)
		} else {
			kept = append(kept, name)
		}
	}
	switch {
	case len(kept) == 0:
		return nil
	case len(group) == 1 && len(s.takenBy(group)) == 0:
		first := s.of(group[0])
		return formula.Bind(first.op, group, first.node)
	default:
		return formula.Bind(formula.BecomesSuchThat, kept, s.project(s.condition(group), dropped, kept))
	}
}

// condition says, over primed names, how the variables of a group start.
func (s *starter) condition(group []string) *formula.Node {
	var parts []*formula.Node
	stated := map[*start]bool{}
	for _, name := range group {
		switch first := s.of(name); {
		case first.op == formula.BecomesMember:
			parts = append(parts, membership(primed(name), first.node))
		case !stated[first]:
			stated[first], parts = true, append(parts, first.node)
		}
	}
	for _, d := range s.takenBy(group) {
		parts = append(parts, s.atStart(d, s.isFixed))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return formula.Conjoin(parts...)
}

// takenBy returns the demands that a group's action sees to, in their order.
func (s *starter) takenBy(group []string) (taken []*demand) {
	for _, name := range group {
		if s.isChosen(name) {
			taken = append(taken, s.taken[name]...)
		}
	}
	slices.SortFunc(taken, byPosition)
	return slices.Compact(taken)
}

func membership(member, set *formula.Node) *formula.Node {
	if set.Op == formula.Pow {
		return formula.New(formula.SubsetEq, member, set.Args[0])
	}
	return formula.New(formula.In, member, set)
}

// project takes the hidden variables out of a condition, and keeps all that it
// implies for the shown ones. Conjuncts about the hidden alone can go: the
// abstract machine proves that they have a solution.
func (s *starter) project(condition *formula.Node, hidden, shown []string) *formula.Node {
	if len(hidden) == 0 {
		return condition
	}
	var rest []*formula.Node
	for _, part := range formula.Conjuncts(condition) {
		if !mentionsPrimed(part, hidden) {
			rest = append(rest, part)
		} else if mentionsPrimed(part, shown) {
			return s.exists(hidden, condition)
		}
	}
	return formula.Conjoin(rest...)
}

func mentionsPrimed(n *formula.Node, variables []string) bool {
	return slices.ContainsFunc(formula.FreeNames(n), func(name string) bool {
		last := len(name) - 1
		return name[last] == '\'' && slices.Contains(variables, name[:last])
	})
}

func (s *starter) exists(variables []string, condition *formula.Node) *formula.Node {
	quantified := &formula.Node{Op: formula.Exists}
	values, used := map[string]*formula.Node{}, map[string]bool{}
	collectNames(condition, used)
	for _, variable := range variables {
		if !used[variable+"'"] {
			continue
		}
		name := freshName(variable+"0", func(name string) bool { return used[name] || s.find(name) != nil })
		used[name], values[variable+"'"] = true, formula.Name(name)
		quantified.Vars = append(quantified.Vars, &formula.Node{Op: formula.Ident, Name: name, OfType: s.TypeOf(variable)})
	}
	quantified.Args = []*formula.Node{formula.Substitute(condition, values)}
	return quantified
}

func collectNames(n *formula.Node, names map[string]bool) {
	if n.Op == formula.Ident {
		names[n.Name] = true
	}
	for _, bound := range n.Vars {
		names[bound.Name] = true
	}
	for _, arg := range n.Args {
		collectNames(arg, names)
	}
}

// KeptAction returns the action that starts an inherited variable where the initialisation is not extended.
func (l *Level) KeptAction(variable string) bsystem.Clause {
	action := l.action(variable)
	return bsystem.Clause{Label: actionLabel(action), Formula: action}
}
