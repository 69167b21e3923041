package static

import "slices"

// lineage returns the components that some keys bring: what each inherits, farthest first, and then itself. None comes twice.
// They have been checked. The slice may be shared.
func (p *Project) lineage(keys []string) []*unit {
	var all []*unit
	for _, key := range keys {
		u := p.units[key]
		if u.lineage == nil {
			u.lineage = append(slices.Clip(p.lineage(u.result.exports().inherited)), u)
		}
		all = union(all, u.lineage)
	}
	return all
}

// union returns the units of a, and then the others of b.
func union(a, b []*unit) []*unit {
	if hasPrefix(b, a) {
		return b
	}
	isInA := setOf(a)
	return slices.Concat(a, slices.DeleteFunc(slices.Clone(b), func(u *unit) bool { return isInA[u] }))
}

// hasPrefix is the usual case in a chain, where each component sees what the one above does, and more.
func hasPrefix(all, first []*unit) bool {
	return len(first) <= len(all) && slices.Equal(all[:len(first)], first)
}

func setOf(units []*unit) map[*unit]bool {
	set := make(map[*unit]bool, len(units))
	for _, u := range units {
		set[u] = true
	}
	return set
}

// inheriting adds a key to those whose lineage a component inherits. One key will do for a whole chain.
func (p *Project) inheriting(keys []string, key string) []string {
	if hasPrefix(p.lineage([]string{key}), p.lineage(keys)) {
		return []string{key}
	}
	return append(slices.Clip(keys), key)
}
