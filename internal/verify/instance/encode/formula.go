package encode

import (
	"math/big"
	"slices"

	"kaossync/bsystem/formula"
)

// Formula is a predicate that is ready to be encoded any number of times.
type Formula struct {
	conjuncts []*node
}

// A node is a formula's node with its type, and the names that are free in it.
type node struct {
	op         formula.Op
	name       string
	number     *big.Int
	typ        *formula.Type
	vars, args []*node
	free       []string
	source     *formula.Node
}

// Compile types a predicate.
func Compile(predicate *formula.Node, env formula.Env) (*Formula, error) {
	tree := copyOf(predicate)
	types, err := formula.NodeTypes(tree, env)
	if err != nil {
		return nil, err
	}
	return &Formula{conjunctsOf(compile(predicate, tree, types))}, nil
}

// copyOf shares no node, since ∅ may have another type wherever it occurs.
func copyOf(n *formula.Node) *formula.Node {
	fresh := *n
	fresh.Vars, fresh.Args = each(n.Vars, copyOf), each(n.Args, copyOf)
	return &fresh
}

// compile takes the types of a formula from its copy, which it does not keep.
func compile(source, typed *formula.Node, types map[*formula.Node]*formula.Type) *node {
	children := func(sources, typed []*formula.Node) []*node {
		nodes := make([]*node, len(sources))
		for i := range nodes {
			nodes[i] = compile(sources[i], typed[i], types)
		}
		return nodes
	}
	n := &node{source: source, op: source.Op, name: source.Name, typ: types[typed], vars: children(source.Vars, typed.Vars), args: children(source.Args, typed.Args)}
	switch n.op {
	case formula.Ident:
		n.free = []string{n.name}
	case formula.Int:
		n.number, _ = new(big.Int).SetString(n.name, 10)
	}
	if len(n.args) == 1 && len(n.vars) == 0 {
		n.free = n.args[0].free
		return n
	}
	for _, arg := range n.args {
		n.free = append(n.free, arg.free...)
	}
	slices.Sort(n.free)
	n.free = slices.DeleteFunc(slices.Compact(n.free), func(name string) bool { return named(n.vars, name) })
	return n
}

func conjunctsOf(n *node) []*node {
	if n.op != formula.And {
		return []*node{n}
	}
	return slices.Concat(each(n.args, conjunctsOf)...)
}

func named(vars []*node, name string) bool {
	return slices.ContainsFunc(vars, func(v *node) bool { return v.name == name })
}

func (n *node) mentions(isVar map[string]bool) bool {
	return slices.ContainsFunc(n.free, func(name string) bool { return isVar[name] })
}

func (n *node) walk(visit func(*node)) {
	visit(n)
	for _, children := range [...][]*node{n.vars, n.args} {
		for _, child := range children {
			child.walk(visit)
		}
	}
}

// singletons returns a and b for partition(S, {a}, {b}), and nil for any other predicate.
func (n *node) singletons() (names []string) {
	if n.op != formula.Partition {
		return nil
	}
	for _, part := range n.args[1:] {
		if part.op != formula.SetExtension || len(part.args) != 1 || part.args[0].op != formula.Ident {
			return nil
		}
		names = append(names, part.args[0].name)
	}
	return names
}

func each[T, U any](items []T, change func(T) U) []U {
	if len(items) == 0 {
		return nil
	}
	changed := make([]U, len(items))
	for i, item := range items {
		changed[i] = change(item)
	}
	return changed
}
