package events_test

import (
	"regexp"
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	p "kaossync/internal/testkit/plantest"
	"kaossync/trace"
)

var machines = []string{p.TopMachine, p.LowMachine, p.TopText, p.LowText}

// handwritten returns levels whose events have labels, comments and wording of the user's on both sides, all of it seen.
func handwritten(t *testing.T) *p.Files {
	f := start(t)
	f.PropagateDeletions = true
	comment := func(file, label string) p.Edit {
		return edit(file, `label="`+label+`"`, `label="`+label+`" org.eventb.core.comment="about `+label+`"`)
	}
	f.Edit(rodin(p.TopMachine, "fill: any nn, typ nn∈ℕ, room load+nn<most, act1 load≔load+nn"), comment(p.TopMachine, "room"), comment(p.TopMachine, "fill"))
	f.Edit(rodin(p.LowMachine, "fill refines fill: room load+gear<most, with nn gear=nn, act1 load≔load+gear", "shift convergent: lim gear<5, act1 gear≔gear+1"))
	f.Edit(p.Append(p.LowMachine, `<@variant name="v" @label="left" @expression="5−gear"/>`), comment(p.LowMachine, "left"), comment(p.LowMachine, "nn")).Sync()
	f.Edit(edit(p.TopText, "EVENTS\n", "EVENTS\n  drain =\n    SELECT load>0 & // not empty\n      lamp=red & /* it is safe */\n      most>1 THEN load:=0 END;\n")).Sync()
	f.Edit(edit(p.TopMachine, `"grd2"`, `"safe"`), comment(p.TopMachine, "safe"), edit(p.LowText, "5 - gear", "5-gear /* gears left */")).Sync()
	f.Edit(edit(p.LowText, "\nEND\n", ";\n  drain = SELECT load>0 & lamp=red & most>1 & gear=0 & gear<9 THEN load:=0 END\nEND\n")).Sync()
	for _, file := range machines {
		f.Edit(edit(file, "", f.Text(file)+"\n"))
	}
	requireListed(t, f.Sync())
	return f
}

var stamp = regexp.MustCompile(`kaossync.revision="[^"]*"`)

func textsOf(f *p.Files) (all string) {
	for _, file := range machines {
		all += stamp.ReplaceAllString(f.Text(file), "")
	}
	return all
}

func requireTexts(t *testing.T, f *p.Files, want string) {
	t.Helper()
	if requireListed(t, f.Sync()); textsOf(f) != want {
		t.Errorf("the files have\n%s\nwant\n%s", textsOf(f), want)
	}
}

// A cut takes out of a file what each pattern matches, with a sync after each.
type cut struct {
	file     string
	patterns []string
}

func (c cut) apply(t *testing.T, f *p.Files) {
	t.Helper()
	for _, pattern := range c.patterns {
		found := regexp.MustCompile("(?s)" + pattern).FindString(f.Text(c.file))
		if found == "" {
			t.Fatalf("%s lacks %s:\n%s", c.file, pattern, f.Text(c.file))
		}
		if plan := f.Edit(edit(c.file, found, "")).Sync(); len(plan.Changes) == 0 {
			t.Fatalf("the deletion of %q is not carried: %q", found, listed(plan))
		}
	}
}

func element(tag, label string) string {
	return `<org.eventb.core.` + tag + ` [^<]*label="` + label + `"[^<]*/>`
}

