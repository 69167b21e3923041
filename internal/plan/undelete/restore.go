package undelete

import (
	"slices"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/history"
	"kaossync/trace"
)

// Restore brings back to one side all of the returns, or else some that fit, and lists those.
// So one whose old text no longer fits does not cost the others theirs.
func Restore(w draft.Workspace, returns []Return, h history.History) (apply.Edited, []Return) {
	if len(returns) == 0 {
		return apply.Edited{}, nil
	}
	restore := inTarget
	if returns[0].To == trace.Model {
		restore = inModel
	}
	if edited, err := restore(w, returns, h); err == nil {
		return edited, returns
	}
	for _, next := range pastOf(h).fallbacks(returns) {
		if edited, restored := Restore(w, next, h); len(restored) > 0 {
			return edited, restored
		}
	}
	return apply.Edited{}, nil
}

// fallbacks lists what to try when returns do not fit: each half of them, or for a single one its previous deletion,
// as the last may have been of a part that a stale save had put back.
func (p past) fallbacks(returns []Return) [][]Return {
	if len(returns) == 1 {
		if r := returns[0]; p.findDeletion(&r, r.deletion) {
			return [][]Return{{r}}
		}
		return nil
	}
	units := byFormula(returns)
	if len(units) == 1 {
		units = slices.Collect(slices.Chunk(returns, 1))
	}
	half := len(units) / 2
	return [][]Return{slices.Concat(units[:half]...), slices.Concat(units[half:]...)}
}

// byFormula groups the returns that stood in one formula, such as an enumeration and its items.
func byFormula(returns []Return) (units [][]Return) {
	type place struct{ level, label string }
	unitOf := map[place]int{}
	for _, r := range returns {
		unit, labels := len(units), r.was.Labels.Pairs()
		for _, label := range labels {
			if known, isShared := unitOf[place{r.Level, label.Value}]; isShared && label.Value != "" {
				unit = known
			}
		}
		if unit == len(units) {
			units = append(units, nil)
		}
		units[unit] = append(units[unit], r)
		for _, label := range labels {
			unitOf[place{r.Level, label.Value}] = unit
		}
	}
	return units
}
