package workspace

import (
	"errors"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"
	"golang.org/x/sync/errgroup"

	"kaossync/internal/config"
	"kaossync/internal/disk"
	"kaossync/internal/reconcile"
	"kaossync/internal/target"
	"kaossync/trace"
)

// A snapshot is the workspace's files at one moment.
type snapshot struct {
	reconcile.Input
	// sums has the digest of each file's content, by side and name.
	sums map[fileID]xxh3.Uint128
}

// A fileID has the side "" for a file of the trace.
type fileID struct {
	side trace.Side
	name string
}

// folderOf returns the folder of a side, or "" if it is turned off.
func (w *Workspace) folderOf(side trace.Side) string {
	ifEnabled := func(t config.Target) string {
		if !t.Enabled {
			return ""
		}
		return t.Dir
	}
	switch side {
	case trace.Model:
		return w.Config.Model.Dir
	case trace.Rodin:
		return ifEnabled(w.Config.Rodin)
	case trace.BSystem:
		return ifEnabled(w.Config.BSystem)
	default:
		return w.Config.TraceDir()
	}
}

var sides = [...]trace.Side{trace.Model, trace.Rodin, trace.BSystem, ""}

// PathOf returns the absolute path of a plan's write. Its name is never more than a file's.
func (w *Workspace) PathOf(write reconcile.Write) string {
	return filepath.Join(w.folderOf(write.Side), filepath.Base(write.Name))
}

// Relative returns a path as messages show it.
func (w *Workspace) Relative(path string) string {
	if relative, err := filepath.Rel(w.Config.Root, path); err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}

// Folders lists the folders that a sync reads.
func (w *Workspace) Folders() []string {
	folders := []string{filepath.Dir(w.Config.Goals.File)}
	for _, side := range sides {
		if folder := w.folderOf(side); folder != "" {
			folders = append(folders, folder)
		}
	}
	return folders
}

// Sources lists the names of the files that a sync reads on a side; "" is the trace.
func (w *Workspace) Sources(side trace.Side) []string {
	if w.folderOf(side) == "" {
		return nil
	}
	_, ids := w.list(side)
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = id.name
	}
	return names
}

// Reads reports whether a sync reads the file at that absolute path.
func (w *Workspace) Reads(path string) bool {
	return path == w.Config.Goals.File || slices.ContainsFunc(sides[:], func(side trace.Side) bool { return w.IsOn(side, path) })
}

// IsOn reports whether a sync reads the file at that absolute path as one of a side's.
func (w *Workspace) IsOn(side trace.Side, path string) bool {
	return filepath.Dir(path) == w.folderOf(side) && w.isSource(side, filepath.Base(path))
}

func (w *Workspace) isSource(side trace.Side, name string) bool {
	switch side {
	case trace.Model:
		return filepath.Ext(name) == reconcile.ModelExtension && !strings.HasPrefix(name, ".") && !strings.HasSuffix(name, ".schema.json") &&
			filepath.Join(w.Config.Model.Dir, name) != w.Config.Goals.File
	case trace.Rodin:
		return target.Rodin{}.IsComponent(name)
	case trace.BSystem:
		return target.BSystem{}.IsComponent(name) && !strings.HasPrefix(name, ".")
	default:
		return filepath.Ext(name) == reconcile.TraceExtension
	}
}

// isTelling reports whether a plan cares that a file exists: the project file, proofs, and CamilleX sources.
func isTelling(name string) bool {
	extension := filepath.Ext(name)
	return name == ".project" || extension == target.ProofExtension || extension == target.ContextExtension+"x" || extension == target.MachineExtension+"x"
}

// scan reads every file by content: sizes and times can stay the same through an edit.
func (w *Workspace) scan() *snapshot {
	s := &snapshot{sums: map[fileID]xxh3.Uint128{}, Input: reconcile.Input{
		Targets: map[trace.Side]reconcile.Folder{}, GoalsPath: w.Relative(w.Config.Goals.File), Goals: w.read(w.Config.Goals.File),
		TypeConstants: w.Config.Translation.TypeConstants, PropagateDeletions: w.Config.Sync.Deletions == config.DeletionsPropagate,
	}}
	var ids []fileID
	for _, side := range sides {
		if w.folderOf(side) != "" {
			folder, sources := w.list(side)
			s.setFolder(side, folder)
			ids = append(ids, sources...)
		}
	}
	files, sums := make([]reconcile.File, len(ids)), make([]xxh3.Uint128, len(ids))
	var group errgroup.Group
	group.SetLimit(w.readers())
	for i, id := range ids {
		group.Go(func() error {
			files[i] = w.read(filepath.Join(w.folderOf(id.side), id.name))
			sums[i] = xxh3.Hash128(files[i].Data)
			return nil
		})
	}
	_ = group.Wait() // A failed read is kept with its file.
	for i, id := range ids {
		if files[i].Data == nil && files[i].Err == nil {
			files[i].Err = errors.New("the file is listed but cannot be opened: a broken link, or a save in progress")
		}
		s.folder(id.side).Files[id.name], s.sums[id] = files[i], sums[i]
	}
	return s
}

// readers is how many files are read at once. Only the real file system gains from more than one.
func (w *Workspace) readers() int {
	if _, isReal := w.fs.(disk.OS); isReal {
		return runtime.GOMAXPROCS(0)
	}
	return 1
}

func (w *Workspace) list(side trace.Side) (reconcile.Folder, []fileID) {
	folder := reconcile.Folder{Path: w.Relative(w.folderOf(side)), Files: map[string]reconcile.File{}, Others: map[string]bool{}}
	entries, err := w.fs.ReadDir(w.folderOf(side))
	if err != nil && !disk.IsAbsent(err) {
		folder.Err = withoutPath(err)
	}
	var sources []fileID
	for _, entry := range entries {
		switch {
		case entry.IsDir:
		case w.isSource(side, entry.Name):
			sources = append(sources, fileID{side, entry.Name})
		case side == trace.Rodin && isTelling(entry.Name):
			folder.Others[entry.Name] = true
		}
	}
	return folder, sources
}

func (w *Workspace) read(path string) reconcile.File {
	data, err := w.fs.ReadFile(path)
	if err != nil && !disk.IsAbsent(err) {
		return reconcile.File{Err: withoutPath(err)}
	}
	return reconcile.File{Data: data}
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

func (s *snapshot) setFolder(side trace.Side, folder reconcile.Folder) {
	switch side {
	case trace.Model:
		s.Models = folder
	case "":
		s.Traces = folder
	default:
		s.Targets[side] = folder
	}
}

func (s *snapshot) folder(side trace.Side) reconcile.Folder {
	switch side {
	case trace.Model:
		return s.Models
	case "":
		return s.Traces
	default:
		return s.Targets[side]
	}
}
