package encode

import (
	"slices"

	"kaossync/bsystem/formula"
)

// A member is in its set where in is true. Two members of a list may be equal.
type member struct {
	*term
	in bit
}

// A set has a test for membership, a way to list its members, or both. The other fields are short cuts.
type set struct {
	of *sort
	// test is exact. If it is nil, list is used.
	test func(*term) bit
	// list gives every member, or fails if they are too many or not known.
	list func() ([]member, bool)
	// draw returns a term that may be any member, and perhaps other values.
	draw func() *term
	// isInhabited tells whether there is a member without looking for one.
	isInhabited func() bit
	// at gives a relation that is sure to be a function: whether there is an image, and which.
	at func(*term) member
	// source and target include a relation's domain and range, and within the set itself.
	source, target, within *term
	span                   *span
	isWhole                bool

	tested    map[*term]bit
	listing   *listing
	rows      *index
	measure   *measure
	isProduct bool
}

type listing struct {
	members []member
	ok      bool
	index   *index
}

// An index finds the members that may have a key.
type index struct {
	fixed      map[*term][]member
	loose, all []member
}

func newIndex(members []member, key func(member) *term) *index {
	x := &index{fixed: map[*term][]member{}}
	for _, m := range members {
		x.add(key(m), m)
	}
	return x
}

func (x *index) add(key *term, m member) {
	if x.all = append(x.all, m); key.isFixed {
		x.fixed[key] = append(x.fixed[key], m)
	} else {
		x.loose = append(x.loose, m)
	}
}

func (x *index) candidates(key *term) []member {
	if key.isFixed {
		return slices.Concat(x.fixed[key], x.loose)
	}
	return x.all
}

func newSet(s set) *term { return &term{set: &s} }

func (e *encoder) listed(of *sort, members []member) *term {
	return newSet(set{of: of, list: func() ([]member, bool) { return members, true }})
}

// own lists a set by its own means, with each term once.
func (e *encoder) own(s *term) *listing {
	if s.listing != nil {
		return s.listing
	}
	s.listing = &listing{}
	if s.list == nil {
		return s.listing
	}
	members, ok := s.list()
	e.Spend(len(members))
	ways := make(map[*term][]bit, len(members))
	var merged []member
	for _, m := range members {
		if m.in == no {
			continue
		}
		if ways[m.term] == nil {
			merged = append(merged, m)
		}
		ways[m.term] = append(ways[m.term], m.in)
	}
	for i, m := range merged {
		merged[i].in = e.Or(ways[m.term]...)
	}
	s.listing = &listing{members: merged, ok: ok}
	return s.listing
}

// members lists a set, if need be by testing every value of its sort.
func (e *encoder) members(s *term) ([]member, bool) {
	if l := e.own(s); l.ok || s.isWhole || s == e.universe(s.of) {
		return l.members, l.ok
	}
	all, ok := e.members(e.universe(s.of))
	return e.filter(all, func(t *term) bit { return e.has(s, t) }), ok
}

func (e *encoder) filter(members []member, keep func(*term) bit) (kept []member) {
	for _, m := range members {
		if in := e.And(m.in, e.under(m.in, func() bit { return keep(m.term) })); in != no {
			kept = append(kept, member{m.term, in})
		}
	}
	return kept
}

func (e *encoder) has(s, t *term) bit {
	if s.isWhole {
		return yes
	}
	if s.tested == nil {
		s.tested = map[*term]bit{}
	}
	return remembered(e, s.tested, t, func() bit {
		if s.test != nil {
			return s.test(t)
		}
		return e.isListed(s, t)
	})
}

func (e *encoder) isListed(s, t *term) bit {
	l := e.own(s)
	if l.index == nil {
		l.index = newIndex(l.members, func(m member) *term { return m.term })
	}
	return e.lookUp(l.index.candidates(t), t)
}

