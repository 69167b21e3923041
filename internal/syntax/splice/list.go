package splice

import (
	"slices"
	"strings"
	"unicode"
)

// isNew stands for the index of an item that the author's list lacks.
const isNew = -1

// list writes each item that stays with the separator that followed it.
func (w *writer) list(old, want *Term) {
	w.keep(old.gap(0))
	nearest, last := 0, len(old.Operands)-1
	for i, source := range sources(old.Operands, want.Operands) {
		if source == isNew {
			w.newOperand(want.Operands[i], nil)
		} else {
			w.operand(old.Operands[source], want.Operands[i], true)
			nearest = source
		}
		switch {
		case i == len(want.Operands)-1:
		case source != isNew && source < last:
			w.keep(old.gap(source + 1))
		case last > 0:
			w.write(w.separatorLike(old.gap(min(nearest+1, last))))
		default:
			w.print(want.gap(i + 1))
		}
	}
	w.keep(old.gap(last + 1))
}

// sources returns, for each wanted item, the index of the old one that it is or that it takes the place of.
func sources(old, want []*Term) []int {
	found, isTaken := slices.Repeat([]int{isNew}, len(want)), make([]bool, len(old))
	start, oldEnd, wantEnd := 0, len(old), len(want)
	for ; start < min(oldEnd, wantEnd) && old[start].says(want[start]); start++ {
		found[start], isTaken[start] = start, true
	}
	for ; start < min(oldEnd, wantEnd) && old[oldEnd-1].says(want[wantEnd-1]); oldEnd, wantEnd = oldEnd-1, wantEnd-1 {
		found[wantEnd-1], isTaken[oldEnd-1] = oldEnd-1, true
	}
	places := map[uint64][]int{}
	for i := start; i < oldEnd; i++ {
		places[old[i].printed.digest] = append(places[old[i].printed.digest], i)
	}
	for i := start; i < wantEnd; i++ {
		if free := places[want[i].digest]; len(free) > 0 {
			found[i], isTaken[free[0]], places[want[i].digest] = free[0], true, free[1:]
		}
	}
	for i, next := start, start; i < wantEnd; i++ {
		if found[i] == isNew && next < oldEnd && !isTaken[next] {
			found[i], isTaken[next] = next, true
		}
		if found[i] != isNew {
			next = found[i] + 1
		}
	}
	return found
}

// separatorLike returns one of the author's separators, less its comments.
func (w *writer) separatorLike(gap span) string {
	text, symbol := w.own.Text, trimmed(w.own.Code, gap)
	return layout(text[gap.start:symbol.start]) + text[symbol.start:symbol.end] + layout(text[symbol.end:gap.end])
}

// layout returns the white space that a stretch of white space and comments ends with, or its last line starts with.
func layout(text string) string {
	if strings.TrimSpace(text) == "" {
		return text
	}
	at := strings.LastIndexAny(text, "\r\n")
	if at < 0 {
		return text[len(strings.TrimRightFunc(text, unicode.IsSpace)):]
	}
	if strings.HasSuffix(text[:at+1], "\r\n") {
		at--
	}
	return text[at : len(text)-len(strings.TrimLeftFunc(text[at:], unicode.IsSpace))]
}
