package notation

import (
	"iter"
	"strings"
	"unicode"
)

// Words yields each run of identifier characters in text, with its offset.
func Words(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		start := -1
		for i, r := range text {
			switch inWord := isWordRune(r); {
			case inWord && start < 0:
				start = i
			case !inWord && start >= 0:
				if !yield(start, text[start:i]) {
					return
				}
				start = -1
			}
		}
		if start >= 0 {
			yield(start, text[start:])
		}
	}
}

// HasWord reports whether word stands in text as a whole word.
func HasWord(text, word string) bool {
	if !strings.Contains(text, word) {
		return false
	}
	for _, found := range Words(text) {
		if found == word {
			return true
		}
	}
	return false
}

// IsBreak reports whether a character ends a name. A dollar sign does, as in B's x$0.
func IsBreak(r rune) bool { return !isWordRune(r) }

func isWordRune(r rune) bool {
	if r <= unicode.MaxASCII {
		return r == '_' || r >= '0' && r <= '9' || r|0x20 >= 'a' && r|0x20 <= 'z'
	}
	return r != 'λ' && unicode.In(r, unicode.L, unicode.Nd, unicode.Nl, unicode.Sc, unicode.Pc, unicode.Mn, unicode.Mc)
}

func replaceWord(text, from, to string) string {
	var out strings.Builder
	copied := 0
	for offset, word := range Words(text) {
		if word == from {
			out.WriteString(text[copied:offset])
			out.WriteString(to)
			copied = offset + len(word)
		}
	}
	return out.String() + text[copied:]
}
