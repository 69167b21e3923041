// Package index says what the words in models, goals and B text stand for, also while that text is half typed.
//
// It has no list of keys or scopes of its own: the schemas say which strings hold names, package bsystem
// which identifiers are free, and the translated levels which names are in scope. It touches no file.
package index

import (
	"iter"
	"path"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/notation"
	"kaossync/internal/syntax/btoken"
)

// Kind says what a Symbol is.
type Kind uint8

// The kinds of symbol.
const (
	// Name is a set, a constant or a variable, and Label a predicate.
	Name Kind = iota + 1
	Label
	// Level is a model, and its component in B text.
	Level
	// Event is a goal, and the events of that name at every level.
	Event
)

// Symbol is a thing that words stand for.
type Symbol struct {
	Kind Kind
	// Level declares it. It is empty for a Level and an Event.
	Level, Name string
}

// Mention is a place that names a symbol.
type Mention struct {
	File *File
	Span
	Symbol   Symbol
	Declares bool
}

// Index is a workspace at one moment. It is safe for concurrent use.
type Index struct {
	// Files has the models, the goals and then the B text.
	Files  []*File
	Levels []*forward.Level
}

// File returns the file with that path, or nil.
func (x *Index) File(path string) *File {
	return first(x.Files, func(f *File) bool { return f.Path == path })
}

// Level returns the model with that name, or nil.
func (x *Index) Level(name string) *forward.Level {
	return first(x.Levels, func(l *forward.Level) bool { return l.Name == name })
}

func first[T any](list []*T, is func(*T) bool) *T {
	if i := slices.IndexFunc(list, is); i >= 0 {
		return list[i]
	}
	return nil
}

// LevelOf returns the model that a file is, or that its B text belongs to, or nil.
func (x *Index) LevelOf(f *File) *forward.Level {
	if f.Format == BText {
		return x.Level(componentName(f))
	}
	return first(x.Levels, func(l *forward.Level) bool { return l.Doc.File() == f.Path })
}

func componentName(f *File) string {
	return btoken.Unescape(strings.TrimSuffix(path.Base(f.Path), path.Ext(f.Path)))
}

// At returns the mention that a cursor touches.
func (x *Index) At(f *File, offset int) (Mention, bool) {
	for _, w := range f.read().words {
		if w.Touches(offset) {
			return x.resolve(f, w)
		}
	}
	return Mention{}, false
}

// Mentions yields those of a symbol, file by file.
func (x *Index) Mentions(s Symbol) iter.Seq[Mention] {
	return x.mentions(s, func(word) bool { return true })
}

func (x *Index) mentions(s Symbol, isWanted func(word) bool) iter.Seq[Mention] {
	return func(yield func(Mention) bool) {
		for _, f := range x.Files {
			for _, w := range f.read().words {
				if w.name != s.Name || w.kind != s.Kind || !isWanted(w) {
					continue
				}
				if m, ok := x.resolve(f, w); ok && m.Symbol == s && !yield(m) {
					return
				}
			}
		}
	}
}

// Declarations returns where a symbol is declared, the model first. A name that the rules make up,
// such as a type constant, is declared there by the element that it is named after.
func (x *Index) Declarations(s Symbol) []Mention {
	declared := func(s Symbol) []Mention {
		return slices.Collect(x.mentions(s, func(w word) bool { return w.declares }))
	}
	found := declared(s)
	if level := x.Level(s.Level); s.Kind == Name && level != nil && (len(found) == 0 || found[0].File.Format == BText) {
		if e, owner := lookup(level, s.Name); e != nil && owner.Source(e.Key()) != nil {
			origin := declared(Symbol{Name, owner.Name, owner.Source(e.Key()).Name})
			return append(slices.DeleteFunc(origin, func(m Mention) bool { return m.File.Format == BText }), found...)
		}
	}
	return found
}

// lookup is Level.Lookup, with a relation standing for its type constant.
func lookup(level *forward.Level, name string) (*meaning.Entity, *forward.Level) {
	if e, owner := level.Lookup(name); e != nil {
		return e, owner
	}
	if e, owner := level.Lookup(draft.TypeConstantOwner(name)); e != nil && e.HasTypeConstant() {
		return e, owner
	}
	return nil, nil
}

func (x *Index) resolve(f *File, w word) (Mention, bool) {
	m := Mention{File: f, Span: w.Span, Symbol: Symbol{Kind: w.kind, Name: w.name}, Declares: w.declares}
	level := x.LevelOf(f)
	if w.kind == Level || w.kind == Event {
		return m, true
	}
	if level != nil && w.kind == Label {
		m.Symbol.Level = level.Name
		return m, true
	}
	if level != nil {
		if w.in != nil && slices.Contains(boundAt(level, w.in.Text, w.in.Decoded(w.Start)), w.name) {
			return m, false
		}
		if _, owner := lookup(level, w.name); owner != nil {
			m.Symbol.Level = owner.Name
			return m, true
		}
	}
	// B text may have a name that no model has yet. Its most abstract declaration counts.
	for _, component := range x.componentsInSight(f) {
		if slices.ContainsFunc(component.words, func(d word) bool { return d.declares && d.kind == Name && d.name == w.name }) {
			m.Symbol.Level = componentName(component)
		}
	}
	return m, m.Symbol.Level != ""
}

// componentsInSight lists a file of B text and those that it refines or sees, nearest first.
func (x *Index) componentsInSight(f *File) []*File {
	if f.Format != BText {
		return nil
	}
	found := []*File{f}
	for i := 0; i < len(found); i++ {
		if found[i].read().component == nil {
			continue
		}
		for _, reference := range found[i].references() {
			other := first(x.Files, func(f *File) bool { return f.Format == BText && componentName(f) == reference.Name })
			if other != nil && !slices.Contains(found, other) {
				found = append(found, other)
			}
		}
	}
	return found
}

// boundAt lists the variables that are bound at an offset of a model's formula, if that can be read.
func boundAt(level *forward.Level, text string, offset int) (names []string) {
	var visit func(n *formula.Node)
	visit = func(n *formula.Node) {
		if int(n.Start) <= offset && offset <= int(n.End) {
			for _, variable := range n.Vars {
				names = append(names, variable.Name)
			}
			for _, arg := range n.Args {
				visit(arg)
			}
		}
	}
	for _, category := range []formula.Category{formula.Expression, formula.Predicate} {
		if reading, err := notation.Read(text, category, func(name string) bool { return level.TypeOf(name) != nil }); err == nil {
			visit(reading.Node)
			break
		}
	}
	return names
}
