package xmlsyntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

func checkCharacters(text string) *fault {
	for i := range len(text) {
		// U+FFFE and U+FFFF start with 0xEF.
		if b := text[i]; b < ' ' && !isSpace(b) || b == 0xEF {
			if r, _ := utf8.DecodeRuneInString(text[i:]); !IsCharacter(r) {
				return forbidden(i, r)
			}
		}
	}
	return nil
}

func forbidden(offset int, r rune) *fault {
	return &fault{offset, "xml-character", fmt.Sprintf("XML cannot hold the character %U, so Rodin cannot load this file either", r),
		"delete it in a text editor"}
}

// A bit for each ASCII character of a name, in two words. The digits run on into the colon.
const (
	lowNameBytes  uint64 = 1<<'-' | 1<<'.' | (1<<11-1)<<'0'
	highNameBytes uint64 = (1<<26-1)<<('A'-64) | 1<<('_'-64) | (1<<26-1)<<('a'-64)
)

func isASCIINameByte(b byte) bool { return (lowNameBytes>>b|highNameBytes>>(b-64))&1 != 0 }

// name reads a name, or returns "".
func (s *scanner) name() string {
	start, end := s.pos, s.pos
	for end < len(s.text) {
		if isASCIINameByte(s.text[end]) {
			end++
			continue
		}
		r, size := utf8.DecodeRuneInString(s.text[end:])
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
