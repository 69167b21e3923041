package simulation

import (
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/trace"
)

// These are conflicts that have to last, and choices that have to give what they show.

// touch saves every side, so that each has been seen as it is.
func (w *world) touch() {
	for _, name := range []string{modelFile, contextFile, machineFile, textFile} {
		w.put(name, w.get(name)+"\n")
	}
	w.requireSettled(w.sync())
}

func (w *world) requireNowhere(text string) {
	for _, name := range []string{modelFile, contextFile, machineFile, textFile} {
		w.require(!strings.Contains(w.get(name), text), "%q is in:\n%s", text, w.get(name))
	}
}

func TestTakingTheBaseBringsBackAValueThatEverySideWasSavedOver(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("dataValues", `{ "name": "width", "type": "0..10" }`)
		w.touch()
		model, context, text := w.get(modelFile), w.get(contextFile), w.get(textFile)
		w.edit(modelFile, "0..10", "0..20")
		w.sync()
		w.put(modelFile, w.replaced(model, "0..10", "0..40"))
		w.put(textFile, text+"\n")
		w.put(contextFile, w.replaced(context, "‥10", "‥30"))
		plan := w.sync()
		w.require(strings.Contains(plan.Conflicts[0].Base, "0‥20"), "the base is %s", plan.Conflicts[0].Base)
		w.take(planner.Base, w.requireConflict(plan, "width"))
		w.requireIn(modelFile, "20")
		w.requireIn(contextFile, "‥20")
		w.requireIn(textFile, "..20")
	})
}

func TestTakingTheBaseKeepsTheEditsOfOtherFields(t *testing.T) {
	story(t, func(w *world) {
		w.edit(modelFile, `"initial": "0"`, `"initial": "1", "comment": "counts"`)
		w.edit(machineFile, "var0 ≔ 0", "var0 ≔ 2")
		w.take(planner.Base, w.requireConflict(w.sync(), "var0"))
		w.requireIn(machineFile, "var0 ≔ 0")
		w.requireIn(machineFile, "counts")
	})
}

func TestTakingTheBaseOfTwoAdditionsDeletesBoth(t *testing.T) {
	story(t, func(w *world) {
		w.edit(modelFile, `"dataValues": [`, `"predicates": [{ "name": "low", "formula": "const0 < 8" }], "dataValues": [`)
		w.put(contextFile, withAxiom(w.get(contextFile), "low", "const0 &lt; 9"))
		w.take(planner.Base, w.requireConflict(w.sync(), "low"))
		w.requireNowhere("low")
	})
}

func TestAConflictWithAStaleSaveOutlastsADeletionThere(t *testing.T) {
	story(t, func(w *world) {
		inEditor := w.get(contextFile)
		w.addToModel("predicates", `{ "name": "low", "formula": "const0 < 8" }`)
		w.put(contextFile, withAxiom(inEditor, "low", "const0 &lt; 9"))
		w.requireConflict(w.sync(), "low")
		w.put(contextFile, inEditor+"\n")
		w.requireConflict(w.sync(), "low")
	})
}

func TestAChoiceAboutAnElementThatOneSideLacksIsOfAllOfIt(t *testing.T) {
	story(t, func(w *world) {
		w.config.Sync.Deletions = config.DeletionsPropagate
		w.restart()
		w.addToModel("dataValues", `{ "name": "speed", "type": "0..50", "isVariable": true, "initial": "1" }`)
		w.touch()
		inEditor := w.get(textFile)
		w.edit(modelFile, `"initial": "1"`, `"initial": "2"`)
		w.sync()
		w.put(textFile, w.replaced(inEditor, "..50", "..60"))
		w.put(machineFile, w.typist(trace.Rodin, machineFile).remove("speed")(w.replaced(w.get(machineFile), "speed ≔ 2", "speed ≔  2")))
		w.take(trace.Model, w.requireConflict(w.sync(), "speed"))
		w.requireIn(textFile, "..50")
		w.requireIn(textFile, "speed := 2")
	})
}

