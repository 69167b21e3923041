package reach_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/mirror"
	"kaossync/internal/plan/planner"
	p "kaossync/internal/testkit/plantest"
	"kaossync/internal/verify/static"
	"kaossync/trace"
)

var runs = flag.Int("runs", 10, "sequences of edits to try")

const (
	mid, last, other             = "model/mid.json", "model/last.json", "model/other.json"
	midMachine, lastMachine      = "rodin/mid.bum", "rodin/last.bum"
	midText, lastText, otherText = "bsystem/mid.ref", "bsystem/last_.ref", "bsystem/other.ref"

	goalTree = `{ "version": 1, "levels": ["top", "low", "mid"], "goals": [{ "name": "go", "and": [{ "name": "fill", "and": [{ "name": "pour" }, { "name": "tip" }] }, { "name": "leave" }] }] }`
	fill     = `<@event name="f" @convergence="0" @extended="false" @label="put"><@parameter name="p" @identifier="amount"/>
<@guard name="g" @label="grd1" @predicate="amount ∈ 1‥7"/><@action name="a" @label="act1" @assignment="load ≔ load + amount"/></@event>`
)

// fiveLevels returns the chain top, low, mid and last, and other beside low.
func fiveLevels(t *testing.T, hasEvents, hasGoals bool, setting mirror.Setting) *p.Files {
	f := p.Synced(t, edit(p.Top, `"dataValues": [`, `"dataValues": [{ "name": "shade", "type": "Tint", "isVariable": true, "initial": "red" }, { "name": "idle", "type": "5..6" },`))
	f.Checked = new(static.Memo)
	if f.Events = setting; hasEvents {
		const heir = `<@event name="put" @convergence="0" @extended="true" @label="put"><@refinesEvent name="r" @target="put"/></@event>`
		f.Edit(p.Append(p.TopMachine, fill+p.Guarded("go", "most ≠ 3")), p.Append(p.LowMachine, heir))
	}
	f.Sync()
	f.Edit(
		edit(mid, "", `{ "version": 1, "name": "mid", "parent": "low", "dataValues": [{ "name": "size", "type": "1..most" }, { "name": "level", "type": "0..40", "isVariable": true, "initial": "2" }],
  "predicates": [{ "name": "calm", "formula": "level /= 33" }] }`),
		edit(last, "", `{ "version": 1, "name": "last", "parent": "mid", "dataValues": [{ "name": "part", "type": "1..size" }], "predicates": [{ "name": "some", "formula": "part > 0" }] }`),
		edit(other, "", `{ "version": 1, "name": "other", "parent": "top", "dataValues": [{ "name": "vans", "type": "POW(Van)", "isVariable": true, "initial": "{}" }] }`),
	).Sync()
	if hasEvents {
		const guard = `<org.eventb.core.guard name="x" org.eventb.core.label="grd2" org.eventb.core.predicate="amount ≠ part"/>`
		f.Edit(p.Append(midMachine, p.Guarded("wait", "level ≠ 21")), edit(lastMachine, `label="put">`, `label="put">`+guard)).Sync()
	}
	if hasGoals {
		// The obligations of the goal go then repeat the gluing invariant.
		f.Edit(
			addTo(p.Top, `{ "name": "gone", "type": "NATURAL", "isVariable": true, "initial": "9" }`),
			edit(p.Low, `"dataValues"`, `"drops": ["gone"], "predicates": [{ "name": "glue", "formula": "gone = load + 9" }], "dataValues"`),
		).Sync()
		f.Goals.Data = []byte(goalTree)
		f.Sync()
		save(f, []p.Edit{edit(p.TopMachine, "most ≠ 3", "most ≠ 3 ∧ gone > 1")})
	}
	if plan := f.Sync(); setting == mirror.On && hasEvents && len(plan.Pending)+len(plan.Conflicts)+len(plan.Diagnostics) > 0 {
		t.Fatal("a finding keeps levels from being settled:", plan.Pending, plan.Conflicts, plan.Diagnostics)
	}
	return f
}

func addTo(file, entry string) p.Edit {
	return edit(file, `"dataValues": [`, `"dataValues": [`+entry+",")
}

