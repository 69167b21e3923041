//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"kaossync/bsystem"
	"kaossync/rodinxml"
)

// A watched is an example's workspace under a real daemon.
type watched struct {
	*testing.T
	dir, log string
	daemon   *daemon
}

func watchExample(t *testing.T, example string) *watched {
	w := &watched{T: t, dir: t.TempDir(), log: filepath.Join(t.TempDir(), "log")}
	w.run("init", "--example", example)
	t.Cleanup(func() {
		if log, _ := os.ReadFile(w.log); t.Failed() {
			t.Logf("log:\n%s", log)
		}
	})
	w.start()
	return w
}

func (w *watched) must(err error) {
	if w.Helper(); err != nil {
		w.Fatal(err)
	}
}

func (w *watched) start() {
	d, err := startDaemon(w.dir, w.log, nil)
	w.must(err)
	w.daemon = d
	w.Cleanup(d.kill)
	w.await(w.log, "in sync")
}

func (w *watched) run(args ...string) {
	w.Helper()
	if out, err := exec.Command("kaossync", append([]string{"-C", w.dir}, args...)...).CombinedOutput(); err != nil {
		w.Fatalf("kaossync %v: %v\n%s", args, err, out)
	}
}

func (w *watched) path(name string) string { return filepath.Join(w.dir, name) }

func (w *watched) read(path string) string {
	data, err := os.ReadFile(path)
	w.must(err)
	return string(data)
}

func (w *watched) await(path, pattern string) {
	w.Helper()
	w.must(awaitMatch(path, regexp.MustCompile(pattern), true))
}

// A stage is the level of an example that a test edits.
type stage struct{ example, level, text, concept, other string }

var stages = []stage{
	{"landing-gear", "lg_system_ref_1", "lg_system_ref_1.ref", "Handle", "lg_system_ref_0"},
	{"ertms", "ertms_etcs_case_study", "ertms_etcs_case_study.sys", "TRAIN", "ertms_etcs_case_study_ref_1"},
}

// An addition is one backward rule's edit, in Rodin and in B text, and what it puts in the model.
type addition struct {
	rule, element, file string
	rodin               []string
	// text has pairs of an old and a new piece of B text.
	text  []string
	model string
}

func additions(concept string) []addition {
	constant := func(rule, name, axiom, property, model string) addition {
		return addition{rule, name, "_ctx.buc", []string{"add", "constant", name, "+", "add", "axiom", "axm_" + name, axiom},
			[]string{"\nCONSTANTS\n  ", "\nCONSTANTS\n  " + name + ", ", "\nVARIABLES", " &\n  " + property + "\nVARIABLES"}, model}
	}
	return []addition{
		{"1", "Depot", "_ctx.buc", []string{"add", "carrierSet", "Depot"}, []string{"\nSETS\n", "\nSETS\n  Depot;\n"}, `"name": "Depot"`},
		{"enumeration", "Colour", "_ctx.buc",
			[]string{"add", "carrierSet", "Colour", "+", "add", "constant", "red", "+", "add", "constant", "green", "+", "add", "axiom", "colours", "partition(Colour, {red}, {green})"},
			[]string{"\nSETS\n", "\nSETS\n  Colour = {red, green};\n"}, `"name": "Colour",\s+"elements": \["red", "green"\]`},
		constant("3", "paint", "paint ∈ Depot → Colour", "paint : Depot --> Colour", `(?s)"attributes".*"name": "paint",\s+"domain": "Depot",\s+"range": "Colour"`),
		constant("4", "home", "home ∈ "+concept+" ⇸ Depot", "home : "+concept+" +-> Depot", `(?s)"relations".*"name": "home",\s+"domain": "`+concept+`",\s+"range": "Depot"`),
		constant("5", "Yard", "Yard ⊆ Depot", "Yard <: Depot", `"name": "Yard",\s+"parent": "Depot"`),
		{"6", "blue", "_ctx.buc", []string{"add", "constant", "blue", "+", "set", "axiom", "colours", "partition(Colour, {red}, {green}, {blue})"},
			[]string{"{red, green}", "{red, green, blue}"}, `"elements": \["red", "green", "blue"\]`},
		constant("7", "north", "north ∈ Depot", "north : Depot", `"name": "north",\s+"concept": "Depot"`),
		constant("8", "livery", "livery ∈ Colour", "livery : Colour", `(?s)"dataValues".*"name": "livery",\s+"type": "Colour"`),
		{"2", "(staffed|Depot)", ".bum",
			[]string{"add", "variable", "staffed", "+", "add", "invariant", "inv_staffed", "staffed ⊆ Depot", "+", "add", "action", "INITIALISATION/act_staffed", "staffed ≔ ∅"},
			[]string{"\nVARIABLES\n  ", "\nVARIABLES\n  staffed, ", "\nINITIALISATION\n", " &\n  staffed <: Depot\nINITIALISATION\n  staffed := {} ||\n"},
			`"name": "Depot",[^}]*"variableName": "staffed"`},
	}
}

func TestEachAdditionReachesTheModel(t *testing.T) {
	for _, s := range stages {
		for _, side := range []string{"rodin", "bsystem"} {
			t.Run(s.example+"/"+side, func(t *testing.T) {
				t.Parallel()
				w := watchExample(t, s.example)
				model, other := w.path("model/"+s.level+".json"), w.read(w.path("model/"+s.other+".json"))
				for _, add := range additions(s.concept) {
					saved, opposite := w.path("rodin/"+s.level+add.file), w.path("bsystem/"+s.text)
					if side == "rodin" {
						w.must(editComponent(saved, add.rodin...))
					} else {
						saved, opposite = opposite, saved
						w.must(os.WriteFile(saved, []byte(strings.NewReplacer(add.text...).Replace(w.read(saved))), 0o666))
					}
					asSaved := w.read(saved)
					w.await(model, add.model)
					w.await(w.log, fmt.Sprintf(`model/%s\.json: \w+ %s \(rule %s\)`, s.level, add.element, add.rule))
					w.await(opposite, add.rodin[2])
					if w.read(saved) != asSaved {
						t.Errorf("rule %s: the file that was saved was written", add.rule)
					}
				}
				if w.read(w.path("model/"+s.other+".json")) != other {
					t.Errorf("the model %s changed", s.other)
				}
				w.run("status", "--exit-code")
				w.must(w.daemon.stop("TERM"))
			})
		}
	}
}

