package domainjson

import (
	"errors"
	"fmt"
	"reflect"
	"strconv"

	"kaossync/internal/syntax/jsonsyntax"
)

// Update returns the file's bytes with want as their content. An element is
// edited in the entry that its ID names, which moves to another list if its
// Kind has changed; any other element is new. Each list takes want's order.
// Update fails if the file has an error, or if the format cannot hold want.
func (d *Document) Update(want *Model) ([]byte, error) {
	if d.fault != nil {
		return nil, fmt.Errorf("a file with errors is not edited: %w", d.fault)
	}
	data, err := d.rewrite(want)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.file, err)
	}
	return data, nil
}

func (d *Document) rewrite(want *Model) ([]byte, error) {
	if want.Name == "" {
		return nil, errors.New("a model needs a name")
	}
	entries, err := d.draftEntries(want.Elements)
	if err != nil {
		return nil, err
	}
	root := d.syntax.Root
	version := jsonsyntax.Change{Key: "version", Old: root.Member("version")}
	if version.New = jsonsyntax.Keep(version.Old); version.Old == nil {
		version.New = jsonsyntax.Literal(nil, jsonsyntax.Number, strconv.Itoa(Version))
	}
	changes := []jsonsyntax.Change{version}
	for _, h := range headers {
		old := root.Member(h.key)
		changes = append(changes, jsonsyntax.Change{Key: h.key, Old: old, New: h.slot(want).draft(old)})
	}
	for _, kind := range kinds() {
		old := root.Member(kind.listKey())
		list := jsonsyntax.Draft{From: old, Like: d.nearestList(kind), Kind: jsonsyntax.Array, Optional: true, Items: entries[kind]}
		changes = append(changes, jsonsyntax.Change{Key: kind.listKey(), Old: old, New: list})
	}
	return d.syntax.Rewrite(jsonsyntax.Merge(root, changes))
}

// nearestList returns the list that a new one of that kind is laid out like, or nil.
func (d *Document) nearestList(kind Kind) *jsonsyntax.Value {
	var nearest *jsonsyntax.Value
	isAbove := true
	for _, other := range kinds() {
		isAbove = isAbove && other != kind
		if list := d.syntax.Root.Member(other.listKey()); len(itemsOf(list)) > 0 && (isAbove || nearest == nil) {
			nearest = list
		}
	}
	return nearest
}

func (d *Document) draftEntries(elements []Element) (lists [Addition + 1][]jsonsyntax.Draft, err error) {
	taken := make([]bool, len(d.entries))
	for i := range elements {
		element := &elements[i]
		old := d.entry(element.ID)
		if old != nil && taken[element.ID-1] {
			old = nil
		} else if old != nil {
			taken[element.ID-1] = true
		}
		entry := jsonsyntax.Keep(old)
		if old == nil || !reflect.DeepEqual(element, &d.model.Elements[element.ID-1]) {
			if err := checkWritable(element); err != nil {
				return lists, fmt.Errorf("cannot write %s %q: %w", element.Kind, element.Name, err)
			}
			entry = draftEntry(old, element)
		}
		lists[element.Kind] = append(lists[element.Kind], entry)
	}
	return lists, nil
}

func draftEntry(old *jsonsyntax.Value, e *Element) jsonsyntax.Draft {
	var changes []jsonsyntax.Change
	for i := range fields {
		f := &fields[i]
		change := jsonsyntax.Change{Key: f.key, Old: member(old, f.key)}
		value := f.slot(e)
		if change.Old == nil && !value.isSet() {
			continue
		}
		// A key of the entry's former kind goes, even if it spells a default.
		if f.kinds.has(e.Kind) {
			change.New = value.draft(change.Old)
		}
		if f.key == keyInitial {
			change.Key = (*initial)(&e.Initial).key()
		}
		changes = append(changes, change)
	}
	return jsonsyntax.Merge(old, changes)
}

// checkWritable refuses an element that would not read back as it is.
func checkWritable(e *Element) error {
	if !e.Kind.valid() {
		return errors.New("it has no kind")
	}
	for i := range fields {
		f := &fields[i]
		switch isSet := f.slot(e).isSet(); {
		case isSet && !f.kinds.has(e.Kind):
			return fmt.Errorf("%s has no key %q", e.Kind.withArticle(), f.key)
		case !isSet && f.required.has(e.Kind):
			return fmt.Errorf("%s needs the key %q", e.Kind.withArticle(), f.key)
		}
	}
	for _, c := range []*Cardinality{e.DomainCardinality, e.RangeCardinality} {
		if c == nil {
			continue
		}
		if _, err := parseCardinality(c.String()); err != nil {
			return fmt.Errorf("%q is not a cardinality: %w", c, err)
		}
	}
	if clash := findClash(e); clash != nil {
		return errors.New(clash.message)
	}
	return nil
}
