// Package statement holds the keys of a model that each stand for a formula of their own:
// "finite", "size", "partition" and the others in the table of forms.
//
// Like a Horn clause, such a key is another way to write a predicate. It has a label, and
// is an axiom or an invariant of the level that has it, wherever its subject is declared.
// So a predicate can become a key, or the reverse, with no change to a target or to the trace.
//
// Read and Statement.Formula go between formulas and statements. Take and Put go between
// statements and the entries of a model.
package statement

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
)

// Form is one kind of statement.
type Form uint8

// The forms, in the order in which their formulas are written and their readings are tried.
const (
	Finite Form = iota
	Size
	MinSize
	MaxSize
	Closure
	Partition
	Maplets
	Members
	CoveredBy
	Value
	SubsetOf
	DisjointFrom
	DistinctFrom
	Includes
	Images
	formCount
)

type (
	node    = formula.Node
	element = domainjson.Element
)

// A trait is something that several forms have in common.
type trait uint8

const (
	// itemised forms make a statement of each item of their key.
	itemised trait = 1 << iota
	// symmetric forms mean the same with subject and operand exchanged.
	symmetric
	// counting forms say that their subject is finite.
	counting
	// ofConstants forms read as structure only if their operands mention no variable, and ofConstant ones if their subject is none.
	ofConstants
	ofConstant
)

// A rule is a form's key, and its forward and backward rule. read returns a nil subject for a formula of another shape.
type rule struct {
	key    string
	traits trait
	slot   func(*element) slot
	write  func(subject *node, operands []*node) *node
	read   func(p *node) (subject *node, operands []*node)
}

var rules = [formCount]rule{
	Finite:       {"finite", 0, func(e *element) slot { return (*flag)(&e.Finite) }, writeFinite, readFinite},
	Size:         {"size", counting | ofConstants, func(e *element) slot { return (*single)(&e.Size) }, writeCard(formula.Equal), readCard(formula.Equal)},
	MinSize:      {"minSize", counting | ofConstants, func(e *element) slot { return (*single)(&e.MinSize) }, writeCard(formula.GreaterEq), readCard(formula.GreaterEq)},
	MaxSize:      {"maxSize", counting | ofConstants, func(e *element) slot { return (*single)(&e.MaxSize) }, writeCard(formula.LessEq), readCard(formula.LessEq)},
	Closure:      {"closure", 0, func(e *element) slot { return (*list)(&e.Closure) }, writeClosure, readClosure},
	Partition:    {"partition", 0, func(e *element) slot { return (*list)(&e.Partition) }, writePartition, readPartition},
	Maplets:      {"maplets", ofConstants | ofConstant, func(e *element) slot { return (*pairs)(&e.Maplets) }, writeMaplets, readMaplets},
	Members:      {"members", ofConstants, func(e *element) slot { return (*list)(&e.Members) }, writeMembers, readMembers},
	CoveredBy:    {"coveredBy", 0, func(e *element) slot { return (*list)(&e.CoveredBy) }, writeUnion, readUnion},
	Value:        {"value", ofConstants | ofConstant, func(e *element) slot { return (*single)(&e.Value) }, writeBinary(formula.Equal), readValue},
	SubsetOf:     {"subsetOf", itemised, func(e *element) slot { return (*list)(&e.SubsetOf) }, writeBinary(formula.SubsetEq), readNames(formula.SubsetEq)},
	DisjointFrom: {"disjointFrom", itemised | symmetric, func(e *element) slot { return (*list)(&e.DisjointFrom) }, writeDisjoint, readDisjoint},
	DistinctFrom: {"distinctFrom", itemised | symmetric | ofConstants | ofConstant, func(e *element) slot { return (*list)(&e.DistinctFrom) }, writeBinary(formula.NotEqual), readNames(formula.NotEqual)},
	Includes:     {"includes", itemised | ofConstants, func(e *element) slot { return (*list)(&e.Includes) }, writeMember, readMember},
	Images:       {"images", itemised | ofConstants, func(e *element) slot { return (*pairs)(&e.Images) }, writeImage, readImage},
}

// Key returns the form's key in a model.
func (f Form) Key() string { return rules[f].key }

func (f Form) is(t trait) bool { return rules[f].traits&t != 0 }

// finite(S)

func writeFinite(set *node, _ []*node) *node { return formula.New(formula.Finite, set) }

func readFinite(p *node) (*node, []*node) {
	if p.Op != formula.Finite {
		return nil, nil
	}
	return p.Args[0], nil
}

// card(S) = n, card(S) ≥ n, card(S) ≤ n

func writeCard(op formula.Op) func(*node, []*node) *node {
	return func(set *node, n []*node) *node { return formula.New(op, formula.New(formula.Card, set), n[0]) }
}

