package planner_test

import (
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/syntax/diag"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

func TestTheGateHoldsOnlyTheGuiltyPartOfARepair(t *testing.T) {
	const count = `{ "name": "count", "type": "BOOL", "isVariable": true }`
	f := p.Synced(t, edit(p.Low, spare, count))
	f.Sync()
	f.Edit(p.Append(p.LowMachine, p.Guarded("go", "count = TRUE"))).Sync()
	inEditor := f.Text(p.LowMachine)
	held := f.Edit(edit(p.Low, count, `{ "name": "other", "type": "NATURAL", "isVariable": true }`)).Sync().Conflicts[0]
	f.Request = planner.Request{Decisions: map[planner.ConflictID]trace.Side{held.ConflictID: trace.Model}}
	f.Sync()

	f.Request = planner.Request{}
	plan := f.Edit(edit(p.LowMachine, "", inEditor+"\n")).Sync()
	if text := f.Text(p.LowMachine); !strings.Contains(text, `"other"`) || !strings.Contains(text, `"count"`) {
		t.Errorf("want both variables in:\n%s", text)
	}
	if len(plan.Conflicts) != 1 || plan.Conflicts[0].Name != "count" {
		t.Errorf("want a conflict over count alone, got %v", plan.Conflicts)
	}
	if !slices.ContainsFunc(plan.Diagnostics, func(d diag.Diagnostic) bool {
		return d.Severity == diag.Warning && strings.Contains(d.Message, "count")
	}) {
		t.Errorf("no warning names count: %v", plan.Diagnostics)
	}
}
