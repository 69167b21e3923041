package planner

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/gate"
	"kaossync/internal/syntax/bnames"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// pauseRefusedText reports whether an attempt has carried edits from B text that Atelier B refuses. The next goes without that text.
// What the user asks for by name is carried all the same: a decision, or the end of a rename that was begun by hand.
func (g *gatekeeper) pauseRefusedText(a *attempt, request Request) bool {
	s, isOn := a.Side(trace.BSystem)
	if !isOn || len(request.Decisions) > 0 {
		return false
	}
	changes := slices.DeleteFunc(slices.Clone(a.changes), func(c Change) bool { return request.asksFor(draft.Renaming{From: c.From, To: c.Element}) })
	refused := gate.Refused(g.in.Targets[trace.BSystem], s, changes, g.in.Checked)
	if len(refused) == 0 {
		return false
	}
	maps.Copy(refused, g.refusedText)
	g.refusedText, g.doubtful, g.releases = refused, nil, 0
	clear(g.holds)
	return true
}

// resumeMendedText reports whether an attempt has mended, in other files, what made Atelier B refuse some text. The next goes with that text.
func (g *gatekeeper) resumeMendedText(a *attempt) bool {
	s, isOn := a.Side(trace.BSystem)
	if !isOn || len(g.refusedText) == 0 {
		return false
	}
	left, refused := gate.Errors(s, s.Folder, g.in.Checked), len(g.refusedText)
	maps.DeleteFunc(g.refusedText, func(_ string, errors []diag.Diagnostic) bool { return len(left[errors[0].File]) == 0 })
	return len(g.refusedText) < refused
}

// unboundInB lists a component of B text that has no model. Classical B often lies beside a workspace's own text, so that is only a note.
func (a *attempt) unboundInB(s draft.Side, file string) (found finding.Findings) {
	name, reason := draft.BComponentName(file), "no model stands for this component; `kaossync adopt "+s.Folder.Path+"` derives one"
	cause, isRefused := a.unadoptable[file]
	switch level := s.Level(name); {
	case level != nil && len(level.Parts) > 0:
		reason = fmt.Sprintf("%s holds a component of this name too, which Atelier B calls ambiguous; delete one of the two", level.Last().Name)
	case bnames.Extension(file) == bnames.ImplementationExtension:
		reason, isRefused = "an implementation is kept as it is, and has no counterpart in the model or in Rodin", false
	case isRefused:
		reason = "it cannot be adopted: " + cause
	}
	if extension := path.Ext(file); isRefused || extension == bnames.SystemExtension || extension == bnames.RefinementExtension {
		found.Pending = append(found.Pending, Pending{Element: draft.ComponentName(file), Reason: reason, Place: diag.Place{File: s.Folder.PathOf(file)}})
	} else {
		found.Report(diag.Info, finding.CodeKeptInB, s.Folder.PathOf(file), reason, "")
	}
	return found
}

// inclusionsOf notes what a level's B text takes from other machines, and the model cannot.
func inclusionsOf(level *draft.Level) (found finding.Findings) {
	if pt := level.Last(); len(pt.Content.Includes) > 0 {
		found.Report(diag.Info, finding.CodeKeptInB, pt.Path, fmt.Sprintf("%s includes, extends or uses %s. The clause is kept, and the model sees the sets and constants; "+
			"the variables and operations that it brings have no counterpart", level.Name(), strings.Join(pt.Content.Includes, ", ")), "")
	}
	return found
}
