package formula

import (
	"fmt"
	"slices"
	"strings"
)

// Rename changes a free name wherever it occurs: plain, primed, assigned or in a
// ⦂ type. A bound variable that would capture the new name is renamed too.
func Rename(n *Node, from, to string) *Node {
	if n == nil || from == to {
		return n
	}
	with := map[string]*Node{primed(from): Name(primed(to))}
	with[from] = Name(to)
	n = renameInTypes(substitute(n, with), from, to)
	if n.Op.Category() != Assignment {
		return n
	}
	return n.with(mapNodes(n.Vars, func(variable *Node) *Node { return substitute(variable, with) }), n.Args)
}

func renameInTypes(n *Node, from, to string) *Node {
	if renamed := n.OfType.renamed(from, to); renamed != n.OfType {
		changed := *n
		changed.OfType = renamed
		return &changed
	}
	rename := func(child *Node) *Node { return renameInTypes(child, from, to) }
	return n.with(mapNodes(n.Vars, rename), mapNodes(n.Args, rename))
}

func (t *Type) renamed(from, to string) *Type {
	if t == nil {
		return nil
	}
	if t.Kind == GivenType && t.Name == from {
		return &Type{Kind: GivenType, Name: to}
	}
	if left, right := t.Left.renamed(from, to), t.Right.renamed(from, to); left != t.Left || right != t.Right {
		return &Type{Kind: t.Kind, Left: left, Right: right}
	}
	return t
}

// RenameText does what Rename does to the text of a formula, and keeps every
// other byte. It fails if text does not parse or cannot hold the new name.
func RenameText(text string, c Category, s Syntax, from, to string) (string, error) {
	var p parser
	before, err := p.parse(text, c, s)
	if err != nil {
		_, err = Parse(text, c, s)
		return "", err
	}
	after := Rename(before, from, to)
	if after == before {
		return text, nil
	}
	changed := appendRenamed(nil, before, after)
	for _, name := range p.typeNames {
		if name.Name == from {
			changed = append(changed, name.named(to))
		}
	}
	result := overwriteNames(text, changed)
	if reread, err := Parse(result, c, s); err != nil || !Same(reread, after) {
		return "", &Error{
			Start: int(changed[0].Start), End: int(changed[0].End), Hint: "choose another name",
			Message: fmt.Sprintf("%s would not be read as a name in this formula", quoted(to)),
		}
	}
	return result, nil
}

// appendRenamed collects the identifiers of after that differ from those of before.
func appendRenamed(changed []*Node, before, after *Node) []*Node {
	if before == after {
		return changed
	}
	if before.Name != after.Name {
		return append(changed, after)
	}
	for i, variable := range before.Vars {
		changed = appendRenamed(changed, variable, after.Vars[i])
	}
	for i, arg := range before.Args {
		changed = appendRenamed(changed, arg, after.Args[i])
	}
	return changed
}

func overwriteNames(text string, names []*Node) string {
	slices.SortFunc(names, func(a, b *Node) int { return int(a.Start - b.Start) })
	var out strings.Builder
	done := int32(0)
	for _, name := range names {
		// One written name is two nodes in f(a) ≔ E, {x∣P} and λx.
		if name.Start >= done {
			out.WriteString(text[done:name.Start])
			out.WriteString(name.Name)
			done = name.End
		}
	}
	return out.String() + text[done:]
}
