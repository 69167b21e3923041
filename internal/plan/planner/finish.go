package planner

import (
	"errors"
	"slices"
	"strconv"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/gate"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/merge"
	"kaossync/internal/plan/reach"
	"kaossync/internal/plan/recall"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// ProjectFile is written with the first components of a Rodin project.
const ProjectFile = ".project"

// GitAttributesFile lies beside the trace, and has git merge it with no set-up.
const GitAttributesFile = ".gitattributes"

const gitAttributes = "*" + draft.TraceExtension + " merge=union\n"

// finish turns the workspace in memory into writes, once the gate has let the attempt pass.
func (a *attempt) finish() *Plan {
	plan := &Plan{Pairings: a.pairings, Changes: a.changes, ProofMoves: a.proofMoves, Model: a.Models.Result, Goals: a.tree, Writes: writesOf(trace.Model, a.in.Models, a.Models.Folder)}
	plan.Writes = append(plan.Writes, writesOf(history.Goals, a.saves.Folders[history.Goals], a.losses.Folders[history.Goals])...)
	all := finding.Findings{Diagnostics: a.Models.Faults()}
	all.Add(a.found)
	all.Add(a.unsettled)
	for _, s := range a.Sides {
		before := a.in.Targets[s.Side()]
		if s.Side() == trace.Rodin && !before.Others[ProjectFile] && len(before.Files) == 0 && len(s.Components()) > 0 {
			s.Folder.Put(ProjectFile, rodinxml.ProjectFile(a.Models.Levels[0].Name))
		}
		a.Workspace = a.WithSide(s)
		all.Add(a.leftIn(s))
		all.Add(apply.LeftByRenames(s, a.changes))
		plan.Writes = append(plan.Writes, writesOf(s.Side(), before, s.Folder)...)
	}
	if a.in.Request.Inspect {
		plan.Bindings = a.bindings(plan)
	}
	var checked []static.File
	for i, verdict := range a.verdicts {
		all.Add(gate.Standing(a.Sides[i], verdict.Errors, all))
		checked = append(checked, verdict.Files...)
	}
	all.Add(a.eventsLeft(all.Pending))
	all.Pending = append(all.Pending, a.pausedConflicts()...)
	plan.Checked = a.in.Checked.Encode(checked)
	for _, name := range a.Traces.Names() {
		if a.levels.Needed[name] || (a.hasWork && a.Models.Level(name) == nil) {
			all.Add(a.Traces.Of(name).Found)
		}
	}
	a.Traces.Folder = a.Recorded().Traces.Encode(a.Models)
	if written := writesOf("", a.in.Traces, a.Traces.Folder); len(written) > 0 {
		if !a.in.Traces.Others[GitAttributesFile] {
			plan.Writes = append(plan.Writes, Write{Name: GitAttributesFile, After: []byte(gitAttributes)})
		}
		plan.Writes = append(plan.Writes, written...)
	}
	diag.Sort(all.Diagnostics)
	plan.Pending, plan.Conflicts, plan.Diagnostics = all.Pending, finding.Joined(all.Conflicts), slices.Compact(all.Diagnostics)
	if a.hasWork {
		plan.History = a.saves.Record(a.Workspace, recall.Outcome{
			Losses: a.losses, Changes: a.changes, Missing: a.missing, AdoptedUnasked: a.adoptedUnasked, Dismissed: a.dismissed, UndoSteps: a.in.UndoSteps,
		})
		if !slices.ContainsFunc(a.Sides, a.spares) {
			all.Diagnostics = slices.DeleteFunc(slices.Clone(plan.Diagnostics), IsPassing)
			plan.Settled = reach.Settle(a.Workspace, a.in.Goals.Data, a.in.GoalsPath, all, a.in.Settled, a.standing)
		}
	}
	plan.Changes = a.changesIn(plan.Writes)
	plan.Read, plan.Skimmed = a.levels.Names()
	for _, f := range a.added() {
		plan.Diagnostics = append(plan.Diagnostics, diag.Diagnostic{Severity: diag.Warning, Code: finding.CodeBroken, Place: f.Place, Message: "this choice breaks " + f.Message})
	}
	return plan
}

// changesIn leaves out the changes that came to nothing, as when a model is adopted afresh and is what it was.
func (a *attempt) changesIn(writes []Write) []Change {
	if len(a.adoptedUnasked) == 0 {
		return a.changes
	}
	isWritten := map[string]bool{}
	for _, write := range writes {
		isWritten[a.saves.Folders[write.Side].PathOf(write.Name)] = true
	}
	return slices.DeleteFunc(slices.Clone(a.changes), func(c Change) bool { return !isWritten[c.File] })
}

func writesOf(side trace.Side, before, after draft.Folder) (writes []Write) {
	for _, name := range after.ChangedSince(before) {
		writes = append(writes, Write{side, name, before.Files[name].Data, after.Files[name].Data})
	}
	return writes
}

// leftIn lists what a target has that could not be read, and its components without a model.
func (a *attempt) leftIn(s draft.Side) (all finding.Findings) {
	for _, level := range s.Levels {
		if all.Add(level.Found); level.Status != draft.Open {
			continue
		}
		for _, pending := range level.Reading.Pending {
			place := diag.Place{File: level.PartFor(pending.Section).Path, Line: pending.Origin.Line, Column: pending.Origin.Column}
			if pending.Element == "" {
				pending.Element = "line " + strconv.Itoa(place.Line)
			}
			all.Pending = append(all.Pending, Pending{Element: pending.Element, Model: level.Name(), Reason: pending.Reason, Place: place})
		}
		all.Add(inclusionsOf(level))
		all.Diagnostics = slices.Concat(all.Diagnostics, merge.WeakWitnesses(level), merge.Unstarted(level))
		for _, pt := range level.Parts {
			all.Diagnostics = append(all.Diagnostics, pt.Doc.Warnings()...)
		}
	}
	// A model that cannot be read may be the one that accounts for a file.
	if !s.Paused && a.Models.AreReadable() {
		for _, file := range a.Recorded().Unbound(s) {
			if s.Side() == trace.BSystem {
				all.Add(a.unboundInB(s, file))
				continue
			}
			all.Pending = append(all.Pending, Pending{Element: draft.ComponentName(file), Reason: a.whyUnbound(s, file), Place: diag.Place{File: s.Folder.PathOf(file)}})
		}
	}
	return all
}

// pausedConflicts lists what the trace disputes in the levels whose model cannot be used, so that no conflict seems to have ended.
func (a *attempt) pausedConflicts() (pending []Pending) {
	for _, name := range a.Traces.Names() {
		if level := a.Models.Level(name); level == nil && !a.Models.AreReadable() || level != nil && level.Broken {
			t := a.Traces.Of(name)
			for _, element := range t.Disputed() {
				reason := "it is in conflict, which can be resolved once the model has no error"
				pending = append(pending, Pending{Element: element, Model: name, Reason: reason, Place: diag.Place{File: a.Models.Folder.PathOf(t.File)}})
			}
		}
	}
	return pending
}

func (a *attempt) whyUnbound(s draft.Side, file string) string {
	const unbound = "no model stands for this component"
	if _, err := s.Parse(file); err != nil {
		reason := unbound + ", and it cannot be adopted: " + finding.CauseOf(err)
		if d, ok := errors.AsType[*diag.Diagnostic](err); ok && d.Hint != "" {
			reason += "; " + d.Hint
		}
		return reason
	}
	if cause, ok := a.unadoptable[file]; ok {
		return "it cannot be adopted: " + cause
	}
	return unbound + "; `kaossync adopt` derives one, and the setting rodin.ignore hides a backup copy"
}
