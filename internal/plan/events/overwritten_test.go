package events_test

import (
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/planner"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

const fromBoth = "may both have been saved from older copies, and so undo a change to "

// A teammate's change is made in Rodin, so the machine keeps its stamp, and nothing proves that a save of it is stale.
type teammatesChange struct {
	// first is what both clones start with. Only the change writes inRodin and inText.
	first, change   []p.Edit
	inRodin, inText string
}

func firstValueChanges() map[string]teammatesChange {
	const gear = `<org.eventb.core.action `
	own := edit(p.LowText, "lamp :: Tint", "lamp := red")
	stopExtending := func(actions ...string) []p.Edit {
		var xml string
		for _, action := range actions {
			xml += strings.ReplaceAll(partInXML(action), "@", "org.eventb.core.")
		}
		return save(edit(p.LowMachine, `extended="true"`, `extended="false"`), edit(p.LowMachine, gear, xml+gear))
	}
	return map[string]teammatesChange{
		"added":   {nil, stopExtending("act1 load ≔ 0", "act2 lamp ≔ blue"), "lamp ≔ blue", "lamp := blue"},
		"changed": {save(own), save(edit(p.LowMachine, "≔ red", "≔ blue")), "lamp ≔ blue", "lamp := blue"},
		"once left open": {
			stopExtending("act1 load ≔ 0"), save(before(p.LowMachine, "action", "act1", "act2 lamp ≔ blue")), "lamp ≔ blue", "lamp := blue",
		},
	}
}

// clones returns ours and the teammate's, who has made the change.
func (c teammatesChange) clones(t *testing.T) (ours, theirs *p.Files) {
	ours, theirs = start(t), start(t)
	ours.Edit(c.first...).Sync()
	theirs.Edit(c.first...).Sync()
	theirs.Edit(c.change...).Sync()
	return ours, theirs
}

// pull brings the traces and some files, and syncs.
func pull(ours, theirs *p.Files, files ...string) *planner.Plan {
	for _, name := range theirs.Traces.Names() {
		ours.Traces.Put(name, theirs.Traces.Files[name].Data)
	}
	for _, file := range files {
		ours.Edit(edit(file, "", theirs.Text(file)))
	}
	return ours.Sync()
}

// savedOver returns our clone once editors that were open during the pull have saved some files.
func (c teammatesChange) savedOver(t *testing.T, files ...string) *p.Files {
	ours, theirs := c.clones(t)
	var stale []p.Edit
	for _, file := range files {
		stale = append(stale, edit(file, "", ours.Text(file)+"\n"))
	}
	requireListed(t, pull(ours, theirs, p.LowMachine, p.LowText))
	return ours.Edit(stale...)
}

// requireEnd resolves the last conflict, after which both files must have the change, or neither.
func (c teammatesChange) requireEnd(t *testing.T, f *p.Files, side trace.Side, isKept bool) {
	t.Helper()
	conflicts := f.Sync().Conflicts
	if resolve(f, conflicts[len(conflicts)-1], side); len(f.Sync().Conflicts)+len(f.Sync().Pending) > 0 {
		t.Errorf("listed %q", listed(f.Sync()))
	}
	if strings.Contains(f.Text(p.LowMachine), c.inRodin) != isKept || strings.Contains(f.Text(p.LowText), c.inText) != isKept {
		t.Errorf("the change is to be kept: %t; the files have\n%s%s", isKept, f.Text(p.LowMachine), f.Text(p.LowText))
	}
}

func requireConflict(t *testing.T, f *p.Files, reason, base string) {
	t.Helper()
	// It has to outlast the sync that finds it.
	for range 2 {
		if plan := f.Sync(); len(plan.Conflicts) != 1 || !strings.Contains(plan.Conflicts[0].Reason, reason) || plan.Conflicts[0].Base != base {
			t.Fatalf("the conflicts are %+v, want one with %q over %q", plan.Conflicts, reason, base)
		}
	}
}

func TestAFirstValueThatBothSidesAreSavedOverIsAConflict(t *testing.T) {
	for name, c := range firstValueChanges() {
		for _, side := range []trace.Side{planner.Base, trace.Rodin, trace.BSystem} {
			t.Run(name+"/"+string(side), func(t *testing.T) {
				f := c.savedOver(t, p.LowMachine, p.LowText)
				requireConflict(t, f, fromBoth+"the first value of lamp", c.inRodin)
				c.requireEnd(t, f, side, side == planner.Base)
			})
		}
	}
}

func TestAFirstValueThatOneSideIsSavedOverIsAConflict(t *testing.T) {
	for name, c := range firstValueChanges() {
		for file, other := range map[string]trace.Side{p.LowMachine: trace.BSystem, p.LowText: trace.Rodin} {
			t.Run(name+"/"+file, func(t *testing.T) {
				f := c.savedOver(t, file)
				requireConflict(t, f, "from an older copy, and so undo a change to the first value of lamp", c.inRodin)
				c.requireEnd(t, f, other, true)
			})
		}
	}
}

func TestRodinMayLeaveOpenAValueThatItHadNotSeen(t *testing.T) {
	f := firstValueChanges()["once left open"].savedOver(t, p.LowMachine)
	requireConflict(t, f, "the first value of lamp", "lamp ≔ blue")
	resolve(f, f.Sync().Conflicts[0], trace.Rodin)
	requireListed(t, f.Sync(), "the initialisation gives no value to lamp")
}

func variantChanges() map[string]teammatesChange {
	variant := func(expression string) p.Edit {
		return p.Append(p.LowMachine, `<@variant name="v" @label="vrn1" @expression="`+expression+`"/>`)
	}
	const shift = ": act1 gear ≔ gear + 1"
	return map[string]teammatesChange{
		"added": {
			save(rodin(p.LowMachine, "shift"+shift)),
			save(variant("77 − gear"), edit(p.LowMachine, `"shift" org.eventb.core.convergence="0"`, `"shift" org.eventb.core.convergence="1"`)), "77 − gear", "77 - gear",
		},
		"changed": {save(rodin(p.LowMachine, "shift convergent"+shift), variant("9 − gear")), save(edit(p.LowMachine, "9 − gear", "77 − gear")), "77 − gear", "77 - gear"},
	}
}

func allCommitted(_ trace.Side, _ string, data []byte) history.InGit {
	return history.InGit{Staged: draft.ContentDigest(data), IsStaged: true, IsCommitted: true, IsVouched: true}
}

// Saves that are committed before a sync sees them may be anybody's work, so there is no conflict over the whole files.
func TestAVariantThatBothSidesAreSavedOverIsAConflict(t *testing.T) {
	for name, c := range variantChanges() {
		for _, side := range []trace.Side{planner.Base, trace.Rodin, trace.BSystem} {
			t.Run(name+"/"+string(side), func(t *testing.T) {
				f := c.savedOver(t, p.LowMachine, p.LowText)
				f.Git = allCommitted
				requireConflict(t, f, fromBoth+"the variant", c.inRodin)
				c.requireEnd(t, f, side, side == planner.Base)
			})
		}
	}
}

func TestAVariantThatBothFilesListAsUndoneIsNotListedAgain(t *testing.T) {
	for name, c := range variantChanges() {
		t.Run(name, func(t *testing.T) {
			f := c.savedOver(t, p.LowMachine, p.LowText)
			requireListed(t, f.Sync(), "a save undid changes to", "a save undid changes to")
			f.Request = planner.Request{TakeAll: trace.Model}
			requireListed(t, f.Sync())
			if got := inRodin(t, f, p.LowMachine); !strings.HasPrefix(got, "shift convergent") || !strings.Contains(f.Text(p.LowText), c.inText) {
				t.Errorf("Rodin has %q, and B text\n%s", got, f.Text(p.LowText))
			}
		})
	}
}

// conflictOver returns the one that has a name.
func conflictOver(t *testing.T, f *p.Files, name string) planner.Conflict {
	t.Helper()
	conflicts := f.Sync().Conflicts
	at := slices.IndexFunc(conflicts, func(c planner.Conflict) bool { return c.Name == name })
	if at < 0 {
		t.Fatalf("there is no conflict over %s in %+v", name, conflicts)
	}
	return conflicts[at]
}

func TestFilesAreRestoredOneByOne(t *testing.T) {
	const shift = "shift: act1 gear ≔ gear + 1"
	changes := variantChanges()
	changes["renamed event"] = teammatesChange{first: save(rodin(p.LowMachine, shift)), change: save(edit(p.LowMachine, `label="shift"`, `label="raise"`))}
	changes["new event"] = teammatesChange{change: save(rodin(p.LowMachine, shift), edit(p.LowMachine, `label="act1"`, `label="up" org.eventb.core.comment="why"`))}
	for name, c := range changes {
		for _, files := range [][]string{{"low.bum", "low.ref"}, {"low.ref", "low.bum"}} {
			for _, side := range []trace.Side{planner.Base, trace.Model} {
				t.Run(name+"/"+files[0]+"/"+string(side), func(t *testing.T) {
					f := c.savedOver(t, p.LowMachine, p.LowText)
					_, theirs := c.clones(t)
					requireListed(t, resolve(f, conflictOver(t, f, files[0]), side), "conflict low:"+files[1])
					requireListed(t, resolve(f, conflictOver(t, f, files[1]), side))
					got, want := machine(t, f, p.LowMachine), machine(t, theirs, p.LowMachine)
					if len(got.Variants) != len(want.Variants) || inRodin(t, f, p.LowMachine) != inRodin(t, theirs, p.LowMachine) || !strings.Contains(f.Text(p.LowText), c.inText) {
						t.Errorf("the files have\n%s%s", f.Text(p.LowMachine), f.Text(p.LowText))
					}
				})
			}
		}
	}
}

func TestAVariantThatOneFileListsAsUndoneIsOneConflict(t *testing.T) {
	c := variantChanges()["changed"]
	for _, file := range []string{p.LowMachine, p.LowText} {
		f := c.savedOver(t, file)
		requireListed(t, f.Sync(), "a save undid changes to VARIANT")
		if aliases := f.Sync().Conflicts[0].Aliases; !slices.Equal(aliases, []string{"VARIANT", "variant"}) {
			t.Errorf("it goes by %q", aliases)
		}
		c.requireEnd(t, f, planner.Base, true)
	}
}

func TestRestoringAFileKeepsTheEditOfItsStaleSave(t *testing.T) {
	c := teammatesChange{first: save(rodin(p.LowMachine, "shift: grd1 gear > 0, act1 gear ≔ 1")), change: save(edit(p.LowMachine, `label="shift"`, `label="raise"`))}
	f := c.savedOver(t, p.LowMachine).Edit(edit(p.LowMachine, "gear ≔ 1", "gear ≔ 2"))
	requireListed(t, resolve(f, conflictOver(t, f, "low.bum"), planner.Base))
	if got, want := inText(f, p.LowText), "raise = SELECT /* grd1 */ gear > 0 THEN /* act1 */ gear := 2 END"; got != want {
		t.Errorf("B text has %q, want %q", got, want)
	}
}

func TestAnOrderOfGuardsThatIsSavedOverIsAConflict(t *testing.T) {
	const low, high = "low gear > 1", "high gear < 5"
	inXML := func(parts ...string) string {
		return strings.ReplaceAll(partInXML(parts[0])+partInXML(parts[1]), "@", "org.eventb.core.")
	}
	c := teammatesChange{first: save(rodin(p.LowMachine, "shift: "+low+", "+high)), change: save(edit(p.LowMachine, inXML(low, high), inXML(high, low)))}
	for _, files := range [][]string{{p.LowMachine}, {p.LowText}, {p.LowMachine, p.LowText}} {
		f := c.savedOver(t, files...)
		f.Git = allCommitted
		requireConflict(t, f, "undo a change to the order of its guards", "guards in the order high, low")
		requireListed(t, resolve(f, f.Sync().Conflicts[0], planner.Base))
		if got := inText(f, p.LowText); inRodin(t, f, p.LowMachine) != "shift: high gear < 5, low gear > 1" || strings.Index(got, "high") > strings.Index(got, "low") {
			t.Errorf("after a save of %v, Rodin has %q, and B text %q", files, inRodin(t, f, p.LowMachine), got)
		}
	}
}

func TestAnEditThatGivesWayToARestoredFileIsToldOf(t *testing.T) {
	c := teammatesChange{first: save(text(p.LowText, "shift = SELECT gear > 0 THEN gear := 1 END")), change: save(edit(p.LowText, "gear := 1", "gear := 2 || lamp :: Tint"))}
	f := c.savedOver(t, p.LowText).Edit(edit(p.LowText, "gear := 1", "gear := 3"))
	told := resolve(f, conflictOver(t, f, "low.ref"), planner.Base).Diagnostics
	if len(told) != 1 || !strings.Contains(told[0].Message, "your own edits of shift gave way") {
		t.Errorf("told %+v, with\n%s", told, f.Text(p.LowText))
	}
}

func teammatesChanges() []teammatesChange {
	return []teammatesChange{firstValueChanges()["added"], firstValueChanges()["changed"], variantChanges()["added"], variantChanges()["changed"]}
}

func TestATraceThatComesBeforeBothFilesKeepsItsBase(t *testing.T) {
	for _, c := range teammatesChanges() {
		ours, theirs := c.clones(t)
		requireListed(t, pull(ours, theirs), fromBoth)
		requireListed(t, pull(ours, theirs, p.LowText), "Rodin's file may have been saved from an older copy")
		requireListed(t, pull(ours, theirs, p.LowMachine))
	}
}

func TestWhatWasSeenIsDeletedWithoutAConflict(t *testing.T) {
	for _, c := range teammatesChanges() {
		for _, files := range [][]string{{p.LowMachine, p.LowText}, {p.LowMachine}, {p.LowText}} {
			ours, theirs := c.clones(t)
			var back []p.Edit
			for _, file := range files {
				back = append(back, edit(file, "", ours.Text(file)+"\n\n"))
			}
			pull(ours, theirs, p.LowMachine, p.LowText)
			ours.Edit(edit(p.LowMachine, "", ours.Text(p.LowMachine)+"\n"), edit(p.LowText, "", ours.Text(p.LowText)+"\n")).Sync()
			if requireListed(t, ours.Edit(back...).Sync()); strings.Contains(ours.Text(p.LowMachine), c.inRodin) || strings.Contains(ours.Text(p.LowText), c.inText) {
				t.Errorf("after a save of %v, %s is still there", files, c.inRodin)
			}
		}
	}
}

func TestASideThatLacksAllOfAConflictIsAbsentOnce(t *testing.T) {
	c := teammatesChange{change: save(rodin(p.LowMachine, "shift: grd1 gear > 1, grd2 gear < 5, act1 gear ≔ 0"))}
	plan := pull(c.clones(t))
	requireListed(t, plan, fromBoth)
	shown := plan.Conflicts[0]
	if sides := []string{shown.Sides[trace.Rodin], shown.Sides[trace.BSystem]}; strings.Count(shown.Base, "gear") != 3 || !slices.Equal(sides, []string{finding.Absent, finding.Absent}) {
		t.Errorf("the conflict shows %q against %q", shown.Base, sides)
	}
}
