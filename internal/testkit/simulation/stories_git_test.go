package simulation

import (
	"fmt"
	"regexp"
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

// withLinesSwapped exchanges the two lines that have those texts.
func (w *world) withLinesSwapped(text, one, other string) string {
	lines := strings.SplitAfter(text, "\n")
	i, j := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, one) }), slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, other) })
	w.require(i >= 0 && j >= 0, "%q or %q is not in:\n%s", one, other, text)
	lines[i], lines[j] = lines[j], lines[i]
	return strings.Join(lines, "")
}

func TestAStaleSaveKeepsPulledTextThatNoOtherSideHas(t *testing.T) {
	replacing := func(old, with string) func(*world, string) string {
		return func(w *world, text string) string { return w.replaced(text, old, with) }
	}
	for name, c := range map[string]struct {
		file   string
		theirs func(*world, string) string
	}{
		"a label":                      {contextFile, replacing(`"const0.type"`, `"axm7"`)},
		"a comment on a typing":        {contextFile, replacing(`org.eventb.core.label="const0.type"`, `org.eventb.core.comment="why" org.eventb.core.label="const0.type"`)},
		"a label with its meaning":     {contextFile, replacing(`"const0.type" org.eventb.core.predicate="const0 ∈ ℕ"`, `"axm7" org.eventb.core.predicate="const0 ∈ ℕ1"`)},
		"a wording":                    {contextFile, replacing("Door ⊆ Base0", "Door ∈ ℙ(Base0)")},
		"the order of axioms":          {contextFile, func(w *world, text string) string { return w.withLinesSwapped(text, `"low"`, `"high"`) }},
		"an action's label":            {machineFile, replacing(`"var0.init"`, `"act1"`)},
		"a comment on the start":       {machineFile, replacing("org.eventb.core.convergence", `org.eventb.core.comment="why" org.eventb.core.convergence`)},
		"a label in B text":            {textFile, replacing("/* const0.type */", "/* natural */")},
		"a wording in B text":          {textFile, replacing("Door <: Base0", "Door : POW(Base0)")},
		"a context's comment":          {contextFile, replacing("org.eventb.core.configuration", `org.eventb.core.comment="why" org.eventb.core.configuration`)},
		"a configuration":              {machineFile, replacing("org.eventb.core.fwd", "org.eventb.core.fwd;org.example.checks")},
		"a plug-in's attribute":        {contextFile, replacing(`org.eventb.core.identifier="const0"`, `org.eventb.core.identifier="const0" org.example.symbolic="true"`)},
		"a plug-in's data in an event": {machineFile, replacing("    </org.eventb.core.event>", "        <org.example.note name=\"n\"/>\n    </org.eventb.core.event>")},
		"a definition":                 {textFile, replacing("\nSETS\n", "\nDEFINITIONS\n  two == 2\nSETS\n")},
		"a comment of one word":        {textFile, replacing("\nSETS\n", "\n/* TODO */\nSETS\n")},
		"a Horn clause":                {modelFile, replacing(`["Door(?d)"]`, `["Door(?d)", "Base0(?d)"]`)},
	} {
		for _, isStamped := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				story(t, func(w *world) {
					w.addToModel("concepts", `{ "name": "Door", "parent": "Base0" }, { "name": "Gate", "parent": "Base0" }`)
					w.addToModel("predicates", `{ "name": "low", "formula": "const0 < 9" }, { "name": "high", "formula": "const0 > 1" }, { "name": "doors", "body": ["Door(?d)"], "head": ["Gate(?d)"] }`)
					w.startGit()
					inEditor, theirs := w.get(c.file), w.fork("")
					theirs.put(c.file, c.theirs(w, inEditor))
					if theirs.sync(); isStamped {
						theirs.addToModel("dataValues", `{ "name": "more", "type": "0..3" }, { "name": "moving", "type": "0..3", "isVariable": true, "initial": "1" }`)
					}
					w.checkOutAll(theirs.files())
					w.sync()
					pulled := w.get(c.file)
					w.put(c.file, inEditor+"\n")
					if conflicts := w.sync().Conflicts; len(conflicts) > 0 {
						plan, err := w.run(planner.Request{TakeAll: map[bool]trace.Side{true: trace.Rodin, false: trace.Model}[c.file == modelFile]})
						w.must(err)
						w.requireSettled(plan)
					}
					plain := func(text string) string {
						return strings.Join(strings.Fields(internalName.ReplaceAllString(stamp.ReplaceAllString(text, ""), "")), "")
					}
					w.require(plain(w.get(c.file)) == plain(pulled), "it was pulled as:\n%s\nand is:\n%s", pulled, w.get(c.file))
				})
			})
		}
	}
}

