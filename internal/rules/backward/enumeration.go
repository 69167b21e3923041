package backward

import (
	"slices"
	"strconv"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/statement"
)

// A listing is a conjunct that gives all the members of a set, with the conjuncts that make them distinct.
type listing struct {
	*part
	set      *formula.Node
	members  []string
	distinct []*part
}

// listingIn reads partition(S, {a}, {b}), or S = {a, b} whose members other axioms tell apart.
func (r *reader) listingIn(p *part) (listing, bool) {
	if p.clause.section != Axioms || p.clause.Theorem || (p.Op != formula.Partition && p.Op != formula.Equal) {
		return listing{}, false
	}
	said, ok := onlyStatement(p)
	if !ok || (said.Form != statement.Closure && said.Form != statement.Members) {
		return listing{}, false
	}
	l := listing{part: p, set: formula.Name(said.Subject), members: slices.Grow([]string(nil), len(said.Operands))}
	for _, member := range said.Operands {
		if member.Op != formula.Ident {
			return listing{}, false
		}
		l.members = append(l.members, member.Name)
	}
	if said.Form == statement.Closure {
		return l, r.mayTake(p)
	}
	if !r.mayRecognise(p) {
		return listing{}, false
	}
	l.distinct, ok = r.tellingApart(said.Subject, l.members)
	return l, ok
}

func onlyStatement(p *part) (statement.Statement, bool) {
	if said := statement.Read(p.Node); len(said) == 1 {
		return said[0], true
	}
	return statement.Statement{}, false
}

// tellingApart returns the axioms a ≠ b about the members and card(S) = n about their number, and whether they leave no two equal.
func (r *reader) tellingApart(set string, members []string) (parts []*part, isEnough bool) {
	isMember := make(map[string]bool, len(members))
	for _, member := range members {
		isMember[member] = true
	}
	pairs, isCounted := map[[2]string]bool{}, false
	for _, subject := range append([]string{set}, members...) {
		for _, d := range r.distinctions()[subject] {
			other := d.Operands[0]
			switch {
			case !r.mayRecognise(d.part):
				continue
			case d.Form == statement.Size && subject == set && other.Op == formula.Int && other.Name == strconv.Itoa(len(members)):
				isCounted = true
			case d.Form == statement.DistinctFrom && isMember[subject] && isMember[other.Name] && other.Name != subject:
				pairs[[2]string{min(subject, other.Name), max(subject, other.Name)}] = true
			default:
				continue
			}
			parts = append(parts, d.part)
		}
	}
	slices.SortFunc(parts, func(a, b *part) int {
		return slices.Compare([]int{a.clause.index, a.index}, []int{b.clause.index, b.index})
	})
	return parts, isCounted || len(pairs) == len(members)*(len(members)-1)/2
}

// A distinction is an axiom a ≠ b or card(S) = n.
type distinction struct {
	statement.Statement
	part *part
}

func (r *reader) distinctions() map[string][]distinction {
	if r.distinct == nil {
		r.distinct = map[string][]distinction{}
		r.eachPart(func(p *part) {
			if p.clause.section != Axioms || p.clause.Theorem {
				return
			}
			if said, ok := onlyStatement(p); ok && (said.Form == statement.Size || said.Form == statement.DistinctFrom) {
				r.distinct[said.Subject] = append(r.distinct[said.Subject], distinction{said, p})
			}
		})
	}
	return r.distinct
}

// mayRecognise is mayTake for a reading that would reshape a model which has the conjunct as a formula.
func (r *reader) mayRecognise(p *part) bool {
	return !p.taken && r.Hints.MayRecognise(PredicateKey(p.clause.section, p.clause.Label), p.Node)
}
