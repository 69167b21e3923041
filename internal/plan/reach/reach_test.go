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
