package bind

import (
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/recall"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// Placed is a workspace in which each trace without a model has been dealt with.
type Placed struct {
	draft.Workspace
	Changes []finding.Change
	Found   finding.Findings
	// NeedsAdoption says that a deleted model is to be derived again from its components.
	NeedsAdoption bool
	// Dismissed has the components that stay, though the user has deleted their model.
	Dismissed []history.Key
}

// Orphans deals with each trace whose model is gone: it was renamed, or deleted.
func Orphans(w draft.Workspace, saves recall.Saves, choices finding.Choices, isAdopting bool) Placed {
	p := Placed{Workspace: w, NeedsAdoption: isAdopting}
	for _, name := range w.Traces.Names() {
		if w.Models.Level(name) != nil {
			continue
		}
		orphan := w.Traces.Of(name)
		if heir := p.heirOf(orphan); heir != nil {
			p.Traces = p.Traces.Moved(name, heir.Name)
		} else if !orphan.Unusable && w.Models.AreReadable() {
			p.drop(orphan, saves, choices)
		}
	}
	return p
}

// heirOf returns the level without a trace that has the orphan's model file or one of its components.
func (p *Placed) heirOf(orphan draft.Trace) *forward.Level {
	for _, level := range p.Models.Levels {
		if orphan.Unusable || level.Broken || p.Traces.Has(level.Name) {
			continue
		}
		if draft.FileOf(level) == orphan.File || declaresAs(orphan, level) {
			return level
		}
		for _, s := range p.Sides {
			for _, f := range s.Files(level) {
				if t := orphan.Targets[s.Side()]; t != nil && t.File(f.Part) != nil && t.File(f.Part).Name == f.Name {
					return level
				}
			}
		}
	}
	return nil
}

// declaresAs reports whether the trace links some names, and the level declares them all.
func declaresAs(t draft.Trace, level *forward.Level) bool {
	found := false
	for _, target := range t.Targets {
		for key := range target.Links {
			if key.Kind == trace.Name {
				if found = level.Entity(meaning.Key{Name: key.Name}) != nil; !found {
					return false
				}
			}
		}
	}
	return found
}

// leftovers lists the files of a deleted model that a target still has.
func leftovers(s draft.Side, orphan draft.Trace) []trace.File {
	t := orphan.Targets[s.Side()]
	if t == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(t.Files), func(f trace.File) bool { return !s.Folder.Has(f.Name) })
}

func (p *Placed) drop(orphan draft.Trace, saves recall.Saves, choices finding.Choices) {
	conflict := finding.Conflict{
		ConflictID: finding.ConflictID{Model: orphan.Name, Key: trace.Key{Kind: trace.Header, Name: orphan.Name}}, File: p.Models.Folder.PathOf(orphan.File),
		Sides:  map[trace.Side]string{trace.Model: finding.Absent},
		Reason: "the model file is gone, but its components are still there; taking the model deletes those that hold nothing of yours, taking rodin derives the model again",
	}
	for _, s := range p.Sides {
		if s.Paused {
			return
		}
		for _, f := range leftovers(s, orphan) {
			conflict.Sides[s.Side()] = strings.TrimSpace(conflict.Sides[s.Side()] + " " + f.Name)
		}
	}
	switch winner := choices.On(conflict.ConflictID); {
	case len(conflict.Sides) == 1:
	case winner == trace.Model:
		for _, s := range p.Sides {
			p.deleteGenerated(s.Copy(), orphan, saves, choices)
		}
	case winner == trace.Rodin || p.NeedsAdoption:
		p.NeedsAdoption = true
	default:
		p.Found.Conflicts = append(p.Found.Conflicts, conflict)
		return
	}
	p.Traces = p.Traces.Without(orphan.Name)
}

// deleteGenerated deletes the files that hold nothing of the user's, unless the gate finds that another needs them.
func (p *Placed) deleteGenerated(s draft.Side, orphan draft.Trace, saves recall.Saves, choices finding.Choices) {
	for _, f := range leftovers(s, orphan) {
		id, content := finding.HeaderID(orphan.Name, f.Name), s.Folder.Files[f.Name]
		if content.Err == nil && saves.Past(s.Side(), f.Name).Latest().IsGenerated && !choices.Holds(id) {
			s.Folder.Put(f.Name, nil)
			p.Changes = append(p.Changes, finding.Change{
				To: s.Side(), Action: finding.Removed, Rule: finding.RuleComponent, Model: orphan.Name, Element: draft.ComponentName(f.Name), File: s.Folder.PathOf(f.Name), Edit: id,
			})
		} else {
			p.Dismissed = append(p.Dismissed, history.KeyOf(s.Side(), f.Name))
		}
	}
	p.Workspace = p.WithSide(s)
}
