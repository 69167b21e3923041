package view

import (
	"fmt"
	"strings"
	"unicode"

	"kaossync/trace"
)

// Readable makes a user's text safe to show. The operators that few fonts
// but Rodin's have get their ASCII spellings, and characters that would
// steer a terminal or reorder the text are spelt out. Line feeds and tabs stay.
func Readable(text string) string {
	if !strings.ContainsFunc(text, isUnreadable) {
		return text
	}
	var out strings.Builder
	for _, r := range strings.ReplaceAll(text, "\r\n", "\n") {
		switch {
		case asciiOperator(r) != "":
			out.WriteString(asciiOperator(r))
		case isUnreadable(r):
			fmt.Fprintf(&out, "[U+%04X]", r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

func asciiOperator(r rune) string {
	switch r {
	case '\ue100':
		return "<<->"
	case '\ue101':
		return "<->>"
	case '\ue102':
		return "<<->>"
	case '\ue103':
		return "<+"
	case '⩤':
		return "<<|"
	case '⩥':
		return "|>>"
	case '⦂':
		return " oftype "
	}
	return ""
}

func isUnreadable(r rune) bool {
	if r < unicode.MaxASCII {
		return r < ' ' && r != '\n' && r != '\t'
	}
	if isCommonSymbol := 'ℂ' <= r && r <= '⥿'; isCommonSymbol {
		return false
	}
	return asciiOperator(r) != "" || unicode.In(r, unicode.Cc, unicode.Co, unicode.Bidi_Control, unicode.Noncharacter_Code_Point)
}

// OneLine is Readable with each run of white space as one space.
func OneLine(text string) string { return strings.Join(strings.Fields(Readable(text)), " ") }

// Clip cuts a text down to a number of characters.
func Clip(text string, limit int) string {
	for offset := range text {
		if limit--; limit < 0 {
			return text[:offset] + "…"
		}
	}
	return text
}

// SideTitle names a side for a reader.
func SideTitle(side trace.Side) string {
	switch side {
	case trace.Rodin:
		return "Rodin"
	case trace.BSystem:
		return "B System"
	}
	return string(side)
}
