package recall

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
)

// Uncarried names, for each file that a save went over, what had not reached the other sides: it was pending, or not yet synced.
// No other side can speak for it, so it counts as the file's own.
type Uncarried map[history.Key][]string

// With examines again the saves that undid somebody else's change to something uncarried, and reports whether there was one.
func (s Saves) With(uncarried Uncarried) (_ Saves, isNews bool) {
	for key, elements := range uncarried {
		save := s.Files[key]
		news := slices.DeleteFunc(slices.Clone(save.undoneOfOthers), func(element string) bool {
			return !slices.Contains(elements, element) || slices.Contains(save.file.uncarried, element)
		})
		if len(news) > 0 {
			save.file.uncarried, s.Files, isNews = slices.Concat(save.file.uncarried, news), maps.Clone(s.Files), true
			s.Files[key] = Examine(save.file, s.History.Content)
		}
	}
	return s, isNews
}

func uncarriedInModel(level *forward.Level, t draft.Trace) (elements []string) {
	side, agreed := t.Fullest()
	if level == nil || agreed == nil {
		return nil
	}
	for _, e := range level.Entities {
		values, source := draft.Dialect{Target: target.Of(side)}.AsKept(e).Values(), level.Source(e.Key())
		if source != nil && values.State() != agreed.Links[draft.LinkKey(e.Key())].Model {
			elements = append(elements, e.Name, source.Name)
		}
	}
	return elements
}

func uncarriedInTarget(level *draft.Level, reading *backward.Reading, static, dynamic *bsystem.Component) (elements []string) {
	for _, link := range reading.Links {
		if link.Entity == nil {
			continue
		}
		// A merge in git may have left the trace in doubt over what the model has too.
		if values := link.Entity.Values(); values.State() != level.Link(link.Key).Target && values.State() != level.StateOf(level.Model.Entity(link.Key)) {
			elements = append(elements, link.Key.Name, link.TypeConstant)
			for _, c := range link.Carriers {
				elements = append(elements, namesOf(&backward.Clauses(static, dynamic, c.Section)[c.Clause])...)
			}
		}
	}
	for _, pending := range reading.Pending {
		elements = append(elements, pending.Element)
		for _, clause := range backward.Clauses(static, dynamic, pending.Section) {
			if pending.Clause && clause.Origin == pending.Origin {
				elements = append(elements, namesOf(&clause)...)
			}
		}
	}
	return elements
}
