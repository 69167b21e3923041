package encode

import "kaossync/bsystem/formula"

func leftOf(pair *term) *term  { return pair.left }
func rightOf(pair *term) *term { return pair.right }

func (e *encoder) product(a, b *term) *term {
	return e.once(formula.Product, a, b, func() *term {
		return newSet(set{
			of: e.pairsOf(a.of, b.of), source: a, target: b, isProduct: true,
			test: func(t *term) bit { return e.And(e.has(a, t.left), e.has(b, t.right)) },
			draw: func() *term { return e.pair(e.pick(a), e.pick(b)) },
			list: func() ([]member, bool) {
				lefts, _ := e.members(a)
				if rights, _ := e.members(b); len(lefts)*len(rights) > 8*e.listLimit {
					return nil, false
				}
				return e.gather(a, func(x *term) ([]member, bool) {
					return e.mapped(b, func(y *term) *term { return e.pair(x, y) })
				})
			},
		})
	})
}

// function returns the relation that takes each member of domain to its image.
func (e *encoder) function(domain *term, target *sort, image func(*term) *term) *term {
	at := func(x *term) member {
		m := member{in: e.has(domain, x)}
		e.guards = append(e.guards, m.in)
		m.term = image(x)
		e.guards = e.guards[:len(e.guards)-1]
		return m
	}
	return newSet(set{
		of: e.pairsOf(domain.of, target), source: domain, at: at,
		test: func(t *term) bit { return e.lookUp([]member{at(t.left)}, t.right) },
		list: func() ([]member, bool) {
			return e.mapped(domain, func(x *term) *term { return e.pair(x, at(x).term) })
		},
	})
}

// ends returns sets that include a relation's domain and its range.
func (e *encoder) ends(r *term) (source, target *term) {
	if source = r.source; source == nil {
		source = e.universe(r.of.left)
	}
	if target = r.target; target == nil {
		target = e.universe(r.of.right)
	}
	return source, target
}

// row returns the images of x in a relation that has its own list.
func (e *encoder) row(r, x *term) (images []member) {
	if r.rows == nil {
		r.rows = newIndex(e.own(r).members, func(m member) *term { return m.left })
	}
	candidates := r.rows.candidates(x)
	e.Spend(len(candidates) / 4)
	for _, m := range candidates {
		if in := e.And(m.in, e.equal(m.left, x)); in != no {
			images = append(images, member{m.right, in})
		}
	}
	return images
}

// images is r[{x}].
func (e *encoder) images(r, x *term) *term {
	return e.once(formula.Apply, r, x, func() *term {
		switch {
		case r.at != nil:
			return e.listed(r.of.right, []member{r.at(x)})
		case e.own(r).ok:
			return e.listed(r.of.right, e.row(r, x))
		}
		_, target := e.ends(r)
		return e.where(target, func(y *term) bit { return e.has(r, e.pair(x, y)) })
	})
}

func (e *encoder) apply(f, x *term) *term {
	images := e.images(f, x)
	e.need(func() bit { return e.And(e.inhabited(images), e.isFunctional(f)) })
	if f.at != nil {
		return f.at(x).term
	}
	return e.once(formula.Apply, images, nil, func() *term {
		if members, ok := e.members(images); ok {
			return e.first(images.of, members)
		}
		image := e.pick(images)
		e.Require(e.inhabited(images).Not(), e.has(images, image))
		return image
	})
}

func (e *encoder) isFunctional(r *term) bit {
	if r.at != nil {
		return yes
	}
	return remembered(e, e.facts, operation{formula.PartialFun, r, nil}, func() bit {
		return e.every(r, func(t *term) bit {
			return e.every(e.images(r, t.left), func(y *term) bit { return e.equal(y, t.right) })
		})
	})
}

func (e *encoder) converse(r *term) *term {
	swapped := func(t *term) *term { return e.pair(t.right, t.left) }
	return e.once(formula.Converse, r, nil, func() *term {
		return newSet(set{
			of: e.pairsOf(r.of.right, r.of.left), source: r.target, target: r.source,
			test: func(t *term) bit { return e.has(r, swapped(t)) },
			list: func() ([]member, bool) { return e.mapped(r, swapped) },
		})
	})
}

func (e *encoder) domain(r *term) *term {
	return e.once(formula.Dom, r, nil, func() *term {
		source, _ := e.ends(r)
		isMapped := func(x *term) bit { return e.inhabited(e.images(r, x)) }
		s := e.derived(r.of.left, func() ([]member, bool) {
			if members, ok := e.mapped(r, leftOf); ok {
				return members, true
			}
			return e.members(e.where(source, isMapped))
		}, isMapped)
		s.within = source
		return s
	})
}