var cuts = map[string]cut{
	"a bare guard of B text":        {p.TopText, []string{`lamp=red & /\* it is safe \*/`}},
	"a labelled guard of B text":    {p.TopText, []string{`&\s*/\* room.*?most`}},
	"two guards, one by one":        {p.TopText, []string{`load>0 &`, `lamp=red &`}},
	"an event of B text":            {p.LowText, []string{`shift =.*?END;`}},
	"a guard, and then its event":   {p.LowText, []string{`&\s*gear=0`, `;\s*drain =.*?END`}},
	"a refinement of B text":        {p.LowText, []string{`fill =.*?END\s*END;`}},
	"an event that is extended":     {p.TopText, []string{`drain =.*?END;`}},
	"the copy of an abstract guard": {p.LowText, []string{`most>1 &`}},
	"the variant of B text":         {p.LowText, []string{`\bVARIANT.*?\*/`}},
	"a guard in Rodin":              {p.TopMachine, []string{element("guard", "safe")}},
	"the only action in Rodin":      {p.TopMachine, []string{`<org.eventb.core.action [^<]*"load ≔ 0" org.eventb.core.label="act1"/>`}},
	"a witness in Rodin":            {p.LowMachine, []string{element("witness", "nn")}},
	"the variant in Rodin":          {p.LowMachine, []string{element("variant", "left")}},
	"a refinement in Rodin":         {p.LowMachine, []string{`<org.eventb.core.event [^<]*label="drain".*?</org.eventb.core.event>`}},
}

func TestWhatIsCutAndPastedBackHasItsOldText(t *testing.T) {
	for name, c := range cuts {
		t.Run(name, func(t *testing.T) {
			f := handwritten(t)
			want, whole := textsOf(f), f.Text(c.file)
			c.apply(t, f)
			requireTexts(t, f.Edit(edit(c.file, "", whole)), want)
		})
	}
}

func TestAGuardThatIsPastedElsewhereKeepsItsLabelAndComment(t *testing.T) {
	f := handwritten(t)
	cuts["a bare guard of B text"].apply(t, f)
	requireListed(t, f.Edit(edit(p.TopText, "most>1", "most>2 & lamp=red")).Sync())
	const want = "drain: grd1 load > 0, grd3 most > 2, safe lamp = red, act1 load ≔ 0"
	if got := inRodin(t, f, p.TopMachine); !strings.Contains(got, want) || !strings.Contains(f.Text(p.TopMachine), "about safe") {
		t.Errorf("Rodin has %q, want %q with its comment", got, want)
	}
}

func TestAnEventThatReturnsChangedKeepsTheRest(t *testing.T) {
	f := handwritten(t)
	whole := f.Text(p.LowText)
	cuts["an event of B text"].apply(t, f)
	requireListed(t, f.Edit(edit(p.LowText, "", whole), edit(p.LowText, "gear < 5", "gear < 4")).Sync())
	if got, want := inRodin(t, f, p.LowMachine), "shift convergent: lim gear<4, act1 gear≔gear+1"; !strings.Contains(got, want) {
		t.Errorf("Rodin has %q, want %q", got, want)
	}
}

func TestAnotherGuardUnderAnOldLabelIsNew(t *testing.T) {
	f := handwritten(t)
	cuts["a labelled guard of B text"].apply(t, f)
	if requireListed(t, f.Edit(edit(p.TopText, "nn : NATURAL", "nn : NATURAL & /* room */ nn < 3")).Sync()); strings.Contains(f.Text(p.TopMachine), "about room") {
		t.Errorf("the old comment is back:\n%s", f.Text(p.TopMachine))
	}
}

func TestAnEventThatEndedBelowStillDoes(t *testing.T) {
	f := handwritten(t)
	cuts["a refinement in Rodin"].apply(t, f)
	want, whole := textsOf(f), f.Text(p.TopText)
	cuts["an event that is extended"].apply(t, f)
	requireTexts(t, f.Edit(edit(p.TopText, "", whole)), want)
}

func TestAnEventThatLosesItsAbstractionLeavesTheVariantInText(t *testing.T) {
	f := handwritten(t)
	cuts["an event that is extended"].apply(t, f)
	if got := inRodin(t, f, p.LowMachine); !strings.Contains(got, "drain convergent") || !strings.Contains(f.Text(p.LowText), "5-gear") {
		t.Errorf("Rodin has %q, and B text\n%s", got, f.Text(p.LowText))
	}
}

func TestARefinementWithTheAbstractLabelsReturnsWhole(t *testing.T) {
	f := start(t)
	f.PropagateDeletions = true
	f.Edit(rodin(p.TopMachine, "go: grd1 load>1"), rodin(p.LowMachine, "go refines go: grd1 load>2")).Sync()
	f.Edit(edit(p.LowText, "THEN", " THEN")).Sync()
	want, whole := textsOf(f), f.Text(p.LowText)
	cut{p.LowText, []string{`EVENTS.*?skip\s*END`}}.apply(t, f)
	requireTexts(t, f.Edit(edit(p.LowText, "", whole)), want)
}

