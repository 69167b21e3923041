package mirror

import (
	"iter"
	"path"
	"slices"
	"sync"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/events"
	"kaossync/internal/plan/read"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/forward"
	"kaossync/internal/syntax/bnames"
	"kaossync/trace"
)

func (m *mirror) inputOf(model *forward.Level) events.Input {
	rodin, text := m.rodin.Level(model.Name), m.text.Level(model.Name)
	taken := sync.OnceValue(func() map[string]bool { return namesBeside(m.text, text) })
	in := events.Input{
		Rodin: m.machineOf(m.rodin, rodin), Text: m.machineOf(m.text, text), Document: target.BDocument(text.Dynamic().Doc), Links: text.Agreed.Links,
		IsTaken:     func(name string) bool { return taken()[name] },
		LabelsBelow: func(event string) map[string]bool { return m.below.labels(model.Name, event) },
		FirstValue:  text.ModelActions(),
		Choice:      func(event string) trace.Side { return m.choiceOn(model.Name, event) },
		IsHeld:      func(event string) bool { return m.Choices.Holds(conflictID(model.Name, event)) },
		IsNamed:     func(event string) bool { return m.Choices.Named[conflictID(model.Name, event)] != "" },
		MayDelete:   m.MayDelete,
	}
	if _, isBegun := m.returns[model.Name]; !isBegun {
		m.returns[model.Name] = events.NewReturns()
	}
	in.Returns = m.returns[model.Name]
	if above := target.Abstraction(model); above != nil {
		in.Above, in.Followed = m.settled[above.Name], m.sequels[above.Name]
	}
	for level := text; level != nil; level = m.text.Abstraction(level) {
		in.IsClassical = path.Ext(level.Last().Name) == bnames.MachineExtension
	}
	return in
}

func (m *mirror) machineOf(s draft.Side, level *draft.Level) events.Machine {
	pt := level.Dynamic()
	return events.Machine{
		Component: pt.Content, Types: draft.Environments{level.Reading, read.Types(s, level)}, Variables: level.Variables,
		IsNew: level.InheritsEvents, IsForeign: pt.IsForeign(), Unseen: events.UnseenIn(level.Agreed.Links),
		File:    events.File{Name: pt.Name, Data: pt.Data, Document: pt.Doc},
		Earlier: func(event string) iter.Seq[*events.File] { return m.versionsFor(level, event) },
	}
}

// namesBeside returns the names that no event of a level can have in B text. Atelier B holds the
// events of a SYSTEM against all that it sees, and against all that is declared or seen below it.
func namesBeside(s draft.Side, level *draft.Level) map[string]bool {
	c, names := level.Dynamic().Content, map[string]bool{level.Name(): true}
	for _, d := range slices.Concat(c.Sets, c.Constants, c.Variables) {
		names[d.Name] = true
	}
	if c.Refines != "" {
		return names
	}
	isAdded := map[*forward.Level]bool{}
	for _, seer := range s.Levels {
		if seer != level && !seer.Sees(level) {
			continue
		}
		for _, model := range append(slices.Clone(seer.Model.Visible()), seer.Model) {
			if !isAdded[model] {
				isAdded[model], names[model.Name] = true, true
				for _, e := range model.Entities {
					names[e.Name] = names[e.Name] || e.Sort.IsName()
				}
			}
		}
	}
	return names
}

// extensions indexes the Rodin events that extend others, when it is first asked.
type extensions struct {
	side draft.Side
	of   map[eventID][]extension
}

type eventID struct{ level, label string }

type extension struct {
	level string
	event *bsystem.Event
}

// labels returns those of the guards and actions in the events that extend one, however far down.
func (x *extensions) labels(level, event string) map[string]bool {
	if x.of == nil {
		x.index()
	}
	labels := map[string]bool{}
	for queue := slices.Clone(x.of[eventID{level, event}]); len(queue) > 0; queue = queue[1:] {
		for _, clause := range slices.Concat(queue[0].event.Guards, queue[0].event.Actions) {
			labels[clause.Label] = true
		}
		queue = append(queue, x.of[eventID{queue[0].level, queue[0].event.Label}]...)
	}
	return labels
}

func (x *extensions) index() {
	x.of = map[eventID][]extension{}
	for _, level := range x.side.Open() {
		above := x.side.Abstraction(level)
		if above == nil || level.Dynamic() == nil {
			continue
		}
		for i, e := range level.Dynamic().Content.Events {
			if id := (eventID{above.Name(), append(slices.Clip(e.Refines), bsystem.Initialisation)[0]}); e.Extended {
				x.of[id] = append(x.of[id], extension{level.Name(), &level.Dynamic().Content.Events[i]})
			}
		}
	}
}
