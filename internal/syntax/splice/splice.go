// Package splice carries a change of a formula into the text that its author wrote. The parts
// that did not change keep their spacing, brackets and comments. It knows no notation: the caller
// parses the texts, and reads each result back before using it.
package splice

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Texts returns texts that should say what after does, the closest to own first.
// Before is the printer's text of own, and after its text of the wanted formula.
func Texts(own, before, after Formula) iter.Seq[string] {
	own.measure()
	before.measure()
	after.measure()
	own.Root.pairWith(before.Root)
	isTight := !strings.ContainsFunc(own.Code, unicode.IsSpace) && strings.Contains(before.Code, " ")
	return func(yield func(string) bool) {
		for _, w := range [...]*writer{{isTight: isTight}, {isCautious: true}} {
			w.own, w.after = own, after
			w.keep(span{0, own.Root.outer.start})
			w.term(own.Root, after.Root)
			w.keep(span{own.Root.outer.end, len(own.Text)})
			if !yield(string(w.out)) {
				return
			}
		}
	}
}

// A writer makes one text. In its methods, old is a term of own and want is one of after.
type writer struct {
	own, after Formula
	// isTight says that the author puts no spaces round symbols.
	isTight bool
	// isCautious gives the parts that change, and their operands, all the brackets that the printer does.
	isCautious bool
	out        []byte
}

// write keeps two words apart.
func (w *writer) write(text string) {
	last, _ := utf8.DecodeLastRune(w.out)
	if first, _ := utf8.DecodeRuneInString(text); isInWord(last) && isInWord(first) {
		w.out = append(w.out, ' ')
	}
	w.out = append(w.out, text...)
}

func isInWord(r rune) bool { return r == '_' || unicode.IsLetter(r) && r != 'λ' || unicode.IsDigit(r) }

func (w *writer) keep(s span) { w.write(w.own.Text[s.start:s.end]) }

func (w *writer) print(s span) {
	text := w.after.Text[s.start:s.end]
	if w.isTight && !strings.ContainsFunc(text, isInWord) {
		text = strings.ReplaceAll(text, " ", "")
	}
	w.write(text)
}

// term writes want in the place of old.
func (w *writer) term(old, want *Term) {
	w.bracket(old, w.bracketsFor(old, want), func() { w.inside(old, want) })
}

// bracketsFor lets brackets come and go with the printer's, except those that the author chose to add or to leave out.
func (w *writer) bracketsFor(old, want *Term) int {
	switch usual := old.printed.brackets; {
	case old.brackets == usual:
		return want.brackets
	case want.brackets > usual || w.isCautious:
		return max(old.brackets, want.brackets)
	}
	return old.brackets
}

func (w *writer) bracket(old *Term, count int, inside func()) {
	opening, closing := w.own.Text[old.outer.start:old.inner.start], w.own.Text[old.inner.end:old.outer.end]
	if count != old.brackets {
		opening, closing = strings.Repeat("(", count), strings.Repeat(")", count)
	}
	w.write(opening)
	inside()
	w.write(closing)
}

// inside writes a term without its brackets.
func (w *writer) inside(old, want *Term) {
	isNested := slices.ContainsFunc(want.Operands, old.says) || slices.ContainsFunc(old.Operands, func(operand *Term) bool { return operand.says(want) })
	isAlike := old.Kind == want.Kind && len(old.Operands) > 0 && len(want.Operands) > 0
	switch {
	case old.says(want):
		w.keep(old.inner)
	case isNested:
		w.rebuild(want, partsOf(old))
	case isAlike && old.IsList:
		w.list(old, want)
	case len(old.Operands) == len(want.Operands) && (isAlike || old.isInfix() && want.isInfix()):
		w.operands(old, want)
	default:
		w.rebuild(want, partsOf(old))
	}
}

// operands keeps the layout round the operands, and changes the symbol between them if it has to.
func (w *writer) operands(old, want *Term) {
	for i, operand := range old.Operands {
		gap := old.gap(i)
		if old.Kind != want.Kind {
			symbol := trimmed(w.own.Code, gap)
			w.keep(span{gap.start, symbol.start})
			w.print(trimmed(w.after.Code, want.gap(i)))
			gap.start = symbol.end
		}
		w.keep(gap)
		w.operand(operand, want.Operands[i], old.Kind == want.Kind)
	}
	w.keep(old.gap(len(old.Operands)))
}

func (w *writer) operand(old, want *Term, hasSameOperator bool) {
	if hasSameOperator && old.says(want) && !w.isCautious {
		w.keep(old.outer)
	} else {
		w.term(old, want)
	}
}

// parts has an author's terms by what they say.
type parts map[uint64]*Term

func partsOf(t *Term) parts {
	found := parts{}
	var add func(t *Term)
	add = func(t *Term) {
		for _, operand := range slices.Backward(t.Operands) {
			add(operand)
		}
		found[t.digest], found[t.printed.digest] = t, t
	}
	// The brackets of the whole are written already.
	bare := *t
	bare.outer, bare.brackets, bare.printed = t.inner, 0, &Term{digest: t.printed.digest}
	add(&bare)
	return found
}

// rebuild prints a term without its brackets, but for the parts of it that the author has written.
func (w *writer) rebuild(want *Term, written parts) {
	if old := written[want.digest]; old != nil {
		w.keep(old.inner)
		return
	}
	for i, operand := range want.Operands {
		w.print(want.gap(i))
		w.newOperand(operand, written)
	}
	w.print(want.gap(len(want.Operands)))
}

func (w *writer) newOperand(want *Term, written parts) {
	if old := written[want.digest]; old != nil {
		w.term(old, want)
		return
	}
	w.print(span{want.outer.start, want.inner.start})
	w.rebuild(want, written)
	w.print(span{want.inner.end, want.outer.end})
}
