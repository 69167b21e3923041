package meaning

import (
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/trace"
)

// Values holds the spelling of each field of an entity.
type Values [FieldCount]string

// State packs the values as the trace keeps them.
func (v *Values) State() trace.State {
	var buffer [FieldCount]trace.Pair
	pairs := buffer[:0]
	for f, value := range v {
		if value != "" {
			pairs = append(pairs, trace.Pair{Key: fieldNames[f], Value: value})
		}
	}
	return trace.NewState(pairs...)
}

// ValuesOf unpacks a state.
func ValuesOf(state trace.State) Values {
	var v Values
	for _, pair := range state.Pairs() {
		if f := slices.Index(fieldNames[:], pair.Key); f >= 0 {
			v[f] = pair.Value
		}
	}
	v[FieldInit] = abridged(v[FieldInit])
	return v
}

// category is how a field that holds a formula is parsed.
func (f Field) category() formula.Category {
	switch f {
	case FieldType, FieldFormula:
		return formula.Predicate
	case FieldInit:
		return formula.Assignment
	default:
		return formula.Expression
	}
}

// Node parses a field that holds a formula; it is nil for any other.
func (v *Values) Node(f Field) *formula.Node {
	if v[f] == "" {
		return nil
	}
	switch f {
	case FieldType, FieldDomain, FieldRange, FieldValue, FieldInit, FieldFormula:
		if node, err := formula.Parse(v[f], f.category(), formula.Unicode); err == nil {
			return node
		}
	}
	return nil
}

// Rename returns the values with an identifier renamed.
func (v Values) Rename(from, to string) Values {
	for f := range FieldCount {
		if !strings.Contains(v[f], from) {
			continue
		}
		if node := v.Node(f); node != nil {
			v[f] = formula.Rename(node, from, to).String()
		} else if f == FieldMembers || f == FieldParent {
			names := strings.Split(v[f], listSeparator)
			if i := slices.Index(names, from); i >= 0 {
				names[i] = to
			}
			v[f] = strings.Join(names, listSeparator)
		}
	}
	return v
}

// Names returns the identifiers in the values, field by field, in order of appearance.
func (v *Values) Names() []string {
	var names []string
	for f := range FieldCount {
		if node := v.Node(f); node != nil {
			names = append(names, formula.FreeNames(node)...)
		} else if v[f] != "" && (f == FieldMembers || f == FieldParent) {
			names = append(names, strings.Split(v[f], listSeparator)...)
		}
	}
	return names
}