func TestASetWithACommentThatIsRenamedInBTextIsPutToTheUser(t *testing.T) {
	renamed := func(w *world) planner.ConflictID {
		w.config.Sync.Deletions = config.DeletionsPropagate
		w.restart()
		w.addToModel("concepts", `{ "name": "Door", "comment": "to the cab" }`)
		w.touch()
		w.edit(textFile, "Door", "Gate")
		return w.requireConflict(w.sync(), "Door")
	}
	story(t, func(w *world) {
		renamed(w)
		plan, err := w.run(planner.Request{Rename: &planner.Rename{From: "Door", To: "Gate"}})
		w.must(err)
		w.requireSettled(plan)
		w.requireIn(modelFile, `"name": "Gate", "comment": "to the cab"`)
	})
	story(t, func(w *world) {
		w.take(trace.Model, renamed(w))
		w.requireIn(textFile, "Door")
		w.requireNowhere("Gate")
	})
}

func TestADeletionThatIsTakenBackUnderAFormerNameRestoresTheText(t *testing.T) {
	story(t, func(w *world) {
		w.put(contextFile, withAxiom(w.replaced(w.get(contextFile), "</org.eventb.core.contextFile>",
			`<org.eventb.core.constant name="c" org.eventb.core.identifier="width"/></org.eventb.core.contextFile>`), "mine", "width∈(0‥9)"))
		w.sync()
		w.touch()
		original := w.get(modelFile)
		w.edit(modelFile, "width", "breadth")
		w.sync()
		w.put(modelFile, w.typist(trace.Model, modelFile).remove("breadth")(w.get(modelFile)))
		w.sync()
		w.requireNowhere("breadth")
		w.put(modelFile, original)
		w.requireSettled(w.sync())
		w.requireIn(contextFile, `label="mine" org.eventb.core.predicate="width∈(0‥9)"`)
	})
}

func TestARenameOutlastsStaleSavesOnEverySide(t *testing.T) {
	story(t, func(w *world) {
		model, context, text := w.get(modelFile), w.get(contextFile), w.get(textFile)
		_, err := w.run(planner.Request{Rename: &planner.Rename{From: "const0", To: "limit"}})
		w.must(err)
		w.put(modelFile, model+"\n")
		w.put(contextFile, context+"\n")
		w.put(textFile, text+"\n")
		w.require(len(w.sync().Conflicts) > 0, "the rename is gone in silence")
		w.requireIn(contextFile, `identifier="limit"`)
	})
}

// checkOut puts a teammate's version of one file in place, as git does.
func (w *world) checkOut(name, text string) {
	w.put(name, text)
	w.stage()
}

func TestAStaleSaveOverWhatWasPulledAndNotCarriedIsAConflict(t *testing.T) {
	const end = "</org.eventb.core.contextFile>"
	for name, c := range map[string]struct {
		file, old, pulled string
		isSynced          bool
	}{
		"a name with no type":          {contextFile, end, `<org.eventb.core.constant name="c" org.eventb.core.identifier="theirs"/>` + end, true},
		"an ill-typed formula":         {contextFile, end, `<org.eventb.core.axiom name="a" org.eventb.core.label="a" org.eventb.core.predicate="const0 = theirs"/>` + end, true},
		"an ill-typed edit":            {contextFile, "const0 ∈ ℕ", "const0 ∈ theirs", true},
		"an ill-typed conjunct":        {textFile, "\nVARIABLES", " & const0 < theirs\nVARIABLES", true},
		"an edit that no sync has met": {modelFile, `"name": "const0"`, `"name": "const0", "comment": "theirs"`, false},
	} {
		t.Run(name, func(t *testing.T) {
			story(t, func(w *world) {
				w.startGit()
				inEditor := w.get(c.file)
				if w.checkOut(c.file, w.replaced(inEditor, c.old, c.pulled)); c.isSynced {
					w.sync()
				}
				w.put(c.file, inEditor+"\n")
				plan := w.sync()
				w.require(len(plan.Conflicts) == 1, "the conflicts are %v", plan.Conflicts)
				other := map[bool]trace.Side{true: trace.Rodin, false: trace.Model}[c.file == modelFile]
				_, err := w.run(planner.Request{Decisions: map[planner.ConflictID]trace.Side{plan.Conflicts[0].ConflictID: other}})
				w.must(err)
				w.requireIn(c.file, "theirs")
			})
		})
	}
}

func TestAChoiceOfANameCostsNoOtherEdit(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("concepts", `{ "name": "Door", "comment": "to the cab" }`)
		w.touch()
		w.edit(textFile, "Door", "Gate")
		w.edit(modelFile, "to the cab", "to the hold")
		w.take(trace.Rodin, w.requireConflict(w.sync(), "Door"))
		w.requireIn(contextFile, "to the hold")
	})
}

