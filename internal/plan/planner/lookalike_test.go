package planner_test

import (
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/planner"
	p "kaossync/internal/testkit/plantest"
)

func TestATypeConstantWithAnotherNameStaysItsRelations(t *testing.T) {
	const relation = `{ "name": "paint", "domain": "Van", "range": "Tint", "typeConstant": true }`
	f := p.Synced(t, edit(p.Top, `"dataValues"`, `"attributes": [`+relation+`], "dataValues"`))
	f.Sync()
	f.Edit(edit(p.Top, relation, ""), edit(p.TopContext, `"paint"`, `"coat"`), edit(p.TopContext, `"paint ∈`, `"coat ∈`), edit(p.TopContext, "paint.type", "axm9"), edit(p.TopContext, "↔ Tint", "↔ BOOL"))
	f.Sync()
	f.Settled = nil
	if again := f.Sync(); len(again.Writes) > 0 {
		t.Errorf("a second sync changes %v", again.Changes)
	}
}

func TestWhatATargetAddsIsNoRenameOfWhatTheModelDeletes(t *testing.T) {
	f := p.Synced(t)
	plan := f.Edit(edit(p.Low, spare, ""), edit(p.LowText, "spare.type", "other"), edit(p.LowText, "spare", "extra")).Sync()
	does := func(action finding.Action, name string) bool {
		return slices.ContainsFunc(plan.Changes, func(c planner.Change) bool { return c.File == p.LowContext && c.Action == action && c.Element == name })
	}
	if !does(finding.Removed, "spare") || !does(finding.Added, "extra") {
		t.Errorf("want a deletion and an addition in Rodin, got %v", plan.Changes)
	}
}

func TestASaveThatMissedARenameKeepsItsTypeConstantOutOfTheModel(t *testing.T) {
	f := p.Synced(t, edit(p.Top, `"dataValues"`, `"attributes": [{ "name": "paint", "domain": "Van", "range": "Tint", "typeConstant": true }], "dataValues"`))
	f.Sync()
	inEditor := f.Text(p.TopText)
	f.Request = planner.Request{Rename: &planner.Rename{Model: "top", From: "paint", To: "coat"}}
	f.Sync()
	f.Request = planner.Request{}
	f.Edit(edit(p.TopText, "", inEditor), edit(p.TopText, " paint", " finish")).Sync()
	if model := f.Text(p.Top); strings.Contains(model, "T_paint") {
		t.Errorf("the model has the type constant:\n%s", model)
	}
}
