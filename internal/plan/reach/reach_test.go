package reach_test

import (
	"fmt"
	"testing"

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

func TestWhatAnEditReads(t *testing.T) {
	const noEvents, withEvents, withGoals = 0, 1, 2
	for _, c := range []struct {
		edit p.Edit
		// want has the levels that are read whole, and then those that are skimmed.
		want [3]string
	}{
		{edit(p.Top, "1..10", "1..20"), [3]string{"[top] []", "[top] []", "[top] []"}},
		{edit(p.TopText, "..10", "..20"), [3]string{"[top] []", "[top] []", "[top] []"}},
		{edit(p.Top, "load < most", "load <= most"), [3]string{"[top] []", "[top] []", "[top] [low]"}},
		{edit(p.Low, `"dataValues"`, `"concepts": [{ "name": "Bus" }], "dataValues"`), [3]string{"[low] []", "[low] []", "[low] []"}},
		{edit(p.Top, `"initial": "0"`, `"initial": "1"`), [3]string{"[top] [low]", "[top] [low]", "[top] [low]"}},
		{edit(p.Top, `"dataValues": [`, `"dataValues": [{ "name": "on", "type": "BOOL", "isVariable": true },`), [3]string{"[top] [low]", "[top] [low]", "[top] [low]"}},
		{edit(p.Low, `"parent"`, `"drops": ["load"], "parent"`), [3]string{"[low] [top]", "[low] [top]", "[low] [top]"}},
		{edit(p.Top, `{ "name": "Van" }`, ""), [3]string{"[low top] []", "[low top] []", "[low top] []"}},
		{edit(p.Low, `"type": "BOOL"`, `"type": "1..2"`), [3]string{"[low top] []", "[low top] []", "[low top] []"}},
		{edit(p.TopMachine, "most  ≠ 3", "most  ≠ 4"), [3]string{withEvents: "[top] [low]", withGoals: "[top] [low]"}},
		{edit(p.LowMachine, "most ≠ 5", "most ≠ 6"), [3]string{withEvents: "[low] []", withGoals: "[low] []"}},
		{edit(p.LowText, "/= 5", "/= 6"), [3]string{withEvents: "[low] []", withGoals: "[low] []"}},
		{edit(p.LowMachine, "most ≠ 5", "⊥"), [3]string{withEvents: "[low] [top]"}},
		{edit(p.Low, `"dataValues"`, `"concepts": [{ "name": "go" }], "dataValues"`), [3]string{noEvents: "[low] []", withEvents: "[low] [top]"}},
	} {
		for kind, want := range c.want {
			if want == "" {
				continue
			}
			f := p.Synced(t)
			if kind != noEvents {
				f.Edit(p.Append(p.TopMachine, p.Guarded("go", "most  ≠ 3")), p.Append(p.LowMachine, p.Guarded("stop", "most ≠ 5")))
			}
			if kind == withGoals {
				f.Goals.Data = []byte(`{ "version": 1, "levels": ["top", "low"], "goals": [{ "name": "go" }] }`)
			}
			f.Sync()
			if plan := f.Edit(c.edit).Sync(); fmt.Sprint(plan.Read, plan.Skimmed) != want {
				t.Errorf("after %v in workspace %d: read %v and skimmed %v, want %s", c.edit, kind, plan.Read, plan.Skimmed, want)
			}
		}
	}
}

func TestALevelThatUsesAnEditedNameIsReadWhole(t *testing.T) {
	for _, e := range []p.Edit{edit(p.Top, "1..10", "1..20"), edit(p.TopText, "most", "limit")} {
		f := p.Synced(t, edit(p.Low, `"type": "BOOL"`, `"type": "1..most"`))
		f.Sync()
		if plan := f.Edit(e).Sync(); fmt.Sprint(plan.Read) != "[low top]" {
			t.Errorf("after %v: read %v", e, plan.Read)
		}
	}
}

func edit(file, old, with string) p.Edit { return p.Edit{File: file, Old: old, New: with} }
