package bsystem

import (
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/splice"
)

// reworded edits the user's text of an item only where its formula has changed; printed is the new formula written afresh.
// It fails unless the result means that formula, and gives Atelier B nothing new to object to.
func (e *editor) reworded(old *item, printed entry, meant *formula.Node, c formula.Category) (entry, bool) {
	if old.term == nil {
		return entry{}, false
	}
	source, usual := e.source(old), e.usualText(old)
	if isPrinted(source, usual) {
		return entry{}, false
	}
	after, isParsed := outlined(printed.text, c)
	if !isParsed {
		return entry{}, false
	}
	own := e.outlinedItem(old)
	before, isParsed := outlined(usual, c)
	if !isParsed {
		before = e.outlinedItem(old)
	}
	tolerated := max(objections(old.term, c, e.names), objections(printed.term, c, e.spelling))
	for text := range splice.Texts(own, before, after) {
		if text == printed.text {
			break
		}
		tokens, comments, err := btoken.Scan(text)
		if err != nil {
			continue
		}
		it, err := (&outline{definitions: e.definitions}).parseFormula(run{tokens: tokens[:len(tokens)-1]}, c)
		if err != nil || it.start > 0 || it.end < len(text) || objections(it.term, c, e.spelling) > tolerated {
			continue
		}
		if reading, err := it.term.Read(c, e.spelling); err == nil && reading.WellTyped && formula.Same(reading.Formula, meant) {
			return entry{old: old, text: text, term: it.term, rescued: e.commentsLeftOut(old, comments)}, true
		}
	}
	return entry{}, false
}

// usualText returns an item's formula written afresh, with the types that it was read with, or "".
func (e *editor) usualText(it *item) string {
	if it.formula == nil {
		return ""
	}
	// Only the edit's names have an event's parameters.
	for _, scope := range [...]*names{e.names, e.spelling} {
		if term, err := formula.WriteB(it.formula, scope); err == nil {
			return term.String()
		}
	}
	return ""
}

// isPrinted reports whether a text is a formula's usual one, perhaps after the typings that it needed.
func isPrinted(text, usual string) bool {
	return text == usual || strings.HasPrefix(text, "((") && strings.HasSuffix(text, ") & "+usual+")")
}

func outlined(text string, c formula.Category) (splice.Formula, bool) {
	term, err := formula.ParseB(text, c)
	if err != nil {
		return splice.Formula{}, false
	}
	return splice.Formula{Text: text, Root: term.Outline(splice.Base{})}, true
}

func (e *editor) outlinedItem(it *item) splice.Formula {
	code := []byte(e.source(it))
	for _, comment := range within(e.comments, it.start, it.end) {
		for at := comment.Start; at < comment.End(); at++ {
			code[at-it.start] = ' '
		}
	}
	return splice.Formula{Text: e.source(it), Code: string(code), Root: it.term.Outline(splice.Base{Offset: it.termBase - it.start})}
}

// commentsLeftOut returns the comments of an item that its new text lacks, to be written after it.
func (e *editor) commentsLeftOut(it *item, kept []btoken.Token) string {
	count := map[string]int{}
	for _, comment := range kept {
		count[comment.Text]++
	}
	var text strings.Builder
	for _, comment := range within(e.comments, it.start, it.end) {
		if count[comment.Text]--; count[comment.Text] < 0 {
			text.WriteString(e.commentsIn(comment.Start, comment.End(), e.newline+lineIndent(e.text, it.start)))
		}
	}
	return text.String()
}

// objections counts what Atelier B would refuse in a term whose names all have their types.
func objections(term *formula.BTerm, c formula.Category, scope *names) int {
	return len(term.CheckB(c, typedWords{scope}))
}

// typedWords is a formula.BScope in which no identifier awaits its type.
type typedWords struct{ *names }

func (w typedWords) TypeOf(word string) *formula.Type { return w.names.TypeOf(btoken.Unescape(word)) }

func (typedWords) AwaitsType(string) bool { return false }

func (typedWords) Give(string, *formula.Type) {}
