package recall

import (
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// ConfirmRenames ends the doubt about each rename that a save took back, where the user takes that save's
// side for both names. It can then be matched as a rename, and keep its labels. It returns the side taken for each name.
func ConfirmRenames(s draft.Side, choices finding.Choices) (_ draft.Side, taken map[draft.ID]trace.Side) {
	taken = map[draft.ID]trace.Side{}
	if len(choices.Named) == 0 && choices.All == "" {
		return s, taken
	}
	for _, level := range s.Open() {
		undoneBy := func(key meaning.Key) trace.Side {
			side, _ := draft.UndoneIn(level.Link(key))
			if side != choices.On(draft.ID{Level: level.Name(), Key: key}.ConflictID()) {
				return ""
			}
			return side
		}
		links := map[trace.Key]trace.Link{}
		for _, r := range level.Renamings() {
			side, renamed := undoneBy(r.ToKey()), level.Link(r.ToKey())
			if side == "" || undoneBy(r.FromKey()) != side || renamed.Model.IsZero() || !level.Link(r.FromKey()).Model.IsZero() {
				continue
			}
			links[draft.LinkKey(r.ToKey())], links[draft.LinkKey(r.FromKey())] = draft.Undisputed(renamed), trace.Link{}
			taken[draft.ID{Level: level.Name(), Key: r.FromKey()}], taken[draft.ID{Level: level.Name(), Key: r.ToKey()}] = side, side
		}
		s = s.With(level.Recording(links))
	}
	return s, taken
}
