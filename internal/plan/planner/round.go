package planner

import (
	"maps"
	"slices"

	"github.com/sourcegraph/conc/iter"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/bind"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/match"
	"kaossync/internal/plan/merge"
	"kaossync/internal/plan/mirror"
	"kaossync/internal/plan/read"
	"kaossync/internal/plan/recall"
	"kaossync/internal/plan/undelete"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// A round hands each stage the results of those before it. Each of its steps reports whether the round is over.
type round struct {
	*attempt
	differences map[trace.Side]match.Differences
	structures  map[trace.Side]map[string]merge.Structure
	inherited   map[trace.Side]map[string][]merge.Inherited
	contested   map[draft.ID]bool
	waiting     map[draft.SideID]string
	merged      merge.Result
	events      mirror.Result

	found       finding.Findings
	mustRestart bool
}

// onEachSide runs a stage on the targets at once.
func onEachSide[Result any](w draft.Workspace, stage func(draft.Side) Result) []Result {
	return iter.Map(w.Sides, func(s *draft.Side) Result { return stage(*s) })
}

func (r *round) takeSide(s draft.Side, changes []Change) {
	r.take(apply.Edited{Workspace: r.WithSide(s), Changes: changes})
}

// leaveOut abandons the attempt if a target has refused edits that it had not refused before.
func (r *round) leaveOut(unwritable map[draft.SideID]string) {
	for id, cause := range unwritable {
		if _, known := r.unwritable[id]; !known {
			r.unwritable[id], r.mustRestart = cause, true
		}
	}
}

func (r *round) bind() bool {
	r.Workspace = r.Recorded()
	// Which defaults stay as they were synced depends on the trace, where a rename moves them.
	if r.Models.Options = r.in.translation(r.Traces); !r.Models.StandsWith(r.Models.Options) {
		r.Workspace = r.WithModels(r.Models.Translate(r.Models.Folder, r.Models.Options))
	}
	for isNews := true; isNews; {
		isNews = false
		in := bind.Input{
			Traces: r.Traces, Needed: r.levels.Needed, Skimmed: r.levels.Skimmed, Adopted: r.adopted, AdoptsBText: r.in.Request.AdoptsBText,
			Unwritable: r.unwritable, RefusedText: r.refusedText, Choices: r.choices, Saves: r.saves,
		}
		r.Traces.Decode(slices.Collect(maps.Keys(r.levels.Needed)))
		for _, s := range r.Sides {
			s, changes := bind.Side(s, in)
			r.takeSide(s, changes)
			// A stale save may have missed the renames of the levels that it sees.
			for _, level := range s.Levels {
				isNews = (recall.IsStale(level) && r.levels.Read(append(slices.Clip(level.Model.Visible()), level.Model))) || isNews
			}
		}
	}
	return false
}

func (r *round) recall() bool {
	for _, found := range r.Sides {
		s, changes, uncarried := recall.Side(found, r.CarriesEvents)
		r.mustRestart = r.learn(uncarried) || r.mustRestart
		if r.CarriesEvents {
			s = mirror.Doubt(found, s, r.Traces)
		}
		s, taken := recall.ConfirmRenames(s, r.choices)
		for id, winner := range taken {
			r.decided[id] = merge.Decision{Winner: winner, Fields: meaning.AllFields}
		}
		r.takeSide(s, changes)
	}
	return r.mustRestart
}

func (r *round) read() bool {
	for _, s := range onEachSide(r.Workspace, read.Side) {
		s, unwritten := apply.Confirm(s, r.written[s.Side()])
		r.takeSide(s, nil)
		r.leaveOut(unwritten)
	}
	clear(r.written)
	return r.mustRestart
}

func (r *round) match() bool {
	type matched struct {
		side        draft.Side
		differences match.Differences
		structures  map[string]merge.Structure
		inherited   map[string][]merge.Inherited
		conflicts   []Conflict
	}
	r.differences, r.structures, r.inherited = map[trace.Side]match.Differences{}, map[trace.Side]map[string]merge.Structure{}, map[trace.Side]map[string][]merge.Inherited{}
	for _, m := range onEachSide(r.Workspace, func(s draft.Side) (m matched) {
		s, m.differences = match.Side(s)
		m.side, m.structures, m.conflicts = merge.Structures(s, r.choices)
		m.inherited = merge.Inheritances(m.side, r.choices)
		return m
	}) {
		side := m.side.Side()
		r.takeSide(m.side, nil)
		r.differences[side], r.structures[side], r.inherited[side] = m.differences, m.structures, m.inherited
		r.found.Conflicts = append(r.found.Conflicts, m.conflicts...)
	}
	return false
}

func (r *round) mergeInput() merge.Input {
	return merge.Input{
		Workspace: r.Workspace, Differences: r.differences, Choices: r.choices, Decided: r.decided,
		Refused: r.refused, Unwritable: r.unwritable, Contested: r.contested, Waiting: r.waiting, PropagateDeletions: r.in.PropagateDeletions,
		Overwritten: r.saves.Overwritten(),
	}
}

func (r *round) reach() (isNews bool) {
	for _, s := range r.Sides {
		isNews = r.levels.Spread(r.Models, s, r.differences[s.Side()], r.structures[s.Side()], r.inherited[s.Side()]) || isNews
	}
	return isNews
}

// tryEdit goes on from an edit that could be made.
func (r *round) tryEdit(edited apply.Edited, err error) bool {
	if err == nil {
		r.take(edited)
	}
	return err == nil
}

func (r *round) carryRenames() bool {
	renames := merge.WeighRenames(r.mergeInput(), r.in.Request.asksFor)
	r.contested, r.waiting, r.found.Conflicts = renames.Contested, renames.Waiting, append(r.found.Conflicts, renames.Conflicts...)
	for _, rename := range renames.Carried {
		if !r.tryEdit(apply.Rename(r.Workspace, rename)) {
			continue
		}
		// The choice was of a name, and costs no other edit of that element.
		if rename.Outcome == merge.TakenBack || rename.Outcome == merge.TakenBackInTarget {
			r.decided[rename.Gone.ID] = merge.Decision{Winner: r.choices.On(rename.Gone.ConflictID())}
			delete(r.choices.Named, rename.Gone.ConflictID())
		}
		return true
	}
	return false
}

func (r *round) noteSaved(s draft.Side, level string) {
	r.saved[level] = r.saved[level] || s.Side() == trace.Rodin
}

func (r *round) merge() bool {
	if r.missing == nil {
		r.missing = undelete.Missing(r.Workspace, r.differences)
	}
	r.merged = merge.Entities(r.mergeInput())
	r.Workspace = r.merged.Workspace
	r.found.Add(r.merged.Found)
	r.attempt.found.Add(r.merged.Notices)
	maps.Copy(r.decided, r.merged.Decided)
	return len(r.merged.Decided) > 0 || r.isUnread()
}

func (r *round) isUnread() bool {
	return slices.ContainsFunc(r.Sides, func(s draft.Side) bool {
		return slices.ContainsFunc(s.Open(), func(level *draft.Level) bool { return !level.IsRead() })
	})
}

// undelete brings back the old text of what one side is about to get again. Where that does not fit, it is written afresh.
func (r *round) undelete() bool {
	edits := slices.DeleteFunc(slices.Clone(r.merged.Edits), func(e *merge.Edit) bool { return r.undeleted[e.SideID()] })
	found := undelete.Find(r.Workspace, edits, r.in.History)
	for _, side := range []trace.Side{trace.Model, trace.Rodin, trace.BSystem} {
		edited, restored := undelete.Restore(r.Workspace, found[side], r.in.History)
		// The others may fit once these are back.
		tried := restored
		if len(restored) == 0 {
			tried = found[side]
		}
		for _, back := range tried {
			r.undeleted[back.SideID()] = true
		}
		if len(restored) > 0 {
			r.take(edited)
			return true
		}
	}
	r.merged.Edits = undelete.WithComments(r.merged.Edits, r.in.History)
	return false
}

// applyToModel carries the edits of the first target that has any.
func (r *round) applyToModel() bool {
	for _, s := range r.Sides {
		edits := slices.DeleteFunc(slices.Clone(r.merged.Edits), func(e *merge.Edit) bool { return e.Outcome != merge.ToModel || e.Dialect.Side() != s.Side() })
		if len(edits) > 0 {
			edited, refused := apply.ToModel(r.Workspace, s, edits, r.decided)
			r.take(edited)
			maps.Copy(r.refused, refused)
			for _, e := range edits {
				r.noteSaved(s, e.Level)
			}
			return true
		}
	}
	return false
}

func (r *round) takeWritten(written apply.Written) {
	r.takeSide(written.Side, written.Changes)
	r.leaveOut(written.Unwritable)
	if len(written.Entities) > 0 {
		r.written[written.Side.Side()] = written.Entities
	}
}

func (r *round) applyToTargets() bool {
	w := r.Workspace
	for _, written := range onEachSide(w, func(s draft.Side) apply.Written {
		if r.spares(s) {
			return apply.Written{Side: s}
		}
		return apply.ToTarget(w, s, apply.TargetEdits{
			Entities: r.merged.Edits, Structures: r.structures[s.Side()], Inherited: r.inherited[s.Side()], Stuck: r.merged.Stuck, Choices: r.choices, Saved: r.saved,
		})
	}) {
		r.takeWritten(written)
	}
	return r.mustRestart || len(r.written) > 0 || r.isUnread()
}
