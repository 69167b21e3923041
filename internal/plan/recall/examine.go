// Package recall answers which version of a file a save was made from, and keeps it from undoing,
// in silence, the changes that its editor had not seen.
//
// A change is seen once a save has come back that contains it. Where a stamp proves that a save
// was made from an older version, what it missed is applied again. Otherwise the user may have meant
// to undo it, and that is a conflict. The rule is the same for models, goals, Rodin files and B text.
package recall

import (
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/target"
	"kaossync/trace"
)

// File is a file as it is now, with its past.
type File struct {
	Side trace.Side
	Name string
	Data []byte
	Past history.File
	// Git is asked only about a file that has changed, or whose trace has.
	Git func() history.InGit
	// IsTraceForeign says that something other than a sync has changed the trace.
	IsTraceForeign bool
	// IsTraceGits is asked about such a trace: is it the one that git has staged?
	IsTraceGits func() bool

	uncarried []string
}

// Save is what is known of how a file came by its content.
type Save struct {
	draft.Save
	// Past ends with the present content. Contents has the bytes of its new versions, by digest.
	Past     history.File
	Contents map[string][]byte
	// Overwritten names the elements whose unseen values the save has replaced by others, which may have been meant.
	Overwritten []string
	// unmerged takes the place of its losses if the gate holds back the repair, which would have brought most of them back.
	unmerged []history.Loss
	// checkedOut is a version that git put in the work tree, and that was saved over before any sync saw it.
	checkedOut []byte
	// undoneOfOthers names the elements whose changes by somebody else it may undo.
	undoneOfOthers []string
	file           File
}

// Examine compares a file with the versions that came before it.
func Examine(f File, content func(digest string) []byte) Save {
	now := history.Version{Digest: draft.ContentDigest(f.Data), Source: history.Saved}
	e := examiner{File: f, content: content, save: Save{Past: f.Past, file: f}}
	isAsItWas := now.Digest == f.Past.Latest().Digest
	if isAsItWas && !f.IsTraceForeign {
		return e.save
	}
	// An editor may have saved its old copy, unchanged, over what came with that trace.
	git := f.Git()
	e.save.Contents = map[string][]byte{}
	if e.noteCheckout(git); isAsItWas && (git.Staged == f.Past.Staged || e.save.checkedOut == nil) {
		return Save{Past: f.Past, file: f}
	}
	now.Stamp = stampOf(f.Side, f.Data)
	e.save.Contents[now.Digest] = f.Data
	known, isKnown := e.save.Past.Find(now.Digest)
	switch {
	case len(e.save.Past.Versions) == 0:
		e.save.Doubt = draft.Unrecorded
	case e.isPutBack(git, isKnown):
		now.Source, now.IsGenerated = history.PutBack, known.IsGenerated
	case git.IsVouched || (git.Staged == "" && f.IsTraceForeign) || e.isUnstashedWithTrace(git):
		// It has come with its own trace, unless it is a stale save that was committed at once.
		now.Source = history.Fetched
		e.compare(now, false)
	default:
		if e.compare(now, true); e.save.Doubt == draft.Foreign {
			now.Source = history.Fetched
		}
		now.IsStale = e.save.Seen != nil
	}
	e.save.Past = e.save.Past.With(now).Beside(git)
	return e.save
}

func stampOf(side trace.Side, data []byte) string {
	if t := target.Of(side); t != nil {
		return t.Revision(data)
	}
	return ""
}

type examiner struct {
	File
	content func(digest string) []byte
	save    Save
}

func (e *examiner) bytesOf(v history.Version) []byte {
	if data := e.save.Contents[v.Digest]; data != nil {
		return data
	}
	return e.content(v.Digest)
}

// noteCheckout adds a version that git put in the work tree, and that was saved over before any sync saw it.
func (e *examiner) noteCheckout(git history.InGit) {
	// Git also writes the same version again for a stash, which is gone by now unless the trace has gone back too.
	isReset := e.Past.Noted != 0 && git.Noted != e.Past.Noted && e.IsTraceForeign && e.IsTraceGits()
	if git.Staged == "" || git.IsStaged || (git.Staged == e.Past.Staged && !isReset) {
		return
	}
	if data := git.CheckedOut(); data != nil && draft.ContentDigest(data) != e.Past.Latest().Digest {
		v := history.Version{Digest: draft.ContentDigest(data), Stamp: stampOf(e.Side, data), Source: history.Fetched}
		e.save.Past, e.save.Contents[v.Digest], e.save.checkedOut = e.save.Past.With(v), data, data
	}
}

// isPutBack reports whether git, or whatever brought the trace, has restored the file. Rodin never saves a file unchanged.
func (e *examiner) isPutBack(git history.InGit, isKnown bool) bool {
	isGits := git.IsVouched || (git.IsCommitted && !git.IsStaged) || (git.IsStaged && e.Side == trace.Rodin)
	return (isGits && (isKnown || git.Staged == e.Past.Staged)) || (isKnown && e.mayComeWithTrace(git))
}

