package simulation

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff/lcs"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/store/gitmerge"
	"kaossync/trace"
)

// A gitIndex has what is staged, which here is also what is committed.
type gitIndex map[string]stagedFile

type stagedFile struct {
	text     string
	modified int64
}

// stage takes note of the files as they are, as a commit and a checkout do.
func (w *world) stage() {
	for name, text := range w.files() {
		if w.index != nil {
			w.index[name] = stagedFile{text, w.fs.Modified(w.abs(name))}
		}
	}
}

func (w *world) askGit(side trace.Side, name string, data []byte) history.InGit {
	if side != history.Goals {
		name = path.Join(cmp.Or(folders[side], ".kaossync/trace"), name)
	}
	staged, isTracked := w.index[name]
	if !isTracked {
		return history.InGit{}
	}
	isSame := staged.text == string(data)
	return history.InGit{
		Staged: draft.ContentDigest([]byte(staged.text)), CheckedOut: func() []byte { return []byte(staged.text) }, Noted: staged.modified,
		IsStaged: isSame, IsCommitted: isSame, IsVouched: isSame && w.fs.Modified(w.abs(name)) == staged.modified,
	}
}

// merged is git's merge, with kaossync's driver, of edits of different things.
func (c *clone) merged(head *commit) map[string]string {
	files := c.files()
	for _, name := range slices.Sorted(maps.Keys(head.files)) {
		switch base, ours, theirs := c.base.files[name], files[name], head.files[name]; {
		case theirs == base || theirs == ours:
		case ours == base:
			files[name] = theirs
		case path.Ext(name) == ".trace":
			files[name] = union(base, ours, theirs)
		default:
			merged, clashes, err := gitmerge.Merge(name, gitmerge.Versions{Base: []byte(base), Ours: []byte(ours), Theirs: []byte(theirs)}, 7)
			c.must(err)
			c.require(len(clashes) == 0, "edits of different things clash in %s: %v\n%s", name, clashes, merged)
			files[name] = string(merged)
		}
	}
	return files
}

// union is git's merge=union: where the changes of the two sides touch, it keeps all the lines of both.
func union(base, ours, theirs string) string {
	type hunk struct {
		lcs.Diff
		side int
	}
	old, versions := strings.SplitAfter(base, "\n"), [2][]string{strings.SplitAfter(ours, "\n"), strings.SplitAfter(theirs, "\n")}
	var hunks []hunk
	for side, lines := range versions {
		for _, d := range lcs.DiffLines(old, lines) {
			hunks = append(hunks, hunk{d, side})
		}
	}
	slices.SortStableFunc(hunks, func(a, b hunk) int { return cmp.Compare(a.Start, b.Start) })
	var merged []string
	var shift [2]int
	done := 0
	for len(hunks) > 0 {
		start, end, before := hunks[0].Start, hunks[0].End, shift
		var isChanged [2]bool
		for ; len(hunks) > 0 && hunks[0].Start <= end; hunks = hunks[1:] {
			h := hunks[0]
			end, shift[h.side], isChanged[h.side] = max(end, h.End), h.ReplEnd-h.End, true
		}
		merged, done = append(merged, old[done:start]...), end
		var kept []string
		for side, lines := range versions {
			if lines = lines[start+before[side] : end+shift[side]]; isChanged[side] && !slices.Equal(lines, kept) {
				merged, kept = append(merged, lines...), lines
			}
		}
	}
	return strings.Join(append(merged, old[done:]...), "")
}
