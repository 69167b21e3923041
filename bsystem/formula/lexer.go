package formula

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type token struct {
	kind       tokenKind
	start, end int32
}

// tokenize appends the tokens of text and a tokenEnd. On an error it returns
// those that came before.
func tokenize(tokens []token, text string, s Syntax) ([]token, *Error) {
	known := lexicons[s]()
	for at := 0; at < len(text); {
		if text[at] == ' ' {
			at++
			continue
		}
		kind, end := known.next(text, at)
		if end == at {
			r, size := utf8.DecodeRuneInString(text[at:])
			if !isBlank(r) {
				return tokens, unknownCharacter(r, int32(at), int32(at+size))
			}
			at += size
			continue
		}
		if kind == Int && strings.HasPrefix(text[end:], ".") {
			if fraction := digitsEnd(text, end+1); fraction > end+1 {
				return tokens, errorAt(int32(at), int32(fraction), "Event-B has whole numbers only; an interval is written 1‥5 or 1..5",
					"%s is a decimal number", quoted(text[at:fraction]))
			}
		}
		if tokens = append(tokens, token{kind, int32(at), int32(end)}); len(tokens) > maxSymbols {
			return tokens, tooLong()
		}
		at = end
	}
	return append(tokens, token{tokenEnd, int32(len(text)), int32(len(text))}), nil
}

// next returns the token at text[at:], which ends at at if there is none.
func (l *lexicon) next(text string, at int) (kind tokenKind, end int) {
	if kind, size := l.symbol(text[at:]); size > 0 {
		return kind, at + size
	}
	if end = nameEnd(text, at); end == at {
		return Int, digitsEnd(text, at)
	}
	kind, reserved := l.word(text[at:end])
	if !reserved && end < len(text) && text[end] == '\'' {
		end++
	}
	return kind, end
}

func digitsEnd(text string, start int) int {
	for i, r := range text[start:] {
		if !unicode.IsDigit(r) {
			return start + i
		}
	}
	return len(text)
}

// decimal normalises a literal. Like Rodin it takes the digits of any script,
// which Unicode lays out in runs from zero to nine.
func decimal(digits string) string {
	digits = strings.Map(func(r rune) rune {
		zero := r
		for r > '9' && unicode.IsDigit(zero-1) {
			zero--
		}
		if r > '9' {
			return '0' + (r-zero)%10
		}
		return r
	}, digits)
	for len(digits) > 1 && digits[0] == '0' {
		digits = digits[1:]
	}
	return digits
}

func isBlank(r rune) bool {
	return '\t' <= r && r <= '\r' || 0x1c <= r && r <= 0x1f || unicode.Is(unicode.Z, r)
}

func unknownCharacter(r rune, start, end int32) *Error {
	hint := ""
	switch r {
	case '"', '“', '”':
		hint = "Event-B has no strings; declare a constant for the value"
	case '\'':
		hint = "one prime may follow a variable's name, as in x'"
	case '–', '—', '‐':
		hint = "the minus sign is − (U+2212)"
	case '⋅', '•', '∙':
		hint = "the dot after bound variables is · (U+00B7)"
	case '…':
		hint = "an interval is written a‥b"
	}
	return errorAt(start, end, hint, "the character %q (%U) has no meaning in a formula", r, r)
}

// checkBrackets runs before parsing, so that the error points at the bracket
// and not at the place where the parser would give up.
func checkBrackets(tokens []token) *Error {
	open := make([]token, 0, 16)
	for _, t := range tokens {
		switch t.kind {
		case tokenOpenParen, tokenOpenBracket, tokenOpenBrace:
			if open = append(open, t); len(open) > maxDepth {
				return tooDeep(t.start, t.end)
			}
		case tokenCloseParen, tokenCloseBracket, tokenCloseBrace:
			closer, opener := tokenSpelling(t.kind, Unicode), tokenSpelling(t.kind-1, Unicode)
			if len(open) == 0 {
				return errorAt(t.start, t.end, "remove it, or add `"+opener+"` before it", "unbalanced brackets: this `%s` closes nothing", closer)
			}
			if last := open[len(open)-1].kind; last+1 != t.kind {
				return errorAt(t.start, t.end, "`"+tokenSpelling(last+1, Unicode)+"` must come first",
					"unbalanced brackets: this `%s` does not match the open `%s`", closer, tokenSpelling(last, Unicode))
			}
			open = open[:len(open)-1]
		}
	}
	if len(open) == 0 {
		return nil
	}
	last := open[len(open)-1]
	return errorAt(last.start, last.end, "add the missing `"+tokenSpelling(last.kind+1, Unicode)+"`",
		"unbalanced brackets: this `%s` is never closed", tokenSpelling(last.kind, Unicode))
}
