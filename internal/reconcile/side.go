package reconcile

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/backward"
	"kaossync/internal/diag"
	"kaossync/internal/forward"
	"kaossync/internal/meaning"
	"kaossync/internal/target"
	"kaossync/rodinxml"
	"kaossync/trace"
)

const projectFile = ".project"

// A side is one target of the workspace.
type side struct {
	target.Target
	planner *planner
	folder  *folder
	paused  bool
	views   map[string]*view
	parts   map[*file]*part
	// stuck has the entities whose edits this round cannot carry.
	stuck map[entityID]bool
	// changes are kept apart while the sides work at once.
	changes []Change
}

type viewState uint8

const (
	// asleep is a level known to be in step, whose files are not read.
	asleep viewState = iota
	active
	// paused is a level that cannot be read, or depends on one.
	paused
)

// A view is one level of one target.
type view struct {
	side  *side
	level *forward.Level
	state viewState
	base  *trace.Target
	parts []*part
	found findings

	// reading is nil until the parts are first read.
	reading *backward.Reading
	// variables has every variable that the machine declares, and readVariables those that it did when last read.
	variables, readVariables map[string]bool
	states                   map[*meaning.Entity]trace.State
	// isOutdated marks a reading whose files or hints have changed.
	isOutdated bool
	// labels and known are worked out when first needed.
	labels labelIndex
	known  map[string]inheritance

	generated    []*bsystem.Component
	generatedFor *forward.Level

	differences []*difference
	// written has the fields that the last round wrote, and unwritten those entities that did not read back.
	written   map[meaning.Key]fieldSet
	unwritten []meaning.Key
	// writeFault is why the target refused the last round's edit.
	writeFault error
	structure  structure
	// inheritsEvents marks a new machine that has yet to get its parent's events.
	inheritsEvents bool
}

// A part is one file of a view.
type part struct {
	target.File
	file *file
	// doc and component are nil until the file is read. The component's clauses all have labels.
	doc       target.Document
	component *bsystem.Component
	scope     bsystem.Scope
	// isOutdated says that the file has changed since doc was read from it.
	isOutdated bool

	// isBound says that the fields below are set.
	isBound bool
	// created marks a file that this plan generates, unlinked one that no trace knows, and edited one that a user has changed.
	created, unlinked, edited bool
	// stale is the content that the editor which saved the file started from, until it is repaired.
	stale []byte
	// unknownStamp marks a file that may be a stale save, of a revision that is not remembered.
	unknownStamp bool
	// stamp is the revision that this plan gives the file, once it writes to it.
	stamp string
	// needsStamp marks bytes that were edited without one.
	needsStamp bool
}

func (pt *part) isNew() bool { return pt != nil && pt.created }

func (v *view) static() *part {
	if v.parts[0].Part == trace.Machine {
		return nil
	}
	return v.parts[0]
}

func (v *view) dynamic() *part {
	if last := v.parts[len(v.parts)-1]; last.Part != trace.Context {
		return last
	}
	return nil
}

// partFor returns the file that holds a section, or else the level's other file.
func (v *view) partFor(section backward.Section) *part {
	if section == backward.Axioms {
		return v.parts[0]
	}
	return v.parts[len(v.parts)-1]
}

func (pt *part) content() *bsystem.Component {
	if pt == nil {
		return nil
	}
	return pt.component
}

func (v *view) clauses(section backward.Section) []bsystem.Clause {
	return backward.Clauses(v.static().content(), v.dynamic().content(), section)
}

// ordered lists the side's views, dependencies first.
func (s *side) ordered() []*view {
	var views []*view
	for _, level := range s.planner.result.Levels {
		if v := s.views[level.Name]; v != nil {
			views = append(views, v)
		}
	}
	return views
}

func (s *side) active() []*view {
	return slices.DeleteFunc(s.ordered(), func(v *view) bool { return v.state != active })
}

// components lists the component files in the folder.
func (s *side) components() []*file {
	return slices.DeleteFunc(s.folder.present(), func(f *file) bool { return !s.IsComponent(f.name) })
}

// generate returns what the model alone would put in each of the view's files.
func (v *view) generate() ([]*bsystem.Component, error) {
	if v.generatedFor != v.level {
		generated, err := v.side.Generate(v.level)
		if err != nil {
			return nil, err
		}
		v.generated, v.generatedFor = generated, v.level
	}
	return v.generated, nil
}

// isForeign reports whether another tool owns the file.
func (v *view) isForeign(pt *part) bool {
	return pt != nil && (pt.component.Generated || v.side.folder.Others[pt.Name+"x"])
}

