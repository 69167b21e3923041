package reconcile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// bind gives each level its view of the target. It reports whether it had to
// change a model, which ends the round.
func (s *side) bind() (changedModel bool) {
	p := s.planner
	for _, level := range p.result.Levels {
		v, files := s.views[level.Name], s.Files(level)
		if v != nil && (v.state != asleep || !p.awake[level.Name]) && slices.EqualFunc(v.parts, files, func(pt *part, f target.File) bool { return pt.File == f }) {
			continue
		}
		v = &view{side: s, level: level}
		s.views[level.Name] = v
		for _, f := range files {
			v.parts = append(v.parts, s.part(f))
		}
		if p.awake[level.Name] && v.wakeUp() {
			delete(s.views, level.Name)
			return true
		}
	}
	return false
}

// part returns the one part of a file, which outlives a change of its level's name.
func (s *side) part(f target.File) *part {
	content := s.folder.file(f.Name)
	if s.parts[content] == nil {
		s.parts[content] = &part{file: content}
	}
	s.parts[content].File = f
	return s.parts[content]
}

func (v *view) wakeUp() (changedModel bool) {
	s, p := v.side, v.side.planner
	v.state = paused
	if s.paused || v.level.Broken || len(v.parts) == 0 {
		return false
	}
	t := p.traceOf(v.level.Name)
	if v.base = t.Targets[s.Side()]; t.unusable {
		return false
	}
	if _, err := v.generate(); err != nil {
		v.found.report(diag.Warning, "no-b-text", v.level.Doc.File(), err.Error(), "")
		return false
	}
	if v.base == nil {
		v.base = &trace.Target{Links: make(map[trace.Key]trace.Link, len(v.level.Entities))}
	}
	if v.dependsOnPaused() || v.isRefused() {
		return false
	}
	v.base.Files = slices.DeleteFunc(v.base.Files, func(f trace.File) bool {
		return !slices.ContainsFunc(v.parts, func(pt *part) bool { return pt.Part == f.Part })
	})
	for _, pt := range v.parts {
		if v.followRenamedFile(pt) {
			return true
		}
	}
	if slices.ContainsFunc(v.parts, func(pt *part) bool { return !v.isBindable(pt) }) {
		return false
	}
	for _, pt := range v.parts {
		v.bindFile(pt)
	}
	v.state = active
	return false
}

// isRefused reports whether an earlier attempt found that the level's files cannot be written, and records why.
func (v *view) isRefused() bool {
	cause, refused := v.side.planner.unwritable[sideEntity{v.side.Side(), entityID{level: v.level.Name}}]
	if file := v.commentPart().file; refused && (file.exists() || v.side.Side() == trace.Rodin) {
		v.found.report(diag.Error, "refused-write", file.path, "the model's changes cannot be written: "+cause, "")
	} else if refused {
		v.found.report(diag.Warning, "no-b-text", v.level.Doc.File(), v.level.Name+" has no B text: "+cause, "")
	}
	return refused
}

// dependsOnPaused reports whether the level has to wait for one that it sees.
// B text that was in step before can go on, against the agreed state of the other.
func (v *view) dependsOnPaused() bool {
	return slices.ContainsFunc(v.level.Visible(), func(other *forward.Level) bool {
		seen := v.side.views[other.Name]
		return seen.state == paused && (v.side.Side() == trace.Rodin || seen.base == nil || !seen.parts[0].file.exists())
	})
}

// isBindable reports whether a file is where the trace has it, or may be put there; if not, it records why.
func (v *view) isBindable(pt *part) bool {
	s, bound := v.side, v.base.File(pt.Part)
	if bound == nil {
		return v.hasNoTwinInCase(pt)
	}
	old := s.folder.file(bound.Name)
	conflict := Conflict{
		ConflictID: ConflictID{v.level.Name, trace.Key{Kind: trace.Header, Name: componentName(bound.Name)}},
		Aliases:    []string{v.level.Name, bound.Name, pt.Component}, File: old.path, Base: bound.Name,
		Sides: map[trace.Side]string{trace.Model: pt.Name, s.Side(): bound.Name},
	}
	takeModel := s.planner.decisionOn(conflict.ConflictID) == trace.Model
	switch {
	case pt.file.exists() && (old == pt.file || !old.exists()):
		return true
	case pt.file.exists():
		v.found.report(diag.Error, "file-exists", pt.file.path, fmt.Sprintf("%s should now take the place of %s, but exists already", pt.Name, bound.Name), "remove or rename one of them")
		return false
	case old.err != nil:
		v.found.fail("unreadable", old.path, old.err)
		return false
	case old.exists() && s.folder.Others[componentName(bound.Name)+target.ProofExtension] && !takeModel:
		conflict.Reason = fmt.Sprintf("the model now calls this component %s, but its proofs would not follow; rename it in Rodin too, "+
			"or keep the old name under \"rodin\" in the model; taking the model moves the file without its proofs", pt.Component)
	case old.exists() || bound.Generated != "" || takeModel:
		return old.exists() || v.hasNoTwinInCase(pt)
	default:
		conflict.Sides[s.Side()] = absent
		conflict.Reason = "the file is gone, and it held work that is not in the model; restore it, or take the model to generate it again"
	}
	v.found.conflicts = append(v.found.conflicts, conflict)
	return false
}

