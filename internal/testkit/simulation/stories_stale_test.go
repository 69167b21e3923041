package simulation

import (
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/trace"
)

// These are stale saves on which random runs once lost something.

func (w *world) addToModel(list, elements string) {
	if key := `"` + list + `": [`; strings.Contains(w.get(modelFile), key) {
		w.edit(modelFile, key, key+elements+",")
	} else {
		w.edit(modelFile, `"dataValues": [`, key+elements+`], "dataValues": [`)
	}
	w.requireSettled(w.sync())
}

func (w *world) take(side trace.Side, id planner.ConflictID) {
	plan, err := w.run(planner.Request{Decisions: map[planner.ConflictID]trace.Side{id: side}})
	w.must(err)
	w.requireSettled(plan)
}

func (w *world) requireIn(name, text string) {
	w.require(strings.Contains(w.get(name), text), "%q is not in:\n%s", text, w.get(name))
}

func withAxiom(text, label, predicate string) string {
	const end = "</org.eventb.core.contextFile>"
	return strings.Replace(text, end, `<org.eventb.core.axiom name="`+label+`" org.eventb.core.label="`+label+`" org.eventb.core.predicate="`+predicate+`"/>`+end, 1)
}

func TestAnEnumerationFollowsTheChoiceAboutItsItem(t *testing.T) {
	story(t, func(w *world) {
		inEditor := w.get(textFile)
		w.edit(modelFile, `"item0"`, `"item0", "spare"`)
		w.sync()
		model := w.get(modelFile)
		w.put(textFile, "\n"+inEditor)
		w.take(trace.Model, w.requireConflict(w.sync(), "spare"))
		w.requireIn(textFile, "{item0, spare}")
		w.require(w.get(modelFile) == model, "the model became:\n%s", w.get(modelFile))
	})
}

func TestTakingBTextKeepsTheCommentThatItCannotShow(t *testing.T) {
	story(t, func(w *world) {
		inEditor := w.get(modelFile)
		w.put(contextFile, withAxiom(w.get(contextFile), "low", `const0 &lt; 9" org.eventb.core.comment="agreed`))
		w.sync()
		w.put(modelFile, "\n"+inEditor)
		w.take(trace.BSystem, w.requireConflict(w.sync(), "low"))
		w.requireIn(contextFile, "agreed")
		w.requireIn(modelFile, "agreed")
	})
}

func TestAStaleSaveThatPutsPartOfAFormulaBackIsAConflict(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("relations", `{ "name": "next", "domain": "1..10", "range": "1..20" }`)
		w.put(textFile, "\n"+w.get(textFile))
		w.sync()
		inEditor := w.get(textFile)
		w.edit(modelFile, "1..10", "1..11")
		w.sync()
		w.put(textFile, w.replaced(inEditor, "1..20", "1..21"))
		w.requireConflict(w.sync(), "next")
	})
}

func TestAStaleSaveFromBetweenAnAdditionAndItsDeletionIsAConflict(t *testing.T) {
	story(t, func(w *world) {
		without := w.get(modelFile)
		w.addToModel("concepts", `{ "name": "Door" }`)
		inEditor := w.replaced(w.get(textFile), "Door", " Door")
		w.put(modelFile, without)
		w.sync()
		w.put(textFile, inEditor)
		w.requireConflict(w.sync(), "Door")
	})
}

func TestAPasteIsNoProofThatLaterChangesWereSeen(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("dataValues", `{ "name": "width", "type": "0..10" }`)
		whole := w.get(textFile)
		w.put(textFile, w.typist(trace.BSystem, textFile).remove("width")(whole))
		w.edit(modelFile, "0..10", "0..20")
		w.take(trace.Model, w.requireConflict(w.sync(), "width"))
		w.put(textFile, "\n"+whole)
		w.requireConflict(w.sync(), "width")
	})
}

func TestAStaleCommentOnWhatWasDeletedHoldsBackNothingElse(t *testing.T) {
	story(t, func(w *world) {
		without := w.get(modelFile)
		w.addToModel("dataValues", `{ "name": "width", "type": "0..10", "comment": "old" }`)
		inEditor := w.get(contextFile)
		w.put(modelFile, without)
		w.addToModel("concepts", `{ "name": "Door" }`)
		w.put(contextFile, w.replaced(inEditor, `"old"`, `"new"`))
		w.requireConflict(w.sync(), "width")
		w.requireIn(contextFile, "Door")
	})
}

func TestAStaleDeletionOfWhatGotAUserHoldsBackNothingElse(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("dataValues", `{ "name": "width", "type": "0..10" }`)
		inEditor := w.get(contextFile)
		w.addToModel("predicates", `{ "name": "narrow", "formula": "width < 5" }`)
		w.addToModel("concepts", `{ "name": "Door" }`)
		w.put(contextFile, w.typist(trace.Rodin, contextFile).remove("width")(inEditor))
		w.take(trace.Model, w.requireConflict(w.sync(), "width"))
		w.requireIn(contextFile, "narrow")
		w.requireIn(contextFile, "Door")
	})
}
