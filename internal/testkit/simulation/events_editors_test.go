package simulation

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/rodinxml"
	"kaossync/trace"
)

// An eventEditor holds its own copy of a machine or of its B text. Each guard and action that it writes has a number of its own.
type eventEditor struct {
	*eventWorld
	side  trace.Side
	level int
	file  string
	// text is what it shows, and loaded what that was when it last read or saved the file.
	text, loaded string
	// beforeEdit is what Ctrl-Z would show, or "".
	beforeEdit string
}

var eventNumber = regexp.MustCompile(`\b8\d{5}\b`)

func numbersIn(text string) []string { return eventNumber.FindAllString(text, -1) }

// hasNumber is not misled by the digits of a stamp.
func hasNumber(text, n string) bool { return slices.Contains(numbersIn(text), n) }

func (e *eventEditor) reload() {
	e.tell("%s is reloaded", e.file)
	e.text, e.loaded, e.beforeEdit = e.get(e.file), e.get(e.file), ""
}

func (e *eventEditor) save() {
	if e.text == e.loaded {
		return
	}
	e.tell("%s is saved:\n%s", e.file, strings.ReplaceAll(e.text, "org.eventb.core.", ""))
	e.noteSave(e)
	e.put(e.file, e.text)
	e.loaded = e.text
}

func (e *eventEditor) number() string {
	e.numbers++
	return strconv.Itoa(800000 + e.numbers)
}

// variable returns one that the level declares itself, so that any of its events may set it.
func (e *eventEditor) variable() string { return fmt.Sprintf("v%d%c", e.level, 'a'+e.IntN(3)) }

func (e *eventEditor) work() {
	hasDeleted := len(numbersIn(e.beforeEdit)) > len(numbersIn(e.text))
	if hasDeleted && e.oneIn(2) {
		e.text, e.beforeEdit = e.beforeEdit, ""
		return
	}
	e.beforeEdit = e.text
	if old := numbersIn(e.text); len(old) > 0 && e.oneIn(3) {
		e.text = strings.Replace(e.text, pick(e.world, old), e.number(), 1)
	} else if e.level > 0 && e.oneIn(6) {
		e.workOnVariant()
	} else if e.side == trace.Rodin {
		e.editInRodin(e.workInRodin)
	} else {
		e.workInText()
	}
}

// workOnVariant adds a variant, or deletes the one that there is.
func (e *eventEditor) workOnVariant() {
	variant, err := formula.Parse(e.number()+"−"+e.variable(), formula.Expression, formula.Unicode)
	e.must(err)
	if e.side == trace.Rodin {
		e.editInRodin(func(c *bsystem.Component) {
			if c.Variants = append(c.Variants, bsystem.Clause{Label: "vrn1", Formula: variant}); len(c.Variants) > 1 {
				c.Variants = nil
			}
		})
		return
	}
	doc, err := bsystem.Parse(e.file, []byte(e.text), bsystem.Scope{})
	if e.must(err); doc.Variant() != nil {
		variant = nil
	}
	data, err := doc.WithVariant(variant)
	e.must(err)
	e.text = string(data)
}

// editInRodin keeps the new events convergent while there is a variant, which is what B text can say.
func (e *eventEditor) editInRodin(edit func(c *bsystem.Component)) {
	doc, err := rodinxml.Parse(e.file, []byte(e.text))
	e.must(err)
	c := doc.Component().Clone()
	edit(c)
	for i := range c.Events[1:] {
		event := &c.Events[1+i]
		if event.Convergence = bsystem.Ordinary; len(c.Variants) > 0 && len(event.Refines) == 0 {
			event.Convergence = bsystem.Convergent
		}
	}
	data, err := doc.Update(c)
	e.must(err)
	e.text = string(data)
}

// pickEvent returns the place of an event other than the initialisation, or -1.
func (e *eventEditor) pickEvent(c *bsystem.Component) int {
	if len(c.Events) < 2 {
		return -1
	}
	return 1 + e.IntN(len(c.Events)-1)
}

