package projecttest

import (
	"slices"
	"strconv"

	"kaossync/bsystem/formula"
)

// enumerated writes partition(S, {a}, {b}) out as S = {a, b} and a ≠ b. It returns nil for another partition.
func enumerated(p *formula.Node) []*formula.Node {
	var members []*formula.Node
	for _, part := range p.Args[1:] {
		if part.Op != formula.SetExtension || len(part.Args) != 1 {
			return nil
		}
		members = append(members, part.Args[0])
	}
	if members == nil {
		return nil
	}
	return append(inequalities(members), plain(formula.New(formula.Equal, p.Args[0], formula.New(formula.SetExtension, members...)))...)
}

func inequalities(members []*formula.Node) (all []*formula.Node) {
	members = inOrder(members)
	for i, member := range members {
		for _, other := range members[i+1:] {
			all = append(all, formula.New(formula.NotEqual, member, other))
		}
	}
	return all
}

// sizeBounds writes a comparison of card(S) with card(S) on the left, and no < or > before a literal. It returns nil for any other predicate.
func sizeBounds(p *formula.Node) []*formula.Node {
	converse := map[formula.Op]formula.Op{
		formula.Equal: formula.Equal, formula.Less: formula.Greater, formula.Greater: formula.Less, formula.LessEq: formula.GreaterEq, formula.GreaterEq: formula.LessEq,
	}
	if p.Op == formula.In && p.Args[0].Op == formula.Card && p.Args[1].Op == formula.UpTo {
		return []*formula.Node{formula.New(formula.GreaterEq, p.Args[0], p.Args[1].Args[0]), formula.New(formula.LessEq, p.Args[0], p.Args[1].Args[1])}
	}
	if converse[p.Op] == 0 || (p.Args[0].Op != formula.Card && p.Args[1].Op != formula.Card) {
		return nil
	}
	if p.Args[0].Op != formula.Card {
		p = formula.New(converse[p.Op], p.Args[1], p.Args[0])
	}
	switch n, err := strconv.Atoi(p.Args[1].Name); {
	case err == nil && p.Op == formula.Less:
		p = formula.New(formula.LessEq, p.Args[0], formula.Number(n-1))
	case err == nil && p.Op == formula.Greater:
		p = formula.New(formula.GreaterEq, p.Args[0], formula.Number(n+1))
	}
	return []*formula.Node{p}
}

// byCounting returns what follows from the sizes of sets: what is counted is finite, and n listed members are distinct just if there are n.
func byCounting(given []*formula.Node) (implied []*formula.Node) {
	isGiven := func(p *formula.Node) bool {
		return slices.ContainsFunc(given, func(other *formula.Node) bool { return formula.Same(p, other) })
	}
	for _, p := range given {
		if sizeBounds(p) != nil {
			implied = append(implied, formula.New(formula.Finite, p.Args[0].Args[0]))
		}
		if p.Op != formula.Equal || p.Args[1].Op != formula.SetExtension {
			continue
		}
		members := p.Args[1].Args
		count := formula.New(formula.Equal, formula.New(formula.Card, p.Args[0]), formula.Number(len(members)))
		if isGiven(count) {
			implied = append(implied, inequalities(members)...)
		} else if every(inequalities(members), isGiven) {
			implied = append(implied, count, formula.New(formula.Finite, p.Args[0]))
		}
	}
	return implied
}
