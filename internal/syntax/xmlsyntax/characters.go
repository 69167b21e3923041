package xmlsyntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The classes of a byte, as bits.
const (
	inName = 1 << iota
	// mayBeForbidden is a control character, or the start of U+FFFE and U+FFFF.
	mayBeForbidden
	// endsValueRun is what a value cannot hold as it stands, or either quote.
	endsValueRun
)

var classes = func() (table [256]uint8) {
	mark := func(class uint8, bytes string) {
		for _, b := range []byte(bytes) {
			table[b] |= class
		}
	}
	for b := range byte(' ') {
		if table[b] = endsValueRun; !isSpace(b) {
			table[b] |= mayBeForbidden
		}
	}
	mark(mayBeForbidden, "\xEF")
	mark(endsValueRun, `"'<&`)
	mark(inName, "-.0123456789:_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")
	return table
}()

// find returns the offset of the first byte of a class from start on, or the text's length.
func find(text string, start int, class uint8) int {
	for i, b := range []byte(text[start:]) {
		if classes[b]&class != 0 {
			return start + i
		}
	}
	return len(text)
}

func checkCharacters(text string) *fault {
	for i := find(text, 0, mayBeForbidden); i < len(text); i = find(text, i+1, mayBeForbidden) {
		if r, _ := utf8.DecodeRuneInString(text[i:]); !IsCharacter(r) {
			return forbidden(i, r)
		}
	}
	return nil
}

func forbidden(offset int, r rune) *fault {
	return &fault{offset, "xml-character", fmt.Sprintf("XML cannot hold the character %U, so Rodin cannot load this file either", r),
		"delete it in a text editor"}
}

func isASCIINameByte(b byte) bool { return classes[b]&inName != 0 }

// name reads a name, or returns "".
func (s *scanner) name() string {
	text, start, end := s.text, s.pos, s.pos
	for end < len(text) {
		if isASCIINameByte(text[end]) {
			end++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[end:])
		if r < utf8.RuneSelf || !unicode.IsLetter(r) && (end == start || !unicode.In(r, unicode.Digit, unicode.Mark) && r != '·') {
			break
		}
		end += size
	}
	// Of the ASCII characters of a name, those that cannot start it sort first.
	if end == start || s.text[start] <= '9' {
		return ""
	}
	s.pos = end
	return s.text[start:end]
}

// reference reads the character or predefined entity that the & at pos starts.
func (s *scanner) reference() (rune, *fault) {
	start := s.pos
	s.pos++
	numeric := s.accept("#")
	length := 0
	for s.pos+length < len(s.text) && isASCIINameByte(s.text[s.pos+length]) {
		length++
	}
	name := s.text[s.pos : s.pos+length]
	s.pos += length
	closed := s.accept(";")
	if closed && numeric {
		if r, ok := parseCodePoint(name); ok && IsCharacter(r) {
			return r, nil
		} else if ok {
			return 0, forbidden(start, r)
		}
	} else if closed && name != "" {
		if r := predefined(name); r != 0 {
			return r, nil
		}
		return 0, &fault{start, "xml-entity", fmt.Sprintf("&%s; is not one of XML's own entities, and no other is expanded", name),
			"write the character itself"}
	}
	s.pos = start
	return 0, s.malformed("& must start a reference such as &amp; or &#10;")
}

func parseCodePoint(digits string) (rune, bool) {
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		base, digits = 16, hex
	}
	value, err := strconv.ParseUint(digits, base, 31)
	return rune(value), err == nil
}

func predefined(name string) rune {
	switch name {
	case "amp":
		return '&'
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "quot":
		return '"'
	case "apos":
		return '\''
	}
	return 0
}
