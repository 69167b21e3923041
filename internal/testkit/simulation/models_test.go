package simulation

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kaossync/domainjson"
	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/testkit/modeltest"
)

// mutations change one element. Most results do not check, and are thrown away.
var mutations = []func(w *world, el *domainjson.Element, other *domainjson.Element){
	func(_ *world, el, _ *domainjson.Element) { el.Comment += "noted\n<&>" },
	func(_ *world, el, _ *domainjson.Element) {
		el.IsVariable, el.Initial = !el.IsVariable, domainjson.Initial{}
	},
	func(_ *world, el, _ *domainjson.Element) { el.Theorem = !el.Theorem },
	func(_ *world, el, _ *domainjson.Element) { el.TypeIsTheorem = !el.TypeIsTheorem },
	func(_ *world, el, _ *domainjson.Element) { el.IsFunctional = !el.IsFunctional },
	func(_ *world, el, _ *domainjson.Element) { el.IsTotal = !el.IsTotal },
	func(_ *world, el, _ *domainjson.Element) { el.IsTransitive = !el.IsTransitive },
	func(_ *world, el, _ *domainjson.Element) { el.IsReflexive = !el.IsReflexive },
	func(_ *world, el, _ *domainjson.Element) { el.Maplets = el.Maplets[:len(el.Maplets)/2] },
	func(_ *world, el, _ *domainjson.Element) { el.Individuals = append(el.Individuals, el.Name+"_more") },
	func(_ *world, el, _ *domainjson.Element) { el.Individuals = el.Individuals[:len(el.Individuals)/2] },
	func(_ *world, el, _ *domainjson.Element) { el.Elements = append(el.Elements, el.Name+"_extra") },
	func(_ *world, el, _ *domainjson.Element) { el.Elements = el.Elements[:len(el.Elements)/2] },
	func(_ *world, el, _ *domainjson.Element) {
		el.Initial = domainjson.Initial{Form: domainjson.InitialAny}
	},
	func(_ *world, el, _ *domainjson.Element) { el.Initial, el.LexicalForm = domainjson.Initial{}, nil },
	func(w *world, el, _ *domainjson.Element) { el.Closed = new(w.oneIn(2)) },
	func(w *world, el, _ *domainjson.Element) { el.TypeConstant = new(w.oneIn(2)) },
	func(w *world, el, _ *domainjson.Element) { el.DomainCardinality = someCardinality(w) },
	func(w *world, el, _ *domainjson.Element) { el.RangeCardinality = someCardinality(w) },
	func(_ *world, el, other *domainjson.Element) { el.Domain = other.Name },
	func(_ *world, el, other *domainjson.Element) { el.Range = other.Name },
	func(_ *world, el, other *domainjson.Element) { el.Parent = other.Name },
	func(_ *world, el, other *domainjson.Element) { el.Type = other.Name },
	func(_ *world, el, _ *domainjson.Element) { el.Parent = "" },
	func(_ *world, el, _ *domainjson.Element) { el.Formula += " & 1 < 2" },
}

func someCardinality(w *world) *domainjson.Cardinality {
	return &domainjson.Cardinality{Min: w.IntN(3), Max: pick(w, []int{domainjson.Unbounded, 1, 1, 3})}
}

func (w *world) startWithGeneratedModels() {
	for _, model := range modeltest.Generate(w.Rand, 1+w.IntN(3), 3+w.IntN(8)) {
		w.putModel(model)
	}
	w.requireSettled(w.sync())
}

func (w *world) requireSettled(plan *planner.Plan) {
	w.require(len(plan.Conflicts)+len(plan.Pending) == 0, "one-sided edits left %v %v", plan.Conflicts, plan.Pending)
}

// mutateModel makes one edit that checks: a field changes, or an element is deleted or comes back.
func (w *world) mutateModel(deleted map[string][]domainjson.Element) {
	for range 200 {
		name := pick(w, w.filesIn("model"))
		doc, before := w.model(name), w.get(name)
		model := doc.Model().Clone()
		if len(model.Elements) == 0 {
			continue
		}
		at := w.IntN(len(model.Elements))
		switch el := &model.Elements[at]; w.IntN(12) {
		case 0:
			el.ID = 0
			deleted[name] = append(deleted[name], *el)
			model.Elements = slices.Delete(model.Elements, at, at+1)
		case 1:
			if len(deleted[name]) > 0 {
				model.Elements = append(model.Elements, pick(w, deleted[name]))
			}
		case 2:
			if model.Drops = nil; model.Parent != "" && w.oneIn(2) {
				above := w.model("model/" + model.Parent + ".json").Model()
				if len(above.Elements) > 0 {
					model.Drops = []string{pick(w, above.Elements).Name}
				}
			}
		default:
			pick(w, mutations)(w, el, new(pick(w, model.Elements)))
		}
		data, err := doc.Update(model)
		if err != nil || string(data) == before {
			continue
		}
		w.put(name, string(data))
		if faults, _ := w.daemon.Models(); !diag.HasErrors(faults) {
			w.tell("edit %s%s", name, firstDifference(before, string(data)))
			return
		}
		w.put(name, before)
	}
}

