package layering_test

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/domainjson"
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/testkit/projecttest"
	"kaossync/trace"
)

const camilleText = "org.eventb.texttools.text_representation"

// A modelEdit changes one field, or reports that the element has none such.
type modelEdit func(el *domainjson.Element) bool

// same is a set under another spelling, so that no other element breaks.
func same(set string) string { return fmt.Sprintf(`(%s) \/ (%[1]s)`, set) }

func reword(field *string, as func(string) string) bool {
	had := *field != ""
	if had {
		*field = as(*field)
	}
	return had
}

var modelEdits = map[string]modelEdit{
	"comment": func(el *domainjson.Element) bool { el.Comment += "checked"; return true },
	"formula": func(el *domainjson.Element) bool {
		return reword(&el.Formula, func(p string) string { return "(" + p + ") ∧ 1 < 2" })
	},
	"type": func(el *domainjson.Element) bool {
		return reword(&el.Type, same) || reword(&el.Concept, same) || reword(&el.Range, same) || reword(&el.Parent, same)
	},
	"initial": func(el *domainjson.Element) bool {
		if el.Initial.Form != domainjson.InitialValue {
			return false
		}
		el.Initial = domainjson.Initial{Form: domainjson.InitialIn, Text: "{" + el.Initial.Text + "}"}
		return true
	},
	"item": func(el *domainjson.Element) bool {
		if len(el.Elements) == 0 {
			return false
		}
		el.Elements = append(el.Elements, "one_more")
		return true
	},
}

// sampleEvery thins the edits out, unless projects are named in the environment.
const sampleEvery = 5

func TestAdoptedElementsAreEditedInPlace(t *testing.T) {
	eachCollection(t, func(t *testing.T, projects []project) {
		for _, p := range projects {
			if len(p.types) == 0 {
				continue
			}
			t.Run(p.name, func(t *testing.T) {
				t.Parallel()
				w := projecttest.New(t, "rodin", p.files)
				adopted := w.Adopt()
				bindings := slices.DeleteFunc(slices.Concat(slices.Collect(adopted.Bindings)...), func(b planner.Binding) bool { return b.Side != trace.Rodin })
				if len(bindings) != len(adopted.Model.Levels) || len(bindings) == 0 {
					t.Fatalf("%d of %d levels are bound", len(bindings), len(adopted.Model.Levels))
				}
				for _, binding := range bindings {
					editEachElement(t, w, binding)
				}
			})
		}
	})
}

func editEachElement(t *testing.T, adopted *projecttest.Workspace, binding planner.Binding) {
	doc := binding.Level.Doc
	possible := 0
	for i, el := range doc.Model().Elements {
		for _, field := range slices.Sorted(maps.Keys(modelEdits)) {
			model := doc.Model().Clone()
			if !modelEdits[field](&model.Elements[i]) {
				continue
			}
			if possible++; possible%sampleEvery != 2 && os.Getenv(projectsVariable) == "" {
				continue
			}
			t.Run(model.Name+"/"+el.Name+"/"+field, func(t *testing.T) {
				text, err := doc.Update(model)
				if err != nil {
					t.Fatal(err)
				}
				w := adopted.Clone(t)
				w.Save(doc.File(), string(text))
				checkEdit(t, w, ownLabels(binding, &el))
				if w.Text(doc.File()) != string(text) {
					t.Errorf("the edited model was rewritten:\n%s", w.Text(doc.File()))
				}
			})
		}
	}
}

// ownLabels lists the names that an element declares, and the labels of the formulas that say what it does.
func ownLabels(binding planner.Binding, el *domainjson.Element) []string {
	var labels []string
	for _, link := range binding.Reading.Links {
		if source := binding.Level.Source(link.Key); source == nil || source.ID != el.ID {
			continue
		}
		labels = append(labels, link.Key.Name)
		for _, carrier := range link.Carriers {
			labels = append(labels, carrier.Label)
		}
	}
	return labels
}

func checkEdit(t *testing.T, w *projecttest.Workspace, own []string) {
	before := w.Folder("rodin")
	plan := w.Sync()
	after := w.Folder("rodin")
	was := items(before)
	if len(plan.Conflicts) > 0 {
		isGenerated := func(key itemKey) bool { return was[key].generated && slices.Contains(own, key.label) }
		if !slices.ContainsFunc(slices.Collect(maps.Keys(was)), isGenerated) || !maps.Equal(before, after) {
			t.Errorf("only a generated element may conflict, and then nothing is written: %v", plan.Conflicts)
		}
		return
	}
	wantNoTrouble(t, plan)
	if maps.Equal(before, after) {
		t.Error("the edit did not reach Rodin")
	}
	now := items(after)
	for key, item := range was {
		// A refinement that does not extend the initialisation repeats the variable's action.
		isOwn := slices.Contains(own, key.label) || slices.Contains(own, item.assigns)
		if _, ok := now[key]; !ok || (now[key] != item && (!isOwn || item.generated)) {
			t.Errorf("%v was %v and is %v", key, item, now[key])
		}
	}
	for key := range now {
		// A typing that only followed from another formula gets one of its own.
		// So may a witness, where a refinement drops the variable.
		name, _, _ := strings.Cut(strings.TrimSuffix(key.label, "'"), ".")
		if _, ok := was[key]; !ok && !slices.Contains(own, name) && name != "one_more" && key.label != name+".type" {
			t.Errorf("%v is new: %v", key, now[key])
		}
	}
	for file, text := range after {
		if text != before[file] && strings.Contains(text, camilleText) {
			t.Errorf("%s keeps Camille's text, which would hide the edit", file)
		}
		if text != before[file] && maps.Equal(items(projecttest.Files{file: text}), items(projecttest.Files{file: before[file]})) {
			t.Errorf("%s was written with nothing to change", file)
		}
	}
	w.WantQuiet()
	w.WantSameMeaning()
}

