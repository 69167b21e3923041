// Package btoken holds the words of B: its tokens, its reserved words, and
// the spelling of names that B does not allow.
package btoken

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Kind says what a Token is.
type Kind uint8

// The kinds of token. A Word is a name or a keyword, with its $0 if it has one.
const (
	EOF Kind = iota
	Word
	Integer
	Real
	String
	Symbol
	Comment
)

// OldValue ends the name of a variable's value before a substitution.
const OldValue = "$0"

// EmptySet is the text of the token ∅. In ASCII it is two tokens.
const EmptySet = "{}"

// Token is a piece of B text, with its byte offset.
type Token struct {
	Kind Kind
	// size is that of the text which the token stands for, if that is not Text.
	size  int32
	Start int
	// Text spells an operator in ASCII, whatever the file has.
	Text string
}

// End returns the offset just after the token.
func (t Token) End() int {
	if t.size > 0 {
		return t.Start + int(t.size)
	}
	return t.Start + len(t.Text)
}

// StandingFor returns the token in the place of some other text, as that of a definition is in the place of its use.
func (t Token) StandingFor(start, end int) Token {
	t.Start, t.size = start, int32(end-start) //nolint:gosec // No file that is read is that large.
	return t
}

// IsName reports whether the token can be an identifier.
func (t Token) IsName() bool { return t.Kind == Word && !IsKeyword(t.Text) }

// Nesting returns 1 for a token that opens a bracket or a block, and -1 for one that closes it.
func (t Token) Nesting() int {
	switch t.Text {
	case "(", "[", "{":
		return 1
	case ")", "]", "}", "END":
		return -1
	}
	if OpensBlock(t.Text) {
		return 1
	}
	return 0
}

// String names the token in a message.
func (t Token) String() string {
	if t.Kind == EOF {
		return "nothing"
	}
	return fmt.Sprintf("%.40q", t.Text)
}

// Error is a fault at a byte offset of B text.
type Error struct {
	Offset        int
	Message, Hint string
}

func (e *Error) Error() string { return e.Message }

// Expected returns the error of finding t in place of what.
func (t Token) Expected(what string) *Error {
	return &Error{Offset: t.Start, Message: fmt.Sprintf("expected %s, found %s", what, t)}
}

// ExpectedName returns the error of finding t in place of an identifier.
func (t Token) ExpectedName() *Error {
	fault := t.Expected("a name")
	if t.Kind == Word && !IsStructural(t.Text) {
		fault.Hint = fmt.Sprintf("B reserves %s: write %[1]s_", t.Text)
	}
	return fault
}

// Scan splits text into tokens, the last of them EOF, and comments. With an
// error it returns those that come before it.
func Scan(text string) (tokens, comments []Token, err error) {
	// Few texts have more tokens than this.
	tokens = make([]Token, 0, len(text)/5+4)
	for at := skipSpace(text, 0); at < len(text); at = skipSpace(text, at) {
		if ascii, size := unicodeOperator(text[at:]); size > 0 {
			token := Token{Kind: Symbol, Text: ascii}
			if isLetter(ascii[0]) {
				token.Kind = Word
			}
			tokens, at = append(tokens, token.StandingFor(at, at+size)), at+size
			continue
		}
		kind, size, fault := next(text[at:])
		if fault != nil {
			fault.Offset = at
			return tokens, comments, fault
		}
		token := Token{Kind: kind, Start: at, Text: text[at : at+size]}
		if kind == Comment {
			comments = append(comments, token)
		} else {
			tokens = append(tokens, token)
		}
		at += size
	}
	return append(tokens, Token{Start: len(text)}), comments, nil
}

