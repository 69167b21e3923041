package match_test

import (
	"fmt"
	"strings"
	"testing"

	"kaossync/internal/plan/match"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

func TestDifferences(t *testing.T) {
	set := `<@carrierSet name="s" @identifier="Van"/>`
	for name, c := range map[string]struct {
		edits []p.Edit
		want  string
	}{
		"another spelling":      {[]p.Edit{{File: p.TopContext, Old: "most ∈ 1‥10", New: "most∈(1‥10)"}}, ""},
		"another label":         {[]p.Edit{{File: p.TopContext, Old: `"most.type"`, New: `"axm1"`}}, ""},
		"an edit in the model":  {[]p.Edit{{File: p.Top, Old: "1..10", New: "1..20"}}, "most model"},
		"an edit on both sides": {[]p.Edit{{File: p.Top, Old: "1..10", New: "1..20"}, {File: p.TopContext, Old: "‥10", New: "‥30"}}, "most model target"},
		"half an edit":          {[]p.Edit{{File: p.TopMachine, Old: "load &lt; most", New: "load &lt;"}}, "light target edited absorbed"},
		"a move down a level":   {[]p.Edit{{File: p.TopContext, Old: `"Van"`, New: `"Bus"`}, p.Append(p.LowContext, set)}, "Bus target, Van target absorbed"},
	} {
		var got []string
		for _, d := range p.Synced(t, c.edits...).Matched().Differences[trace.Rodin]["top"] {
			words := []string{d.Key.Name}
			for i, is := range []bool{d.ModelChanged, d.TargetChanged, d.IsBeingEdited, d.IsAbsorbed} {
				if is {
					words = append(words, []string{"model", "target", "edited", "absorbed"}[i])
				}
			}
			got = append(got, strings.Join(words, " "))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestRenames(t *testing.T) {
	for name, c := range map[string]struct {
		edits []p.Edit
		want  string
	}{
		"in the model, with its use":     {[]p.Edit{{File: p.Top, Old: "most", New: "peak"}}, "most to peak, sure"},
		"the only such pair":             {[]p.Edit{{File: p.Top, Old: "Van", New: "Bus"}}, "Van to Bus, a guess"},
		"with another definition":        {[]p.Edit{{File: p.Low, Old: `"spare", "type": "BOOL"`, New: `"extra", "type": "NATURAL"`}}, ""},
		"in Rodin, under its old label":  {[]p.Edit{{File: p.LowContext, Old: `"spare"`, New: `"extra"`}, {File: p.LowContext, Old: "spare ∈", New: "extra ∈"}}, "spare to extra, sure"},
		"a set, under its internal name": {[]p.Edit{{File: p.TopContext, Old: `"Van"`, New: `"Bus"`}}, "Van to Bus, a guess"},
	} {
		in := p.Synced(t, c.edits...).Matched()
		s, _ := in.Workspace.Side(trace.Rodin)
		var got string
		for _, r := range append(match.RenamesInModel(s, in.Differences[trace.Rodin]), match.RenamesInTarget(s, in.Differences[trace.Rodin])...) {
			got += fmt.Sprintf("%s to %s, %s", r.Renaming().From, r.Renaming().To, map[bool]string{true: "sure", false: "a guess"}[r.IsSure])
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
