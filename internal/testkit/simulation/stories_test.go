package simulation

import (
	"fmt"
	"strings"
	"testing"

	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/trace"
)

// These are meetings of edits that random runs come upon too seldom.

const (
	modelFile   = "model/level0.json"
	contextFile = "rodin/level0_ctx.buc"
	machineFile = "rodin/level0.bum"
	textFile    = "bsystem/level0.sys"
)

func story(t *testing.T, scenario func(w *world)) {
	t.Helper()
	if breach, _ := play(0, func(w *world) {
		w.putModel(startingModel("level0", ""))
		w.sync()
		scenario(w)
	}); breach != "" {
		t.Error(breach)
	}
}

func (w *world) replaced(text, old, with string) string {
	w.require(strings.Contains(text, old), "%q is not in:\n%s", old, text)
	return strings.ReplaceAll(text, old, with)
}

func (w *world) edit(name, old, with string) { w.put(name, w.replaced(w.get(name), old, with)) }

func (w *world) requireConflict(plan *planner.Plan, name string) planner.ConflictID {
	w.require(len(plan.Conflicts) == 1 && plan.Conflicts[0].Name == name, "want a conflict over %s, got %v", name, plan.Conflicts)
	return plan.Conflicts[0].ConflictID
}

func TestAStaleEditOfAConjunctThatHasSinceGotItsLabelIsAConflict(t *testing.T) {
	story(t, func(w *world) {
		w.put(textFile, before("VARIABLES", " &\n  const0 < 100")(w.get(textFile)))
		w.sync()
		inEditor := w.get(textFile)
		w.edit(modelFile, "100", "200")
		w.sync()
		w.put(textFile, w.replaced(inEditor, "< 100", "< 300"))
		w.requireConflict(w.sync(), "b_axm1")
	})
}

func TestAStaleEditFollowsALabelThatARenameChanged(t *testing.T) {
	story(t, func(w *world) {
		inEditor := w.get(contextFile)
		w.edit(modelFile, "const0", "limit")
		w.sync()
		w.put(contextFile, w.replaced(inEditor, "const0 ∈ ℕ", "const0 ∈ 0‥77"))
		w.requireSettled(w.sync())
		w.require(strings.Contains(w.get(modelFile), `"name": "limit", "type": "0..77"`) && !strings.Contains(w.get(modelFile), "predicates"), "the model is:\n%s", w.get(modelFile))
	})
}

func TestARenameInOneTargetMeetsADeletionInTheOtherAsAConflict(t *testing.T) {
	story(t, func(w *world) {
		w.config.Sync.Deletions = config.DeletionsPropagate
		w.restart()
		w.edit(modelFile, `"item0"`, `"item0", "spare"`)
		w.sync()
		w.edit(contextFile, "spare", "reserve")
		w.edit(textFile, ", spare", "")
		w.requireConflict(w.sync(), "reserve")
	})
}

func TestAChoiceAlsoCarriesWhatWaitedForIt(t *testing.T) {
	story(t, func(w *world) {
		w.edit(modelFile, `"dataValues": [`, `"dataValues": [{ "name": "speed", "type": "0..50", "isVariable": true, "initial": "1" },`)
		w.sync()
		w.put(modelFile, w.typist(trace.Model, modelFile).remove("speed")(w.get(modelFile)))
		w.edit(machineFile, "‥50", "‥60")
		w.edit(machineFile, "</org.eventb.core.machineFile>",
			`<org.eventb.core.invariant name="mine" org.eventb.core.label="slow" org.eventb.core.predicate="speed &lt; 40"/></org.eventb.core.machineFile>`)
		plan, err := w.run(planner.Request{Decisions: map[planner.ConflictID]trace.Side{w.requireConflict(w.sync(), "speed"): trace.BSystem}})
		w.must(err)
		w.requireSettled(plan)
		w.requireQuiet(plan)
		w.require(strings.Contains(w.get(modelFile), "speed < 40"), "the model is:\n%s", w.get(modelFile))
	})
}

func TestHundredsOfRenamesInOneSaveAreCarried(t *testing.T) {
	story(t, func(w *world) {
		var values strings.Builder
		for i := range 110 {
			fmt.Fprintf(&values, `{ "name": "old%d", "type": "0..%[1]d" },`, i)
		}
		w.edit(modelFile, `"dataValues": [`, `"dataValues": [`+values.String())
		w.sync()
		w.edit(modelFile, `"old`, `"new`)
		plan, err := w.run(planner.Request{})
		w.must(err)
		w.requireSettled(plan)
		w.require(len(plan.Changes) == 220 && plan.Changes[219].Action == finding.Renamed, "the changes are %v", plan.Changes)
	})
}

