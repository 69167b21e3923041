package events

import (
	"maps"
	"slices"
	"strconv"

	"kaossync/bsystem"
	"kaossync/trace"
)

// aliasSuffix follows the label of an event that cannot have it as its name in B text.
const aliasSuffix = "_ev"

// freeName returns name if that is free, and else the first alias of the label that is.
func freeName(name, label string, isFree func(string) bool) string {
	for n := 1; !isFree(name); n++ {
		if name = label + aliasSuffix; n > 1 {
			name += strconv.Itoa(n)
		}
	}
	return name
}

// nameFor returns an event's name in B text, where it may have one already. One that refines its namesake has that
// one's name. No other may have the name of an event above, or of a set, a constant, a variable or a component.
func (l *level) nameFor(e *event, current string) string {
	if name, isAbove := l.above.names[e.label]; isAbove && e.refinesItsNamesake() {
		return name
	}
	isFree := func(name string) bool {
		_, isAbove := l.above.labels[name]
		return !isAbove && !l.IsTaken(name) && (name == e.label || l.rodin.byLabel[name] == nil)
	}
	if current == "" || current != e.label && isFree(e.label) && l.Text.Event(e.label) == nil && l.hadOwnName(e.label) {
		current = e.label
	}
	return freeName(current, e.label, isFree)
}

// refsFor returns what follows ref in the header of an event of that name, or the label that B text lacks.
func (l *level) refsFor(e *event, name string) (refs []string, missing string) {
	for _, label := range e.refines {
		abstract, isAbove := l.above.names[label]
		if !isAbove {
			return nil, label
		}
		if abstract != name {
			refs = append(refs, abstract)
		}
	}
	return refs, ""
}

// Respell returns B text with an alias for each agreed event whose name is wanted for something else, and the links that change.
// It returns nil if there is none.
func Respell(text *bsystem.Component, links map[trace.Key]trace.Link, isWanted func(name string) bool) (*bsystem.Component, map[trace.Key]trace.Link) {
	if !slices.ContainsFunc(text.Events, func(e bsystem.Event) bool { return isWanted(e.Label) }) {
		return nil, nil
	}
	want, changed := text.Clone(), map[trace.Key]trace.Link{}
	for _, key := range slices.SortedFunc(maps.Keys(links), trace.Key.Compare) {
		if key.Kind != EventLink {
			continue
		}
		if a := agreedIn(key.Name, links[key]); isWanted(a.name) && want.Event(a.name) != nil {
			e := want.Event(a.name)
			e.Label = freeName(a.name, key.Name, func(name string) bool { return !isWanted(name) && want.Event(name) == nil })
			a.name = e.Label
			changed[key] = a.link(key.Name)
		}
	}
	if len(changed) == 0 {
		return nil, nil
	}
	return want, changed
}
