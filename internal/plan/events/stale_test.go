package events_test

import (
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

func resolve(f *p.Files, c planner.Conflict, side trace.Side) *planner.Plan {
	f.Request = planner.Request{Decisions: map[planner.ConflictID]trace.Side{c.ConflictID: side}}
	defer func() { f.Request = planner.Request{} }()
	return f.Sync()
}

func requireListed(t *testing.T, plan *planner.Plan, want ...string) {
	t.Helper()
	if !slices.EqualFunc(listed(plan), want, strings.Contains) {
		t.Fatalf("listed %q, want %q", listed(plan), want)
	}
}

// Rodin's editor misses a change to a guard, and that of B text misses the event's return. Both then save without the guard.
func TestWhatBothSidesAreSavedOverIsAConflict(t *testing.T) {
	const above, guard = "go: act1 load ≔ 1", "gear > 1"
	for name, c := range map[string]struct {
		// written is the event in B text. The editors leave it as leftInText and leftInRodin.
		written, leftInText, leftInRodin, restored string
	}{
		"an event":                   {"shift = SELECT " + guard + " THEN gear := 0 END", "", "", "shift: grd1 gear > 3, act1 gear ≔ 0"},
		"a guard":                    {"shift = SELECT " + guard + " THEN gear := 0 END", "shift = gear := 0", "shift: act1 gear ≔ 0", "shift: grd1 gear > 3, act1 gear ≔ 0"},
		"all that an extension adds": {"go = SELECT " + guard + " THEN load := 1 END", "", "go extends go", "go extends go: grd1 gear > 3"},
	} {
		for side, want := range map[trace.Side]string{planner.Base: c.restored, trace.Rodin: c.leftInRodin, trace.BSystem: c.leftInRodin} {
			t.Run(name+"/"+string(side), func(t *testing.T) {
				f := start(t)
				bareText := f.Text(p.LowText)
				if f.Edit(text(p.LowText, c.written)); strings.HasPrefix(c.written, "go") {
					f.Edit(rodin(p.TopMachine, above))
				}
				f.Sync()
				oldMachine := f.Text(p.LowMachine)
				f.Edit(edit(p.LowText, guard, "gear > 3")).Sync()
				resolve(f, f.Edit(edit(p.LowText, "", bareText)).Sync().Conflicts[0], trace.Rodin)

				lastEvent := oldMachine[strings.LastIndex(oldMachine, "<org.eventb.core.event "):strings.LastIndex(oldMachine, "</")]
				if f.Edit(edit(p.LowMachine, "", oldMachine), edit(p.LowMachine, lastEvent, ""), edit(p.LowText, "", bareText)); c.leftInRodin != "" {
					f.Edit(rodin(p.LowMachine, c.leftInRodin))
				}
				if c.leftInText != "" {
					f.Edit(text(p.LowText, c.leftInText))
				}
				requireListed(t, f.Sync(), "may both have been saved from older copies")
				plan := f.Sync()
				if requireListed(t, plan, "undo a change to its guard grd1"); !strings.Contains(plan.Conflicts[0].Base, "gear > 3") {
					t.Errorf("the conflict shows %q", plan.Conflicts[0].Base)
				}
				requireListed(t, resolve(f, plan.Conflicts[0], side))
				requireListed(t, f.Sync())
				if got := strings.Trim(inRodin(t, f, p.LowMachine), "-"); got != want || strings.Contains(inText(f, p.LowText), "gear > 3") != (side == planner.Base) {
					t.Errorf("Rodin has %q, want %q; B text has %q", got, want, inText(f, p.LowText))
				}
			})
		}
	}
}

func TestAnEventFromAnEditorThatMissedTheVariantBecomesConvergent(t *testing.T) {
	f := start(t)
	open := f.Text(p.LowMachine)
	f.Edit(edit(p.LowText, "INITIALISATION", "VARIANT 9 - gear\nINITIALISATION")).Sync()
	requireListed(t, f.Edit(edit(p.LowMachine, "", open), rodin(p.LowMachine, "shift: act1 gear ≔ gear + 1")).Sync())
	if got := inRodin(t, f, p.LowMachine); !strings.HasPrefix(got, "shift convergent") || !strings.Contains(f.Text(p.LowText), "9 - gear") {
		t.Errorf("Rodin has %q, and B text\n%s", got, f.Text(p.LowText))
	}
}

func TestAnEventThatWasInheritedWaitsForAConflictAbove(t *testing.T) {
	f := start(t)
	oldLow := f.Text(p.LowMachine)
	f.Edit(text(p.TopText, "go = SELECT load > 1 THEN skip END")).Sync()
	f.Edit(edit(p.TopMachine, "load &gt; 1", "load &gt; 2"), edit(p.TopText, "> 1 THEN skip", "> 3 THEN load := 0"))
	f.Edit(edit(p.LowMachine, "", oldLow), rodin(p.LowMachine, "go refines go: grd2 gear > 0"))
	f.Sync()
	requireListed(t, f.Sync(), "conflict top:go", "pending low:go: it is not carried to B text: it waits for the event go")
	f.Request = planner.Request{TakeAll: trace.BSystem}
	requireListed(t, f.Sync())
	if got, want := inRodin(t, f, p.LowMachine), "go extends go"; got != want {
		t.Errorf("Rodin has %q, want %q", got, want)
	}
}

func TestARepairLeavesOutOnlyTheEventThatHasLostItsAbstraction(t *testing.T) {
	f := start(t)
	oldLow := f.Text(p.LowMachine)
	f.Edit(text(p.TopText, "go = load := 1"), text(p.LowText, "shift = gear := 1")).Sync()
	f.Edit(edit(p.TopText, "SETS", "SETS ")).Sync()
	plan := f.Edit(edit(p.TopMachine, `"go"`, `"run"`), edit(p.LowMachine, "", oldLow), rodin(p.LowMachine, "stop: act1 gear ≔ 0")).Sync()
	requireListed(t, plan)
	if got, want := inRodin(t, f, p.LowMachine), "shift: act1 gear ≔ 1; stop: act1 gear ≔ 0"; got != want {
		t.Errorf("Rodin has %q, want %q", got, want)
	}
}
