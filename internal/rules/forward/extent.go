package forward

import (
	"math/big"
	"slices"

	"kaossync/bsystem/formula"
)

// term is what is known of a value. Two terms with one key are equal. Two with
// different keys are distinct only if they have one family: they are literals,
// or one closure lists both.
type term struct{ key, family string }

// The families of the literals; no name is spelt like either.
const integers, booleans = "ℤ", "BOOL"

func (t term) differs(u term) bool { return t.family != "" && t.family == u.family && t.key != u.key }

func (b *builder) term(n *formula.Node) term {
	switch n.Op {
	case formula.Int:
		value, _ := new(big.Int).SetString(n.Name, 10)
		return term{value.String(), integers}
	case formula.True:
		return term{"TRUE", booleans}
	case formula.False:
		return term{"FALSE", booleans}
	case formula.Ident:
		return b.namedTerm(n.Name)
	default:
		return term{key: n.String()}
	}
}

func (b *builder) namedTerm(name string) term {
	s := b.symbol(name)
	switch {
	case s == nil || s.entity == nil:
		return term{key: name}
	case s.entity.Value != nil && s.entity.Relation == nil:
		return b.term(s.entity.Value)
	default:
		return term{name, s.closure}
	}
}

func (t term) integer() *big.Int {
	if t.family != integers {
		return nil
	}
	value, _ := new(big.Int).SetString(t.key, 10)
	return value
}

// extent is what is known of a set, in the initial state if it is variable.
type extent struct {
	// listed are members; complete says that there is no other.
	listed   []term
	complete bool
	keys     map[string]bool
	// family is that of all the listed members, or "".
	family string
	// An interval holds the integers from low to high; nil is no bound.
	interval  bool
	low, high *big.Int
	// superset includes this one.
	superset *extent
}

func listing(members []term) *extent {
	e := &extent{complete: true, keys: make(map[string]bool, len(members))}
	for i, member := range members {
		if i == 0 {
			e.family = member.family
		} else if member.family != e.family {
			e.family = ""
		}
		if !e.keys[member.key] {
			e.keys[member.key], e.listed = true, append(e.listed, member)
		}
	}
	return e
}

func (b *builder) extent(set *formula.Node) *extent {
	switch set.Op {
	case formula.Ident:
		known := b.extents[set.Name]
		if known == nil {
			// The empty entry ends a search that comes back to this name.
			b.extents = orEmpty(b.extents)
			b.extents[set.Name] = &extent{}
			known = b.namedExtent(set.Name)
			b.extents[set.Name] = known
		}
		return known
	case formula.EmptySet, formula.SetExtension:
		return b.listingOf(set.Args)
	case formula.Booleans:
		return listing([]term{{"TRUE", booleans}, {"FALSE", booleans}})
	case formula.Integers:
		return &extent{interval: true}
	case formula.Naturals:
		return &extent{interval: true, low: big.NewInt(0)}
	case formula.Naturals1:
		return &extent{interval: true, low: big.NewInt(1)}
	case formula.UpTo:
		if low, high := b.term(set.Args[0]).integer(), b.term(set.Args[1]).integer(); low != nil && high != nil {
			return &extent{interval: true, low: low, high: high}
		}
	case formula.Dom:
		return b.endsOf(set.Args[0], 0)
	case formula.Ran:
		return b.endsOf(set.Args[0], 1)
	}
	return &extent{}
}

func (b *builder) listingOf(members []*formula.Node) *extent {
	terms := make([]term, len(members))
	for i, member := range members {
		terms[i] = b.term(member)
	}
	return listing(terms)
}

func (b *builder) namedExtent(name string) *extent {
	s := b.symbol(name)
	if s == nil || s.entity == nil || s.fault != nil {
		return &extent{}
	}
	var known extent
	if value := b.knownValue(s); value != nil {
		known = *b.extent(value)
	} else if len(s.entity.Members) > 0 {
		known = *b.listingOf(names(s.entity.Members))
	}
	if s.entity.SubsetOf != nil {
		known.superset = b.extent(s.entity.SubsetOf)
	}
	return &known
}

// knownValue returns what a constant equals or a variable starts as, or nil.
func (b *builder) knownValue(s *symbol) *formula.Node {
	if first := b.starter.of(s.name); first != nil && first.op == formula.BecomesEqual {
		return first.node
	}
	return s.entity.Value
}

// endsOf lists the antecedents (side 0) or the images of a relation whose pairs are known.
func (b *builder) endsOf(relation *formula.Node, side int) *extent {
	if relation.Op != formula.Ident {
		return &extent{}
	}
	key := relation.Name + [...]string{".dom", ".ran"}[side]
	if known := b.extents[key]; known != nil {
		return known
	}
	known := &extent{}
	if s := b.symbol(relation.Name); s != nil && s.entity != nil {
		if pairs := b.knownValue(s); pairs != nil && isMapletSet(pairs) {
			ends := make([]*formula.Node, len(pairs.Args))
			for i, pair := range pairs.Args {
				ends[i] = pair.Args[side]
			}
			known = b.listingOf(ends)
		}
	}
	b.extents = orEmpty(b.extents)
	b.extents[key] = known
	return known
}

func isMapletSet(n *formula.Node) bool {
	isOther := func(member *formula.Node) bool { return member.Op != formula.Maplet }
	return n.Op == formula.EmptySet || n.Op == formula.SetExtension && !slices.ContainsFunc(n.Args, isOther)
}

// excludes reports whether a value is certainly outside the set.
func (e *extent) excludes(t term) bool {
	for ; e != nil && !e.keys[t.key]; e = e.superset {
		if e.complete && (len(e.listed) == 0 || e.family != "" && e.family == t.family) {
			return true
		}
		if value := t.integer(); e.interval && value != nil {
			return e.low != nil && value.Cmp(e.low) < 0 || e.high != nil && value.Cmp(e.high) > 0
		}
	}
	return false
}

// sample returns up to limit values that are certainly in the set.
func (e *extent) sample(limit int) []term {
	if !e.interval {
		return e.listed[:min(limit, len(e.listed))]
	}
	var members []term
	next := new(big.Int)
	if e.low != nil {
		next.Set(e.low)
	}
	for ; len(members) < limit && (e.high == nil || next.Cmp(e.high) <= 0); next.Add(next, big.NewInt(1)) {
		members = append(members, term{next.String(), integers})
	}
	return members
}
