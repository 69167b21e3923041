package recall

import (
	"maps"
	"slices"
	"strings"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/trace"
)

// Record is the history as a plan leaves it.
type Record struct {
	history.Index
	// Contents has the bytes of the versions that may be new, by digest.
	Contents map[string][]byte
}

// Outcome is what a plan has done, beyond the files that it leaves.
type Outcome struct {
	Losses  Settled
	Changes []finding.Change
	// AdoptedUnasked has the components that it adopted by itself and their models, and Dismissed those whose models the user deleted.
	AdoptedUnasked, Dismissed []history.Key
	// Missing has the entities that it found to be gone from a side.
	Missing []history.Element
	// UndoSteps is how many syncs can be taken back.
	UndoSteps int
}

// Record adds the saves that a plan has dealt with, and its writes. The workspace's traces are encoded.
func (s Saves) Record(w draft.Workspace, outcome Outcome) Record {
	settled, changes := outcome.Losses, outcome.Changes
	r := Record{Index: s.History.Copy(), Contents: map[string][]byte{}}
	folders, waiting := map[trace.Side]draft.Folder{trace.Model: w.Models.Folder, history.Goals: settled.Folders[history.Goals]}, s.waitingFiles(w)
	for _, side := range w.Sides {
		folders[side.Side()] = side.Folder
	}
	byFile := map[string][]finding.Change{}
	for _, c := range changes {
		if c.Rule == finding.RuleStaleSave || c.Rule == finding.RuleRename {
			byFile[c.File] = append(byFile[c.File], c)
		}
	}
	for side, folder := range folders {
		for _, name := range folder.Names() {
			if key := history.KeyOf(side, name); !waiting[key] && folder.Files[name].Err == nil {
				r.Files[key] = r.add(s, w, side, name, folder.Files[name].Data, settled.Losses[key], byFile[s.Folders[side].PathOf(name)])
			}
		}
	}
	for _, key := range slices.Concat(outcome.AdoptedUnasked, outcome.Dismissed) {
		past := r.Files[key]
		past.IsDismissed = slices.Contains(outcome.Dismissed, key)
		past.IsAdoptedUnasked = !past.IsDismissed
		r.Files[key] = past
	}
	r.Deletions = append(slices.Clip(r.Deletions), r.deletionBySaves(s, w, outcome.Missing, waiting)...)
	if len(changes) > 0 {
		folders[""] = w.Traces.Folder
		r.Deletions = append(history.Aged(r.Deletions, max(outcome.UndoSteps, history.KeptVersions)), r.deletion(s, folders, changes)...)
	}
	// A trace that could not be read this time has not come from elsewhere when it can be again.
	if w.Traces.Folder.Err != nil {
		return r
	}
	r.Traces, r.TracesNoted = map[string]string{}, map[string]int64{}
	for name, f := range w.Traces.Folder.Files {
		noted := s.History.TracesNoted[name]
		if found := s.Traces.Files[name].Data; found != nil && s.History.Traces[name] != draft.ContentDigest(f.Data) {
			noted = s.inGit("", name, found).Noted
		}
		if noted != 0 {
			r.TracesNoted[name] = noted
		}
		level := strings.TrimSuffix(name, draft.TraceExtension)
		// A trace from elsewhere stays that until each file of its level has been held against it.
		if r.Traces[name] = draft.ContentDigest(f.Data); f.Err != nil || (s.ForeignTraces[level] && isPaused(w, level)) {
			r.Traces[name] = s.History.Traces[name]
		}
	}
	return r
}

func isPaused(w draft.Workspace, level string) bool {
	return slices.ContainsFunc(w.Sides, func(s draft.Side) bool {
		return s.Level(level) != nil && s.Level(level).Status == draft.Paused && s.Side() == trace.Rodin
	})
}

// waitingFiles returns those whose saves a plan could not deal with. They are examined again by the next.
func (s Saves) waitingFiles(w draft.Workspace) map[history.Key]bool {
	waiting := map[history.Key]bool{}
	for _, name := range w.Models.Folder.Names() {
		waiting[history.KeyOf(trace.Model, name)] = true
	}
	for _, level := range w.Models.Levels {
		// What a stale save undoes is marked in the trace, so it has to wait for that too.
		key := history.KeyOf(trace.Model, draft.FileOf(level))
		waiting[key] = level.Broken || s.Files[key].MayLackChanges() && (w.Traces.Folder.Err != nil || w.Traces.Of(level.Name).Unusable)
	}
	for _, side := range w.Sides {
		// A model that cannot be read may be the one that accounts for a file.
		for _, name := range side.Components() {
			waiting[history.KeyOf(side.Side(), name)] = !w.Models.AreReadable()
		}
		for _, level := range side.Levels {
			for _, pt := range level.Parts {
				waiting[history.KeyOf(side.Side(), pt.Name)] = level.Status == draft.Paused
			}
		}
	}
	return waiting
}

func (r Record) add(s Saves, w draft.Workspace, side trace.Side, name string, data []byte, losses []history.Loss, changes []finding.Change) history.File {
	past, found := s.Past(side, name), s.Folders[side].Files[name].Data
	maps.Copy(r.Contents, s.Files[history.KeyOf(side, name)].Contents)
	if past.Losses = losses; draft.SameContent(data, found) {
		return past
	}
	past.Losses = carriedOver(losses, side, name, data)
	written := history.Version{Digest: draft.ContentDigest(data), Stamp: stampOf(side, data), Source: history.Written, IsGenerated: past.Latest().IsGenerated}
	if found == nil {
		written.IsGenerated = isGenerated(w, side, name)
	}
	for _, c := range changes {
		if c.Rule == finding.RuleStaleSave {
			// It brings back somebody's work, which the next save may undo again.
			written.IsRepair = true
		}
		if c.Rule == finding.RuleRename {
			if written.Renamed == nil {
				written.Renamed = map[string]string{}
			}
			written.Renamed[c.Element] = c.From
		}
	}
	r.Contents[written.Digest] = data
	return past.With(written).Beside(s.inGit(side, name, found))
}

// isGenerated reports whether a file that a plan creates holds nothing of the user's. It may have been moved or restored.
func isGenerated(w draft.Workspace, side trace.Side, name string) bool {
	s, _ := w.Side(side)
	origin, _ := s.OriginOf(name)
	return origin.Data == nil || origin.IsGenerated
}
