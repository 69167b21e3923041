package mirror

import (
	"iter"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/history"
)

// versionsFor yields the versions of a level's machine from before each sync that deleted some of an event, newest first.
// A choice may take back a deletion that the user has saved, so with one all that are remembered come first.
func (m *mirror) versionsFor(level *draft.Level, event string) iter.Seq[*events.File] {
	pt, side := level.Dynamic(), level.Side()
	digests := m.Saves.History.BeforeDeletionsOf(history.Element{Side: side, Level: level.Name(), Kind: events.EventLink, Name: event}, pt.Name)
	if m.choiceOn(level.Name(), event) != "" {
		var remembered []string
		for _, version := range slices.Backward(m.Saves.Past(side, pt.Name).Versions) {
			remembered = append(remembered, version.Digest)
		}
		digests = append(remembered, digests...)
	}
	return func(yield func(*events.File) bool) {
		for _, digest := range digests {
			if file := m.open(level, digest); file != nil && !yield(file) {
				return
			}
		}
	}
}

// open returns nil for a version that is gone, or cannot be read.
func (m *mirror) open(level *draft.Level, digest string) *events.File {
	if file, isTried := m.earlier[digest]; isTried {
		return file
	}
	pt := level.Dynamic()
	data := m.Saves.Content(level.Side(), pt.Name, digest)
	doc, err := level.Target.Open(pt.Path, data, pt.Scope)
	if m.earlier[digest] = nil; err == nil && data != nil {
		m.earlier[digest] = &events.File{Name: pt.Name, Data: data, Document: doc}
	}
	return m.earlier[digest]
}
