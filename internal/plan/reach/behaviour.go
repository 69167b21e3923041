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
	// Machines is of what its files say of variables and events, and Names of the types of its names.
	Machines string `json:"machines"`
	Names    string `json:"names"`
	// HasEvents says that there is more than an initialisation.
	HasEvents bool `json:"events,omitempty"`
}

// BehaviourStands reports whether events and goals would come out as they did when last settled, with nothing to report.
// Those span levels, so this spares an edit of an axiom or an invariant the reading of the others.
func BehaviourStands(w draft.Workspace, goals []byte, settled Settled) bool {
	common, usesNames, hasOtherNames := commonDigest(w, goals), goals != nil, false
	for _, level := range w.Models.Levels {
		was := settled[level.Name]
		if was.Behaviour.Machines == "" || was.Trace != traceDigest(w, level) {
			return false
		}
		now := behaviourOf(w, common, goals != nil, level, was)
		if now.Machines != was.Behaviour.Machines {
			return false
		}
		usesNames, hasOtherNames = usesNames || now.HasEvents, hasOtherNames || now.Names != was.Behaviour.Names
	}
	return !usesNames || !hasOtherNames
}

// behaviourOf is what it was if the level has not been read, and zero if it could not be.
func behaviourOf(w draft.Workspace, common string, hasGoals bool, model *forward.Level, was SettledLevel) (b Behaviour) {
	sum := xxh3.New()
	write(sum, common)
	for _, s := range w.Sides {
		level := s.Level(model.Name)
		switch {
		case level.Status == draft.InStep:
			return was.Behaviour
		case level.Status != draft.Open || len(level.Reading.Pending) > 0 || level.InheritsEvents || len(events.UnseenIn(level.Agreed.Links)) > 0:
			return Behaviour{}
		}
		goalMachine := s.Folder.Files[draft.GoalMachineFile(model.Name)].Data
		// The record of what is inherited follows the first values that the model gives those variables.
		write(sum, s.Side(), xxh3.Hash128(goalMachine), level.Agreed.Links[draft.InheritedKey].Model)
		if pt := level.Dynamic(); pt != nil {
			writeMachine(sum, pt, hasGoals || goalMachine != nil)
			b.HasEvents = b.HasEvents || hasEvents(pt)
		}
	}
	b.Machines, b.Names = draft.ShortHex(sum.Sum128()), namesDigest(model)
	return b
}

func write(sum io.Writer, values ...any) { _, _ = fmt.Fprintln(sum, values...) } // A hash takes every write.

func namesDigest(model *forward.Level) string {
	sum := xxh3.New()
	write(sum, model.Doc.Model().Parent, model.Doc.Model().Uses)
	for _, e := range model.Entities {
		if typ := model.TypeOf(e.Name); typ != nil && e.Sort.IsName() {
			write(sum, e.Name, e.Sort, typ, e.HasTypeConstant())
		}
	}
	return draft.ShortHex(sum.Sum128())
}

func hasEvents(pt *draft.Part) bool {
	if text := target.BDocument(pt.Doc); len(pt.Content.Variants) > 0 || text != nil && text.Variant() != nil {
		return true
	}
	return slices.ContainsFunc(pt.Content.Events, func(e bsystem.Event) bool { return e.Label != bsystem.Initialisation })
}

// writeMachine leaves out the axioms, and the invariants unless there are goals, whose obligations in Rodin repeat some.
func writeMachine(sum *xxh3.Hasher, pt *draft.Part, hasGoals bool) {
	c := pt.Content
	write(sum, pt.Name, pt.IsForeign(), c.Refines, c.Sees, c.Includes)
	for _, variable := range c.Variables {
		_, _ = sum.WriteString(variable.Name + " ")
	}
	switch {
	case pt.Part == trace.System:
		_, _ = sum.Write(fromFirstSubstitution(pt.Data))
	case hasGoals:
		_, _ = sum.Write(pt.Data)
	default:
		writeClauses(sum, c.Variants)
		for _, e := range c.Events {
			write(sum, e.Label, pt.Doc.EventTarget(e.Label), e.Refines, e.Extended, e.Convergence, e.Generated)
			for _, parameter := range e.Parameters {
				write(sum, parameter.Name)
			}
			writeClauses(sum, e.Guards, e.Witnesses, e.Actions)
		}
	}
}

func writeClauses(sum io.Writer, lists ...[]bsystem.Clause) {
	for _, clauses := range lists {
		write(sum, len(clauses))
		for _, c := range clauses {
			write(sum, c.Label, c.Theorem, c.Generated, len(c.Text), c.Text)
		}
	}
}

// fromFirstSubstitution returns B text from the first clause that events depend on, or all of it if it shows none.
// A keyword in a comment only makes that longer.
func fromFirstSubstitution(text []byte) []byte {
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
	if start == len(text) && bytes.IndexByte(text, 0) >= 0 {
		// UTF-16 hides them.
		return text
	}
	return text[start:]
}
