package mirror

import (
	"slices"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/rules/forward"
	"kaossync/trace"
)

// Bodies is Events for a workspace in which nothing has changed but the bodies of events that stand alone, which are given by level.
// It reads no other level. If the edits reach one, or leave something to report, it reports false, and the result is not to be used.
func Bodies(in Input, alone map[string]map[string]bool) (_ Result, isContained bool) {
	if len(alone) == 0 {
		return Result{Edited: apply.Edited{Workspace: in.Workspace}}, true
	}
	m := newMirror(in)
	for _, model := range in.Models.Levels {
		if labels := alone[model.Name]; labels != nil && !m.bodies(model, labels) {
			return Result{}, false
		}
	}
	return m.outcome(), true
}

func (m *mirror) bodies(model *forward.Level, labels map[string]bool) (isContained bool) {
	edited := map[string]bool{}
	for range maxSteps {
		result, isContained := events.MergeAlone(m.inputOf(model), labels)
		if !isContained {
			return false
		}
		for key := range result.Links {
			edited[key.Name] = true
		}
		for _, c := range result.Changes {
			edited[c.Event] = true
		}
		if !result.HasEdits() {
			m.finish(model.Name, result)
			return len(edited) == 0 || !m.isBuiltOn(model, edited)
		}
		if m.write(model.Name, result) != nil {
			break
		}
	}
	return false
}

// isBuiltOn reports whether a level below does more than inherit some events. Its events are as they were agreed, so its trace tells.
func (m *mirror) isBuiltOn(model *forward.Level, labels map[string]bool) bool {
	var below []string
	for _, level := range m.Models.Seers(model.Name) {
		if level != model && events.MayBuildOn(m.Traces.Folder.Files[level.Name+draft.TraceExtension].Data, labels) {
			below = append(below, level.Name)
		}
	}
	m.Traces.Decode(below)
	return slices.ContainsFunc(below, func(level string) bool {
		agreed := m.Traces.Of(level).Targets[trace.BSystem]
		return agreed != nil && events.BuildsOn(agreed.Links, labels)
	})
}
