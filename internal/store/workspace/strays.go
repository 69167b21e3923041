package workspace

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"kaossync/internal/store/disk"
	"kaossync/internal/store/filename"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// The codes of the notes about files that are not where, or not called what, they should be.
const (
	codeNotRead    = "not-read"
	codeCopy       = "copy-ignored"
	codeDecomposed = "decomposed-name"
)

// maxSubfolders keeps a large tree below one of our folders from slowing every sync.
const maxSubfolders = 32

// Strays names each file that is plainly meant for kaossync, but is not read.
func (w *Workspace) Strays() []diag.Diagnostic {
	notes, isClaimed := slices.Concat(w.lookalikes(w.Config.File), w.lookalikes(w.Config.Goals.File)), w.claims()
	for _, side := range sides {
		if w.folderOf(side) != "" {
			found, _ := w.listing(side, isClaimed) // The scan tells of a folder that cannot be read.
			notes = slices.Concat(notes, w.straysIn(side, found), w.straysBelow(side, found.folders))
		}
	}
	diag.Sort(notes)
	// One folder may serve two sides.
	return slices.CompactFunc(notes, func(a, b diag.Diagnostic) bool { return a.File == b.File })
}

func (w *Workspace) note(code, path, message, hint string) diag.Diagnostic {
	return diag.Diagnostic{Severity: diag.Info, Code: code, Place: diag.Place{File: w.Relative(path)}, Message: message, Hint: hint}
}

func (w *Workspace) misnamed(path, meant string) diag.Diagnostic {
	return w.note(codeNotRead, path, "this file is not read under that name", "if it is meant to be, call it "+meant)
}

func (w *Workspace) conflictCopy(path, original string) diag.Diagnostic {
	return w.note(codeCopy, path, fmt.Sprintf("this looks like a copy of %s, and is ignored", original), "take over any edit that only it has, and delete it")
}

func (w *Workspace) straysIn(side trace.Side, found listing) (notes []diag.Diagnostic) {
	folder := w.folderOf(side)
	for name, original := range found.copies {
		if w.isSource(side, name) || isTelling(side, name) {
			notes = append(notes, w.conflictCopy(filepath.Join(folder, name), original))
		}
	}
	for _, name := range found.names {
		if meant := filename.Meant(name); side != "" && !w.isSource(side, name) && w.isSource(side, meant) {
			notes = append(notes, w.misnamed(filepath.Join(folder, name), meant))
		}
	}
	for _, name := range found.composed {
		if _, err := w.fs.Stat(filepath.Join(folder, name)); err != nil && w.isSource(side, name) && (side == trace.Rodin || side == trace.BSystem) {
			notes = append(notes, w.note(codeDecomposed, w.pathOf(side, name),
				"its name has decomposed accents, as a copy through a Mac leaves them; it is synced, but other tools here may not find it",
				"type its name anew, or run `convmv -f utf8 -t utf8 --nfc --notest` on the folder's files"))
		}
	}
	return notes
}

// straysBelow names one file in each folder below a side's that has files of its kind.
func (w *Workspace) straysBelow(side trace.Side, names []string) (notes []diag.Diagnostic) {
	var queue []string
	enqueue := func(folder, name string) {
		path := filepath.Join(folder, name)
		isOurs := slices.ContainsFunc(sides[:], func(side trace.Side) bool { return w.fs.SameFile(path, w.folderOf(side)) })
		if side != "" && len(queue) < maxSubfolders && !filename.IsLitter(name) && !isOurs && (side != trace.Rodin || !w.Config.Rodin.Ignores(name)) {
			queue = append(queue, path)
		}
	}
	for _, name := range names {
		enqueue(w.folderOf(side), name)
	}
	for i := 0; i < len(queue); i++ {
		entries, _ := w.fs.ReadDir(queue[i]) // A folder that cannot be read is not plainly ours.
		var unread []string
		for _, entry := range entries {
			if path := filepath.Join(queue[i], entry.Name); entry.IsDir {
				enqueue(queue[i], entry.Name)
			} else if !filename.IsLitter(entry.Name) && w.isSource(side, filename.Meant(entry.Name)) && !w.fs.SameFile(path, w.Config.Goals.File) {
				unread = append(unread, path)
			}
		}
		if len(unread) > 0 {
			message := "this file is not read, as it lies in a sub-folder"
			if len(unread) > 1 {
				message = fmt.Sprintf("this file and %d more beside it are not read, as they lie in a sub-folder", len(unread)-1)
			}
			notes = append(notes, w.note(codeNotRead, unread[0], message,
				fmt.Sprintf("move what is meant to be synced to %s/; a folder whose name starts with a dot is not mentioned", w.Relative(w.folderOf(side)))))
		}
	}
	return notes
}

// lookalikes names the files beside the configuration or the goals that nearly have its name.
func (w *Workspace) lookalikes(path string) (notes []diag.Diagnostic) {
	folder, wanted := filepath.Split(path)
	entries, _ := w.fs.ReadDir(folder) // The folder of the goals need not exist.
	for _, entry := range entries {
		other := filepath.Join(folder, entry.Name)
		original, kind := filename.CopyOf(entry.Name)
		switch {
		case entry.IsDir || entry.Name == wanted:
		case kind != filename.None && original == wanted:
			notes = append(notes, w.conflictCopy(other, original))
		case isLookalike(entry.Name, wanted) && !w.fs.SameFile(other, path) && !w.IsOn(trace.Model, other):
			notes = append(notes, w.misnamed(other, wanted))
		}
	}
	return notes
}

// isLookalike allows for a leading dot, case, a missing plural and another format, beside the slips of any name.
func isLookalike(name, wanted string) bool {
	name = disk.Fold(filename.Meant(strings.TrimPrefix(name, ".")))
	return slices.Contains([]string{".json", ".yaml", ".toml", filepath.Ext(wanted)}, filepath.Ext(name)) &&
		strings.TrimSuffix(filename.Stem(name), "s") == strings.TrimSuffix(filename.Stem(disk.Fold(wanted)), "s")
}
