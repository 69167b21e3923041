// Package reach answers which levels a sync has to read. It only spares work: a plan that reads them all is the same.
package reach

import (
	"fmt"
	"path"
	"slices"

	"github.com/zeebo/xxh3"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/target"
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
	// Behaviour is zero then too.
	Behaviour Behaviour `json:"behaviour,omitzero"`
}

// commonDigest is of what every level depends on. Goals is the goal file, or nil.
func commonDigest(w draft.Workspace, goals []byte) string {
	text, _ := w.Side(trace.BSystem)
	return fmt.Sprint(w.Models.Options.TypeConstants, w.CarriesEvents, xxh3.Hash128(goals), text.Folder.DefinitionsDigest())
}

func digestsOf(w draft.Workspace, common string, level *forward.Level) SettledLevel {
	sum := xxh3.New()
	add := func(name string, data []byte) {
		_, _ = fmt.Fprintln(sum, name, len(data), xxh3.Hash128(data)) // A hash takes every write.
	}
	add(common, nil)
	add(level.Doc.File(), w.Models.Folder.Files[draft.FileOf(level)].Data)
	// Its files name the components of these, and may be all that a new name for one of them changes.
	for _, above := range append([]*forward.Level{level.Parent, target.Abstraction(level)}, level.Uses...) {
		if above != nil {
			add(above.Context+" "+above.Machine, nil)
		}
	}
	for _, s := range w.Sides {
		for _, f := range s.Files(level) {
			add(s.Folder.PathOf(f.Name), s.Folder.Files[f.Name].Data)
		}
		add(draft.GoalMachineFile(level.Name), s.Folder.Files[draft.GoalMachineFile(level.Name)].Data)
	}
	return SettledLevel{Trace: traceDigest(w, level), Files: draft.ShortHex(sum.Sum128())}
}

func traceDigest(w draft.Workspace, level *forward.Level) string {
	return draft.ShortHex(xxh3.Hash128(w.Traces.Folder.Files[level.Name+draft.TraceExtension].Data))
}

// Changed lists the levels whose files are not as they were when last settled. Goals is the goal file, or nil.
func Changed(w draft.Workspace, goals []byte, settled Settled) (levels []*forward.Level) {
	common := commonDigest(w, goals)
	// A trace that has come from elsewhere may have any news for the levels that see its own.
	hasNews := map[*forward.Level]bool{}
	for _, level := range w.Models.Levels {
		was := settled[level.Name]
		hasNews[level] = hasNews[level.Parent] || slices.ContainsFunc(level.Uses, func(used *forward.Level) bool { return hasNews[used] }) ||
			!level.Broken && traceDigest(w, level) != was.Trace
		if level.Broken || hasNews[level] || digestsOf(w, common, level).Files != was.Files {
			levels = append(levels, level)
		}
	}
	return levels
}

// Settle returns the digests of a workspace as a plan leaves it, with its traces encoded. Standing is its last round's, or zero.
func Settle(w draft.Workspace, goals []byte, goalsPath string, found finding.Findings, before Settled, standing Standing) Settled {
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
	settled, common := Settled{}, commonDigest(w, goals)
	for _, model := range w.Models.Levels {
		digests := digestsOf(w, common, model)
		if troubled[model.Name] || model.Broken || troubled[goalsPath] || slices.ContainsFunc(w.Sides, func(s draft.Side) bool { return isTroubled(s.Level(model.Name)) }) {
			digests.Files = ""
		} else if digests.Behaviour = standing.behaviours[model.Name]; digests.Behaviour.Machines == "" {
			digests.Behaviour = behaviourOf(w, common, model, before[model.Name])
		}
		settled[model.Name] = digests
	}
	return settled
}
