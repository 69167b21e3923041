package reach

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/zeebo/xxh3"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/trace"
)

// Behaviour digests all that the events and goals of a level depend on.
type Behaviour struct {
	// Bodies is of the events that stand alone, and Machines of all else that its files say of variables and events.
	Bodies   string `json:"bodies"`
	Machines string `json:"machines"`
	// Names is of the types of its names.
	Names string `json:"names"`
	// HasEvents says that there is more than an initialisation.
	HasEvents bool `json:"events,omitempty"`
}

// Standing is a workspace whose events and goals would come out as they did when last settled, with nothing to report.
type Standing struct {
	// Alone has the exceptions, by level: events that stand alone, and of which some have other bodies now.
	Alone map[string]map[string]bool

	behaviours map[string]Behaviour
}

// BehaviourStands reports whether a workspace is Standing. Events and goals span levels, so this spares most edits the reading of the others.
func BehaviourStands(w draft.Workspace, goals []byte, settled Settled) (_ Standing, stands bool) {
	s := Standing{map[string]map[string]bool{}, map[string]Behaviour{}}
	common, usesNames := commonDigest(w, goals), goals != nil
	for _, level := range w.Models.Levels {
		was := settled[level.Name]
		if was.Behaviour.Machines == "" || was.Trace != traceDigest(w, level) {
			return Standing{}, false
		}
		now := behaviourOf(w, common, level, was)
		if now.Machines != was.Behaviour.Machines {
			return Standing{}, false
		} else if now.Bodies != was.Behaviour.Bodies {
			s.Alone[level.Name] = standingAlone(w, level)
		}
		s.behaviours[level.Name], usesNames = now, usesNames || now.HasEvents
	}
	for _, level := range w.Models.Levels {
		if was := settled[level.Name].Behaviour.Names; usesNames && s.behaviours[level.Name].Names != was && !hasOnlyGainedUnusedNames(w, level, was) {
			return Standing{}, false
		}
	}
	return s, true
}

// standingAlone returns the events of an open level whose bodies depend on no level above, and on which no goal depends.
func standingAlone(w draft.Workspace, model *forward.Level) map[string]bool {
	rodin, _ := w.Side(trace.Rodin)
	text, _ := w.Side(trace.BSystem)
	if len(w.Sides) < 2 || !w.CarriesEvents || model.Machine == "" || len(model.Dropped) > 0 {
		return nil
	}
	alone, level := map[string]bool{}, text.Level(model.Name)
	for _, e := range level.Dynamic().Content.Events {
		if events.StandsAlone(level.Agreed.Links, e.Label) && (rodin.Goals == nil || !rodin.Goals.Has(e.Label)) {
			alone[e.Label] = true
		}
	}
	for _, link := range rodin.Level(model.Name).GoalLinks() {
		delete(alone, link.Label)
	}
	return alone
}

// behaviourOf is what it was if the level has not been read, and zero if it could not be.
func behaviourOf(w draft.Workspace, common string, model *forward.Level, was SettledLevel) (b Behaviour) {
	for _, s := range w.Sides {
		switch level := s.Level(model.Name); {
		case level.Status == draft.InStep:
			return was.Behaviour
		case level.Status != draft.Open || len(level.Reading.Pending) > 0 || level.InheritsEvents || len(events.UnseenIn(level.Agreed.Links)) > 0:
			return Behaviour{}
		}
	}
	d := digester{xxh3.New(), xxh3.New(), standingAlone(w, model)}
	write(d.machines, common, model.Doc.Model().Parent, model.Doc.Model().Uses)
	for _, s := range w.Sides {
		level, goalMachine := s.Level(model.Name), s.Folder.Files[draft.GoalMachineFile(model.Name)].Data
		// The record of what is inherited follows the first values that the model gives those variables.
		write(d.machines, s.Side(), xxh3.Hash128(goalMachine), level.Agreed.Links[draft.InheritedKey].Model)
		if pt := level.Dynamic(); pt != nil {
			d.machine(pt, s.Goals != nil || goalMachine != nil)
			b.HasEvents = b.HasEvents || hasEvents(pt)
		}
	}
	if b.Names = was.Behaviour.Names; b.Names == "" || !slices.ContainsFunc(w.Sides, func(s draft.Side) bool { return s.Level(model.Name).IsSkimmed }) {
		b.Names = namesDigest(model, nil)
	}
	b.Machines, b.Bodies = draft.ShortHex(d.machines.Sum128()), draft.ShortHex(d.bodies.Sum128())
	return b
}

