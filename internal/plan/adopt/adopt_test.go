package adopt_test

import (
	"fmt"
	"strings"
	"testing"

	"kaossync/internal/plan/adopt"
	p "kaossync/internal/testkit/plantest"
)

func component(file, inside string) p.Edit {
	root := map[bool]string{true: `@machineFile version="5"`, false: `@contextFile version="3"`}[strings.HasSuffix(file, ".bum")]
	xml := "<" + root + ` @configuration="@fwd">` + inside + "</" + strings.Fields(root)[0] + ">"
	return p.Edit{File: "rodin/" + file, New: strings.ReplaceAll(xml, "@", "org.eventb.core.")}
}

func TestUnasked(t *testing.T) {
	refined, sees := `<@refinesMachine name="a" @target="low"/>`, `<@seesContext name="b" @target="aside"/>`
	for name, c := range map[string]struct {
		edits []p.Edit
		want  string
	}{
		"a refinement":                             {[]p.Edit{component("next.bum", refined)}, "[next.bum]"},
		"an extension":                             {[]p.Edit{component("more.buc", `<@extendsContext name="a" @target="top_ctx"/>`)}, "[more.buc]"},
		"a refinement of that":                     {[]p.Edit{component("next.bum", refined), component("last.bum", `<@refinesMachine name="a" @target="next"/>`)}, "[next.bum last.bum]"},
		"a context by itself":                      {[]p.Edit{component("aside.buc", "")}, "[]"},
		"one that a refinement sees":               {[]p.Edit{component("aside.buc", ""), component("next.bum", refined+sees)}, "[next.bum aside.buc]"},
		"one that has yet to arrive":               {[]p.Edit{component("next.bum", refined+sees)}, "[]"},
		"one whose abstraction has lost its model": {[]p.Edit{component("next.bum", refined), {File: p.Low}}, "[]"},
		"what may be a renamed machine":            {[]p.Edit{component("next.bum", `<@refinesMachine name="a" @target="top"/>`), {File: p.LowMachine}}, "[]"},
	} {
		f := p.Synced(t, c.edits...)
		if got := adopt.Unasked(f.Translated(), f.Saves()); fmt.Sprint(got) != c.want {
			t.Errorf("%s: got %v, want %s", name, got, c.want)
		}
	}
}
