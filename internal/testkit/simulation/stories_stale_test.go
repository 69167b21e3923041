package simulation

import (
	"regexp"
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

func TestAChoiceLeavesTheFieldsThatAreNotInConflict(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("relations", `{ "name": "next", "domain": "1..10", "range": "1..20" }`)
		w.edit(contextFile, "‥20", "‥21")
		w.edit(textFile, "..20", "..22")
		w.edit(textFile, "..10", "..11")
		w.take(trace.Rodin, w.requireConflict(w.sync(), "next"))
		w.requireIn(contextFile, "1‥11 ↔ 1‥21")
	})
}

func TestADeletionThatIsRefusedComesBackAsItWasWritten(t *testing.T) {
	story(t, func(w *world) {
		without := w.get(contextFile)
		w.put(contextFile, withAxiom(without, "low", "(const0)  &lt;9"))
		w.sync()
		w.put(contextFile, without+"\n")
		w.take(trace.Model, w.requireConflict(w.sync(), "low"))
		w.requireIn(contextFile, "(const0)  &lt;9")
	})
}

func TestADeletionStandsWhileTheOtherTargetDisputesIt(t *testing.T) {
	story(t, func(w *world) {
		model, context := w.get(modelFile), w.get(contextFile)
		w.put(contextFile, withAxiom(context, "low", "const0 &lt; 9"))
		w.sync()
		whole := w.get(modelFile)
		w.put(modelFile, model+"\n")
		w.put(contextFile, context+"\n")
		w.requireConflict(w.sync(), "low")
		w.put(modelFile, whole)
		w.requireConflict(w.sync(), "low")
	})
}

// pull brings in another clone's files, trace and all.
func (w *world) pull(work func(theirs *world)) {
	theirs := w.fork("")
	work(theirs)
	theirs.sync()
	for name, text := range theirs.files() {
		w.put(name, text)
	}
	w.requireSettled(w.sync())
}

func TestAStaleSaveKeepsThePluginDataOfAPull(t *testing.T) {
	story(t, func(w *world) {
		inEditor := w.get(contextFile)
		w.pull(func(theirs *world) {
			theirs.edit(contextFile, "</org.eventb.core.contextFile>", `<org.example.plugin name="theirs"/></org.eventb.core.contextFile>`)
			theirs.addToModel("concepts", `{ "name": "Door" }`)
		})
		w.put(contextFile, withAxiom(inEditor, "low", "const0 &lt; 9"))
		w.requireSettled(w.sync())
		w.requireIn(contextFile, `<org.example.plugin name="theirs"/>`)
		w.requireIn(contextFile, "low")
	})
}

func TestBringingBackAPulledCommentLeavesOtherChoicesAlone(t *testing.T) {
	for _, file := range []string{modelFile, textFile} {
		story(t, func(w *world) {
			inEditor := w.get(file)
			w.pull(func(theirs *world) {
				theirs.put(file, "/* their remark */\n"+inEditor)
				theirs.addToModel("concepts", `{ "name": "Door" }`)
			})
			w.put(file, inEditor+"\n")
			saved, choices := map[string]trace.Side{modelFile: trace.Model, textFile: trace.BSystem}[file], map[planner.ConflictID]trace.Side{}
			for _, c := range w.sync().Conflicts {
				if choices[c.ConflictID] = trace.Rodin; c.Name == "Door" {
					choices[c.ConflictID] = saved
				}
			}
			_, err := w.run(planner.Request{Decisions: choices})
			w.must(err)
			w.requireIn(file, "their remark")
			w.require(len(choices) == 2 && !strings.Contains(w.get(file), "Door"), "after %v, the file is:\n%s", choices, w.get(file))
		})
	}
}

func TestARenameThatASaveTakesBackKeepsItsLabels(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("dataValues", `{ "name": "width", "type": "0..10" }`)
		w.edit(contextFile, "width.type", "axm7")
		w.sync()
		inEditor := w.get(modelFile)
		_, err := w.run(planner.Request{Rename: &planner.Rename{From: "width", To: "breadth"}})
		w.must(err)
		w.put(modelFile, inEditor+"\n")
		w.sync()
		plan, err := w.run(planner.Request{TakeAll: trace.Model})
		w.must(err)
		w.requireSettled(plan)
		w.requireIn(contextFile, `"axm7" org.eventb.core.predicate="width ∈`)
	})
}

func TestAnItemComesBackWithoutThoseThatWentWithIt(t *testing.T) {
	story(t, func(w *world) {
		model := w.get(modelFile)
		w.edit(modelFile, `"item0"`, `"item0", "one", "two"`)
		w.sync()
		w.put(modelFile, model)
		w.sync()
		w.edit(modelFile, `"item0"`, `"item0", "two"`)
		w.requireSettled(w.sync())
		w.requireIn(textFile, "{item0, two}")
		w.requireIn(modelFile, `["item0", "two"]`)
	})
}

func TestWhatEverySideSavesWithoutIsNotLostInSilence(t *testing.T) {
	story(t, func(w *world) {
		inEditors := w.files()
		w.put(contextFile, withAxiom(inEditors[contextFile], "low", "const0 &lt; 9"))
		w.sync()
		for _, name := range []string{modelFile, contextFile, textFile} {
			w.put(name, inEditors[name]+"\n")
		}
		told := w.sync().Diagnostics
		w.require(len(told) == 1 && strings.Contains(told[0].Message, "const0 < 9"), "the sync says %v", told)
	})
}

