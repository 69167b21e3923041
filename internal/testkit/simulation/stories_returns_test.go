package simulation

import (
	"context"
	"strings"
	"syscall"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/workspace"
	"kaossync/trace"
)

// These are deletions that are disputed or taken back, beside other edits.

func (w *world) choose(side trace.Side, id planner.ConflictID) *planner.Plan {
	plan, err := w.run(planner.Request{Decisions: map[planner.ConflictID]trace.Side{id: side}})
	w.must(err)
	w.requireQuiet(plan)
	return plan
}

func TestAVariableWhosePlaceInTheModelIsTakenComesBackWithItsComment(t *testing.T) {
	story(t, func(w *world) {
		w.propagateDeletions()
		w.edit(modelFile, `"name": "Base0"`, `"name": "Base0", "isVariable": true, "variableName": "open", "comments": { "open": "in use" }`)
		w.sync()
		w.touch()
		w.remove(trace.BSystem, textFile, "open")
		w.sync()
		w.edit(modelFile, `"name": "Base0"`, `"name": "Base0", "isVariable": true, "variableName": "shut"`)
		w.sync()
		w.touch()
		w.put(textFile, after("INITIALISATION", "  open := {} ||\n")(before("INITIALISATION", " & open <: Base0")(after("VARIABLES", "  open,\n")(w.get(textFile)))))
		w.requireSettled(w.sync())
		w.requireIn(modelFile, "in use")
		w.requireIn(machineFile, "in use")
	})
}

func TestAVariableThatComesBackAboveIsNotDroppedBelow(t *testing.T) {
	story(t, func(w *world) {
		const refinement = "rodin/level1.bum"
		w.putModel(startingModel("level1", "level0"))
		w.sync()
		w.addToModel("dataValues", `{ "name": "speed", "type": "0..5", "isVariable": true, "initial": "1" }`)
		w.remove(trace.Rodin, machineFile, "speed")
		w.remove(trace.Rodin, refinement, "speed")
		id := w.requireConflict(w.sync(), "speed")
		// As in a fresh clone, no old text can be brought back.
		w.fs.Delete(w.config.LocalDir())
		w.take(trace.Model, id)
		w.requireIn(refinement, "speed")
		w.require(!strings.Contains(w.get("model/level1.json"), "drops"), "the model is:\n%s", w.get("model/level1.json"))
	})
}

func TestADisputedDeletionOutlastsAPendingFormula(t *testing.T) {
	story(t, func(w *world) {
		model := w.get(modelFile)
		w.put(contextFile, withAxiom(w.get(contextFile), "low", "const0 &lt; 8"))
		w.sync()
		w.put(modelFile, model+"\n")
		w.remove(trace.BSystem, textFile, "low")
		w.requireConflict(w.sync(), "low")
		w.edit(contextFile, "&lt; 8", "&lt; unknown")
		w.sync()
		w.edit(contextFile, "unknown", "8")
		w.requireConflict(w.sync(), "low")
	})
}

func TestASaveThatMetAConflictDoesNotWinOverTheValueThatItMissed(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("dataValues", `{ "name": "width", "type": "0..10" }`)
		w.touch()
		text := w.get(textFile)
		w.edit(modelFile, "0..10", "0..20")
		w.sync()
		w.put(textFile, w.replaced(text, "..10", "..30"))
		w.edit(modelFile, "0..20", "0..40")
		w.requireConflict(w.sync(), "width")
		w.edit(modelFile, "0..40", "0..20")
		w.put(textFile, text+"\n")
		w.requireConflict(w.sync(), "width")
	})
}

func TestTakingATargetsDeletionBeatsTheOthersNewComment(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("dataValues", `{ "name": "width", "type": "0..10", "comment": "inside" }`)
		w.touch()
		w.edit(contextFile, "inside", "outside")
		w.edit(contextFile, "‥10", "‥20")
		w.edit(modelFile, "0..10", "0..30")
		w.remove(trace.BSystem, textFile, "width")
		w.take(trace.BSystem, w.requireConflict(w.sync(), "width"))
		w.requireNowhere("width")
	})
}

func TestAStaleSaveOverAPulledPendingFormulaIsAConflictIfItCannotBeMerged(t *testing.T) {
	story(t, func(w *world) {
		w.propagateDeletions()
		w.index = gitIndex{}
		w.restart()
		w.addToModel("dataValues", `{ "name": "width", "type": "0..10" }`)
		w.touch()
		w.stage()
		inEditor, theirs := w.get(contextFile), w.fork("")
		theirs.put(contextFile, withAxiom(inEditor, "draft", "width = theirs"))
		theirs.edit(modelFile, `"concepts": [`, `"concepts": [{ "name": "Door" },`)
		theirs.sync()
		for name, text := range theirs.files() {
			w.checkOut(name, text)
		}
		w.sync()
		w.put(contextFile, w.typist(trace.Rodin, contextFile).remove("width")(inEditor))
		w.choose(trace.Model, w.requireConflict(w.sync(), "level0_ctx.buc"))
		w.requireIn(contextFile, "width = theirs")
	})
}

