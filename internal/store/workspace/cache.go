package workspace

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/zeebo/xxh3"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/planner"
	"kaossync/internal/plan/reach"
	"kaossync/internal/store/disk"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
)

// CacheFile lies in the local folder, and only spares work. It may be deleted at any time.
const CacheFile = "cache.json"

// A cache is what the last sync found, tied by digests to the files that it left.
type cache struct {
	Program string `json:"program"`
	// Inputs is the fingerprint of files for which a sync has nothing to write, and only the findings below to report.
	Inputs      string             `json:"inputs,omitempty"`
	Pending     []planner.Pending  `json:"pending,omitempty"`
	Conflicts   []planner.Conflict `json:"conflicts,omitempty"`
	Diagnostics []cachedDiagnostic `json:"diagnostics,omitempty"`
	Settled     reach.Settled      `json:"settled,omitempty"`
	// Undone is the fingerprint of the files as an undo left them.
	Undone string `json:"undone,omitempty"`

	stored []byte
}

type cachedDiagnostic struct {
	diag.Diagnostic
	SourceLine   string `json:"source"`
	SourceLength int    `json:"length,omitempty"`
}

// program identifies this build, since another may judge the same files differently.
var program = sync.OnceValue(func() string {
	path, err := os.Executable()
	if err != nil {
		return ""
	}
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	return fmt.Sprint(info.Size(), "-", info.ModTime().UnixNano())
})

func (w *Workspace) cachePath() string { return filepath.Join(w.Config.LocalDir(), CacheFile) }

func (w *Workspace) loadCache() cache {
	var c cache
	data, err := w.fs.ReadFile(w.cachePath())
	if err != nil || json.Unmarshal(data, &c) != nil {
		return cache{}
	}
	if c.stored = data; c.Program != program() || c.Program == "" {
		return cache{Undone: c.Undone, stored: data}
	}
	return c
}

// saveCache needs no journal and no flush: a cache that is damaged or out of date matches no files.
func (w *Workspace) saveCache(c, old cache) {
	c.Program = program()
	data, err := json.Marshal(c)
	if err != nil || bytes.Equal(data, old.stored) {
		return
	}
	w.replace(w.cachePath(), data)
}

func (w *Workspace) replace(path string, data []byte) {
	temp := path + disk.TempSuffix
	_ = w.fs.Remove(temp) // It is left only by a crash.
	if w.fs.Create(temp, data, "") == nil {
		_ = w.fs.Rename(temp, path) // Without a cache the next sync is only slower.
	}
}

// The static checker's results are kept apart, as a sync with nothing to do does not need them.
func (w *Workspace) checkedPath() string { return w.cachePath() + ".checked" }

func (w *Workspace) loadChecked() *static.Memo {
	if w.checked == nil {
		data, _ := w.fs.ReadFile(w.checkedPath()) // What cannot be read is checked again.
		if w.checked = new(static.Memo); program() != "" && bytes.HasPrefix(data, []byte(program()+"\n")) {
			w.checked = static.DecodeMemo(data[len(program())+1:])
		}
	}
	return w.checked
}

// saveChecked lets go of the results in memory, which hold on to the text of each version that was checked.
func (w *Workspace) saveChecked(encoded []byte) {
	w.replace(w.checkedPath(), append([]byte(program()+"\n"), encoded...))
	w.checked = nil
}

// cacheAfter brings the snapshot up to date with the plan's writes, and returns its cache.
func cacheAfter(s *snapshot, plan *planner.Plan) cache {
	s.print = ""
	for _, write := range plan.Writes {
		id, folder := fileID{write.Side, write.Name}, s.folder(write.Side)
		switch {
		case write.Side == history.Goals:
			s.Goals.Data = write.After
		case isTelling(write.Side, write.Name):
			folder.Others[write.Name] = true
		case write.After == nil:
			delete(folder.Files, write.Name)
			delete(s.sums, id)
		default:
			folder.Files[write.Name], s.sums[id] = draft.File{Data: write.After}, xxh3.Hash128(write.After)
		}
	}
	c := cache{Inputs: s.fingerprint(), Pending: plan.Pending, Conflicts: plan.Conflicts, Settled: plan.Settled}
	for _, d := range plan.Diagnostics {
		if !planner.IsPassing(d) {
			c.Diagnostics = append(c.Diagnostics, cachedDiagnostic{d, d.Source, d.Length})
		}
	}
	return c
}

func (c cache) plan() *planner.Plan {
	plan := &planner.Plan{Pending: c.Pending, Conflicts: c.Conflicts}
	for _, d := range c.Diagnostics {
		d.Source, d.Length = d.SourceLine, d.SourceLength
		plan.Diagnostics = append(plan.Diagnostics, d.Diagnostic)
	}
	return plan
}

func (s *snapshot) fingerprint() string {
	if s.print != "" {
		return s.print
	}
	text := fmt.Appendln(nil, s.TypeConstants, s.PropagateDeletions, s.Events, s.AdoptsUnasked, s.GoalsPath, s.Goals.Err, s.Goals.Data == nil, xxh3.Hash128(s.Goals.Data))
	for _, side := range sides {
		folder := s.folder(side)
		text = fmt.Appendln(text, side, folder.Path, folder.Err, slices.Sorted(maps.Keys(folder.Others)))
		for _, name := range slices.Sorted(maps.Keys(folder.Files)) {
			text = fmt.Appendln(text, name, folder.Files[name].Err, s.sums[fileID{side, name}])
		}
	}
	s.print = fmt.Sprintf("%x", xxh3.Hash128(text).Bytes())
	return s.print
}
