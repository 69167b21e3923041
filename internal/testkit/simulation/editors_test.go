package simulation

import (
	"path"
	"slices"
	"strings"

	"kaossync/internal/store/gitmerge"
	"kaossync/trace"
)

// An editor holds its own copy of one file, and never merges: a save replaces whatever is on disk.
type editor struct {
	*session
	side  trace.Side
	level int
	file  string
	text  string
	// base is the text that the edits start from which the ledger has yet to hear of. Saved is the last save since, or "".
	base, saved string

	// steps are what is left of the edit in hand. If that adds a thing, it is adding.
	steps  []keystroke
	adding *thing
	// unsaved and finished have the things whose last step has been typed, and saved.
	unsaved, finished []*thing
	// exposed has the things that a crashed sync was writing to the file when it was read or saved.
	exposed []*thing
	// last is the edit that can be taken back.
	last *undoStep
	// isBroken says that the file on disk is a save of text that does not parse.
	isDirty, isBroken bool
}

type undoStep struct {
	*thing
	before, after string
}

func (e *editor) typist() typist { return e.world.typist(e.side, e.file) }

func (e *editor) reload() {
	text := e.get(e.file)
	if e.isDirty || len(e.steps) > 0 || text == e.text {
		return
	}
	e.text, e.base, e.exposed = text, text, e.inFlight[e.file]
	e.tell("%s is reloaded", e.file)
}

func (e *editor) save() {
	if !e.isDirty {
		return
	}
	if e.side == trace.Rodin && e.text == e.index[e.file].text && e.text != e.get(e.file) {
		// A stale save with the very bytes that git has staged would pass for a git restore.
		e.text += "\n"
	}
	if e.forgetsHistory {
		e.saveAs(e.file, e.text)
	} else {
		e.put(e.file, e.text)
	}
	e.tell("%s is saved", e.file)
	e.saved, e.finished, e.exposed = e.text, append(e.finished, e.unsaved...), slices.Concat(e.exposed, e.inFlight[e.file])
	e.unsaved, e.isDirty, e.isBroken = nil, false, false
}

// saveBroken saves JSON as it is in the middle of an edit. The next save mends it.
func (e *editor) saveBroken() {
	cut := strings.LastIndex(e.text, "}")
	e.put(e.file, pick(e.world, []string{"", e.text[:e.IntN(cut)], e.text[:cut] + `, "concepts": [{ "name": ` + e.text[cut:]}))
	e.isDirty, e.isBroken = true, true
	e.tell("%s is saved as invalid JSON", e.file)
}

// work takes one step of the edit in hand, or of a new one.
func (e *editor) work() {
	if len(e.steps) == 0 && e.last != nil && e.oneIn(3) {
		e.takeBack()
	}
	for tries := 0; tries < 2 && len(e.steps) == 0; tries++ {
		pick(e.world, []func(){e.add, e.add, e.add, e.addOwn, e.change, e.change, e.change, e.change, e.remove, e.remove, e.rename})()
	}
	for e.step(); len(e.steps) > 0 && !e.oneIn(3); {
		e.step()
	}
}

func (e *editor) step() {
	if len(e.steps) == 0 {
		return
	}
	e.text, e.steps, e.isDirty = e.steps[0](e.text), e.steps[1:], true
	if len(e.steps) == 0 && e.adding != nil {
		e.unsaved, e.adding = append(e.unsaved, e.adding), nil
	}
}

func (e *editor) finish() {
	for len(e.steps) > 0 {
		e.step()
	}
	e.save()
}

func (e *editor) holds(k *kind) bool {
	return e.side != trace.Rodin || k.isDynamic() == (path.Ext(e.file) == ".bum")
}

// wordOf returns a cell's value in this copy of the file, or "" unless it has just one.
func (e *editor) wordOf(c *cell) string {
	if words := c.spell(e.viewOf(e.text)[c]); len(words) == 1 {
		return words[0]
	}
	return ""
}

// someThing picks among the things that this copy of the file defines.
func (e *editor) someThing(isWanted func(*thing) bool) *thing {
	things := slices.DeleteFunc(slices.Clone(e.things), func(t *thing) bool {
		return !e.hasWhole(t) || t.level != e.level || t.kind == remark || !e.holds(t.kind) || e.wordOf(t.name()) == "" || e.entry(t).excuses.has(forked) || !isWanted(t)
	})
	if len(things) == 0 {
		return nil
	}
	if e.oneIn(2) {
		return slices.MaxFunc(things, func(a, b *thing) int { return e.entry(a).touched - e.entry(b).touched })
	}
	return pick(e.world, things)
}

