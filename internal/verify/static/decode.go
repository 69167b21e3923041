package static

import (
	"encoding/binary"

	"kaossync/bsystem/formula"
)

// decoder reads what an encoder wrote. Its strings share the memory of data.
// Only data with the right checksum gets here; all the same, past its end everything is zero.
type decoder struct{ data string }

func (d *decoder) take(size int) string {
	taken := d.data[:min(size, len(d.data))]
	d.data = d.data[len(taken):]
	return taken
}

func (d *decoder) wide() uint64 {
	value, size := binary.Uvarint([]byte(d.data[:min(len(d.data), binary.MaxVarintLen64)]))
	d.take(max(size, 1))
	return value
}

func (d *decoder) number() int  { return int(d.wide() & (1<<31 - 1)) }
func (d *decoder) flag() bool   { return d.wide() != 0 }
func (d *decoder) text() string { return d.take(d.number()) }

func (d *decoder) digest() (digest Digest) {
	copy(digest[:], d.take(len(digest)))
	return digest
}

func decodeList[T any](d *decoder, each func() T) []T {
	count := min(d.number(), len(d.data))
	if count == 0 {
		return nil
	}
	items := make([]T, count)
	for i := range items {
		items[i] = each()
	}
	return items
}

func (d *decoder) typ() *formula.Type {
	kind := formula.TypeKind(d.number())
	switch kind {
	case formula.IntegerType, formula.BoolType:
		return &formula.Type{Kind: kind}
	case formula.GivenType:
		return &formula.Type{Kind: kind, Name: d.text()}
	case formula.PowerType:
		return &formula.Type{Kind: kind, Left: d.typ()}
	case formula.ProductType:
		return &formula.Type{Kind: kind, Left: d.typ(), Right: d.typ()}
	}
	return nil
}

func (d *decoder) name() name { return name{d.text(), role(d.number()), d.typ()} }

func (d *decoder) event() passedEvent {
	event := passedEvent{label: d.text(), parameters: decodeList(d, d.name)}
	for _, list := range event.lists() {
		*list = decodeList(d, d.text)
	}
	event.actions, event.closed, event.partial = d.wide(), d.flag(), d.flag()
	return event
}

func (d *decoder) exports() *exports {
	return &exports{
		component: d.text(), partial: d.flag(), fixesOperations: d.flag(), takesAll: d.flag(),
		inherited: decodeList(d, d.text), sees: decodeList(d, d.text), names: decodeList(d, d.name), events: decodeList(d, d.event),
	}
}

func (d *decoder) fault() Fault {
	f := Fault{Kind: Kind(d.text()), Names: decodeList(d, d.text)}
	f.Place.Line, f.Place.Column = d.number(), d.number()
	for _, text := range f.texts() {
		*text = d.text()
	}
	return f
}
