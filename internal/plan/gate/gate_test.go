package gate_test

import (
	"fmt"
	"path"
	"strings"
	"testing"

	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/gate"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

func change(action finding.Action, file, name string) finding.Change {
	return finding.Change{To: trace.Side(path.Dir(file)), Action: action, Element: name, File: file, Edit: finding.ConflictID{Key: trace.Key{Kind: trace.Name, Name: name}}}
}

func TestCheckAndBlame(t *testing.T) {
	noVan := p.Edit{File: p.TopContext, Old: `"Van"`, New: `"Bus"`}
	vanRemoved := change(finding.Removed, p.TopContext, "Van")
	other := change(finding.Changed, p.TopContext, "Tint")
	renamed := change(finding.Renamed, p.LowMachine, "Bus")
	renamed.From = "Van"
	event := func(guard string) []p.Edit { return []p.Edit{p.Append(p.LowMachine, p.Guarded("go", guard))} }
	for name, c := range map[string]struct {
		before, written []p.Edit
		changes         []finding.Change
		want            string
	}{
		"nothing uses it":             {nil, []p.Edit{noVan}, []finding.Change{vanRemoved}, ""},
		"an event does":               {event("Van ≠ ∅"), []p.Edit{noVan}, []finding.Change{other, vanRemoved}, "Van breaks [event go in rodin/low.bum]"},
		"one that cannot be read":     {event("Van ⊞ ∅"), []p.Edit{noVan}, []finding.Change{other, vanRemoved}, "Van breaks [event go in rodin/low.bum]"},
		"an error that was there":     {event("Car ≠ ∅"), []p.Edit{noVan}, []finding.Change{vanRemoved}, ""},
		"one that follows a rename":   {event("Van = 1"), []p.Edit{noVan, {File: p.LowMachine, Old: "Van", New: "Bus"}}, []finding.Change{renamed}, ""},
		"a type under a formula":      {event("spare = TRUE"), []p.Edit{{File: p.LowContext, Old: "BOOL", New: "ℕ"}}, []finding.Change{change(finding.Changed, p.LowContext, "spare")}, "spare breaks [event go in rodin/low.bum]"},
		"a type that a formula wants": {event("spare = 1 ∧ most = TRUE"), []p.Edit{{File: p.LowContext, Old: "BOOL", New: "ℕ"}}, []finding.Change{change(finding.Changed, p.LowContext, "spare")}, ""},
		"no edit is named":            {event("Van ≠ ∅"), []p.Edit{noVan}, []finding.Change{other}, "Tint breaks [event go in rodin/low.bum]"},
		"an event of B text": {
			[]p.Edit{{File: p.LowText, Old: "\nEND", New: "\nEVENTS\n  go = SELECT Van /= {} THEN skip END\nEND"}}, []p.Edit{{File: p.TopText, Old: "Van", New: "Bus"}},
			[]finding.Change{change(finding.Removed, p.TopText, "Van")}, "Van breaks [event go in bsystem/low.ref]",
		},
	} {
		f, side := p.Synced(t, c.before...), c.changes[0].To
		before := f.Targets[side].Copy()
		after, _ := f.Edit(c.written...).Translated().Side(side)
		var got []string
		for _, suspicion := range gate.Blame(after, gate.Check(before, after, c.changes, nil).Added, c.changes, func(finding.ConflictID) bool { return true }) {
			got = append(got, fmt.Sprint(suspicion.Edit.Name, " breaks ", suspicion.Hold.Users))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