var internalName = regexp.MustCompile(` name="[^"]*"`)

func TestAStaleSaveOfThePulledOrderOfGoalsIsAConflict(t *testing.T) {
	story(t, func(w *world) {
		const goals = `{ "version": 1, "levels": ["level0", "level1"], "goals": [{ "name": "Open", "milestone": [{ "name": "%s" }, { "name": "%s" }] }] }`
		w.putModel(startingModel("level1", "level0"))
		inEditor := fmt.Sprintf(goals, "Unlock", "Push")
		w.put("goals.json", inEditor)
		w.sync()
		w.startGit()
		w.checkOut("goals.json", fmt.Sprintf(goals, "Push", "Unlock"))
		w.sync()
		w.put("goals.json", inEditor+"\n")
		w.take(trace.Rodin, w.requireConflict(w.sync(), "goals.json"))
		w.requireIn("goals.json", `"Push" }, { "name": "Unlock"`)
	})
}

func TestAVariableThatIsMergedWithADropGetsItsFirstValueBelow(t *testing.T) {
	story(t, func(w *world) {
		w.putModel(startingModel("level1", "level0"))
		w.sync()
		base, theirs := &commit{files: w.files()}, w.fork("")
		theirs.addToModel("dataValues", `{ "name": "count", "type": "NATURAL", "isVariable": true, "initial": "7" }`)
		w.edit("model/level1.json", `"parent": "level0"`, `"parent": "level0", "drops": ["var0"]`)
		w.sync()
		w.startGit()
		w.checkOutAll((&clone{session: &session{world: w}, base: base}).merged(&commit{files: theirs.files()}))
		w.requireSettled(w.sync())
		w.requireIn("rodin/level1.bum", "count ≔ 7")
	})
}

func TestAStaleSaveOfAPulledFirstValueBelowIsAConflict(t *testing.T) {
	const below = "rodin/level1.bum"
	for _, edit := range [][2]string{{"count ≔ 7", "count ≔ 8"}, {"count.init", "act"}} {
		story(t, func(w *world) {
			w.config.BSystem.Events = config.Off
			w.restart()
			w.addToModel("dataValues", `{ "name": "count", "type": "NATURAL", "isVariable": true, "initial": "7" }`)
			model := startingModel("level1", "level0")
			model.Drops = []string{"var0"}
			w.putModel(model)
			w.sync()
			w.startGit()
			inEditor := w.get(below)
			w.checkOut(below, w.replaced(inEditor, edit[0], edit[1]))
			w.sync()
			w.put(below, inEditor+"\n")
			w.take(trace.Model, w.requireConflict(w.sync(), "level1.bum"))
			w.requireIn(below, edit[1])
		})
	}
}

func TestAUseThatAMergeStrandsIsMendedInTheModel(t *testing.T) {
	story(t, func(w *world) {
		base, theirs := &commit{files: w.files()}, w.fork("")
		theirs.addToModel("predicates", `{ "name": "low", "formula": "const0 < 9" }`)
		_, err := w.run(planner.Request{Rename: &planner.Rename{From: "const0", To: "limit"}})
		w.must(err)
		w.startGit()
		w.checkOutAll((&clone{session: &session{world: w}, base: base}).merged(&commit{files: theirs.files()}))
		w.syncAsItIs()
		w.edit(modelFile, "const0 < 9", "limit < 9")
		w.requireSettled(w.sync())
		w.requireIn(contextFile, "limit &lt; 9")
		w.requireIn(textFile, "limit < 9")
	})
}

