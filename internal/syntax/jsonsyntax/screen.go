package jsonsyntax

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"kaossync/internal/syntax/diag"
)

// MaxDepth is the deepest nesting of arrays and objects that is read.
const MaxDepth = 200

const (
	codeSyntax  = "json-syntax"
	curlyQuotes = "“”„‟‘’«»"
)

// screen bounds the nesting, which the parser does not, and explains the slips
// of people who type JSON. It returns the text with comments and unusual
// spaces blanked, at the same offsets.
func (f *File) screen() (plain []byte, ok bool) {
	plain = []byte(f.text)
	for i, depth := 0, 0; i < len(plain); {
		end := i + 1
		ok = true
		switch b := plain[i]; {
		case b == '"':
			end, ok = f.screenString(plain, i)
		case b == '/':
			end, ok = f.screenComment(plain, i)
		case b == '{' || b == '[':
			if depth++; depth > MaxDepth {
				ok = f.refuse(i, "too-deep", fmt.Sprintf("lists and objects are nested deeper than the limit of %d", MaxDepth),
					"check that each [ and { is closed")
			}
		case b == '}' || b == ']':
			depth--
		case b >= utf8.RuneSelf || b == '\'':
			end, ok = f.screenCharacter(plain, i)
		}
		if !ok {
			return nil, false
		}
		i = end
	}
	return plain, true
}

func (f *File) refuse(offset int, code, message, hint string) (ok bool) {
	f.report(diag.Error, offset, code, message, hint)
	return false
}

func blank(bytes []byte) {
	for i := range bytes {
		bytes[i] = ' '
	}
}

func isSpace(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' }

func (f *File) screenCharacter(plain []byte, start int) (end int, ok bool) {
	r, size := utf8.DecodeRune(plain[start:])
	switch {
	case isSpace(r):
		blank(plain[start : start+size])
	case r == '\'':
		return 0, f.refuse(start, codeSyntax, "a string cannot be in single quotes", `use double quotes: "…"`)
	case strings.ContainsRune(curlyQuotes, r):
		return 0, f.refuse(start, "curly-quote", fmt.Sprintf("%c is a curly quote, as word processors write them", r),
			`use straight quotes: "…"`)
	}
	return start + size, true
}

func (f *File) screenComment(plain []byte, start int) (end int, ok bool) {
	length := commentLength(f.text[start:])
	if length == 0 && strings.HasPrefix(f.text[start:], "/*") {
		return 0, f.refuse(start, codeSyntax, "this comment is never closed", "end it with */")
	}
	if blank(plain[start : start+length]); length > 0 {
		f.Comments = append(f.Comments, f.text[start:start+length])
	}
	return start + max(length, 1), true
}

func (f *File) screenString(plain []byte, start int) (end int, ok bool) {
	i := start + 1
	for ; i < len(plain) && plain[i] != '\n' && plain[i] != '\r'; i++ {
		switch b := plain[i]; {
		case b == '"':
			return i + 1, true
		case b == '\\':
			i += f.screenEscape(plain, i) - 1
		case b < ' ':
			f.refuse(i, codeSyntax, fmt.Sprintf("a string cannot hold the control character %U", b),
				"delete it, or write "+f.quote(string(b)))
			plain[i] = ' '
		}
	}
	if at := strings.IndexAny(f.text[start:i], curlyQuotes); at >= 0 {
		return 0, f.refuse(start+at, "curly-quote", "a curly quote does not close a string", `use a straight quote: "`)
	}
	return 0, f.refuse(start, codeSyntax, "this string is not closed on its line", `end it with ", and write a line break as \n`)
}

func (f *File) screenEscape(plain []byte, start int) (size int) {
	if _, size = readEscape(f.text[start:]); size == 0 {
		f.refuse(start, "bad-escape", "a backslash in a string must be doubled", `write \\, as in "A /\\ B" and "A \\ B"`)
		plain[start] = ' '
		return 1
	}
	if strings.HasPrefix(f.text[start-1:], ` \/ `) {
		f.report(diag.Warning, start, "bad-escape", `JSON reads \/ as /`, `for a union, write \\/ or ∪`)
	}
	return size
}

// explain rewords the parser's error, which gives its place only as text.
func (f *File) explain(plain []byte, err error) {
	var line, column int
	_, _ = fmt.Sscanf(err.Error(), "hujson: line %d, column %d:", &line, &column) // The start of the file will do otherwise.
	offset := 0
	for text := range strings.Lines(string(plain)) {
		if line--; line <= 0 {
			break
		}
		offset += len(text)
	}
	offset = min(offset+max(column-1, 0), len(plain))
	if errors.Is(err, io.ErrUnexpectedEOF) {
		f.refuse(len(strings.TrimRightFunc(f.text, isSpace)), "truncated", "the file ends before the JSON does",
			"close each [ and {; if a save was cut short, save the file again")
		return
	}
	message, hint := reword(err.Error(), token(f.text[offset:]))
	f.refuse(offset, codeSyntax, message, hint)
}

func reword(cause, found string) (message, hint string) {
	switch {
	case strings.Contains(cause, "invalid literal"):
		return found + " is not a JSON value", "put keys and text in double quotes; true, false and null are lower case"
	case strings.HasSuffix(cause, "',' or '}')"):
		return "expected , or } before " + found, "a comma or a closing bracket is missing before this"
	case strings.HasSuffix(cause, "',' or ']')"):
		return "expected , or ] before " + found, "a comma or a closing bracket is missing before this"
	case strings.HasSuffix(cause, "after object name"):
		return "expected : before " + found, `an object's members are written "key": value`
	case strings.HasSuffix(cause, "start of object name"):
		return "expected a key before " + found, `an object's members are written "key": value; a list is written in [ ]`
	case strings.HasSuffix(cause, "top-level value"):
		return "unexpected " + found + " after the end of the JSON", "look for a } too many before this"
	}
	return "unexpected " + found, "a key or a value is missing here, or a comma or a bracket is one too many"
}

// token names what text starts with: a word, a string or a single character.
func token(text string) string {
	const longest = 40
	if strings.HasPrefix(text, `"`) {
		return fmt.Sprintf("%.*s", longest, text[:stringLength(text)])
	}
	rest := strings.TrimLeftFunc(text, func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_.+-", r)
	})
	if len(rest) == len(text) {
		return fmt.Sprintf("%.1q", text)
	}
	return fmt.Sprintf("%.*s", longest, text[:len(text)-len(rest)])
}
