// Package textfile turns a file's bytes into text and back again, in the
// encoding it was saved in, and finds the line and column of an offset.
package textfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"kaossync/internal/syntax/diag"
)

const byteOrderMark = "\uFEFF"

type scheme uint8

const (
	schemeUTF8 scheme = iota
	schemeUTF16LE
	schemeUTF16BE
	schemeASCII
	schemeCodePage
)

// Encoding is the way a file spells its text. The zero value is UTF-8 with no byte order mark.
type Encoding struct {
	scheme scheme
	marked bool
	page   *charmap.Charmap
	// guess is the warning that goes with an encoding that nothing in the file names.
	guess *diag.Diagnostic
}

// String names the encoding.
func (e Encoding) String() string {
	switch e.scheme {
	case schemeUTF16LE, schemeUTF16BE:
		return "UTF-16"
	case schemeASCII:
		return "US-ASCII"
	case schemeCodePage:
		return strings.ReplaceAll(e.page.String(), " ", "-")
	}
	return "UTF-8"
}

// Guessed reports whether the file was read as Windows-1252 only because it is not UTF-8.
func (e Encoding) Guessed() bool { return e.guess != nil }

// Warnings says where and why the encoding was guessed, if it was.
func (e Encoding) Warnings() []diag.Diagnostic {
	if e.guess == nil {
		return nil
	}
	return []diag.Diagnostic{*e.guess}
}

// CanEncode reports whether the encoding has that character.
func (e Encoding) CanEncode(r rune) bool {
	switch e.scheme {
	case schemeASCII:
		return r < utf8.RuneSelf
	case schemeCodePage:
		_, ok := e.page.EncodeRune(r)
		return ok && r != utf8.RuneError
	}
	return utf8.ValidRune(r)
}

// Escape replaces by escape(r) each character that Encode would refuse.
func (e Encoding) Escape(text string, escape func(r rune) string) string {
	if e.scheme != schemeASCII && e.scheme != schemeCodePage {
		return text
	}
	var out strings.Builder
	previous, run := rune(0), 0
	for _, r := range text {
		if run++; r < utf8.RuneSelf {
			run = 0
		}
		if !e.CanEncode(r) || e.mimicsUTF8(previous, r) || (e.Guessed() && run == longRun) {
			out.WriteString(escape(r))
			previous, run = 0, 0
			continue
		}
		out.WriteRune(r)
		previous = r
	}
	return out.String()
}

// mimicsUTF8 reports whether the pair's bytes could start a UTF-8 sequence,
// which would change the next guess.
func (e Encoding) mimicsUTF8(first, second rune) bool {
	if !e.Guessed() {
		return false
	}
	lead, _ := e.page.EncodeRune(first)
	next, _ := e.page.EncodeRune(second)
	return lead >= 0xC2 && !utf8.RuneStart(next)
}

// Encode is the inverse of Decode. It fails rather than lose a character.
func (e Encoding) Encode(text string) ([]byte, error) {
	if !utf8.ValidString(text) {
		return nil, errors.New("the text to write is not valid UTF-8")
	}
	if e.marked {
		text = byteOrderMark + text
	}
	switch e.scheme {
	case schemeUTF16LE:
		return encodeUTF16(text, binary.LittleEndian), nil
	case schemeUTF16BE:
		return encodeUTF16(text, binary.BigEndian), nil
	case schemeASCII, schemeCodePage:
		return e.encodeSingleBytes(text)
	}
	return []byte(text), nil
}

func encodeUTF16(text string, order binary.AppendByteOrder) []byte {
	data := make([]byte, 0, 2*len(text))
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func (e Encoding) encodeSingleBytes(text string) ([]byte, error) {
	data := make([]byte, 0, len(text))
	for _, r := range text {
		if !e.CanEncode(r) {
			return nil, fmt.Errorf("the file's encoding, %s, has no %q: save the file as UTF-8", e, r)
		}
		b := byte(r)
		if r >= utf8.RuneSelf {
			b, _ = e.page.EncodeRune(r)
		}
		data = append(data, b)
	}
	if e.Guessed() && (hasMultiByteUTF8(data) || isOtherScript(data)) {
		return nil, fmt.Errorf("in %s the new text could be mistaken for another encoding: save the file as UTF-8", e)
	}
	return data, nil
}