// hasNoTwinInCase reports whether a file can be created on a file system that ignores case.
func (v *view) hasNoTwinInCase(pt *part) bool {
	for _, other := range v.side.components() {
		if other != pt.file && !pt.file.exists() && strings.EqualFold(other.name, pt.Name) {
			v.found.report(diag.Error, "name-case", other.path, fmt.Sprintf("%s and %s differ only in case, and would be one file on Windows and macOS", other.name, pt.Name), "rename one of them")
			return false
		}
	}
	return true
}

func (v *view) bindFile(pt *part) {
	s, p := v.side, v.side.planner
	if v.base.File(pt.Part) == nil {
		v.base.Files = append(v.base.Files, trace.File{Part: pt.Part, Name: pt.Name, Revision: s.Revision(pt.file.data)})
		pt.unlinked = pt.file.exists() && !v.isAdopting()
	}
	bound := v.base.File(pt.Part)
	change := Change{To: s.Side(), Rule: ruleComponent, Model: v.level.Name, Element: pt.Component, File: pt.file.path}
	latest := p.in.Revisions(s.Side(), bound.Name, bound.Revision)
	switch old := s.folder.file(bound.Name); {
	case old != pt.file && old.exists():
		if moved := s.parts[old]; moved != nil && moved.isBound {
			pt.isBound, pt.created, pt.edited, pt.stamp = true, moved.created, moved.edited, moved.stamp
		}
		pt.file.data, old.data = old.data, nil
		change.Action, change.From = Renamed, componentName(bound.Name)
		p.changes = append(p.changes, change)
	case !pt.file.exists() && bound.Generated == "" && old == pt.file && latest != nil:
		pt.file.data, change.Action = latest, Restored
		p.changes = append(p.changes, change)
	}
	if bound.Name = pt.Name; pt.isBound || pt.file.err != nil {
		return
	}
	pt.isBound, pt.created = true, !pt.file.exists()
	if pt.created {
		v.forgetLinksIn(pt)
		v.inheritsEvents = v.inheritsEvents || pt.Part != trace.Context
		return
	}
	pt.edited = bound.Generated != contentDigest(pt.file.data)
	if stamp := s.Revision(pt.file.data); stamp != bound.Revision {
		pt.stale, pt.latest = p.in.Revisions(s.Side(), pt.Name, stamp), latest
		if pt.unknownStamp = pt.stale == nil || latest == nil || !isAncestor(bound, stamp); pt.unknownStamp {
			pt.stale = nil
		}
	}
}

// forgetLinksIn drops what was agreed with a file that is generated again.
func (v *view) forgetLinksIn(pt *part) {
	for key, link := range v.base.Links {
		sort := link.Model.Get("sort")
		isStatic := sort == "set" || sort == "constant" || sort == "axiom" || key == headerKey(trace.Context) || (key == commentKey && v.dynamic() == nil)
		if pt.Part == trace.System || isStatic == (pt.Part == trace.Context) {
			delete(v.base.Links, key)
		} else if pt.Part == trace.Context && link.Model.Get("typeConstant") != "" {
			// The variable stays, but its type constant has to be written again.
			delete(v.base.Links, key)
		}
	}
	v.base.Unlabelled = nil
}

// followRenamedFile points the model at a component that the user renamed in Rodin.
func (v *view) followRenamedFile(pt *part) (changedModel bool) {
	s, p := v.side, v.side.planner
	bound := v.base.File(pt.Part)
	if s.Side() != trace.Rodin || bound == nil || bound.Name != pt.Name || pt.file.exists() {
		return false
	}
	twins := slices.DeleteFunc(s.unbound(), func(f *file) bool { return !v.isRenamedFrom(pt, f) })
	if len(twins) != 1 {
		return false
	}
	name, model := componentName(twins[0].name), v.level.Doc.Model().Clone()
	if pt.Part == trace.Context {
		model.Context = &name
	} else {
		model.Machine = &name
	}
	change := Change{To: trace.Model, Action: Renamed, Rule: ruleComponent, Model: v.level.Name, Element: name, From: pt.Component, File: v.level.Doc.File()}
	if p.tryModel(v.level, model) != nil {
		return false
	}
	p.wakeSeers(change.Model)
	p.changes = append(p.changes, change)
	return true
}

// isRenamedFrom reports whether an unbound file is the missing one: it has its stamp, or its names and place.
func (v *view) isRenamedFrom(pt *part, f *file) bool {
	doc, err := v.side.open(f, bsystem.Scope{})
	if err != nil {
		return false
	}
	c := doc.Component()
	if (c.Kind == bsystem.Context) != (pt.Part == trace.Context) || c.Refines == pt.Component || slices.Contains(c.Sees, pt.Component) {
		return false
	}
	if stamp := v.base.File(pt.Part).Revision; stamp != "" {
		return c.Revision == stamp
	}
	declared := map[string]bool{}
	for _, d := range slices.Concat(c.Sets, c.Constants, c.Variables) {
		declared[d.Name] = true
	}
	for key, link := range v.base.Links {
		if key.Kind == trace.Name && (link.Model.Get("sort") == "variable") == (pt.Part == trace.Machine) && !declared[key.Name] {
			return false
		}
	}
	was := v.base.Links[headerKey(pt.Part)].Target
	return referencesOf(c) == was || referencesOf(c) == v.side.planner.afterRenames(was)
}

// causeOf returns an error's message without its place.
func causeOf(err error) string {
	if d, ok := errors.AsType[*diag.Diagnostic](err); ok {
		return d.Message
	}
	return err.Error()
}
