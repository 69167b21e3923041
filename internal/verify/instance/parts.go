package instance

import (
	"cmp"
	"slices"
)

// split divides facts into parts that share no name, the small ones first. Each keeps the facts' order.
func split(facts []*fact) [][]*fact {
	leader := make([]int, len(facts))
	find := func(i int) int {
		for ; leader[i] != i; i = leader[i] {
			leader[i] = leader[leader[i]]
		}
		return i
	}
	firstUse := map[string]int{}
	for i, f := range facts {
		leader[i] = i
		for _, name := range f.names {
			if first, seen := firstUse[name]; seen {
				leader[find(i)] = find(first)
			} else {
				firstUse[name] = i
			}
		}
	}
	var parts [][]*fact
	positions := map[int]int{}
	for i, f := range facts {
		at, known := positions[find(i)]
		if !known {
			at, positions[find(i)], parts = len(parts), len(parts), append(parts, nil)
		}
		parts[at] = append(parts[at], f)
	}
	slices.SortStableFunc(parts, func(a, b []*fact) int { return cmp.Compare(len(a), len(b)) })
	return parts
}

// hypotheses is a list of facts, indexed by name.
type hypotheses struct {
	facts []*fact
	// about has the positions of the facts that a name's own fields give, and using those of all that mention it.
	about, using map[string][]int
}

func newHypotheses(facts []*fact) *hypotheses {
	h := &hypotheses{facts, map[string][]int{}, map[string][]int{}}
	for i, f := range facts {
		for _, name := range f.subjects() {
			h.about[name] = append(h.about[name], i)
		}
		for _, name := range f.names {
			h.using[name] = append(h.using[name], i)
		}
	}
	return h
}

// reach returns, in order, the facts that an index leads to from the goal's names, and on from theirs. The goal comes last.
func (h *hypotheses) reach(index map[string][]int, goal *fact) (facts []*fact) {
	taken, seen := map[int]bool{}, map[string]bool{}
	var positions []int
	for waiting := slices.Clone(goal.names); len(waiting) > 0; waiting = waiting[1:] {
		if seen[waiting[0]] {
			continue
		}
		seen[waiting[0]] = true
		for _, i := range index[waiting[0]] {
			if !taken[i] {
				taken[i], positions, waiting = true, append(positions, i), append(waiting, h.facts[i].names...)
			}
		}
	}
	slices.Sort(positions)
	for _, i := range positions {
		facts = append(facts, h.facts[i])
	}
	return append(facts, goal)
}
