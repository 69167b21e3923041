// Package static finds the errors that Rodin's static checker would find in a
// project, and the errors of name, scope and type that Atelier B would find in B text.
//
// A component is checked from its own content and from the exports of those it
// depends on. It is loaded only when it is asked for or needed, and not even
// then if a Memo has its result. As in Rodin, an element with an error is left
// out of all that follows, so one slip can cause many faults.
package static

import (
	"path"
	"strings"

	"kaossync/bsystem"
)

// File is a component's file in a target's folder.
type File struct {
	// Path has forward slashes. Its last element gives the component's name and kind.
	Path string
	// Content stands for the file's bytes, as their digest does. A Memo ignores a file that has none.
	Content string
	// Component is what a Rodin file holds. Nil says that it cannot be read: what depends on it is unknown, not wrong.
	Component *bsystem.Component
	// Load, if it is set, gives Component when that is first needed.
	Load func() *bsystem.Component
	// Text is what the file holds. Rodin's is only searched, and may be nil.
	Text []byte
	// Definitions has the content of the .def files beside it, by name. Content has to stand for them too.
	Definitions map[string][]byte
	// Parsed, if it is set, spares parsing Text.
	Parsed *bsystem.Document
}

// Options may be zero.
type Options struct {
	// Theory says that the Theory plug-in may provide any name or syntax that is not known.
	Theory bool
	// Memo keeps results for later projects.
	Memo *Memo
}

// Project is one state of a folder. It is not safe for concurrent use.
type Project struct {
	options Options
	files   []File
	// units holds the files by the key under which components refer to each other.
	units map[string]*unit
	keyOf func(file string) string
	// open returns nil for a file that cannot be read.
	open func(File) source
}

// source is a component that has been read.
type source interface {
	// needs lists the keys of the components that it refers to.
	needs() []string
	check(p *Project) *result
}

type unit struct {
	File
	// result is nil until the check of the unit has ended.
	result  *result
	entered bool
	depth   int
	// lineage is nil until it is first needed.
	lineage []*unit
	// former is the outward digest that it had before unused names came or went, or else the one that it has.
	former Digest
}

// Rodin returns the project that the .buc and .bum files of one folder make.
func Rodin(files []File, options Options) *Project {
	return newProject(files, options, path.Base, openRodin)
}

func newProject(files []File, options Options, keyOf func(string) string, open func(File) source) *Project {
	p := &Project{options: options, files: files, units: make(map[string]*unit, len(files)), keyOf: keyOf, open: open}
	for _, file := range files {
		p.units[keyOf(file.Path)] = &unit{File: file}
	}
	return p
}

// Faults returns the faults of every file, each file's in the order in which they are found: a cause before its effects.
func (p *Project) Faults() []Fault {
	var faults []Fault
	for _, file := range p.files {
		faults = append(faults, p.FaultsOf(file.Path)...)
	}
	return faults
}

// FaultsOf returns the faults of one file, and checks only what that file depends on. The slice is shared.
func (p *Project) FaultsOf(file string) []Fault {
	if r := p.resultOf(p.keyOf(file)); r != nil {
		return r.faults
	}
	return nil
}

// Outward returns a digest of all that other components see of a file, or zero if it is absent.
// While that stays the same, no edit of the file changes the faults of another.
func (p *Project) Outward(file string) Digest {
	if r := p.resultOf(p.keyOf(file)); r != nil {
		return r.outward
	}
	return Digest{}
}

// Depth returns the length of the longest chain of components that a file depends on.
func (p *Project) Depth(file string) int {
	key := p.keyOf(file)
	if p.resultOf(key) == nil {
		return 0
	}
	return p.units[key].depth
}

// resultOf returns nil if there is no such component.
func (p *Project) resultOf(key string) *result {
	u := p.units[key]
	switch {
	case u == nil:
		return nil
	case u.result != nil:
		return u.result
	case u.entered:
		return unknownResult(true)
	}
	u.entered = true
	if u.result = p.check(u); u.former == (Digest{}) {
		u.former = u.result.outward
	}
	return u.result
}

func (p *Project) check(u *unit) *result {
	file, memo := u.File, p.options.Memo
	var read source
	needs, known := memo.needs(file)
	if !known {
		if read = p.open(file); read == nil {
			return unknownResult(false)
		}
		needs = read.needs()
	}
	inputs, formerInputs, cyclic := p.inputs(needs)
	if cyclic != "" {
		return cycleResult(file.Path, cyclic)
	}
	for _, key := range needs {
		if needed := p.units[key]; needed != nil {
			u.depth = max(u.depth, needed.depth+1)
		}
	}
	if r := memo.result(file, inputs); r != nil {
		return r
	}
	if was := memo.result(file, formerInputs); was != nil {
		if r := p.carriedOver(was); r != nil {
			u.former = was.outward
			memo.keep(file, needs, inputs, r)
			return r
		}
	}
	if known {
		if read = p.open(file); read == nil {
			return unknownResult(false)
		}
	}
	r := read.check(p)
	u.former = p.formerOutward(u, r, formerInputs)
	memo.keep(file, needs, inputs, r)
	return r
}

// inputs digests all that a check depends on besides the file itself, as that is and as it was before unused names came or went.
// It also names a need that leads into a cycle.
func (p *Project) inputs(needs []string) (_, former Digest, cyclic string) {
	var e, before encoder
	e.flag(p.options.Theory)
	before.flag(p.options.Theory)
	for _, key := range needs {
		r := p.resultOf(key)
		e.flag(r != nil)
		if before.flag(r != nil); r == nil {
			continue
		}
		if r.cyclic {
			return Digest{}, Digest{}, key
		}
		e.digest(r.outward)
		before.digest(p.units[key].former)
	}
	return digestOf(e.data), digestOf(before.data), ""
}

func cycleResult(file, through string) *result {
	r, needed := unknownResult(true), componentName(through)
	report := reporter{file: file}
	report.add(site{through: needed}, Cycle, []string{needed}, "%s depends on %s, which leads into a cycle of components", componentName(file), needed)
	r.faults = report.faults
	return r
}

func componentName(file string) string { return strings.TrimSuffix(path.Base(file), path.Ext(file)) }
