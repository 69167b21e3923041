package bsystem

import (
	"cmp"
	"fmt"
	"maps"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/syntax/textfile"
)

// editor holds one call of Update.
type editor struct {
	*Document
	want *Component
	// spelling is the names as they are after the edit.
	spelling *names
	newline  string
	plan     [slotCount][]entry
}

// layered looks a name up in one environment, and then in another.
type layered struct{ first, second formula.Env }

func (l layered) TypeOf(name string) *formula.Type {
	if l.first != nil {
		if t := l.first.TypeOf(name); t != nil {
			return t
		}
	}
	return l.second.TypeOf(name)
}

// Update returns the file with the least change that makes it hold want, and
// the original bytes if nothing differs. types gives every name that is visible
// after the edit. Comments and variants in want are not carried in B text, nor
// is more of an event than its Label, Refines and Body. The error is a *diag.Diagnostic.
func (d *Document) Update(want *Component, types formula.Env) ([]byte, error) {
	d = d.whole()
	e := &editor{
		Document: d, want: want, newline: d.newline(),
		spelling: &names{
			outer: layered{types, d.names}, declared: maps.Clone(d.names.declared),
			inherited: d.names.inherited, definitions: d.names.definitions,
		},
	}
	e.reserveItems()
	text, err := e.newText()
	if err != nil {
		return nil, d.refusal(err)
	}
	return d.encode(text)
}

func (d *Document) encode(text string) ([]byte, error) {
	if text == d.text {
		return d.data, nil
	}
	data, err := d.encoding.Encode(text)
	if err != nil {
		return nil, d.refusal(err)
	}
	return data, nil
}

func (d *Document) refusal(cause error) error {
	return &diag.Diagnostic{Severity: diag.Error, Code: "b-unwritable", Place: diag.Place{File: d.file}, Message: cause.Error()}
}

func (e *editor) newText() (string, error) {
	if err := e.declareNames(); err != nil {
		return "", err
	}
	axioms := e.planDeclarations()
	if err := cmp.Or(e.planPredicates(axioms), e.planEvents()); err != nil {
		return "", err
	}
	text := e.assemble()
	if text == e.text && e.want.Revision == e.component.Revision {
		return text, nil
	}
	// Reading the result is the proof that each item is still one item, under its own label.
	o, err := skimOutline(text, e.definitions.files, e.isSkimmed)
	if err != nil {
		return "", fmt.Errorf("the new text would not be valid B: %w", err)
	}
	edits, err := e.labelRepairs(o)
	if edits = append(edits, e.stampEdits(o)...); len(edits) > 0 {
		return textfile.Splice(text, 0, len(text), edits), err
	}
	o.keepTokens((*section).needsTokens)
	e.written.Store(o)
	return text, err
}

// labelRepairs parts a comment from an item that it has come to label by
// accident, and starts a line for a label that has come to trail another item.
func (e *editor) labelRepairs(o *outline) (edits []textfile.Edit, err error) {
	for s, entries := range e.plan {
		items, comments := o.itemsOf(slot(s)), cursor(o.comments)
		if len(items) != len(entries) {
			return nil, fmt.Errorf("the new text of %s would not read back as it was meant", slotSyntax[s].keyword)
		}
		for i, it := range items {
			comment, _, found := comments.commentBefore(it)
			if !found || it.label == entries[i].label || comment.Text == typeComment && it.label != "" {
				continue
			}
			lineBreak := e.newline + lineIndent(o.text, it.start)
			if it.label == "" {
				edits = append(edits, textfile.Edit{Start: comment.Start, End: comment.Start, Text: lineBreak})
			} else {
				edits = append(edits, textfile.Edit{Start: comment.End(), End: it.start, Text: e.newline + lineBreak})
			}
		}
	}
	return edits, nil
}

// lineIndent returns the blanks that start the line of offset.
func lineIndent(text string, offset int) string {
	line := text[strings.LastIndexAny(text[:offset], "\r\n")+1 : offset]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// commentsIn returns the comments between two offsets, to be written after an item.
func (e *editor) commentsIn(start, end int, lineBreak string) string {
	var text strings.Builder
	for _, comment := range within(e.comments, start, end) {
		text.WriteString(" " + comment.Text)
		if strings.HasPrefix(comment.Text, "//") {
			text.WriteString(lineBreak)
		}
	}
	return text.String()
}

// replacing returns text, followed by the comments of the stretch that it replaces.
func (e *editor) replacing(start, end int, text string) string {
	if len(within(e.comments, start, end)) == 0 {
		return text
	}
	return text + e.commentsIn(start, end, e.newline+lineIndent(e.text, start))
}

// claim returns the item that origin names, or else fallback, if it fits and is still free.
func (e *editor) claim(origin Origin, fallback *item, fits func(*item) bool) *item {
	it := e.itemAt(origin)
	if it == nil && fallback != nil && !fallback.isReserved {
		it = fallback
	}
	if it == nil || it.isClaimed || !fits(it) {
		return nil
	}
	it.isClaimed = true
	return it
}

func (d *Document) itemAt(origin Origin) *item {
	if origin.ID <= 0 || origin.ID >= len(d.items) {
		return nil
	}
	return d.items[origin.ID]
}

func (e *editor) reserveItems() {
	reserve := func(origin Origin) {
		if it := e.itemAt(origin); it != nil {
			it.isReserved = true
		}
	}
	lists := [][]Clause{e.want.Axioms, e.want.Invariants}
	for _, event := range e.want.Events {
		reserve(event.Origin)
		lists = append(lists, event.Actions)
	}
	for _, clauses := range lists {
		for i := range clauses {
			reserve(clauses[i].Origin)
		}
	}
	for declaration := range e.want.declarations() {
		reserve(declaration.Origin)
	}
}
