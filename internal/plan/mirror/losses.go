package mirror

import (
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/recall"
	"kaossync/trace"
)

// A stale save that undoes a teammate's work on events is a conflict over its whole file, which speaks for those events.

func lossOf(level *draft.Level) finding.ConflictID { return recall.LossID(level.Dynamic().Name) }

func unseenKey(event string) trace.Key { return trace.Key{Kind: events.UnseenLink, Name: event} }

func isInDoubt(level *draft.Level, event string) bool {
	_, isLinked := level.Agreed.Links[unseenKey(event)]
	return isLinked
}

// choiceOn returns the side that is taken for an event, or for the stale save that has undone it. While the other file's
// loss stands, the event waits for that: to carry it there would leave two copies once that file gets its own back.
func (m *mirror) choiceOn(level, event string) trace.Side {
	for _, s := range []draft.Side{m.rodin, m.text} {
		id := lossOf(s.Level(level))
		holdsIt := isInDoubt(s.Level(level), event) || slices.Contains(m.Losses.Restored[id], event)
		if winner := m.Choices.Named[id]; holdsIt && winner != "" && !m.isListedAsLost(level, event) {
			return winner
		}
	}
	return m.Choices.On(conflictID(level, event))
}

// isListedAsLost reports whether the conflict over one of a level's files names an event.
func (m *mirror) isListedAsLost(level, event string) bool {
	return slices.ContainsFunc([]*draft.Level{m.rodin.Level(level), m.text.Level(level)}, func(l *draft.Level) bool {
		return isInDoubt(l, event) && slices.ContainsFunc(m.Losses.Found.Conflicts, func(c finding.Conflict) bool {
			return c.ConflictID == lossOf(l) && slices.Contains(c.Aliases, event)
		})
	})
}

// trustRestored ends the doubts about the events that a file has got back. What differs in them now is the user's own edit.
func (m *mirror) trustRestored(level string) {
	for _, s := range []draft.Side{m.rodin, m.text} {
		links := map[trace.Key]trace.Link{}
		for _, event := range m.Losses.Restored[lossOf(s.Level(level))] {
			links[unseenKey(event)] = trace.Link{}
		}
		s.Put(s.Level(level).Recording(links))
	}
}
