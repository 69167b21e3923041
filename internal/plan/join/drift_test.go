package join_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/plan/join"
	"kaossync/internal/plan/planner"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/statement"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/testkit/modeltest"
	"kaossync/internal/testkit/projecttest"
	"kaossync/rodinxml"
	"kaossync/trace"
)

var (
	runs  = flag.Int("runs", 0, "drifts to try on each project in $RODIN_PROJECTS")
	first = flag.Uint64("first", 1, "the first seed")
)

// A tally counts what joins have got right.
type tally struct{ joins, ties, levels, emptyUnpaired, mispaired, drifts, missed, spurious int }

func TestDriftOfGeneratedProjects(t *testing.T) {
	var total tally
	for seed := range uint64(8) {
		w := projecttest.New(t, "", nil)
		for _, model := range modeltest.Generate(rand.New(rand.NewPCG(seed, 0)), 3, 10) {
			w.Save("model/"+model.Name+".json", fileOf(t, model))
		}
		w.Sync()
		t.Run(fmt.Sprint(seed), func(t *testing.T) { total.try(t, seed, w.Folder("model"), w.Folder("rodin")) })
	}
	if total.drifts == 0 || total.ties > 0 {
		t.Errorf("got %+v", total)
	}
}

// Each project is adopted. Its models then lose all that names its components, and both sides drift.
func TestDriftOfPublicProjects(t *testing.T) {
	folders, _ := filepath.Glob(filepath.Join(os.Getenv("RODIN_PROJECTS"), "*"))
	if *runs == 0 {
		t.Skip("give -runs, and a folder of Rodin projects in $RODIN_PROJECTS")
	}
	var total tally
	for _, folder := range folders {
		paths, _ := filepath.Glob(filepath.Join(folder, "*.bu[cm]"))
		project := projecttest.Files{}
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			project[filepath.Base(path)] = string(data)
		}
		if len(project) == 0 || len(projecttest.Components(project)) < len(project) {
			continue
		}
		t.Run(filepath.Base(folder), func(t *testing.T) {
			w := projecttest.New(t, "rodin", project)
			w.Adopt()
			for seed := range uint64(*runs) {
				t.Run(fmt.Sprint(*first+seed), func(t *testing.T) { total.try(t, *first+seed, w.Folder("model"), project) })
			}
		})
	}
	t.Logf("%+v", total)
}

