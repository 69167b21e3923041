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
