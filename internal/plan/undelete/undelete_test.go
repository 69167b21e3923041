package undelete_test

import (
	"regexp"
	"strings"
	"testing"

	"kaossync/internal/plan/finding"
	p "kaossync/internal/testkit/plantest"
)

var stamp = regexp.MustCompile(`kaossync\.revision="[^"]*"`)

func TestADeletionThatIsTakenBackLeavesEveryFileAsItWas(t *testing.T) {
	own := []p.Edit{
		{File: p.TopContext, Old: `"most.type"`, New: `"axm1" plug.in="data"`}, {File: p.TopContext, Old: "{red}, {blue}", New: "{blue},{red}"},
		{File: p.TopText, Old: "most : (1..10)", New: "most:1..10"}, {File: p.LowText, Old: "load := 0", New: "load := 0 + 0"},
		p.Append(p.TopContext, `<@constant name="a" @identifier="near"/><@axiom name="b" @label="axm2" @predicate="near∈Van↔Van"/>
    <@axiom name="c" @label="axm3" @comment="both ways" @predicate="∀x,y·x↦y∈near ⇒ y↦x∈near"/>
`),
		{File: p.Top, Old: `"name": "light",`, New: `"name": "light", "x-by": "me",`},
	}
	const light = `{ "name": "light", "x-by": "me", "formula": "load < most" }`
	for name, cuts := range map[string][]p.Edit{
		"a constant, after its use": {{File: p.Top, Old: light}, {File: p.Top, Old: `{ "name": "most", "type": "1..10" },`}},
		"a variable":                {{File: p.Top, Old: light}, {File: p.Top, Old: `, { "name": "load", "type": "NATURAL", "isVariable": true, "initial": "0" }`}},
		"a flag":                    {{File: p.Top, Old: `"isSymmetric"`, New: `"x-off"`}},
		"an item":                   {{File: p.Top, Old: `"red", `}},
		"a whole enumeration":       {{File: p.Top, Old: `{ "name": "Tint", "elements": ["red", "blue"] }`}},
		"a predicate, in B text":    {{File: p.TopText, Old: " &\n  /* light */ load < most"}},
	} {
		f := p.Synced(t, own...)
		f.PropagateDeletions = true
		f.Sync()
		f.Edit(p.Edit{File: p.Top, Old: `"version"`, New: `/* seen */ "version"`}, p.Edit{File: p.TopText, Old: "SETS", New: "/* seen */ SETS"}).Sync()
		was := map[string]string{}
		for _, file := range []string{p.Top, p.TopContext, p.TopMachine, p.LowMachine, p.TopText, p.LowText} {
			was[file] = f.Text(file)
		}
		for _, cut := range cuts {
			f.Edit(cut).Sync()
		}
		plan := f.Edit(p.Edit{File: cuts[0].File, New: was[cuts[0].File]}).Sync()
		if len(plan.Changes) == 0 || plan.Changes[0].Rule != finding.RuleUndeletion || len(plan.Conflicts)+len(plan.Pending) > 0 {
			t.Errorf("%s: %v %v %v", name, plan.Changes, plan.Conflicts, plan.Pending)
		}
		for file, text := range was {
			if got := f.Text(file); stamp.ReplaceAllString(got, "") != stamp.ReplaceAllString(text, "") {
				t.Errorf("%s: %s is\n%s\nand was\n%s", name, file, got, text)
			}
		}
	}
}

func TestOneElementThatNoLongerFitsDoesNotCostTheOthersTheirText(t *testing.T) {
	const most, tint = `{ "name": "most", "type": "1..10" },`, `{ "name": "Tint", "elements": ["red", "blue"] }`
	f := p.Synced(t, p.Edit{File: p.TopContext, Old: `"most.type"`, New: `"axm1"`}, p.Edit{File: p.TopContext, Old: "{red}, {blue}", New: "{blue},{red}"},
		p.Edit{File: p.Top, Old: "load < most", New: "load < 9"})
	f.Sync()
	f.Edit(p.Edit{File: p.Top, Old: most}, p.Edit{File: p.Top, Old: tint}).Sync()
	f.Edit(p.Append(p.TopContext, `<@axiom name="a" @label="axm1" @predicate="finite(Van)"/>`)).Sync()
	f.Edit(p.Edit{File: p.Top, Old: `"dataValues": [`, New: `"dataValues": [` + most}, p.Edit{File: p.Top, Old: `"dataSets": [`, New: `"dataSets": [` + tint}).Sync()
	requireIn(t, f, p.TopContext, "{blue},{red}", "most.type", "finite(Van)")
}

func TestAConjunctComesBackThoughAnotherHasTakenItsPlace(t *testing.T) {
	f := p.Synced(t, p.Edit{File: p.TopText, Old: "/* most.type */ most : (1..10)", New: "most:1..10"}, p.Edit{File: p.Top, Old: "load < most", New: "load < 9"})
	f.PropagateDeletions = true
	f.Sync()
	f.Edit(p.Edit{File: p.TopText, Old: "most:1..10", New: "other<:Van"}, p.Edit{File: p.TopText, Old: "most", New: "other"}).Sync()
	f.Edit(p.Edit{File: p.Top, Old: `"dataValues": [`, New: `"dataValues": [{ "name": "most", "type": "1..10" },`}).Sync()
	requireIn(t, f, p.TopText, "most:1..10", "other<:Van")
}

func requireIn(t *testing.T, f *p.Files, file string, wordings ...string) {
	t.Helper()
	for _, wording := range wordings {
		if !strings.Contains(f.Text(file), wording) {
			t.Errorf("%s lacks %q:\n%s", file, wording, f.Text(file))
		}
	}
}
