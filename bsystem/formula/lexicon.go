package formula

import (
	"slices"
	"strings"
	"sync"
)

// tokenKind is the Op of an operator, name or integer, or else a punctuation mark.
type tokenKind = Op

const (
	tokenOpenParen tokenKind = iota + 128
	tokenCloseParen
	tokenOpenBracket
	tokenCloseBracket
	tokenOpenBrace
	tokenCloseBrace
	tokenComma
	tokenDot
	tokenBar
	tokenOfType
	tokenEnd
)

// marks spells the punctuation from tokenOpenParen on, by Syntax.
var marks = [...][2]string{
	{"(", "("}, {")", ")"}, {"[", "["}, {"]", "]"}, {"{", "{"}, {"}", "}"},
	{",", ","}, {"·", "."}, {"∣", "|"}, {"⦂", "oftype"},
}

func tokenSpelling(kind tokenKind, s Syntax) string {
	if kind >= tokenOpenParen {
		return marks[kind-tokenOpenParen][s]
	}
	return kind.spelling(s)
}

type lexeme struct {
	text string
	kind tokenKind
}

// lexicon holds the words and symbols of a Syntax by first byte, longest first.
type lexicon struct {
	words, symbols [256][]lexeme
}

var lexicons = [...]func() *lexicon{
	Unicode: sync.OnceValue(func() *lexicon { return newLexicon(Unicode) }),
	ASCII:   sync.OnceValue(func() *lexicon { return newLexicon(ASCII) }),
}

func newLexicon(s Syntax) *lexicon {
	l := new(lexicon)
	for op := range Op(len(operators)) {
		if op != Negate {
			l.add(op.spelling(Unicode), op)
			l.add(op.spelling(s), op)
		}
	}
	for i, mark := range marks {
		l.add(mark[Unicode], tokenOpenParen+tokenKind(i))
		l.add(mark[s], tokenOpenParen+tokenKind(i))
	}
	if s == ASCII {
		l.add(",,", Maplet)
		l.add("+>>", PartialSurj)
		l.add("->>", TotalSurj)
	}
	return l
}

func (l *lexicon) add(text string, kind tokenKind) {
	if text == "" {
		return
	}
	list := &l.symbols[text[0]]
	if nameEnd(text, 0) > 0 {
		list = &l.words[text[0]]
	}
	if entry := (lexeme{text, kind}); !slices.Contains(*list, entry) {
		*list = append(*list, entry)
		slices.SortStableFunc(*list, func(a, b lexeme) int { return len(b.text) - len(a.text) })
	}
}

func (l *lexicon) word(text string) (tokenKind, bool) {
	if text != "" {
		for _, entry := range l.words[text[0]] {
			if entry.text == text {
				return entry.kind, true
			}
		}
	}
	return Ident, false
}

// symbol returns the longest symbol that text starts with; its size is 0 for none.
func (l *lexicon) symbol(text string) (kind tokenKind, size int) {
	for _, entry := range l.symbols[text[0]] {
		// Most operators share their first byte, so the last one tells them apart.
		if last := len(entry.text) - 1; last < len(text) && text[last] == entry.text[last] && strings.HasPrefix(text, entry.text) {
			return entry.kind, last + 1
		}
	}
	return 0, 0
}
