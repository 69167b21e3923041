package statement

import (
	"slices"

	"kaossync/domainjson"
)

// A slot is a key of an entry, seen as the texts of its operands.
type slot interface {
	get() (operands []string, isSet bool)
	set(operands []string, isSet bool)
}

type flag bool

func (f *flag) get() ([]string, bool)      { return nil, bool(*f) }
func (f *flag) set(_ []string, isSet bool) { *f = flag(isSet) }

type single string

func (s *single) get() ([]string, bool) {
	if *s == "" {
		return nil, false
	}
	return []string{string(*s)}, true
}

func (s *single) set(operands []string, isSet bool) {
	if *s = ""; isSet {
		*s = single(operands[0])
	}
}

type list []string

func (l *list) get() ([]string, bool)         { return slices.Clone(*l), len(*l) > 0 }
func (l *list) set(operands []string, _ bool) { *l = operands }

// pairs has two operands an item.
type pairs []domainjson.Maplet

func (p *pairs) get() (ends []string, isSet bool) {
	ends = slices.Grow(ends, 2*len(*p))
	for _, pair := range *p {
		ends = append(ends, pair.Antecedent, pair.Image)
	}
	return ends, len(ends) > 0
}

func (p *pairs) set(ends []string, _ bool) {
	*p = nil
	for pair := range slices.Chunk(ends, 2) {
		*p = append(*p, domainjson.Maplet{Antecedent: pair[0], Image: pair[1]})
	}
}

// width is the number of operands in one item of the form's key.
func (f Form) width() int {
	if f == Maplets || f == Images {
		return 2
	}
	return 1
}
