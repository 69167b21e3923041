package gitmerge

import (
	"cmp"
	"slices"
	"strconv"
)

// A version is one of the three of a merge.
type version int

const (
	base version = iota
	ours
	theirs
)

type versions[T any] [3]T

func (v version) other() version { return ours + theirs - v }

// changed returns the side that changed a value, and ours if both or neither did.
func changed[T comparable](values versions[T]) version {
	if values[ours] == values[base] && values[theirs] != values[base] {
		return theirs
	}
	return ours
}

// An entry is one element, as each version has it or lacks it.
type entry struct {
	nodes versions[*node]
	// heirs has, for a side that lacks the base's node, the new one that stands in its place.
	heirs versions[*entry]
}

// either returns the node of a side if there is one.
func (e *entry) either() *node { return cmp.Or(e.nodes[ours], e.nodes[theirs], e.nodes[base]) }

func (e *entry) isEverywhere() bool {
	return e.nodes[base] != nil && e.nodes[ours] != nil && e.nodes[theirs] != nil
}

func (e *entry) isAddedOnlyBy(side version) bool {
	return e.nodes[base] == nil && e.nodes[side.other()] == nil
}

// identities are the ways to know a side's node for one of the base, the surest first. Rodin reuses
// internal names and renumbers labels, so a name counts only with the same label or the same content.
var identities = [...]func(n *node, key string) string{
	func(n *node, key string) string { return n.hint + "\x00" + key },
	func(n *node, _ string) string {
		if n.hint == "" {
			return ""
		}
		return n.hint + "\x00" + n.meaning + n.content()
	},
	func(_ *node, key string) string { return key },
}

// content is what an element says under whatever name. It is empty for one that has only a name.
func (n *node) content() string {
	if n.list == nil {
		return n.meaning
	}
	rest := slices.DeleteFunc(slices.Clone(n.items()), func(part *node) bool {
		return part.key == nameKey || slices.Contains(naming, part.key) || part.meaning == "" && len(part.items()) == 0
	})
	if len(rest) == 0 {
		return ""
	}
	return n.with(rest).digest(withComments)
}

// match returns the entries of each version of a list, in its order.
func match(lists versions[*node]) (orders versions[[]*entry]) {
	var keys versions[[]string]
	for v, n := range lists {
		keys[v], orders[v] = uniqueKeys(n.items()), make([]*entry, len(n.items()))
	}
	for i, n := range lists[base].items() {
		orders[base][i] = &entry{nodes: versions[*node]{base: n}}
	}
	added := map[string]*entry{}
	for _, side := range []version{ours, theirs} {
		for _, identity := range identities {
			free := map[string]*entry{}
			for i, e := range orders[base] {
				if e.nodes[side] != nil {
					continue
				}
				// What two elements have tells neither.
				id := identity(e.nodes[base], keys[base][i])
				if _, isRepeated := free[id]; isRepeated {
					e = nil
				}
				free[id] = e
			}
			delete(free, "")
			for i, n := range lists[side].items() {
				if orders[side][i] != nil {
					continue
				}
				if e := free[identity(n, keys[side][i])]; e != nil && e.nodes[side] == nil {
					e.nodes[side], orders[side][i] = n, e
				}
			}
		}
		for i, n := range lists[side].items() {
			if key := keys[side][i]; orders[side][i] == nil {
				added[key] = cmp.Or(added[key], &entry{})
				added[key].nodes[side], orders[side][i] = n, added[key]
			}
		}
		findHeirs(orders, side)
	}
	return orders
}

// uniqueKeys numbers the repeats of a key.
func uniqueKeys(nodes []*node) []string {
	keys, seen := make([]string, len(nodes)), make(map[string]int, len(nodes))
	for i, n := range nodes {
		keys[i] = n.key + "\x00" + strconv.Itoa(seen[n.key])
		seen[n.key]++
	}
	return keys
}

// findHeirs pairs what a side deleted with what it added in the same place, where that may be a rename or an edit.
func findHeirs(orders versions[[]*entry], side version) {
	type place struct {
		after *entry
		rank  int
	}
	additions, after := map[place][]*entry{}, (*entry)(nil)
	for _, e := range orders[side] {
		if at := (place{after, e.nodes[side].rank}); e.nodes[base] == nil {
			additions[at] = append(additions[at], e)
		} else {
			after = e
		}
	}
	after = nil
	for _, e := range orders[base] {
		if at := (place{after, e.nodes[base].rank}); e.nodes[side] != nil {
			after = e
		} else if len(additions[at]) > 0 {
			if heir := additions[at][0]; mayBecome(e.nodes[base], heir.nodes[side]) {
				e.heirs[side], additions[at] = heir, additions[at][1:]
			}
		}
	}
}

func mayBecome(old, heir *node) bool {
	return old.nameless || old.content() != "" && old.content() == heir.content()
}