// write makes want the content of a file, under a new stamp.
func (v *view) write(pt *part, want *bsystem.Component, moreTypes ...formula.Env) error {
	types := append(environments{v.level, pt.doc.Types()}, moreTypes...)
	if want.Revision = pt.component.Revision; pt.stamp == "" && pt.file.data != nil && !pt.needsStamp {
		// An edit that changes nothing must not even change the stamp.
		if data, err := pt.doc.Update(want, types); err != nil || bytes.Equal(data, pt.file.data) {
			return err
		}
	}
	if pt.stamp == "" {
		pt.stamp = strconv.Itoa(v.base.File(pt.Part).Writes+1) + "-" + unsealed
	}
	want.Revision, pt.needsStamp = pt.stamp, false
	data, err := pt.doc.Update(want, types)
	if err == nil && !bytes.Equal(data, pt.file.data) {
		v.noteLabels(pt, want, true)
		v.replace(pt, data)
	}
	return err
}

// environments gives a name the first type that one of them has for it.
type environments []formula.Env

// TypeOf implements formula.Env.
func (all environments) TypeOf(name string) *formula.Type {
	for _, env := range all {
		if t := env.TypeOf(name); t != nil {
			return t
		}
	}
	return nil
}

// replace gives a file new bytes, which the next round reads.
func (v *view) replace(pt *part, data []byte) {
	pt.file.data, pt.isOutdated, v.isOutdated = data, true, true
}

// finish adds the side's writes, and all that it has to report, to the plan.
func (s *side) finish(plan *Plan, all *findings) {
	for _, v := range s.ordered() {
		all.add(v.found)
		if v.state != active {
			continue
		}
		v.reportPending(all)
		isHeld := slices.ContainsFunc(all.conflicts, func(c Conflict) bool { return c.Model == v.level.Name })
		for _, pt := range v.parts {
			all.diagnostics = append(all.diagnostics, pt.doc.Warnings()...)
			plan.Revisions = append(plan.Revisions, v.record(pt, isHeld)...)
		}
		if s.planner.in.Request.Inspect {
			plan.Bindings = append(plan.Bindings, v.binding())
		}
	}
	s.reportUnbound(all)
	if s.Side() == trace.Rodin && !s.folder.Others[projectFile] && len(s.folder.Files) == 0 && len(s.components()) > 0 {
		s.folder.file(projectFile).data = rodinxml.ProjectFile(s.planner.result.Levels[0].Name)
	}
	plan.Writes = append(plan.Writes, s.folder.writes(s.Side())...)
}

func (v *view) reportPending(all *findings) {
	for _, pending := range v.reading.Pending {
		place := diag.Place{File: v.partFor(pending.Section).file.path, Line: pending.Origin.Line, Column: pending.Origin.Column}
		element := pending.Element
		if element == "" {
			element = "line " + strconv.Itoa(place.Line)
		}
		all.pending = append(all.pending, Pending{element, v.level.Name, pending.Reason, place})
	}
}

func (v *view) binding() Binding {
	b := Binding{Side: v.side.Side(), Level: v.level, Reading: v.reading, Trace: v.base, Users: v.eventUsers}
	for _, pt := range v.parts {
		b.Paths, b.Components = append(b.Paths, pt.file.path), append(b.Components, pt.component)
	}
	return b
}

// eventUsers lists the uses of names in the parts of the files that the model has no counterpart for.
func (v *view) eventUsers(names map[string]bool) []Use {
	var uses []Use
	for _, pt := range v.parts {
		for _, use := range pt.doc.Users(names) {
			use.Where += " in " + pt.file.path
			uses = append(uses, use)
		}
	}
	return uses
}

// unbound lists the component files that no model, and no trace, accounts for.
func (s *side) unbound() []*file {
	p := s.planner
	bound := map[string]bool{}
	for _, level := range p.result.Levels {
		for _, f := range s.Files(level) {
			bound[f.Name] = true
		}
	}
	for _, t := range p.traces {
		if linked := t.Targets[s.Side()]; linked != nil {
			for _, f := range linked.Files {
				bound[f.Name] = true
			}
		}
	}
	return slices.DeleteFunc(s.components(), func(f *file) bool { return bound[f.name] })
}

func (s *side) reportUnbound(all *findings) {
	// A model that cannot be read may be the one that accounts for a file.
	if s.paused || diag.HasErrors(s.planner.modelDiagnostics) {
		return
	}
	for _, f := range s.unbound() {
		pending := Pending{Element: componentName(f.name), Place: diag.Place{File: f.path}, Reason: "no model stands for this component"}
		if s.Side() == trace.Rodin {
			pending.Reason += "; `kaossync adopt` derives one"
			if _, err := s.open(f, bsystem.Scope{}); err != nil {
				pending.Reason = "no model stands for this component, and it cannot be adopted: " + causeOf(err)
			} else if cause, ok := s.planner.refused[entityID{level: f.name}]; ok {
				pending.Reason = "it cannot be adopted: " + cause
			}
		}
		all.pending = append(all.pending, pending)
	}
}

func (s *side) open(f *file, scope bsystem.Scope) (target.Document, error) {
	if f.err != nil {
		return nil, f.err
	}
	return s.Open(f.path, f.data, scope)
}

func componentName(file string) string { return file[:strings.LastIndexByte(file, '.')] }
