package recall

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sourcegraph/conc/iter"

	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
)

// A timeline is the items of a file's versions, each read when first needed, and those of a new save.
type timeline struct {
	versions []history.Version
	saved    items
	bytesOf  func(history.Version) []byte
	read     func([]byte) items
	cache    map[int]items
}

// readAtOnce reads the save, and the versions that it is sure to be compared with.
func (t *timeline) readAtOnce(saved []byte, versions []int) {
	contents := [][]byte{saved}
	for _, i := range versions {
		contents = append(contents, t.bytesOf(t.versions[i]))
	}
	read := iter.Map(contents, func(data *[]byte) items { return t.read(*data) })
	t.saved, t.cache = read[0], map[int]items{}
	for n, i := range versions {
		t.cache[i] = read[n+1]
	}
}

func (t *timeline) at(i int) items {
	if _, isRead := t.cache[i]; !isRead {
		t.cache[i] = t.read(t.bytesOf(t.versions[i]))
	}
	return t.cache[i]
}

// base returns the newest of the candidates that the save shows it has seen, or else the oldest.
// That it lacks something proves nothing: the user may have deleted that themselves. Nor does
// a value that the file has had before, which they may have pasted back.
func (t *timeline) base(candidates []int) int {
	for n := len(candidates) - 1; n > 0; n-- {
		version, previous := t.at(candidates[n]), t.at(candidates[n-1])
		isProof := func(at string) bool {
			it := version[at]
			isNewEvent := it.outline != "" && previous[at].value == "" && t.saved[at].outline == it.outline
			return (isNewEvent || it.saysMoreThan(previous[at])) && t.saved[at].value == it.value && !t.hadBefore(candidates[n], at, it)
		}
		if slices.ContainsFunc(version.changedSince(previous), isProof) {
			return candidates[n]
		}
	}
	return candidates[0]
}

func (t *timeline) hadBefore(version int, at string, it item) bool {
	for i := range slices.Backward(t.versions[:version]) {
		if _, isRead := t.cache[i]; (isRead || it.mayBeIn(t.bytesOf(t.versions[i]))) && t.at(i)[at].value == it.value {
			return true
		}
	}
	return false
}

// missed is what a save lacks of the changes since the versions that it may have been made from.
type missed struct {
	// paths has the items that have changed since, and that the save has otherwise.
	paths []string
	// bases has enough of those versions to show each of the changes.
	bases []int
}

func (t *timeline) missed(bases []int) (m missed) {
	latest, isListed := t.at(len(t.versions)-1), map[string]bool{}
	for _, base := range bases {
		if t.at(base) == nil {
			continue
		}
		count := len(m.paths)
		for _, at := range latest.changedSince(t.at(base)) {
			if change := at + "\x00" + t.at(base)[at].value; t.saved[at].value != latest[at].value && !isListed[change] {
				m.paths, isListed[change] = append(m.paths, at), true
			}
		}
		if len(m.paths) > count {
			m.bases = append(m.bases, base)
		}
	}
	return m
}

// undoes reports whether the save takes an item away or puts an earlier value back, in whole or in part. If not, it has a new one.
func (t *timeline) undoes(m missed) bool {
	last := len(t.versions) - 1
	return slices.ContainsFunc(m.paths, func(at string) bool {
		isPartlyBack := func(base int) bool {
			return putsPartBack(t.at(base)[at].formula, t.at(last)[at].formula, t.saved[at].formula)
		}
		if t.saved[at].value == "" {
			return slices.ContainsFunc(m.bases, func(base int) bool { return !t.isRenamedAgain(base, t.at(last)[at].element) })
		}
		return slices.ContainsFunc(m.bases, isPartlyBack) || t.hadBefore(last, at, t.saved[at])
	})
}

// putsPartBack reports whether a saved formula has some part as it was before the latest changed that.
func putsPartBack(seen, latest, saved *formula.Node) bool {
	switch {
	case seen == nil || latest == nil || saved == nil || formula.Same(seen, latest):
		return false
	case formula.Same(seen, saved):
		return true
	case len(seen.Args) != len(latest.Args) || len(seen.Args) != len(saved.Args):
		return false
	case seen.Op != latest.Op && seen.Op == saved.Op && len(seen.Args) > 0:
		return true
	}
	for i := range seen.Args {
		if putsPartBack(seen.Args[i], latest.Args[i], saved.Args[i]) {
			return true
		}
	}
	return false
}

