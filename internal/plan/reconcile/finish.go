package reconcile

import (
	"errors"
	"slices"
	"strconv"

	"kaossync/bsystem"
	"kaossync/internal/syntax/diag"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// finish adds the side's writes, and all that it has to report, to the plan.
func (s *side) finish(plan *Plan, all *findings) {
	for _, v := range s.ordered() {
		all.add(v.found)
		if v.state != active {
			continue
		}
		v.reportPending(all)
		for _, pt := range v.parts {
			all.diagnostics = append(all.diagnostics, pt.doc.Warnings()...)
			plan.Revisions = append(plan.Revisions, v.record(pt)...)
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
				if d, ok := errors.AsType[*diag.Diagnostic](err); ok && d.Hint != "" {
					pending.Reason += "; " + d.Hint
				}
			} else if cause, ok := s.planner.unadoptable[f.name]; ok {
				pending.Reason = "it cannot be adopted: " + cause
			}
		}
		all.pending = append(all.pending, pending)
	}
}
