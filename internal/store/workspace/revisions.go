package workspace

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"kaossync/internal/plan/recall"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/safewrite"
	"kaossync/trace"
)

func (w *Workspace) revisionFolder(side trace.Side, file string) string {
	return filepath.Join(w.Config.LocalDir(), "revisions", string(side), filepath.Base(file))
}

// revisionName starts with the stamp's count, for pruning. The stamp itself comes from a user's file, so it is hashed.
func revisionName(stamp string) string {
	return fmt.Sprintf("%d-%016x", countOf(stamp), xxh3.HashString(stamp))
}

func countOf(stamp string) uint64 {
	digits, _, _ := strings.Cut(stamp, "-")
	count, err := strconv.ParseUint(digits, 10, 32)
	if err != nil {
		return 0
	}
	return count
}

// revisions reads on demand, since a plan needs few. It passes on each fault, as
// a plan made without a revision would take a stale save for something else.
func (w *Workspace) revisions(onFault func(error)) recall.Revisions {
	return func(side trace.Side, file, stamp string) []byte {
		path := filepath.Join(w.revisionFolder(side, file), revisionName(stamp))
		data, err := w.fs.ReadFile(path)
		if err != nil && !disk.IsAbsent(err) {
			onFault(fmt.Errorf("%s, an earlier revision of %s, cannot be read; mend or delete it: %w", w.Relative(path), file, withoutPath(err)))
		}
		return data
	}
}

// revisionWrites stores the new revisions, and lets the oldest go.
func (w *Workspace) revisionWrites(revisions []recall.Revision) []safewrite.Write {
	var writes []safewrite.Write
	written := map[string]bool{}
	for _, r := range revisions {
		path := filepath.Join(w.revisionFolder(r.Side, r.File), revisionName(r.Stamp))
		writes, written[path] = append(writes, safewrite.Write{Path: path, After: r.Data, Scratch: true}), true
	}
	for _, r := range revisions {
		folder := w.revisionFolder(r.Side, r.File)
		entries, err := w.fs.ReadDir(folder)
		if err != nil || len(entries) < recall.KeptRevisions {
			continue
		}
		slices.SortFunc(entries, func(a, b disk.Entry) int { return cmp.Compare(countOf(a.Name), countOf(b.Name)) })
		for _, entry := range entries[:len(entries)-recall.KeptRevisions+1] {
			if path := filepath.Join(folder, entry.Name); !written[path] {
				writes, written[path] = append(writes, safewrite.Write{Path: path, Scratch: true}), true
			}
		}
	}
	return writes
}
