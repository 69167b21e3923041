package formula

import (
	"maps"
	"strconv"
	"strings"
)

// Substitute replaces free names by expressions, all at once, and renames the
// bound variables that would capture a name of theirs. It leaves alone the
// variables that an assignment sets, their primed forms and ⦂ types.
func Substitute(n *Node, with map[string]*Node) *Node {
	if n == nil || len(with) == 0 {
		return n
	}
	if n.Op == BecomesSuchThat {
		with = maps.Clone(with)
		for _, variable := range n.Vars {
			delete(with, primed(variable.Name))
		}
	}
	return substitute(n, with)
}

func substitute(n *Node, with map[string]*Node) *Node {
	switch {
	case n.Op == Ident:
		replacement := with[n.Name]
		if replacement == nil {
			return n
		}
		if replacement.Op == Ident {
			return n.named(replacement.Name)
		}
		return replacement
	case n.binds():
		if n, with = enterBinder(n, with); len(with) == 0 {
			return n
		}
	}
	return n.with(n.Vars, mapNodes(n.Args, func(arg *Node) *Node { return substitute(arg, with) }))
}

// enterBinder returns the substitution that applies under binder n, and n with
// fresh names for the variables that would capture.
func enterBinder(n *Node, with map[string]*Node) (*Node, map[string]*Node) {
	inner := map[string]*Node{}
	incoming, taken := map[string]bool{}, map[string]bool{}
	for _, free := range freeIdentifiers(n) {
		taken[free.Name] = true
		if replacement := with[free.Name]; replacement != nil {
			inner[free.Name] = replacement
			for _, name := range FreeNames(replacement) {
				incoming[name], taken[name] = true, true
			}
		}
	}
	for _, variable := range n.Vars {
		taken[variable.Name] = true
	}
	vars := mapNodes(n.Vars, func(variable *Node) *Node {
		if !incoming[variable.Name] {
			return variable
		}
		fresh := variable.named(freshName(variable.Name, taken))
		inner[variable.Name] = fresh
		return fresh
	})
	return n.with(vars, n.Args), inner
}

// freshName numbers name until it is not taken, and takes it.
func freshName(name string, taken map[string]bool) string {
	stem := strings.TrimSuffix(name, "'")
	for i := 0; ; i++ {
		if fresh := stem + strconv.Itoa(i); !taken[fresh] && CheckName(fresh) == nil && !IsASCIIKeyword(fresh) {
			taken[fresh] = true
			return fresh
		}
	}
}

func (n *Node) named(name string) *Node {
	changed := *n
	changed.Name = name
	return &changed
}

// with returns n with other children: n itself if they are the slices it has.
func (n *Node) with(vars, args []*Node) *Node {
	if (len(vars) == 0 || &vars[0] == &n.Vars[0]) && (len(args) == 0 || &args[0] == &n.Args[0]) {
		return n
	}
	changed := *n
	changed.Vars, changed.Args = vars, args
	return &changed
}

// mapNodes applies change to each node, and returns the same slice if none changes.
func mapNodes(nodes []*Node, change func(*Node) *Node) []*Node {
	result, copied := nodes, false
	for i, node := range nodes {
		if changed := change(node); changed != node {
			if !copied {
				result, copied = append([]*Node(nil), nodes...), true
			}
			result[i] = changed
		}
	}
	return result
}
