package mps

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// token is a word, a symbol, or a bracketed group, whose text is the opening bracket.
type token struct {
	space, text string
	inside      []token
}

const openers, closers = "([{", ")]}"

func (t token) isGroup() bool { return len(t.text) == 1 && strings.Contains(openers, t.text) }

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func words(text string) map[string]bool {
	found := map[string]bool{}
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !isWordRune(r) }) {
		found[word] = true
	}
	return found
}

// tokenLength keeps together the symbols that contain one which the rewriting looks for.
func tokenLength(text string) int {
	if n := len(text) - len(strings.TrimLeftFunc(text, isWordRune)); n > 0 {
		return n
	}
	for _, symbol := range []string{"<=>", "=>", "|->", "|>", "<|", "||", "..", "**"} {
		if strings.HasPrefix(text, symbol) {
			return len(symbol)
		}
	}
	_, n := utf8.DecodeRuneInString(text)
	return n
}

// tokenize fails on brackets that do not match, or nest too deep.
func tokenize(text string) (tokens []token, ok bool) {
	open := []token{{}}
	for {
		rest := strings.TrimLeftFunc(text, unicode.IsSpace)
		if rest == "" {
			return open[0].inside, len(open) == 1
		}
		t := token{space: text[:len(text)-len(rest)], text: rest[:tokenLength(rest)]}
		text = rest[len(t.text):]
		if t.isGroup() {
			if open = append(open, t); len(open) > maxDepth {
				return nil, false
			}
			continue
		}
		if i := strings.Index(closers, t.text); i >= 0 {
			if t = open[len(open)-1]; t.text != openers[i:i+1] {
				return nil, false
			}
			open = open[:len(open)-1]
		}
		open[len(open)-1].inside = append(open[len(open)-1].inside, t)
	}
}

// withEndBrackets closes the brackets that a text leaves open, or takes off those at its end that close nothing.
// Any other fault has several readings, so the text stays as it is.
func withEndBrackets(text string) string {
	var due []byte
	for at := range len(text) {
		if i := strings.IndexByte(openers, text[at]); i >= 0 {
			due = append(due, closers[i])
		} else if strings.IndexByte(closers, text[at]) < 0 {
			continue
		} else if len(due) > 0 && due[len(due)-1] == text[at] {
			due = due[:len(due)-1]
		} else if len(due) == 0 && strings.Trim(text[at:], closers+" \t\r\n") == "" {
			return strings.TrimSpace(text[:at])
		} else {
			return text
		}
	}
	if len(due) == 0 {
		return text
	}
	slices.Reverse(due)
	return strings.TrimSpace(text) + string(due)
}

func writeTokens(text *strings.Builder, tokens []token) {
	for _, t := range tokens {
		text.WriteString(t.space + t.text)
		if t.isGroup() {
			writeTokens(text, t.inside)
			text.WriteByte(closers[strings.Index(openers, t.text)])
		}
	}
}

func bracket(tokens []token) token { return token{space: " ", text: "(", inside: tokens} }

func indexOf(tokens []token, texts ...string) int {
	return slices.IndexFunc(tokens, func(t token) bool { return slices.Contains(texts, t.text) })
}
