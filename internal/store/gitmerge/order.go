package gitmerge

import (
	"cmp"
	"slices"
	"sort"
)

// mergeOrder returns every entry that a side has. Axioms are typed in their order, so each side's
// additions and moves come after all that was before them there. It also reports whether the sides' moves agree.
func mergeOrder(orders versions[[]*entry], winner version) (order []*entry, agree bool) {
	var common versions[[]*entry]
	for v := range orders {
		common[v] = slices.DeleteFunc(slices.Clone(orders[v]), func(e *entry) bool { return !e.isEverywhere() })
	}
	var results versions[[]*entry]
	for _, side := range []version{ours, theirs} {
		moved := movedIn(common[side], common[base])
		rest := slices.DeleteFunc(slices.Clone(common[side.other()]), func(e *entry) bool { return moved[e] })
		results[side] = weave(rest, common[side], side)
	}
	byRank := func(entries []*entry) []*entry {
		return slices.SortedStableFunc(slices.Values(entries), func(a, b *entry) int { return cmp.Compare(a.either().rank, b.either().rank) })
	}
	order, agree = results[ours], slices.Equal(byRank(results[ours]), byRank(results[theirs]))
	if !agree {
		order = common[winner]
	}
	return weave(weave(order, orders[ours], ours), orders[theirs], theirs), agree
}

// weave adds to an order those of a side's entries that it lacks. They go after the other side's additions in the same place.
func weave(order, entries []*entry, side version) []*entry {
	places := placesIn(order)
	before, at := make([][]*entry, len(order)+1), 0
	for _, e := range entries {
		if place, isThere := places[e]; isThere {
			at = max(at, place+1)
			continue
		}
		for at < len(order) && order[at].isAddedOnlyBy(side.other()) && order[at].either().rank <= e.either().rank {
			at++
		}
		before[at] = append(before[at], e)
	}
	woven := make([]*entry, 0, len(order)+len(entries))
	for i, e := range order {
		woven = append(append(woven, before[i]...), e)
	}
	return append(woven, before[len(order)]...)
}

func placesIn(order []*entry) map[*entry]int {
	places := make(map[*entry]int, len(order))
	for i, e := range order {
		places[e] = i
	}
	return places
}

// movedIn returns the fewest entries whose moving makes one order of another: those outside a longest run that kept its order.
func movedIn(order, earlier []*entry) map[*entry]bool {
	places, moved := placesIn(earlier), map[*entry]bool{}
	// ends[i] is the entry that ends the best run of length i+1.
	var ends []*entry
	previous := map[*entry]*entry{}
	for _, e := range order {
		length := sort.Search(len(ends), func(i int) bool { return places[ends[i]] > places[e] })
		if moved[e] = true; length > 0 {
			previous[e] = ends[length-1]
		}
		if length == len(ends) {
			ends = append(ends, nil)
		}
		ends[length] = e
	}
	if len(ends) > 0 {
		for e := ends[len(ends)-1]; e != nil; e = previous[e] {
			delete(moved, e)
		}
	}
	return moved
}