func TestAnUnlabelledTypingIsEditedAgainWithoutAConflict(t *testing.T) {
	story(t, func(w *world) {
		w.put(textFile, before("VARIABLES", " &\n  width : 0..10")(after("CONSTANTS", "  width,\n")(w.get(textFile))))
		w.sync()
		w.edit(modelFile, "0..10", "0..20")
		w.sync()
		w.edit(textFile, "..20", "..30")
		w.requireSettled(w.sync())
		w.requireIn(modelFile, "0..30")
	})
}

func TestTextComesBackThoughAStaleSaveHadPutItBackInBetween(t *testing.T) {
	story(t, func(w *world) {
		without := w.get(modelFile)
		w.put(textFile, before("VARIABLES", " &\n  /* low */ (const0)<9")(w.get(textFile)))
		w.sync()
		with, inEditor := w.get(modelFile)+"\n", w.get(textFile)
		w.put(modelFile, with)
		w.sync()
		w.put(modelFile, without)
		w.sync()
		w.put(textFile, inEditor+"\n")
		w.take(trace.Model, w.requireConflict(w.sync(), "low"))
		w.put(modelFile, with)
		w.requireSettled(w.sync())
		w.requireIn(textFile, "(const0)<9")
	})
}

func TestAStaleRenameDoesNotUndoAChangeBeforeAnotherRename(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("relations", `{ "name": "next", "domain": "1..10", "range": "Base0" }`)
		inEditor := w.get(modelFile)
		w.put(textFile, "\n"+w.get(textFile))
		w.sync()
		w.edit(textFile, "1..10", "1..11")
		w.sync()
		w.put(textFile, strings.ReplaceAll(w.get(textFile), "next", "after"))
		w.requireSettled(w.sync())
		w.put(modelFile, w.replaced(inEditor, "next", "later"))
		w.requireConflict(w.sync(), "after")
		w.requireIn(textFile, "1..11")
	})
}

func TestPastingBackWhatTheModelHasRenamedKeepsTheNewName(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("dataValues", `{ "name": "top", "type": "1..10" }`)
		w.put(contextFile, w.get(contextFile)+"\n")
		w.sync()
		whole := w.get(contextFile)
		w.put(contextFile, regexp.MustCompile(`(?m)^.*"top.*\n`).ReplaceAllString(whole, ""))
		w.requireConflict(w.sync(), "top")
		w.edit(modelFile, `"top"`, `"most"`)
		w.requireConflict(w.sync(), "most")
		w.put(contextFile, whole)
		w.sync()
		w.requireIn(modelFile, `"most"`)
	})
}

func TestAnUntypedNameKeepsItsCommentAgainstTheModel(t *testing.T) {
	story(t, func(w *world) {
		const end = "</org.eventb.core.contextFile>"
		w.edit(contextFile, end, `<org.eventb.core.constant name="t" org.eventb.core.comment="ours" org.eventb.core.identifier="top"/>`+end)
		w.edit(modelFile, `"dataValues": [`, `"dataValues": [{ "name": "top", "type": "1..10" },`)
		w.require(len(w.sync().Pending) > 0, "nothing is pending")
		w.requireIn(contextFile, "ours")
		w.edit(modelFile, `"name": "top"`, `"name": "top", "comment": "ours"`)
		w.requireSettled(w.sync())
	})
}

func TestAStaleSaveCannotLoseAPulledFormulaThatDoesNotParse(t *testing.T) {
	story(t, func(w *world) {
		inEditor := w.get(contextFile)
		w.index = gitIndex{}
		w.restart()
		w.put(contextFile, withAxiom(withAxiom(inEditor, "theory", "const0 rdiv 2 = 1"), "low", "const0 &lt; 9"))
		w.stage()
		w.syncAsItIs()
		w.put(contextFile, withAxiom(inEditor, "mine", "const0 &lt; 7"))
		decisions := map[planner.ConflictID]trace.Side{}
		for _, c := range w.syncAsItIs().Conflicts {
			decisions[c.ConflictID] = trace.Model
		}
		_, err := w.run(planner.Request{Decisions: decisions})
		w.must(err)
		for _, formula := range []string{"const0 rdiv 2 = 1", "const0 &lt; 9", "const0 &lt; 7"} {
			w.requireIn(contextFile, formula)
		}
	})
}

func TestAnItemComesBackWithoutAnotherThatTheSameSaveDeleted(t *testing.T) {
	story(t, func(w *world) {
		w.edit(modelFile, `"item0"`, `"item0", "mine"`)
		w.sync()
		inEditor := w.get(modelFile)
		w.edit(textFile, "mine}", "mine, spare}")
		w.requireSettled(w.sync())
		w.put(modelFile, strings.Replace(inEditor, `, "mine"`, "", 1))
		w.take(trace.Rodin, w.requireConflict(w.sync(), "spare"))
		w.requireIn(modelFile, `["item0", "spare"]`)
		w.requireIn(textFile, "{item0, spare}")
	})
}
