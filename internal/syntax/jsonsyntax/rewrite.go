package jsonsyntax

import (
	"cmp"
	"strings"

	"kaossync/internal/syntax/textfile"
)

// lineWidth is the length up to which a new value with no neighbour to imitate stays on one line.
const lineWidth = 145

// habits are the ways of a whole file.
type habits struct {
	newline, step, colon string
	// space follows a comma; it is empty in a minified file.
	space                     string
	multiline, trailingCommas bool
}

type writer struct {
	habits
	file    *File
	layouts map[*Value]*layout
	// moved holds the values that go to another container, and take their comments along.
	moved map[*Value]bool
}

// setting is where a value is written.
type setting struct {
	indent string
	// used is the room that its key takes on the line.
	used int
	// flat is set inside a container that is on one line.
	flat bool
	like *Value
}

// Rewrite returns the file's bytes with root, which continues Root, in its
// place. No comment is ever dropped: those of a removed value stay where it stood.
func (f *File) Rewrite(root Draft) ([]byte, error) {
	w := &writer{file: f, layouts: map[*Value]*layout{}, moved: map[*Value]bool{}}
	w.learnHabits()
	w.findMoves(&root)
	return f.encoding.Encode(f.text[:f.Root.start] + w.value(&root, setting{}) + f.text[f.Root.end:])
}

func (w *writer) learnHabits() {
	root, text := w.file.Root, w.file.text
	w.habits = habits{newline: textfile.Newline(text), step: "  ", colon: ": ", space: " ", multiline: true}
	if root.Kind != Object || len(root.Items) == 0 {
		return
	}
	colon := text[root.Items[0].keyEnd:root.Items[0].start]
	if strings.HasSuffix(colon, ":") {
		w.colon, w.space = ":", ""
	} else if colon == " : " {
		w.colon = colon
	}
	w.multiline = breaksLine(text[root.start:root.end])
	if l := w.cut(root); breaksLine(l.first) {
		w.step, w.trailingCommas = indentAfter(l.first, ""), l.trailingComma
	}
}

func (w *writer) findMoves(d *Draft) {
	for i := range d.Items {
		item := &d.Items[i]
		if item.From != nil && item.From.parent != d.From {
			w.moved[item.From] = true
		}
		w.findMoves(item)
	}
}

func (w *writer) value(d *Draft, at setting) string {
	switch {
	case d.Kind == 0:
		return w.file.text[d.From.start:d.From.end]
	case d.Kind == String:
		return w.file.quote(d.Text)
	case d.Kind != Array && d.Kind != Object:
		return d.Text
	case d.From != nil && len(d.From.Items) > 0:
		return w.revise(d, at)
	case d.From != nil && len(d.Items) == 0:
		return w.file.text[d.From.start:d.From.end]
	}
	return w.compose(d, at)
}

// compose writes a container that has no members in the file.
func (w *writer) compose(d *Draft, at setting) string {
	comments := w.strays(nil, d.From)
	if at.like = cmp.Or(d.Like, at.like); at.like != nil && (at.like.Kind != d.Kind || len(at.like.Items) == 0) {
		at.like = nil
	}
	with := func(s style) string {
		a := w.newAssembly(d, s, at)
		a.addRemarks(comments)
		for i := range d.Items {
			a.add(&d.Items[i])
		}
		return w.join(d.Kind, &a.layout, at.indent)
	}
	switch {
	case len(comments) > 0, d.From == w.file.Root, at.like != nil && w.outgrows(d, at.like):
		return with(w.broken(at.indent))
	case at.like != nil:
		return with(w.imitate(at.like, at.indent))
	case at.flat || !w.multiline:
		return with(w.inline(d.Kind))
	case d.Kind == Array && len(d.Items) > 0 && d.Items[0].Kind == Object:
		return with(w.broken(at.indent))
	}
	if line := with(w.inline(d.Kind)); !breaksLine(line) && len(at.indent)+at.used+width(line) < lineWidth {
		return line
	}
	return with(w.broken(at.indent))
}

// revise writes a container around the members that it keeps.
func (w *writer) revise(d *Draft, at setting) string {
	old := w.cut(d.From)
	at.like = d.From
	a := w.newAssembly(d, old.style, at)
	a.head = old.head
	restyled := w.outgrows(d, d.From)
	if restyled {
		a.style = w.broken(at.indent)
	}
	isOwn := func(item *Draft) bool { return item.From != nil && item.From.parent == d.From && !w.vanishes(item) }
	kept := make([]bool, len(old.pieces))
	for i := range d.Items {
		if isOwn(&d.Items[i]) {
			kept[d.Items[i].From.index] = true
		}
	}
	for i := range d.Items {
		item := &d.Items[i]
		if !isOwn(item) {
			a.add(item)
			continue
		}
		index := int(item.From.index)
		p := old.pieces[index]
		if lineStart := a.removeRun(old, kept, index); lineStart != "" && !breaksLine(p.lead) {
			p.lead = respace(p.lead, lineStart)
		}
		if restyled || (index == 0) != (len(a.pieces) == 0) {
			p.lead = respace(p.lead, a.nextSpace())
		}
		a.place(item, p)
	}
	a.removeRun(old, kept, len(kept))
	return w.join(d.Kind, &a.layout, at.indent)
}

// vanishes reports whether an optional container is left out.
func (w *writer) vanishes(d *Draft) bool {
	return d.Optional && d.Kind != 0 && len(d.Items) == 0 &&
		(d.From == nil || len(d.From.Items) > 0 && len(w.strays(nil, d.From)) == 0)
}

// strays appends the comments inside v that no moved value takes along. v may be nil.
func (w *writer) strays(comments []string, v *Value) []string {
	if v == nil || v.Kind != Array && v.Kind != Object || !strings.Contains(w.file.text[v.start:v.end], "/") {
		return comments
	}
	if len(v.Items) == 0 {
		return appendComments(comments, w.file.text[v.start:v.end])
	}
	l := w.cut(v)
	comments = appendComments(comments, l.head)
	for i := range v.Items {
		comments = w.straysOfMember(comments, &v.Items[i], l.pieces[i])
	}
	return appendComments(comments, l.tail)
}

func (w *writer) straysOfMember(comments []string, v *Value, p piece) []string {
	if w.moved[v] {
		return comments
	}
	comments = appendComments(comments, p.lead)
	if v.parent.Kind == Object {
		comments = appendComments(comments, w.file.text[v.keyEnd:v.start])
	}
	return appendComments(w.strays(comments, v), p.gap, p.trail)
}
