package mirror

import (
	"maps"
	"slices"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// MakeRoom gives another name in B text to each event that has the name of a set, a constant or a variable which
// its file is about to get. Rodin keeps events apart from those, so the name is no fault of the user's.
func MakeRoom(w draft.Workspace) apply.Edited {
	edited := apply.Edited{Workspace: w}
	s, isOn := w.Side(trace.BSystem)
	if !isOn || !w.CarriesEvents {
		return edited
	}
	for _, level := range s.Open() {
		isWanted := func(name string) bool {
			return level.Model.Entity(meaning.Key{Name: name}) != nil || slices.Contains(level.Model.Kept, name)
		}
		want, links := events.Respell(level.Last().Content, level.Agreed.Links, isWanted)
		if want == nil {
			continue
		}
		level = level.Recording(links).Copy()
		if level.Write(level.Last(), want) != nil {
			// The name's own edit will fail too, and say why.
			continue
		}
		for _, key := range slices.SortedFunc(maps.Keys(links), trace.Key.Compare) {
			edited.Changes = append(edited.Changes, finding.Change{
				To: trace.BSystem, Action: finding.Changed, Rule: finding.RuleEvent, Model: level.Name(), Element: key.Name, File: level.Last().Path,
				// On record as a deletion, the event gets its name back once that is free.
				DeletesFormula: true, Edit: conflictID(level.Name(), key.Name),
			})
		}
		s = s.With(level)
	}
	edited.Workspace = w.WithSide(s)
	return edited
}
