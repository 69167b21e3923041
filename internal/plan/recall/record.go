package recall

import (
	"maps"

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

// Record adds the saves that a plan has dealt with, and its writes. The workspace's traces are encoded.
func (s Saves) Record(w draft.Workspace, settled Settled, changes []finding.Change) Record {
	r := Record{Index: s.History.Copy(), Contents: map[string][]byte{}}
	folders, waiting := map[trace.Side]draft.Folder{trace.Model: w.Models.Folder, history.Goals: settled.Folders[history.Goals]}, waitingFiles(w)
	for _, side := range w.Sides {
		folders[side.Side()] = side.Folder
	}
	for side, folder := range folders {
		for _, name := range folder.Names() {
			if key := history.KeyOf(side, name); !waiting[key] && folder.Files[name].Err == nil {
				r.Files[key] = r.add(s, w, side, name, folder.Files[name].Data, settled.Losses[key], changes)
			}
		}
	}
	// A trace that could not be read this time has not come from elsewhere when it can be again.
	if w.Traces.Folder.Err != nil {
		return r
	}
	r.Traces = map[string]string{}
	for name, f := range w.Traces.Folder.Files {
		if r.Traces[name] = s.History.Traces[name]; f.Err == nil {
			r.Traces[name] = draft.ContentDigest(f.Data)
		}
	}
	return r
}

// waitingFiles returns those whose saves a plan could not deal with. They are examined again by the next.
func waitingFiles(w draft.Workspace) map[history.Key]bool {
	waiting := map[history.Key]bool{}
	for _, name := range w.Models.Folder.Names() {
		waiting[history.KeyOf(trace.Model, name)] = true
	}
	for _, level := range w.Models.Levels {
		waiting[history.KeyOf(trace.Model, draft.FileOf(level))] = level.Broken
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
	written := history.Version{Digest: draft.ContentDigest(data), Stamp: stampOf(side, data), Source: history.Written, IsGenerated: past.Latest().IsGenerated}
	if found == nil {
		written.IsGenerated = isGenerated(w, side, name)
	}
	for _, c := range changes {
		if c.Rule == finding.RuleRename && c.File == s.Folders[side].PathOf(name) {
			if written.Renamed == nil {
				written.Renamed = map[string]string{}
			}
			written.Renamed[c.Element] = c.From
		}
	}
	r.Contents[written.Digest], past.Staged = data, s.inGit(side, name, found).Staged
	return past.With(written)
}

// isGenerated reports whether a file that a plan creates holds nothing of the user's. It may have been moved or restored.
func isGenerated(w draft.Workspace, side trace.Side, name string) bool {
	s, _ := w.Side(side)
	origin, _ := s.OriginOf(name)
	return origin.Data == nil || origin.IsGenerated
}