// IsSpace reports whether r separates tokens. No-break and zero-width spaces do.
func IsSpace(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// Adjoin reports whether the end of left and the start of right would make one word.
func Adjoin(left, right string) bool {
	last, _ := utf8.DecodeLastRuneInString(left)
	first, _ := utf8.DecodeRuneInString(right)
	return isWordRune(last) && isWordRune(first)
}

func skip(text string, at int, in func(rune) bool) int {
	for i, r := range text[at:] {
		if !in(r) {
			return at + i
		}
	}
	return len(text)
}

func skipSpace(text string, at int) int {
	for at < len(text) && (text[at] == ' ' || text[at] == '\n') {
		at++
	}
	if at < len(text) && ' ' < text[at] && text[at] < utf8.RuneSelf {
		return at
	}
	return skip(text, at, IsSpace)
}

func wordSize(text string) int {
	for i := range len(text) {
		if c := text[i]; c >= utf8.RuneSelf {
			return skip(text, i, isWordRune)
		} else if !isLetter(c) && !isDigit(c) && c != '_' {
			return i
		}
	}
	return len(text)
}

func next(text string) (Kind, int, *Error) {
	first, _ := utf8.DecodeRuneInString(text)
	switch {
	case unicode.IsLetter(first):
		size := wordSize(text)
		if strings.HasPrefix(text[size:], OldValue) {
			size += len(OldValue)
		}
		return Word, size, nil
	case isDigit(text[0]):
		kind, size := number(text)
		return kind, size, nil
	case first == '"':
		if end := strings.IndexAny(text[1:], "\"\r\n") + 1; end > 0 && text[end] == '"' {
			return String, end + 1, nil
		}
		return EOF, 0, &Error{Message: "this string is not closed"}
	case strings.HasPrefix(text, "/*"):
		if end := strings.Index(text[2:], "*/"); end >= 0 {
			return Comment, end + 4, nil
		}
		return EOF, 0, &Error{Message: "this comment is not closed", Hint: "end it with */"}
	case strings.HasPrefix(text, "//"):
		return Comment, skip(text, 0, func(r rune) bool { return r != '\n' && r != '\r' }), nil
	}
	// No symbol has a space or a letter in it.
	size := 1
	for size < min(len(text), longestSymbol) && text[size] > ' ' && !isLetter(text[size]) {
		size++
	}
	for ; size > 0; size-- {
		if isSymbol(text[:size]) {
			return Symbol, size, nil
		}
	}
	fault := &Error{Message: fmt.Sprintf("the character %q is not part of B", first)}
	if first >= utf8.RuneSelf {
		fault.Hint = "Atelier B lacks some of Rodin's symbols: write - * . | ~ for − ∗ · ∣ ∼"
	}
	return EOF, 0, fault
}

func number(text string) (Kind, int) {
	digit := func(r rune) bool { return '0' <= r && r <= '9' }
	if strings.HasPrefix(text, "0x") {
		if size := skip(text, 2, func(r rune) bool { return unicode.Is(unicode.ASCII_Hex_Digit, r) }); size > 2 {
			return Integer, size
		}
	}
	size := skip(text, 0, digit)
	if size+1 < len(text) && text[size] == '.' && isDigit(text[size+1]) {
		return Real, skip(text, size+1, digit)
	}
	return Integer, size
}

func isWordRune(r rune) bool {
	if r < utf8.RuneSelf {
		return isLetter(byte(r)) || isDigit(byte(r)) || r == '_'
	}
	return unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
}

func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

const longestSymbol = len("<<->>")

func isSymbol(text string) bool {
	switch text {
	case "(", ")", "{", "}", "[", "]", ",", ";", ".", "|", "||", "'", "!", "#", "%", "~",
		"&", "=>", "<=>", "=", "/=", ":", "/:", "<:", "<<:", "/<:", "/<<:", "<", "<=", ">", ">=",
		"<->", "<<->", "<->>", "<<->>", "+->", "-->", ">+>", ">->", "+->>", "-->>", ">->>", ">+>>",
		"|->", `\/`, `/\`, `\`, "<|", "<<|", "|>", "|>>", "<+", "><", "..",
		"+", "-", "*", "/", "**", "+.", "-.", "*.", "/.", "<.", "<=.", ">.", ">=.",
		"^", "->", "<-", `/|\`, `\|/`, "<>", ":=", "::", "==", "<--":
		return true
	}
	return false
}