// showsAll is false of a relation whose type is in the other file.
func (e *editor) showsAll(t *thing) bool {
	return !slices.ContainsFunc(t.cells, func(c *cell) bool { return c.isShownOn(e.side) && e.wordOf(c) == "" })
}

func (e *editor) add() {
	if k := pick(e.world, kinds); e.holds(k) {
		e.begin(k)
	}
}

func (e *editor) addOwn() {
	if e.side != trace.Model && e.holds(event) && !e.oneIn(4) {
		e.begin(event)
	} else {
		e.begin(remark)
	}
}

func (e *editor) begin(k *kind) {
	t, words := e.newThing(k, e.level, e.file, k.takesComment() && e.side != trace.BSystem && e.oneIn(2))
	used := "0"
	if k.usesThing {
		if t.uses = e.someThing(func(t *thing) bool { return t.kind.isNumber && e.showsAll(t) }); t.uses != nil {
			used = e.wordOf(t.uses.name())
		}
	}
	e.steps, t.typed = e.typist().add(k, strings.NewReplacer(append(words, "USED", used)...))
	if k.declares == variables && !k.isNumber && e.side != trace.Model {
		// Its first value has no word to track it by, so that is typed with its type.
		typing, start := e.steps[1], e.steps[2]
		e.steps = []keystroke{e.steps[0], func(text string) string { return start(typing(text)) }}
	}
	e.adding = t
	e.tell("%s gets %s: %v %s %s, in %d steps", e.file, t, words, k.rodin, used, len(e.steps))
}

// undoable makes an edit of one step, which can be taken back.
func (e *editor) undoable(t *thing, step keystroke) {
	e.steps = []keystroke{func(text string) string {
		e.last = &undoStep{t, text, step(text)}
		return e.last.after
	}}
}

func (e *editor) replacing(c *cell) keystroke {
	old, word := e.wordOf(c), e.newWord(c)
	e.tell("%s changes %s from %s to %s", e.file, c.thing, old, word)
	return func(text string) string { return replaceWord(text, old, word) }
}

func (e *editor) change() {
	if t := e.someThing(func(t *thing) bool { return len(t.cells) > 1 }); t != nil {
		if c := pick(e.world, t.cells[1:]); e.wordOf(c) != "" {
			e.undoable(t, e.replacing(c))
		}
	}
}

func (e *editor) rename() {
	if t := e.someThing(func(t *thing) bool { return e.renames && !t.kind.staysHome }); t != nil {
		e.steps, e.last = []keystroke{e.replacing(t.name())}, nil
	}
}

func (e *editor) remove() {
	t := e.someThing(func(t *thing) bool {
		isUser := func(user *thing) bool {
			return user.uses == t && !user.kind.staysHome && e.viewOf(e.text)[user.name()] != 0
		}
		// A type constant under a former name would stay behind.
		hasOldType := slices.ContainsFunc(t.name().spell(^e.viewOf(e.text)[t.name()]), func(name string) bool { return strings.Contains(e.text, "T_"+name) })
		return e.showsAll(t) && !hasOldType && !slices.ContainsFunc(e.things, isUser)
	})
	if t != nil {
		e.cut(t)
	}
}

func (e *editor) cut(t *thing) {
	e.undoable(t, e.typist().remove(e.wordOf(t.name())))
	e.tell("%s loses %s", e.file, t)
}

// takeBack is Ctrl-Z if the text is as the last edit left it. Otherwise it types or pastes the old text back in.
func (e *editor) takeBack() {
	last, now := e.last, e.viewOf(e.text)
	e.last = nil
	if !now.agreesOn(last.thing, e.viewOf(last.after)) || last.uses != nil && now[last.uses.name()] != e.viewOf(last.before)[last.uses.name()] {
		return
	}
	text := last.before
	if e.text != last.after {
		merged, clashes, err := gitmerge.Merge(e.file, gitmerge.Versions{Base: []byte(last.after), Ours: []byte(e.text), Theirs: []byte(last.before)}, 7)
		if text = string(merged); err != nil || len(clashes) > 0 {
			return
		}
	}
	e.steps = []keystroke{func(string) string { return text }}
	e.tell("%s takes back its edit of %s", e.file, last.thing)
}
