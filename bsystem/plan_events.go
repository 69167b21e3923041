package bsystem

import (
	"cmp"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
)

func (e *editor) planEvents() error {
	var actions []Clause
	named := byName(e.itemsOf(slotEvents))
	for _, event := range e.want.Events {
		if event.Label == Initialisation {
			actions = event.Actions
			continue
		}
		old := e.claim(event.Origin, named[event.Label], e.in(slotEvents))
		e.plan[slotEvents] = append(e.plan[slotEvents], entry{old: old, text: e.eventText(event, old)})
	}
	return e.planInitialisation(actions)
}

func (e *editor) eventText(event Event, old *item) string {
	word, body := e.wordFor(event.Label, old), cmp.Or(bareBody(event.Body), "skip")
	if old == nil {
		return word + e.refText(event) + " = " + body
	}
	had := e.event(old, Origin{})
	if bareBody(event.Body) == had.Body {
		body = e.text[old.bodyStart:old.end]
	}
	// The header is cut where ref stands, or would stand.
	header := within(e.tokens, old.start, old.bodyStart)
	last := len(header) - 2
	refStart, refEnd := header[last-2*len(old.refines)].End(), header[last].End()
	ref := e.text[refStart:refEnd]
	if event.Label != had.Label && slices.Equal(event.Refines, []string{event.Label}) || !slices.Equal(event.Refines, had.Refines) {
		ref = e.replacing(refStart, refEnd, e.refText(event))
	}
	return e.text[old.start:old.name.Start] + word + e.text[old.name.End():refStart] + ref + e.text[refEnd:old.bodyStart] + body
}

// refText is empty for an event that refines its namesake, which B does not let one say.
func (e *editor) refText(event Event) string {
	if len(event.Refines) == 0 || slices.Equal(event.Refines, []string{event.Label}) {
		return ""
	}
	words := make([]string, len(event.Refines))
	for i, label := range event.Refines {
		words[i] = e.spelling.Spell(label)
	}
	return " ref " + strings.Join(words, ", ")
}

func (e *editor) planInitialisation(actions []Clause) error {
	entries := make([]entry, 0, len(actions))
	for _, action := range actions {
		old := e.claim(action.Origin, nil, e.in(slotInitialisation))
		want, err := e.formulaEntry(action, old, formula.Assignment)
		if err != nil {
			return err
		}
		if len(actions) > 1 && want.term == nil && old != nil && old.sequential {
			want.text = "BEGIN " + want.text + " END"
		}
		entries = append(entries, want)
	}
	// A skip stays for as long as nothing beside it changes.
	items := e.itemsOf(slotInitialisation)
	if e.isUnchanged(slices.DeleteFunc(slices.Clone(items), e.isSkip), entries) {
		entries = entries[:0]
		for _, it := range items {
			entries = append(entries, entry{old: it, text: e.source(it)})
		}
	}
	e.plan[slotInitialisation] = entries
	return nil
}
