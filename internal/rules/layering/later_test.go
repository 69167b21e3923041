package layering_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/testkit/projecttest"
)

func TestComponentsCreatedLater(t *testing.T) {
	w := projecttest.New(t, "rodin", build(projecttest.Files{"c0.buc": "set S", "m0.bum": "sees c0 | " + counter}))
	adoptUntouched(t, w)
	w.AdoptsOnRequest = true
	for file, text := range build(projecttest.Files{
		"c1.buc": "extends c0 | set T", "m1.bum": "refines m0 | sees c1 | " + kept,
		"aside.buc": "extends c0 | constant n | axiom n n ∈ S", "other.bum": "sees c0 | variable s | invariant s s ∈ S",
	}) {
		w.Save("rodin/"+file, text)
	}
	if plan := w.Sync(); len(plan.Pending) != 4 || len(plan.Writes) > 0 {
		t.Errorf("a sync should only list the four components: %v, %d writes", plan.Pending, len(plan.Writes))
	}
	plan := adoptUntouched(t, w)
	wantNoTrouble(t, plan)
	if got, want := levels(plan), "aside(aside, ) +m0 | m0(c0, m0) | m1(c1, m1) <m0 | other(, other) +m0"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	w.WantSameMeaning()
}

// adoptedChain has three machines, of which the first has the one context.
func adoptedChain(t *testing.T) *projecttest.Workspace {
	w := projecttest.New(t, "rodin", build(projecttest.Files{
		"c0.buc": "set S", "m0.bum": "sees c0 | " + counter, "m1.bum": "refines m0 | sees c0 | " + kept, "m2.bum": "refines m1 | sees c0 | " + kept,
	}))
	adoptUntouched(t, w)
	return w
}

func TestContextMadeForAnAdoptedMachine(t *testing.T) {
	for name, c := range map[string]struct {
		context string
		seers   []string
		levels  string
	}{
		"the last machine":      {"extends c0 | set T", []string{"m2"}, "m0(c0, m0) | m1(, m1) <m0 | m2(c1, m2) <m1"},
		"a machine and its own": {"extends c0 | set T", []string{"m1", "m2"}, "m0(c0, m0) | m1(c1, m1) <m0 | m2(, m2) <m1"},
		"one that stands apart": {"set T", []string{"m2"}, "c1(c1, ) | m0(c0, m0) | m1(, m1) <m0 | m2(, m2) <m1 +c1"},
	} {
		t.Run(name, func(t *testing.T) {
			w := adoptedChain(t)
			w.Save("rodin/c1.buc", projecttest.Context(c.context))
			for _, machine := range c.seers {
				if file := "rodin/" + machine + ".bum"; strings.HasPrefix(c.context, "extends") {
					w.Replace(file, `target="c0"`, `target="c1"`)
				} else {
					w.Save(file, projecttest.Add(w.Text(file), "sees c1"))
				}
			}
			w.Save("rodin/m2.bum", projecttest.Add(w.Text("rodin/m2.bum"), "variable t", "invariant t t ⊆ T", "action t t ≔ ∅"))
			w.Sync()
			plan := adoptUntouched(t, w)
			wantNoTrouble(t, plan)
			if got := levels(plan); got != c.levels {
				t.Errorf("got  %s\nwant %s", got, c.levels)
			}
			if !strings.Contains(w.Text("bsystem/m2.ref"), "<: T") {
				t.Errorf("the B text lacks the new variable:\n%s", w.Text("bsystem/m2.ref"))
			}
			w.WantSameMeaning()
		})
	}
}

// renamed returns the workspace after Rodin has added an x to the components' names.
func renamed(t *testing.T, w *projecttest.Workspace, names []string) *projecttest.Workspace {
	var pairs []string
	for _, name := range names {
		pairs = append(pairs, `target="`+name+`"`, `target="`+name+`x"`, "rodin/"+name+".", "rodin/"+name+"x.")
	}
	rename, files := strings.NewReplacer(pairs...), projecttest.Files{}
	for file, text := range w.Folder("") {
		if strings.HasPrefix(file, "rodin/") {
			file, text = rename.Replace(file), rename.Replace(text)
		}
		files[file] = text
	}
	return projecttest.New(t, "", files)
}

func TestComponentsRenamedInRodin(t *testing.T) {
	start := adoptedChain(t)
	commands := map[string]func(*projecttest.Workspace) *planner.Plan{"sync": (*projecttest.Workspace).Sync, "adopt": (*projecttest.Workspace).Adopt}
	for names, want := range map[string]string{
		"m1":          "m0(c0, m0) | m1(, m1x) <m0 | m2(, m2) <m1",
		"c0 m0":       "m0(c0x, m0x) | m1(, m1) <m0 | m2(, m2) <m1",
		"c0 m0 m1 m2": "m0(c0x, m0x) | m1(, m1x) <m0 | m2(, m2x) <m1",
	} {
		for command, run := range commands {
			t.Run(fmt.Sprint(command, " ", names), func(t *testing.T) {
				w := renamed(t, start, strings.Fields(names))
				before := w.Folder("rodin")
				plan := run(w)
				wantNoTrouble(t, plan)
				if got := levels(plan); got != want {
					t.Errorf("got  %s\nwant %s", got, want)
				}
				if w.WantQuiet(); !maps.Equal(before, w.Folder("rodin")) {
					t.Errorf("Rodin's files changed: %v", plan.Changes)
				}
				w.WantSameMeaning()
			})
		}
	}
}
