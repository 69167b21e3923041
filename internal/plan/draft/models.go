package draft

import (
	"bytes"
	"fmt"
	"path"
	"runtime"
	"slices"

	"github.com/sourcegraph/conc/iter"
	"golang.org/x/sync/errgroup"

	"kaossync/domainjson"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/diag"
)

// ModelExtension ends the name of each model file.
const ModelExtension = ".json"

// Models is the model files and their translation. The zero value has none.
type Models struct {
	*forward.Result
	Folder  Folder
	Options forward.Options
	// SyntaxFaults are the diagnostics of parsing the files; those of checking them are the Result's.
	SyntaxFaults []diag.Diagnostic

	parsed     map[string]*parsedModel
	translator forward.Translator
}

type parsedModel struct {
	data        []byte
	doc         *domainjson.Document
	diagnostics []diag.Diagnostic
}

// Translate returns the models of a folder. What is unchanged since m is not parsed or checked again.
func (m Models) Translate(folder Folder, options forward.Options) Models {
	names := folder.Names()
	models := make([]*parsedModel, len(names))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, name := range names {
		f := folder.Files[name]
		if known := m.parsed[folder.PathOf(name)]; known != nil && f.Err == nil && known.data != nil && bytes.Equal(known.data, f.Data) {
			models[i] = known
			continue
		}
		group.Go(func() error {
			models[i] = parseModel(folder.PathOf(name), f)
			return nil
		})
	}
	_ = group.Wait() // No parse fails: faults are diagnostics.
	m.Folder, m.Options, m.parsed, m.SyntaxFaults = folder, options, make(map[string]*parsedModel, len(names)), nil
	docs := make([]*domainjson.Document, len(names))
	for i, model := range models {
		m.parsed[folder.PathOf(names[i])], docs[i] = model, model.doc
		m.SyntaxFaults = append(m.SyntaxFaults, model.diagnostics...)
	}
	m.Result = m.translator.Translate(docs, options)
	return m
}

func parseModel(path string, f File) *parsedModel {
	if f.Err != nil {
		var found finding.Findings
		found.Fail("unreadable", path, f.Err)
		return &parsedModel{diagnostics: found.Diagnostics}
	}
	doc, diagnostics := domainjson.Parse(path, f.Data)
	return &parsedModel{f.Data, doc, diagnostics}
}

// FileOf returns the name of a level's model file.
func FileOf(level *forward.Level) string { return path.Base(level.Doc.File()) }

// Edit returns the models with some of them rewritten in place.
func (m Models) Edit(models map[*forward.Level]*domainjson.Model) (Models, error) {
	type update struct {
		data []byte
		err  error
	}
	folder, edited := m.Folder.Copy(), slices.DeleteFunc(slices.Clone(m.Levels), func(l *forward.Level) bool { return models[l] == nil })
	for i, u := range iter.Map(edited, func(l **forward.Level) (u update) { u.data, u.err = (*l).Doc.Update(models[*l]); return u }) {
		if u.err != nil {
			return m, fmt.Errorf("%s cannot be edited: %w", edited[i].Doc.File(), u.err)
		}
		folder.Put(FileOf(edited[i]), u.data)
	}
	return m.Translate(folder, m.Options), nil
}

// Faults lists every diagnostic of the models.
func (m Models) Faults() []diag.Diagnostic { return slices.Concat(m.SyntaxFaults, m.Diagnostics) }

// AreReadable reports whether every file could be read, so that a model that is missed is really gone.
func (m Models) AreReadable() bool { return !diag.HasErrors(m.SyntaxFaults) }

// BrokenSince lists the levels that have an error now and had none before.
func (m Models) BrokenSince(before Models) []*forward.Level {
	return slices.DeleteFunc(slices.Clone(m.Levels), func(l *forward.Level) bool {
		was := before.Level(l.Name)
		return !l.Broken || (was != nil && was.Broken)
	})
}

// FirstError returns the message of an error in one of the levels' files.
func (m Models) FirstError(levels []*forward.Level) string {
	for _, d := range m.Faults() {
		if d.Severity == diag.Error && slices.ContainsFunc(levels, func(l *forward.Level) bool { return l.Doc.File() == d.File }) {
			return d.Message
		}
	}
	return "it depends on a model that has an error"
}

// Seers returns a level and the levels that see it.
func (m Models) Seers(name string) []*forward.Level {
	owner := m.Level(name)
	return slices.DeleteFunc(slices.Clone(m.Levels), func(l *forward.Level) bool { return l != owner && !l.Sees(owner) })
}