func TestAChoiceThatMendsRefusedTextCarriesItsEdits(t *testing.T) {
	story(t, func(w *world) {
		const refinement = "bsystem/level1.ref"
		w.putModel(startingModel("level1", "level0"))
		w.sync()
		without := w.get(textFile)
		w.put(machineFile, w.replaced(w.get(machineFile), "</org.eventb.core.machineFile>",
			`<org.eventb.core.event name="e" org.eventb.core.convergence="0" org.eventb.core.extended="false" org.eventb.core.label="go"/></org.eventb.core.machineFile>`))
		w.sync()
		w.put(textFile, without+"\n")
		w.put(refinement, after("EVENTS", "  step ref go = SELECT var1 < 5 THEN skip END;\n  idle = SELECT var1 < 77 THEN skip END;\n")(w.get(refinement)))
		w.choose(trace.Rodin, w.requireConflict(w.syncAsItIs(), "go"))
		w.requireIn("rodin/level1.bum", "77")
	})
}

func TestAnEarlierStaleSaveDoesNotPassForATeammatesChange(t *testing.T) {
	story(t, func(w *world) {
		inEditor := w.get(machineFile)
		w.put(textFile, before("END", "\nEVENTS\n  go = SELECT var0 < 11 THEN skip END")(w.get(textFile)))
		w.sync()
		written := w.get(machineFile)
		w.put(machineFile, inEditor)
		w.sync()
		w.require(w.get(machineFile) == written, "the repair gives other bytes:\n%s", w.get(machineFile))
		w.edit(textFile, "< 11", "< 22")
		w.sync()
		w.put(machineFile, w.replaced(written, " 11", " 33"))
		w.requireConflict(w.sync(), "go")
	})
}

func TestAStaleSaveIsStillKnownAfterAnyOneFileOperationHasFailed(t *testing.T) {
	for _, file := range []string{modelFile, textFile} {
		story(t, func(w *world) {
			w.propagateDeletions()
			inEditor := w.get(file)
			w.put(contextFile, withAxiom(w.get(contextFile), "low", "const0 &lt; 8"))
			w.sync()
			w.put(file, inEditor+"\n")
			for at, isReached := 1, true; isReached; at++ {
				trial := w.fork("")
				trial.fs.FailAt(at, syscall.EIO)
				_, _ = trial.daemon.Run(context.Background(), workspace.Job{Label: "test"}) // The next sync shows what it has left.
				isReached = trial.fs.Ops() >= at
				trial.fs.FailAt(0, nil)
				plan := trial.sync()
				w.require(len(plan.Conflicts) == 1, "%s, with operation %d failed: the conflicts are %v", file, at, plan.Conflicts)
			}
		})
	}
}

func TestDeletingTheSameItemDoesNotShowThatAnEditorHasReloaded(t *testing.T) {
	story(t, func(w *world) {
		w.propagateDeletions()
		w.edit(modelFile, `"item0"`, `"item0", "spare", "last"`)
		w.sync()
		w.touch()
		inEditor := w.get(textFile)
		w.edit(modelFile, `"spare", `, "")
		w.addToModel("predicates", `{ "name": "low", "formula": "const0 < 8" }`)
		w.put(textFile, w.replaced(inEditor, "spare, ", ""))
		w.requireConflict(w.sync(), "low")
	})
}

func TestAnEditOfADeletedVariableSurvivesAStaleSaveOfItsContext(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("attributes", `{ "name": "load", "comment": "in tons", "domain": "1..3", "range": "1..9", "isVariable": true }`)
		w.touch()
		context, machine := w.get(contextFile), w.get(machineFile)
		w.remove(trace.Model, modelFile, "load")
		w.sync()
		w.put(machineFile, w.replaced(machine, "in tons", "in kilos"))
		w.sync()
		w.put(contextFile, context+"\n")
		w.sync()
		w.requireIn(machineFile, "in kilos")
	})
}

func TestAVariableThatReturnsIsKeptBelowThoughThatFileLostSomethingElse(t *testing.T) {
	story(t, func(w *world) {
		const below = "bsystem/level1.ref"
		w.propagateDeletions()
		w.putModel(startingModel("level1", "level0"))
		w.addToModel("dataValues", `{ "name": "speed", "type": "0..9", "isVariable": true, "initial": "1" }`)
		w.put(below, w.get(below)+"\n")
		w.touch()
		model, inEditor := w.get(modelFile), w.get(below)
		w.edit("model/level1.json", `"dataValues": [`, `"dataValues": [{ "name": "width", "type": "0..5" },`)
		w.sync()
		w.remove(trace.Model, modelFile, "speed")
		w.remove(trace.BSystem, textFile, "speed")
		w.put(below, inEditor+"\n")
		w.requireConflict(w.sync(), "width")
		w.put(modelFile, model)
		w.requireConflict(w.sync(), "width")
		w.requireIn(below, "speed := 1")
		w.require(!strings.Contains(w.get("model/level1.json"), "drops"), "the model below is:\n%s", w.get("model/level1.json"))
	})
}
