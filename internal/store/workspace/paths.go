package workspace

import (
	"path/filepath"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/planner"
	"kaossync/internal/plan/target"
	"kaossync/internal/store/config"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/filename"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/verify/static"
	"kaossync/trace"
)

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
		return ifEnabled(w.Config.Rodin.Target)
	case trace.BSystem:
		return ifEnabled(w.Config.BSystem.Target)
	default:
		return w.Config.TraceDir()
	}
}

var sides = [...]trace.Side{trace.Model, trace.Rodin, trace.BSystem, ""}

// PathOf returns the absolute path of a plan's write. Its name is never more than a file's.
func (w *Workspace) PathOf(write planner.Write) string { return w.pathOf(write.Side, write.Name) }

func (w *Workspace) pathOf(side trace.Side, name string) string {
	if side == history.Goals {
		return w.Config.Goals.File
	}
	return disk.AsListed(w.fs, filepath.Join(w.folderOf(side), filepath.Base(name)))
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
	_, ids := w.list(side, w.claims())
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = id.name
	}
	return names
}

// concerns reports whether a sync may read a file in one of Folders, or name it as a stray. It goes by the name alone.
func (w *Workspace) concerns(path string) bool {
	name := filepath.Base(path)
	return isLookalike(name, config.FileName) || isLookalike(name, filepath.Base(w.Config.Goals.File)) || path == w.Config.Goals.File ||
		slices.ContainsFunc(sides[:], func(side trace.Side) bool {
			return filepath.Dir(path) == w.folderOf(side) && (w.isSource(side, name) || w.isSource(side, filename.Meant(name)))
		})
}

// IsOn reports whether a file at that absolute path would be one of a side's.
func (w *Workspace) IsOn(side trace.Side, path string) bool {
	folder := filepath.Dir(path)
	return w.isSource(side, filepath.Base(path)) && (folder == w.folderOf(side) || w.fs.SameFile(folder, w.folderOf(side)))
}

// Owns reports whether writing to an absolute path would replace or add one of the workspace's own files, by whatever spelling or link.
func (w *Workspace) Owns(path string) bool {
	if resolved, err := w.fs.Resolve(path); err == nil {
		path = resolved
	}
	own := []string{w.Config.File, w.Config.Goals.File}
	for _, side := range sides {
		if w.folderOf(side) == "" {
			continue
		}
		if w.IsOn(side, path) {
			return true
		}
		names, _ := w.Names(side) // No file is reached in a folder that cannot be read.
		for _, name := range names {
			if w.isSource(side, name) || isTelling(side, name) {
				own = append(own, w.pathOf(side, name))
			}
		}
	}
	for above := path; above != filepath.Dir(above); above = filepath.Dir(above) {
		if w.fs.SameFile(above, w.Config.StateDir) {
			return true
		}
	}
	return slices.ContainsFunc(own, func(file string) bool { return w.fs.SameFile(file, path) || w.isNameOf(path, file) })
}

// isNameOf reports whether a path is that of a file, which need not exist, through another spelling of its folder.
func (w *Workspace) isNameOf(path, file string) bool {
	if disk.Fold(filepath.Base(path)) != disk.Fold(filepath.Base(file)) {
		return false
	}
	return path == file || w.fs.SameFile(path, file) || filepath.Base(path) == filepath.Base(file) && w.fs.SameFile(filepath.Dir(path), filepath.Dir(file))
}

func (w *Workspace) isSource(side trace.Side, name string) bool {
	switch side {
	case trace.Model:
		return strings.EqualFold(filepath.Ext(name), draft.ModelExtension) && !strings.HasPrefix(name, ".") && !strings.HasSuffix(name, ".schema.json") &&
			!w.isNameOf(filepath.Join(w.Config.Model.Dir, name), w.Config.Goals.File)
	case trace.Rodin:
		return target.Rodin{}.IsComponent(name) && !w.Config.Rodin.Ignores(name)
	case trace.BSystem:
		return bnames.IsFile(name)
	default:
		return filepath.Ext(name) == draft.TraceExtension
	}
}

// isTelling reports whether a plan cares that a file exists: Rodin's project file, proofs and theories, and CamilleX sources.
func isTelling(side trace.Side, name string) bool {
	extension := filepath.Ext(name)
	if side != trace.Rodin {
		return side == "" && name == planner.GitAttributesFile
	}
	return name == ".project" || static.IsTheoryFile(name) ||
		slices.Contains([]string{target.ProofExtension, target.ContextExtension + "x", target.MachineExtension + "x"}, extension)
}