func fileOf(t *testing.T, model *domainjson.Model) string {
	data, err := domainjson.New(model.Name).Update(model)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// A drifter takes models and a project that are in step apart, and notes what a join has to find.
type drifter struct {
	*rand.Rand
	t       *testing.T
	models  []*domainjson.Model
	project projecttest.Files
	// components has the true pairing, by model.
	components map[string][2]string
	// want has the elements that have drifted, under what is to become of them.
	want map[string]outcome
}

type outcome string

const (
	toModel    outcome = "to the model"
	toProject  outcome = "to the project"
	inConflict outcome = "in conflict"
)

func (total *tally) try(t *testing.T, seed uint64, models, project projecttest.Files) {
	d := drifter{Rand: rand.New(rand.NewPCG(seed, 1)), t: t, project: maps.Clone(project), components: map[string][2]string{}, want: map[string]outcome{}}
	d.disguise(models)
	before := d.translate()
	for range 8 {
		d.drift()
	}
	d.noteFirstValues(before)
	d.relabel()
	w := projecttest.New(t, "rodin", d.project)
	for _, model := range d.models {
		w.Save("model/"+model.Name+".json", fileOf(t, model))
	}
	total.joins++
	var corrections join.Corrections
	plan, err := w.Clone(t).Try(request(corrections, false))
	if err != nil && strings.Contains(err.Error(), "equally well") {
		t.Log(err)
		total.ties++
	} else if err != nil {
		t.Fatal(err)
	}
	if err != nil || !total.isPairedRight(t, plan, &d) {
		corrections.Pairs = map[string][]string{}
		for model, components := range d.components {
			corrections.Pairs[model] = append(slices.DeleteFunc(components[:], func(name string) bool { return name == "" }), join.None)
		}
	}
	total.compare(t, d.want, joinAndSync(t, w, corrections))
	for _, fault := range rewordings(d.project, w.Folder("rodin")) {
		t.Error(fault)
	}
	if plan, err := w.Try(planner.Request{TakeAll: trace.Rodin}); err != nil || len(plan.Conflicts) > 0 {
		t.Fatalf("taking Rodin leaves %v, %v", err, conflictsOf(plan))
	}
	w.WantQuiet()
}

func (total *tally) isPairedRight(t *testing.T, plan *planner.Plan, d *drifter) bool {
	got := map[string][2]string{}
	for _, p := range plan.Pairings {
		got[p.Model] = [2]string{p.Context.Component, p.Machine.Component}
	}
	for _, model := range d.models {
		isOwn := func(el domainjson.Element) bool { return d.want[model.Name+":"+el.Name] != toProject }
		switch total.levels++; {
		case got[model.Name] == d.components[model.Name]:
		case got[model.Name] == [2]string{} && !slices.ContainsFunc(model.Elements, isOwn):
			total.emptyUnpaired++
		default:
			t.Errorf("%s is paired with %q, not %q", model.Name, got[model.Name], d.components[model.Name])
			total.mispaired++
		}
	}
	return maps.Equal(got, d.components)
}

func (total *tally) compare(t *testing.T, want map[string]outcome, plan *planner.Plan) {
	got := map[string]outcome{}
	for _, c := range plan.Changes {
		// The levels below declare a new variable again.
		if id := c.Model + ":" + c.Element; !isAligning(c) && c.To != trace.BSystem && c.Rule != "kept variable" && c.Rule != "drops" {
			got[id] = map[trace.Side]outcome{trace.Model: toModel, trace.Rodin: toProject}[c.To]
		}
	}
	for _, c := range plan.Conflicts {
		got[c.Model+":"+c.Name] = inConflict
	}
	for id, expected := range want {
		waits := slices.ContainsFunc(plan.Pending, func(p planner.Pending) bool {
			return p.Model+":"+p.Element == id && strings.Contains(p.Reason, "in conflict")
		})
		if total.drifts++; got[id] != expected && !waits {
			t.Errorf("%s is %q, not %q; the conflicts are %v", id, got[id], expected, plan.Conflicts)
			total.missed++
		}
	}
	for id := range got {
		if want[id] == "" {
			t.Errorf("%s has not drifted, but is %q", id, got[id])
			total.spurious++
		}
	}
}

// rewordings lists the formulas of a project that are gone, or have another label or text.
func rewordings(before, after projecttest.Files) (faults []string) {
	now := projecttest.Components(after)
	for file, c := range projecttest.Components(before) {
		for _, clause := range slices.Concat(c.Axioms, c.Invariants) {
			isKept := func(other bsystem.Clause) bool { return other.Label == clause.Label && other.Text == clause.Text }
			if !slices.ContainsFunc(slices.Concat(now[file].Axioms, now[file].Invariants), isKept) {
				faults = append(faults, file+" has lost the text of "+clause.Label)
			}
		}
	}
	return faults
}

// disguise gives the models names in a random order, and takes out the keys that only adoption writes.
func (d *drifter) disguise(files projecttest.Files) {
	names, order := map[string]string{}, d.Perm(len(files))
	var docs []*domainjson.Document
	for i, file := range slices.Sorted(maps.Keys(files)) {
		doc, _ := domainjson.Parse(file, []byte(files[file]))
		docs, names[doc.Model().Name] = append(docs, doc), fmt.Sprintf("level_%c%c", 'a'+order[i]/26, 'a'+order[i]%26)
	}
	for _, level := range new(forward.Translator).Translate(docs, forward.Options{}).Levels {
		model := level.Doc.Model().Clone()
		model.Name, model.Parent, model.Context, model.Machine, model.TypeConstants = names[model.Name], names[model.Parent], nil, nil, nil
		for i, used := range model.Uses {
			model.Uses[i] = names[used]
		}
		d.models, d.components[model.Name] = append(d.models, model), [2]string{level.Context, level.Machine}
	}
}

// relabel gives half of the predicates that have not drifted a label that the project does not have.
func (d *drifter) relabel() {
	for _, model := range d.models {
		for i := range model.Elements {
			el := &model.Elements[i]
			if el.Kind == domainjson.Predicate && d.want[model.Name+":"+el.Name] == "" && d.IntN(2) == 0 && !isDefinition(model, el.Name) {
				el.Name = fmt.Sprint("ours", i)
			}
			if len(statement.Of(el)) == 1 && len(el.Comments) == 0 && el.DefinedBy == "" && d.IntN(2) == 0 {
				el.Labels = nil
			}
		}
	}
}

func isDefinition(model *domainjson.Model, label string) bool {
	return slices.ContainsFunc(model.Elements, func(el domainjson.Element) bool { return el.DefinedBy == label })
}

// noteFirstValues expects the project's first value back where an edit has changed the model's default, unless both leave it open.
func (d *drifter) noteFirstValues(before *forward.Result) {
	for _, level := range d.translate().Levels {
		for _, e := range level.Entities {
			was, id := before.Level(level.Name).Entity(e.Key()), level.Name+":"+e.Name
			if was != nil && !meaning.SameField(meaning.FieldInit, was, e) && (!was.InitIsAny || !e.InitIsAny) && d.want[id] == "" {
				d.want[id] = toModel
			}
		}
	}
}

func (d *drifter) translate() *forward.Result {
	docs, err := modeltest.Documents(d.models)
	if err != nil {
		d.t.Fatal(err)
	}
	return new(forward.Translator).Translate(docs, forward.Options{TypeConstants: true})
}

// drift makes one random edit on one side, unless the model would not check or another tool owns the files.
func (d *drifter) drift() {
	at := d.IntN(len(d.models))
	was, project := d.models[at], maps.Clone(d.project)
	context, machine := d.components[was.Name][0], d.components[was.Name][1]
	if strings.Contains(d.project[context+".buc"]+d.project[machine+".bum"], `generated="true"`) {
		return
	}
	d.models[at] = was.Clone()
	element, result := d.edit(d.models[at], context+".buc", machine+".bum")
	if id := was.Name + ":" + element; result == "" || d.want[id] != "" || diag.HasErrors(d.translate().Diagnostics) {
		d.models[at], d.project = was, project
	} else {
		d.want[id] = result
	}
}

func (d *drifter) edit(model *domainjson.Model, context, machine string) (element string, result outcome) {
	fresh := fmt.Sprintf("fresh%d", len(d.want))
	switch kind := d.IntN(10); {
	case kind == 0 && d.project[context] != "":
		model.Elements = append(model.Elements, domainjson.Element{Kind: domainjson.Concept, Name: fresh})
		return fresh, toProject
	case kind == 1 && d.project[context] != "":
		d.project[context] = projecttest.Add(d.project[context], "constant "+fresh, fmt.Sprintf("axiom %s %[1]s ∈ ℕ", fresh))
		return fresh, toModel
	case kind == 2 && d.project[machine] != "":
		model.Elements = append(model.Elements, domainjson.Element{Kind: domainjson.DataValue, Name: fresh, Type: "BOOL", IsVariable: true})
		return fresh, toProject
	case kind < 3 || len(model.Elements) == 0:
		return "", ""
	}
	at := d.IntN(len(model.Elements))
	el := &model.Elements[at]
	isPredicate := el.Kind == domainjson.Predicate && !isDefinition(model, el.Name) && d.isWhole(model, el.Name, context, machine)
	switch kind := d.IntN(4); {
	case kind == 0 && el.Comment == "" && el.Kind != domainjson.Addition:
		el.Comment = "drifted"
		return el.Name, toProject
	case isPredicate && kind == 1:
		name := el.Name
		model.Elements = slices.Delete(model.Elements, at, at+1)
		return name, toModel
	case isPredicate && kind == 2:
		d.deleteFormula(el.Name, context, machine)
		return el.Name, toProject
	case isPredicate && el.Formula != "":
		el.Formula = "not(" + el.Formula + ")"
		return el.Name, inConflict
	case el.Kind == domainjson.Attribute && el.IsFunctional:
		el.IsTotal = !el.IsTotal
		return el.Name, inConflict
	case el.Kind == domainjson.DataValue && el.Type == "NATURAL":
		el.Type = "INTEGER"
		return el.Name, inConflict
	}
	return "", ""
}

// isWhole reports whether a predicate is all of one formula of the project, and types no name there.
func (d *drifter) isWhole(model *domainjson.Model, label string, files ...string) bool {
	without := maps.Clone(d.project)
	defer func() { d.project = without }()
	types, isOne, entities := projecttest.Types(d.project), false, d.translate().Level(model.Name).Entities
	for _, e := range entities {
		// Of two predicates that say the same, nothing tells which one has drifted.
		hasTwin := slices.ContainsFunc(entities, func(other *meaning.Entity) bool { return other != e && formula.Same(other.Formula, e.Formula) })
		if e.Name == label && e.Formula != nil && !hasTwin {
			isOne = slices.ContainsFunc(d.deleteFormula(label, files...), func(c bsystem.Clause) bool { return c.Formula != nil && c.Formula.String() == e.Formula.String() })
		}
	}
	return isOne && maps.Equal(types, projecttest.Types(d.project))
}

func (d *drifter) deleteFormula(label string, files ...string) (deleted []bsystem.Clause) {
	isIt := func(c bsystem.Clause) bool {
		if c.Label == label {
			deleted = append(deleted, c)
		}
		return c.Label == label
	}
	for _, file := range files {
		if doc, err := rodinxml.Parse(file, []byte(d.project[file])); err == nil {
			c := doc.Component().Clone()
			c.Axioms, c.Invariants = slices.DeleteFunc(c.Axioms, isIt), slices.DeleteFunc(c.Invariants, isIt)
			data, err := doc.Update(c)
			if err != nil {
				d.t.Fatal(err)
			}
			d.project[file] = string(data)
		}
	}
	if len(deleted) > 1 {
		return nil
	}
	return deleted
}