func (e *encoder) image(r, of *term) *term {
	if members := e.own(of).members; len(members) == 1 && members[0].in == yes {
		return e.images(r, members[0].term)
	}
	return e.domain(e.converse(e.restricted(of, r)))
}

// restricted is domain ◁ r.
func (e *encoder) restricted(domain, r *term) *term {
	part := e.where(r, func(t *term) bit { return e.has(domain, t.left) })
	filtered := part.list
	part.source, part.list = domain, func() ([]member, bool) {
		if e.own(r).ok {
			return filtered()
		}
		return e.gather(domain, func(x *term) ([]member, bool) {
			return e.mapped(e.images(r, x), func(y *term) *term { return e.pair(x, y) })
		})
	}
	return part
}

// composed is a ; b.
func (e *encoder) composed(a, b *term) *term {
	s := e.derived(e.pairsOf(a.of.left, b.of.right), func() ([]member, bool) {
		return e.gather(a, func(t *term) ([]member, bool) {
			return e.mapped(e.images(b, t.right), func(z *term) *term { return e.pair(t.left, z) })
		})
	}, func(t *term) bit {
		return e.some(e.images(a, t.left), func(y *term) bit { return e.has(b, e.pair(y, t.right)) })
	})
	s.source, s.target = a.source, b.target
	return s
}

func (e *encoder) directProduct(a, b *term) *term {
	return e.derived(e.pairsOf(a.of.left, e.pairsOf(a.of.right, b.of.right)), func() ([]member, bool) {
		return e.gather(a, func(t *term) ([]member, bool) {
			return e.mapped(e.images(b, t.left), func(z *term) *term { return e.pair(t.left, e.pair(t.right, z)) })
		})
	}, func(t *term) bit {
		return e.And(e.has(a, e.pair(t.left, t.right.left)), e.has(b, e.pair(t.left, t.right.right)))
	})
}

func (e *encoder) parallelProduct(a, b *term) *term {
	crossed := func(t *term) *term {
		return e.pair(e.pair(t.left.left, t.right.left), e.pair(t.left.right, t.right.right))
	}
	both := e.product(a, b)
	return e.derived(e.pairsOf(e.pairsOf(a.of.left, b.of.left), e.pairsOf(a.of.right, b.of.right)),
		func() ([]member, bool) { return e.mapped(both, crossed) },
		func(t *term) bit { return e.has(both, crossed(t)) })
}

// arrows says what each arrow asks of a relation.
var arrows = map[formula.Op]struct{ total, surjective, functional, injective bool }{
	formula.Rel:          {},
	formula.TotalRel:     {total: true},
	formula.SurjRel:      {surjective: true},
	formula.TotalSurjRel: {total: true, surjective: true},
	formula.PartialFun:   {functional: true},
	formula.TotalFun:     {functional: true, total: true},
	formula.PartialInj:   {functional: true, injective: true},
	formula.TotalInj:     {functional: true, injective: true, total: true},
	formula.PartialSurj:  {functional: true, surjective: true},
	formula.TotalSurj:    {functional: true, surjective: true, total: true},
	formula.Bijection:    {functional: true, injective: true, surjective: true, total: true},
}

func (e *encoder) arrow(op formula.Op, source, target *term) *term {
	asks := arrows[op]
	relations := e.where(e.powerSet(e.product(source, target)), func(r *term) bit {
		var conditions []bit
		if asks.functional {
			conditions = append(conditions, e.isFunctional(r))
		}
		if asks.injective {
			conditions = append(conditions, e.isFunctional(e.converse(r)))
		}
		if asks.total {
			conditions = append(conditions, e.subset(source, e.domain(r)))
		}
		if asks.surjective {
			conditions = append(conditions, e.subset(target, e.domain(e.converse(r))))
		}
		return e.And(conditions...)
	})
	relations.isInhabited = func() bit {
		fits := yes
		for _, end := range []struct {
			covered, other      *term
			isAsked, isOneToOne bool
		}{{source, target, asks.total, asks.injective}, {target, source, asks.surjective, asks.functional}} {
			switch {
			case !end.isAsked:
			case !end.isOneToOne:
				fits = e.And(fits, e.Implies(e.inhabited(end.covered), e.inhabited(end.other)))
			case e.isCheapToList(source) && e.isCheapToList(target):
				fits = e.And(fits, e.atMost(e.sizeOf(end.covered).size, e.sizeOf(end.other).size))
			default:
				return e.some(relations, func(*term) bit { return yes })
			}
		}
		return fits
	}
	if asks.functional {
		relations.draw = func() *term { return e.unknownFunction(source, target, asks.total) }
	}
	return relations
}
