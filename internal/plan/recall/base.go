package recall

import (
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// AsAgreed returns an entity as a remembered version of its model had it when some of its fields were as the trace has them.
// It is nil if the trace does not have the entity.
func (s Saves) AsAgreed(w draft.Workspace, id draft.ID, fields meaning.Fields) (_ *meaning.Entity, isKnown bool) {
	agreed, side := w.Agreed(id)
	if agreed.IsZero() {
		return nil, true
	}
	name := draft.FileOf(w.Models.Level(id.Level))
	for _, version := range slices.Backward(s.Past(trace.Model, name).Versions) {
		folder := w.Models.Folder.Copy()
		folder.Put(name, s.Content(trace.Model, name, version.Digest))
		level := w.Models.Translate(folder, w.Models.Options).Level(id.Level)
		if level == nil || level.Entity(id.Key) == nil {
			continue
		}
		if e := level.Entity(id.Key); side.Level(id.Level).AsKept(e).Values().Differing(meaning.ValuesOf(agreed))&fields == 0 {
			return e.Normal(), true
		}
	}
	return nil, false
}
