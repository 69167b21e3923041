package layering_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/testkit/projecttest"
)

// build makes a project from each file's items.
func build(items projecttest.Files) projecttest.Files {
	files := projecttest.Files{}
	for file, list := range items {
		if strings.HasSuffix(file, ".bum") {
			files[file] = projecttest.Machine(list)
		} else {
			files[file] = projecttest.Context(list)
		}
	}
	return files
}

// levels spells each level as "name(context, machine) <parent +used -dropped".
func levels(plan *planner.Plan) string {
	var all []string
	for _, level := range plan.Model.Levels {
		text := fmt.Sprintf("%s(%s, %s)", level.Name, level.Context, level.Machine)
		if level.Parent != nil {
			text += " <" + level.Parent.Name
		}
		for _, used := range level.Uses {
			text += " +" + used.Name
		}
		for _, dropped := range level.Dropped {
			text += " -" + dropped
		}
		all = append(all, text)
	}
	slices.Sort(all)
	return strings.Join(all, " | ")
}

// adoptUntouched adopts what is new, and checks that Rodin's files stay as they are, then and at the next sync.
func adoptUntouched(t *testing.T, w *projecttest.Workspace) *planner.Plan {
	t.Helper()
	before := w.Folder("rodin")
	plan := w.Adopt()
	if w.WantQuiet(); !maps.Equal(before, w.Folder("rodin")) {
		t.Errorf("Rodin's files changed: %v", plan.Changes)
	}
	return plan
}

func wantNoTrouble(t *testing.T, plan *planner.Plan) {
	t.Helper()
	for _, trouble := range projecttest.Troubles(plan) {
		t.Error(trouble)
	}
}

const (
	counter = "variable n | invariant n n ∈ ℕ | action n n ≔ 0"
	kept    = "variable n | action n n ≔ 0"
)

