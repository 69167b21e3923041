package encode

import (
	"slices"

	"kaossync/bsystem/formula"
)

const (
	// largestPowerBase is the most members of a set whose subsets are listed.
	largestPowerBase = 6
	// fewSets times the scope's size is the most sets from which Find chooses one by one. Beyond that, it makes some up.
	fewSets = 4
)

// pick returns a term that may be any member of s. It need not be one.
func (e *encoder) pick(s *term) *term {
	if s.draw != nil {
		return s.draw()
	}
	return e.unknown(s.of)
}

// subsetOf returns a set that may be any subset of s or, for Find, any small one.
func (e *encoder) subsetOf(s *term) *term {
	var part *term
	switch {
	case e.isCheapToList(s) && (!e.bounded || s.of.kind != formula.PowerType || len(e.own(s).members) <= fewSets*e.scope.Size):
		members, _ := e.members(s)
		part = e.listed(s.of, e.filter(members, func(*term) bit { return e.Input() }))
	case !e.bounded:
		chosen := e.table(func() *term { return e.truth(e.Input()) })
		return e.where(s, func(t *term) bit { return e.equal(chosen(t), e.integer(1)) })
	case s.isProduct && e.isCheapToList(s.source):
		members, _ := e.gather(s.source, func(x *term) ([]member, bool) {
			return e.mapped(e.subsetOf(s.target), func(y *term) *term { return e.pair(x, y) })
		})
		part = e.listed(s.of, members)
	default:
		members := make([]member, e.scope.Size+min(s.of.called, 2*largestPowerBase))
		for i := range members {
			t := e.pick(s)
			members[i] = member{t, e.Input()}
			e.Require(members[i].in.Not(), e.under(members[i].in, func() bit { return e.has(s, t) }))
		}
		part = e.listed(s.of, members)
	}
	part.within, part.source, part.target = s, s.source, s.target
	return part
}

// table returns a function of which nothing is known but that equal arguments have equal values.
func (e *encoder) table(newValue func() *term) func(*term) *term {
	var keys []*term
	values := map[*term]*term{}
	return func(key *term) *term {
		return remembered(e, values, key, func() *term {
			value := newValue()
			e.Spend(len(keys) / 4)
			for _, earlier := range keys {
				if same := e.equal(key, earlier); same != no {
					e.Require(same.Not(), e.equal(value, values[earlier]))
				}
			}
			// Comparing sets may have asked for further values, but only of smaller sorts' tables.
			values[key], keys = value, append(keys, key)
			return value
		})
	}
}

// unknownFunction returns a relation that may be any function from source to target, or any total one.
func (e *encoder) unknownFunction(source, target *term, isTotal bool) *term {
	domain := source
	if _, ok := e.members(source); !isTotal || e.bounded && !ok {
		domain = e.subsetOf(source)
	}
	var f *term
	if members, ok := e.members(domain); ok {
		pairs := each(e.distinct(members), func(m member) member { return member{e.pair(m.term, e.pick(target)), m.in} })
		f = e.listed(e.pairsOf(source.of, target.of), pairs)
		images := map[*term]member{}
		f.at = func(x *term) member {
			return remembered(e, images, x, func() member {
				row := e.row(f, x)
				return member{e.first(target.of, row), e.anyIn(row)}
			})
		}
		f.test = func(t *term) bit { return e.lookUp(e.row(f, t.left), t.right) }
	} else {
		f = e.function(domain, target.of, e.table(func() *term { return e.pick(target) }))
	}
	f.source = source
	return f
}

// distinct leaves a member in only if no equal one before it is.
func (e *encoder) distinct(members []member) []member {
	result := slices.Clone(members)
	earlier := &index{fixed: map[*term][]member{}}
	for i, m := range members {
		result[i].in = e.And(m.in, e.lookUp(earlier.candidates(m.term), m.term).Not())
		earlier.add(m.term, m)
	}
	return result
}

func (e *encoder) powerSet(s *term) *term {
	return e.once(formula.Pow, s, nil, func() *term {
		return newSet(set{
			of:   e.setsOf(s.of),
			test: func(t *term) bit { return e.subset(t, s) },
			draw: func() *term { return e.subsetOf(s) }, isInhabited: func() bit { return yes },
			list: func() ([]member, bool) { return e.listSubsets(s) },
		})
	})
}

func (e *encoder) listSubsets(s *term) (subsets []member, ok bool) {
	members, ok := e.members(s)
	if !ok || len(members) > largestPowerBase {
		return nil, false
	}
	for mask := range 1 << len(members) {
		var chosen []member
		in := yes
		for i, m := range members {
			if mask>>i&1 == 1 {
				chosen, in = append(chosen, member{m.term, yes}), e.And(in, m.in)
			}
		}
		subsets = append(subsets, member{e.listed(s.of, chosen), in})
	}
	return subsets, true
}
