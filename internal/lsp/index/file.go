package index

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"kaossync/bsystem"
	"kaossync/internal/rules/notation"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/jsonsyntax"
)

// Format says how a file is read.
type Format uint8

// The formats.
const (
	Model Format = iota + 1
	Goals
	BText
)

// Span is a part of a file's text, in bytes.
type Span struct{ Start, End int }

// Touches reports whether a cursor at that offset is in the span, or at one of its ends.
func (s Span) Touches(offset int) bool { return s.Start <= offset && offset <= s.End }

// File is the text of one file. It is read on first use, never changes, and is safe for concurrent use.
type File struct {
	// Path is as messages show it.
	Path, Text string
	Format     Format

	once sync.Once
	// sketch is set for JSON, and component for B text that has no syntax error.
	sketch    *jsonsyntax.Sketch
	component *bnames.File
	words     []word
}

// A word is a piece of text that may stand for something. What for depends on the other files.
type word struct {
	Span
	kind     Kind
	name     string
	declares bool
	// in is the JSON string that it is part of, if that holds a formula.
	in *jsonsyntax.Sketch
}

func (f *File) read() *File {
	f.once.Do(func() {
		if f.Format == BText {
			f.readBText()
			return
		}
		f.sketch = jsonsyntax.SketchOf(f.Text)
		f.readValue(f.sketch, f.schemaAt(f.sketch))
	})
	return f
}

// Mended returns a JSON file without its faults of syntax.
func (f *File) Mended() []byte { return f.read().sketch.AppendJSON(nil) }

func (f *File) readValue(value *jsonsyntax.Sketch, s *schema) {
	for _, item := range value.Items {
		f.readValue(item, s.of(item))
	}
	if value.Kind != jsonsyntax.String {
		return
	}
	if w, isWhole := wholeWord(value, s.Holds); isWhole {
		f.words = append(f.words, w)
	} else if s.Holds == holdsFormula {
		for at, name := range notation.Words(value.Text) {
			// ?x is a variable of a Horn clause.
			if !strings.HasSuffix(value.Text[:at], "?") {
				f.words = append(f.words, word{Span: Span{value.Offset(at), value.Offset(at + len(name))}, kind: Name, name: name, in: value})
			}
		}
	}
}

var wholeWords = map[content]word{
	holdsLabel: {kind: Label}, holdsModel: {kind: Level},
	newName: {kind: Name, declares: true}, newLabel: {kind: Label, declares: true}, newModel: {kind: Level, declares: true}, newGoal: {kind: Event, declares: true},
}

// wholeWord returns the word that a string is, unless it holds a formula or text.
func wholeWord(value *jsonsyntax.Sketch, holds content) (word, bool) {
	w, ok := wholeWords[holds]
	w.Start, w.End = value.Content()
	w.name = value.Text
	return w, ok && value.Kind == jsonsyntax.String && w.name != ""
}

// readBText takes every identifier for a free name while the text has a syntax error.
func (f *File) readBText() {
	var err error
	if f.component, err = bsystem.Identifiers(f.Path, []byte(f.Text)); err != nil {
		f.component, f.words = nil, identifiersIn(f.Text, Span{0, len(f.Text)})
		return
	}
	add := func(kind Kind, declares bool, found ...bnames.Word) {
		for _, w := range found {
			// A word that a definition brings in is listed where that definition is used.
			if w.Text != "" && w.Offset <= len(f.Text) && strings.HasPrefix(f.Text[w.Offset:], w.Text) {
				f.words = append(f.words, word{Span: spanOf(w), kind: kind, name: w.Name, declares: declares})
			}
		}
	}
	add(Level, true, f.component.Name)
	add(Level, false, f.references()...)
	for _, part := range f.component.Parts {
		add(kindOf(part), true, part.Declares)
		add(Event, false, part.Refines...)
		add(Name, false, part.Uses...)
	}
	slices.SortStableFunc(f.words, func(a, b word) int { return cmp.Compare(a.Start, b.Start) })
	f.words = slices.Compact(f.words)
}

// references lists the components whose names B text can use.
func (f *File) references() []bnames.Word {
	words := slices.Clone(f.component.Refines)
	for _, reference := range slices.Concat(f.component.Sees, f.component.Includes) {
		words = append(words, reference.Word)
	}
	return words
}

func spanOf(w bnames.Word) Span { return Span{w.Offset, w.Offset + len(w.Text)} }

func kindOf(part bnames.Part) Kind {
	if part.Section == bnames.Events {
		return Event
	}
	return Name
}

// identifiersIn lists the identifiers of a part of B text. It passes over what is no token.
func identifiersIn(text string, part Span) (words []word) {
	for at := part.Start; at < part.End; {
		tokens, _, err := btoken.Scan(text[at:part.End])
		for _, token := range tokens {
			if spelling := strings.TrimSuffix(token.Text, btoken.OldValue); token.IsName() {
				words = append(words, word{Span: Span{at + token.Start, at + token.Start + len(spelling)}, kind: Name, name: btoken.Unescape(spelling)})
			}
		}
		fault, ok := errors.AsType[*btoken.Error](err)
		if !ok {
			break
		}
		at += fault.Offset + 1
	}
	return words
}

// Extent returns what a finding that points at an offset is about: the JSON value or
// the content of the string that starts there, or else the word or the sign there.
func (f *File) Extent(offset int) Span {
	sign := signAt(f.Text, offset)
	if f.Format == BText {
		return sign
	}
	value := f.read().sketch.At(offset)
	start, end := value.Content()
	switch {
	case value.Kind == jsonsyntax.String && offset == start:
		return Span{start, end}
	case offset == value.Start && value.End > offset:
		whole := f.Text[offset:value.End]
		if cut := strings.IndexAny(whole, "\r\n"); cut >= 0 {
			whole = whole[:cut]
		}
		return Span{offset, offset + len(whole)}
	}
	return sign
}

// signAt returns the word or else the character at an offset, which is empty at the end of a line.
func signAt(text string, offset int) Span {
	for at, name := range notation.Words(text[offset:]) {
		if at == 0 {
			return Span{offset, offset + len(name)}
		}
		break
	}
	if r, size := utf8.DecodeRuneInString(text[offset:]); r != '\n' && r != '\r' {
		return Span{offset, offset + size}
	}
	return Span{offset, offset}
}

// KeyAt returns the JSON key at an offset, with what the schema says of it.
func (f *File) KeyAt(offset int) (key Span, description string) {
	if f.Format == BText {
		return key, ""
	}
	found := f.read().sketch.At(offset)
	if !found.IsKey {
		return key, ""
	}
	return Span{found.Start, found.End}, cmp.Or(f.schemaAt(found.Parent).Properties[found.Text], unknownPart).Description
}
