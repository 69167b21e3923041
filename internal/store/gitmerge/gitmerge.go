// Package gitmerge merges two branches' versions of a file element by element, for git's merge driver.
//
// Each format is read into a tree of nodes that keep every byte, so one merge serves Rodin's
// files, JSON and B text, with whatever plug-ins and users have put in them. Where the branches
// clash, the merge is made twice, once in favour of each, and the lines that differ go between
// git's markers. Taking either side of all of them therefore gives a well-formed file.
package gitmerge

import (
	"bytes"
	"cmp"
	"path"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"kaossync/internal/syntax/textfile"
)

// Versions are a file's bytes in the common ancestor and on the two branches. Base is empty if both added the file.
type Versions struct{ Base, Ours, Theirs []byte }

// Clash is an element that the branches changed in ways that exclude each other.
type Clash struct {
	// Element is the way to it from the top of the file: "event open, guard grd1, predicate".
	Element string
	Cause   Cause
}

// Cause says what the branches did.
type Cause string

// The causes of a clash.
const (
	BothChanged   Cause = "both sides changed it"
	BothAdded     Cause = "both sides added it, with different content"
	OursDeleted   Cause = "our side deleted it, and their side changed it"
	TheirsDeleted Cause = "their side deleted it, and our side changed it"
	BothReordered Cause = "both sides changed the order in it"
	BothEmptied   Cause = "between them, the two sides deleted all that it held"
	Entangled     Cause = "the changes of the two sides do not fit together"
)

// A format reads one kind of file.
type format struct {
	parse func(file, text string) (*node, error)
	// settle ends the differences that are only bookkeeping.
	settle func(texts *versions[string])
}

var formats = map[string]format{
	".buc": {parseRodin, settleRodin}, ".bum": {parseRodin, settleRodin},
	".sys": {parseB, settleB}, ".ref": {parseB, settleB}, ".mch": {parseB, settleB},
	".json": {parseJSON, func(*versions[string]) {}},
}

func formatOf(file string) format {
	if f, ok := formats[strings.ToLower(path.Ext(file))]; ok {
		return f
	}
	// The goal file may have any name.
	return formats[".json"]
}

// Merge returns the merged file, with markers of that size around each clash.
// The error says that a version cannot be read as the format that the file's name gives.
func Merge(file string, v Versions, markerSize int) ([]byte, []Clash, error) {
	switch {
	case bytes.Equal(v.Theirs, v.Base) || bytes.Equal(v.Theirs, v.Ours):
		return v.Ours, nil, nil
	case bytes.Equal(v.Ours, v.Base):
		return v.Theirs, nil, nil
	}
	texts, encoding, err := decode(file, v)
	if err != nil {
		return nil, nil, err
	}
	text, clashes, err := mergeText(file, texts, markerSize)
	if err != nil {
		return nil, nil, err
	}
	data, err := encoding.Encode(text)
	return data, clashes, err
}

// TheirsWins is Merge with every clash ended in favour of their side.
func TheirsWins(file string, v Versions) ([]byte, []Clash, error) {
	return mergeWith(merger{winner: theirs}, file, v)
}

// TheirsWinsKeepingComments is TheirsWins, but where both sides wrote a comment in one place of JSON or B text, ours stays too.
func TheirsWinsKeepingComments(file string, v Versions) ([]byte, []Clash, error) {
	return mergeWith(merger{winner: theirs, keepsComments: !isRodins(file)}, file, v)
}

func isRodins(file string) bool {
	extension := strings.ToLower(path.Ext(file))
	return extension == ".buc" || extension == ".bum"
}

func mergeWith(m merger, file string, v Versions) ([]byte, []Clash, error) {
	texts, encoding, err := decode(file, v)
	if err != nil {
		return nil, nil, err
	}
	f := formatOf(file)
	f.settle(&texts)
	text, clashes, err := f.merge(file, texts, m)
	if err != nil {
		return nil, nil, err
	}
	// What has lost its place, as with the element that it stood by, goes to the end.
	for _, comment := range m.missingComments(texts, text) {
		text += comment + textfile.Newline(text)
	}
	data, err := encoding.Encode(text)
	return data, clashes, err
}

func mergeText(file string, texts versions[string], markerSize int) (string, []Clash, error) {
	if HoldsProofs(file) {
		text, err := mergeProofs(file, texts)
		return text, nil, err
	}
	f := formatOf(file)
	f.settle(&texts)
	first, clashes, err := f.merge(file, texts, merger{winner: ours})
	if err != nil || len(clashes) == 0 || isGoalMachine(texts[ours]) && isGoalMachine(texts[theirs]) {
		return first, nil, err
	}
	second, _, err := f.merge(file, texts, merger{winner: theirs})
	return withMarkers(first, second, markerSize), clashes, err
}

// merge ends every clash in favour of the merger's winner.
func (f format) merge(file string, texts versions[string], m merger) (string, []Clash, error) {
	var roots entry
	for v, text := range texts {
		if version(v) == base && text == "" {
			continue
		}
		root, err := f.parse(file, text)
		if err != nil {
			return "", nil, err
		}
		roots.nodes[v] = root
	}
	merged := m.merge(&roots, nil)
	text := merged.source(textfile.Newline(texts[ours]))
	// Items can read differently once joined: in B, an `or` from one side would swallow a conjunct from the other.
	if again, err := f.parse(file, text); err != nil || again.digest(withoutComments) != merged.digest(withoutComments) {
		m.clash(nil, Entangled)
		return texts[m.winner], m.clashes, nil
	}
	return text, m.clashes, nil
}

// decode gives the versions one kind of line end. A side that changed that, or the encoding, has its way.
func decode(file string, v Versions) (texts versions[string], _ textfile.Encoding, err error) {
	var encodings versions[textfile.Encoding]
	var names, newlines versions[string]
	for i, data := range [...][]byte{v.Base, v.Ours, v.Theirs} {
		if len(data) > 0 {
			if texts[i], encodings[i], err = textfile.Decode(file, data); err != nil {
				return texts, textfile.Encoding{}, err
			}
		}
		names[i], newlines[i] = encodings[i].String(), textfile.Newline(texts[i])
	}
	newline := newlines[changed(newlines)]
	for i := range texts {
		if newlines[i] != newline {
			texts[i] = strings.ReplaceAll(strings.ReplaceAll(texts[i], newlines[i], "\n"), "\n", newline)
		}
	}
	return texts, encodings[changed(names)], nil
}

func withMarkers(first, second string, size int) string {
	newline := textfile.Newline(first)
	marker := func(sign, label string) string { return strings.Repeat(sign, cmp.Or(size, 7)) + label + newline }
	ended := func(lines string) string {
		if lines == "" || strings.HasSuffix(lines, "\n") {
			return lines
		}
		return lines + newline
	}
	var edits []textfile.Edit
	for _, hunk := range udiff.Lines(first, second) {
		text := marker("<", " ours") + ended(first[hunk.Start:hunk.End]) + marker("=", "") + ended(hunk.New) + marker(">", " theirs")
		edits = append(edits, textfile.Edit{Start: hunk.Start, End: hunk.End, Text: text})
	}
	return textfile.Splice(first, 0, len(first), edits)
}
