package examples_test

import (
	"cmp"
	"io/fs"
	"maps"
	"slices"
	"testing"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/cli/examples"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/goals"
	"kaossync/internal/syntax/diag"
	"kaossync/rodinxml"
)

// workspace is an example's goal tree with its generated Rodin files.
type workspace struct {
	t      *testing.T
	tree   *goals.Tree
	levels []*forward.Level
	files  map[string][]byte
	links  []goals.Link
	// goals has the goal machines, by level.
	goals map[string]*bsystem.Component
}

func must[T any](t *testing.T) func(T, error) T {
	return func(value T, err error) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func generate(t *testing.T, name string) *workspace {
	example, bytes := examples.Files(name), must[[]byte](t)
	var docs []*domainjson.Document
	for _, file := range must[[]string](t)(fs.Glob(example, "model/*.json")) {
		doc, _ := domainjson.Parse(file, bytes(fs.ReadFile(example, file)))
		docs = append(docs, doc)
	}
	w := &workspace{t: t, files: map[string][]byte{}, goals: map[string]*bsystem.Component{}}
	w.levels = new(forward.Translator).Translate(docs, forward.Options{TypeConstants: true}).Levels
	tree, problems := goals.Parse("goals.json", bytes(fs.ReadFile(example, "goals.json")))
	if w.tree = tree; len(problems) > 0 {
		t.Fatal(problems)
	}
	for _, level := range w.levels {
		context, machine := level.Components()
		w.files[level.Context+".buc"] = bytes(rodinxml.New(level.Context + ".buc").Update(context))
		w.files[level.Machine+".bum"] = bytes(rodinxml.New(level.Machine + ".bum").Update(machine))
	}
	return w
}

// edit reads the machines, hands them to change, and writes them back.
func (w *workspace) edit(change func([]goals.Machine)) {
	var docs []*rodinxml.Document
	var machines []goals.Machine
	parent := ""
	for _, level := range w.levels {
		file := level.Machine + ".bum"
		doc := must[*rodinxml.Document](w.t)(rodinxml.Parse(file, w.files[file]))
		docs = append(docs, doc)
		machines = append(machines, goals.Machine{Level: level.Name, Parent: parent, File: file, Component: doc.Component().Clone(), Env: level})
		parent = level.Name
	}
	change(machines)
	for i, machine := range machines {
		w.files[machine.File] = must[[]byte](w.t)(docs[i].Update(machine.Component))
	}
}

// withMAtemp stands in for back-propagation, which gives MAtemp the type of MA and keeps it in the level below.
type withMAtemp struct{ formula.Env }

func (e withMAtemp) TypeOf(name string) *formula.Type {
	if name == "MAtemp" {
		name = "MA"
	}
	return e.Env.TypeOf(name)
}

// sync returns the number of theorems at each level, and of changes.
func (w *workspace) sync() (theorems []int, changes int) {
	w.edit(func(machines []goals.Machine) {
		for i := range machines {
			machines[i].Env, machines[i].Goals = withMAtemp{machines[i].Env}, w.goals[machines[i].Level]
		}
		out := goals.Reconcile(goals.Input{Tree: w.tree, Machines: machines, Links: w.links})
		obliged := goals.Oblige(goals.Input{Tree: w.tree, Machines: machines, Links: out.Links})
		warnings := slices.DeleteFunc(append(out.Diagnostics, obliged.Diagnostics...), func(d diag.Diagnostic) bool { return d.Severity == diag.Info })
		if len(out.Pending)+len(obliged.Pending)+len(out.Conflicts)+len(warnings) > 0 {
			w.t.Fatal(out.Pending, obliged.Pending, out.Conflicts, warnings)
		}
		w.links, changes = obliged.Links, len(out.Changes)+len(obliged.Changes)
		maps.Copy(w.goals, obliged.Machines)
		for _, machine := range machines {
			events := cmp.Or(w.goals[machine.Level], &bsystem.Component{}).Clone().Events
			theorems = append(theorems, len(slices.DeleteFunc(events, func(e bsystem.Event) bool { return !goals.IsObligation(e) })))
		}
	})
	return theorems, changes
}

func (w *workspace) seed(name string) (changed bool) {
	w.edit(func(machines []goals.Machine) {
		for _, machine := range machines {
			changed = examples.Seed(name, machine.Level, machine.Component) || changed
		}
		if changed {
			last := machines[len(machines)-1].Component
			last.Variables = append(last.Variables, bsystem.Declaration{Name: "MAtemp"})
		}
	})
	return changed
}

func TestGoalTheoremsOfTheExamples(t *testing.T) {
	for _, c := range []struct {
		name      string
		theorems  []int
		rewritten int
	}{{"landing-gear", []int{0, 3}, 3}, {"ertms", []int{0, 4, 6}, 10}} {
		w := generate(t, c.name)
		if theorems, _ := w.sync(); !slices.Equal(theorems, c.theorems) {
			t.Errorf("%s has %v theorems, want %v", c.name, theorems, c.theorems)
		}
		w.seed(c.name)
		if theorems, changes := w.sync(); !slices.Equal(theorems, c.theorems) || changes != c.rewritten {
			t.Errorf("%s, seeded, has %v theorems after %d changes", c.name, theorems, changes)
		}
		if _, changes := w.sync(); changes > 0 || w.seed(c.name) {
			t.Errorf("%s does not come to rest", c.name)
		}
	}
}

func TestSkeletonsInBTextReadBack(t *testing.T) {
	w := generate(t, "ertms")
	texts := map[string][]byte{}
	sync := func(tree *goals.Tree, links []goals.Link) goals.Output {
		var docs []*bsystem.Document
		var machines []goals.Machine
		parent := ""
		for _, level := range w.levels {
			file, scope := bsystem.FileName(level.Name, parent != ""), bsystem.Scope{Types: level}
			if texts[file] == nil {
				system := must[*bsystem.Component](t)(level.System())
				texts[file] = must[[]byte](t)(bsystem.New(file, scope).Update(system, level))
			}
			doc := must[*bsystem.Document](t)(bsystem.Parse(file, texts[file], scope))
			docs = append(docs, doc)
			machines = append(machines, goals.Machine{Level: level.Name, Parent: parent, File: file, Component: doc.Component().Clone(), Env: level})
			parent = level.Name
		}
		out := goals.Reconcile(goals.Input{Tree: tree, Machines: machines, Links: links})
		if len(out.Pending)+len(out.Conflicts)+len(out.Diagnostics) > 0 {
			t.Fatal(out.Pending, out.Conflicts, out.Diagnostics)
		}
		for i, machine := range machines {
			texts[machine.File] = must[[]byte](t)(docs[i].Update(machine.Component, machine.Env))
		}
		return out
	}
	w.tree.Goals[0].Comment = "Trains move,\n  and stay on the track."
	first := sync(w.tree, nil)
	if again := sync(w.tree, first.Links); len(first.Changes) != 8 || len(again.Changes) > 0 {
		t.Errorf("the first sync made %v, the second %v", first.Changes, again.Changes)
	}
	for _, operator := range []goals.Operator{goals.And, goals.Or} {
		w.tree.Goals[0].Children[0].Operator = operator
		first = sync(w.tree, first.Links)
		if again := sync(w.tree, first.Links); len(first.Changes) != 1 || len(again.Changes) > 0 {
			t.Errorf("changing to %s made %v, then %v", operator, first.Changes, again.Changes)
		}
	}
	if out := sync(&goals.Tree{Levels: w.tree.Levels}, first.Links); len(out.Changes) != 8 || len(out.Links) > 0 {
		t.Errorf("with no goals left: %v, and the links %v", out.Changes, out.Links)
	}
}
