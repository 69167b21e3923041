package events

import (
	"slices"
	"strings"

	"github.com/sourcegraph/conc/iter"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// readRodin gives each event of the machine what it extends.
func (l *level) readRodin(isWanted func(label string) bool) (v view) {
	for _, e := range readEach(l.Rodin.Events, isWanted, l.rodinEvent) {
		v.add(e)
	}
	return v
}

// readEach reads the wanted events side by side, and returns them in their order.
func readEach(events []bsystem.Event, isWanted func(string) bool, read func(*bsystem.Event) *event) []*event {
	return slices.DeleteFunc(iter.Map(events, func(own *bsystem.Event) *event {
		if !isWanted(own.Label) {
			return nil
		}
		return read(own)
	}), func(e *event) bool { return e == nil })
}

func (l *level) rodinEvent(own *bsystem.Event) *event {
	e := &event{label: own.Label, refines: own.Refines, own: own}
	abstract, fault := l.abstractions(e)
	if own.Extended && len(abstract) == 1 {
		e.parts = abstract[0].heritage()
	}
	inherited := len(e.parts)
	e.parts = append(e.parts, partsOf(own)...)
	e.repeats = own.Extended && e.refinesItsNamesake() && len(e.parts) == inherited
	e.isClosed = (len(e.refines) == 0 || e.refinesItsNamesake()) && isClosing(e.parts[inherited:]) || e.repeats && fault == "" && abstract[0].isClosed
	parts := make([]part, 0, len(e.parts))
	for _, p := range e.parts {
		if p.kind == Witness {
			value := l.witnessed(e, abstract, p)
			if value == nil {
				e.unsaid = append(e.unsaid, p.Clause)
				continue
			}
			p = p.withMeaning(formula.New(formula.Equal, formula.Name(p.Label), value))
		}
		parts = append(parts, p)
	}
	switch e.parts = parts; {
	case own.Label == "" || !areToldApart(parts):
		e.fault, e.isUnread = "a label is empty, or comes twice", true
	case fault != "":
		// What it would inherit is unknown, so its parts cannot be compared.
		e.fault, e.isUnread = fault, own.Extended
	case e.repeats && len(l.dropped) == 0:
		e.types, e.fault = abstract[0].types, abstract[0].fault
	default:
		e.types, e.fault = l.check(e, l.Rodin, nil)
	}
	return e
}

// areToldApart is false while a label is being retyped. The trace knows parts by their labels, so it cannot take such an event.
func areToldApart(parts []part) bool {
	return len(indexOf(parts)) == len(parts) && !slices.ContainsFunc(parts, func(p part) bool { return p.Label == "" })
}

// abstractions returns the Rodin events that an event refines, and says which is missing.
func (l *level) abstractions(e *event) (abstract []*event, fault string) {
	for _, label := range e.refines {
		found := l.above.rodin.byLabel[label]
		if found == nil {
			return nil, "it refines " + label + ", which the abstract machine lacks"
		}
		abstract = append(abstract, found)
	}
	return abstract, ""
}

// witnessed returns the value that a witness gives a dropped parameter, or nil if B cannot say it. Atelier B takes
// only an equation, in which the value reads neither a dropped variable nor any parameter of the abstract event.
func (l *level) witnessed(e *event, abstract []*event, witness part) *formula.Node {
	isAbstract := func(name string) bool {
		return slices.ContainsFunc(abstract, func(a *event) bool { return a.hasParameter(name) })
	}
	f := witness.meaning
	if f == nil || f.Op != formula.Equal || !isAbstract(witness.Label) || e.hasParameter(witness.Label) {
		return nil
	}
	at := slices.IndexFunc(f.Args, func(side *formula.Node) bool { return side.Op == formula.Ident && side.Name == witness.Label })
	isHidden := func(name string) bool { return isAbstract(name) || l.dropped[name] || strings.HasSuffix(name, "'") }
	if at < 0 || slices.ContainsFunc(formula.FreeNames(f.Args[1-at]), isHidden) {
		return nil
	}
	return f.Args[1-at]
}
