package rebase

import "slices"

// A kind says how the items of one list are known, compared and merged.
type kind[T any] struct {
	key  func(*T) string
	same func(a, b *T) bool
	// merge combines the changes to an item, and reports whether it could keep them all.
	merge func(seen, latest, saved *T) (T, bool)
	// fresh cuts an item's ties to the file that it came from.
	fresh func(T) T

	// isNeeded marks the items that must not be deleted or changed again, and isUnwanted those that must not be added. They and contest may be nil.
	isNeeded, isUnwanted func(*T) bool
	contest              func(key string)
}

func (k kind[T]) sameLists(a, b []T) bool {
	return slices.EqualFunc(a, b, func(a, b T) bool { return k.key(&a) == k.key(&b) && k.same(&a, &b) })
}

func (k kind[T]) index(items []T) map[string]*T {
	index := make(map[string]*T, len(items))
	for i := range slices.Backward(items) {
		index[k.key(&items[i])] = &items[i]
	}
	return index
}

// reordered gives the items that all three have the order of latest, unless the editor has moved one itself.
func (k kind[T]) reordered(seen, latest, saved []T) []T {
	inSeen, inLatest, inSaved := k.index(seen), k.index(latest), k.index(saved)
	isCommon := func(key string) bool { return inSeen[key] != nil && inLatest[key] != nil && inSaved[key] != nil }
	orderOf := func(items []T, index map[string]*T) (keys []string) {
		for i := range items {
			if key := k.key(&items[i]); isCommon(key) && index[key] == &items[i] {
				keys = append(keys, key)
			}
		}
		return keys
	}
	was, wanted := orderOf(seen, inSeen), orderOf(latest, inLatest)
	if slices.Equal(was, wanted) || !slices.Equal(was, orderOf(saved, inSaved)) {
		return saved
	}
	moved := slices.Clone(saved)
	for i := range saved {
		if key := k.key(&saved[i]); isCommon(key) && inSaved[key] == &saved[i] {
			moved[i], wanted = *inSaved[wanted[0]], wanted[1:]
		}
	}
	return moved
}

// mergeList puts what only latest has after its predecessor there.
func mergeList[T any](k kind[T], seen, latest, saved []T) []T {
	saved = k.reordered(seen, latest, saved)
	inSeen, inLatest, inSaved := k.index(seen), k.index(latest), k.index(saved)
	following := map[*T][]T{}
	var predecessor *T
	for i := range latest {
		key := k.key(&latest[i])
		if inSaved[key] != nil {
			predecessor = inSaved[key]
		} else if item, ok := k.mergeItem(inSeen[key], &latest[i], nil); ok {
			following[predecessor] = append(following[predecessor], item)
		}
	}
	merged := following[nil]
	for i := range saved {
		key := k.key(&saved[i])
		if inSaved[key] != &saved[i] {
			merged = append(merged, saved[i])
		} else if item, ok := k.mergeItem(inSeen[key], inLatest[key], &saved[i]); ok {
			merged = append(merged, item)
		}
		merged = append(merged, following[&saved[i]]...)
	}
	return merged
}

// mergeItem merges the versions of one item, each nil where it is absent.
func (k kind[T]) mergeItem(seen, latest, saved *T) (item T, present bool) {
	same := func(a, b *T) bool { return a == b || (a != nil && b != nil && k.same(a, b)) }
	needed := seen != nil && k.isNeeded != nil && k.isNeeded(seen)
	chosen := saved
	switch {
	case same(seen, latest) || same(latest, saved):
	case seen == nil && saved == nil && (k.isUnwanted == nil || !k.isUnwanted(latest)):
		return k.fresh(*latest), true
	case latest == nil && same(seen, saved) && !needed:
		chosen = nil
	default:
		if seen != nil && latest != nil && saved != nil && !needed {
			if merged, whole := k.merge(seen, latest, saved); whole {
				return merged, true
			}
		}
		if k.contest != nil {
			k.contest(k.key(firstPresent(saved, latest)))
		}
	}
	if chosen == nil {
		return item, false
	}
	return *chosen, true
}

func firstPresent[T any](a, b *T) *T {
	if a != nil {
		return a
	}
	return b
}
