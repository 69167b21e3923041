package bsystem

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
)

// reworded edits an item only where its formula has changed, if printing it afresh would lose
// a definition, a bounded set or a Unicode operator. It fails unless the result means the formula.
func (e *editor) reworded(old *item, written *formula.BTerm, meant *formula.Node, c formula.Category) (entry, bool) {
	tokens := within(e.tokens, old.start, old.end)
	isOwnWording := func(t btoken.Token) bool {
		return e.definitions.has(t.Text) || isAmong(t, "NAT", "NAT1", "INT", "MAXINT", "MININT") || e.text[t.Start:t.End()] != t.Text
	}
	if old.term == nil || !slices.ContainsFunc(tokens, isOwnWording) {
		return entry{}, false
	}
	var edits []textfile.Edit
	old.term.Differences(written, func(start, end int, text string) {
		edits = append(edits, textfile.Edit{Start: old.termBase + start, End: old.termBase + end, Text: text})
	})
	text := textfile.Splice(e.text, old.start, old.end, edits)
	tokens, comments, err := btoken.Scan(text)
	if err != nil || len(comments) != len(within(e.comments, old.start, old.end)) {
		return entry{}, false
	}
	it, err := (&outline{definitions: e.definitions}).parseFormula(run{tokens: tokens[:len(tokens)-1]}, c)
	if err != nil {
		return entry{}, false
	}
	reading, err := it.term.Read(c, e.spelling)
	return entry{old: old, text: text, term: it.term}, err == nil && reading.WellTyped && formula.Same(reading.Formula, meant)
}
