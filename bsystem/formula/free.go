package formula

import (
	"slices"
	"strings"
	"sync"
)

// binds reports whether n's Vars are bound variables rather than assigned ones.
func (n *Node) binds() bool { return operators[n.Op].shape == shapeBinder }

// freeWalk visits the free occurrences of names in the order they are written.
type freeWalk struct {
	bound, assigned nameSet
	// inTypes makes the walk include the carrier sets named after a ⦂.
	inTypes bool
}

// walk stops, and returns false, as soon as visit does. For a name in a type,
// visit gets the node that carries the type.
func (w *freeWalk) walk(n *Node, visit func(name string, at *Node) bool) bool {
	if n.Op == Ident {
		return w.bound.has(n.Name) || visit(w.unprimed(n.Name), n)
	}
	if w.inTypes && !n.OfType.eachCarrierSet(n, visit) {
		return false
	}
	outer := w.bound.size()
	for _, variable := range n.Vars {
		if w.inTypes && !variable.OfType.eachCarrierSet(variable, visit) || !n.binds() && !visit(variable.Name, variable) {
			return false
		}
	}
	if n.binds() {
		declare(&w.bound, n.Vars)
	} else if n.Op == BecomesSuchThat {
		declare(&w.assigned, n.Vars)
	}
	for _, arg := range n.Args {
		if !w.walk(arg, visit) {
			return false
		}
	}
	w.bound.truncate(outer)
	return true
}

func (w *freeWalk) unprimed(name string) string {
	if variable, isPrimed := strings.CutSuffix(name, "'"); isPrimed && w.assigned.has(variable) {
		return variable
	}
	return name
}

func (t *Type) eachCarrierSet(at *Node, visit func(name string, at *Node) bool) bool {
	if t == nil {
		return true
	}
	if t.Kind == GivenType {
		return visit(t.Name, at)
	}
	return t.Left.eachCarrierSet(at, visit) && t.Right.eachCarrierSet(at, visit)
}

// FreeNames returns the names that n uses but does not bind, once each, in order
// of first occurrence. They include assigned variables and the carrier sets in
// ⦂ types; the x' of a :∣ that sets x counts as x.
func FreeNames(n *Node) []string {
	if n == nil {
		return nil
	}
	c := collectors.Get().(*collector)
	defer collectors.Put(c)
	c.walk(n, func(name string, _ *Node) bool {
		c.seen.add(name, struct{}{})
		return true
	})
	names := slices.Grow([]string(nil), c.seen.size())
	for _, entry := range c.seen.entries {
		names = append(names, entry.name)
	}
	c.seen.truncate(0)
	c.assigned.truncate(0)
	return names
}

type collector struct {
	freeWalk
	seen nameSet
}

var collectors = sync.Pool{New: func() any { return &collector{freeWalk: freeWalk{inTypes: true}} }}

// Mentions reports whether name is one of FreeNames(n).
func Mentions(n *Node, name string) bool {
	w := freeWalk{inTypes: true}
	return n != nil && !w.walk(n, func(found string, _ *Node) bool { return found != name })
}

// freeIdentifiers returns the first Ident node of each free name of n.
func freeIdentifiers(n *Node) []*Node {
	var first scope[*Node]
	var w freeWalk
	w.walk(n, func(name string, at *Node) bool {
		first.add(name, at)
		return true
	})
	return first.values()
}