func TestAStaleEditOfAnEventFollowsItsPulledRename(t *testing.T) {
	story(t, func(w *world) {
		w.put(textFile, before("END", "\nEVENTS\n  shift = SELECT var0 < 5 THEN var0 := var0 + 1 END")(w.get(textFile)))
		w.sync()
		w.startGit()
		inEditor, theirs := w.get(machineFile), w.fork("")
		theirs.edit(textFile, "shift", "raise")
		theirs.sync()
		w.checkOutAll(theirs.files())
		w.sync()
		w.put(machineFile, w.replaced(inEditor, "var0 + 1", "var0 + 2"))
		w.requireSettled(w.sync())
		w.requireIn(textFile, "var0 + 2")
		w.requireNowhere("shift")
	})
}

func TestAnOldCopyThatIsSavedUnchangedOverAPullIsAConflict(t *testing.T) {
	story(t, func(w *world) {
		const goals = `{ "version": 1, "levels": ["level0"], "goals": [{ "name": "Open" }%s] }`
		w.put("goals.json", fmt.Sprintf(goals, ""))
		w.sync()
		w.startGit()
		inEditor, theirs := w.get("goals.json"), w.fork("")
		theirs.put("goals.json", fmt.Sprintf(goals, `, { "name": "Close" }`))
		theirs.sync()
		w.checkOutAll(theirs.files())
		w.put("goals.json", inEditor)
		w.requireConflict(w.sync(), "goals.json")
		w.requireIn(machineFile, "Close")
	})
}

func TestWhatTheUserStagesBetweenTwoEditsIsNoCheckout(t *testing.T) {
	story(t, func(w *world) {
		w.startGit()
		w.addToModel("concepts", `{ "name": "Door" }`)
		w.edit(modelFile, `"concepts": [`, `"concepts": [{ "name": "Hatch" },`)
		w.index[modelFile] = stagedFile{w.get(modelFile), w.fs.Modified(w.abs(modelFile))}
		w.addToModel("concepts", `{ "name": "Wheel" }`)
		w.requireIn(contextFile, "Hatch")
	})
}

func TestAThirdValueForPulledTextIsTakenWithANotice(t *testing.T) {
	for file, values := range map[string][3]string{
		contextFile: {`"const0.type"`, `"axm7"`, `"natural"`},
		textFile:    {"most == 3", "most == 4", "most == 5"},
	} {
		story(t, func(w *world) {
			w.edit(textFile, "\nSETS\n", "\nDEFINITIONS\n  most == 3\nSETS\n")
			w.startGit()
			w.checkOut(file, w.replaced(w.get(file), values[0], values[1]))
			w.sync()
			w.edit(file, values[1], values[2])
			plan := w.sync()
			w.requireSettled(plan)
			w.require(strings.Contains(fmt.Sprint(plan.Diagnostics), "taken as meant"), "no notice in %v", plan.Diagnostics)
		})
	}
}

func TestAnEditThatGivesWayToARestorationIsNamed(t *testing.T) {
	story(t, func(w *world) {
		w.edit(textFile, "\nSETS\n", "\nDEFINITIONS\n  most == 3\nSETS\n")
		w.startGit()
		inEditor := w.get(textFile)
		w.checkOut(textFile, "/* their remark */\n"+w.replaced(inEditor, "== 3", "== 4"))
		w.sync()
		w.put(textFile, w.replaced(inEditor, "== 3", "== 5"))
		plan := w.choose(planner.Base, w.requireConflict(w.sync(), "level0.sys"))
		w.require(strings.Contains(fmt.Sprint(plan.Diagnostics), "edits of DEFINITIONS gave way"), "no warning in %v", plan.Diagnostics)
	})
}

func TestPluginDataReturnsInTheFilesOwnEncoding(t *testing.T) {
	const byteOrderMark = "\xef\xbb\xbf"
	story(t, func(w *world) {
		w.put(contextFile, byteOrderMark+w.get(contextFile))
		w.sync()
		inEditor := w.get(contextFile)
		w.pull(func(theirs *world) {
			theirs.edit(contextFile, `identifier="const0"`, `identifier="const0" org.example.symbolic="true"`)
			theirs.addToModel("concepts", `{ "name": "Door" }`)
		})
		w.put(contextFile, inEditor+"\n")
		w.requireSettled(w.sync())
		w.requireIn(contextFile, "org.example.symbolic")
		w.requireIn(contextFile, byteOrderMark)
	})
}