func TestDoubtAboutAnUnknownStampOutlastsTheSync(t *testing.T) {
	story(t, func(w *world) {
		w.config.Sync.Deletions = config.DeletionsPropagate
		w.restart()
		w.edit(modelFile, `"dataValues": [`, `"dataValues": [{ "name": "width", "type": "0..10" },`)
		w.sync()
		inEditor := stamp.ReplaceAllLiteralString(w.get(contextFile), `kaossync.revision="9-elsewhere`)
		w.edit(modelFile, "0..10", "0..20")
		w.sync()
		w.put(contextFile, withAxiom(w.replaced(inEditor, "‥10", "‥30"), "Mine", "const0 &lt; 9"))
		w.requireConflict(w.sync(), "width")
		w.edit(modelFile, `"item0"`, `"item0", "more"`)
		w.requireConflict(w.sync(), "width")
		w.require(strings.Contains(w.get(modelFile), "Mine") && strings.Contains(w.get(contextFile), "‥30"), "an edit is lost:\n%s", w.dump())
	})
}

func TestAStaleSaveGetsARenameFromTheLevelAbove(t *testing.T) {
	story(t, func(w *world) {
		const below = "rodin/level1_ctx.buc"
		w.putModel(startingModel("level1", "level0"))
		w.edit("model/level1.json", `"name": "const1", "type": "NATURAL"`, `"name": "const1", "type": "0..const0"`)
		w.sync()
		inEditor := w.get(below)
		_, err := w.run(planner.Request{Rename: &planner.Rename{From: "const0", To: "limit"}})
		w.must(err)
		w.put(below, w.replaced(inEditor, "0‥const0", "1‥const0"))
		w.requireSettled(w.sync())
		w.require(strings.Contains(w.get("model/level1.json"), "1..limit"), "the model is:\n%s", w.get("model/level1.json"))
	})
}

func TestARelationBecomesVariableInTwoSaves(t *testing.T) {
	story(t, func(w *world) {
		w.config.Sync.Deletions = config.DeletionsPropagate
		w.restart()
		w.edit(modelFile, `"dataValues": [`, `"relations": [{ "name": "next", "domain": "Base0", "range": "Base0" }], "dataValues": [`)
		w.sync()
		goal := w.fork("")
		goal.edit(modelFile, `"name": "next",`, `"name": "next", "isVariable": true,`)
		goal.sync()
		for _, name := range []string{contextFile, machineFile} {
			w.saveAs(name, goal.get(name))
			saved := w.get(name)
			w.requireSettled(w.sync())
			w.require(w.get(name) == saved, "the save of %s caused a write to it", name)
		}
		w.requireSameMeaning(goal.specification(), w.afresh().specification(), "saved in two steps and edited in the model")
	})
}

func TestAVariableBecomesAConstantThatTheLevelBelowUses(t *testing.T) {
	story(t, func(w *world) {
		w.config.Sync.Deletions = config.DeletionsPropagate
		w.restart()
		w.putModel(startingModel("level1", "level0"))
		w.edit("model/level1.json", `"dataValues": [`, `"predicates": [{ "name": "low", "formula": "var0 < 9" }], "dataValues": [`)
		w.sync()
		goal := w.fork("")
		goal.edit(modelFile, `, "isVariable": true, "initial": "0"`, "")
		goal.sync()
		for _, name := range w.filesIn("bsystem") {
			w.saveAs(name, goal.get(name))
		}
		w.requireSettled(w.sync())
		w.requireSameMeaning(goal.specification(), w.specification(), "typed into B text and edited in the model")
	})
}

func TestAFirstValueThatChangesWithARenameReachesTheLevelBelow(t *testing.T) {
	story(t, func(w *world) {
		w.putModel(startingModel("level1", "level0"))
		w.sync()
		w.edit(modelFile, `"var0"`, `"count"`)
		w.edit(modelFile, `"initial": "0"`, `"initial": "7"`)
		w.requireSettled(w.sync())
		w.require(strings.Contains(w.get("bsystem/level1.ref"), "count := 7"), "the refinement is:\n%s", w.get("bsystem/level1.ref"))
	})
}

