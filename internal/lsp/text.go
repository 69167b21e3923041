package lsp

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"go.lsp.dev/protocol"

	"kaossync/internal/lsp/index"
	"kaossync/internal/syntax/diag"
)

// A text converts between byte offsets, the protocol's UTF-16 units, and the characters that diagnostics count.
// What lies outside it is taken for the nearest place inside.
type text struct {
	content string
	starts  []int
}

func newText(content string) *text {
	t := &text{content, []int{0}}
	for i := range len(content) {
		if content[i] == '\n' || content[i] == '\r' && !strings.HasPrefix(content[i:], "\r\n") {
			t.starts = append(t.starts, i+1)
		}
	}
	return t
}

// line returns a line, counted from 0, without its end.
func (t *text) line(n int) (start int, content string) {
	if n >= len(t.starts) {
		return len(t.content), ""
	}
	end := len(t.content)
	if n+1 < len(t.starts) {
		end = t.starts[n+1]
	}
	return t.starts[n], strings.TrimRight(t.content[t.starts[n]:end], "\r\n")
}

// advance returns the offset after some units of a line.
func (t *text) advance(line, units int, unitsOf func(rune) int) int {
	start, content := t.line(line)
	for i, r := range content {
		if units -= unitsOf(r); units < 0 {
			return start + i
		}
	}
	return start + len(content)
}

func (t *text) offsetOf(p protocol.Position) int {
	return t.advance(int(p.Line), int(p.Character), utf16.RuneLen)
}

// offsetAt takes a line and a column as a diag.Place has them.
func (t *text) offsetAt(line, column int) int {
	return t.advance(max(line-1, 0), column-1, func(rune) int { return 1 })
}

func (t *text) spanOf(r protocol.Range) index.Span {
	start := t.offsetOf(r.Start)
	return index.Span{Start: start, End: max(start, t.offsetOf(r.End))}
}

// before returns the line of an offset, and that line's text up to it.
func (t *text) before(offset int) (line int, runes []rune) {
	next, _ := slices.BinarySearch(t.starts, offset+1)
	return next - 1, []rune(t.content[t.starts[next-1]:offset])
}

func (t *text) positionOf(offset int) protocol.Position {
	line, runes := t.before(offset)
	return protocol.Position{Line: uint32(line), Character: uint32(len(utf16.Encode(runes)))}
}

func (t *text) rangeOf(span index.Span) protocol.Range {
	return protocol.Range{Start: t.positionOf(span.Start), End: t.positionOf(span.End)}
}

// placeOf returns the place of an offset, without a file.
func (t *text) placeOf(offset int) diag.Place {
	line, runes := t.before(offset)
	_, source := t.line(line)
	return diag.Place{Line: line + 1, Column: len(runes) + 1, Source: source}
}

// wholeLine returns a line, counted from 1, without its indentation.
func (t *text) wholeLine(line int) index.Span {
	start, content := t.line(max(line-1, 0))
	return index.Span{Start: start + len(content) - len(strings.TrimLeftFunc(content, unicode.IsSpace)), End: start + len(content)}
}

// follow returns the line on which a place from an earlier text is now: the nearest that reads the same.
func (t *text) follow(place diag.Place) (line int, ok bool) {
	if place.Line == 0 || place.Source == "" {
		return place.Line, true
	}
	for distance := 0; distance < max(len(t.starts), place.Line); distance++ {
		for _, line := range [...]int{place.Line + distance, place.Line - distance} {
			if _, content := t.line(max(line-1, 0)); line > 0 && content == place.Source {
				return line, true
			}
		}
	}
	return 0, false
}
