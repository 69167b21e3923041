package rodinxml

import (
	"cmp"
	"slices"

	"kaossync/internal/syntax/xmlsyntax"
)

// The sources of a wanted list give, for each item, the index of the element that it continues.

// isNew is the source of an item that continues no element.
const isNew = -1

// matchOrigins finds sources by ID. Of two items with one ID, the second is a copy.
func matchOrigins(old []*xmlsyntax.Element, count int, id func(int) int) []int {
	sources, taken := make([]int, count), make([]bool, len(old))
	for i := range sources {
		index, found := slices.BinarySearchFunc(old, id(i), func(e *xmlsyntax.Element, id int) int { return cmp.Compare(e.Start, id) })
		if sources[i] = isNew; found && !taken[index] {
			sources[i], taken[index] = index, true
		}
	}
	return sources
}

// matchValues finds sources by value. A new value continues a removed one whose place it takes.
func matchValues(have, want []string) []int {
	unused := map[string][]int{}
	for i, value := range have {
		unused[value] = append(unused[value], i)
	}
	sources, taken := make([]int, len(want)), make([]bool, len(have))
	for i, value := range want {
		if sources[i] = isNew; len(unused[value]) > 0 {
			sources[i], unused[value] = unused[value][0], unused[value][1:]
			taken[sources[i]] = true
		}
	}
	next := 0
	for i := range sources {
		if sources[i] == isNew && next < len(have) && !taken[next] {
			sources[i], taken[next] = next, true
		}
		if sources[i] != isNew {
			next = sources[i] + 1
		}
	}
	return sources
}

// staying marks the most old elements that are in the wanted order already: a longest increasing subsequence.
func staying(sources []int, oldCount int) []bool {
	// ends[n] is the least source that ends such a sequence of n+1.
	var ends []int
	previous := make([]int, oldCount)
	for _, source := range sources {
		if source == isNew {
			continue
		}
		length, _ := slices.BinarySearch(ends, source)
		if previous[source] = isNew; length > 0 {
			previous[source] = ends[length-1]
		}
		if length == len(ends) {
			ends = append(ends, source)
		}
		ends[length] = source
	}
	stays := make([]bool, oldCount)
	if len(ends) > 0 {
		for source := ends[len(ends)-1]; source != isNew; source = previous[source] {
			stays[source] = true
		}
	}
	return stays
}
