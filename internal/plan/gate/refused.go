package gate

import (
	"cmp"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/internal/verify/static"
	"kaossync/trace"
)

// maxRefusals is how many of a file's errors are told. The later ones mostly follow from the first.
const maxRefusals = 5

// Errors returns the errors that a target's own tool finds in one state of its folder, by the file's path.
func Errors(s draft.Side, folder draft.Folder, memo *static.Memo) map[string][]static.Fault {
	byFile := map[string][]static.Fault{}
	for _, f := range faultsOf(s, filesOf(s, folder), static.Options{Memo: memo}) {
		if isError(f) {
			byFile[f.Place.File] = append(byFile[f.Place.File], f)
		}
	}
	return byFile
}

// Refused finds the levels from whose B text a plan carries an edit, although Atelier B refuses that text as it was saved.
// What such text reads as is seldom what was meant. It returns their errors by level.
//
// An error does not count if it comes from another file: one that the plan mends, or one with an edit that has yet to reach this one.
// Nor does a declaration that is still being typed, which holds back only itself.
func Refused(saved draft.Folder, after draft.Side, changes []finding.Change, memo *static.Memo) map[string][]diag.Diagnostic {
	edited := map[string][]finding.Change{}
	for _, c := range changes {
		if c.Source == trace.BSystem {
			origin := cmp.Or(c.Edit.Model, c.Model)
			edited[origin] = append(edited[origin], c)
		}
	}
	if len(edited) == 0 {
		return nil
	}
	errors, refused := Errors(after, saved, memo), map[string][]diag.Diagnostic{}
	for _, level := range after.Open() {
		pt := level.Last()
		if len(edited[level.Name()]) == 0 || len(errors[pt.Path]) == 0 {
			continue
		}
		mended := after.Folder.Copy()
		if mended.Put(pt.Name, saved.Files[pt.Name].Data); len(Errors(after, mended, memo)[pt.Path]) == 0 {
			continue
		}
		for _, f := range errors[pt.Path] {
			if len(refused[level.Name()]) < maxRefusals && !isUnfinished(f, level) && !isFromAbove(f, after, level, edited) {
				d := f.Diagnostic()
				if len(refused[level.Name()]) == 0 {
					d.Hint = "Atelier B refuses this text, so nothing is carried from it or to it until that is mended"
				}
				refused[level.Name()] = append(refused[level.Name()], d)
			}
		}
	}
	return refused
}

// isUnfinished reports whether a fault is that a declared name has no type or no first value yet, and the model has not taken that name.
func isUnfinished(f static.Fault, level *draft.Level) bool {
	return (f.Kind == static.Untyped || f.Kind == static.BadInitialisation) && level.Reading.Sort(f.Names[0]) != 0 && level.Model.TypeOf(f.Names[0]) == nil
}

// isFromAbove reports whether a fault is about a name that the user has edited in the B text of a level in sight, or that has gone from there.
func isFromAbove(f static.Fault, s draft.Side, level *draft.Level, edited map[string][]finding.Change) bool {
	return slices.ContainsFunc(f.Names, func(name string) bool {
		if slices.Contains(level.Model.Kept, name) && !s.VariablesAbove(level)[name] {
			return true
		}
		isEdit := func(c finding.Change) bool { return c.Element == name || c.From == name }
		return slices.ContainsFunc(s.Visible(level), func(above *draft.Level) bool {
			isGone := above.Model.Entity(meaning.Key{Name: name}) != nil && above.HasEntities() && above.Reading.TypeOf(name) == nil
			return isGone || slices.ContainsFunc(edited[above.Name()], isEdit)
		})
	})
}
