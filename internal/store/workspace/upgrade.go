package workspace

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/target"
	"kaossync/trace"
)

// importRevisions starts the history from trace format 1, which had each file's stamps, and from the revisions that were kept with it.
func (w *Workspace) importRevisions(s *snapshot) (storedVersions, error) {
	stored := storedVersions{Index: history.Index{Files: map[history.Key]history.File{}}, imported: map[string][]byte{}}
	for _, name := range s.Traces.Names() {
		level, err := trace.Decode(s.Traces.Files[name].Data)
		if err != nil {
			continue
		}
		for side, agreed := range level.Targets {
			for _, f := range agreed.Files {
				if err := w.importFile(&stored, side, f, s.Targets[side].Files[f.Name].Data); err != nil {
					return stored, err
				}
			}
		}
	}
	return stored, nil
}

func (w *Workspace) importFile(stored *storedVersions, side trace.Side, f trace.File, current []byte) error {
	t := target.Of(side)
	if f.Revision == "" || t == nil {
		return nil
	}
	folder := filepath.Join(w.Config.LocalDir(), "revisions", string(side), filepath.Base(f.Name))
	entries, _ := w.fs.ReadDir(folder) // A file that was written only once has no revisions.
	var contents [][]byte
	for _, entry := range entries {
		data, err := w.readLocal(filepath.Join(folder, entry.Name))
		if err != nil {
			return err
		}
		stored.superseded = append(stored.superseded, filepath.Join(folder, entry.Name))
		// One from another branch, or from a write that was undone, is no ancestor.
		if stamp := t.Revision(data); stamp == f.Revision || slices.Contains(strings.Fields(f.Ancestors), draft.Digest(stamp)[:6]) {
			contents = append(contents, data)
		}
	}
	slices.SortStableFunc(contents, func(a, b []byte) int { return cmp.Compare(countOf(t.Revision(a)), countOf(t.Revision(b))) })
	if current != nil && draft.ContentDigest(current) == f.Generated {
		contents = append(contents, current)
	}
	var past history.File
	for _, data := range contents {
		digest := draft.ContentDigest(data)
		past, stored.imported[digest] = past.With(history.Version{Digest: digest, Stamp: t.Revision(data), Source: history.Saved, IsGenerated: digest == f.Generated}), data
	}
	if past.Latest().Stamp != f.Revision {
		// Its bytes are not kept, but a save under that stamp is up to date.
		past = past.With(history.Version{Digest: cmp.Or(f.Generated, "unknown"), Stamp: f.Revision, Source: history.Saved, IsGenerated: f.Generated != ""})
	}
	stored.Files[history.KeyOf(side, f.Name)] = past
	return nil
}

// countOf returns the number that a stamp starts with, or zero.
func countOf(stamp string) int {
	digits, _, _ := strings.Cut(stamp, "-")
	count, _ := strconv.Atoi(digits)
	return count
}
