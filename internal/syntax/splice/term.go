package splice

import (
	"hash/maphash"
	"strings"
	"unicode"
)

// A Term is a part of a formula, in whatever notation.
type Term struct {
	// Kind tells a term from any other with the same operands.
	Kind string
	// Start and End are byte offsets, with or without the term's brackets.
	Start, End int
	// Operands are in the order of the text.
	Operands []*Term
	// IsList says that the term may have more operands or fewer, with one separator between them.
	IsList bool

	// inner and outer are the term's place without and with its brackets.
	inner, outer span
	brackets     int
	digest       uint64
	// printed is the same part in the printer's text of the formula, or else the term itself.
	printed *Term
}

type span struct{ start, end int }

const groupKind = ","

// Group returns items that have commas between them as one term, which has no brackets of its own.
func Group(items []*Term) *Term {
	if len(items) == 1 {
		return items[0]
	}
	return &Term{Kind: groupKind, Operands: items, IsList: true}
}

// A Formula is a text and the term that was parsed from it.
type Formula struct {
	Text string
	// Code is Text with a space for each byte of a comment. It may be left out if there is none.
	Code string
	Root *Term
}

var seed = maphash.MakeSeed()

// measure fills in what the terms' texts and operands say of them.
func (f *Formula) measure() {
	if f.Code == "" {
		f.Code = f.Text
	}
	m := measurer{code: f.Code, closers: map[int]int{}}
	var open []int
	for i := range len(f.Code) {
		if f.Code[i] == '(' {
			open = append(open, i)
		} else if last := len(open) - 1; f.Code[i] == ')' && last >= 0 {
			m.closers[open[last]], open = i, open[:last]
		}
	}
	m.measure(f.Root, span{0, len(f.Code)})
}

type measurer struct {
	code string
	// closers maps the offset of each opening bracket to that of its partner.
	closers map[int]int
}

func (m *measurer) measure(t *Term, parent span) {
	if t.inner = parent; t.Kind != groupKind {
		m.findBrackets(t, parent)
	}
	t.printed, t.digest = t, maphash.String(seed, t.Kind)
	for _, operand := range t.Operands {
		m.measure(operand, t.inner)
		t.digest = maphash.Comparable(seed, [2]uint64{t.digest, operand.digest})
	}
	if t.Kind == groupKind {
		t.inner = span{t.Operands[0].outer.start, t.Operands[len(t.Operands)-1].outer.end}
		t.outer = t.inner
	}
	if !t.hasPlacedOperands() {
		t.Operands = nil
	}
}

// findBrackets counts those of a call too. The printer has them wherever they are needed, so they need no rule of their own.
func (m *measurer) findBrackets(t *Term, parent span) {
	t.inner = span{t.Start, t.End}
	t.outer = t.inner
	for m.isBracketed(t.inner) {
		t.inner = trimmed(m.code, span{t.inner.start + 1, t.inner.end - 1})
		t.brackets++
	}
	for {
		before, after := strings.TrimRightFunc(m.code[:t.outer.start], unicode.IsSpace), strings.TrimLeftFunc(m.code[t.outer.end:], unicode.IsSpace)
		wider := span{len(before) - 1, len(m.code) - len(after) + 1}
		if wider.start < parent.start || wider.end > parent.end || !m.isBracketed(wider) {
			return
		}
		t.outer = wider
		t.brackets++
	}
}

func (m *measurer) isBracketed(s span) bool {
	return s.start < s.end && m.code[s.start] == '(' && m.closers[s.start] == s.end-1
}

func trimmed(text string, s span) span {
	rest := strings.TrimLeftFunc(text[s.start:s.end], unicode.IsSpace)
	start := s.end - len(rest)
	return span{start, start + len(strings.TrimRightFunc(rest, unicode.IsSpace))}
}

// hasPlacedOperands reports whether each operand has a place of its own. Those that one use of a macro brings do not.
func (t *Term) hasPlacedOperands() bool {
	at := t.inner.start
	for _, operand := range t.Operands {
		if operand.outer.start < at || operand.outer == t.inner {
			return false
		}
		at = operand.outer.end
	}
	return at <= t.inner.end
}

// pairWith notes how the printer spells each part, as far down as it builds the formula as the author did.
func (t *Term) pairWith(printed *Term) {
	t.printed = printed
	if t.Kind == printed.Kind && len(t.Operands) == len(printed.Operands) {
		for i, operand := range t.Operands {
			operand.pairWith(printed.Operands[i])
		}
	}
}

// says reports whether an author's term means what a printed one does.
func (t *Term) says(printed *Term) bool {
	return t.digest == printed.digest || t.printed.digest == printed.digest
}

// gap returns what stands before an operand, or after the last one.
func (t *Term) gap(before int) span {
	s := t.inner
	if before > 0 {
		s.start = t.Operands[before-1].outer.end
	}
	if before < len(t.Operands) {
		s.end = t.Operands[before].outer.start
	}
	return s
}

// isInfix reports whether a term starts and ends with an operand, and has a symbol after the first.
func (t *Term) isInfix() bool {
	isEmpty := func(s span) bool { return s.start == s.end }
	return len(t.Operands) > 1 && isEmpty(t.gap(0)) && !isEmpty(t.gap(1)) && isEmpty(t.gap(len(t.Operands)))
}

// Base is the place in a text from which the offsets of its terms count.
type Base struct{ Offset int }
