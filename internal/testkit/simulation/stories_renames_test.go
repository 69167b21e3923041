package simulation

import (
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/trace"
)

// These are renames by hand, and what only looks like one, as they meet other edits.

func (w *world) propagateDeletions() {
	w.config.Sync.Deletions = config.DeletionsPropagate
	w.restart()
}

func (w *world) remove(side trace.Side, file, name string) {
	w.put(file, w.typist(side, file).remove(name)(w.get(file)))
}

func TestARelationThatComesBackRenamedKeepsItsTypeConstant(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("attributes", `{ "name": "load", "domain": "1..3", "range": "1..9", "isFunctional": true }`)
		w.touch()
		text := w.get(textFile)
		w.remove(trace.Model, modelFile, "load")
		w.sync()
		w.touch()
		w.put(textFile, replaceWord(text, "load", "weight"))
		w.requireSettled(w.sync())
		w.requireIn(textFile, "weight : T_load")
		w.requireIn(modelFile, `"name": "weight", "domain"`)
		w.require(!strings.Contains(w.get(modelFile), "T_load"), "the model is:\n%s", w.get(modelFile))
	})
}

func TestAnItemIsRenamedInASaveThatMissedAnother(t *testing.T) {
	story(t, func(w *world) {
		w.edit(modelFile, `"item0"`, `"item0", "spare"`)
		w.sync()
		w.touch()
		text := w.get(textFile)
		w.edit(modelFile, `"spare"`, `"spare", "later"`)
		w.sync()
		w.put(textFile, w.replaced(text, "spare", "reserve"))
		w.take(trace.Model, w.requireConflict(w.sync(), "later"))
		w.requireNowhere("spare")
		w.requireIn(contextFile, "{reserve}, {later}")
	})
}

func TestDeletingWhatWasReplacedLeavesItsReplacement(t *testing.T) {
	story(t, func(w *world) {
		w.propagateDeletions()
		w.addToModel("individuals", `{ "name": "first", "concept": "Base0", "comment": "in the cab" }`)
		w.touch()
		text := w.get(textFile)
		w.put(modelFile, strings.NewReplacer("first", "second", "in the cab", "in the hold").Replace(w.get(modelFile)))
		w.requireSettled(w.sync())
		w.put(textFile, w.typist(trace.BSystem, textFile).remove("first")(text))
		w.requireConflict(w.sync(), "second")
		w.requireIn(modelFile, "in the hold")
	})
}

func TestANewNameAndCommentAreARenameWhereARefinementHasItsOwnFirstValue(t *testing.T) {
	story(t, func(w *world) {
		const refinement = "bsystem/level1.ref"
		w.putModel(startingModel("level1", "level0"))
		w.config.BSystem.Events = config.Off
		w.restart()
		w.sync()
		w.edit(refinement, "var0 := 0", "var0 := 7 - 7")
		w.sync()
		w.edit(modelFile, `"name": "var0"`, `"name": "level", "comment": "of the tank"`)
		w.requireSettled(w.sync())
		w.requireIn(refinement, "level := 7 - 7")
	})
}

func TestTakingATargetThatHasNeitherNameKeepsTheModelsNewElement(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("individuals", `{ "name": "first", "concept": "Base0" }`)
		w.touch()
		w.edit(modelFile, "first", "second")
		w.edit(contextFile, "first ∈ Base0", "first ∈ Base0 ∖ ∅")
		w.remove(trace.BSystem, textFile, "first")
		plan := w.sync()
		_, err := w.run(planner.Request{Decisions: map[planner.ConflictID]trace.Side{plan.Conflicts[0].ConflictID: trace.BSystem}})
		w.must(err)
		w.requireNowhere("first")
		w.requireIn(modelFile, "second")
	})
}

