// Package join binds models to a Rodin project that was kept apart from them, so that no trace says how they relate.
//
// Bind pairs each level with components. Align then edits the models where they only put things another way than
// the project does, and gives each level the agreed state that it lacks: what both sides have. To the other stages,
// all else is an addition on one side, or a conflict. Neither step changes a file of the project.
package join

import (
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/bind"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/patch"
	"kaossync/internal/plan/read"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// The rules of the changes that align a model with the project.
const (
	RulePairing       = "pairing"
	RuleTypeConstants = "type constants"
	RulePlace         = "place"
	RuleLabel         = "label"
	RuleDivision      = "division"
)

// Rules lists those, and that of the renames in Corrections. None of them changes what a model says.
var Rules = []string{RulePairing, RuleTypeConstants, RulePlace, RuleLabel, RuleDivision, finding.RuleRename}

// Corrections are what the user knows better than a guess.
type Corrections struct {
	// Pairs gives models their components, or None.
	Pairs map[string][]string
	// Same gives, for a name in the models, the name that the project has for the same thing.
	Same map[string]string
}

// Bound is a workspace whose models name the components that they are paired with.
type Bound struct {
	apply.Edited
	// Pairings has one for each level that is joining. It is empty if there is nothing to join.
	Pairings []Pairing
}

// A joiner edits the models of one workspace.
type joiner struct {
	apply.Edited
	// joining has the levels that Bind has paired, and adopted those that were just made for components.
	joining, adopted map[string]bool
	redivided        []finding.ConflictID
}

// Bind pairs the levels that have never been synced with the project.
func Bind(w draft.Workspace, c Corrections) (Bound, error) {
	s, isOn := w.Side(trace.Rodin)
	hasNothingToPair := len(w.Models.Levels)+len(c.Pairs)+len(c.Same) == 0
	if !isOn || s.Paused || len(s.Components()) == 0 || hasNothingToPair {
		return Bound{Edited: apply.Edited{Workspace: w}}, nil
	}
	j := joiner{Edited: apply.Edited{Workspace: withoutOtherProject(w, s)}}
	isJoining := func(level *forward.Level) bool { return j.Traces.Of(level.Name).Targets[trace.Rodin] == nil }
	if !w.Models.AreReadable() || slices.ContainsFunc(w.Models.Levels, func(level *forward.Level) bool { return level.Broken && isJoining(level) }) {
		return Bound{Edited: apply.Edited{Workspace: w}}, nil
	}
	components, unreadable := componentsOf(s)
	if err := j.rename(c.Same, components); err != nil {
		return Bound{}, err
	}
	pairings, err := Pair(j.Models.Levels, isJoining, components, c.Pairs)
	if err != nil {
		return Bound{}, err
	}
	if len(c.Pairs)+len(c.Same) == 0 && !slices.ContainsFunc(pairings, Pairing.isPaired) {
		return Bound{Edited: apply.Edited{Workspace: w}}, nil
	}
	if unreadable != nil && slices.ContainsFunc(pairings, j.lacksComponent) {
		return Bound{}, unreadable
	}
	if err := j.nameComponents(pairings, s); err != nil {
		return Bound{}, err
	}
	if len(c.Same) > 0 {
		pairings = append(pairings, j.reopen()...)
	}
	return Bound{j.Edited, pairings}, nil
}

func (p Pairing) isPaired() bool { return p.Context != Match{} || p.Machine != Match{} }

func (j *joiner) lacksComponent(p Pairing) bool {
	level := j.Models.Level(p.Model)
	return (level.Context != "" && p.Context == Match{}) || (level.Machine != "" && p.Machine == Match{})
}

// withoutOtherProject forgets what was agreed with Rodin, if the folder has none of the files that it was agreed with.
func withoutOtherProject(w draft.Workspace, s draft.Side) draft.Workspace {
	for _, name := range w.Traces.Names() {
		agreed, level := w.Traces.Of(name).Targets[trace.Rodin], w.Models.Level(name)
		if agreed == nil {
			continue
		}
		isThere := level == nil || slices.ContainsFunc(s.Files(level), func(f target.File) bool { return s.Folder.Has(f.Name) })
		if isThere || slices.ContainsFunc(agreed.Files, func(f trace.File) bool { return s.Folder.Has(f.Name) }) {
			return w
		}
	}
	w.Traces = w.Traces.WithoutTarget(trace.Rodin)
	return w
}

// componentsOf also returns why one of the files cannot be read.
func componentsOf(s draft.Side) (components []*bsystem.Component, unreadable error) {
	for _, file := range s.Components() {
		if doc, err := s.Parse(file); err == nil {
			components = append(components, doc.Component())
		} else if unreadable == nil {
			unreadable = refuse(s.Folder.PathOf(file)+" cannot be read, and may belong to one of the models: "+finding.CauseOf(err),
				"open the project in Rodin and mend it, or hide the file with the setting rodin.ignore")
		}
	}
	return components, unreadable
}

// nameComponents writes the pairing into the models. A component that the project lacks is kept only if the level needs it.
func (j *joiner) nameComponents(pairings []Pairing, s draft.Side) error {
	isTaken := func(name string) bool {
		return slices.ContainsFunc(s.Components(), func(file string) bool { return strings.EqualFold(draft.ComponentName(file), name) })
	}
	edited := edits{}
	for _, p := range pairings {
		level := j.Models.Level(p.Model)
		isInProject := slices.ContainsFunc(pairings, func(other Pairing) bool {
			return other.isPaired() && (other == p || slices.Contains(j.Models.Level(other.Model).Visible(), level))
		})
		for kind, match := range map[bsystem.Kind]Match{bsystem.Context: p.Context, bsystem.Machine: p.Machine} {
			at := seat{level, kind}
			name, _ := at.component()
			// Goals become events, which need a machine.
			isNeeded := !isInProject || at.content().size() > 0 || (kind == bsystem.Machine && s.Goals != nil)
			if match.Component == "" && name != "" && isNeeded {
				match.Component = patch.FreeLabel(name, isTaken)
			}
			edited.name(at, match.Component)
		}
	}
	before := j.Models
	if err := j.edit(edited); err != nil {
		return refuse("the models cannot be paired so: "+err.Error(), "correct the pairing with --pair MODEL=COMPONENT")
	}
	j.noteEdited(before, RulePairing)
	return nil
}

// Aligned is a workspace that the other stages can sync.
type Aligned struct {
	apply.Edited
	// Redivided has the project's formulas that the models are to get in place of their own.
	Redivided []finding.ConflictID
}

// Explained returns a plan's changes with the arrival of those formulas under its true rule.
func (a Aligned) Explained(changes []finding.Change) []finding.Change {
	changes = slices.Clone(changes)
	for i, c := range changes {
		if c.To == trace.Model && slices.Contains(a.Redivided, c.Edit) {
			changes[i].Rule = RuleDivision
		}
	}
	return changes
}

// Align takes the workspace of Bind, once the other components have been adopted. It leaves the levels open in Rodin.
func Align(w draft.Workspace, pairings []Pairing, binding bind.Input) Aligned {
	j := joiner{Edited: apply.Edited{Workspace: w}, joining: map[string]bool{}, adopted: maps.Clone(binding.Adopted)}
	for _, p := range pairings {
		j.joining[p.Model] = true
		delete(j.adopted, p.Model)
	}
	for _, step := range [...]func(){j.takeReferences, j.takePlaces, j.dropEmptyContexts, j.takeTypeConstants, j.takeLabels, j.takeDivisions, j.agree} {
		// How the files read depends on the models, which each step may edit.
		s, changes := bind.Side(j.rodin(), binding)
		j.Workspace, j.Changes = j.WithSide(read.Side(s.Unread())), append(j.Changes, changes...)
		step()
	}
	return Aligned{j.Edited, j.redivided}
}

func (j *joiner) rodin() draft.Side {
	s, _ := j.Side(trace.Rodin)
	return s
}

// levels lists the joining levels whose files could be read, and the adopted ones, to which elements may move.
func (j *joiner) levels() []*draft.Level {
	return slices.DeleteFunc(j.rodin().Open(), func(level *draft.Level) bool { return !j.joining[level.Name()] && !j.adopted[level.Name()] })
}

// isFirstMeeting is false of a level that is only joined again for its doubts.
func (j *joiner) isFirstMeeting(level *draft.Level) bool {
	return j.Traces.Of(level.Name()).Targets[trace.Rodin] == nil
}

// inProject returns what Rodin's files say of an entity, or nil.
func inProject(level *draft.Level, key meaning.Key) *meaning.Entity {
	if link := level.Reading.Link(key); link != nil {
		return link.Entity
	}
	return nil
}
