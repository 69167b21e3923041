package workspace

import (
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"

	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/goals"
	"kaossync/internal/store/disk"
	"kaossync/internal/store/filename"
	"kaossync/trace"
)

// A listing is a side's folder, with litter left out and copies set apart.
type listing struct {
	// names are spelt as the models spell them, whatever Unicode form the folder has.
	names, folders []string
	// copies has the name of the original, by the name of each copy.
	copies map[string]string
	// composed has those of the names that the folder lists in another form.
	composed []string
}

// Names lists the files in a side's folder, less litter and copies.
func (w *Workspace) Names(side trace.Side) ([]string, error) {
	found, err := w.listing(side, w.claims())
	return found.names, err
}

// ReadFile reads one of Names.
func (w *Workspace) ReadFile(side trace.Side, name string) ([]byte, error) {
	return w.fs.ReadFile(w.pathOf(side, name))
}

func (w *Workspace) listing(side trace.Side, isClaimed claims) (listing, error) {
	entries, err := w.fs.ReadDir(w.folderOf(side))
	has := func(name string) bool { return slices.Contains(entries, disk.Entry{Name: name}) }
	found := listing{copies: map[string]string{}}
	for _, entry := range entries {
		name, composed := entry.Name, norm.NFC.String(entry.Name)
		original, kind := filename.CopyOf(name)
		switch {
		case entry.IsDir:
			found.folders = append(found.folders, name)
		case w.isLitter(side, name, isClaimed):
		case kind != filename.None && (kind == filename.Conflict || has(original)) && w.isCopy(side, name, original, kind, isClaimed):
			found.copies[name] = original
		case composed != name && !norm.NFD.IsNormalString(composed) && !has(composed) && !isClaimed(side, name):
			found.names, found.composed = append(found.names, composed), append(found.composed, composed)
		default:
			found.names = append(found.names, name)
		}
	}
	return found, err
}

func (w *Workspace) isLitter(side trace.Side, name string, isClaimed claims) bool {
	if !filename.IsLitter(name) || name == ".project" || name == planner.GitAttributesFile {
		return false
	}
	return strings.HasPrefix(name, "._") || !w.isSource(side, name) || !isClaimed(side, name)
}

// isCopy decides on a file that is named like a copy. A name that a user may have chosen needs more evidence.
func (w *Workspace) isCopy(side trace.Side, name, original string, kind filename.Kind, isClaimed claims) bool {
	switch {
	case isClaimed(side, name):
		return false
	case kind == filename.Conflict:
		return true
	case side == trace.Model:
		copied, other := w.modelIn(name), w.modelIn(original)
		return copied != nil && other != nil && copied.Name == other.Name
	case side == trace.Rodin && kind == filename.Duplicate:
		return false // Rodin's own Paste gives a component such a name.
	}
	return isClaimed(side, original)
}

// modelIn returns nil for a file that holds no model.
func (w *Workspace) modelIn(name string) *domainjson.Model {
	if !w.isSource(trace.Model, name) {
		return nil
	}
	if doc, _ := domainjson.Parse(name, w.read(filepath.Join(w.Config.Model.Dir, name)).Data); doc != nil {
		return doc.Model()
	}
	return nil
}

// claims reports whether the models or the trace spell a file's name just so. Such a file counts, however odd its name.
type claims func(side trace.Side, name string) bool

// claims reads nothing until it is asked, which takes an odd name.
func (w *Workspace) claims() claims {
	load := sync.OnceValues(func() (modelFiles, stems map[string]bool) {
		modelFiles, stems = map[string]bool{}, map[string]bool{}
		for _, level := range w.tracedLevels() {
			modelFiles[level.File], stems[level.Name], stems[level.Name+goals.MachineSuffix] = true, true, true
			for _, agreed := range level.Targets {
				for _, f := range agreed.Files {
					stems[filename.Stem(f.Name)] = true
				}
			}
		}
		entries, _ := w.fs.ReadDir(w.Config.Model.Dir) // The scan tells of what cannot be read.
		for _, entry := range entries {
			if model := w.modelIn(entry.Name); model != nil {
				for _, stem := range []*string{&model.Name, new(model.Name + "_ctx"), model.Context, model.Machine} {
					if stem != nil {
						stems[*stem] = true
					}
				}
			}
		}
		return modelFiles, stems
	})
	return func(side trace.Side, name string) bool {
		modelFiles, stems := load()
		if side == trace.Model {
			return modelFiles[name]
		}
		return stems[filename.Stem(name)]
	}
}

// tracedLevels leaves out a copy, which is not named after its level.
func (w *Workspace) tracedLevels() (levels []*trace.Level) {
	entries, _ := w.fs.ReadDir(w.Config.TraceDir()) // The scan tells of what cannot be read.
	for _, entry := range entries {
		level, err := trace.Decode(w.read(filepath.Join(w.Config.TraceDir(), entry.Name)).Data)
		if err == nil && disk.Fold(level.Name+draft.TraceExtension) == disk.Fold(entry.Name) {
			levels = append(levels, level)
		}
	}
	return levels
}