// saves has edits that are made together. One that has been made is taken back when it is drawn again.
var saves = [][]p.Edit{
	{edit(p.Top, "1..10", "1..20")},
	{edit(p.Top, "5..6", "BOOL")},
	{edit(p.Top, `"initial": "0"`, `"initial": "1"`)},
	{edit(p.Top, `"initial": "red"`, `"initial": "blue"`)},
	{edit(p.Top, "load < most", "load <= most")},
	{edit(p.Top, `"blue"]`, `"blue", "green"]`)},
	{edit(p.Top, "shade", "tone")},
	{edit(p.Top, "idle", "lazy")},
	{edit(p.Top, "most", "limit"), edit(mid, "most", "limit")},
	{edit(p.Top, "Van", "Bus"), edit(other, "Van", "Bus")},
	{edit(p.Top, `{ "name": "idle", "type": "5..6" },`, "\t")},
	{addTo(p.Top, `{ "name": "lit", "type": "BOOL", "isVariable": true }`)},
	{addTo(p.Top, `{ "name": "amount", "type": "BOOL" }`)},
	{addTo(p.Low, `{ "name": "held", "type": "POW(Van)", "isVariable": true, "initial": "{}" }`)},
	{addTo(p.Low, `{ "name": "wait", "type": "BOOL" }`)},
	{addTo(mid, `{ "name": "unused", "type": "BOOL" }`)},
	{addTo(other, `{ "name": "put_ev", "type": "BOOL" }`)},
	{addTo(last, `{ "name": "put", "type": "BOOL" }`)},
	{edit(p.Low, `"name": "low",`, `"name": "low" , "drops": ["shade"],`)},
	{edit(last, `"name": "last",`, `"name": "last" , "drops": ["level"],`)},
	{edit(last, `"name": "last",`, `"name": "last" , "comment": "The end",`)},
	{edit(p.Low, `"parent": "top"`, `"rodin": { "machine": "second" }, "parent" : "top"`)},
	{edit(mid, "level /= 33", "level /= 34 & shade /= red")},
	{edit(mid, "level /= 33", "level = load + 2")},
	{edit(mid, `"initial": "2"`, `"initial": "size"`)},
	{edit(mid, `"parent": "low"`, `"parent": "top"`)},
	{edit(p.TopMachine, "1‥7", "1‥8")},
	{edit(p.TopMachine, "most ≠ 3", "idle ≠ 3")},
	{edit(p.TopMachine, "load ≔ 0", "load ≔ 3")},
	{edit(p.TopMachine, "shade", "hue")},
	{edit(p.TopMachine, `label="put"`, `label="add"`)},
	{edit(p.TopContext, "idle", "still")},
	{edit(p.TopContext, "5‥6", "5‥")},
	{edit(midMachine, "level ≠ 21", "level ≠ 22")},
	{edit(midMachine, "level ≠ 21", "shade ≠ blue")},
	{edit(midMachine, "level ≠ 21", "⊥")},
	{edit(midMachine, "level ≠ 21", "level ≠ none")},
	{edit(midText, "level /= 21", "level /= 21 & size > 1")},
	{edit(p.TopText, "1..7", "1..7 & amount /= 5")},
	{edit(p.TopMachine, "amount", "part")},
	{edit(lastMachine, `label="wait">`, `label="wait" ><org.eventb.core.guard name="x" org.eventb.core.label="grd2" org.eventb.core.predicate="⊥"/>`)},
	{edit(midMachine, "0‥40", "0‥41")},
	{edit(midMachine, `"false" org.eventb.core.label="wait"`, `"false" org.eventb.core.label="rest"`)},
	{p.Append(p.TopMachine, `<@variable name="v" @identifier="fresh"/><@invariant name="i" @label="inv9" @predicate="fresh ∈ BOOL"/>`)},
	{p.Append(p.LowMachine, p.Guarded("stop", "spare = TRUE"))},
	{p.Append(lastMachine, `<@variant name="w" @label="vrn1" @expression="level"/>`)},
	{edit(lastMachine, "amount ≠ part", "amount > part")},
	{edit(p.Low, "gone = load + 9", "gone >= load + 9")},
	{edit(p.TopText, "1..7", "1..9")},
	{edit(p.TopText, "load + amount", "load + amount + 1")},
	{edit(p.TopText, "shade", "dye")},
	{edit(p.TopText, "idle", "slow")},
	{edit(p.LowText, "load := 0", "load := 4")},
	{edit(midText, "/= 21", "/= 23")},
	{edit(midText, "shade := red", "shade :: Tint")},
	{edit(lastText, "load := 0", "load := idle")},
	{edit(lastText, "part > 0", "part > 1")},
	{edit(otherText, "load := 0", "load := 5")},
}

var renames = []planner.Rename{{From: "load", To: "cargo"}, {From: "cargo", To: "load"}, {From: "most", To: "part"}, {From: "Tint", To: "Paint"}, {From: "red", To: "amount"},
	{From: "size", To: "bulk"}, {From: "calm", To: "quiet"}, {From: "other", To: "beside"}, {From: "Van", To: "Car"}}

