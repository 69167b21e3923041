package reach_test

import (
	"fmt"
	"maps"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/plan/reach"
	p "kaossync/internal/testkit/plantest"
)

func TestChanged(t *testing.T) {
	for want, edits := range map[string][]p.Edit{
		"[]":    nil,
		"[low]": {{File: p.LowText, Old: "BOOL", New: "NATURAL"}},
		"[top]": {{File: p.Top, Old: "1..10", New: "1..20"}},
	} {
		f := p.Synced(t, edits...)
		names := []string{}
		for _, level := range reach.Changed(f.Translated(), nil, f.Settled) {
			names = append(names, level.Name)
		}
		if fmt.Sprint(names) != want {
			t.Errorf("after %v: got %v, want %s", edits, names, want)
		}
	}
}

func TestReached(t *testing.T) {
	for edit, want := range map[p.Edit]string{
		{File: p.Top, Old: "1..10", New: "1..20"}:                                            "[top]",
		{File: p.Top, Old: `{ "name": "Van" }`, New: `{ "name": "Van" }, { "name": "Bus" }`}: "[top]",
		{File: p.Top, Old: `"initial": "0"`, New: `"initial": "1"`}:                          "[low top]",
		{File: p.Top, Old: `{ "name": "Van" }`, New: ""}:                                     "[low top]",
		{File: p.Low, Old: `"parent"`, New: `"drops": ["load"], "parent"`}:                   "[low top]",
	} {
		if got := p.Synced(t, edit).Sync().Read; fmt.Sprint(got) != want {
			t.Errorf("after %v: got %v, want %s", edit, got, want)
		}
	}
}

func TestEventsAndGoalsAreReadOnlyIfTheyMayHaveChanged(t *testing.T) {
	const goals = `{ "version": 1, "levels": ["top", "low"], "goals": [{ "name": "go" }] }`
	writes := func(plan *planner.Plan) map[string]string {
		files := map[string]string{}
		for _, w := range plan.Writes {
			files[w.Name] = string(w.After)
		}
		return files
	}
	for edit, want := range map[p.Edit]string{
		{File: p.Top, Old: "1..10", New: "1..20"}:                   "[top]",
		{File: p.TopText, Old: "..10", New: "..20"}:                 "[top]",
		{File: p.TopMachine, Old: "most  ≠ 3", New: "most  ≠ 4"}:    "[low top]",
		{File: p.TopText, Old: "/= 3", New: "/= 4"}:                 "[low top]",
		{File: p.Low, Old: `"type": "BOOL"`, New: `"type": "1..2"`}: "[low top]",
	} {
		var plans [2]*planner.Plan
		for i := range plans {
			f := p.Synced(t, p.Append(p.TopMachine, p.Guarded("go", "most  ≠ 3")))
			f.Goals.Data = []byte(goals)
			if f.Sync(); i == 1 {
				f.Settled = nil
			}
			plans[i] = f.Edit(edit).Sync()
		}
		if got := fmt.Sprint(plans[0].Read); got != want {
			t.Errorf("after %v: read %s, want %s; %v", edit, got, want, plans[1].Diagnostics)
		}
		if !maps.Equal(writes(plans[0]), writes(plans[1])) || fmt.Sprint(plans[0].Diagnostics) != fmt.Sprint(plans[1].Diagnostics) {
			t.Errorf("after %v: %v with the cache, %v without", edit, plans[0].Changes, plans[1].Changes)
		}
	}
}
