package projecttest

import (
	"slices"
	"strings"

	"kaossync/bsystem/formula"
)

// A fact is a conjunct of an axiom or an invariant, in a plain form.
type fact struct {
	*formula.Node
	theorem bool
}

func (f fact) String() string {
	if f.theorem {
		return "theorem " + f.Node.String()
	}
	return f.Node.String()
}

// facts returns what a component says. A type constant that only its relation uses is written out.
func (u *unit) facts() []fact {
	var facts []fact
	for _, c := range u.clauses() {
		if slices.Contains(u.rejected, c.Label) {
			continue
		}
		for _, conjunct := range formula.Conjuncts(c.Formula) {
			for _, p := range plain(conjunct) {
				facts = append(facts, fact{p, c.Theorem})
			}
		}
	}
	for _, constant := range u.Constants {
		facts = inlineTypeConstant(facts, constant.Name)
	}
	return facts
}

func inlineTypeConstant(facts []fact, constant string) []fact {
	relation, ok := strings.CutPrefix(constant, "T_")
	if !ok {
		return facts
	}
	typing := formula.New(formula.In, formula.Name(relation), formula.Name(constant))
	uses := slices.DeleteFunc(slices.Clone(facts), func(f fact) bool { return !formula.Mentions(f.Node, constant) })
	def := slices.IndexFunc(uses, func(f fact) bool { return f.Op == formula.Equal && f.Args[1].Op.IsArrow() && !f.theorem })
	if len(uses) != 2 || def < 0 || !formula.Same(uses[1-def].Node, typing) {
		return facts
	}
	facts = slices.DeleteFunc(facts, func(f fact) bool { return formula.Mentions(f.Node, constant) })
	return append(facts, fact{formula.New(formula.In, formula.Name(relation), uses[def].Args[1]), uses[1-def].theorem})
}

// plain rewrites a predicate into equivalent ones.
func plain(p *formula.Node) []*formula.Node {
	if bounds := sizeBounds(p); bounds != nil {
		return bounds
	}
	switch {
	case p.Op == formula.Not && p.Args[0].Op == formula.Equal:
		return plain(formula.New(formula.NotEqual, p.Args[0].Args...))
	case p.Op == formula.NotEqual:
		return inequalities(p.Args)
	case p.Op == formula.Partition && enumerated(p) != nil:
		return enumerated(p)
	case p.Op == formula.Partition && len(p.Args) == 3 && formula.Same(p.Args[0], formula.New(formula.Union, p.Args[1:]...)):
		return plain(formula.New(formula.Equal, formula.New(formula.Inter, p.Args[1:]...), formula.New(formula.EmptySet)))
	case p.Op == formula.Equal && p.Args[0].Op == formula.EmptySet && p.Args[1].Op == formula.Inter:
		return plain(formula.New(p.Op, p.Args[1], p.Args[0]))
	case p.Op == formula.Equal && len(p.Args[0].Args) == 0 && p.Args[0].Op != formula.Ident && p.Args[1].Op == formula.Apply:
		return plain(formula.New(p.Op, p.Args[1], p.Args[0]))
	case p.Op == formula.In && p.Args[1].Op == formula.Pow:
		return plain(formula.New(formula.SubsetEq, p.Args[0], p.Args[1].Args[0]))
	case p.Op == formula.SubsetEq && p.Args[0].Op == formula.SetExtension:
		var members []*formula.Node
		for _, member := range p.Args[0].Args {
			members = append(members, plain(formula.New(formula.In, member, p.Args[1]))...)
		}
		return members
	case p.Op == formula.SubsetEq && p.Args[0].Op == formula.Union:
		var parts []*formula.Node
		for _, part := range p.Args[0].Args {
			parts = append(parts, plain(formula.New(p.Op, part, p.Args[1]))...)
		}
		return parts
	case p.Op == formula.SubsetEq && p.Args[1].Op == formula.Product:
		return []*formula.Node{formula.New(formula.In, p.Args[0], formula.New(formula.Rel, p.Args[1].Args...))}
	case p.Op == formula.Partition:
		return []*formula.Node{formula.New(p.Op, append([]*formula.Node{p.Args[0]}, inOrder(p.Args[1:])...)...)}
	case p.Op == formula.Equal && p.Args[0].Op != formula.Ident && p.Args[1].Op == formula.Ident:
		return plain(formula.New(p.Op, p.Args[1], p.Args[0]))
	case p.Op == formula.Equal:
		return []*formula.Node{formula.New(p.Op, sorted(p.Args[0]), sorted(p.Args[1]))}
	}
	return []*formula.Node{p}
}

func sorted(set *formula.Node) *formula.Node {
	if set.Op != formula.SetExtension && set.Op != formula.Inter && set.Op != formula.Union {
		return set
	}
	return formula.New(set.Op, inOrder(set.Args)...)
}

func inOrder(nodes []*formula.Node) []*formula.Node {
	return slices.SortedFunc(slices.Values(nodes), func(a, b *formula.Node) int { return strings.Compare(a.String(), b.String()) })
}

// inclusions returns the typings that a predicate plainly implies.
func inclusions(p *formula.Node) (implied []*formula.Node) {
	include := func(whole *formula.Node, parts ...*formula.Node) {
		for _, part := range parts {
			implied = append(implied, plain(formula.New(formula.SubsetEq, part, whole))...)
		}
	}
	switch p.Op {
	case formula.Partition:
		include(p.Args[0], p.Args[1:]...)
	case formula.Subset:
		include(p.Args[1], p.Args[0])
	case formula.Equal:
		if include(p.Args[0], p.Args[1]); p.Args[1].Op == formula.Union {
			include(p.Args[0], p.Args[1].Args...)
		}
	}
	return implied
}

// grants reports whether a component's facts give f: an assumption from its
// assumptions, a theorem from its theorems.
func (u *unit) grants(facts []fact, f fact) bool {
	var given []*formula.Node
	for _, other := range facts {
		if other.theorem == f.theorem {
			given = append(given, other.Node)
		}
	}
	isWanted := func(p *formula.Node) bool { return formula.Same(p, f.Node) }
	if slices.ContainsFunc(given, isWanted) || (!f.theorem && u.isTyping(f.Node)) {
		return true
	}
	given = append(given, byCounting(given)...)
	for _, p := range given {
		given = append(given, inclusions(p)...)
	}
	return slices.ContainsFunc(given, isWanted) || u.followsForRelation(facts, given, f.Node)
}

// isTyping reports whether a predicate says no more than a name's type.
func (u *unit) isTyping(p *formula.Node) bool {
	if (p.Op != formula.In && p.Op != formula.SubsetEq) || p.Args[0].Op != formula.Ident {
		return false
	}
	return u.isType(p.Args[1])
}

func (u *unit) isType(set *formula.Node) bool {
	switch set.Op {
	case formula.Ident:
		return u.carriers[set.Name]
	case formula.Integers, formula.Booleans, formula.Pow, formula.Product, formula.Rel:
		return every(set.Args, u.isType)
	}
	return false
}