// save makes edits or takes them back, as far as the files allow.
func save(f *p.Files, edits []p.Edit) (made []p.Edit) {
	for _, e := range edits {
		if strings.Contains(f.Text(e.File), e.New) {
			e.Old, e.New = e.New, e.Old
		}
		if strings.Contains(f.Text(e.File), e.Old) {
			f.Edit(e)
			made = append(made, e)
		}
	}
	return made
}

// outcomeOf spells all that a plan does and says, or why there is none.
func outcomeOf(plan *planner.Plan, err error) (lines []string) {
	if err != nil {
		return []string{err.Error()}
	}
	for _, w := range plan.Writes {
		for line := range strings.Lines(string(w.After)) {
			lines = append(lines, w.Name+": "+line)
		}
	}
	for level := range plan.Bindings {
		for _, b := range level {
			lines = append(lines, bindingLines(b)...)
		}
	}
	return append(lines, fmt.Sprint(plan.Changes), fmt.Sprint(plan.Pending), fmt.Sprint(plan.Conflicts), fmt.Sprint(plan.Diagnostics), fmt.Sprint(plan.ProofMoves))
}

// bindingLines spells what a view shows of a level.
func bindingLines(b planner.Binding) (lines []string) {
	say := func(parts ...any) { lines = append(lines, fmt.Sprintln(b.Paths, parts)) }
	for _, c := range b.Components {
		for _, clause := range slices.Concat(c.Axioms, c.Invariants) {
			say(clause.Label, clause.Formula, clause.Origin.Line)
		}
	}
	for _, link := range b.Reading.Links {
		say(link.Key, link.TypeConstant, link.Carriers, b.Trace.Links[draft.LinkKey(link.Key)].Origin)
	}
	say(b.GoalsPath, b.Reading.Pending, b.Users(map[string]bool{"load": true, "level": true}))
	return lines
}

// requireAsCold returns the plan for the files, or nil if there is none. It has to be the same with no cache.
func requireAsCold(t *testing.T, f *p.Files, story string) *planner.Plan {
	t.Helper()
	f.Request.Inspect = true
	cold := f.Input
	cold.Settled, cold.Checked = nil, nil
	plan, err := new(planner.Planner).Plan(f.Input)
	if got, want := outcomeOf(plan, err), outcomeOf(new(planner.Planner).Plan(cold)); !slices.Equal(got, want) {
		t.Fatalf("%s\nonly with the cache: %q\nonly without: %q", story, without(got, want), without(want, got))
	}
	return plan
}

func TestEachEditIsPlannedAsIfEveryLevelWereRead(t *testing.T) {
	for name, f := range map[string]*p.Files{
		"no events": fiveLevels(t, false, false, mirror.On), "events": fiveLevels(t, true, false, mirror.On), "goals": fiveLevels(t, true, true, mirror.On),
	} {
		skimmed, passedOver := 0, 0
		for _, edits := range saves {
			edited := *f
			edited.Models, edited.Targets = f.Models.Copy(), map[trace.Side]draft.Folder{trace.Rodin: f.Targets[trace.Rodin].Copy(), trace.BSystem: f.Targets[trace.BSystem].Copy()}
			if plan := requireAsCold(t, &edited, fmt.Sprint(name, save(&edited, edits))); len(plan.Changes) > 0 {
				skimmed, passedOver = skimmed+min(len(plan.Skimmed), 1), passedOver+min(5-len(plan.Read)-len(plan.Skimmed), 1)
			}
		}
		if skimmed < 5 || passedOver < 5 {
			t.Errorf("%s: only %d edits skimmed a level and %d passed one over, so the shortcuts were hardly tried", name, skimmed, passedOver)
		}
		for i := range renames {
			f.Request.Rename = &renames[i]
			requireAsCold(t, f, fmt.Sprint(name, renames[i]))
		}
	}
}

func TestSequencesOfEditsArePlannedAsIfEveryLevelWereRead(t *testing.T) {
	for seed := range *runs {
		random, story := rand.New(rand.NewPCG(uint64(seed), 0)), fmt.Sprintln("seed", seed)
		f := fiveLevels(t, seed%4 > 0, seed%2 == 1, [...]mirror.Setting{mirror.On, mirror.On, mirror.On, mirror.On, mirror.Off}[seed%5])
		for range 8 {
			if f.Request = (planner.Request{}); random.IntN(8) == 0 {
				f.Request.Rename = &renames[random.IntN(len(renames))]
			}
			for range random.IntN(2) + random.IntN(2) {
				story += fmt.Sprintln(save(f, saves[random.IntN(len(saves))]))
			}
			if story += fmt.Sprintln("sync", f.Request.Rename); requireAsCold(t, f, story) != nil && len(f.Sync().Conflicts) > 0 {
				f.Request = planner.Request{TakeAll: trace.Model}
				f.Sync()
			}
		}
	}
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}
