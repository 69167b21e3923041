package merge_test

import (
	"fmt"
	"strings"
	"testing"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/merge"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/threeway"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

var (
	boundInModel   = p.Edit{File: p.Top, Old: "1..10", New: "1..20"}
	boundInRodin   = p.Edit{File: p.TopContext, Old: "‥10", New: "‥30"}
	boundInText    = p.Edit{File: p.TopText, Old: "..10", New: "..40"}
	commentInModel = p.Edit{File: p.Top, Old: `"name": "most",`, New: `"name": "most", "comment": "c",`}
	vanGone        = p.Edit{File: p.TopText, Old: "Van;", New: ""}
	outcomes       = map[merge.Outcome]string{merge.ToModel: "to model", merge.ToTarget: "to target", merge.Conflict: "conflict", merge.Waiting: "waiting", merge.Held: "held"}
)

func TestEntities(t *testing.T) {
	most := draft.ID{Level: "top", Key: meaning.Key{Name: "most"}}
	held := map[finding.ConflictID]finding.Hold{most.ConflictID(): {Reason: "it would break an event"}}
	decided := map[draft.ID]merge.Decision{most: {Winner: trace.Rodin, Fields: meaning.AllFields}}
	for name, c := range map[string]struct {
		edits []p.Edit
		given merge.Input
		want  string
	}{
		"one side":             {edits: []p.Edit{boundInModel}, want: "rodin most to target, bsystem most to target"},
		"two fields":           {edits: []p.Edit{commentInModel, boundInRodin}, want: "rodin most to model"},
		"one field twice":      {edits: []p.Edit{boundInModel, boundInRodin}, want: "rodin most conflict, bsystem most held"},
		"the user has decided": {[]p.Edit{boundInModel, boundInRodin}, merge.Input{Decided: decided}, "rodin most to model, bsystem most to target"},
		"the two targets":      {edits: []p.Edit{boundInRodin, boundInText}, want: "rodin most conflict, bsystem most conflict"},
		"the gate objects":     {[]p.Edit{boundInModel}, merge.Input{Choices: finding.Choices{Held: held}}, "rodin most conflict, bsystem most conflict"},
		"a deletion":           {edits: []p.Edit{vanGone}, want: "bsystem Van conflict"},
		"one that propagates":  {[]p.Edit{vanGone}, merge.Input{PropagateDeletions: true}, "bsystem Van to model"},
		"half an edit":         {edits: []p.Edit{{File: p.LowContext, Old: "∈ BOOL", New: "∈"}}, want: "rodin spare waiting"},
		"lists merge": {
			edits: []p.Edit{{File: p.Top, Old: `"blue"`, New: `"blue", "tan"`}, {File: p.TopText, Old: "blue}", New: "blue, pink}"}},
			want:  "rodin Tint to target, rodin tan to target, bsystem Tint to model, bsystem pink to model, bsystem tan to target",
		},
		"what builds on a conflict waits": {
			edits: []p.Edit{boundInModel, boundInRodin, {File: p.Low, Old: "BOOL", New: "0..most"}},
			want:  "rodin most conflict, rodin spare held, bsystem most held, bsystem spare held",
		},
	} {
		in, matched := c.given, p.Synced(t, c.edits...).Matched()
		in.Workspace, in.Differences = matched.Workspace, matched.Differences
		var got []string
		for _, e := range merge.Entities(in).Edits {
			got = append(got, fmt.Sprint(e.Dialect.Side(), " ", e.Key.Name, " ", outcomes[e.Outcome]))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s:\n got %s\nwant %s", name, strings.Join(got, ", "), c.want)
		}
	}
}

func TestStructureAndInheritedVariables(t *testing.T) {
	drop := p.Edit{File: p.Low, Old: `"parent"`, New: `"drops": ["load"], "parent"`}
	undeclare := p.Edit{File: p.LowMachine, Old: "core.variable ", New: "core.unknown "}
	comment := p.Edit{File: p.Low, Old: `"parent"`, New: `"comment": "mine", "parent"`}
	theirs := p.Edit{File: p.LowMachine, Old: `version="5"`, New: `org.eventb.core.comment="theirs" version="5"`}
	type merged struct{ references, comment, load threeway.Outcome }
	for name, c := range map[string]struct {
		edits []p.Edit
		want  merged
	}{
		"dropped in the model":  {[]p.Edit{drop}, merged{load: threeway.ToTarget}},
		"left out in Rodin":     {[]p.Edit{undeclare}, merged{load: threeway.ToModel}},
		"both":                  {[]p.Edit{drop, undeclare}, merged{}},
		"a comment":             {[]p.Edit{comment}, merged{comment: threeway.ToTarget}},
		"two comments":          {[]p.Edit{comment, theirs}, merged{comment: threeway.Conflict}},
		"no longer refining it": {[]p.Edit{{File: p.LowMachine, Old: "core.refinesMachine", New: "core.unknown"}}, merged{references: threeway.ToModel}},
	} {
		s, _ := p.Synced(t, c.edits...).Read().Side(trace.Rodin)
		_, structures, _ := merge.Structures(s, finding.Choices{})
		got := merged{structures["low"].References, structures["low"].Comment, merge.Keeping(s, s.Level("low"), finding.Choices{})[0].Outcome}
		if got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestAGuessedRenameNeverReachesIntoAnEvent(t *testing.T) {
	for isRequested, want := range map[bool]string{false: "0 carried, 1 in conflict", true: "2 carried, 0 in conflict"} {
		in := p.Synced(t, p.Edit{File: p.Top, Old: "Van", New: "Bus"}, p.Append(p.LowMachine, p.Guarded("go", "Van ≠ ∅"))).Matched()
		renames := merge.WeighRenames(in, func(draft.Renaming) bool { return isRequested })
		if got := fmt.Sprintf("%d carried, %d in conflict", len(renames.Carried), len(renames.Conflicts)); got != want {
			t.Errorf("requested: %v: got %s, want %s", isRequested, got, want)
		}
	}
}