// isRenamedAgain reports whether a version had an element that has since only been renamed, and the save has it under none of its names.
// Whichever of them its editor showed, the user has then renamed or deleted that very element.
func (t *timeline) isRenamedAgain(base int, element string) bool {
	owner := func(element string) string {
		name, _, _ := strings.Cut(element, ".")
		return cmp.Or(draft.TypeConstantOwner(name), name)
	}
	name, isRenamed := owner(element), false
	isOfIt := func(element string) bool { return owner(element) == name }
	for i := len(t.versions) - 1; i > base; i-- {
		if former, has := t.versions[i].Renamed[name]; has {
			if name, isRenamed = former, true; t.saved.has(former) {
				return false
			}
		} else if slices.ContainsFunc(elementsOf(t.at(i).changedSince(t.at(i-1)), t.at(i), t.at(i-1)), isOfIt) {
			return false
		}
	}
	return isRenamed && t.at(base).has(name)
}

// changedByOthers returns those of the items that somebody else has changed since a version.
func (t *timeline) changedByOthers(base int, paths []string) []string {
	return slices.DeleteFunc(paths, func(at string) bool {
		for i := base + 1; i < len(t.versions); i++ {
			if v := t.versions[i]; (v.Source != history.Written || v.IsRepair) && t.at(i - 1)[at].value != t.at(i)[at].value && t.wasBrought(i, at) {
				return false
			}
		}
		return true
	})
}

// wasBrought reports whether a version has an item as somebody else left it. A repair also makes a sync's own changes again.
func (t *timeline) wasBrought(version int, at string) bool {
	for i, v := range slices.Backward(t.versions[:version+1]) {
		if (v.Source == history.Fetched || v.Source == history.PutBack || (i == version && !v.IsRepair)) && t.at(i)[at].value == t.at(version)[at].value {
			return true
		}
	}
	return false
}

// savedOwn returns the saved values of those items that only this file has had since a version.
func (t *timeline) savedOwn(base int, paths, uncarried []string) map[string]string {
	own := map[string]string{}
	for _, at := range paths {
		for i := base; i < len(t.versions); i++ {
			if it := t.at(i)[at]; it.isOwn || (it.value != "" && slices.Contains(uncarried, it.element)) {
				own[at] = t.saved[at].value
			}
		}
	}
	return own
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

// isInRenamedEvent reports whether an item has gone since a version only because its event was renamed.
func (t *timeline) isInRenamedEvent(base int, at string) bool {
	was, latest := t.at(base)[at], t.at(len(t.versions)-1)
	part, isOfEvent := strings.CutPrefix(at, "event "+was.element+"/")
	if !isOfEvent || latest["event "+was.element+"/"].value != "" {
		return false
	}
	for other, it := range latest {
		if other == "event "+it.element+"/"+part && it.value == was.value && t.at(base)["event "+it.element+"/"].value == "" {
			return true
		}
	}
	return false
}

// withoutOwnEdits leaves out the items that a save lacks only by an edit which undoes nothing: the label of a formula that
// has a third one now, which it also names, and the place of a formula beside one that is deleted.
func (t *timeline) withoutOwnEdits(paths []string) (rest, relabelled []string) {
	last := len(t.versions) - 1
	latest, heirs, heirOf := t.at(last), map[string]string{}, map[string]string{}
	for at, it := range t.saved {
		if it.formula != nil && !it.isOwn && latest[at].value == "" {
			heirs[it.value] = at
		}
	}
	for _, at := range paths {
		if it, heir := latest[at], heirs[latest[at].value]; it.formula != nil && t.saved[at].value == "" && heir != "" && !t.hadBefore(last, heir, t.saved[heir]) {
			heirOf[at], relabelled = heir, append(relabelled, it.element)
		}
	}
	return slices.DeleteFunc(paths, func(at string) bool {
		for _, part := range []string{"", " label", " comment"} {
			if clause, isPart := strings.CutSuffix(at, part); isPart && heirOf[clause] != "" && t.saved[heirOf[clause]+part].value == latest[at].value {
				return true
			}
		}
		return latest[at].isPlace && (!t.saved.hasPlace(at) || !t.saved.hasPlace(latest[at].value))
	}), relabelled
}
