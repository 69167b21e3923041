// Package mirror is the stage that carries events between Rodin and B text, once all else is in step.
// It takes the levels from the top, and has package events merge each until that needs no more edits.
package mirror

import (
	"errors"
	"maps"
	"slices"

	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/read"
	"kaossync/internal/plan/recall"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/trace"
)

// Input is a workspace whose open levels are read.
type Input struct {
	draft.Workspace
	Choices finding.Choices
	// Losses has what stale saves have undone in whole files.
	Losses recall.Settled
	// Saves has the earlier versions of the files.
	Saves recall.Saves
	// MayDelete lets a deletion take the user's work on the other side with it.
	MayDelete bool
	// SparesRodin leaves to the next sync each level whose events would have to be written to Rodin.
	SparesRodin bool
}

// Result is the workspace with the events carried.
type Result struct {
	apply.Edited
	Proofs []apply.ProofMove
	// Found has no pending events: those are in Left, to be listed unless the gate has more to say of them.
	Found finding.Findings
	Left  []finding.Pending
	// Needed has levels that must be opened first. If there are any, the rest is not to be used.
	Needed []*forward.Level
	// Waits says that a new machine has yet to get its parent's events, so that its level was passed over.
	Waits bool
}

// StandsFor reports whether a workspace is the one that the result has left, with every level merged until it needed no edit, and nothing to report.
func (r Result) StandsFor(w draft.Workspace) bool {
	isQuiet := !r.Waits && len(r.Left)+len(r.Found.Conflicts)+len(r.Found.Diagnostics) == 0
	return isQuiet && len(r.Sides) > 0 && r.CarriesEvents == w.CarriesEvents && slices.EqualFunc(r.Sides, w.Sides, func(a, b draft.Side) bool { return slices.Equal(a.Levels, b.Levels) })
}

// maxSteps is far above what any level needs. It turns a fault of the merge into a finding.
const maxSteps = 12

type mirror struct {
	Input
	rodin, text draft.Side
	// settled and sequels have, by level, what its refinements need to know.
	settled map[string]*events.Settled
	sequels map[string]events.Sequel
	returns map[string]events.Returns
	earlier map[string]*events.File
	below   *extensions
	result  Result
}

// Events carries the events of the open levels. If the workspace does not have them carried, it only lists differences.
func Events(in Input) Result {
	if len(in.Sides) < 2 {
		return Result{Edited: apply.Edited{Workspace: in.Workspace}}
	}
	m := newMirror(in)
	for _, model := range in.Models.Levels {
		if m.isReady(model) {
			m.level(model)
		}
	}
	return m.outcome()
}

func newMirror(in Input) *mirror {
	rodin, _ := in.Side(trace.Rodin)
	text, _ := in.Side(trace.BSystem)
	return &mirror{
		Input: in, rodin: rodin.Copy(), text: text.Copy(), below: &extensions{side: rodin},
		settled: map[string]*events.Settled{}, sequels: map[string]events.Sequel{},
		returns: map[string]events.Returns{}, earlier: map[string]*events.File{},
	}
}

func (m *mirror) outcome() Result {
	m.result.Workspace = m.WithSide(m.rodin).WithSide(m.text)
	return m.result
}

// isReady reports whether a level is open on both sides, and the one above it has been merged.
func (m *mirror) isReady(model *forward.Level) bool {
	rodin, text := m.rodin.Level(model.Name), m.text.Level(model.Name)
	if model.Machine == "" || rodin.Status != draft.Open || text.Status != draft.Open || rodin.Dynamic() == nil {
		return false
	}
	if rodin.InheritsEvents && text.Dynamic().IsNew() {
		m.result.Waits = true
		return false
	}
	above := target.Abstraction(model)
	if above == nil || m.settled[above.Name] != nil {
		return true
	}
	if m.rodin.Level(above.Name).Status == draft.InStep {
		m.need(model.Visible())
	}
	return false
}

func (m *mirror) need(levels []*forward.Level) {
	for _, level := range levels {
		if m.rodin.Level(level.Name).Status == draft.InStep {
			m.result.Needed = append(m.result.Needed, level)
		}
	}
}

func (m *mirror) level(model *forward.Level) {
	if !m.CarriesEvents {
		m.compare(model)
		return
	}
	name, reachesBelow := model.Name, false
	m.trustRestored(name)
	for step := 1; ; step++ {
		result := events.Merge(m.inputOf(model))
		reachesBelow = reachesBelow || result.HasEdits() || len(result.Links)+len(result.Pending)+len(result.Conflicts) > 0
		if !result.HasEdits() {
			m.finish(name, result)
			break
		}
		if (result.Rodin != nil || result.Data[trace.Rodin] != nil) && m.SparesRodin {
			break
		}
		err := errors.New("its events do not come to rest; this is a fault in kaossync")
		if step < maxSteps+m.returns[name].Count() {
			err = m.write(name, result)
		}
		if err != nil {
			m.result.Found.Fail("refused-write", m.text.Level(name).Last().Path, err)
			break
		}
	}
	if reachesBelow {
		m.need(m.Models.Seers(name))
	}
}

// write makes the edits of one step on both sides, or on neither, and reads them back.
func (m *mirror) write(name string, result events.Result) error {
	rodin, text := m.rodin.Level(name).Copy(), m.text.Level(name).Recording(result.Links).Copy()
	var faults []error
	if data := result.Data[trace.Rodin]; data != nil {
		rodin.Dynamic().Data = data
	} else if result.Rodin != nil {
		want := result.Rodin.Clone()
		apply.SpellEventTargets(want, m.rodin.Abstraction(rodin))
		faults = append(faults, rodin.Write(rodin.Dynamic(), want))
	}
	if data := result.Data[trace.BSystem]; data != nil {
		text.Dynamic().Data = data
	} else if result.Text != nil {
		faults = append(faults, text.Write(text.Dynamic(), result.Text))
	}
	if err := errors.Join(faults...); err != nil {
		return err
	}
	if rodin, text = reread(m.rodin, rodin), reread(m.text, text); rodin.Status != draft.Open || text.Status != draft.Open {
		return errors.New("its events would not read back; this is a fault in kaossync")
	}
	m.rodin.Put(rodin)
	m.text.Put(text)
	m.sequels[name] = m.sequels[name].With(result.Sequel)
	m.tell(name, result.Changes)
	return nil
}

func reread(s draft.Side, level *draft.Level) *draft.Level {
	if level.IsRead() {
		return level
	}
	return read.Level(s, level)
}

// finish records a level that needs no more edits, and ends the doubts about the events that are settled.
func (m *mirror) finish(name string, result events.Result) {
	m.settled[name] = result.Settled
	for _, s := range []draft.Side{m.rodin, m.text} {
		level, links := s.Level(name), map[trace.Key]trace.Link{}
		if s.Side() == trace.BSystem {
			maps.Copy(links, result.Links)
		}
		for key := range level.Agreed.Links {
			if key.Kind == events.UnseenLink && !result.Settled.IsOpen(key.Name) {
				links[key] = trace.Link{}
			}
		}
		if level = level.Recording(links); level.InheritsEvents {
			// It has them from the other side now.
			level = level.CopyForReading()
			level.InheritsEvents = false
		}
		s.Put(level)
	}
	m.list(name, result)
}
