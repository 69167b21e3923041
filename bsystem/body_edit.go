package bsystem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
)

// BodyOf returns the Body that says an event's parameters, guards, witnesses and actions, for Update to write.
// Types gives the parameters theirs. If want has the Origin of one of the component's events, that text is
// changed as little as can be, and a clause with an Origin from Behaviour is edited where it stands.
func (d *Document) BodyOf(want Event, types formula.Types) (string, error) {
	e := &bodyEditor{editor: &editor{Document: d, newline: d.newline(), spelling: d.eventNames()}, old: &body{}}
	e.indent = d.style.indent
	if events := d.itemsOf(slotEvents); len(events) > 0 {
		e.indent = cmp.Or(e.indentOf(events[0]), e.indent)
	}
	if it := d.itemAt(want.Origin); it != nil && it.bodyStart > 0 {
		old, scope, err := d.readBody(it, types)
		if err != nil {
			return "", err
		}
		e.old, e.spelling.parameters, e.indent = old, scope.parameters, cmp.Or(e.indentOf(it), e.indent)
	}
	e.spelling.own = types
	layers, err := e.planLayers(want)
	if err != nil {
		return "", err
	}
	actions, err := e.entries(want.Actions, formula.Assignment)
	switch {
	case err != nil:
		return "", err
	case e.isBlank():
		return e.print(layers, actions), nil
	}
	text := e.edit(layers, actions)
	return text, e.checkBody(text, layers, actions)
}

// bodyEditor holds one call of BodyOf.
type bodyEditor struct {
	*editor
	old *body
	// indent is that of the event's name.
	indent string
}

func (e *bodyEditor) indentOf(it *item) string {
	if indent, startsLine := indentAt(e.text, it.start); startsLine {
		return indent
	}
	return ""
}

// isBlank reports whether the old body has no layout worth keeping: it only skips, or can never happen.
func (e *bodyEditor) isBlank() bool {
	var words strings.Builder
	for _, token := range within(e.tokens, e.old.start, e.old.end) {
		words.WriteString(token.Text)
	}
	blank := []string{"", "skip", "SELECT1=0THENskipEND", "SELECT0=1THENskipEND"}
	return slices.Contains(blank, words.String()) && len(within(e.comments, e.old.start, e.old.end)) == 0
}

// entries chooses the text and the label comment of each clause.
func (e *bodyEditor) entries(clauses []Clause, c formula.Category) ([]entry, error) {
	items, entries := e.old.items(), make([]entry, len(clauses))
	for i, clause := range clauses {
		var old *item
		if id := clause.Origin.ID; 0 < id && id <= len(items) && !items[id-1].isClaimed {
			old, items[id-1].isClaimed = items[id-1], true
		}
		var err error
		if entries[i], err = e.formulaEntry(clause, old, c); err != nil {
			return nil, err
		}
		entries[i].label, entries[i].comment = e.labelFor(clause, old)
	}
	return entries, nil
}

// print lays out a body afresh, with a line for each formula.
func (e *bodyEditor) print(layers []*layer, actions []entry) string {
	layers = slices.DeleteFunc(slices.Clone(layers), func(l *layer) bool { return l.keyword == "" })
	if len(actions) == 0 && !slices.ContainsFunc(layers, func(l *layer) bool { return l.keyword != wordBegin }) {
		return "skip"
	}
	lines := func(entries []entry, separator, indent string) string {
		le := e.newListEditor(&list{}, separator, indent)
		le.writeAll(entries)
		return le.lineBreak + le.out.String()
	}
	var text, ends string
	indent := e.indent
	for i, l := range layers {
		if i > 0 {
			text += e.newline + indent
		}
		if text += l.keyword; l.keyword == wordAny {
			text += " " + e.inline(l.parameters, ",") + " WHERE"
		}
		if l.keyword != wordBegin {
			text += lines(l.conjuncts, "&", indent+"  ") + e.newline + indent + "THEN"
		}
		ends, indent = e.newline+indent+"END"+ends, indent+"  "
	}
	return text + lines(orSkip(actions), "||", indent) + ends
}

func orSkip(actions []entry) []entry {
	if len(actions) == 0 {
		return []entry{{text: "skip"}}
	}
	return actions
}

func (e *bodyEditor) inline(entries []entry, separator string) string {
	le := e.newListEditor(&list{}, separator, e.indent+"    ")
	le.joint.after = " "
	le.writeAll(entries)
	return le.out.String()
}

