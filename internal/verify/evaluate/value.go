package evaluate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

type kind uint8

const (
	integerKind kind = iota + 1
	boolKind
	elementKind
	pairKind
	setKind
)

// Value is an immutable integer, Boolean, carrier set element, pair or finite set.
type Value struct {
	kind   kind
	number int64
	name   string
	// items are the two halves of a pair, or the members of a set in order.
	items []Value
}

// Int makes an integer.
func Int(n int64) Value { return Value{kind: integerKind, number: n} }

// Bool makes TRUE or FALSE.
func Bool(b bool) Value {
	if b {
		return Value{kind: boolKind, name: "TRUE"}
	}
	return Value{kind: boolKind, name: "FALSE"}
}

// Element makes a member of a carrier set. Elements with different names differ.
func Element(name string) Value { return Value{kind: elementKind, name: name} }

// Pair makes left ↦ right.
func Pair(left, right Value) Value { return Value{kind: pairKind, items: []Value{left, right}} }

// Set makes the set of the given members.
func Set(members ...Value) Value {
	sorted := slices.Clone(members)
	slices.SortFunc(sorted, compare)
	return Value{kind: setKind, items: slices.CompactFunc(sorted, Value.Equal)}
}

// Carrier makes a carrier set of the given size, with elements name1, name2 and so on.
func Carrier(name string, size int) Value {
	members := make([]Value, size)
	for i := range members {
		members[i] = Element(name + strconv.Itoa(i+1))
	}
	return Set(members...)
}

// Members returns the members of a set, in order.
func (v Value) Members() []Value { return slices.Clone(v.items) }

// Halves returns the two sides of a pair.
func (v Value) Halves() (left, right Value) { return v.left(), v.right() }

// Renamed returns the value with other names for the elements of carrier sets. Distinct names must stay distinct.
func (v Value) Renamed(rename func(string) string) Value {
	items := mapped(v.items, func(item Value) Value { return item.Renamed(rename) })
	switch v.kind {
	case elementKind:
		return Element(rename(v.name))
	case setKind:
		return Set(items...)
	}
	v.items = items
	return v
}

// Equal reports whether two values are the same.
func (v Value) Equal(w Value) bool { return compare(v, w) == 0 }

func compare(v, w Value) int {
	if order := cmp.Or(cmp.Compare(v.number, w.number), strings.Compare(v.name, w.name), cmp.Compare(v.kind, w.kind)); order != 0 {
		return order
	}
	return slices.CompareFunc(v.items, w.items, compare)
}

func (v Value) left() Value  { return v.items[0] }
func (v Value) right() Value { return v.items[1] }

func (v Value) has(member Value) bool {
	_, found := slices.BinarySearchFunc(v.items, member, compare)
	return found
}

// String writes the value as an Event-B expression.
func (v Value) String() string {
	switch v.kind {
	case integerKind:
		return strings.Replace(strconv.FormatInt(v.number, 10), "-", "−", 1)
	case pairKind:
		if v.right().kind == pairKind {
			return v.left().String() + " ↦ (" + v.right().String() + ")"
		}
		return v.left().String() + " ↦ " + v.right().String()
	case setKind:
		members := make([]string, len(v.items))
		for i, member := range v.items {
			members[i] = member.String()
		}
		return "{" + strings.Join(members, ", ") + "}"
	}
	return v.name
}

func mapped(values []Value, change func(Value) Value) []Value {
	result := make([]Value, len(values))
	for i, v := range values {
		result[i] = change(v)
	}
	return result
}

func filtered(values []Value, keep func(Value) bool) []Value {
	return slices.DeleteFunc(slices.Clone(values), func(v Value) bool { return !keep(v) })
}

func all(values []Value, test func(Value) bool) bool {
	return !slices.ContainsFunc(values, func(v Value) bool { return !test(v) })
}
