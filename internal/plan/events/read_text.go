package events

import (
	"cmp"
	"slices"

	"kaossync/bsystem"
	"kaossync/trace"
)

// readText gives the events of the B text their Rodin labels, and adds those that it inherits by leaving them out.
func (l *level) readText(isWanted func(name string) bool) (v view) {
	written := map[string]bool{}
	for _, own := range l.Text.Events {
		written[own.Label] = true
	}
	labels := l.labelsByName(written)
	read := func(own *bsystem.Event) *event {
		label, isKnown := labels[own.Label]
		if !isKnown {
			label = l.above.labelOf(own.Label)
		}
		return l.textEvent(own, label)
	}
	for _, e := range readEach(l.Text.Events, isWanted, read) {
		if e.isClosed {
			l.closures[e.name] = e
		} else {
			v.add(e)
		}
	}
	for _, abstract := range l.above.text.order {
		if !written[abstract.name] && v.byLabel[abstract.label] == nil {
			v.add(abstract.heir())
		}
	}
	return v
}

// labelsByName returns the label of each event that has been agreed on, or that Rodin has.
func (l *level) labelsByName(written map[string]bool) map[string]string {
	labels := map[string]string{}
	for _, e := range l.rodin.order {
		if name := l.nameFor(e, ""); written[name] && cmp.Or(l.agreed[e.label], &agreed{}).standing != isWritten {
			labels[name] = e.label
		}
	}
	for label, a := range l.agreed {
		if a.standing == isWritten {
			labels[a.name] = label
		}
	}
	return labels
}

func (l *level) textEvent(own *bsystem.Event, label string) *event {
	abstract := cmp.Or(l.above.text.byLabel[label], &event{})
	b := l.Document.Behaviour(*own, abstract.types)
	e := &event{label: label, name: own.Label, own: own, parts: partsOf(&b.Event), types: b.Types, hasRemarks: b.HasRemarks, hasInputs: b.Inputs > 0}
	e.refines, e.isClosed = l.refinedInText(e), len(own.Refines) == 0 && isClosing(e.parts[b.Inputs:])
	if e.fault, e.isUnread = b.Problem, b.Problem != ""; !e.isUnread {
		for i := range b.Preconditions {
			e.parts[len(b.Parameters)+i].isPrecondition = true
		}
		if abstract.name == e.name {
			e.parts = slices.Insert(e.parts, len(b.Parameters), l.preconditions(e, abstract)...)
		}
		_, e.fault = l.check(e, l.Text, e.types)
	}
	return e
}

// refinedInText returns the labels that an event refines. Without ref, its name says so.
func (l *level) refinedInText(e *event) (labels []string) {
	if a := l.agreed[e.label]; a != nil && !a.isDisputed && a.name == e.name && a.standing == isWritten && slices.Equal(a.refs, e.own.Refines) {
		// Its header has not been edited, whatever has become of the names above, unless the B text there has gained its name.
		if len(a.refines) > 0 || l.above.origins[l.above.labelOf(e.name)] != trace.BSystem {
			return a.refines
		}
	}
	names := e.own.Refines
	if _, isAbove := l.above.labels[e.name]; isAbove && len(names) == 0 {
		names = []string{e.name}
	}
	for _, name := range names {
		labels = append(labels, l.above.labelOf(name))
	}
	return labels
}
