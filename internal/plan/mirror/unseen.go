package mirror

import (
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/target"
	"kaossync/trace"
)

// lossOf identifies the conflict that recall has over what a save has undone in a level's machine, if that may take in an event.
func lossOf(level *draft.Level, event string) (id finding.ConflictID, mayHoldIt bool) {
	_, mayHoldIt = level.Agreed.Links[trace.Key{Kind: events.UnseenLink, Name: event}]
	return finding.ConflictID{Model: draft.ComponentName(level.Dynamic().Name), Key: trace.Key{Kind: trace.Header, Name: level.Dynamic().Name}}, mayHoldIt
}

// choiceOn returns the side that is taken for an event, or for the stale save that has undone it.
func (m *mirror) choiceOn(level, event string) trace.Side {
	for _, s := range []draft.Side{m.rodin, m.text} {
		if id, mayHoldIt := lossOf(s.Level(level), event); mayHoldIt && m.Choices.Named[id] != "" {
			return m.Choices.Named[id]
		}
	}
	return m.Choices.On(conflictID(level, event))
}

// isListedAsLost reports whether the conflict over a stale save names an event already.
func (m *mirror) isListedAsLost(level, event string) bool {
	isListed := func(s draft.Side, name string) bool {
		id, mayHoldIt := lossOf(s.Level(level), event)
		return mayHoldIt && slices.ContainsFunc(m.Losses, func(c finding.Conflict) bool { return c.ConflictID == id && slices.Contains(c.Aliases, name) })
	}
	if event == events.Variant {
		// Those conflicts spell it otherwise, so its own stays while one file can speak for it.
		return isListed(m.rodin, "variant") && isListed(m.text, "variant")
	}
	return isListed(m.rodin, event) || isListed(m.text, event)
}

// Doubt records, in each level of a side that recall has just dealt with, the parts of events that its save may have
// missed. Before is the side as recall found it. The doubts stay in the trace until those events are merged.
func Doubt(before, s draft.Side, traces draft.Traces) draft.Side {
	for _, was := range before.Open() {
		level := s.Level(was.Name())
		if was.Dynamic() == nil || !mayBeOld(was.Dynamic().Origin.Save) || level.Status != draft.Open {
			continue
		}
		pt, save := level.Dynamic(), was.Dynamic().Origin.Save
		versionOf := func(data []byte) events.Version {
			doc, err := level.Target.Open(pt.Path, data, pt.Scope)
			if err != nil || data == nil {
				return nil
			}
			return events.VersionOf(doc.Component(), target.BDocument(doc))
		}
		saved, unseen := versionOf(pt.Data), events.UnseenIn(level.Agreed.Links)
		if save.Seen != nil {
			latest := versionOf(save.Replaced)
			for n := range 1 + len(save.SeenLater) {
				unseen.Missed(versionOf(save.Base(n)), latest, saved)
			}
		}
		if agreed := traces.Of(level.Name()).Targets[trace.BSystem]; agreed != nil && (save.BeforeTrace != nil || save.Doubt == draft.Foreign) {
			unseen.Late(versionOf(save.BeforeTrace), saved, agreed.Links)
		}
		s = s.With(level.Recording(unseen.Links()))
	}
	return s
}

func mayBeOld(save draft.Save) bool { return save.MayLackChanges() || save.Doubt == draft.Foreign }
