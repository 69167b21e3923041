package static

import (
	"encoding/binary"

	"kaossync/bsystem/formula"
)

// encoder writes values compactly, and equal values as equal bytes.
type encoder struct{ data []byte }

func (e *encoder) number(n int)    { e.data = binary.AppendUvarint(e.data, uint64(n)) }
func (e *encoder) digest(d Digest) { e.data = append(e.data, d[:]...) }

func (e *encoder) flag(set bool) {
	if set {
		e.number(1)
	} else {
		e.number(0)
	}
}

func (e *encoder) text(s string) {
	e.number(len(s))
	e.data = append(e.data, s...)
}

func encodeList[T any](e *encoder, items []T, each func(T)) {
	e.number(len(items))
	for _, item := range items {
		each(item)
	}
}

func (e *encoder) typ(t *formula.Type) {
	if t == nil {
		e.number(0)
		return
	}
	switch e.number(int(t.Kind)); t.Kind {
	case formula.GivenType:
		e.text(t.Name)
	case formula.PowerType:
		e.typ(t.Left)
	case formula.ProductType:
		e.typ(t.Left)
		e.typ(t.Right)
	}
}

func (e *encoder) name(n name) {
	e.text(n.text)
	e.number(int(n.role))
	e.typ(n.typ)
}

func (e *encoder) event(event passedEvent) {
	e.text(event.label)
	encodeList(e, event.parameters, e.name)
	for _, list := range event.lists() {
		encodeList(e, *list, e.text)
	}
	e.data = binary.AppendUvarint(e.data, event.actions)
	e.flag(event.closed)
	e.flag(event.partial)
}

func (e *encoder) exports(x *exports) {
	e.text(x.component)
	e.flag(x.partial)
	e.flag(x.fixesOperations)
	e.flag(x.takesAll)
	encodeList(e, x.inherited, e.text)
	encodeList(e, x.sees, e.text)
	encodeList(e, x.names, e.name)
	encodeList(e, x.events, e.event)
}

func (e *encoder) fault(f Fault) {
	e.text(string(f.Kind))
	encodeList(e, f.Names, e.text)
	e.number(f.Place.Line)
	e.number(f.Place.Column)
	for _, text := range f.texts() {
		e.text(*text)
	}
}

// lists and texts give the encoder and the decoder one order of fields.
func (e *passedEvent) lists() [5]*[]string {
	return [...]*[]string{&e.labels, &e.uses, &e.mentions, &e.assigned, &e.chosen}
}

func (f *Fault) texts() [8]*string {
	return [...]*string{&f.Place.File, &f.Component, &f.Event, &f.Label, &f.Type, &f.Through, &f.Message, &f.Hint}
}