func hasEvents(pt *draft.Part) bool {
	c, text := pt.Content, target.BDocument(pt.Doc)
	return len(c.Events) > 1 || len(c.Events) == 1 && c.Events[0].Label != bsystem.Initialisation || len(c.Variants) > 0 || text != nil && text.Variant() != nil
}

type digester struct {
	machines, bodies *xxh3.Hasher
	alone            map[string]bool
}

func write(sum io.Writer, values ...any) { _, _ = fmt.Fprintln(sum, values...) } // A hash takes every write.

// bodyOf returns the sum that takes an event's body.
func (d digester) bodyOf(e bsystem.Event) *xxh3.Hasher {
	if write(d.machines, d.alone[e.Label]); d.alone[e.Label] {
		return d.bodies
	}
	return d.machines
}

// machine leaves out the axioms, and the invariants unless there are goals, whose obligations in Rodin repeat some.
func (d digester) machine(pt *draft.Part, hasGoals bool) {
	c := pt.Content
	write(d.machines, pt.Name, pt.IsForeign(), c.Refines, c.Sees, c.Includes)
	for _, variable := range c.Variables {
		_, _ = d.machines.WriteString(variable.Name + " ")
	}
	if pt.Part == trace.System {
		d.text(pt)
		return
	}
	if writeClauses(d.machines, c.Variants); hasGoals {
		writeClauses(d.machines, c.Invariants)
	}
	for _, e := range c.Events {
		write(d.machines, pt.Doc.EventTarget(e.Label), e.Refines, e.Extended, e.Convergence, e.Generated, len(e.Comment), e.Comment)
		body := d.bodyOf(e)
		for _, parameter := range e.Parameters {
			write(body, parameter.Name)
		}
		writeClauses(body, e.Guards, e.Witnesses, e.Actions)
	}
}

func writeClauses(sum io.Writer, lists ...[]bsystem.Clause) {
	for _, clauses := range lists {
		write(sum, len(clauses))
		for _, c := range clauses {
			write(sum, c.Label, c.Theorem, c.Generated, len(c.Text), c.Text, len(c.Comment), c.Comment)
		}
	}
}

// text goes by the bytes, since headers, comments and definitions count too. A body that is not found in them stays with the rest, which only costs time.
func (d digester) text(pt *draft.Part) {
	rest := fromFirstSubstitution(pt.Data)
	for _, e := range pt.Content.Events {
		before, after, isThere := bytes.Cut(rest, []byte(e.Body))
		if !isThere {
			break
		}
		_, _ = d.machines.Write(before)
		write(d.bodyOf(e), len(e.Body), e.Body)
		rest = after
	}
	_, _ = d.machines.Write(rest)
}

// fromFirstSubstitution returns B text from the first clause that events depend on. A keyword in a comment only makes that longer.
func fromFirstSubstitution(text []byte) []byte {
	if bytes.IndexByte(text, 0) >= 0 {
		// UTF-16 hides the keywords.
		return text
	}
	start := len(text)
	for _, keyword := range [...]string{"INITIALISATION", "EVENTS", "OPERATIONS", "VARIANT", "DEFINITIONS"} {
		for at := 0; ; at++ {
			found := bytes.Index(text[at:], []byte(keyword))
			if at += found; found < 0 {
				break
			} else if !bytes.HasSuffix(text[:at], []byte("IN")) {
				start = min(start, at)
				break
			}
		}
	}
	return text[start:]
}
