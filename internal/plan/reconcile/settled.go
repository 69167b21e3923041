package reconcile

import (
	"fmt"
	"path"
	"slices"

	"github.com/zeebo/xxh3"

	"kaossync/internal/rules/forward"
)

// Settled says, by level, what the files held when a plan last found nothing amiss.
type Settled map[string]SettledLevel

// SettledLevel holds the digests of one level.
type SettledLevel struct {
	Trace string `json:"trace"`
	// Files is empty if the level had something to report.
	Files string `json:"files"`
}

func (p *planner) digestsOf(level *forward.Level) SettledLevel {
	traced := p.traceFiles.file(level.Name + TraceExtension).data
	sum := xxh3.New()
	add := func(name string, data []byte) {
		_, _ = fmt.Fprintln(sum, name, len(data), xxh3.Hash128(data)) // A hash takes every write.
	}
	add(fmt.Sprint(p.in.TypeConstants), p.in.Goals.Data)
	add(level.Doc.File(), p.modelFile(level).data)
	for _, s := range p.sides {
		for _, f := range s.Files(level) {
			add(path.Join(s.folder.Path, f.Name), s.folder.file(f.Name).data)
		}
	}
	return SettledLevel{Trace: shortHex(xxh3.Hash128(traced)), Files: shortHex(sum.Sum128())}
}

// wakeChanged wakes the levels whose files are not as they were when last settled.
func (p *planner) wakeChanged() {
	all := !p.in.Request.IsPlainSync()
	for _, level := range p.result.Levels {
		was := p.in.Settled[level.Name]
		if all || level.Broken {
			p.awake[level.Name] = true
		} else if now := p.digestsOf(level); now.Trace != was.Trace {
			p.wakeSeers(level.Name)
		} else if now != was {
			p.awake[level.Name] = true
		}
	}
	// Theorems span levels.
	if p.in.Goals.Data != nil && len(p.awake) > 0 {
		for _, level := range p.result.Levels {
			p.awake[level.Name] = true
		}
	}
}

// wakeSeers wakes a level and those that see it.
func (p *planner) wakeSeers(name string) { p.wake(p.seers(name)...) }

// wake reports whether any of the levels was asleep.
func (p *planner) wake(levels ...*forward.Level) (woke bool) {
	for _, level := range levels {
		woke = woke || !p.awake[level.Name]
		p.awake[level.Name] = true
	}
	return woke
}

func (p *planner) settled(all findings) Settled {
	troubled := map[string]bool{}
	for _, pending := range all.pending {
		troubled[pending.Model] = true
	}
	for _, conflict := range all.conflicts {
		troubled[conflict.Model] = true
	}
	// The models are checked on every run, so their diagnostics need no level to be awake.
	for _, d := range all.diagnostics {
		troubled[d.File] = troubled[d.File] || path.Dir(d.File) != p.models.Path
	}
	settled := Settled{}
	for _, level := range p.result.Levels {
		digests := p.digestsOf(level)
		clean := !troubled[level.Name] && !level.Broken && !troubled[p.in.GoalsPath]
		for _, s := range p.sides {
			v := s.views[level.Name]
			clean = clean && v != nil && v.state != paused && len(v.spellings()) == 0 &&
				!slices.ContainsFunc(v.parts, func(pt *part) bool { return troubled[pt.file.path] })
		}
		if !clean {
			digests.Files = ""
		}
		settled[level.Name] = digests
	}
	return settled
}
