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
		return ifEnabled(w.Config.BSystem)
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
	return filepath.Join(w.folderOf(side), filepath.Base(name))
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
		return strings.EqualFold(filepath.Ext(name), draft.ModelExtension) && !strings.HasPrefix(name, ".") && !strings.HasSuffix(name, ".schema.json") &&
			filepath.Join(w.Config.Model.Dir, name) != w.Config.Goals.File
	case trace.Rodin:
		return target.Rodin{}.IsComponent(name) && !w.Config.Rodin.Ignores(name)
	case trace.BSystem:
		return target.BSystem{}.IsComponent(name) && !strings.HasPrefix(name, ".")
	default:
		return filepath.Ext(name) == draft.TraceExtension
	}
}

// isTelling reports whether a plan cares that a file exists: Rodin's project file, proofs and theories, CamilleX sources, and classical B machines.
func isTelling(side trace.Side, name string) bool {
	extension := filepath.Ext(name)
	if side != trace.Rodin {
		return (side == trace.BSystem && extension == ".mch") || (side == "" && name == planner.GitAttributesFile)
	}
	return name == ".project" || static.IsTheoryFile(name) ||
		slices.Contains([]string{target.ProofExtension, target.ContextExtension + "x", target.MachineExtension + "x"}, extension)
}
