package proofs

import (
	"maps"
	"strings"
)

// Expand returns names with each entry that ends in a slash, such as "event/" or "event/guard/",
// replaced by one for each proof in the file whose name starts so. A file that cannot be read has none.
func Expand(from File, names map[string]string) map[string]string {
	expanded := maps.Clone(names)
	maps.DeleteFunc(expanded, func(name, _ string) bool { return strings.HasSuffix(name, "/") })
	if len(expanded) == len(names) || from.Data == nil {
		return expanded
	}
	source, err := parseFile(from.Name, from.Data)
	if err != nil {
		return expanded
	}
	for _, p := range source.proofs {
		// An event may be renamed first, and then one of its guards.
		name := p.name()
		for _, size := range []int{1, 2} {
			if parts := strings.SplitAfterN(name, "/", size+1); len(parts) > size && names[strings.Join(parts[:size], "")] != "" {
				name = names[strings.Join(parts[:size], "")] + parts[size]
			}
		}
		if name != p.name() {
			expanded[p.name()] = name
		}
	}
	return expanded
}
