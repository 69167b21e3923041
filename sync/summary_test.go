package sync_test

import (
	"slices"
	"testing"

	"kaossync/sync"
)

func TestSummary(t *testing.T) {
	added := sync.Change{File: "a", Element: "Ship", Action: sync.Added, Rule: "1"}
	renamed := sync.Change{File: "b", Element: "Quay", From: "Dock", Action: sync.Renamed, Rule: "rename"}
	removed := sync.Change{File: "a", Element: "Buoy", Action: sync.Removed, Rule: "deletion"}
	created := sync.Change{File: "a", Element: "port", Action: sync.Added, Rule: "component"}
	const renamedLine = "b: renamed Dock to Quay (rule rename)"
	many := slices.Repeat([]sync.Change{added}, 200)
	for name, c := range map[string]struct {
		changes []sync.Change
		want    []string
	}{
		"by file":    {[]sync.Change{added, renamed, removed}, []string{"a: added Ship (rule 1)", "a: removed Buoy (rule deletion)", renamedLine}},
		"a new file": {slices.Concat(many, []sync.Change{created, renamed}), []string{"a: created with 200 elements", renamedLine}},
		"a burst":    {slices.Concat(many, []sync.Change{removed, renamed}), []string{"a: 201 changes (200 added, 1 removed)", renamedLine}},
	} {
		if got := (sync.Report{Changes: c.changes}).Summary(); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
