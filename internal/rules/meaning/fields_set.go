package meaning

import (
	"slices"
	"strings"
)

// Fields has one bit for each Field.
type Fields uint32

// AllFields is the whole entity.
const AllFields Fields = 1<<FieldCount - 1

// Has reports whether a field is in the set.
func (s Fields) Has(f Field) bool { return s&(1<<f) != 0 }

// Add puts a field in the set.
func (s *Fields) Add(f Field) { *s |= 1 << f }

// String names the fields, with spaces between them.
func (s Fields) String() string {
	var names []string
	for f := range FieldCount {
		if s.Has(f) {
			names = append(names, f.String())
		}
	}
	return strings.Join(names, " ")
}

// ParseFields is the inverse of String. It skips a word that names no field.
func ParseFields(text string) (s Fields) {
	for f := range FieldCount {
		if slices.Contains(strings.Fields(text), f.String()) {
			s.Add(f)
		}
	}
	return s
}

// Differing returns the fields of the meaning that two states spell differently.
func (v Values) Differing(other Values) (fields Fields) {
	for f := range FieldFormerName {
		if v[f] != other[f] {
			fields.Add(f)
		}
	}
	return fields
}
