package jsonsyntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// The one-letter escapes, and the characters they stand for.
const (
	escapeLetters    = `"\/bfnrt`
	escapeCharacters = "\"\\/\b\f\n\r\t"
)

const unitLength = len(`\u0000`)

// readEscape decodes the escape that text starts with; size is zero if it is not one.
func readEscape(text string) (r rune, size int) {
	if len(text) >= 2 {
		if i := strings.IndexByte(escapeLetters, text[1]); i >= 0 {
			return rune(escapeCharacters[i]), 2
		}
	}
	r, ok := readUnit(text)
	if !ok {
		return 0, 0
	}
	if !utf16.IsSurrogate(r) {
		return r, unitLength
	}
	low, _ := readUnit(text[unitLength:])
	if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
		return pair, 2 * unitLength
	}
	return utf8.RuneError, unitLength
}

func readUnit(text string) (rune, bool) {
	if len(text) < unitLength || !strings.HasPrefix(text, `\u`) {
		return 0, false
	}
	unit, err := strconv.ParseUint(text[2:unitLength], 16, 16)
	return rune(unit), err == nil
}

// readCharacter takes a stray backslash as itself, which is what its writer meant.
func readCharacter(content string) (r rune, size int) {
	if content[0] == '\\' {
		if r, size = readEscape(content); size > 0 {
			return r, size
		}
	}
	return utf8.DecodeRuneInString(content)
}

func unquote(spelling string) string {
	content := spelling[1 : len(spelling)-1]
	if !strings.Contains(content, `\`) {
		return content
	}
	var text strings.Builder
	for content != "" {
		r, size := readCharacter(content)
		text.WriteRune(r)
		content = content[size:]
	}
	return text.String()
}

// spelledOffset maps an offset in a decoded string to one in its spelling.
func spelledOffset(content string, decoded int) int {
	offset := 0
	for offset < len(content) {
		r, size := readCharacter(content[offset:])
		if decoded -= utf8.RuneLen(r); decoded < 0 {
			break
		}
		offset += size
	}
	return offset
}

// quote escapes only what JSON or the file's encoding requires.
func (f *File) quote(text string) string {
	var out strings.Builder
	out.Grow(len(text) + 2)
	out.WriteByte('"')
	for _, b := range []byte(text) {
		if b >= ' ' && b != '"' && b != '\\' {
			out.WriteByte(b)
		} else if i := strings.IndexByte(escapeCharacters, b); i >= 0 {
			out.WriteString(`\` + escapeLetters[i:i+1])
		} else {
			out.WriteString(escapeUnits(rune(b)))
		}
	}
	out.WriteByte('"')
	return f.encoding.Escape(out.String(), escapeUnits)
}

func escapeUnits(r rune) string {
	if high, low := utf16.EncodeRune(r); high != utf8.RuneError {
		return fmt.Sprintf(`\u%04x\u%04x`, high, low)
	}
	return fmt.Sprintf(`\u%04x`, r)
}
