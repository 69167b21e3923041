package bind_test

import (
	"fmt"
	"strings"
	"testing"

	"kaossync/internal/plan/bind"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

func TestSide(t *testing.T) {
	userEvent := p.Append(p.TopMachine, p.Guarded("go", "1=1"))
	renamed := p.Edit{File: p.Top, Old: `"version"`, New: `"rodin": { "machine": "first" }, "version"`}
	for name, c := range map[string]struct {
		synced, edits []p.Edit
		take          trace.Side
		want          string
	}{
		"in place":                         {want: "open open"},
		"a generated file is missing":      {edits: []p.Edit{{File: p.TopMachine}}, want: "open open"},
		"a file of the user's is missing":  {synced: []p.Edit{userEvent}, edits: []p.Edit{{File: p.TopMachine}}, want: "paused conflict paused"},
		"it is restored on request":        {synced: []p.Edit{userEvent}, edits: []p.Edit{{File: p.TopMachine}}, take: trace.Model, want: "open open restored top"},
		"the model renames a component":    {edits: []p.Edit{renamed}, want: "open open renamed first"},
		"its new name is taken":            {edits: []p.Edit{renamed, {File: "rodin/first.bum", New: "x"}}, want: "paused file-exists paused"},
		"a new file differs only in case":  {edits: []p.Edit{{File: p.LowContext}, {File: "rodin/LOW_ctx.buc", New: "x"}}, want: "open paused name-case"},
		"a model with an error is waiting": {edits: []p.Edit{{File: p.Low, Old: "BOOL", New: "Nothing"}}, want: "open paused"},
	} {
		f := p.Synced(t, c.synced...)
		f.Sync()
		in := f.Edit(c.edits...).Binding()
		in.Choices.All = c.take
		given, _ := f.Translated().Side(trace.Rodin)
		s, changes := bind.Side(given, in)
		var got []string
		for _, level := range s.Levels {
			got = append(got, map[draft.Status]string{draft.Open: "open", draft.Paused: "paused"}[level.Status])
			for range level.Found.Conflicts {
				got = append(got, "conflict")
			}
			for _, d := range level.Found.Diagnostics {
				got = append(got, d.Code)
			}
		}
		for _, change := range changes {
			got = append(got, fmt.Sprint(change.Action, " ", change.Element))
		}
		if strings.Join(got, " ") != c.want || given.Levels[0].Parts != nil {
			t.Errorf("%s: got %v, want %s and the input as it was", name, got, c.want)
		}
	}
}

func TestOrphans(t *testing.T) {
	for name, c := range map[string]struct {
		edits []p.Edit
		take  trace.Side
		want  string
	}{
		"a renamed model inherits the trace": {edits: []p.Edit{{File: p.Low, Old: `"low"`, New: `"base"`}}, want: "[base top] 0 conflicts, 0 deleted"},
		"a deleted model is a conflict":      {edits: []p.Edit{{File: p.Low}}, want: "[low top] 1 conflicts, 0 deleted"},
		"its generated files go":             {edits: []p.Edit{{File: p.Low}}, take: trace.Model, want: "[top] 0 conflicts, 3 deleted"},
		"the user's stay":                    {edits: []p.Edit{{File: p.Low}, p.Append(p.LowMachine, p.Guarded("go", "1=1"))}, take: trace.Model, want: "[top] 0 conflicts, 2 deleted"},
	} {
		f := p.Synced(t, c.edits...)
		placed := bind.Orphans(f.Translated(), f.Saves(), finding.Choices{All: c.take}, false)
		if got := fmt.Sprintf("%v %d conflicts, %d deleted", placed.Traces.Names(), len(placed.Found.Conflicts), len(placed.Changes)); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
