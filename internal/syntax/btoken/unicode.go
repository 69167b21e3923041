package btoken

import (
	"strings"
	"unicode/utf8"
)

// unicodeOperators gives the ASCII spelling of each operator that Atelier B also takes in Unicode.
// Rodin's −, ∗, ·, ∣ and ∼ are not among them.
var unicodeOperators = map[string]string{
	"∧": "&", "∨": "or", "¬": "not", "⇒": "=>", "⇔": "<=>", "∀": "!", "∃": "#", "λ": "%",
	"∈": ":", "∉": "/:", "⊆": "<:", "⊈": "/<:", "⊂": "<<:", "⊄": "/<<:", "≠": "/=", "≤": "<=", "≥": ">=",
	"ℕ": "NATURAL", "ℕ₁": "NATURAL1", "ℤ": "INTEGER", "ℙ": "POW", "ℙ₁": "POW1", "∅": EmptySet,
	"∪": `\/`, "∩": `/\`, "∖": "-", "×": "*", "÷": "/", "‥": "..", "⋃": "UNION", "⋂": "INTER", "∑": "SIGMA", "∏": "PI",
	"↦": "|->", "↔": "<->", "\ue100": "<<->", "\ue101": "<->>", "\ue102": "<<->>",
	"⇸": "+->", "→": "-->", "⤔": ">+>", "↣": ">->", "⤀": "+->>", "↠": "-->>", "⤖": ">->>",
	"◁": "<|", "⩤": "<<|", "◀": "<<|", "▷": "|>", "⩥": "|>>", "▶": "|>>", "\ue103": "<+", "⋖": "<+", "⊗": "><", "⁻¹": "~",
	"⌒": "^", "⇾": "->", "⇽": "<-", "↑": `/|\`, "↓": `\|/`,
	"∥": "||", "≔": ":=", ":∈": "::", "←": "<--",
}

// unicodeOperator returns the operator that text starts with, in ASCII, and its size, which is zero if there is none.
func unicodeOperator(text string) (ascii string, size int) {
	if text[0] < utf8.RuneSelf && !strings.HasPrefix(text, ":∈") {
		return "", 0
	}
	_, first := utf8.DecodeRuneInString(text)
	_, second := utf8.DecodeRuneInString(text[first:])
	for _, size := range [...]int{first + second, first} {
		if ascii, ok := unicodeOperators[text[:size]]; ok {
			return ascii, size
		}
	}
	return "", 0
}
