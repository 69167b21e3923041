package domainjson

import (
	"slices"

	"kaossync/internal/syntax/jsonsyntax"
)

const (
	codeExclusive = "exclusive-keys"
	codeMissing   = "missing-key"
)

func (d *Document) readModel() {
	size := 0
	for _, kind := range kinds() {
		size += len(itemsOf(d.syntax.Root.Member(kind.listKey())))
	}
	d.model.Elements, d.entries = slices.Grow(d.model.Elements, size), slices.Grow(d.entries, size)
	for i, v := range d.syntax.Members(d.syntax.Root, modelShape()) {
		if i < len(headers) {
			headers[i].slot(&d.model).read(d.syntax, v)
		} else if all := kinds(); i-len(headers) < len(all) {
			d.readList(all[i-len(headers)], v)
		}
	}
}

func (d *Document) readList(kind Kind, list *jsonsyntax.Value) {
	shape := shapeOf(kind)
	for i := range d.syntax.List(list) {
		entry, count := &list.Items[i], len(d.entries)
		if entry.Kind != jsonsyntax.Object {
			d.syntax.Mismatch(entry, "an object", `write { "name": "…" }`)
			continue
		}
		d.model.Elements = append(d.model.Elements, Element{Kind: kind, ID: count + 1})
		element, before := &d.model.Elements[count], d.syntax.Reported()
		for key, v := range d.syntax.Members(entry, &shape.Shape) {
			shape.fields[key].slot(element).read(d.syntax, v)
		}
		// A key that could not be read is not also missing.
		if clash := findClash(element); clash != nil && (clash.code != codeMissing || d.syntax.Reported() == before) {
			d.reportClash(entry, clash)
		}
		if element.Name == "" {
			d.model.Elements = d.model.Elements[:count]
			continue
		}
		d.entries = append(d.entries, entry)
	}
}

// clash is a combination of keys that the format forbids.
type clash struct{ key, code, message, hint string }

func findClash(e *Element) *clash {
	isHorn := len(e.Body)+len(e.Head) > 0
	switch {
	case len(e.Elements) > 0 && e.DefinedBy != "":
		return &clash{"definedBy", codeExclusive, `a data set has "elements" or "definedBy", not both`, "keep one of the two"}
	case e.Kind != Predicate:
		return nil
	case e.Formula != "" && isHorn:
		return &clash{"formula", codeExclusive, `a predicate has a "formula", or a "body" and a "head", not both`, "make it two predicates"}
	case e.Formula == "" && !isHorn:
		return &clash{"formula", codeMissing, `a predicate needs a "formula", or a "body" and a "head"`, `write "formula": "…"`}
	case isHorn && len(e.Head) == 0:
		return &clash{"head", codeMissing, `a Horn clause needs an atom in its "head"`, `write "head": ["…"]`}
	}
	return nil
}

func (d *Document) reportClash(entry *jsonsyntax.Value, c *clash) {
	if v := entry.Member(c.key); v != nil {
		entry = v
	}
	d.syntax.ReportKey(entry, c.code, c.message, c.hint)
}