// mayComeWithTrace is false of a file that git does not have, beside a trace that it has: that was saved after the checkout.
func (e *examiner) mayComeWithTrace(git history.InGit) bool {
	return e.IsTraceForeign && (git.Staged == "" || git.IsStaged || (git.Staged == e.Past.Staged && !e.IsTraceGits()))
}

// isUnstashedWithTrace reports whether git has merged the file from a stash that also had a sync's trace. One without may hold a stale save.
func (e *examiner) isUnstashedWithTrace(git history.InGit) bool {
	return git.IsMerged && e.IsTraceForeign && !e.IsTraceGits()
}

// candidates returns the versions that a save with that stamp may have been made from, oldest first.
// An editor has seen at least what it saved last.
func (e *examiner) candidates(stamp string) (indexes []int) {
	versions := e.save.Past.Versions
	isStamped := e.Side == trace.Rodin || slices.ContainsFunc(versions, func(v history.Version) bool { return v.Stamp == stamp })
	for i, v := range slices.Backward(versions) {
		if v.Stamp == stamp || !isStamped {
			indexes = append(indexes, i)
		}
		// A repair can give a file a stamp that it had before that save.
		if v.Source == history.Saved && len(indexes) > 0 {
			break
		}
	}
	slices.Reverse(indexes)
	return indexes
}

// compare finds the version that the content was made from, and what it undoes of the later ones.
func (e *examiner) compare(now history.Version, isSaved bool) {
	versions, candidates := e.save.Past.Versions, e.candidates(now.Stamp)
	last := len(versions) - 1
	if len(candidates) == 0 {
		if isSaved {
			e.save.Doubt = draft.Foreign
		}
		return
	}
	if candidates[0] == last {
		return
	}
	t := timeline{versions: versions, bytesOf: e.bytesOf, read: func(data []byte) items { return itemsOf(e.Side, e.Name, data) }}
	t.readAtOnce(e.Data, candidates)
	isCertain := isSaved && candidates[len(candidates)-1] < last
	if t.saved == nil {
		return
	}
	// Most saves lack nothing, whichever version they were made from.
	if isKnown := !slices.ContainsFunc(candidates, func(i int) bool { return t.at(i) == nil }); isKnown && !isCertain && len(t.missed(candidates).paths) == 0 {
		return
	}
	base := t.base(candidates)
	if base == last {
		return
	}
	if t.at(base) == nil || t.at(last) == nil {
		e.save.Doubt = draft.Foreign
		return
	}
	// Bringing back exactly what git set aside, as its stash does, undoes nobody's work.
	isUnstashed := now.Digest == versions[base].Digest && !slices.ContainsFunc(versions[base+1:], func(v history.Version) bool { return v.Source != history.PutBack })
	missed := t.missed(candidates[slices.Index(candidates, base):])
	switch {
	case isUnstashed:
	case isCertain || t.undoes(missed):
		e.save.Seen, e.save.Replaced, e.save.IsCertain = e.bytesOf(versions[base]), e.bytesOf(versions[last]), isCertain
		for _, seen := range missed.bases {
			if seen != base && (!isCertain || t.undoes(t.missed([]int{seen}))) {
				e.save.SeenLater = append(e.save.SeenLater, e.bytesOf(versions[seen]))
			}
			if isSaved {
				e.noteLosses(&t, base, seen)
			}
		}
	case isSaved:
		e.save.Overwritten = elementsOf(missed.paths, t.at(last))
	}
}

// noteLosses records what a save that was made from base, or from the later seen, undoes of other people's work on what only this file has.
func (e *examiner) noteLosses(t *timeline, base, seen int) {
	last := len(t.versions) - 1
	paths, relabelled := t.withoutOwnEdits(t.changedByOthers(seen, t.missed([]int{seen}).paths))
	e.save.Overwritten = slices.Compact(slices.Sorted(slices.Values(append(e.save.Overwritten, relabelled...))))
	e.save.undoneOfOthers = append(e.save.undoneOfOthers, elementsOf(paths, t.at(seen), t.at(last))...)
	note := func(losses []history.Loss) []history.Loss {
		if lost := t.savedOwn(seen, paths, e.uncarried); len(lost) > 0 {
			return append(slices.Clip(losses), history.Loss{Seen: t.versions[seen].Digest, Replaced: t.versions[last].Digest, Items: lost})
		}
		return losses
	}
	if e.save.IsCertain {
		e.save.unmerged = note(e.save.unmerged)
		// The repair brings back what the save has as it was, unless it has said otherwise.
		paths = slices.DeleteFunc(paths, func(at string) bool {
			isAsSeen := t.saved[at].value == t.at(base)[at].value && !slices.Contains(e.uncarried, t.at(last)[at].element)
			return isAsSeen || t.at(last)[at].isPlace || t.isInRenamedEvent(base, at)
		})
	}
	e.save.Past.Losses = note(e.save.Past.Losses)
}
