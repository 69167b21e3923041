package workspace

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/recall"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/git"
	"kaossync/internal/store/safewrite"
	"kaossync/trace"
)

// indexFormat is the format version of the index of versions.
const indexFormat = 1

// storedVersions is the history of the files as the local folder has it.
type storedVersions struct {
	Format int `json:"version"`
	history.Index

	data []byte
	// imported has the versions that were taken from an earlier release's folder, and superseded the files of that.
	imported   map[string][]byte
	superseded []string
}

func (w *Workspace) versionPath(name string) string {
	return filepath.Join(w.Config.LocalDir(), "versions", filepath.Base(name))
}

func (w *Workspace) indexPath() string { return w.versionPath("index.json") }

// readLocal returns nil for a file that is absent. Any other fault is an error, as
// a plan made without a version would take a stale save for something else.
func (w *Workspace) readLocal(path string) ([]byte, error) {
	data, err := w.fs.ReadFile(path)
	if err != nil && !disk.IsAbsent(err) {
		return nil, fmt.Errorf("%s, which tells stale saves from edits, cannot be read; mend or delete it: %w", w.Relative(path), withoutPath(err))
	}
	return data, nil
}

// loadVersions takes a damaged index for none, which only makes the next sync more wary.
func (w *Workspace) loadVersions(s *snapshot) (stored storedVersions, err error) {
	data, err := w.readLocal(w.indexPath())
	switch {
	case err != nil:
		return stored, err
	case data == nil:
		return w.importRevisions(s)
	case json.Unmarshal(data, &stored) != nil:
		return storedVersions{data: data}, nil
	case stored.Format > indexFormat:
		return stored, fmt.Errorf("%s was written by a newer kaossync; upgrade, or delete it", w.Relative(w.indexPath()))
	}
	stored.data = data
	return stored, nil
}

// historyOf reads versions on demand, since a plan needs few.
func (w *Workspace) historyOf(stored storedVersions, onFault func(error)) history.History {
	return history.History{Index: stored.Index, Content: func(digest string) []byte {
		if data := stored.imported[digest]; data != nil {
			return data
		}
		data, err := w.readLocal(w.versionPath(digest))
		if err != nil {
			onFault(err)
		}
		if draft.ContentDigest(data) != digest {
			return nil
		}
		return data
	}}
}

// versionWrites stores the new versions, and lets go of those that the index no longer refers to.
func (w *Workspace) versionWrites(stored storedVersions, record recall.Record) (writes []safewrite.Write) {
	index, err := json.Marshal(storedVersions{Format: indexFormat, Index: record.Index})
	if err != nil || record.Files == nil || bytes.Equal(index, stored.data) {
		return nil
	}
	put := func(path string, data []byte) {
		writes = append(writes, safewrite.Write{Path: path, After: data, Scratch: true})
	}
	before, after := stored.Digests(), record.Digests()
	for _, digest := range slices.Sorted(maps.Keys(after)) {
		if data := stored.imported[digest]; data != nil {
			put(w.versionPath(digest), data)
		} else if data := record.Contents[digest]; data != nil && !before[digest] {
			put(w.versionPath(digest), data)
		}
	}
	put(w.indexPath(), index)
	for _, digest := range slices.Sorted(maps.Keys(before)) {
		if !after[digest] && stored.imported[digest] == nil {
			put(w.versionPath(digest), nil)
		}
	}
	for _, path := range stored.superseded {
		put(path, nil)
	}
	return writes
}

// noteUndo tells the history that the files have gone back, so that none is taken for a stale save.
func (w *Workspace) noteUndo(s *snapshot) error {
	w.load(s)
	stored, err := w.loadVersions(s)
	if err != nil || stored.data == nil {
		return err
	}
	record := recall.Record{Index: stored.Copy()}
	record.Traces = map[string]string{}
	for id := range s.sums {
		key, digest := history.KeyOf(id.side, id.name), draft.ContentDigest(s.folder(id.side).Files[id.name].Data)
		if past, isKnown := record.Files[key]; isKnown {
			record.Files[key] = past.AfterUndo(digest)
		} else if id.side == "" {
			record.Traces[id.name] = digest
		}
	}
	if writes := w.versionWrites(stored, record); len(writes) > 0 {
		return w.store.Commit("undo", writes)
	}
	return nil
}

// inGit reads git's index once for a plan. A repository that cannot be read is taken for none, which errs towards conflicts.
func (w *Workspace) inGit() history.Git {
	if _, isReal := w.fs.(disk.OS); !isReal {
		return w.Git
	}
	versions := new(git.Versions)
	return func(side trace.Side, name string, data []byte) history.InGit {
		path := w.pathOf(side, name)
		match, _ := versions.Match(path, data)
		inGit := history.InGit{Staged: match.Staged, IsStaged: match.InIndex, IsCommitted: match.InHead, IsVouched: match.Vouched, IsMerged: match.Merged}
		// The index has no time for a version that a reset or a partial add put there.
		if match.Recorded.Unix() > 0 {
			inGit.Noted = match.Recorded.UnixNano()
		}
		inGit.CheckedOut = func() (staged []byte) {
			if inGit.Noted != 0 {
				staged, _ = versions.Staged(path, match)
			}
			return staged
		}
		return inGit
	}
}