type itemKey struct{ file, place, label string }

type item struct {
	text, comment, assigns, internalName string
	theorem, generated                   bool
}

// items lists every declaration and formula of a project, those of its events included.
func items(files projecttest.Files) map[itemKey]item {
	all := map[itemKey]item{}
	for file, c := range projecttest.Components(files) {
		// CamilleX generates a component from the source beside it.
		c.Generated = c.Generated || files[file+"x"] != ""
		add := func(place string, lists ...[]bsystem.Clause) {
			for _, clause := range slices.Concat(lists...) {
				found := item{clause.Text, clause.Comment, "", clause.Origin.Hint, clause.Theorem, clause.Generated || c.Generated}
				if place == bsystem.Initialisation && clause.Formula != nil && len(clause.Formula.Vars) > 0 {
					found.assigns = clause.Formula.Vars[0].Name
				}
				all[itemKey{file, place, clause.Label}] = found
			}
		}
		for _, d := range slices.Concat(c.Sets, c.Constants, c.Variables) {
			all[itemKey{file, "declarations", d.Name}] = item{comment: d.Comment, internalName: d.Origin.Hint, generated: d.Generated || c.Generated}
		}
		add("formulas", c.Axioms, c.Invariants, c.Variants)
		for _, event := range c.Events {
			add(event.Label, event.Guards, event.Witnesses, event.Actions)
		}
	}
	return all
}

func TestOtherToolsFilesAreNeverEdited(t *testing.T) {
	context := projecttest.Context("constant n | axiom a n ∈ ℕ")
	for name, files := range map[string]projecttest.Files{
		"CamilleX":            {"c.buc": context, "c.bucx": "context c constants n axioms @a: n ∈ ℕ end"},
		"generated formula":   {"c.buc": strings.Replace(context, "org.eventb.core.label=", `org.eventb.core.generated="true" org.eventb.core.label=`, 1)},
		"generated component": {"c.buc": strings.Replace(context, `version="3"`, `org.eventb.core.generated="true" version="3"`, 1)},
	} {
		t.Run(name, func(t *testing.T) {
			w := projecttest.New(t, "rodin", files)
			wantNoTrouble(t, adoptUntouched(t, w))
			w.Replace("model/c.json", "NATURAL", "INTEGER")
			plan := w.Sync()
			if len(plan.Conflicts) != 1 || plan.Conflicts[0].Name != "n" || !maps.Equal(files, w.Folder("rodin")) {
				t.Errorf("want one conflict over n and no write, got %v and %v", plan.Conflicts, plan.Changes)
			}
		})
	}
}

func TestCamillesTextIsNotTrusted(t *testing.T) {
	stale := strings.Replace(projecttest.Context("set Fresh"), `version="3"`, camilleText+`="context c sets Stale end" version="3"`, 1)
	w := projecttest.New(t, "rodin", projecttest.Files{"c.buc": stale})
	level := adoptUntouched(t, w).Model.Level("c")
	if has := func(l *forward.Level, name string) bool { return l.Entity(meaning.Key{Name: name}) != nil }; !has(level, "Fresh") || has(level, "Stale") {
		t.Errorf("the model should follow the XML:\n%s", w.Text("model/c.json"))
	}
}

func TestBracketsInAPredicateThatSharesItsFormula(t *testing.T) {
	w := projecttest.New(t, "rodin", projecttest.Files{"c.buc": projecttest.Context("constant n | axiom a n ∈ ℕ ∧ n > 2 ∧ n < 9")})
	adoptUntouched(t, w)
	w.Replace("model/c.json", "n > 2 ∧ n < 9", "(n > 2 ∧ n < 9) ∧ n ≠ 5")
	wantNoTrouble(t, w.Sync())
	if want := "n ≠ 5"; !strings.Contains(w.Text("rodin/c.buc"), want) {
		t.Errorf("the axiom lacks %s:\n%s", want, w.Text("rodin/c.buc"))
	}
	w.WantQuiet()
	w.WantSameMeaning()
}