func TestATypeThatBTextSpellsOutFollowsTheLevelAbove(t *testing.T) {
	story(t, func(w *world) {
		w.edit(modelFile, `{ "name": "Base0" }`, `{ "name": "Base0" }, { "name": "Whole" }`)
		w.put("model/level1.json", `{ "version": 1, "name": "level1", "parent": "level0", "concepts": [{ "name": "Part", "parent": "Base0", "typeIsTheorem": true }] }`)
		w.sync()
		below := w.get("model/level1.json")
		w.edit(modelFile, `"name": "Base0"`, `"name": "Base0", "parent": "Whole"`)
		w.requireSettled(w.sync())
		w.require(w.get("model/level1.json") == below, "the model below became:\n%s", w.get("model/level1.json"))
	})
}

func TestAnInvariantThatBecomesAnAssertionStaysInTheMachine(t *testing.T) {
	story(t, func(w *world) {
		w.edit(modelFile, `"dataValues": [`, `"predicates": [{ "name": "some", "invariant": true, "formula": "const0 > 0" }], "dataValues": [`)
		w.sync()
		goal := w.fork("")
		goal.edit(modelFile, `"invariant": true`, `"invariant": true, "theorem": true`)
		goal.sync()
		w.saveAs(textFile, goal.get(textFile))
		w.requireSettled(w.sync())
		w.requireSameMeaning(goal.specification(), w.specification(), "typed into B text and edited in the model")
	})
}

func TestAnInvariantOverAFormerVariableIsNotAssumed(t *testing.T) {
	story(t, func(w *world) {
		w.config.Sync.Deletions = config.DeletionsPropagate
		w.restart()
		w.edit(modelFile, `"dataValues": [`, `"predicates": [{ "name": "low", "formula": "var0 < 9" }], "dataValues": [`)
		w.sync()
		goal := w.fork("")
		goal.edit(modelFile, `, "isVariable": true, "initial": "0"`, "")
		goal.edit(modelFile, `"name": "low",`, `"name": "low", "invariant": true,`)
		goal.sync()
		w.saveAs(contextFile, goal.get(contextFile))
		w.saveAs(machineFile, goal.get(machineFile))
		w.requireSettled(w.sync())
		w.require(!strings.Contains(w.get(contextFile), "low") && strings.Count(w.get(modelFile), "low") == 1, "it is an axiom now:\n%s", w.dump())
		w.requireSameMeaning(goal.specification(), w.afresh().specification(), "typed into Rodin and edited in the model")
	})
}

func TestAVariableThatRodinDoesNotStartIsListed(t *testing.T) {
	story(t, func(w *world) {
		isListed := func(plan *planner.Plan) bool {
			return strings.Contains(fmt.Sprint(plan.Diagnostics), "INITIALISATION does not set speed")
		}
		w.edit(machineFile, "</org.eventb.core.machineFile>", `<org.eventb.core.variable name="v" org.eventb.core.identifier="speed"/>`+
			`<org.eventb.core.invariant name="i" org.eventb.core.label="inv1" org.eventb.core.predicate="speed ∈ 0‥3"/></org.eventb.core.machineFile>`)
		for range 2 {
			w.require(isListed(w.sync()), "a sync does not list the difference")
		}
		w.edit(modelFile, `"name": "speed",`, `"name": "speed", "initial": "2",`)
		w.require(!isListed(w.sync()), "it is listed after the model gave it a value")
		w.requireIn(machineFile, "speed ≔ 2")
	})
}

func TestABoundThatOutgrowsItsArrowStaysWellDefined(t *testing.T) {
	story(t, func(w *world) {
		const end = "</org.eventb.core.contextFile>"
		text := w.replaced(w.get(contextFile), end, `<org.eventb.core.constant name="c" org.eventb.core.identifier="next"/>`+end)
		w.put(contextFile, withAxiom(withAxiom(text, "axm1", "next ∈ Base0 ⇸ Base0"), "axm2", "∀x·x ∈ Base0 ⇒ card(next[{x}]) = 1"))
		w.sync()
		w.edit(modelFile, `"rangeCardinality": "1"`, `"rangeCardinality": "2"`)
		w.requireSettled(w.sync())
		w.requireIn(contextFile, "finite(next[")
	})
}
