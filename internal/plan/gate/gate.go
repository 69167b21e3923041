// Package gate answers whether a plan leaves a target with an error that its files did not have
// before, and which edits may be the cause. It checks every component in the folder, whether it has
// a model, is paused or belongs to another tool.
package gate

import (
	"maps"
	"path"
	"slices"
	"sync"

	"github.com/zeebo/xxh3"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/target"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// Verdict is what the static checker makes of one target, as a plan leaves it.
type Verdict struct {
	// Added has the errors that the plan would bring, a cause before its effects. Errors has all that there would be.
	Added, Errors []static.Fault
	// Files are those that were checked.
	Files []static.File
}

// Check compares a target with the folder that it was read from. Memo may be nil.
func Check(before draft.Folder, after draft.Side, changes []finding.Change, memo *static.Memo) Verdict {
	v := Verdict{Files: filesOf(after, after.Folder)}
	options := static.Options{Memo: memo, Theory: slices.ContainsFunc(slices.Collect(maps.Keys(before.Others)), static.IsTheoryFile)}
	faults := faultsOf(after, v.Files, options)
	if len(faults) > 0 {
		earlier := filesOf(after, before)
		if after.Side() == trace.Rodin && !options.Theory && static.Rodin(earlier, options).SuggestsTheory() {
			options.Theory = true
			faults = faultsOf(after, v.Files, options)
		}
		v.Added = added(renamed(faultsOf(after, earlier, options), after, changes), faults)
		// A goal machine only repeats the errors of the machine that it refines, and must hold back no edit.
		v.Added = slices.DeleteFunc(v.Added, func(f static.Fault) bool { return after.IsGoalMachine(path.Base(f.Place.File)) })
	}
	v.Errors = slices.DeleteFunc(faults, func(f static.Fault) bool { return !isError(f) })
	v.Added = append(v.Added, lostVariables(after, changes)...)
	return v
}

func isError(f static.Fault) bool { return f.Kind.Severity() == diag.Error }

// faultsOf leaves out Rodin's warnings.
func faultsOf(s draft.Side, files []static.File, options static.Options) (faults []static.Fault) {
	projectOf := static.BText
	if s.Side() == trace.Rodin {
		projectOf = static.Rodin
	}
	project := projectOf(files, options)
	files = slices.Clone(files)
	slices.SortStableFunc(files, func(a, b static.File) int { return project.Depth(a.Path) - project.Depth(b.Path) })
	for _, file := range files {
		faults = append(faults, project.FaultsOf(file.Path)...)
	}
	return slices.DeleteFunc(faults, func(f static.Fault) bool { return f.Kind.Severity() == diag.Warning })
}

// filesOf lists the components of one state of a side's folder. A file that the plan has read is not parsed again.
func filesOf(s draft.Side, folder draft.Folder) (files []static.File) {
	read := map[string]*draft.Part{}
	for _, level := range s.Open() {
		for i := range level.Parts {
			read[level.Parts[i].Name] = &level.Parts[i]
		}
	}
	definitions, digest := folder.Definitions(), folder.DefinitionsDigest()
	if digest != s.Folder.DefinitionsDigest() {
		clear(read)
	}
	for _, name := range folder.Names() {
		if !s.IsComponent(name) {
			continue
		}
		data, file := folder.Files[name].Data, folder.PathOf(name)
		var parsed target.Document
		if pt := read[name]; pt != nil && draft.SameContent(pt.Data, data) {
			parsed = pt.Doc
		}
		load := sync.OnceValue(func() *bsystem.Component {
			if parsed != nil {
				return parsed.Exact()
			}
			if doc, err := rodinxml.Parse(file, data); err == nil {
				return doc.Exact()
			}
			return nil
		})
		files = append(files, static.File{
			Path: file, Content: draft.ShortHex(xxh3.Hash128(data)) + digest, Text: data, Definitions: definitions, Parsed: target.BDocument(parsed), Load: load,
		})
	}
	return files
}

// lostVariables finds the refinements that would lack a variable which the plan declares above them.
// That is no error in Rodin, but it drops the variable there, which no model asked for.
func lostVariables(s draft.Side, changes []finding.Change) (faults []static.Fault) {
	isNew := map[string]bool{}
	for _, c := range changes {
		if c.To == s.Side() && c.Action == finding.Added && c.Edit.Kind == trace.Name {
			isNew[c.Element] = true
		}
	}
	for _, level := range s.Open() {
		for _, name := range level.Model.Kept {
			if isNew[name] && !level.Variables[name] && s.Abstraction(level).Variables[name] {
				faults = append(faults, static.Fault{
					Place: diag.Place{File: level.Last().Path}, Component: level.Last().Component, Kind: static.Disappeared, Names: []string{name},
					Message: name + " cannot be added to it, so it would disappear there",
				})
			}
		}
	}
	return faults
}
