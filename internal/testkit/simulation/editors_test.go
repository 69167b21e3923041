package simulation

import (
	"path"
	"slices"
	"strconv"
	"strings"

	"kaossync/trace"
)

// An editor holds its own copy of one file, and never merges: a save replaces whatever is on disk.
type editor struct {
	*session
	side  trace.Side
	level int
	file  string
	text  string
	// steps are what is left of an edit that has been begun, and finish tells the ledger of it.
	steps  []keystroke
	finish func()
	// unsaved tells the ledger of each edit, once it is saved.
	unsaved []func()
	isDirty bool
}

func (e *editor) typist() typist { return e.world.typist(e.side, e.file) }

func (e *editor) refresh() {
	if !e.isDirty && len(e.steps) == 0 {
		e.text = e.get(e.file)
		e.tell("%s is reloaded", e.file)
	}
}

func (e *editor) save() {
	if !e.isDirty {
		return
	}
	if e.hidesStamps {
		e.saveAs(e.file, e.text)
	} else {
		e.put(e.file, e.text)
	}
	e.tell("%s is saved", e.file)
	for _, record := range e.unsaved {
		record()
	}
	e.unsaved, e.isDirty = nil, false
}

// work takes one step of the edit in hand, or of a new one.
func (e *editor) work() {
	if len(e.steps) == 0 {
		pick(e.world, []func(){e.add, e.add, e.add, e.change, e.change, e.change, e.remove, e.rename, e.scribble})()
	}
	if len(e.steps) == 0 {
		return
	}
	e.text, e.steps, e.isDirty = e.steps[0](e.text), e.steps[1:], true
	if len(e.steps) == 0 {
		e.unsaved = append(e.unsaved, e.finish)
	}
}

func (e *editor) holds(k *kind) bool {
	return e.side != trace.Rodin || k.isDynamic() == (path.Ext(e.file) == ".bum")
}

// inSight lists the things that this copy of the file defines, whole.
func (e *editor) inSight() []*thing {
	text := withoutEvents(e.text)
	return slices.DeleteFunc(slices.Clone(e.things), func(t *thing) bool {
		return !t.saved || t.level != e.level || !e.holds(t.kind) || len(t.name().seenIn(text)) != 1 || !e.declares(t, text)
	})
}

// declares tells a thing's own text from a mere use of its name.
func (e *editor) declares(t *thing, text string) bool {
	return !t.kind.isNumber || !slices.ContainsFunc(t.cells[1:], func(c *cell) bool { return len(c.seenIn(text)) == 0 })
}

func (e *editor) nameOf(t *thing) string { return t.name().seenIn(withoutEvents(e.text))[0] }

func (e *editor) someNumber() *thing {
	numbers := slices.DeleteFunc(e.inSight(), func(t *thing) bool { return !t.kind.isNumber })
	if len(numbers) == 0 {
		return nil
	}
	return pick(e.world, numbers)
}

func (e *editor) add() {
	t := &thing{level: e.level, kind: pick(e.world, kinds), wordedIn: e.file}
	words := []string{"USED", "0", "#", strconv.Itoa(e.level)}
	if !e.holds(t.kind) {
		return
	}
	if t.uses = e.someNumber(); !t.kind.usesThing {
		t.uses = nil
	} else if t.uses != nil {
		words[1] = e.nameOf(t.uses)
	}
	for i, placeholder := range []string{"NAME", "ONE", "TWO"}[:1+t.kind.numbers()] {
		word := e.identifier()
		if i > 0 {
			word = e.number()
		}
		t.cells, words = append(t.cells, &cell{words: []string{word}, live: []string{word}, inB: true}), append(words, placeholder, word)
	}
	e.steps, t.wording = e.typist().add(t.kind, strings.NewReplacer(words...))
	e.things, e.finish = append(e.things, t), func() { t.saved = true }
	e.tell("%s gets %s: %v %s", e.file, t, words, t.kind.rodin)
}

func (e *editor) someThing() *thing {
	if things := e.inSight(); len(things) > 0 {
		return pick(e.world, things)
	}
	return nil
}

func (e *editor) replace(t *thing, c *cell, word string) {
	old := c.seenIn(withoutEvents(e.text))
	if len(old) != 1 {
		return
	}
	c.words = append(c.words, word)
	// A variable that was saved before its initialisation starts, for a while, with any value of its type.
	isStartedByType := t.kind.declares == variables && strings.Count(e.text, old[0]) > 1
	e.steps = []keystroke{func(text string) string { return replaceWord(text, old[0], word) }}
	e.finish = func() {
		// Rodin and B text are edited one file at a time, so a rename by hand meets the uses in the others.
		metAnother := c.replace(old, word)
		t.forked = t.forked || (c == t.name() && metAnother)
		t.contended = metAnother || t.contended || t.deleted || c == t.name() || isStartedByType
		t.wording = replaceWord(t.wording, old[0], word)
		if e.file != t.wordedIn {
			t.wording = ""
		}
	}
	e.tell("%s changes %s from %s to %s", e.file, t, old[0], word)
}

func (e *editor) change() {
	if t := e.someThing(); t != nil && len(t.cells) > 1 {
		e.replace(t, pick(e.world, t.cells[1:]), e.number())
	}
}

func (e *editor) rename() {
	if t := e.someThing(); t != nil && e.renames && !slices.ContainsFunc(e.things, func(user *thing) bool { return user.uses == t }) {
		e.replace(t, t.name(), e.identifier())
	}
}

func (e *editor) remove() {
	t := e.someThing()
	if t == nil || slices.ContainsFunc(e.things, func(user *thing) bool { return user.uses == t && len(user.name().seenIn(e.text)) > 0 }) {
		return
	}
	seen := make([][]string, len(t.cells))
	for i, c := range t.cells {
		// A relation's type may be in the other file, where the editor does not see it.
		if seen[i] = c.seenIn(withoutEvents(e.text)); len(seen[i]) != 1 {
			return
		}
	}
	// Its type constant, perhaps under a former name, would stay behind with the numbers.
	if e.side != trace.Model && slices.ContainsFunc(t.name().words, func(name string) bool { return strings.Contains(e.text, "T_"+name) }) {
		return
	}
	e.steps = []keystroke{e.typist().remove(e.nameOf(t))}
	e.finish = func() {
		for i, c := range t.cells {
			// A rename that also changes the definition is a new thing, which outlives the old one's deletion.
			t.forked = (c.replace(seen[i]) && c == t.name()) || t.forked
		}
		t.deleted, t.contended = true, true
		// The addition that this deletes may have been part of a write that is then taken back, and so be made again.
		t.forked = t.forked || e.isInterrupted
	}
	e.tell("%s loses %s", e.file, t)
}

func (e *editor) scribble() {
	variable := "var" + strconv.Itoa(e.level)
	if t := e.someNumber(); t != nil {
		variable = e.nameOf(t)
	}
	step, stays := e.typist().scribble(e.number(), variable)
	e.steps, e.finish = []keystroke{step}, func() { e.texts[e.file] = append(e.texts[e.file], stays) }
	e.tell("%s gets text of the user's that uses %s", e.file, variable)
}
