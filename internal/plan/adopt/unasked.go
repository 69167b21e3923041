package adopt

import (
	"bytes"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/recall"
	"kaossync/internal/plan/target"
	"kaossync/trace"
)

// Unasked lists the files that a sync adopts by itself: what Rodin's Refine and Extend make of a component
// that has a model, with the contexts that those see. None is taken while a component that has a model
// is missing, since that may only have been renamed, or while a model is, since they may build on it.
func Unasked(w draft.Workspace, saves recall.Saves) (files []string) {
	s, isOn := w.Side(trace.Rodin)
	if !isOn || s.Paused || !w.Models.AreReadable() {
		return nil
	}
	unbound, candidates := w.Unbound(s), map[string]*bsystem.Component{}
	for _, file := range unbound {
		// A stamp shows a copy, or a component that has arrived before its model.
		past := saves.Past(trace.Rodin, file)
		if doc, err := s.Parse(file); err == nil && !past.IsDismissed && (doc.Component().Revision == "" || past.IsAdoptedUnasked) {
			candidates[file] = doc.Component()
		}
	}
	isIncomplete := func(level string) bool { return w.Models.Level(level) == nil || lacksFile(w, s, level) }
	if len(candidates) == 0 || slices.ContainsFunc(w.Traces.Names(), isIncomplete) {
		return nil
	}
	hasModel := func(file string) bool {
		return slices.Contains(files, file) || (s.Folder.Has(file) && !slices.Contains(unbound, file) && !s.IsGoalMachine(file))
	}
	for count := -1; count != len(files); {
		count = len(files)
		for _, file := range unbound {
			if c := candidates[file]; c != nil && !hasModel(file) && buildsOn(c, hasModel) {
				if needed, isWhole := withContexts(file, candidates, hasModel, nil); isWhole {
					files = append(files, needed...)
				}
			}
		}
	}
	return files
}

func lacksFile(w draft.Workspace, s draft.Side, level string) bool {
	agreed := w.Traces.Of(level).Targets[trace.Rodin]
	return agreed != nil && slices.ContainsFunc(agreed.Files, func(f trace.File) bool { return !s.Folder.Has(f.Name) })
}

func buildsOn(c *bsystem.Component, hasModel func(file string) bool) bool {
	if c.Kind == bsystem.Machine {
		return hasModel(c.Refines + target.MachineExtension)
	}
	return slices.ContainsFunc(c.Sees, func(context string) bool { return hasModel(context + target.ContextExtension) })
}

// withContexts adds a file, and the contexts without a model that it sees. It fails if one of those cannot be adopted, or has yet to arrive.
func withContexts(file string, candidates map[string]*bsystem.Component, hasModel func(string) bool, files []string) (_ []string, isWhole bool) {
	if hasModel(file) || slices.Contains(files, file) {
		return files, true
	} else if candidates[file] == nil {
		return nil, false
	}
	files = append(files, file)
	for _, context := range candidates[file].Sees {
		if files, isWhole = withContexts(context+target.ContextExtension, candidates, hasModel, files); !isWhole {
			return nil, false
		}
	}
	return files, true
}

// Release drops the models that were adopted unasked and that nobody has edited, once their components are
// deleted, refer to others, or get company. What is left of them is then adopted afresh, as it would have been at once.
func Release(w draft.Workspace, saves recall.Saves, goals []byte) apply.Edited {
	s, isOn := w.Side(trace.Rodin)
	if !isOn || s.Paused || !w.Models.AreReadable() {
		return apply.Edited{Workspace: w}
	}
	mirrors := mirrorsOf(w, s, saves, goals)
	isOutdated := func(level *draft.Level) bool {
		return lacksFile(w, s, level.Name()) || refersToOthers(w, s, level, saves)
	}
	if len(mirrors) == 0 || (!slices.ContainsFunc(mirrors, isOutdated) && len(Unasked(w, saves)) == 0) {
		return apply.Edited{Workspace: w}
	}
	ed, folder := apply.Edited{Workspace: w}, w.Models.Folder.Copy()
	for _, level := range mirrors {
		removal := finding.Change{To: trace.Model, Action: finding.Removed, Rule: finding.RuleComponent, Model: level.Name(), Element: level.Name(), File: level.Model.Doc.File()}
		folder.Put(draft.FileOf(level.Model), nil)
		ed.Traces, ed.Changes = ed.Traces.Without(level.Name()), append(ed.Changes, removal)
		if text, isOn := ed.Side(trace.BSystem); isOn {
			text = text.Copy()
			for _, f := range text.Files(level.Model) {
				text.Folder.Put(f.Name, nil)
				removal.To, removal.File = trace.BSystem, text.Folder.PathOf(f.Name)
			}
			ed.Workspace, ed.Changes = ed.WithSide(text), append(ed.Changes, removal)
		}
	}
	ed.Workspace = ed.WithModels(w.Models.Translate(folder, w.Models.Options))
	return ed
}

// mirrorsOf lists the levels that only mirror Rodin, and that no other level or goal builds on.
func mirrorsOf(w draft.Workspace, s draft.Side, saves recall.Saves, goals []byte) (mirrors []*draft.Level) {
	isPristine := func(level *draft.Level) bool {
		model := saves.Past(trace.Model, draft.FileOf(level.Model))
		text, hasText := w.Side(trace.BSystem)
		isEdited := func(f target.File) bool {
			return text.Folder.Has(f.Name) && !saves.Past(trace.BSystem, f.Name).Latest().IsGenerated
		}
		return model.IsAdoptedUnasked && model.Latest().IsGenerated && !level.Model.Broken && !bytes.Contains(goals, []byte(`"`+level.Name()+`"`)) &&
			(!hasText || (!text.Paused && !slices.ContainsFunc(text.Files(level.Model), isEdited)))
	}
	var others []*draft.Level
	for _, level := range slices.Backward(s.Levels) {
		if isPristine(level) && isReadable(s, level) && !slices.ContainsFunc(others, func(other *draft.Level) bool { return other.Sees(level) }) {
			mirrors = append(mirrors, level)
		} else {
			others = append(others, level)
		}
	}
	return mirrors
}

// isReadable reports whether none of a level's files is in the middle of a save.
func isReadable(s draft.Side, level *draft.Level) bool {
	return !slices.ContainsFunc(s.Files(level.Model), func(f target.File) bool {
		_, err := s.Parse(f.Name)
		return err != nil
	})
}

func refersToOthers(w draft.Workspace, s draft.Side, level *draft.Level, saves recall.Saves) bool {
	return slices.ContainsFunc(s.Files(level.Model), func(f target.File) bool {
		agreed := w.Traces.Of(level.Name()).Targets[trace.Rodin]
		if agreed == nil || len(saves.Files[history.KeyOf(trace.Rodin, f.Name)].Contents) == 0 {
			return false
		}
		doc, err := s.Parse(f.Name)
		return err == nil && draft.ReferencesOf(doc.Component()) != agreed.Links[draft.HeaderKey(f.Part)].Target
	})
}
