package encode

import "slices"

const (
	// witnesses is how many members a set that cannot be listed is shown to have, if it is that large.
	witnesses = 2
	// mostCompared bounds the sets whose sizes are related to each other.
	mostCompared = 12
)

// A measure is a set's size, which means nothing where the set is infinite.
type measure struct {
	finite bit
	size   *term
	// isOpen says that the set cannot be listed, so that only lemmas tie it to its measure.
	isOpen bool
}

func (e *encoder) sizeOf(s *term) *measure {
	if s.measure == nil {
		s.measure = e.newMeasure(s)
		e.measured = append(e.measured, s)
	}
	return s.measure
}

func (e *encoder) newMeasure(s *term) *measure {
	zero := e.integer(0)
	if s.span != nil {
		if s.span.low == nil || s.span.high == nil {
			return &measure{finite: no, size: zero}
		}
		return &measure{finite: yes, size: e.choose(e.inhabited(s), e.plus(e.minus(s.span.high, s.span.low), e.integer(1)), zero)}
	}
	if members, ok := e.members(s); ok {
		return &measure{finite: yes, size: e.count(members)}
	}
	m := &measure{finite: e.Input(), size: e.unknownInteger(e.width), isOpen: true}
	e.Require(e.atMost(zero, m.size))
	var shown []member
	for i := range witnesses {
		t := e.pick(s)
		e.Require(e.And(m.finite, e.atMost(m.size, e.integer(i))), e.And(e.has(s, t), e.lookUp(shown, t).Not()))
		s.of.remember(t)
		shown = append(shown, member{t, yes})
	}
	return m
}

func (e *encoder) count(members []member) *term {
	return e.number(e.Count(each(e.distinct(members), func(m member) bit { return m.in })), linear{})
}

// relateSizes states that a set is no larger than one that includes it, and no smaller than its known members are many.
func (e *encoder) relateSizes(terms func(*sort) []*term) {
	sets := slices.Clone(e.measured[:min(len(e.measured), mostCompared)])
	for _, a := range sets {
		if a.measure.isOpen {
			known := each(terms(a.of), func(t *term) member { return member{t, e.has(a, t)} })
			e.Require(a.measure.finite.Not(), e.atMost(e.count(known), a.measure.size))
		}
		for _, b := range sets {
			if inner, outer := a.measure, b.measure; a != b && a.of == b.of && (inner.isOpen || outer.isOpen) {
				e.Require(e.subset(a, b).Not(), outer.finite.Not(), e.And(inner.finite, e.atMost(inner.size, outer.size)))
			}
		}
	}
}

func (e *encoder) partitions(whole *term, parts []*term) bit {
	var conditions []bit
	for _, part := range parts {
		conditions = append(conditions, e.subset(part, whole))
	}
	conditions = append(conditions, e.coverOnce(whole, parts))
	if _, ok := e.members(whole); !ok && e.counts {
		// This follows, but not from the few members that are looked at.
		sum, finite := e.integer(0), yes
		for _, part := range parts {
			sum, finite = e.plus(sum, e.sizeOf(part).size), e.And(finite, e.sizeOf(part).finite)
		}
		all := e.sizeOf(whole)
		e.Require(e.And(conditions...).Not(), e.And(e.Iff(finite, all.finite), e.Implies(finite, e.equal(sum, all.size))))
	}
	return e.And(conditions...)
}

// coverOnce is true if each member of whole is in one of the parts, which are its subsets.
func (e *encoder) coverOnce(whole *term, parts []*term) bit {
	var all []member
	for _, part := range parts {
		members, ok := e.members(part)
		if !ok {
			return e.every(whole, func(t *term) bit {
				return e.equal(e.number(e.Count(each(parts, func(part *term) bit { return e.has(part, t) })), linear{}), e.integer(1))
			})
		}
		all = append(all, e.distinct(members)...)
	}
	conditions := []bit{e.subset(whole, e.listed(whole.of, all))}
	for i, first := range e.distinct(all) {
		conditions = append(conditions, e.Implies(all[i].in, first.in))
	}
	return e.And(conditions...)
}
