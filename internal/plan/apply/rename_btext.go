package apply

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/notation"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// filesBeside lists the B files that are no level's: implementations, other components without a model, and files of definitions.
func filesBeside(s draft.Side) []string {
	return slices.DeleteFunc(s.Folder.Names(), func(file string) bool {
		level := s.Level(draft.BComponentName(file))
		return level != nil && level.HasPath(s.Folder.PathOf(file))
	})
}

// componentsIn returns the identifiers of each component that can be read, by its file.
func componentsIn(folder draft.Folder) map[string]*bnames.File {
	scope, all := bsystem.Scope{Definitions: folder.Definitions()}, map[string]*bnames.File{}
	for _, file := range folder.Names() {
		if found, err := scope.Identifiers(file, folder.Files[file].Data); err == nil {
			all[file] = found
		}
	}
	return all
}

// renameBeside carries renamings that the holders of a side's Copy have just had to the B files beside them.
// Before is the folder without them.
func (ed *Edited) renameBeside(s draft.Side, before draft.Folder, holders []*draft.Level, renamings []draft.Renaming) error {
	beside := filesBeside(s)
	hasDefinitions := func(level *draft.Level) bool { return bytes.Contains(level.Last().Data, []byte("DEFINITIONS")) }
	if len(beside) == 0 && !slices.ContainsFunc(holders, hasDefinitions) {
		return nil
	}
	components := componentsIn(before)
	seers := seersOf(holders, beside, components)
	scope := bsystem.Scope{Definitions: before.Definitions(), Spellings: s.Level(renamings[0].Level).Spellings()}
	for _, file := range beside {
		if !slices.Contains(seers, file) && !isDefinitionFileOf(file, seers, components) {
			continue
		}
		if other := namesakeOf(renamings[0].From, file, seers, components); other != "" {
			return fmt.Errorf("%s ties %s to the one in %s by its name alone; rename it in both by hand", s.Folder.PathOf(file), renamings[0].From, other)
		}
		data := before.Files[file].Data
		for _, r := range renamings {
			// A file that cannot take it is left, which the gate or LeftByRenames tells.
			if renamed, err := scope.Rename(file, data, r.From, r.To); err == nil {
				data = renamed
			}
		}
		if !bytes.Equal(data, before.Files[file].Data) {
			s.Folder.Put(file, data)
			ed.noteRename(trace.BSystem, renamings[0].Level, s.Folder.PathOf(file), renamings[0])
		}
	}
	after := componentsIn(s.Folder)
	for _, file := range slices.Sorted(maps.Keys(components)) {
		if after[file] == nil || countUses(after[file]) != countUses(components[file]) {
			return fmt.Errorf("%s: through a definition, the old or the new name meets a bound variable or a definition of that name", s.Folder.PathOf(file))
		}
	}
	return nil
}

// namesakeOf returns the file that a refinement or an implementation draws on, and that declares a name of its own with that spelling.
// B takes the two for one thing, which a renaming of either would end.
func namesakeOf(name, file string, seers []string, components map[string]*bnames.File) string {
	c := components[file]
	if c == nil || len(c.Refines) == 0 {
		return ""
	}
	declares := func(part bnames.Part) bool {
		return part.Section > bnames.SetParameters && part.Section < bnames.Constraints && part.Declares.Name == name
	}
	sources := append(slices.Concat(c.Sees, c.Includes), bnames.Reference{Word: c.Refines[0]})
	for _, other := range slices.Sorted(maps.Keys(components)) {
		isSource := func(ref bnames.Reference) bool { return ref.Prefix == "" && ref.Name == components[other].Name.Name }
		if !slices.Contains(seers, other) && slices.ContainsFunc(sources, isSource) && slices.ContainsFunc(components[other].Parts, declares) {
			return other
		}
	}
	return ""
}

// countUses counts the free identifiers once the definitions are replaced. A renaming that changes the count has captured one, or let one go.
func countUses(f *bnames.File) (count int) {
	for _, part := range f.Parts {
		count += len(part.Uses)
	}
	return count
}

// seersOf returns the files of the holders, and those beside them that build on one, directly or not.
func seersOf(holders []*draft.Level, beside []string, components map[string]*bnames.File) (files []string) {
	isSeer := map[string]bool{}
	for _, level := range holders {
		isSeer[level.Name()], files = true, append(files, level.Last().Name)
	}
	for count := 0; count != len(files); {
		count = len(files)
		for _, file := range beside {
			c := components[file]
			if c != nil && !slices.Contains(files, file) && slices.ContainsFunc(c.References(), func(w bnames.Word) bool { return isSeer[w.Name] }) {
				isSeer[c.Name.Name], files = true, append(files, file)
			}
		}
	}
	return files
}

// isDefinitionFileOf reports whether one of the seers draws on a file of definitions, or no component does.
func isDefinitionFileOf(file string, seers []string, components map[string]*bnames.File) bool {
	isFree := bnames.IsDefinitionFile(file)
	for user, c := range components {
		if slices.Contains(c.DefinitionFiles, file) {
			if isFree = false; slices.Contains(seers, user) {
				return true
			}
		}
	}
	return isFree
}

// LeftByRenames names the files beside a side's levels that still have a name which the changes have replaced there.
func LeftByRenames(s draft.Side, changes []finding.Change) (found finding.Findings) {
	told := map[string]bool{}
	for _, c := range changes {
		if s.Side() != trace.BSystem || c.Rule != finding.RuleRename || c.Edit.Kind != trace.Name || told[c.From] {
			continue
		}
		told[c.From] = true
		for _, file := range filesBeside(s) {
			data := s.Folder.Files[file].Data
			if !notation.HasWord(string(data), c.From) && !notation.HasWord(string(data), btoken.Escape(c.From)) {
				continue
			}
			switch renamed, err := (bsystem.Scope{Definitions: s.Folder.Definitions()}).Rename(file, data, c.From, c.Element); {
			case err != nil:
				found.Report(diag.Warning, finding.CodeNotRenamed, s.Folder.PathOf(file),
					fmt.Sprintf("%s is not renamed to %s in this file: %s", c.From, c.Element, finding.CauseOf(err)), "rename it there by hand")
			case !bytes.Equal(renamed, data):
				found.Report(diag.Info, finding.CodeNotRenamed, s.Folder.PathOf(file),
					fmt.Sprintf("%s is left as it is in this file, which does not build on %s", c.From, c.Edit.Model), "")
			}
		}
	}
	return found
}

// renameComponentBeside gives a model's new name to the B text that refers to it where no model says so: in a file beside the levels, or in INCLUDES.
func (ed *Edited) renameComponentBeside(from, to string) {
	s, isOn := ed.Side(trace.BSystem)
	if !isOn || s.Paused {
		return
	}
	s = s.Copy()
	rename := func(file string) []byte {
		data := s.Folder.Files[file].Data
		// What cannot be read is left, as the error in it already stops Atelier B.
		renamed, err := bsystem.Scope{Definitions: s.Folder.Definitions()}.RenameComponent(file, data, from, to)
		if err != nil || bytes.Equal(renamed, data) {
			return data
		}
		ed.noteRename(trace.BSystem, to, s.Folder.PathOf(file), draft.Renaming{From: from, To: to})
		s.Folder.Put(file, renamed)
		return renamed
	}
	for _, file := range filesBeside(s) {
		rename(file)
	}
	for _, level := range s.Open() {
		if slices.Contains(level.Last().Content.Includes, from) {
			level = level.Copy()
			level.Last().Data = rename(level.Last().Name)
			s.Put(level)
		}
	}
	ed.Workspace = ed.WithSide(s)
}
