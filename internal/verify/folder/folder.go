// Package folder reads all the components in a target's folder, and tells what the target's own tool would object to.
package folder

import (
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/sourcegraph/conc/iter"

	"kaossync/bsystem"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/syntax/textfile"
	"kaossync/internal/syntax/xmlsyntax"
	"kaossync/internal/verify/static"
	"kaossync/rodinxml"
)

// Folder is a Rodin project, or the folder of the B text.
type Folder struct {
	// Path starts the path of each file in messages.
	Path string
	// Names lists all of its files.
	Names []string
	// Read must be safe for concurrent use.
	Read func(name string) ([]byte, error)
}

// file is a component's file, with what reading it found.
type file struct {
	static.File
	found []diag.Diagnostic
}

// refusedByRodin has the codes of the reader's warnings that are errors in Rodin.
var refusedByRodin = []string{
	"rodin-cannot-load", "encoding-guessed", "no-configuration", "no-abstraction", "several-abstractions", "bad-convergence", "no-extended",
}

// beyondReader has the codes of the reader's errors about a file that Rodin may well load.
var beyondReader = []string{"older-version", "xml-doctype", "too-deep", "file-too-large"}

// CheckRodin returns the errors of a Rodin project, and the warnings that bear on its meaning.
func (f Folder) CheckRodin() []diag.Diagnostic {
	files := f.load(func(name string) bool { return path.Ext(name) == ".buc" || path.Ext(name) == ".bum" }, func(read *file) error {
		doc, err := rodinxml.Parse(read.Path, read.Text)
		if fault, ok := errors.AsType[*diag.Diagnostic](err); ok && slices.Contains(beyondReader, fault.Code) {
			fault.Severity, fault.Message = diag.Warning, "not checked: "+fault.Message
		}
		if err != nil {
			return err
		}
		read.Component, read.found = doc.Exact(), doc.Warnings()
		for i, warning := range read.found {
			if slices.Contains(refusedByRodin, warning.Code) {
				read.found[i].Severity = diag.Error
			}
		}
		return nil
	})
	theory := slices.ContainsFunc(f.Names, static.IsTheoryFile)
	project := static.Rodin(plain(files), static.Options{Theory: theory})
	if !theory && project.SuggestsTheory() {
		theory, project = true, static.Rodin(plain(files), static.Options{Theory: true})
	}
	found := report(files, project)
	if theory {
		found = append(found, diag.Diagnostic{
			Severity: diag.Info, Code: "theory-plug-in", Place: diag.Place{File: f.Path},
			Message: "the project seems to use the Theory plug-in, so a formula with an undeclared name or unknown syntax is not checked",
		})
	}
	return found
}

// CheckBText returns the errors of syntax, name, scope and type in B text.
func (f Folder) CheckBText() []diag.Diagnostic {
	scope := bsystem.Scope{Definitions: map[string][]byte{}}
	for _, name := range f.Names {
		// One that cannot be read is reported as missing where a component names it.
		if bnames.IsDefinitionFile(name) {
			if data, err := f.Read(name); err == nil {
				scope.Definitions[name] = data
			}
		}
	}
	files := f.load(func(name string) bool { return bnames.IsFile(name) && bnames.IsComponentFile(name) }, func(read *file) error {
		read.Definitions = scope.Definitions
		_, err := scope.Identifiers(read.Path, read.Text)
		return err
	})
	return report(files, static.BText(plain(files), static.Options{}))
}

func (f Folder) load(isComponent func(name string) bool, parse func(*file) error) []file {
	names := slices.DeleteFunc(slices.Sorted(slices.Values(f.Names)), func(name string) bool { return !isComponent(name) })
	return iter.Map(names, func(name *string) (read file) {
		var err error
		read.Path = path.Join(f.Path, *name)
		if read.Text, err = f.Read(*name); err == nil {
			err = parse(&read)
		}
		if fault, ok := errors.AsType[*diag.Diagnostic](err); ok {
			read.found = append(read.found, *fault)
		} else if err != nil {
			read.found = append(read.found, diag.Diagnostic{
				Severity: diag.Error, Code: "unreadable", Place: diag.Place{File: read.Path}, Message: fmt.Sprint("the file cannot be read: ", err),
			})
		}
		return read
	})
}

func plain(files []file) []static.File {
	list := make([]static.File, len(files))
	for i, f := range files {
		list[i] = f.File
	}
	return list
}

// report goes through the files with each after those that it depends on, since one error causes others further on.
func report(files []file, project *static.Project) []diag.Diagnostic {
	slices.SortStableFunc(files, func(a, b file) int { return project.Depth(a.Path) - project.Depth(b.Path) })
	var all []diag.Diagnostic
	for _, f := range files {
		all = append(all, f.found...)
		var references map[string]diag.Place
		for _, fault := range project.FaultsOf(f.Path) {
			if fault.Kind.Severity() == diag.Info {
				continue
			}
			if fault.Through != "" {
				if references == nil {
					references = f.references()
				}
				if place, found := references[fault.Through]; found {
					fault.Place = place
				}
			}
			all = append(all, fault.Diagnostic())
		}
	}
	return all
}

// references returns where a Rodin file names each component that it sees, extends or refines.
func (f file) references() map[string]diag.Place {
	places := map[string]diag.Place{}
	text, _, _ := textfile.Decode(f.Path, f.Text)
	root, err := xmlsyntax.Parse(f.Path, text)
	if err != nil {
		return places
	}
	lines := textfile.NewLines(f.Path, text)
	for _, e := range slices.Backward(root.Children) {
		if target := e.Attribute("org.eventb.core.target"); target != nil {
			place := lines.Place(e.Start)
			places[target.Value] = diag.Place{File: place.File, Line: place.Line, Column: place.Column}
		}
	}
	return places
}
