package forward

import (
	"math/big"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// outlook is what the first values say of a predicate at a glance, from worst to best.
type outlook uint8

const (
	fails outlook = iota
	// unlikely is a predicate that holds only if a set is empty which nothing says to be.
	unlikely
	unknown
	holds
)

func certainly(truth bool) outlook {
	if truth {
		return holds
	}
	return fails
}

func (o outlook) negated() outlook {
	return [...]outlook{fails: holds, unlikely: unknown, unknown: unknown, holds: fails}[o]
}

func (s *starter) outlookOf(d *demand) outlook {
	if r := d.owner.Relation; r != nil && d.role == meaning.RoleType {
		// The bounds say more than the arrow does.
		return s.relates(formula.Name(d.owner.Name), [2]*formula.Node{r.Domain, r.Range}, r.DomainCard, r.RangeCard)
	}
	return s.outlook(d.node)
}

func (s *starter) outlook(n *formula.Node) outlook {
	switch n.Op {
	case formula.Top, formula.Bottom:
		return certainly(n.Op == formula.Top)
	case formula.And:
		return slices.Min(s.outlooks(n.Args))
	case formula.Or:
		return slices.Max(s.outlooks(n.Args))
	case formula.Not:
		return s.outlook(n.Args[0]).negated()
	case formula.Implies:
		return max(s.outlook(n.Args[0]).negated(), s.outlook(n.Args[1]))
	case formula.Exists:
		return s.outlook(n.Args[0])
	case formula.ForAll:
		body := n.Args[0]
		found := s.outlook(body)
		if found == unknown && body.Op == formula.Implies && s.outlook(body.Args[1]) <= unlikely {
			return unlikely
		}
		return found
	case formula.Finite:
		if set := s.value(n.Args[0]); set.Op == formula.SetExtension || s.startsEmpty(set) {
			return holds
		}
	case formula.Partition:
		return s.equals(n.Args[0], formula.New(formula.Union, n.Args[1:]...), len(n.Args) <= 2)
	case formula.Equal, formula.NotEqual:
		return negatedIf(n.Op == formula.NotEqual, s.equals(n.Args[0], n.Args[1], true))
	case formula.In, formula.NotIn:
		return negatedIf(n.Op == formula.NotIn, s.belongs(n.Args[0], n.Args[1]))
	case formula.SubsetEq, formula.NotSubsetEq:
		return negatedIf(n.Op == formula.NotSubsetEq, s.included(n.Args[0], n.Args[1]))
	case formula.Subset:
		if s.startsEmpty(n.Args[1]) {
			return fails
		}
	case formula.Less, formula.LessEq:
		return s.ordered(n.Args[0], n.Args[1], n.Op == formula.Less)
	case formula.Greater, formula.GreaterEq:
		return s.ordered(n.Args[1], n.Args[0], n.Op == formula.Greater)
	}
	return unknown
}

func (s *starter) outlooks(predicates []*formula.Node) []outlook {
	all := make([]outlook, len(predicates))
	for i, predicate := range predicates {
		all[i] = s.outlook(predicate)
	}
	return all
}

func negatedIf(negate bool, o outlook) outlook {
	if negate {
		return o.negated()
	}
	return o
}

// value returns what a variable starts as or a constant equals, and any other expression as it is.
func (s *starter) value(n *formula.Node) *formula.Node {
	if n.Op != formula.Ident {
		return n
	}
	if s.isFixed(n.Name) {
		return s.of(n.Name).node
	}
	if found := s.find(n.Name); found != nil && found.entity != nil && found.entity.Value != nil {
		return found.entity.Value
	}
	return n
}

// startsEmpty is isEmpty, and also sees through the bounds of an interval and the condition of a comprehension.
func (s *starter) startsEmpty(set *formula.Node) bool {
	switch set.Op {
	case formula.UpTo:
		return s.ordered(set.Args[0], set.Args[1], false) == fails
	case formula.Comprehension, formula.QuantUnion:
		return s.outlook(set.Args[0]) == fails
	default:
		return s.isEmpty(set)
	}
}

// number returns an integer expression's first value, or nil.
func (s *starter) number(n *formula.Node) *big.Int {
	switch n = s.value(n); {
	case n.Op == formula.Int:
		value, _ := new(big.Int).SetString(n.Name, 10)
		return value
	case n.Op == formula.Card && s.startsEmpty(n.Args[0]):
		return new(big.Int)
	case n.Op != formula.Plus && n.Op != formula.Minus:
		return nil
	}
	total := new(big.Int)
	for i, arg := range n.Args {
		switch term := s.number(arg); {
		case term == nil:
			return nil
		case i > 0 && n.Op == formula.Minus:
			total.Sub(total, term)
		default:
			total.Add(total, term)
		}
	}
	return total
}

// equals compares two expressions. Only where that is all there is to it does sameness settle the matter.
func (s *starter) equals(a, b *formula.Node, isAll bool) outlook {
	if x, y := s.number(a), s.number(b); x != nil && y != nil {
		return certainly(x.Cmp(y) == 0)
	}
	a, b = s.value(a), s.value(b)
	isLiteral := func(n *formula.Node) bool { return n.Op == formula.True || n.Op == formula.False }
	switch {
	case isLiteral(a) && isLiteral(b):
		return certainly(a.Op == b.Op)
	case s.startsEmpty(a) && s.startsEmpty(b), isAll && formula.Same(a, b):
		return holds
	case s.startsEmpty(a) || s.startsEmpty(b):
		return unlikely
	default:
		return unknown
	}
}

func (s *starter) included(part, whole *formula.Node) outlook {
	switch {
	case s.startsEmpty(part):
		return holds
	case s.startsEmpty(whole):
		return unlikely
	default:
		return unknown
	}
}

func (s *starter) belongs(member, set *formula.Node) outlook {
	switch set = s.value(set); {
	case s.startsEmpty(set), set.Op == formula.Pow1 && s.startsEmpty(member):
		return fails
	case set.Op == formula.SetExtension && slices.ContainsFunc(set.Args, func(n *formula.Node) bool { return formula.Same(n, s.value(member)) }):
		return holds
	case set.Op == formula.Pow:
		return s.included(member, set.Args[0])
	case set.Op == formula.Naturals:
		return s.ordered(formula.Number(0), member, false)
	case set.Op == formula.Naturals1:
		return s.ordered(formula.Number(0), member, true)
	case set.Op == formula.UpTo:
		return min(s.ordered(set.Args[0], member, false), s.ordered(member, set.Args[1], false))
	case set.Op.IsArrow():
		domainCard, rangeCard := meaning.ArrowBounds(set.Op)
		return s.relates(member, [2]*formula.Node(set.Args), domainCard, rangeCard)
	default:
		return unknown
	}
}

// relates holds a relation against its domain and range, of which each member may need a partner.
func (s *starter) relates(relation *formula.Node, sets [2]*formula.Node, domainCard, rangeCard domainjson.Cardinality) outlook {
	isEmpty := s.startsEmpty(relation)
	for side, least := range [2]int{rangeCard.Min, domainCard.Min} {
		if least > 0 && !s.startsEmpty(sets[side]) && (isEmpty || s.startsEmpty(sets[1-side])) {
			return unlikely
		}
	}
	if isEmpty {
		return holds
	}
	return unknown
}

func (s *starter) ordered(low, high *formula.Node, strictly bool) outlook {
	x, y := s.number(low), s.number(high)
	switch {
	case x != nil && y != nil:
		return certainly(x.Cmp(y) < 0 || !strictly && x.Cmp(y) == 0)
	case high.Op == formula.Card && y != nil && !slices.ContainsFunc(formula.FreeNames(low), s.isChosen):
		return unlikely
	default:
		return unknown
	}
}