// edit returns the old body with the least change, from the inside out.
func (e *bodyEditor) edit(layers []*layer, actions []entry) string {
	text := e.text[e.old.actions.start:e.old.actions.end]
	if assignments := slices.DeleteFunc(slices.Clone(e.old.actions.items), func(it *item) bool { return it.term == nil }); !e.isUnchanged(assignments, actions) {
		text = e.editList(&e.old.actions, orSkip(actions), "||")
	}
	for i, l := range slices.Backward(layers) {
		if l.old == nil {
			text = e.wrap(l, text)
			continue
		}
		from, to := e.old.start, e.old.end
		for _, outer := range layers[:i] {
			if outer.old != nil {
				from, to = outer.old.then.End(), outer.old.end.Start
			}
		}
		before, after := e.text[from:l.old.keyword.Start], e.text[l.old.end.End():to]
		if l.keyword != "" {
			text = before + apart(e.head(l), text, "END") + after
		} else if remains := e.remainsOf(l.old); strings.TrimSpace(before+after) != "" || remains != "" {
			text = before + remains + text + after
		} else if !strings.Contains(text, "//") {
			text = before + strings.TrimSpace(text) + after
		}
	}
	return text
}

// apart joins texts so that no word runs into the next.
func apart(texts ...string) string {
	var out strings.Builder
	for _, text := range texts {
		writeApart(&out, text)
	}
	return out.String()
}

func (e *bodyEditor) editList(l *list, entries []entry, separator string) string {
	if e.isUnchanged(l.items, entries) {
		return e.text[l.start:l.end]
	}
	le := e.newListEditor(l, separator, e.indent+"    ")
	if len(l.items) == 1 && countNewlines(e.text[l.start:l.items[0].start]) == 0 {
		le.joint.after = " "
	}
	return le.edit(entries)
}

// wrap puts a new block round a substitution, whose own lines stay as they are.
func (e *bodyEditor) wrap(l *layer, inner string) string {
	core := strings.TrimLeftFunc(inner, btoken.IsSpace)
	lead := inner[:len(inner)-len(core)]
	core = strings.TrimRightFunc(core, btoken.IsSpace)
	trail, between := inner[len(lead)+len(core):], cmp.Or(lead, " ")
	if countNewlines(between) == 0 && countNewlines(trail) > 0 {
		// The last line may end in a comment.
		return lead + e.head(l) + between + core + trail + "END" + trail
	}
	return lead + e.head(l) + between + core + between + "END" + trail
}

// head returns a block's text up to its THEN.
func (e *bodyEditor) head(l *layer) string {
	old := cmp.Or(l.old, &block{})
	if l.keyword == wordBegin {
		return wordBegin + e.remainsOf(old)
	}
	conjuncts := " " + e.inline(l.conjuncts, "&") + " "
	if len(old.conjuncts.items) > 0 {
		conjuncts = e.editList(&old.conjuncts, l.conjuncts, "&")
	}
	switch hadParameters := len(old.parameters.items) > 0; {
	case l.keyword == wordAny && hadParameters:
		return apart(wordAny, e.editList(&old.parameters, l.parameters, ","), "WHERE", conjuncts, "THEN")
	case l.keyword == wordAny:
		return apart(wordAny, e.inline(l.parameters, ","), "WHERE", conjuncts, "THEN")
	}
	return apart(l.keyword+e.commentsIn(old.parameters.start, old.parameters.end, e.newline+e.indent), conjuncts, "THEN")
}

// remainsOf returns the user's comments in the head of a block that has lost it.
func (e *bodyEditor) remainsOf(old *block) (remains string) {
	from, lineBreak := old.keyword.Start, e.newline+e.indent
	for _, it := range old.conjuncts.items {
		remains += e.commentsIn(from, it.from, lineBreak)
		if from = it.start; it.isClaimed {
			from = it.end
		}
	}
	return remains + e.commentsIn(from, old.then.Start, lineBreak)
}

// checkBody is the proof that each formula is still one item, under its own label.
func (e *bodyEditor) checkBody(text string, layers []*layer, actions []entry) error {
	o, err := parseOutline("SYSTEM mm EVENTS ee = "+text+"\nEND", nil)
	var b *body
	if err == nil {
		o.definitions = e.definitions
		b, err = o.parseBody(o.itemsOf(slotEvents)[0])
	}
	if err != nil {
		return fmt.Errorf("the new text would not be valid B: %w", err)
	}
	var want []entry
	for _, l := range layers {
		want = append(want, l.conjuncts...)
	}
	items := slices.DeleteFunc(b.items(), func(it *item) bool { return it.term == nil })
	if !slices.EqualFunc(items, append(want, actions...), func(it *item, want entry) bool { return it.label == want.label }) {
		return errors.New("a comment of one word would become a label; reword or move it")
	}
	return nil
}
