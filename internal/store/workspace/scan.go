package workspace

import (
	"cmp"
	"errors"
	"io/fs"
	"runtime"
	"slices"
	"sync"

	"github.com/zeebo/xxh3"
	"golang.org/x/sync/errgroup"

	"kaossync/internal/cli/heap"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/mirror"
	"kaossync/internal/plan/planner"
	"kaossync/internal/plan/target"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/trace"
)

// A snapshot is the workspace's files at one moment. Their data is there once it is loaded.
type snapshot struct {
	planner.Input
	// sums has the digest of each file's content, by side and name.
	sums map[fileID]xxh3.Uint128
	// versions is the history that Input has, once a plan needs it.
	versions storedVersions
	// print is the fingerprint, until a file is read or written.
	print string
	// sizes has the bytes of each side's files.
	sizes map[trace.Side]int64
}

// A fileID has the side "" for a file of the trace.
type fileID struct {
	side trace.Side
	name string
}

var eventSettings = map[config.Switch]mirror.Setting{config.Auto: mirror.AsBefore, config.On: mirror.On, config.Off: mirror.Off}

// scan knows every file by a digest of its content: sizes and times can stay the same through an edit.
func (w *Workspace) scan() *snapshot {
	s := &snapshot{sums: map[fileID]xxh3.Uint128{}, sizes: map[trace.Side]int64{}, Input: planner.Input{
		Targets: map[trace.Side]draft.Folder{}, GoalsPath: w.Relative(w.Config.Goals.File), Goals: w.read(w.Config.Goals.File),
		TypeConstants: w.Config.Translation.TypeConstants, PropagateDeletions: w.Config.Sync.Deletions == config.DeletionsPropagate,
		AdoptsUnasked: w.Config.Rodin.AutoAdopt, UndoSteps: w.Config.Sync.History, Events: eventSettings[w.Config.BSystem.Events],
	}}
	var ids []fileID
	isClaimed := w.claims()
	for _, side := range sides {
		if w.folderOf(side) != "" {
			folder, sources := w.list(side, isClaimed)
			s.setFolder(side, folder)
			ids = append(ids, sources...)
		}
	}
	w.fill(s, ids, w.digest)
	return s
}

// load gives a snapshot its data. A file that the last one had is not read again.
func (w *Workspace) load(s *snapshot) {
	heap.Expect(s.finalSize())
	var missing []fileID
	for id, sum := range s.sums {
		files := s.folder(id.side).Files
		if w.last != nil && files[id.name].Err == nil && w.last.sums[id] == sum && w.last.folder(id.side).Files[id.name].Data != nil {
			files[id.name] = w.last.folder(id.side).Files[id.name]
		} else if files[id.name].Data == nil {
			missing = append(missing, id)
		}
	}
	slices.SortFunc(missing, func(a, b fileID) int { return cmp.Or(cmp.Compare(a.side, b.side), cmp.Compare(a.name, b.name)) })
	w.fill(s, missing, w.readWhole)
	// The copy shares the files, and not what a plan adds to the snapshot.
	w.last = new(*s)
}

// finalSize guesses the size of all the files once they are in step, from the side that is there.
func (s *snapshot) finalSize() int64 {
	const perModelByte, perRodinByte = 14, 3
	return max(perModelByte*s.sizes[trace.Model], perRodinByte*s.sizes[trace.Rodin])
}

// content is what one reading of a file found.
type content struct {
	draft.File
	sum  xxh3.Uint128
	size int64
}

func (w *Workspace) fill(s *snapshot, ids []fileID, read func(path string) content) {
	contents := make([]content, len(ids))
	var group errgroup.Group
	group.SetLimit(w.readers())
	for i, id := range ids {
		group.Go(func() error {
			path := w.pathOf(id.side, id.name)
			if contents[i].Err = w.held[w.Relative(path)]; contents[i].Err == nil {
				contents[i] = read(path)
			}
			return nil
		})
	}
	_ = group.Wait() // A failed read is kept with its file.
	for i, id := range ids {
		if _, known := s.sums[id]; !known {
			s.sizes[id.side] += contents[i].size
		}
		s.folder(id.side).Files[id.name], s.sums[id], s.print = contents[i].File, contents[i].sum, ""
	}
}

func (w *Workspace) readWhole(path string) content {
	data, err := w.fs.ReadFile(path)
	return content{draft.File{Data: data, Err: listedFault(err)}, xxh3.Hash128(data), int64(len(data))}
}

var buffers = sync.Pool{New: func() any { return new([64 << 10]byte) }}

// digest spares a sync with nothing to do from holding any file in memory.
func (w *Workspace) digest(path string) content {
	if disk.ReadingBlocksSaves {
		return w.readWhole(path) // which spares opening it again
	}
	system, isReal := w.fs.(disk.OS)
	if !isReal {
		found := w.readWhole(path)
		found.Data = nil
		return found
	}
	buffer, sum := buffers.Get().(*[64 << 10]byte), xxh3.New()
	defer buffers.Put(buffer)
	size, err := system.CopyFile(sum, path, buffer[:])
	return content{draft.File{Err: listedFault(err)}, sum.Sum128(), size}
}

func listedFault(err error) error {
	if disk.IsAbsent(err) {
		return errors.New("the file is listed but cannot be opened: a broken link, or a save in progress")
	}
	return withoutPath(err)
}

// readers is how many files are read at once. Only the real file system gains from more than one.
func (w *Workspace) readers() int {
	if _, isReal := w.fs.(disk.OS); isReal {
		return runtime.GOMAXPROCS(0)
	}
	return 1
}

func (w *Workspace) list(side trace.Side, isClaimed claims) (draft.Folder, []fileID) {
	folder := draft.Folder{Path: w.Relative(w.folderOf(side)), Files: map[string]draft.File{}, Others: map[string]bool{}}
	found, err := w.listing(side, isClaimed)
	if err != nil && !disk.IsAbsent(err) {
		folder.Err = withoutPath(err)
	}
	var sources []fileID
	for _, name := range found.names {
		switch {
		case w.isSource(side, name):
			sources = append(sources, fileID{side, name})
		case isTelling(side, name), side == trace.Rodin && target.Rodin{}.IsComponent(name):
			folder.Others[name] = true
		}
	}
	return folder, sources
}

func (w *Workspace) read(path string) draft.File {
	data, err := w.fs.ReadFile(path)
	if err != nil && !disk.IsAbsent(err) {
		return draft.File{Err: withoutPath(err)}
	}
	return draft.File{Data: data}
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

func (s *snapshot) setFolder(side trace.Side, folder draft.Folder) {
	switch side {
	case trace.Model:
		s.Models = folder
	case "":
		s.Traces = folder
	default:
		s.Targets[side] = folder
	}
}

func (s *snapshot) folder(side trace.Side) draft.Folder {
	switch side {
	case trace.Model:
		return s.Models
	case "":
		return s.Traces
	default:
		return s.Targets[side]
	}
}