// Without the event, B can say the variant.
func TestAConvergentRefinementReturnsConvergent(t *testing.T) {
	f := start(t)
	f.PropagateDeletions = true
	f.Edit(rodin(p.TopMachine, "go: grd1 load>1"), rodin(p.LowMachine, "run refines go convergent: grd1 load>2"))
	f.Edit(p.Append(p.LowMachine, `<@variant name="v" @label="vrn1" @expression="gear"/>`)).Sync()
	f.Edit(edit(p.LowText, "load > 2", "load  > 2")).Sync()
	whole := f.Text(p.LowText)
	cut{p.LowText, []string{`run ref.*?END;`}}.apply(t, f)
	if f.Edit(edit(p.LowText, "", whole)).Sync(); !strings.HasPrefix(inRodin(t, f, p.LowMachine), "run refines go convergent") {
		t.Errorf("Rodin has %q", inRodin(t, f, p.LowMachine))
	}
}

func TestAFirstValueThatIsTakenBackExtendsAgain(t *testing.T) {
	f := handwritten(t)
	want := textsOf(f)
	f.Edit(edit(p.LowText, "load := 0 ||", "load := 7 ||")).Sync()
	requireTexts(t, f.Edit(edit(p.LowText, "load := 7 ||", "load := 0 ||")), want)
}

// Naming an event takes back an edit that is in no conflict, which is how an undo leaves it.
func TestADeletionThatIsNotYetCarriedCanBeRefused(t *testing.T) {
	for name, event := range map[string]string{"a bare guard of B text": "drain", "an event of B text": "shift", "the variant of B text": "VARIANT", "a guard in Rodin": "drain"} {
		t.Run(name, func(t *testing.T) {
			f, c := handwritten(t), cuts[name]
			want, level := textsOf(f), map[bool]string{true: "low", false: "top"}[strings.Contains(c.file, "low")]
			f.Edit(edit(c.file, regexp.MustCompile("(?s)"+c.patterns[0]).FindString(f.Text(c.file)), ""))
			resolve(f, planner.Conflict{ConflictID: planner.ConflictID{Model: level, Key: trace.Key{Kind: "event", Name: event}}}, planner.Base)
			if requireListed(t, f.Sync()); strings.Join(strings.Fields(textsOf(f)), "") != strings.Join(strings.Fields(want), "") {
				t.Errorf("the files have\n%s\nwant\n%s", textsOf(f), want)
			}
		})
	}
}

func TestTheBaseComesBackWithItsComments(t *testing.T) {
	const comment = ` org.eventb.core.comment="why"`
	for name, c := range map[string]teammatesChange{
		"an event":  {change: save(rodin(p.LowMachine, "shift: grd7 gear>1"), edit(p.LowMachine, `label="shift"`, `label="shift"`+comment))},
		"a guard":   {first: save(rodin(p.LowMachine, "shift: act1 gear ≔ 0")), change: save(before(p.LowMachine, "action", "act1", "grd7 gear>1"), edit(p.LowMachine, `label="grd7"`, `label="grd7"`+comment))},
		"a variant": {first: variantChanges()["added"].first, change: append(variantChanges()["added"].change, edit(p.LowMachine, `label="vrn1"`, `label="grd7"`+comment))},
		"a first value": {
			first: save(edit(p.LowText, "lamp :: Tint", "lamp := red")), change: save(edit(p.LowMachine, `≔ red" org.eventb.core.label="lamp.init"`, `≔blue" org.eventb.core.label="grd7"`+comment)),
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := c.savedOver(t, p.LowMachine, p.LowText)
			f.Git = allCommitted
			requireListed(t, resolve(f, f.Sync().Conflicts[0], planner.Base))
			if got := f.Text(p.LowMachine); !strings.Contains(got, comment) || !strings.Contains(got, "grd7") {
				t.Errorf("Rodin has\n%s", got)
			}
		})
	}
}
