package sync

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/goals"
	"kaossync/internal/store/workspace"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Base can be given to Resolve in place of a side. What is in conflict then goes back to the state in which the sides last agreed.
const Base = Side(planner.Base)

// Resolve ends the named conflicts in favour of one side, and syncs. A name is an element's or one
// of its labels, or "model:name" where several models have it. If a named conflict is still there
// afterwards, the report has an error for it.
func (w *Workspace) Resolve(ctx context.Context, take Side, names ...string) (Report, error) {
	if err := w.checkSide(take); err != nil && take != Base {
		return w.report(workspace.Outcome{}, err)
	}
	before, err := w.files.Preview(ctx, planner.Request{})
	if err != nil {
		return w.report(before, err)
	}
	decisions := map[planner.ConflictID]trace.Side{}
	for _, name := range names {
		ids, err := conflictsNamed(name, before.Conflicts)
		if edits, editErr := conflictsNamed(name, editsAsConflicts(before.Changes, name)); err != nil && editErr == nil {
			ids, err = edits, nil
		}
		if err != nil {
			return w.report(workspace.Outcome{}, err)
		}
		for _, id := range ids {
			decisions[id] = trace.Side(take)
		}
	}
	job := workspace.Job{Request: planner.Request{Decisions: decisions}, Label: "resolve " + strings.Join(names, " ")}
	outcome, err := w.run(ctx, job)
	report, err := w.report(outcome, err)
	if err != nil {
		return report, err
	}
	for _, c := range outcome.Conflicts {
		if _, named := decisions[c.ConflictID]; named {
			report.add(diag.Error, "unresolved", c.File, fmt.Sprintf("taking %s does not end the conflict over %s", take, c.Name), "")
		}
	}
	return report, nil
}

// ResolveAll ends every conflict in favour of one side, and syncs. Taking the
// model also generates a target's folder again, if it is missing or was emptied.
func (w *Workspace) ResolveAll(ctx context.Context, take Side) (Report, error) {
	if err := w.checkSide(take); err != nil {
		return w.report(workspace.Outcome{}, err)
	}
	return w.report(w.run(ctx, workspace.Job{Request: planner.Request{TakeAll: trace.Side(take)}, Label: "resolve --all"}))
}

func (w *Workspace) checkSide(side Side) error {
	enabled, known := map[Side]bool{Model: true, Rodin: w.files.Config.Rodin.Enabled, BSystem: w.files.Config.BSystem.Enabled}[side]
	switch {
	case !known:
		return &refusal{codeRefused, fmt.Sprintf("%q is no side", side), "take model, rodin or bsystem"}
	case !enabled:
		return &refusal{codeRefused, fmt.Sprintf("%s is turned off, so it cannot be taken", side), ""}
	}
	return nil
}

// editsAsConflicts lists the elements that the next sync would edit. A side can be taken for those too, as after an undo.
// B text and the levels below follow an event or a goal, so its bare name stands for its first edit.
func editsAsConflicts(changes []planner.Change, name string) (conflicts []planner.Conflict) {
	for _, c := range changes {
		isFollower := c.Edit.Name == name && slices.ContainsFunc(conflicts, func(first planner.Conflict) bool { return first.Name == name })
		isEvent := c.Edit.Kind == events.EventLink || c.Rule == goals.EventRule
		if _, isEntity := draft.EntityKey(c.Edit.Key); (isEntity || isEvent && !isFollower) && c.From == "" {
			conflicts = append(conflicts, planner.Conflict{ConflictID: c.Edit})
		}
	}
	return conflicts
}

// conflictsNamed prefers a conflict's own name to the aliases of others.
func conflictsNamed(name string, conflicts []planner.Conflict) ([]planner.ConflictID, error) {
	var own, aliased []planner.ConflictID
	var known []string
	for _, c := range conflicts {
		spells := func(word string) bool { return name == word || name == c.Model+":"+word }
		if spells(c.Name) {
			own = append(own, c.ConflictID)
		} else if slices.ContainsFunc(c.Aliases, spells) {
			aliased = append(aliased, c.ConflictID)
		}
		known = append(append(known, c.Name, c.Model+":"+c.Name), c.Aliases...)
	}
	if len(own) == 0 {
		own = aliased
	}
	if len(own) == 0 {
		hint := "`kaossync status` lists the conflicts"
		if nearest := diag.Nearest(name, known); nearest != "" {
			hint = fmt.Sprintf("did you mean %s?", nearest)
		}
		return nil, &refusal{"unknown-name", "there is no conflict over " + name, hint}
	}
	if slices.ContainsFunc(own, func(id planner.ConflictID) bool { return id.Model != own[0].Model }) {
		var choices []string
		for _, id := range own {
			choices = append(choices, id.Model+":"+id.Name)
		}
		slices.Sort(choices)
		return nil, &refusal{"ambiguous-name", "several models have a conflict over " + name, "name one of " + strings.Join(slices.Compact(choices), ", ")}
	}
	// A conflict over a whole file ends too, if it is about nothing else.
	named := conflicts[slices.IndexFunc(conflicts, func(c planner.Conflict) bool { return c.ConflictID == own[0] })]
	for _, c := range conflicts {
		if c.Kind == trace.Header && slices.Equal(c.Aliases, []string{named.Name}) && (c.Model == named.Model || c.File == named.File) {
			own = append(own, c.ConflictID)
		}
	}
	return own, nil
}