func (e *eventEditor) rename(event *bsystem.Event, n string) {
	event.Label = "e" + n[1:]
	for _, held := range numbersIn(fmt.Sprint(event.Body, event.Guards, event.Actions)) {
		e.wasRenamed[held] = true
	}
}

func (e *eventEditor) workInRodin(c *bsystem.Component) {
	n := e.number()
	guard := bsystem.Clause{Label: "g" + n[1:], Text: e.variable() + "≠" + n, Theorem: e.oneIn(6)}
	switch at := e.pickEvent(c); {
	case e.level > 0 && e.oneIn(3):
		e.refineInRodin(c, guard)
	case at < 0 || e.oneIn(5):
		c.Events = append(c.Events, bsystem.Event{Label: "e" + n[1:], Guards: []bsystem.Clause{guard}})
	case e.oneIn(8) && !e.isRefinedInRodin(e.level, c.Events[at].Label):
		c.Events = slices.Delete(c.Events, at, at+1)
	case e.oneIn(6) && !e.isRefinedInRodin(e.level, c.Events[at].Label):
		e.rename(&c.Events[at], n)
	case e.oneIn(5) && len(c.Events[at].Guards) > 0:
		c.Events[at].Guards = c.Events[at].Guards[1:]
	case e.oneIn(2) && len(c.Events[at].Actions) == 0:
		c.Events[at].Actions = []bsystem.Clause{{Label: "a" + n[1:], Text: e.variable() + "≔" + n}}
	default:
		c.Events[at].Guards = append(c.Events[at].Guards, guard)
	}
}

func (e *eventEditor) refineInRodin(c *bsystem.Component, guard bsystem.Clause) {
	above := e.rodinMachine(e.level - 1)
	at := e.pickEvent(above)
	if at < 0 || c.Event(above.Events[at].Label) != nil {
		return
	}
	event := bsystem.Event{Label: above.Events[at].Label, Refines: []string{above.Events[at].Label}, Extended: !e.oneIn(4)}
	if e.oneIn(2) {
		event.Guards = []bsystem.Clause{guard}
	}
	c.Events = append(c.Events, event)
}

var (
	firstGuard = regexp.MustCompile(`(SELECT\s+)(/\* \w+ \*/\s+)?\w+ /= \d+\s+&\s+`)
	lastGuard  = regexp.MustCompile(`(SELECT[^;]*?\d{6})(\s+THEN)`)
)

func (e *eventEditor) workInText() {
	doc, err := bsystem.Parse(e.file, []byte(e.text), bsystem.Scope{})
	e.must(err)
	c, n := doc.Component().Clone(), e.number()
	guard := pick(e.world, []string{"", "/* g" + n[1:] + " */ "}) + e.variable() + "  /= " + n
	switch at := e.pickEvent(c); {
	case at < 0 || e.oneIn(5):
		c.Events = append(c.Events, bsystem.Event{Label: "e" + n[1:], Body: "SELECT " + guard + " THEN skip END"})
	case e.oneIn(8):
		c.Events = slices.Delete(c.Events, at, at+1)
	case e.oneIn(6) && strings.HasPrefix(c.Events[at].Label, "e") && len(numbersIn(c.Events[at].Body)) > 0:
		e.rename(&c.Events[at], n)
	case e.oneIn(5):
		c.Events[at].Body = firstGuard.ReplaceAllString(c.Events[at].Body, "$1")
	case e.oneIn(2):
		c.Events[at].Body = strings.Replace(c.Events[at].Body, "skip", e.variable()+" := "+n, 1)
	default:
		c.Events[at].Body = lastGuard.ReplaceAllString(c.Events[at].Body, "$1 & "+guard+"$2")
	}
	data, err := doc.Update(c, doc.Types())
	e.must(err)
	e.text = string(data)
}