func readCard(op formula.Op) func(*node) (*node, []*node) {
	return func(p *node) (*node, []*node) {
		if p.Op != op || p.Args[0].Op != formula.Card || p.Args[1].Op == formula.Card {
			return nil, nil
		}
		return p.Args[0].Args[0], p.Args[1:]
	}
}

// partition(S, {a}, {b})

func writeClosure(set *node, members []*node) *node {
	parts := make([]*node, len(members))
	for i, member := range members {
		parts[i] = formula.New(formula.SetExtension, member)
	}
	return writePartition(set, parts)
}

func readClosure(p *node) (*node, []*node) {
	set, parts := readPartition(p)
	members := make([]*node, len(parts))
	for i, part := range parts {
		if part.Op != formula.SetExtension || len(part.Args) != 1 {
			return nil, nil
		}
		members[i] = part.Args[0]
	}
	return set, members
}

// partition(S, A, B)

func writePartition(set *node, parts []*node) *node {
	return formula.New(formula.Partition, append([]*node{set}, parts...)...)
}

func readPartition(p *node) (*node, []*node) {
	if p.Op != formula.Partition || len(p.Args) < 2 {
		return nil, nil
	}
	return p.Args[0], p.Args[1:]
}

// r = {a ↦ b}, with the ends as operands

func writeMaplets(relation *node, ends []*node) *node {
	var maplets []*node
	for pair := range slices.Chunk(ends, 2) {
		maplets = append(maplets, formula.New(formula.Maplet, pair...))
	}
	return writeMembers(relation, maplets)
}

func readMaplets(p *node) (relation *node, ends []*node) {
	relation, maplets := readMembers(p)
	ends = slices.Grow(ends, 2*len(maplets))
	for _, maplet := range maplets {
		if maplet.Op != formula.Maplet {
			return nil, nil
		}
		ends = append(ends, maplet.Args...)
	}
	return relation, ends
}

// S = {a, b}

func writeMembers(set *node, members []*node) *node {
	return formula.New(formula.Equal, set, formula.New(formula.SetExtension, members...))
}

func readMembers(p *node) (*node, []*node) {
	if p.Op != formula.Equal || p.Args[1].Op != formula.SetExtension || len(p.Args[1].Args) == 0 {
		return nil, nil
	}
	return p.Args[0], p.Args[1].Args
}

// S = A ∪ B

func writeUnion(set *node, parts []*node) *node {
	if len(parts) == 1 {
		return formula.New(formula.Equal, set, parts[0])
	}
	return formula.New(formula.Equal, set, formula.New(formula.Union, parts...))
}

func readUnion(p *node) (*node, []*node) {
	if p.Op != formula.Equal || p.Args[1].Op != formula.Union || !isPart(p.Args[1]) {
		return nil, nil
	}
	return p.Args[0], p.Args[1].Args
}

// c = E, A ⊆ B, a ≠ b

func writeBinary(op formula.Op) func(*node, []*node) *node {
	return func(subject *node, other []*node) *node { return formula.New(op, subject, other[0]) }
}

func readValue(p *node) (*node, []*node) {
	if p.Op != formula.Equal || formula.Mentions(p.Args[1], p.Args[0].Name) {
		return nil, nil
	}
	return p.Args[0], p.Args[1:]
}

func readNames(op formula.Op) func(*node) (*node, []*node) {
	return func(p *node) (*node, []*node) {
		if p.Op != op || !isName(p.Args[1]) {
			return nil, nil
		}
		return p.Args[0], p.Args[1:]
	}
}

// A ∩ B = ∅

func writeDisjoint(set *node, other []*node) *node {
	return formula.New(formula.Equal, formula.New(formula.Inter, set, other[0]), formula.New(formula.EmptySet))
}

func readDisjoint(p *node) (*node, []*node) {
	if p.Op != formula.Equal || p.Args[0].Op != formula.Inter || len(p.Args[0].Args) != 2 || !formula.Same(p.Args[1], formula.New(formula.EmptySet)) {
		return nil, nil
	}
	for i, set := range p.Args[0].Args {
		if other := p.Args[0].Args[1-i]; isName(set) && isPart(other) {
			return set, []*node{other}
		}
	}
	return nil, nil
}

// a ∈ S

func writeMember(set *node, member []*node) *node { return formula.New(formula.In, member[0], set) }

func readMember(p *node) (*node, []*node) {
	if p.Op != formula.In || !isTerm(p.Args[0]) {
		return nil, nil
	}
	return p.Args[1], p.Args[:1]
}

// f(a) = b

func writeImage(function *node, ends []*node) *node {
	return formula.New(formula.Equal, formula.New(formula.Apply, function, ends[0]), ends[1])
}

func readImage(p *node) (*node, []*node) {
	if p.Op != formula.Equal || p.Args[0].Op != formula.Apply || !isTerm(p.Args[0].Args[1]) || !isTerm(p.Args[1]) {
		return nil, nil
	}
	return p.Args[0].Args[0], []*node{p.Args[0].Args[1], p.Args[1]}
}
