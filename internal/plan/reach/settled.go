// Package reach answers which levels a sync has to read. It only spares work: a plan that reads them all is the same.
package reach

import (
	"fmt"
	"path"
	"slices"

	"github.com/zeebo/xxh3"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/forward"
	"kaossync/trace"
)

// Settled says, by level, what the files held when a plan last found nothing amiss.
type Settled map[string]SettledLevel

// SettledLevel holds the digests of one level.
type SettledLevel struct {
	Trace string `json:"trace"`
	// Files is empty if the level had something to report.
	Files string `json:"files"`
}

func digestsOf(w draft.Workspace, goals []byte, level *forward.Level) SettledLevel {
	sum := xxh3.New()
	add := func(name string, data []byte) {
		_, _ = fmt.Fprintln(sum, name, len(data), xxh3.Hash128(data)) // A hash takes every write.
	}
	add(fmt.Sprint(w.Models.Options.TypeConstants, w.CarriesEvents), goals)
	add(level.Doc.File(), w.Models.Folder.Files[draft.FileOf(level)].Data)
	for _, s := range w.Sides {
		for _, f := range s.Files(level) {
			add(s.Folder.PathOf(f.Name), s.Folder.Files[f.Name].Data)
		}
		if s.Side() == trace.BSystem {
			add(s.Folder.DefinitionsDigest(), nil)
		}
		add(draft.GoalMachineFile(level.Name), s.Folder.Files[draft.GoalMachineFile(level.Name)].Data)
	}
	traced := w.Traces.Folder.Files[level.Name+draft.TraceExtension].Data
	return SettledLevel{Trace: draft.ShortHex(xxh3.Hash128(traced)), Files: draft.ShortHex(sum.Sum128())}
}

// Changed lists the levels whose files are not as they were when last settled. Goals is the goal file, or nil.
func Changed(w draft.Workspace, goals []byte, settled Settled) (levels []*forward.Level) {
	for _, level := range w.Models.Levels {
		if level.Broken {
			levels = append(levels, level)
		} else if was, now := settled[level.Name], digestsOf(w, goals, level); now.Trace != was.Trace {
			levels = append(levels, w.Models.Seers(level.Name)...)
		} else if now != was {
			levels = append(levels, level)
		}
	}
	// Theorems span levels.
	if goals != nil && len(levels) > 0 {
		return w.Models.Levels
	}
	return levels
}

// Settle returns the digests of a workspace as a plan leaves it, with its traces encoded.
func Settle(w draft.Workspace, goals []byte, goalsPath string, found finding.Findings) Settled {
	troubled := map[string]bool{}
	for _, pending := range found.Pending {
		troubled[pending.Model] = true
	}
	for _, conflict := range found.Conflicts {
		troubled[conflict.Model] = true
	}
	// The models are checked on every run, so their diagnostics need no level to be read.
	for _, d := range found.Diagnostics {
		troubled[d.File] = troubled[d.File] || path.Dir(d.File) != w.Models.Folder.Path
	}
	isTroubled := func(level *draft.Level) bool {
		return level.Status == draft.Paused || len(level.Spellings()) > 0 || slices.ContainsFunc(level.Parts, func(pt draft.Part) bool { return troubled[pt.Path] })
	}
	settled := Settled{}
	for _, model := range w.Models.Levels {
		digests := digestsOf(w, goals, model)
		if troubled[model.Name] || model.Broken || troubled[goalsPath] || slices.ContainsFunc(w.Sides, func(s draft.Side) bool { return isTroubled(s.Level(model.Name)) }) {
			digests.Files = ""
		}
		settled[model.Name] = digests
	}
	return settled
}
