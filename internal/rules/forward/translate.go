// Package forward checks domain models and translates them.
//
// Translate turns each model into a Level: a list of entities in normal form,
// ordered so that a name is typed before its use. Level.Lines gives the
// labelled formulas of an entity, and Components and System gather them into
// what Rodin and Atelier B read.
package forward

import (
	"slices"
	"sync"

	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
)

// Options are the settings that change a translation.
type Options struct {
	// TypeConstants names each relation's type with a constant, unless its model says otherwise.
	TypeConstants bool
	// Agreed returns an entity's state at the last sync, or none; it may be nil, and is called by
	// one goroutine at a time. A default first value that was synced although it ignores an
	// invariant is in the user's files, where proofs hang on it, and so stays as it is.
	Agreed func(level string, key meaning.Key) meaning.Values
}

// shared returns the options with an Agreed that any goroutine can call.
func (o Options) shared() Options {
	var lock sync.Mutex
	shared := o
	shared.Agreed = func(level string, key meaning.Key) meaning.Values {
		if o.Agreed == nil {
			return meaning.Values{}
		}
		lock.Lock()
		defer lock.Unlock()
		return o.Agreed(level, key)
	}
	return shared
}

// Translator remembers its last result, and redoes only the levels that a
// change can reach. The zero value is ready; it serves one call at a time.
type Translator struct {
	last map[string]*Level
}

// Result is the translation of a set of models. It is immutable.
type Result struct {
	// Levels has a level after those it depends on, and is otherwise sorted by name.
	Levels      []*Level
	Diagnostics []diag.Diagnostic

	byName map[string]*Level
}

// Level returns the model with that name, or nil.
func (r *Result) Level(name string) *Level { return r.byName[name] }

// Translate checks and translates the models. A document is known again by its
// address. Its own errors of shape are not repeated, though they break its
// level. A nil document stands for a file that could not be read: a model that
// is missed is then not reported, since it may be in that file.
func (t *Translator) Translate(docs []*domainjson.Document, o Options) *Result {
	result := link(docs)
	o = o.shared()
	checkComponentNames(result.Levels)
	t.placeImplicitSets(result.Levels)
	var running sync.WaitGroup
	for _, level := range result.Levels {
		running.Go(func() { t.translate(level, o) })
	}
	running.Wait()
	for _, level := range result.Levels {
		level.finish()
		result.Diagnostics = append(result.Diagnostics, level.diagnostics...)
		result.Diagnostics = append(result.Diagnostics, level.body.diagnostics...)
	}
	diag.Sort(result.Diagnostics)
	t.last = result.byName
	return result
}

// translate gives a level its body. Its dependants start as soon as its names
// are typed, while its predicates and maplets are still being checked.
func (t *Translator) translate(l *Level, o Options) {
	previous := t.last[l.Name]
	var b *builder
	if !l.mayReuse(previous, o) {
		b = newBuilder(l, o)
	}
	for _, other := range l.visible {
		<-other.typed
	}
	if b == nil && !l.changeReaches(previous.body) {
		l.body = previous.body
		close(l.typed)
		return
	}
	if b == nil {
		b = newBuilder(l, o)
	}
	b.typeNames()
	if previous != nil {
		l.changed = changedNames(previous.body, l.body)
	}
	close(l.typed)
	b.verify()
}

// finish fills the exported fields. The levels that l depends on are finished.
func (l *Level) finish() {
	l.changed = nil
	l.Entities, l.Faults, l.Dropped = l.body.entities, l.body.faults, l.body.dropped
	if l.Machine != "" {
		l.Kept = l.keptVariables()
	}
	l.checkAssumptions()
	l.checkJoins()
	l.checkSystemName()
	l.checkSystemLinks()
	l.Broken = l.Broken || l.body.broken || slices.ContainsFunc(l.visible, func(v *Level) bool { return v.Broken })
}

func (l *Level) keptVariables() []string {
	abstract := l.abstractMachine()
	if abstract == nil {
		return nil
	}
	kept := slices.Concat(abstract.Kept, abstract.body.variables)
	if len(l.Dropped) > 0 {
		kept = slices.DeleteFunc(kept, func(name string) bool { return l.body.drops[name] })
	}
	return kept
}
