package events_test

import (
	"fmt"
	"strings"
	"testing"

	p "kaossync/internal/testkit/plantest"
)

// Each name is retyped under autosave, and passes through nothing or through another's name.
func TestARetypedNameLeavesOnlyItsLastSpelling(t *testing.T) {
	for name, c := range map[string]struct{ file, old, format, spellings string }{
		"a label in Rodin":              {p.TopMachine, `label="room"`, `label="%s"`, "r,,t,typ,typed"},
		"a label in B text":             {p.TopText, "/* typ */", "/* %s */", "t,,r,room,rooms"},
		"a first label in B text":       {p.TopText, "most>1", "/* %s */ most>1", ",s,safe,safer"},
		"a variant in Rodin":            {p.LowMachine, "5−gear", "%s", "5−,,6−ge,6−gear"},
		"a constant in the model":       {p.Top, `{ "name": "most"`, `{ "name": "%s", "type": "BOOL" }, { "name": "most"`, "fil,fill,filled"},
		"an event in Rodin":             {p.LowMachine, `label="shift"`, `label="%s"`, "s,,f,fill,fills"},
		"an event in B text":            {p.LowText, "shift =", "%s =", "s,f,fill,fills"},
		"Rodin's label of a bare guard": {p.TopMachine, `label="safe"`, `label="%s"`, "s,,grd1,grd12"},
	} {
		t.Run(name, func(t *testing.T) {
			atOnce, f := handwritten(t), handwritten(t)
			open, spellings := f.Text(c.file), strings.Split(c.spellings, ",")
			for _, spelling := range spellings {
				f.Edit(edit(c.file, "", open), edit(c.file, c.old, fmt.Sprintf(c.format, spelling))).Sync()
			}
			atOnce.Edit(edit(c.file, c.old, fmt.Sprintf(c.format, spellings[len(spellings)-1]))).Sync()
			requireTexts(t, f, textsOf(atOnce))
		})
	}
}

func TestAParameterThatIsRenamedInTextKeepsItsComment(t *testing.T) {
	f := start(t)
	f.Edit(rodin(p.LowMachine, "shift: any nn, grd1 nn ∈ ℕ"), edit(p.LowMachine, `identifier="nn"`, `identifier="nn" org.eventb.core.comment="how far"`)).Sync()
	f.Edit(edit(p.LowText, "THEN", " THEN")).Sync()
	requireListed(t, f.Edit(edit(p.LowText, " nn ", " by ")).Sync())
	if got := machine(t, f, p.LowMachine).Event("shift").Parameters; len(got) != 1 || got[0].Name != "by" || got[0].Comment != "how far" {
		t.Errorf("the parameters are %+v", got)
	}
}