func (e *encoder) lookUp(members []member, t *term) bit {
	e.Spend(len(members) / 4)
	return e.Or(each(members, func(m member) bit { return e.And(m.in, e.equal(m.term, t)) })...)
}

func (e *encoder) anyIn(members []member) bit {
	return e.Or(each(members, func(m member) bit { return m.in })...)
}

// derived makes a set that is looked up in its list, and tested only if it has none.
func (e *encoder) derived(of *sort, list func() ([]member, bool), test func(*term) bit) *term {
	s := newSet(set{of: of, list: list})
	s.test = func(t *term) bit {
		if e.own(s).ok {
			return e.isListed(s, t)
		}
		return test(t)
	}
	return s
}

// gather lists what each member of s gives rise to.
func (e *encoder) gather(s *term, from func(*term) ([]member, bool)) (all []member, ok bool) {
	members, ok := e.members(s)
	for _, m := range members {
		var more []member
		e.under(m.in, func() bit { more, ok = from(m.term); return yes })
		if !ok {
			return nil, false
		}
		e.Spend(len(more))
		for _, n := range more {
			all = append(all, member{n.term, e.And(m.in, n.in)})
		}
	}
	return all, ok
}

// mapped lists a function of each member of s.
func (e *encoder) mapped(s *term, change func(*term) *term) ([]member, bool) {
	members, ok := e.members(s)
	return each(members, func(m member) member { return member{change(m.term), m.in} }), ok
}

func (e *encoder) where(s *term, keep func(*term) bit) *term {
	part := newSet(set{
		of: s.of, draw: s.draw, source: s.source, target: s.target, within: s,
		test: func(t *term) bit {
			in := e.has(s, t)
			return e.And(in, e.under(in, func() bit { return keep(t) }))
		},
		list: func() ([]member, bool) {
			members, ok := e.members(s)
			return e.filter(members, keep), ok
		},
	})
	if s.at != nil {
		part.at = func(t *term) member {
			image := s.at(t)
			return member{image.term, e.And(image.in, keep(e.pair(t, image.term)))}
		}
	}
	return part
}

func (e *encoder) union(a, b *term) *term {
	return newSet(set{
		of:   a.of,
		test: func(t *term) bit { return e.Or(e.has(a, t), e.has(b, t)) },
		list: func() ([]member, bool) {
			return e.gather(e.listed(e.setsOf(a.of), []member{{a, yes}, {b, yes}}), e.members)
		},
	})
}

func (e *encoder) intersection(a, b *term) *term {
	if !e.isCheapToList(a) {
		a, b = b, a
	}
	return e.where(a, func(t *term) bit { return e.has(b, t) })
}

// isCheapToList is false of an interval whose ends are not fixed, which has to be short to be listed.
func (e *encoder) isCheapToList(s *term) bool {
	if s.span != nil && (s.span.low == nil || s.span.high == nil || !s.span.low.isFixed || !s.span.high.isFixed) {
		return false
	}
	_, ok := e.members(s)
	return ok
}

func (e *encoder) subset(a, b *term) bit {
	for outer := a; outer != nil; outer = outer.within {
		if outer == b || b.isWhole {
			return yes
		}
	}
	return remembered(e, e.facts, operation{formula.SubsetEq, a, b}, func() bit {
		switch {
		case b.isProduct && a.source == b.source && a.target == b.target:
			return yes
		case a.isInhabited != nil && b == e.empty(b.of):
			return e.inhabited(a).Not()
		case a.span != nil && b.span != nil:
			return e.Or(e.ordered(a.span.low, a.span.high).Not(), e.spanWithin(*a.span, *b.span))
		}
		return e.every(a, func(t *term) bit { return e.has(b, t) })
	})
}

func (e *encoder) inhabited(s *term) bit {
	return remembered(e, e.facts, operation{formula.Exists, s, nil}, func() bit {
		if s.isInhabited != nil {
			return s.isInhabited()
		}
		return e.some(s, func(*term) bit { return yes })
	})
}