func TestEachModelEditReachesBothTargets(t *testing.T) {
	for _, s := range stages {
		t.Run(s.example, func(t *testing.T) {
			t.Parallel()
			w := watchExample(t, s.example)
			for _, edit := range []struct{ old, with, file, rodin, text string }{
				{`"concepts": [`, `"concepts": [{"name": "Depot"}, `, "_ctx.buc", `identifier="Depot"`, `Depot`},
				{`{"name": "Depot"}`, `{"name": "Depot", "individuals": ["north"]}`, "_ctx.buc", `partition\(Depot, \{north\}\)`, `north : Depot`},
				{`"dataSets": [`, `"dataSets": [{"name": "Colour", "elements": ["red"]}, `, "_ctx.buc", `partition\(Colour, \{red\}\)`, `Colour = \{red\}`},
				{`["red"]`, `["red", "green"]`, "_ctx.buc", `\{red\}, \{green\}`, `Colour = \{red, green\}`},
				{`"attributes": [`, `"attributes": [{"name": "paint", "domain": "Depot", "range": "Colour", "isVariable": true}, `, ".bum", `paint ∈ T_paint`, `paint : T_paint`},
				{`"name": "paint",`, `"name": "paint", "isFunctional": true,`, "_ctx.buc", `T_paint = Depot ⇸ Colour`, `Depot \+-> Colour`},
				{`"predicates": [`, `"predicates": [{"name": "neverRed", "formula": "red /: ran(paint)"}, `, ".bum", `red ∉ ran\(paint\)`, `red /: ran\(paint\)`},
				{`red /: ran`, `green /: ran`, ".bum", `label="neverRed"[^>]*green ∉ ran`, `neverRed \*/ green /: ran`},
			} {
				w.must(replaceIn(w.path("model/"+s.level+".json"), edit.old, edit.with))
				w.await(w.path("rodin/"+s.level+edit.file), edit.rodin)
				w.await(w.path("bsystem/"+s.text), edit.text)
			}
			w.run("status", "--exit-code")
			w.must(w.daemon.stop("INT"))
		})
	}
}

func TestAGuardEditChangesJustTheTheoremsThatUseIt(t *testing.T) {
	t.Parallel()
	w := watchExample(t, "ertms")
	machine := w.path("rodin/ertms_etcs_case_study_ref_1.bum")
	goalMachine := w.path("rodin/ertms_etcs_case_study_ref_1_goals.bum")
	events := func() []bsystem.Event {
		doc, err := rodinxml.Parse("m.bum", []byte(w.read(goalMachine)))
		w.must(err)
		return doc.Component().Events
	}
	before := events()
	w.must(editComponent(machine, "set", "guard", "AssignMAtoTrain/grd5", "len ∈ 1‥77"))
	w.await(goalMachine, `1‥77`)
	var changed []string
	for i, after := range events() {
		if after.Label != before[i].Label || !after.Extended && after.Guards[0].Text != before[i].Guards[0].Text {
			changed = append(changed, after.Label)
		}
	}
	if want := []string{"ComputeTrainMA.enables.AssignMAtoTrain", "AssignMAtoTrain.enables.MoveTrainFollowingItsMA"}; !reflect.DeepEqual(changed, want) {
		t.Errorf("%v changed, want %v", changed, want)
	}
	w.run("status", "--exit-code")
}

func TestRecoveryAfterKill(t *testing.T) {
	t.Parallel()
	w := watchExample(t, "landing-gear")
	model, context := w.path("model/lg_system_ref_0.json"), w.path("rodin/lg_system_ref_1_ctx.buc")
	recoveries := 0
	for round := range 8 {
		inModel, inRodin := fmt.Sprint("Modelled", round), fmt.Sprint("Specified", round)
		w.must(editComponent(context, "add", "carrierSet", inRodin))
		w.must(replaceIn(model, `"concepts": [`, `"concepts": [{"name": "`+inModel+`"}, `))
		// The kill aims at each phase of the transaction in turn. Where it comes too late, the outcome must be the same.
		phase := w.path(".kaossync/local/history/*" + []string{".staging", ".swapping"}[round%2])
		for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
			if journals, _ := filepath.Glob(phase); len(journals) > 0 || strings.Contains(w.read(w.log), inModel) {
				break
			}
		}
		w.daemon.kill()
		w.start()
		recoveries += strings.Count(w.read(w.log), "interrupted")
		for file, name := range map[string]string{
			"model/lg_system_ref_0.json": inModel, "rodin/lg_system_ref_0_ctx.buc": inModel, "bsystem/lg_system_ref_0.sys": inModel,
			"model/lg_system_ref_1.json": inRodin, "rodin/lg_system_ref_1_ctx.buc": inRodin, "bsystem/lg_system_ref_1.ref": inRodin,
		} {
			if count := strings.Count(w.read(w.path(file)), name); count != 1 {
				t.Fatalf("%s has %s %d times", file, name, count)
			}
		}
		w.run("status", "--exit-code")
	}
	t.Logf("%d kills cut a transaction short", recoveries)
}
