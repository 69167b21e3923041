package events_test

import (
	"strings"
	"testing"

	"kaossync/internal/plan/mirror"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

const (
	fill     = "fill: any nn, grd1 nn ∈ ℕ, grd2 load + nn < most, act1 load ≔ load + nn"
	fillText = "fill = ANY nn WHERE /* grd1 */ nn : NATURAL & /* grd2 */ (load + nn) < most THEN /* act1 */ load := load + nn END"
	up       = "up: grd1 load < 5, act1 load ≔ load + 1"
	upText   = "up = SELECT /* grd1 */ load < 5 THEN /* act1 */ load := load + 1 END"
	closed   = " = SELECT 1=0 THEN skip END"
)

// extended has up at both levels, with a guard more below.
var extended = save(rodin(p.TopMachine, up), rodin(p.LowMachine, "up extends up: grd2 gear > 0"))

func TestRodinToText(t *testing.T) {
	both := func(top string, low ...string) [][]p.Edit {
		return saves(save(rodin(p.TopMachine, top), rodin(p.LowMachine, low...)))
	}
	runAll(t, map[string]story{
		"an extension that adds nothing is left out": {saves: both(fill, "fill extends fill"), topText: fillText, lowText: "-"},
		"one that adds something repeats the rest": {
			saves: saves(extended), lowText: "up = SELECT /* grd1 */ load < 5 & /* grd2 */ gear > 0 THEN /* act1 */ load := load + 1 END",
		},
		"an event that is dropped is closed":    {saves: both(up), lowText: "up" + closed},
		"and so is one with a false guard":      {saves: both(up, "up extends up: grd9 ⊥"), lowText: "up" + closed},
		"and one that goes on under a new name": {saves: both("go", "run refines go"), topText: "go = skip", lowText: "run ref go = skip; go" + closed},
		"a parameter is typed before it is used": {
			saves: both("go: any x, grd1 x > 0", "go extends go"), topText: "go = ANY x_ WHERE /* kaossync.type */ x_ : INTEGER & /* grd1 */ x_ > 0 THEN skip END",
		},
		"a theorem is asserted, and a disjunction bracketed": {
			saves:   both("go: grd1 load = 0 ∨ load = 1, thm1 load < 2, grd2 lamp = red, act1 lamp :∣ lamp' ≠ lamp", "go extends go"),
			topText: "go = SELECT /* grd1 */ (load = 0 or load = 1) & /* grd2 */ lamp = red THEN ASSERT /* thm1 */ load < 2 THEN /* act1 */ lamp : (lamp /= lamp$0) END END",
		},
		"a witness is an equation": {
			saves:   both(fill, "fill refines fill: with nn 1 = nn, act1 load ≔ load + 1"),
			lowText: "fill = BEGIN WITNESS nn = 1 THEN /* act1 */ load := load + 1 END END",
		},
		"any other is listed": {
			saves: both(fill, "fill refines fill: with nn nn > 0"), lowText: "fill = skip", listed: []string{"B text cannot say these witnesses"},
		},
		"an event that is named like a variable gets an alias": {
			saves: both("gear", "gear extends gear: grd1 gear = 0"), topText: "gear_ev = skip", lowText: "gear_ev = SELECT /* grd1 */ gear = 0 THEN skip END",
		},
		"and so does one whose name a variable takes later": {
			saves:   saves(extended, save(edit(p.Top, `"dataValues": [`, `"dataValues": [{ "name": "up", "type": "BOOL", "isVariable": true }, `))),
			top:     up,
			topText: strings.Replace(upText, "up", "up_ev", 1), lowText: "up_ev = SELECT /* grd1 */ load < 5 & /* grd2 */ gear > 0 THEN /* act1 */ load := load + 1 END",
		},
		"and one that does not refine its namesake": {saves: both("go", "go"), lowText: "go_ev = skip; go" + closed},
		"a merge": {
			saves:   saves(save(rodin(p.TopMachine, "aa", "bb"), rodin(p.LowMachine, "aa refines aa,bb"))),
			lowText: "aa_ev ref aa, bb = skip; aa" + closed + "; bb" + closed,
		},
		"a formula that cannot be read keeps its event back": {
			saves: both("go: grd1 load ⊞ 1", "go extends go"), topText: "-", lowText: "-", listed: []string{"pending top:go"},
		},
		"a closure goes when the event is taken up again": {saves: append(both(up), save(rodin(p.LowMachine, "up extends up"))), lowText: "-"},
		"or when it goes above": {
			saves: append(both("go"), save(edit(p.TopMachine, `<org.eventb.core.event name="go"`, `<x name="go"`), edit(p.TopMachine, `"go"></org.eventb.core.event>`, `"go"/>`))), topText: "-", lowText: "-",
		},
	})
}

func TestTextToRodin(t *testing.T) {
	top := func(events string) [][]p.Edit { return saves(save(text(p.TopText, events))) }
	low := func(events string) [][]p.Edit {
		return saves(save(rodin(p.TopMachine, fill, up), rodin(p.LowMachine, "fill extends fill", "up extends up")), save(text(p.LowText, events)))
	}
	runAll(t, map[string]story{
		"labels are counted up, and the refinement inherits it": {
			saves: top("go = ANY nn WHERE nn : 1..3 & /* room */ load < 9 THEN load := nn || lamp :: Tint END"),
			top:   "go: any nn, grd1 nn ∈ 1‥3, room load < 9, act1 load ≔ nn, act2 lamp :∈ Tint", low: "go extends go", lowText: "-",
			topText: "go = ANY nn WHERE nn : 1..3 & /* room */ load < 9 THEN load := nn || lamp :: Tint END",
		},
		"a bare assignment": {saves: top("go = load := 1"), top: "go: act1 load ≔ 1"},
		"an operation":      {saves: top("go(nn) = PRE nn : NATURAL THEN SELECT nn > 1 THEN load := nn END END"), top: "go: any nn, grd1 nn ∈ ℕ, grd2 nn > 1, act1 load ≔ nn"},
		"and its refinement, in which the precondition still holds": {
			saves: saves(save(text(p.TopText, "go(nn) = PRE nn : 1..3 THEN load :: 0..nn END"), text(p.LowText, "go(nn) = load := nn - 1")), save(edit(p.TopText, "1..3", "1..4"))),
			low:   "go refines go: any nn, grd1 nn ∈ 1‥4, act1 load ≔ nn − 1", lowText: "go(nn) = load := nn - 1",
		},
		"a typing that B alone had becomes a guard": {saves: top("go = ANY nn WHERE /* kaossync.type */ nn : BOOL THEN skip END"), top: "go: any nn, nn.type nn ∈ BOOL"},
		"other substitutions are kept and listed": {
			saves: top("go = BEGIN IF load = 0 THEN load := 1 END END"), top: "-", low: "-", lowText: "-", listed: []string{"the substitution IF … has no Event-B counterpart"},
		},
		"and so is an error":         {saves: top("go = SELECT load = red THEN skip END"), top: "-", listed: []string{"pending top:go"}},
		"and a parameter that hides": {saves: top("go = ANY load WHERE load : BOOL THEN skip END"), top: "-", listed: []string{"the parameter load hides"}},
		"a copy with more is an extension": {
			saves: low("up = SELECT load < 5 & gear > 0 THEN load := load + 1 || gear := 0 END"), low: "fill extends fill; up extends up: grd2 gear > 0, act2 gear ≔ 0",
		},
		"a copy with less is not": {saves: low("up = SELECT load < 3 THEN load := load + 1 END"), low: "fill extends fill; up refines up: grd1 load < 3, act1 load ≔ load + 1"},
		"ref and WITNESS": {
			saves: low("one ref fill = BEGIN WITNESS nn = 1 THEN load := load + 1 END END; fill" + closed), low: "one refines fill: with nn nn = 1, act1 load ≔ load + 1; up extends up",
		},
		"a guard that is added above takes no label of one below": {
			saves: saves(extended, save(edit(p.TopText, "load < 5", "load < 5 & lamp = red"))),
			top:   "up: grd1 load < 5, grd3 lamp = red, act1 load ≔ load + 1", low: "up extends up: grd2 gear > 0",
			lowText: "up = SELECT /* grd1 */ load < 5 & /* grd3 */ lamp = red & /* grd2 */ gear > 0 THEN /* act1 */ load := load + 1 END",
		},
		"the gate holds back one that does": {
			saves: saves(extended, save(edit(p.TopText, "load < 5", "load < 5 & /* grd2 */ lamp = red"))),
			top:   up, listed: []string{"conflict top:up: carrying it to Rodin would break event up in rodin/low.bum"},
		},
	})
}

func TestMerge(t *testing.T) {
	one := save(rodin(p.TopMachine, up), rodin(p.LowMachine, "up extends up"))
	unlabelled := save(text(p.TopText, "go = SELECT load > 1 & load < 7 /* not too much */ THEN load := 2 END"))
	clash := save(edit(p.TopMachine, "&lt; 5", "&lt; 6"), edit(p.TopText, "< 5", "< 7"), edit(p.TopText, "load + 1", "load + 2"))
	deleteInText := save(edit(p.TopText, "up = SELECT\n    /* grd1 */ load < 5\n  THEN\n    /* act1 */ load := load + 1\n  END", ""))
	// Until a save shows that the editor has the event, one without it may be stale.
	seen := save(edit(p.TopText, "SETS", "SETS "))
	twice := save(before(p.TopMachine, "guard", "grd1", "act2 lamp ≔ red"), edit(p.TopText, "load + 1", "load + 1 || /* set */ lamp := blue"))
	runAll(t, map[string]story{
		"a guard on one side and an action on the other": {
			saves: saves(one, save(edit(p.TopMachine, "&lt; 5", "&lt; 6"), edit(p.TopText, "load + 1", "load+2"))),
			top:   "up: grd1 load < 6, act1 load ≔ load + 2", topText: "up = SELECT /* grd1 */ load < 6 THEN /* act1 */ load := load+2 END",
		},
		"one guard on both sides":                          {saves: saves(one, clash), top: "up: grd1 load < 6, act1 load ≔ load + 1", listed: []string{"its guard grd1 was changed both"}},
		"a choice decides only that guard":                 {saves: saves(one, clash), take: trace.Rodin, top: "up: grd1 load < 6, act1 load ≔ load + 2"},
		"the model is no side":                             {saves: saves(one, clash), take: trace.Model, listed: []string{"take rodin or bsystem"}},
		"changes that do not fit together":                 {saves: saves(one, twice), listed: []string{"do not fit together (action set: lamp is assigned twice)"}},
		"then a choice takes all of one side":              {saves: saves(one, twice), take: trace.BSystem, top: up + ", set lamp ≔ blue"},
		"a guard without a label keeps Rodin's":            {saves: saves(unlabelled, save(edit(p.TopText, "load > 1 & load < 7", "lamp = red & load > 1 & load < 8"))), top: "go: grd3 lamp = red, grd1 load > 1, grd2 load < 8, act1 load ≔ 2"},
		"and gets none from there":                         {saves: saves(unlabelled, save(edit(p.TopMachine, `"grd2"`, `"most"`), edit(p.TopMachine, "&lt; 7", "&lt; 7"))), topText: "go = SELECT load > 1 & load < 7 /* not too much */ THEN load := 2 END"},
		"a label follows":                                  {saves: saves(one, save(edit(p.TopText, "grd1", "room"), edit(p.TopMachine, "&lt; 5", "&lt; 6"))), top: "up: room load < 6, act1 load ≔ load + 1"},
		"and so does the order of the guards":              {saves: saves(unlabelled, save(edit(p.TopText, "load > 1 & load < 7", "load < 7 & load > 1"))), top: "go: grd2 load < 7, grd1 load > 1, act1 load ≔ 2"},
		"an edit of an inherited guard ends the extension": {saves: saves(extended, save(edit(p.LowText, "< 5", "< 4"))), top: up, low: "up refines up: grd1 load < 4, grd2 gear > 0, act1 load ≔ load + 1"},
		"unless it is made above too":                      {saves: saves(extended, save(edit(p.LowText, "< 5", "< 4"), edit(p.TopText, "< 5", "< 4"))), low: "up extends up: grd2 gear > 0"},
		"a refinement waits for a conflict above":          {saves: saves(extended, clash), listed: []string{"conflict top:up", "pending low:up"}},
		"a deletion in B text is to be confirmed":          {saves: saves(one, seen, deleteInText), top: up, low: "up extends up", listed: []string{"conflict top:up: deleted in B text"}},
		"it takes mere extensions along":                   {saves: saves(one, seen, deleteInText), take: trace.BSystem, top: "-", low: "-"},
		"and leaves the others what they had":              {saves: saves(extended, seen, deleteInText), mayDelete: true, top: "-", low: "up: grd1 load < 5, grd2 gear > 0, act1 load ≔ load + 1"},
		"or it is taken back":                              {saves: saves(one, seen, deleteInText), take: trace.Model, topText: upText},
		"it never takes an edit along":                     {saves: saves(one, append(save(clash[0]), deleteInText...)), mayDelete: true, listed: []string{"deleted in B text, and changed in Rodin"}},
		"a rename in B text meets an edit in Rodin": {
			saves: saves(one, save(edit(p.TopText, "up =", "rise ="), clash[0])), top: "rise: grd1 load < 6, act1 load ≔ load + 1", low: "rise extends rise", lowText: "-",
		},
		"a rename in Rodin meets an edit in B text": {
			saves:   saves(one, save(edit(p.TopMachine, `"up"`, `"rise"`), edit(p.LowMachine, `"up"`, `"rise"`), clash[1])),
			topText: "rise = SELECT /* grd1 */ load < 7 THEN /* act1 */ load := load + 1 END", lowText: "-",
		},
		"one rename on both sides keeps the base": {
			saves: saves(unlabelled, save(edit(p.TopText, "go =", "run ="), edit(p.TopText, "> 1", "> 0"), edit(p.TopMachine, `"go"`, `"run"`), edit(p.LowMachine, `"go"`, `"run"`))),
			top:   "run: grd1 load > 0, grd2 load < 7, act1 load ≔ 2",
		},
		"two renames do not make two events": {
			saves:  saves(unlabelled, save(edit(p.TopText, "go =", "walk ="), edit(p.TopMachine, `"go"`, `"run"`), edit(p.LowMachine, `"go"`, `"run"`))),
			listed: []string{"conflict top:run: renamed from go in Rodin", "conflict top:walk: renamed from go in B text"},
		},
		"a rename above, and of what refines it": {
			saves: saves(extended, save(edit(p.TopText, "up =", "rise ="), edit(p.LowText, "up =", "rise ="))), low: "rise extends rise: grd2 gear > 0",
		},
		"a rename below alone": {
			saves: saves(extended, save(edit(p.LowText, "up =", "up"+closed+"; rise ref up ="))), low: "rise extends up: grd2 gear > 0",
		},
		"and back, in Rodin": {
			saves:   saves(save(rodin(p.TopMachine, up), rodin(p.LowMachine, "rise extends up: grd2 gear > 0")), save(edit(p.LowText, "> 0", " >0")), save(edit(p.LowMachine, `"rise"`, `"up"`))),
			lowText: "up = SELECT /* grd1 */ load < 5 & /* grd2 */ gear >0 THEN /* act1 */ load := load + 1 END",
		},
		"a renamed variable is no edit": {
			saves: saves(one, save(clash[1], edit(p.TopMachine, "load", "cargo"), edit(p.LowMachine, "load", "cargo"), edit(p.TopMachine, "cargo.", "load."))),
			top:   "up: grd1 cargo < 7, act1 cargo ≔ cargo + 1",
		},
		"a variable and its last use go in one sync": {
			saves: saves(save(rodin(p.LowMachine, "go: grd1 gear − 1 > 0")), save(
				edit(p.LowMachine, "gear − 1", "load"), edit(p.Low, `{ "name": "gear", "type": "NATURAL", "isVariable": true, "initial": "0" }, `, ""))),
			lowText: "go = SELECT /* grd1 */ load > 0 THEN skip END",
		},
		"a machine that is lost gets its events back": {saves: saves(unlabelled, save(p.Edit{File: p.TopMachine})), top: "go: grd1 load > 1, grd2 load < 7, act1 load ≔ 2"},
	})
}

func TestAStaleSaveUndoesNothingInSilence(t *testing.T) {
	for file, edits := range map[string][2]p.Edit{
		p.TopText:    {edit(p.TopMachine, "&lt; 5", "&lt; 6"), edit(p.TopText, "load + 1", "load + 2")},
		p.TopMachine: {edit(p.TopText, "< 5", "< 6"), edit(p.TopMachine, "&lt; 5", "&lt; 7")},
	} {
		f := start(t)
		f.Edit(rodin(p.TopMachine, up), rodin(p.LowMachine, "up extends up")).Sync()
		old := f.Text(file)
		f.Edit(edits[0]).Sync()
		f.Edit(edit(file, "", old), edits[1])
		for range 2 {
			if got := listed(f.Sync()); len(got) != 1 || !strings.Contains(got[0], "older copy, and so undo a change to its guard grd1") {
				t.Errorf("after a stale save of %s: %q", file, got)
			}
		}
	}
}

func TestARodinFileOfUnknownDescentDeletesNothing(t *testing.T) {
	f := start(t)
	old := f.Text(p.TopMachine)
	f.Edit(text(p.TopText, "go = load := 1")).Sync()
	f.Edit(edit(p.TopMachine, "", old), edit(p.TopMachine, `revision="`, `revision="9`))
	if got := listed(f.Sync()); len(got) == 0 || !strings.Contains(got[0], "conflict top:go: Rodin's file may have been saved from an older copy") {
		t.Errorf("listed %q", got)
	}
}

func TestAStaleRodinSaveFollowsARename(t *testing.T) {
	f := start(t)
	f.Edit(rodin(p.TopMachine, up), rodin(p.LowMachine, "up extends up")).Sync()
	old := f.Text(p.TopMachine)
	f.Edit(edit(p.TopText, "up =", "rise =")).Sync()
	plan := f.Edit(edit(p.TopMachine, "", old), edit(p.TopMachine, "&lt; 5", "&lt; 6")).Sync()
	if got, want := inText(f, p.TopText), "rise = SELECT /* grd1 */ load < 6 THEN /* act1 */ load := load + 1 END"; got != want || len(listed(plan)) > 0 {
		t.Errorf("B text has %s, and it lists %q", got, listed(plan))
	}
}

func TestAClosedEventStaysClosedWhenItGetsAnAliasAbove(t *testing.T) {
	f := start(t)
	f.Edit(edit("model/deep.json", "", `{"version": 1, "name": "deep", "parent": "low", "dataValues": [{"name": "on", "type": "BOOL", "isVariable": true}]}`)).Sync()
	f.Edit(rodin(p.LowMachine, "go: act1 gear ≔ 1")).Sync()
	requireListed(t, f.Edit(rodin(p.TopMachine, "go")).Sync())
	if got, text := inRodin(t, f, "rodin/deep.bum"), inText(f, "bsystem/deep.ref"); got != "-" || !strings.Contains(text, "go_ev"+closed) {
		t.Errorf("Rodin has %s, and B text %s", got, text)
	}
}

func TestFirstValues(t *testing.T) {
	narrow := edit(p.LowText, "lamp :: Tint", "lamp := red")
	f := start(t)
	f.Edit(narrow).Sync()
	if start := machine(t, f, p.LowMachine).Events[0]; start.Extended || len(start.Actions) != 3 || start.Actions[1].Text != "lamp ≔ red" {
		t.Fatalf("Rodin has %+v", start)
	}
	if f.Edit(edit(p.LowMachine, "≔ red", "≔ blue")).Sync(); !strings.Contains(f.Text(p.LowText), "lamp := blue") {
		t.Fatalf("B text has\n%s", f.Text(p.LowText))
	}
	f.Edit(edit(p.Top, `"initial": "0"`, `"initial": "1"`), edit(p.LowMachine, "≔ blue", "≔ red"), edit(p.LowText, "lamp := blue", "lamp :: {blue}"))
	if got := listed(f.Sync()); len(got) != 1 || !strings.Contains(got[0], "the first value of lamp was changed both") {
		t.Errorf("listed %q", got)
	}
	if !strings.Contains(f.Text(p.LowMachine), "load ≔ 1") || !strings.Contains(f.Text(p.LowText), "load := 1") {
		t.Errorf("the copies do not follow the model:\n%s%s", f.Text(p.LowMachine), f.Text(p.LowText))
	}
}

func TestAFirstValueThatRodinLeavesOutIsListed(t *testing.T) {
	got := listed(start(t).Edit(edit(p.LowMachine, `extended="true"`, `extended="false"`)).Sync())
	if len(got) != 1 || !strings.Contains(got[0], "the initialisation gives no value to load, lamp") {
		t.Errorf("listed %q", got)
	}
}

func TestVariant(t *testing.T) {
	variant := p.Append(p.LowMachine, `<@variant name="v" @expression="9 − gear"/>`)
	shift := save(rodin(p.LowMachine, "shift convergent: act1 gear ≔ gear + 1"), variant)
	runAll(t, map[string]story{
		"a new event from B text is held to it":     {saves: saves(shift, save(edit(p.LowText, "EVENTS", "EVENTS go = skip;"))), low: "go convergent; shift convergent: act1 gear ≔ gear + 1"},
		"one from B text makes the new events so":   {saves: saves(save(edit(p.LowText, "\nEND\n", "\nVARIANT 9 - gear\nEVENTS go = skip\nEND\n"))), low: "go convergent"},
		"it is listed once it would mean otherwise": {saves: saves(shift, save(rodin(p.LowMachine, "go"))), listed: []string{"the variant, as the convergent events must be exactly the new ones", "these events are convergent or anticipated: shift"}},
	})
	f := start(t)
	if f.Edit(shift...).Sync(); !strings.Contains(f.Text(p.LowText), "\nVARIANT\n  9 - gear\nINITIALISATION") {
		t.Errorf("B text has\n%s", f.Text(p.LowText))
	}
	if f.Edit(rodin(p.LowMachine, "go")).Sync(); strings.Contains(f.Text(p.LowText), "\nVARIANT") {
		t.Errorf("B text still has\n%s", f.Text(p.LowText))
	}
}

func TestTurningItOn(t *testing.T) {
	f := start(t)
	f.Events = mirror.Off
	f.Edit(rodin(p.TopMachine, up, "same: act1 load ≔ 0", "mine: act1 load ≔ 1", "empty", "full: act1 load ≔ 3"), rodin(p.LowMachine, "up extends up"),
		text(p.TopText, "same = load := 0; mine = load := 2; empty = load := 4; full = skip"), edit(p.LowText, "lamp :: Tint", "lamp := red"))
	if got := strings.Join(listed(f.Sync()), "\n"); !strings.Contains(got, "has lamp :∈ Tint in Rodin, and lamp ≔ red here") || !strings.Contains(got, "same ends at this level in Rodin") {
		t.Errorf("while off, it lists\n%s", got)
	}
	if f.Events = mirror.AsBefore; len(f.Sync().Writes) > 0 {
		t.Error("it does not stay off")
	}
	f.Events = mirror.On
	if got := listed(f.Sync()); len(got) != 1 || !strings.Contains(got[0], "conflict top:mine: Rodin and B text each have a body") {
		t.Errorf("listed %q", got)
	}
	if got, want := inText(f, p.TopText), upText+"; same = load := 0; mine = load := 2; empty = load := 4; full = BEGIN /* act1 */ load := 3 END"; got != want {
		t.Errorf("B text has\n%s\nwant\n%s", got, want)
	}
	if got := inRodin(t, f, p.TopMachine); !strings.Contains(got, "mine: act1 load ≔ 1; empty: act1 load ≔ 4") {
		t.Errorf("Rodin has %s", got)
	}
}

func TestAnOldCopyInTextDoesNotEndAnExtension(t *testing.T) {
	f := start(t)
	f.Events = mirror.Off
	f.Edit(rodin(p.TopMachine, up), rodin(p.LowMachine, "up extends up"), text(p.LowText, "up = load := 0")).Sync()
	f.Events = mirror.On
	if got := listed(f.Sync()); len(got) != 1 || !strings.Contains(got[0], "conflict low:up") {
		t.Errorf("listed %q", got)
	}
}

func TestALinkThatBranchesDisputeEndsWhereTheSidesAgree(t *testing.T) {
	f := start(t)
	f.Edit(extended...).Sync()
	traced := string(f.Traces.Files["low.trace"].Data)
	for line := range strings.Lines(traced) {
		if strings.HasPrefix(line, "event\t") {
			f.Traces.Put("low.trace", []byte(strings.Replace(traced, line, line+strings.Replace(line, "gear > 0", "gear > 1", 1), 1)))
		}
	}
	if got := listed(f.Sync()); len(got) > 0 || string(f.Traces.Files["low.trace"].Data) != traced {
		t.Errorf("listed %q, with the trace\n%s", got, f.Traces.Files["low.trace"].Data)
	}
}
