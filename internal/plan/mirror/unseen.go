package mirror

import (
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/target"
	"kaossync/trace"
)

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
