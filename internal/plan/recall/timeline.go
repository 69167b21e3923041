package recall

import (
	"cmp"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
)

// A timeline is the items of a file's versions, each read when first needed, and those of a new save.
type timeline struct {
	versions []history.Version
	saved    items
	read     func(history.Version) items
	cache    map[int]items
}

func (t *timeline) at(i int) items {
	if t.cache == nil {
		t.cache = map[int]items{}
	}
	if _, isRead := t.cache[i]; !isRead {
		t.cache[i] = t.read(t.versions[i])
	}
	return t.cache[i]
}

// base returns the newest of the candidates that the save shows it has seen, or else the oldest.
// That it lacks something proves nothing: the user may have deleted that themselves.
func (t *timeline) base(candidates []int) int {
	for n := len(candidates) - 1; n > 0; n-- {
		version := t.at(candidates[n])
		isProof := func(at string) bool {
			it := version[at]
			return it.value != "" && !it.isCommon && t.saved[at].value == it.value &&
				!slices.ContainsFunc(candidates[:n], func(older int) bool { return t.at(older)[at].value == it.value })
		}
		if slices.ContainsFunc(version.changedSince(t.at(candidates[n-1])), isProof) {
			return candidates[n]
		}
	}
	return candidates[0]
}

// missed sorts the changes since a version that the save lacks: it has deleted the item or put its old value back, or has a third value.
func (t *timeline) missed(base int) (undone, overwritten []string) {
	seen, latest := t.at(base), t.at(len(t.versions)-1)
	for _, at := range latest.changedSince(seen) {
		switch value := t.saved[at].value; {
		case value == latest[at].value:
		case value == "" && t.isRenamedAgain(base, latest[at].element):
			overwritten = append(overwritten, at)
		case value == seen[at].value:
			undone = append(undone, at)
		case value == "":
			undone, overwritten = append(undone, at), append(overwritten, at)
		default:
			overwritten = append(overwritten, at)
		}
	}
	return undone, overwritten
}

// isRenamedAgain reports whether a sync has renamed an element since a version, and the save has it under neither name.
// Whichever of the two its editor showed, the user has then renamed or deleted that very element.
func (t *timeline) isRenamedAgain(base int, element string) bool {
	name, _, _ := strings.Cut(element, ".")
	for _, v := range t.versions[base+1:] {
		if former, isRenamed := v.Renamed[cmp.Or(draft.TypeConstantOwner(name), name)]; isRenamed && !t.saved.has(former) {
			return true
		}
	}
	return false
}

// fetchedOwn returns the saved values of those items that only this file has, and that somebody else has changed since a version.
func (t *timeline) fetchedOwn(base int, paths []string) map[string]string {
	lost := map[string]string{}
	for i := base + 1; i < len(t.versions); i++ {
		if t.versions[i].Source == history.Written {
			continue
		}
		for _, at := range paths {
			if before, after := t.at(i - 1)[at], t.at(i)[at]; before.value != after.value && (before.isOwn || after.isOwn) {
				lost[at] = t.saved[at].value
			}
		}
	}
	return lost
}

// elementsOf names what some items belong to, in any of the versions.
func elementsOf(paths []string, versions ...items) (names []string) {
	for _, at := range paths {
		for _, version := range versions {
			if it, has := version[at]; has {
				names = append(names, it.element)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
