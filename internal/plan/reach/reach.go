package reach

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/match"
	"kaossync/internal/plan/merge"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/threeway"
)

// Reached lists the levels that a difference in one target may reach. Some of them may be open already.
func Reached(in merge.Input, s draft.Side, structures map[string]merge.Structure) (levels []*forward.Level) {
	for _, level := range s.Levels {
		if level.Status == draft.InStep {
			continue
		}
		differences := in.Differences[s.Side()][level.Name()]
		names, all := []string(nil), level.Status == draft.Paused || structureDiffers(in, s, level, structures[level.Name()])
		if !all {
			names, all = reachBelow(level, differences)
		}
		for _, below := range s.Levels {
			if below.Status == draft.InStep && below.Sees(level) && (all || slices.ContainsFunc(names, below.Model.DependsOn)) {
				levels = append(levels, below.Model)
			}
		}
		// Such an edit also has to know the events and actions above, which extension brings down.
		if all && level.Status == draft.Open {
			levels = append(levels, level.Model.Visible()...)
		}
	}
	return levels
}

func structureDiffers(in merge.Input, s draft.Side, level *draft.Level, structure merge.Structure) bool {
	return structure.References != threeway.Agreed || structure.IsIncomplete ||
		slices.ContainsFunc(merge.Inheritance(s, level, in.Choices, nil, merge.Occasion{}), func(i merge.Inherited) bool { return i.Outcome != threeway.Agreed || i.EditsTarget() })
}

// reachBelow says which of the levels below may read differently for what this one
// has to settle: those that depend on one of the names, or all.
func reachBelow(level *draft.Level, differences []*match.Difference) (names []string, all bool) {
	for _, pending := range level.Reading.Pending {
		switch {
		case pending.Clause:
			// If it said anything before, that shows as a difference.
		case pending.Section == backward.Invariants:
			return nil, true
		default:
			names = append(names, pending.Element)
		}
	}
	for _, d := range differences {
		if !d.IsOfName() {
			continue
		}
		if !isNewAndStatic(d) && !isContained(level, d) {
			return nil, true
		}
		names = append(names, d.Key.Name, meaning.TypeConstantName(d.Key.Name))
	}
	return names, false
}

func isNewAndStatic(d *match.Difference) bool {
	isImplicit := d.Key.Name == "STRING" || d.Key.Name == "FLOAT"
	return !d.HasBase && !d.IsOfVariable() && (d.InModel == nil || d.Link == nil) && !isImplicit
}

// isContained reports whether one side alone has edited a name, and left it its sort, its type and its first value.
func isContained(level *draft.Level, d *match.Difference) bool {
	if !d.HasBase || d.Base.Disputed || d.InModel == nil || d.InTarget == nil || (d.ModelChanged && d.TargetChanged) {
		return false
	}
	return d.InModel.Sort == d.InTarget.Sort && level.Model.TypeOf(d.Key.Name).Equal(level.Reading.TypeOf(d.Key.Name)) && formula.Same(d.InModel.Init, d.InTarget.Init)
}
