package rebase

import (
	"slices"

	"kaossync/bsystem"
)

// withLatestLabels returns seen and saved with the labels that events have been given since, so that the
// save's edits of such an event are not held against its deletion. Rodin keeps an event's internal name through
// a rename; as it also reuses those, the event must have kept a formula too, if it had any.
func withLatestLabels(seen, latest, saved []bsystem.Event) (_, _ []bsystem.Event) {
	index := func(events []bsystem.Event, key func(bsystem.Event) string) map[string]int {
		places := make(map[string]int, len(events))
		for i, e := range events {
			places[key(e)] = i + 1
		}
		return places
	}
	label := func(e bsystem.Event) string { return e.Label }
	inSeen, inLatest, inSaved := index(seen, label), index(latest, label), index(saved, label)
	byHint := index(latest, func(e bsystem.Event) string { return e.Origin.Hint })
	seen, saved = slices.Clone(seen), slices.Clone(saved)
	for i, was := range seen {
		at := byHint[was.Origin.Hint]
		if was.Origin.Hint == "" || at == 0 || inLatest[was.Label] > 0 {
			continue
		}
		if now := latest[at-1]; inSeen[now.Label] == 0 && sharesFormula(was, now) {
			if seen[i].Label = now.Label; inSaved[was.Label] > 0 && inSaved[now.Label] == 0 {
				saved[inSaved[was.Label]-1].Label = now.Label
			}
		}
	}
	return seen, saved
}

func sharesFormula(was, now bsystem.Event) bool {
	clauses, later := slices.Concat(was.Guards, was.Actions), slices.Concat(now.Guards, now.Actions)
	return len(clauses)+len(later) == 0 || slices.ContainsFunc(clauses, func(c bsystem.Clause) bool {
		return slices.ContainsFunc(later, func(other bsystem.Clause) bool { return sameFormula(&c, &other) })
	})
}
