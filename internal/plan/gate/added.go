package gate

import (
	"path"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/verify/static"
)

// An element is one formula of a file, or else one declaration or reference, which its name tells.
type element struct{ file, event, label, name string }

func elementOf(f static.Fault) element {
	e := element{file: f.Place.File, event: f.Event, label: f.Label}
	if f.Label == "" && len(f.Names) > 0 {
		e.name = f.Names[0]
	}
	return e
}

// A use is one name in one element.
type use struct {
	element
	name string
}

// added returns the faults of elements that had no error before. An element that had one, or that
// cannot be read, still uses the names in it: it is a fault to take one away or to give it another type.
func added(before, after []static.Fault) (faults []static.Fault) {
	errors, types, isForeign := map[element]static.Kind{}, map[use]string{}, map[string]bool{}
	for _, f := range before {
		switch {
		case isError(f):
			errors[elementOf(f)] = f.Kind
		case f.Kind == static.Mention:
			types[use{elementOf(f), f.Names[0]}] = f.Type
		default:
			isForeign[f.Names[0]] = true
		}
	}
	isBroken := map[element]bool{}
	for _, f := range after {
		e := elementOf(f)
		var isNew bool
		if isError(f) {
			isNew = errors[e] == ""
			isBroken[e] = isNew
		} else if was, wasKnown := types[use{e, f.Names[0]}]; f.Kind == static.Mention {
			// An ill-typed formula may be waiting for that very type.
			isNew = was != "" && f.Type != "" && was != f.Type && errors[e] != static.IllTyped
		} else {
			// What no component declared before is taken to be a plug-in's.
			isNew = !isBroken[e] && (wasKnown || !isForeign[f.Names[0]])
		}
		if isNew {
			faults = append(faults, f)
		}
	}
	return faults
}

// renamed returns faults as they read once a plan's renames are made.
func renamed(faults []static.Fault, s draft.Side, changes []finding.Change) []static.Fault {
	for _, c := range changes {
		if c.Action != finding.Renamed || c.To != s.Side() || c.Rule == finding.RuleEvent {
			continue
		}
		r := draft.Renaming{From: c.From, To: c.Element}
		rename := func(name string) string {
			for _, r := range []draft.Renaming{r, r.OfTypeConstant(), {From: r.From + "'", To: r.To + "'"}} {
				if name == r.From {
					return r.To
				}
			}
			return r.GeneratedLabel(name)
		}
		// A fault stays under its old spelling too, since not every label follows a name.
		for _, f := range faults {
			follows := f
			follows.Label, follows.Names = rename(f.Label), slices.Clone(f.Names)
			for i, name := range f.Names {
				follows.Names[i] = rename(name)
			}
			if c.Rule == finding.RuleComponent && draft.ComponentName(path.Base(f.Place.File)) == c.From {
				follows.Place.File = c.File
			}
			if follows.Identity() != f.Identity() {
				sameLabel := follows
				sameLabel.Label = f.Label
				faults = append(faults, follows, sameLabel)
			}
		}
	}
	return faults
}
