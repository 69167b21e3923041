package formula

// scope is a stack of names with a value each; the zero value is empty. It is
// searched in order while small and through an index beyond that, so that short
// formulas allocate little and long ones stay linear.
type scope[V any] struct {
	entries []scopeEntry[V]
	// index gives the position, plus one, of the innermost entry of a name.
	index map[string]int
}

type scopeEntry[V any] struct {
	name  string
	value V
	// hides is what the index held for the name before.
	hides int
}

const smallScope = 16

func (s *scope[V]) size() int { return len(s.entries) }

func (s *scope[V]) push(name string, value V) {
	if s.entries == nil {
		s.entries = make([]scopeEntry[V], 0, 4)
	}
	s.entries = append(s.entries, scopeEntry[V]{name: name, value: value})
	from := len(s.entries) - 1
	if s.index == nil {
		if from < smallScope {
			return
		}
		s.index, from = map[string]int{}, 0
	}
	for i := from; i < len(s.entries); i++ {
		entry := &s.entries[i]
		entry.hides, s.index[entry.name] = s.index[entry.name], i+1
	}
}

// truncate drops the names pushed since the scope had the given size.
func (s *scope[V]) truncate(size int) {
	if size == 0 {
		// A scope that is used again must not keep a file's text alive through its names.
		clear(s.entries)
		s.index = nil
	}
	for i := len(s.entries) - 1; s.index != nil && i >= size; i-- {
		s.index[s.entries[i].name] = s.entries[i].hides
	}
	s.entries = s.entries[:size]
}

// position returns where the innermost entry of name is, or -1.
func (s *scope[V]) position(name string) int {
	if s.index != nil {
		return s.index[name] - 1
	}
	i := len(s.entries) - 1
	for i >= 0 && s.entries[i].name != name {
		i--
	}
	return i
}

func (s *scope[V]) has(name string) bool { return s.position(name) >= 0 }

// add pushes name unless it is there.
func (s *scope[V]) add(name string, value V) {
	if !s.has(name) {
		s.push(name, value)
	}
}

func (s *scope[V]) values() []V {
	values := make([]V, len(s.entries))
	for i, entry := range s.entries {
		values[i] = entry.value
	}
	return values
}

// nameSet is a scope without values.
type nameSet = scope[struct{}]

func declare(s *nameSet, vars []*Node) {
	for _, variable := range vars {
		s.push(variable.Name, struct{}{})
	}
}
