package layering

import "slices"

// withoutClashes leaves out the components that see a name twice, and those that build on them.
func withoutClashes(ordered []*node) []*node {
	clashes := map[*node]bool{}
	for _, n := range ordered {
		direct := slices.Clone(n.sees)
		if n.above != nil {
			direct = append(direct, n.above)
		}
		seesAll := func(other *node) bool { return len(other.sight) == len(n.sight) }
		joins := len(direct) > 1 && !slices.ContainsFunc(direct, seesAll)
		clashes[n] = slices.ContainsFunc(direct, func(other *node) bool { return clashes[other] }) || (joins && n.seesClash())
	}
	return slices.DeleteFunc(ordered, func(n *node) bool { return clashes[n] })
}

// seesClash reports whether two unrelated contexts in sight declare one name.
// Rodin rejects that, and a level for it would stop both contexts taking the name.
func (n *node) seesClash() bool {
	declarers := map[string][]*node{}
	for context := range n.sight {
		if context.component == nil {
			continue
		}
		isUnrelated := func(other *node) bool { return !other.sight[context] && !context.sight[other] }
		for _, d := range slices.Concat(context.component.Sets, context.component.Constants) {
			if slices.ContainsFunc(declarers[d.Name], isUnrelated) {
				return true
			}
			declarers[d.Name] = append(declarers[d.Name], context)
		}
	}
	return false
}