func TestEditingAModelEqualsGeneratingIt(t *testing.T) {
	mustHold(t, 100, func(w *world) {
		w.startWithGeneratedModels()
		deleted := map[string][]domainjson.Element{}
		for range 3 {
			for range 1 + w.IntN(4) {
				w.mutateModel(deleted)
			}
			models := w.fork("model/").files()
			w.requireSettled(w.sync())
			w.requireSameFiles(models, w.fork("model/").files(), "law 3: editing a model changed it")
			w.requireSameMeaning(w.specification(), w.afresh().specification(), "edited in place and generated afresh")
		}
		// With no trace, names and meaning give the same links back.
		untraced := w.fork("")
		untraced.fs.Delete(w.config.StateDir)
		plan := untraced.sync()
		w.requireSettled(plan)
		w.require(len(plan.Changes) == 0, "rebuilding the trace changed %v", plan.Changes)
	})
}

var stamp = regexp.MustCompile(`kaossync\.revision(="|: )[\w-]+`)

// saveAs replaces a file's content as an up-to-date editor would.
func (w *world) saveAs(name, text string) {
	w.put(name, stamp.ReplaceAllLiteralString(text, stamp.FindString(w.get(name))))
}

// A user who types into a target what another model would generate ends with that model's meaning.
func TestEditingATargetGivesItsModel(t *testing.T) {
	mustHold(t, 100, func(w *world) {
		w.config.Sync.Deletions = config.DeletionsPropagate
		w.restart()
		w.startWithGeneratedModels()
		folder, goal := pick(w, []string{"rodin", "bsystem"}), w.fork("")
		deleted := map[string][]domainjson.Element{}
		for range 1 + w.IntN(5) {
			goal.mutateModel(deleted)
		}
		goal.sync()
		w.tell("the edits are typed into %s", folder)
		for _, name := range w.filesIn(folder) {
			w.saveAs(name, goal.get(name))
		}
		if goal.dropsWhatIsNewTo(w) {
			return
		}
		saved := w.fork(folder + "/").files()
		w.requireSettled(w.sync())
		w.requireSameFiles(saved, w.fork(folder+"/").files(), "a save caused a write to its own side")
		w.requireSameMeaning(goal.specification(), w.afresh().specification(), "typed and generated afresh")
		w.requireSameMeaning(goal.specification(), w.specification(), "typed and carried to Rodin")
	})
}

// dropsWhatIsNewTo reports whether a level drops a variable that the other world
// lacks. Typed into a target, that is a variable added above, which is declared below.
func (w *world) dropsWhatIsNewTo(other *world) bool {
	return slices.ContainsFunc(w.filesIn("model"), func(name string) bool {
		return slices.ContainsFunc(w.model(name).Model().Drops, func(variable string) bool {
			return !regexp.MustCompile(`\t` + variable + `\t.*sort=variable`).MatchString(other.fork(".kaossync/trace/").dump())
		})
	})
}

func TestAdoptingGeneratedFilesKeepsTheirMeaning(t *testing.T) {
	mustHold(t, 100, func(w *world) {
		w.startWithGeneratedModels()
		adopter := w.fork("rodin/")
		plan, err := adopter.run(planner.Request{Adopt: true})
		w.must(err)
		adopter.requireSettled(plan)
		adopter.requireQuiet(plan)
		w.requireSameFiles(w.fork("rodin/").files(), adopter.fork("rodin/").files(), "adoption changed the project")
		w.requireSameMeaning(w.specification(), adopter.afresh().specification(), "adopted and generated afresh")
	})
}

func TestRenamingAndRenamingBackChangesNothing(t *testing.T) {
	mustHold(t, 100, func(w *world) {
		w.startWithGeneratedModels()
		before := w.specification()
		outcome, err := w.daemon.Preview(context.Background(), planner.Request{Inspect: true})
		w.must(err)
		level := pick(w, outcome.Model.Levels)
		if len(level.Entities) == 0 {
			return
		}
		e := pick(w, level.Entities)
		if level.Source(e.Key()) == nil {
			return
		}
		for _, names := range [][2]string{{e.Name, "other_name"}, {"other_name", e.Name}} {
			plan, err := w.run(planner.Request{Rename: &planner.Rename{Model: level.Name, From: names[0], To: names[1]}})
			if err != nil && strings.Contains(err.Error(), "several") {
				return
			}
			w.must(err)
			w.requireSettled(plan)
			w.requireQuiet(plan)
			w.requireSameMeaning(w.specification(), w.afresh().specification(), "renamed and generated afresh")
		}
		w.requireSameMeaning(before, w.specification(), "renamed back")
	})
}
