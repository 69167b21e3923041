// Package mend makes imported models pass the model checks.
//
// A fault that has only one reading is mended, with a warning. Whatever else has a fault is set
// aside: it stays in the model's file, under a key that is not synced and that `check` warns of.
package mend

import (
	"cmp"
	"path"
	"reflect"
	"slices"

	"kaossync/domainjson"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
)

// A mender has the models as they stand, and what the checks make of them.
type mender struct {
	folder  string
	present []*domainjson.Document
	options forward.Options
	state
	notes []diag.Diagnostic
	aside map[string][]asideEntry
	// missing has the names that were set aside, which no slip may be taken for.
	missing map[string]bool

	translator forward.Translator
}

type state struct {
	docs    []*domainjson.Document
	checked *forward.Result
}

// A fault is the first error of one element.
type fault struct {
	level   *forward.Level
	element *domainjson.Element
	diag.Diagnostic
}

// Models returns the file of each model, in order, and a note on each mend. Present are the models that
// the folder has already. A model whose parent is in neither is left as it is, to wait for that.
func Models(folder string, models []*domainjson.Model, present []*domainjson.Document, options forward.Options) (files [][]byte, notes []diag.Diagnostic, err error) {
	m := &mender{folder: folder, present: present, options: options, aside: map[string][]asideEntry{}, missing: map[string]bool{}}
	for _, model := range models {
		doc, err := m.document(model)
		if err != nil {
			return nil, nil, err
		}
		m.docs = append(m.docs, doc)
	}
	m.state = m.check(m.docs)
	for _, model := range models {
		// One fault may hide another, or be its cause, so nothing is set aside while anything can be mended.
		for isEdited := true; isEdited; {
			isEdited = m.mendAll(model.Name) || m.setAside(model.Name)
		}
	}
	for _, doc := range m.docs {
		data, err := fileOf(doc.Model(), m.aside[doc.Model().Name])
		if err != nil {
			return nil, nil, err
		}
		files = append(files, data)
	}
	return files, m.notes, nil
}

func (m *mender) document(model *domainjson.Model) (*domainjson.Document, error) {
	file := path.Join(m.folder, model.Name+".json")
	data, err := domainjson.New(file).Update(model)
	if err != nil {
		return nil, err
	}
	doc, problems := domainjson.Parse(file, data)
	if doc == nil {
		return nil, &problems[0]
	}
	return doc, nil
}

func (m *mender) check(docs []*domainjson.Document) state {
	return state{docs, m.translator.Translate(slices.Concat(docs, m.present), m.options)}
}

// with returns the state in which one model is replaced, if that can be written.
func (m *mender) with(model *domainjson.Model) (state, bool) {
	doc, err := m.document(model)
	if err != nil {
		return state{}, false
	}
	docs := slices.Clone(m.docs)
	docs[slices.IndexFunc(docs, func(d *domainjson.Document) bool { return d.File() == doc.File() })] = doc
	return m.check(docs), true
}

// faults lists those of a model's elements. It has none while the model, or one that it sees, cannot be placed.
func (s state) faults(model string) (faults []fault) {
	level := s.checked.Level(model)
	if !slices.Contains(s.docs, level.Doc) || slices.ContainsFunc(level.Visible(), func(seen *forward.Level) bool { return seen.Broken }) {
		return nil
	}
	elements := level.Doc.Model().Elements
	for _, d := range s.checked.Diagnostics {
		if d.Severity != diag.Error || d.File != level.Doc.File() {
			continue
		}
		after, isStart := slices.BinarySearchFunc(elements, d.Place, func(el domainjson.Element, at diag.Place) int {
			start := level.Doc.Place(domainjson.Spot{Element: el.ID})
			return cmp.Or(start.Line-at.Line, start.Column-at.Column)
		})
		if isStart {
			after++
		}
		if after == 0 {
			return nil
		}
		if len(faults) == 0 || faults[len(faults)-1].element != &elements[after-1] {
			faults = append(faults, fault{level, &elements[after-1], d})
		}
	}
	return faults
}

// edited returns a fault's model with its element changed.
func (f fault) edited(edit func(*domainjson.Element)) *domainjson.Model {
	model := f.level.Doc.Model().Clone()
	edit(&model.Elements[f.element.ID-1])
	return model
}

// cures reports whether a fault is gone once its model is replaced, and has not passed to an element that was edited for it.
func (m *mender) cures(f fault, model *domainjson.Model) (state, bool) {
	trial, ok := m.with(model)
	if !ok {
		return trial, false
	}
	count := func(s state) (n int) {
		for _, other := range s.faults(model.Name) {
			isEdited := !slices.ContainsFunc(f.level.Doc.Model().Elements, func(el domainjson.Element) bool { return isSameElement(el, *other.element) })
			if isEdited || (other.element.Kind == f.element.Kind && other.element.Name == f.element.Name) {
				n++
			}
		}
		return n
	}
	return trial, count(trial) < count(m.state)
}

func isSameElement(a, b domainjson.Element) bool {
	a.ID = b.ID
	return a.Name == b.Name && reflect.DeepEqual(a, b)
}

// mendAll reports whether it has mended anything.
func (m *mender) mendAll(model string) (hasMended bool) {
	for i := 0; i < len(m.faults(model)); {
		if m.mendOne(m.faults(model)[i]) {
			hasMended = true
		} else {
			i++
		}
	}
	return hasMended
}

// mendOne takes a reading of a fault if it is the only one that cures it.
func (m *mender) mendOne(f fault) bool {
	var cures []reading
	var mended state
	for _, readingsOf := range mends {
		for _, r := range readingsOf(f, m.missing) {
			if trial, ok := m.cures(f, r.model); ok {
				cures, mended = append(cures, r), trial
			}
		}
	}
	if len(cures) != 1 {
		return false
	}
	m.state = mended
	m.notes = append(m.notes, diag.Diagnostic{Severity: diag.Warning, Code: "mps-mended", Place: diag.Place{File: f.File}, Message: "mended: " + cures[0].says})
	return true
}
