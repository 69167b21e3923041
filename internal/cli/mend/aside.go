package mend

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// An asideEntry is one item of a model's "x-set-aside".
type asideEntry struct {
	reason string
	// element is as it was imported. If only some keys are set aside, rest is what stays in the model.
	element domainjson.Element
	rest    *domainjson.Element
}

// A weakening takes keys out of an element that the rest can do without.
type weakening func(*domainjson.Element)

// weakenings are tried in order. Of a variable, the first value goes before what must always hold. Of a constant, the
// bounds go before the maplets: those give it a value, whereas the bounds alone might still allow none.
var weakenings = [...]weakening{
	func(el *domainjson.Element) {
		if el.IsVariable {
			el.Maplets, el.Initial = nil, domainjson.Initial{}
		}
	},
	func(el *domainjson.Element) { el.RangeCardinality, el.IsTotal = nil, false },
	func(el *domainjson.Element) { el.DomainCardinality = nil },
	func(el *domainjson.Element) {
		el.RangeCardinality, el.DomainCardinality, el.IsTotal, el.IsFunctional = nil, nil, false, false
	},
	func(el *domainjson.Element) {
		el.IsTransitive, el.IsSymmetric, el.IsASymmetric, el.IsReflexive, el.IsIrreflexive = false, false, false, false, false
	},
	func(el *domainjson.Element) { el.Maplets, el.LexicalForm, el.Gluing = nil, nil, false },
}

// setAside takes out as little of each faulty element as ends its fault, and reports whether there was one.
func (m *mender) setAside(model string) bool {
	faults := m.faults(model)
	for _, f := range faults {
		for _, weaken := range weakenings {
			weaker := f.edited(weaken)
			if rest := &weaker.Elements[f.element.ID-1]; !isSameEntry(*f.element, *rest) {
				if trial, ok := m.cures(f, weaker); ok {
					m.state, m.aside[model] = trial, append(m.aside[model], asideEntry{f.Message, *f.element, rest})
					return true
				}
			}
		}
	}
	if len(faults) == 0 {
		return false
	}
	level := faults[0].level
	rest := level.Doc.Model().Clone()
	rest.Elements = slices.DeleteFunc(rest.Elements, func(el domainjson.Element) bool {
		return slices.ContainsFunc(faults, func(f fault) bool { return f.element.ID == el.ID })
	})
	trial, ok := m.with(rest)
	if !ok {
		return false
	}
	for _, f := range faults {
		m.aside[model] = append(m.aside[model], asideEntry{reason: m.reasonOf(f), element: *f.element})
	}
	for _, e := range level.Entities {
		if now, _ := trial.checked.Level(model).Lookup(e.Name); now == nil && e.Key().Space == meaning.Names {
			m.missing[e.Name] = true
		}
	}
	m.state = trial
	return true
}

func (m *mender) reasonOf(f fault) string {
	if name, ok := strings.CutPrefix(f.Message, "unknown name "); ok && m.missing[name] {
		return "it uses " + name + ", which is set aside too"
	}
	return f.Message
}

// entryOf returns the list that an element stands in, and its entry's keys in their order.
func entryOf(el domainjson.Element) (list string, keys []string, values map[string]json.RawMessage) {
	var lists map[string]json.RawMessage
	var entries []map[string]json.RawMessage
	// The element was read from a file that was written in the same way, so nothing here fails.
	data, _ := domainjson.New("").Update(&domainjson.Model{Name: "m", Elements: []domainjson.Element{el}})
	_ = json.Unmarshal(data, &lists)
	for key, text := range lists {
		if json.Unmarshal(text, &entries) == nil {
			position := func(key string) int { return bytes.Index(text, []byte(`"`+key+`":`)) }
			return key, slices.SortedFunc(maps.Keys(entries[0]), func(a, b string) int { return position(a) - position(b) }), entries[0]
		}
	}
	return "", nil, nil
}

// keysLost lists the keys of an element that its weaker form lacks.
func keysLost(el, weaker domainjson.Element) []string {
	_, keys, _ := entryOf(el)
	_, kept, _ := entryOf(weaker)
	return slices.DeleteFunc(keys, func(key string) bool { return slices.Contains(kept, key) })
}

func isSameEntry(el, weaker domainjson.Element) bool { return len(keysLost(el, weaker)) == 0 }

var lineBreaks = strings.NewReplacer("\n", " ")

func (a asideEntry) text() string {
	list, keys, values := entryOf(a.element)
	lines := []string{`"reason": ` + quote(a.reason), `"list": ` + quote(list)}
	if a.rest != nil {
		lost := keysLost(a.element, *a.rest)
		lines, keys = append(lines, `"keys": `+quote(strings.Join(lost, " and "))), append([]string{"name"}, lost...)
	}
	for i, key := range keys {
		keys[i] = quote(key) + ": " + lineBreaks.Replace(string(values[key]))
	}
	return "    {\n      " + strings.Join(append(lines, `"entry": { `+strings.Join(keys, ", ")+" }"), ",\n      ") + "\n    }"
}

func quote(text string) string {
	var quoted strings.Builder
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // Any string can be encoded.
	return strings.TrimSpace(quoted.String())
}

func fileOf(model *domainjson.Model, aside []asideEntry) ([]byte, error) {
	data, err := domainjson.New(model.Name).Update(model)
	if err != nil || len(aside) == 0 {
		return data, err
	}
	entries := make([]string, len(aside))
	for i, a := range aside {
		entries[i] = a.text()
	}
	data = bytes.TrimSpace(data[:bytes.LastIndexByte(data, '}')])
	return append(data, ",\n  \"x-set-aside\": [\n"+strings.Join(entries, ",\n")+"\n  ]\n}\n"...), nil
}