func TestDeletingOneDisputedCopyDoesNotMakeTheOtherNew(t *testing.T) {
	story(t, func(w *world) {
		without := w.get(modelFile)
		w.addToModel("predicates", `{ "name": "low", "formula": "const0 < 8" }`)
		w.touch()
		text := w.get(textFile)
		w.put(modelFile, without)
		w.sync()
		w.put(textFile, text+"\n")
		w.put(contextFile, withAxiom(w.get(contextFile), "low", "const0 &lt; 8"))
		w.requireConflict(w.sync(), "low")
		w.put(textFile, w.typist(trace.BSystem, textFile).remove("low")(w.get(textFile)))
		w.requireConflict(w.sync(), "low")
	})
}

func TestARepairThatIsHeldHoldsNoNewVariable(t *testing.T) {
	story(t, func(w *world) {
		const refinement = "rodin/level1.bum"
		w.putModel(startingModel("level1", "level0"))
		w.sync()
		inEditor := w.get(refinement)
		w.addToModel("dataValues", `{ "name": "old", "type": "0..5", "isVariable": true, "initial": "1" }`)
		w.touch()
		w.put(refinement, inEditor+"\n")
		w.put(machineFile, w.typist(trace.Rodin, machineFile).remove("old")(w.get(machineFile)))
		w.edit(modelFile, `"dataValues": [`, `"dataValues": [{ "name": "fresh", "type": "0..7", "isVariable": true, "initial": "2" },`)
		w.requireConflict(w.sync(), "old")
		w.requireIn(refinement, "fresh")
	})
}

func TestAnErrorInBTextHoldsBackNoReturnFromRodin(t *testing.T) {
	story(t, func(w *world) {
		w.config.BSystem.Events = config.Off
		w.propagateDeletions()
		w.addToModel("predicates", `{ "name": "low", "formula": "const0 < 8" }`)
		w.touch()
		context := w.get(contextFile)
		w.put(contextFile, w.typist(trace.Rodin, contextFile).remove("low")(context))
		w.sync()
		w.put(textFile, before("END", "\nEVENTS\n  go = SELECT unknown > 0 THEN skip END")(w.get(textFile)))
		w.sync()
		w.put(contextFile, context)
		w.sync()
		w.requireIn(textFile, "const0 < 8")
	})
}

func TestAChosenDeletionTakesAlongNothingThatWasEditedElsewhere(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("dataValues", `{ "name": "width", "type": "0..10" }`)
		w.addToModel("predicates", `{ "name": "narrow", "formula": "width < 5" }`)
		w.touch()
		w.remove(trace.BSystem, textFile, "width")
		w.edit(contextFile, "&lt; 5", "&lt; 6")
		conflicts := w.sync().Conflicts
		w.choose(trace.BSystem, conflicts[slices.IndexFunc(conflicts, func(c planner.Conflict) bool { return c.Name == "width" })].ConflictID)
		w.requireIn(contextFile, "width &lt; 6")
	})
}

func TestTheBaseOutlastsARenameInAStaleSave(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("predicates", `{ "name": "low", "formula": "const0 < 10" }`)
		w.touch()
		model, context, text := w.get(modelFile), w.get(contextFile), w.get(textFile)
		w.edit(textFile, "< 10", "< 20")
		w.sync()
		w.put(modelFile, model+"\n")
		w.put(textFile, w.replaced(text, "< 10", "< 30"))
		w.put(contextFile, w.replaced(context, `label="low"`, `label="small"`))
		w.take(planner.Base, w.requireConflict(w.sync(), "low"))
		w.requireIn(modelFile, "const0 < 20")
	})
}

func TestTakingBTextKeepsACommentThatOnlyAStaleEditorDisputes(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("concepts", `{ "name": "Door", "comment": "first" }`)
		w.touch()
		inEditor := w.get(contextFile)
		w.edit(modelFile, "first", "second")
		w.sync()
		w.put(contextFile, w.replaced(inEditor, "first", "third"))
		w.sync()
		w.put(contextFile, inEditor+"\n")
		if conflicts := w.sync().Conflicts; len(conflicts) > 0 {
			w.take(trace.BSystem, conflicts[0].ConflictID)
		}
		w.requireIn(modelFile, "second")
	})
}