func TestALabelFromAnEarlierNameIsASignOfARename(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("dataValues", `{ "name": "width", "type": "0..10", "comment": "inside" }`)
		_, err := w.run(planner.Request{Rename: &planner.Rename{From: "width", To: "breadth"}})
		w.must(err)
		w.touch()
		w.put(textFile, strings.NewReplacer("breadth", "span", "..10", "..20").Replace(w.get(textFile)))
		w.requireSettled(w.sync())
		w.requireIn(contextFile, `label="width.type" org.eventb.core.predicate="span ∈ 0‥20"`)
		w.requireIn(modelFile, "inside")
	})
}

func TestARenameWaitsForAModelThatCannotBeRead(t *testing.T) {
	story(t, func(w *world) {
		const model, refinement = "model/level1.json", "bsystem/level1.ref"
		w.putModel(startingModel("level1", "level0"))
		w.sync()
		w.touch()
		whole, text := w.get(model), w.get(refinement)
		w.put(model, "{")
		w.put(machineFile, replaceWord(w.get(machineFile), "var0", "speed"))
		w.syncAsItIs()
		w.require(w.get(refinement) == text, "a paused level is written:\n%s", w.get(refinement))
		w.put(model, whole)
		w.requireSettled(w.sync())
		w.requireIn(refinement, "speed")
	})
}

func TestARenameInBTextIsKnownThoughTheConjunctBeforeHasGone(t *testing.T) {
	story(t, func(w *world) {
		w.propagateDeletions()
		w.put(textFile, before("VARIABLES", " &\n  /* low */ const0 < 9 &\n  width : 0..7")(after("CONSTANTS", "  width,\n")(w.get(textFile))))
		w.sync()
		w.edit(contextFile, "width.type", "axm7")
		w.sync()
		w.put(textFile, w.replaced(w.replaced(w.get(textFile), "  /* low */ const0 < 9 &\n", ""), "width", "breadth"))
		w.requireSettled(w.sync())
		w.requireIn(contextFile, `"axm7" org.eventb.core.predicate="breadth ∈`)
	})
}

func TestAConceptsVariableIsRenamedTwiceInARow(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("concepts", `{ "name": "Door", "isVariable": true, "variableName": "doors", "comments": { "doors": "fitted" } }`)
		_, err := w.run(planner.Request{Rename: &planner.Rename{From: "doors", To: "fittedDoors"}})
		w.must(err)
		w.edit(modelFile, "fittedDoors", "hung")
		w.requireSettled(w.sync())
		w.requireNowhere("fittedDoors")
	})
}

func TestTheLabelOfARepeatedFirstValueFollowsARename(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("dataValues", `{ "name": "co", "type": "NATURAL", "isVariable": true, "initial": "1" }`)
		below := startingModel("level1", "level0")
		below.Drops = []string{"var0"}
		w.putModel(below)
		w.sync()
		w.requireIn("rodin/level1.bum", `"co.init`)
		w.edit(modelFile, `"co"`, `"count"`)
		w.requireSettled(w.sync())
		w.requireIn("rodin/level1.bum", `"count.init`)
	})
}

func TestADeletionInRodinAndALookalikeInTheModelAreNoRename(t *testing.T) {
	story(t, func(w *world) {
		w.propagateDeletions()
		w.addToModel("concepts", `{ "name": "Door", "parent": "Base0" }`)
		w.edit(textFile, "Door.type", "doors")
		w.touch()
		w.remove(trace.Rodin, contextFile, "Door")
		w.edit(modelFile, `"concepts": [`, `"concepts": [{ "name": "Gate", "parent": "Base0" },`)
		w.requireSettled(w.sync())
		w.requireIn(textFile, "/* Gate.type */ Gate")
	})
}

func TestARenameInBTextIsKnownBesideADeletedLookalike(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("concepts", `{ "name": "Door", "parent": "Base0" }, { "name": "Hatch", "parent": "Base0", "comment": "in the roof" }`)
		w.edit(textFile, "Door.type", "doors")
		w.touch()
		w.remove(trace.BSystem, textFile, "Hatch")
		w.edit(textFile, "Door", "Gate")
		w.requireConflict(w.sync(), "Hatch")
		w.requireNowhere("Door <:")
		w.require(!strings.Contains(w.get(modelFile), "Door"), "the model is:\n%s", w.get(modelFile))
	})
}
