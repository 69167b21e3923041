package simulation

import (
	"slices"
	"strings"
	"testing"

	"kaossync/internal/plan/planner"
	"kaossync/internal/store/config"
	"kaossync/trace"
)

func (w *world) startGit() {
	w.index = gitIndex{}
	w.stage()
	w.restart()
	w.touch()
	w.stage()
}

// checkOutAll is a pull or a reset that no sync has met yet.
func (w *world) checkOutAll(files map[string]string) {
	for name, text := range files {
		if text != w.get(name) {
			w.put(name, text)
		}
	}
	w.stage()
}

func TestASaveAfterAResetBringsBackNothing(t *testing.T) {
	story(t, func(w *world) {
		w.startGit()
		committed := w.files()
		w.addToModel("concepts", `{ "name": "Door" }`)
		w.checkOutAll(committed)
		w.put(contextFile, withAxiom(w.get(contextFile), "low", "const0 &lt; 9"))
		w.requireSettled(w.sync())
		w.requireNowhere("Door")
		w.requireIn(modelFile, "const0 < 9")
	})
}

func TestWhatWasJustPulledCanBeDeletedBeforeAnySync(t *testing.T) {
	for side, file := range map[trace.Side]string{trace.Model: modelFile, trace.Rodin: contextFile, trace.BSystem: textFile} {
		story(t, func(w *world) {
			w.propagateDeletions()
			w.startGit()
			theirs := w.fork("")
			theirs.addToModel("concepts", `{ "name": "Door" }, { "name": "Gate" }`)
			w.checkOutAll(theirs.files())
			w.remove(side, file, "Door")
			w.requireSettled(w.sync())
			w.requireNowhere("Door")
		})
	}
}

func (w *world) pullEvent() {
	w.config.BSystem.Events = config.Off
	w.restart()
	w.startGit()
	w.checkOut(textFile, before("END", "\nEVENTS\n  open = SELECT var0 < 5 THEN skip END")(w.get(textFile)))
	w.requireSettled(w.sync())
}

func TestAnEditOfAPulledEventShowsThatItWasSeen(t *testing.T) {
	story(t, func(w *world) {
		w.pullEvent()
		w.edit(textFile, "var0 < 5", "var0 < 6")
		w.requireSettled(w.sync())
	})
}

func TestAnotherEventOfThePulledNameIsAConflictUntilTheirsIsBack(t *testing.T) {
	story(t, func(w *world) {
		w.pullEvent()
		for _, guard := range [][2]string{{"var0 < 5", "const0 = 1"}, {"const0 = 1", "const0 = 2"}} {
			w.edit(textFile, guard[0], guard[1])
			w.requireConflict(w.sync(), "level0.sys")
		}
		w.edit(textFile, "const0 = 2", "var0 < 5")
		w.requireSettled(w.sync())
	})
}

func TestAFurtherEditFromAStaleEditorEndsNoConflict(t *testing.T) {
	story(t, func(w *world) {
		w.addToModel("concepts", `{ "name": "Door", "x-owner": "nobody" }`)
		w.startGit()
		inEditor := w.get(modelFile)
		w.checkOut(modelFile, w.replaced(inEditor, "nobody", "theirs"))
		w.sync()
		w.put(modelFile, inEditor+"\n")
		w.requireConflict(w.sync(), "level0.json")
		w.edit(modelFile, "nobody", "mine")
		w.take(trace.Rodin, w.requireConflict(w.sync(), "level0.json"))
		w.requireIn(modelFile, "theirs")
	})
}

func TestAConflictIsListedWhileItsModelCannotBeRead(t *testing.T) {
	story(t, func(w *world) {
		inEditor := w.get(textFile)
		w.addToModel("concepts", `{ "name": "Door" }`)
		w.put(textFile, inEditor+"\n")
		w.requireConflict(w.sync(), "Door")
		w.put(modelFile, strings.TrimRight(w.get(modelFile), "}\n"))
		pending := w.syncAsItIs().Pending
		w.require(slices.ContainsFunc(pending, func(p planner.Pending) bool { return p.Element == "Door" && p.Place.File == modelFile }), "pending: %v", pending)
	})
}

func TestAStaleSaveAfterAStashLosesNothing(t *testing.T) {
	for _, file := range []string{modelFile, contextFile, textFile} {
		for _, pulled := range []string{"", "\n\n"} {
			story(t, func(w *world) {
				w.propagateDeletions()
				w.startGit()
				committed := w.files()
				inEditor := committed[file]
				if file == modelFile {
					w.put(textFile, after("SETS", "  Door;\n")(w.get(textFile)))
					w.sync()
				} else {
					w.addToModel("concepts", `{ "name": "Door" }`)
				}
				stashed := w.files()
				committed[file] += pulled
				w.checkOutAll(committed)
				for name, text := range stashed {
					w.put(name, text)
				}
				w.put(file, inEditor+"\n")
				if plan := w.sync(); len(plan.Conflicts) > 0 {
					w.requireConflict(plan, "Door")
				}
				w.require(strings.Contains(w.get(modelFile)+w.get(textFile), "Door"), "a stale save of %s has deleted Door", file)
			})
		}
	}
}
