package gate

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
	"kaossync/trace"
)

// Standing lists the errors that a target's own tool will find, one for each element that is not listed already.
// They are pending, but for a typing that only stands too low: the model has its meaning all the same.
func Standing(s draft.Side, errors []static.Fault, listed finding.Findings) (found finding.Findings) {
	type element struct{ file, name string }
	isListed, owners := map[element]bool{}, map[string]string{}
	for _, p := range listed.Pending {
		isListed[element{p.Place.File, p.Element}] = true
	}
	for _, level := range s.Levels {
		for _, pt := range level.Parts {
			// B text that is paused for its errors has told them.
			if s.Side() == trace.Rodin || !diag.HasErrors(level.Found.Diagnostics) {
				owners[pt.Path] = level.Name()
			}
		}
	}
	// A goal machine repeats the troubles of the machine that it refines, so it is listed only when nothing else is.
	isOfGoals := func(f static.Fault) bool { return s.IsGoalMachine(path.Base(f.Place.File)) }
	if others := slices.DeleteFunc(slices.Clone(errors), isOfGoals); len(others)+len(listed.Pending)+len(listed.Conflicts) > 0 {
		errors = others
	}
	for _, f := range errors {
		file, name := f.Place.File, cmp.Or(f.Event, f.Label, append(slices.Clip(f.Names), f.Component)[0])
		// A component without a model is listed as a whole, and a name that is pending stands for its uses.
		isCovered := func(name string) bool { return isListed[element{file, name}] }
		isTold := s.Side() == trace.BSystem && owners[file] == ""
		if f.Kind == static.FaultyName || isTold || slices.ContainsFunc(append([]string{name, f.Label, f.Component}, f.Names...), isCovered) {
			continue
		}
		isListed[element{file, name}] = true
		reason := "an error in " + s.Title() + ": " + f.Message
		if isOfModel(s.Level(owners[file]), f) {
			found.Diagnostics = append(found.Diagnostics, diag.Diagnostic{Severity: diag.Info, Code: string(f.Kind), Place: f.Place, Message: reason, Hint: f.Hint})
		} else {
			found.Pending = append(found.Pending, finding.Pending{Element: name, Model: owners[file], Reason: reason, Place: f.Place})
		}
	}
	return found
}

// isOfModel reports whether a fault is in the typing of what the model has a counterpart for.
func isOfModel(level *draft.Level, f static.Fault) bool {
	isVariant := strings.HasPrefix(strings.ToLower(f.Message), "variant")
	if level == nil || isVariant {
		return false
	}
	// What only Atelier B objects to in a formula that was read is of that kind too.
	isSpelling := level.Side() == trace.BSystem && f.Kind == static.Syntax && (f.Event == "" || f.Event == bsystem.Initialisation)
	return isSpelling || f.Event == "" && (f.Kind == static.IllTyped || f.Kind == static.Untyped)
}