var shapes = []struct {
	name   string
	items  projecttest.Files
	levels string
}{
	{"a context for each machine", projecttest.Files{
		"c0.buc": "set S", "c1.buc": "extends c0 | set T", "m0.bum": "sees c0 | " + counter, "m1.bum": "refines m0 | sees c1 | " + kept,
	}, "m0(c0, m0) | m1(c1, m1) <m0"},
	{"a refinement with no new context", projecttest.Files{
		"c0.buc": "set S", "m0.bum": "sees c0 | " + counter, "m1.bum": "refines m0 | sees c0 | " + kept,
	}, "m0(c0, m0) | m1(, m1) <m0"},
	{"contexts alone", projecttest.Files{"c0.buc": "set S", "c1.buc": "extends c0 | constant s | axiom s s ∈ S"}, "c0(c0, ) | c1(c1, ) <c0"},
	{"a machine alone", projecttest.Files{"m.bum": counter}, "m(, m)"},
	{"several seen contexts", projecttest.Files{"a.buc": "set A", "b.buc": "set B", "m.bum": "sees a | sees b | variable f | invariant f f ∈ A ⇸ B"},
		"a(a, ) | b(b, ) | m(, m) +a +b"},
	{"a diamond of contexts", projecttest.Files{
		"o.buc": "set O", "a.buc": "extends o | set A", "b.buc": "extends o | set B", "c.buc": "extends a | extends b | extends o", "m.bum": "sees c | sees a",
	}, "a(a, ) <o | b(b, ) <o | m(c, m) +a +b | o(o, )"},
	{"a second context that does not extend the first", projecttest.Files{
		"c0.buc": "set S", "c1.buc": "set T", "m0.bum": "sees c0 | " + counter, "m1.bum": "refines m0 | sees c0 | sees c1 | " + kept,
	}, "c1(c1, ) | m0(c0, m0) | m1(, m1) <m0 +c1"},
	{"branches that reuse a name", projecttest.Files{
		"m.bum": counter, "a.bum": "refines m | variable x | invariant x x ∈ BOOL | " + kept, "b.bum": "refines m | variable x | invariant x x ⊆ ℤ | " + kept,
	}, "a(, a) <m | b(, b) <m | m(, m)"},
	{"two roots on one context", projecttest.Files{"c.buc": "set S", "a.bum": "sees c | " + counter, "b.bum": "sees c | " + counter},
		"a(, a) +c | b(, b) +c | c(c, )"},
	{"unrelated contexts that reuse a name", projecttest.Files{"a.buc": "set S", "b.buc": "constant S | axiom s S ∈ BOOL"}, "a(a, ) | b(b, )"},
	{"a dropped variable", projecttest.Files{
		"m0.bum": counter, "m1.bum": "refines m0 | variable k | invariant k k ∈ 0‥n | invariant glue k = n | action k k ≔ 0", "m2.bum": "refines m1 | variable k | action k k ≔ 0",
	}, "m0(, m0) | m1(, m1) <m0 -n | m2(, m2) <m1"},
	{"an initialisation of its own", projecttest.Files{
		"m0.bum": "variable n | invariant n n ∈ ℕ | action n n :∈ ℕ",
		"m1.bum": "refines m0 | variable n | variable k | variable j | invariant k {k, j} ⊆ ℕ | action a n, k :∣ n' = k' | action b j ≔ 1",
	}, "m0(, m0) | m1(, m1) <m0"},
	{"a machine named like its variable", projecttest.Files{"n.bum": counter}, "n_1(, n)"},
	{"names that are no identifiers", projecttest.Files{"0 base.buc": "set S", "my-machine.bum": "sees 0 base | " + counter, "END.bum": "refines my-machine | sees 0 base | " + kept},
		"END(, END) <my-machine | my-machine(0 base, my-machine)"},
	{"a formula that is plainly true", projecttest.Files{"m0.bum": counter, "m1.bum": "refines m0 | theorem t ⊤ | " + kept, "c.buc": "axiom a ⊤ | theorem t ⊤"},
		"c(c, ) | m0(, m0) | m1(, m1) <m0"},
	{"the user's own STRING", projecttest.Files{"c.buc": "set STRING | set FLOAT | constant s | axiom s s ∈ STRING → FLOAT"}, "c(c, )"},
	{"names that are keywords in ASCII", projecttest.Files{"c.buc": "set NAT | constant or | constant NATURAL | axiom a or ∈ NAT | axiom b NATURAL ∈ ℕ → NAT"}, "c(c, )"},
}

func TestShapes(t *testing.T) {
	for _, shape := range shapes {
		t.Run(shape.name, func(t *testing.T) {
			w := projecttest.New(t, "rodin", build(shape.items))
			plan := adoptUntouched(t, w)
			wantNoTrouble(t, plan)
			if got := levels(plan); got != shape.levels {
				t.Errorf("got  %s\nwant %s", got, shape.levels)
			}
			w.WantSameMeaning()
		})
	}
}

func TestBrokenProjectsStayUntouched(t *testing.T) {
	for name, items := range map[string]projecttest.Files{
		"a missing context":          {"m.bum": "sees gone | variable s | invariant s s ∈ S | " + counter},
		"a missing machine":          {"m.bum": "refines gone | " + counter},
		"a cycle of contexts":        {"a.buc": "extends b | set A", "b.buc": "extends a | set B", "m.bum": counter},
		"a cycle of machines":        {"a.bum": "refines b", "b.bum": "refines a", "m.bum": counter},
		"a context no longer seen":   {"c.buc": "set S", "m.bum": "sees c | " + counter, "m1.bum": "refines m | " + kept},
		"one name in two contexts":   {"a.buc": "set S", "b.buc": "set S", "both.bum": "sees a | sees b", "m.bum": counter},
		"a variable that comes back": {"m.bum": counter, "m1.bum": "refines m", "m2.bum": "refines m1 | " + counter},
	} {
		t.Run(name, func(t *testing.T) {
			w := projecttest.New(t, "rodin", build(items))
			plan := adoptUntouched(t, w)
			if !strings.Contains(w.Text("model/m.json"), `"name": "n"`) {
				t.Errorf("the sound variable n was not adopted: %v", projecttest.Troubles(plan))
			}
		})
	}
}
