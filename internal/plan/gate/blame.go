package gate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/verify/static"
	"kaossync/trace"
)

// Suspicion is an edit that may have caused some faults.
type Suspicion struct {
	Edit finding.ConflictID
	Hold finding.Hold
	// IsCertain says that a fault is about its very name, and about no other edit's.
	IsCertain bool
}

// Blame names the edits that most likely caused a target's new faults, among those that can be held back.
// It falls back on ever wider circles, so it names none only if there is none left.
func Blame(s draft.Side, faults []static.Fault, changes []finding.Change, canHold func(finding.ConflictID) bool) []Suspicion {
	if len(faults) == 0 {
		return nil
	}
	changes = slices.DeleteFunc(slices.Clone(changes), func(c finding.Change) bool {
		return c.Edit == finding.ConflictID{} || (c.To != s.Side() && c.To != trace.Model) || !canHold(c.Edit)
	})
	for n, isSuspect := range circles {
		var suspicions []Suspicion
		at := map[finding.ConflictID]int{}
		for _, f := range faults {
			suspects := firstOfEachEdit(changes, func(c finding.Change) bool { return isSuspect(c, f) })
			for _, c := range suspects {
				if _, known := at[c.Edit]; !known {
					at[c.Edit], suspicions = len(suspicions), append(suspicions, Suspicion{Edit: c.Edit, Hold: finding.Hold{Reason: cause(s, f)}})
				}
				suspicion := &suspicions[at[c.Edit]]
				if !slices.Contains(suspicion.Hold.Users, Where(f)) {
					suspicion.Hold.Users = append(suspicion.Hold.Users, Where(f))
				}
				if c.Rule == finding.RuleStaleSave {
					suspicion.Hold.Only = append(suspicion.Hold.Only, f.Names...)
				}
				suspicion.IsCertain = suspicion.IsCertain || (n == 0 && len(suspects) == 1 && c.Action == finding.Removed)
			}
		}
		for i := range suspicions {
			suspicions[i].explain(s, changes)
		}
		if len(suspicions) > 0 {
			return suspicions
		}
	}
	return nil
}

// circles has the tests for a suspect, the closest first. A name's own edit comes before
// its repetition in a refinement, so that it is held back whole.
var circles = [...]func(finding.Change, static.Fault) bool{
	func(c finding.Change, f static.Fault) bool { return c.Edit.Kind != trace.Inherited && isNamedIn(c, f) },
	isNamedIn,
	func(c finding.Change, f static.Fault) bool {
		return c.File == f.Place.File && c.Rule == finding.RuleStaleSave
	},
	func(c finding.Change, f static.Fault) bool { return c.File == f.Place.File && !isOfEntity(c) },
	func(c finding.Change, f static.Fault) bool { return c.File == f.Place.File },
	func(c finding.Change, _ static.Fault) bool { return c.To != trace.Model },
	func(finding.Change, static.Fault) bool { return true },
}

func isOfEntity(c finding.Change) bool {
	_, isEntity := draft.EntityKey(c.Edit.Key)
	return isEntity
}

func isNamedIn(c finding.Change, f static.Fault) bool {
	isOf := func(name string) bool {
		name = strings.TrimSuffix(name, "'")
		return name != "" && (name == c.Element || name == c.From || draft.TypeConstantOwner(name) == c.Element)
	}
	isOwn := c.File == f.Place.File && (isOf(f.Label) || isOf(f.Event) || strings.HasPrefix(f.Label, c.Element+"."))
	// A predicate's label may be spelt like an identifier, and is none.
	isLabel := isOfEntity(c) && c.Edit.Kind != trace.Name
	// What follows from another error is mended with that.
	return f.Kind != static.FaultyName && (isOwn || (!isLabel && slices.ContainsFunc(f.Names, isOf)))
}

func firstOfEachEdit(changes []finding.Change, isWanted func(finding.Change) bool) (first []finding.Change) {
	seen := map[finding.ConflictID]bool{}
	for _, c := range changes {
		if !seen[c.Edit] && isWanted(c) {
			seen[c.Edit], first = true, append(first, c)
		}
	}
	return first
}

// Where names the element that has a fault.
func Where(f static.Fault) string {
	switch {
	case f.Event != "":
		return "event " + f.Event + " in " + f.Place.File
	case f.Label != "":
		return f.Label + " in " + f.Place.File
	default:
		return f.Place.File
	}
}

// cause is what follows Where in a sentence.
func cause(s draft.Side, f static.Fault) string {
	isOfEvent := f.Event != "" && f.Label == ""
	switch {
	case slices.ContainsFunc(s.Levels, func(l *draft.Level) bool { return l.Status == draft.Paused && l.HasPath(f.Place.File) }):
		return ", which cannot follow while its level is paused"
	case isOfEvent && f.Kind == static.NameClash:
		return ", which has a parameter of that name"
	case isOfEvent && f.Kind == static.Disappeared:
		return ", which extends one that uses it"
	case f.Kind == static.Undeclared || f.Kind == static.UnknownName || (f.Kind == static.Disappeared && f.Label != ""):
		return ""
	default:
		return " (" + f.Message + ")"
	}
}

// maxNamed is how many broken elements a reason names. The conflict lists them all.
const maxNamed = 3

// explain turns the first fault's cause into the reason: what is in the way, and what to do.
func (su *Suspicion) explain(s draft.Side, changes []finding.Change) {
	named := slices.Clone(su.Hold.Users[:min(len(su.Hold.Users), maxNamed)])
	named[0] += su.Hold.Reason
	users := strings.Join(named, ", ")
	if more := len(su.Hold.Users) - maxNamed; more > 0 {
		users += fmt.Sprintf(" and %d more", more)
	}
	first := changes[slices.IndexFunc(changes, func(c finding.Change) bool { return c.Edit == su.Edit })]
	what, origin := "carrying it to "+s.Title()+" would break "+users, trace.Model
	switch {
	case first.Rule == finding.RuleEvent || first.Rule == finding.RuleClosure:
		origin = first.Source
	case first.To == trace.Model:
		what, origin = "carrying it to the other files would break "+users, cmp.Or(first.Source, s.Side())
	case first.Action == finding.Removed && su.Edit.Kind == trace.Inherited:
		what = "dropped in the model, but still used by " + users
	case first.Action == finding.Removed:
		what = "deleted in the model, but still used by " + users
	}
	su.Hold.Origin = origin
	su.Hold.Reason = fmt.Sprintf("%s; change that or take the edit back, or carry it all the same with `kaossync resolve %s --take %s`",
		what, su.Edit.Name, origin)
}
