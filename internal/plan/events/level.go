package events

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/finding"
	"kaossync/trace"
)

// Machine is one side of a level.
type Machine struct {
	*bsystem.Component
	// Types has the names that the side has in scope, and Variables those that it declares.
	Types     formula.Env
	Variables map[string]bool
	// IsNew says that the file is being made, so that what it lacks is no deletion. IsForeign says that another tool owns it.
	IsNew, IsForeign bool
	Unseen           Unseen
	// File is the file as it is. Earlier has the versions from which an event may get its text back, newest first.
	File    File
	Earlier func(label string) iter.Seq[*File]
}

// Input is one level on both sides, and what is known about it.
type Input struct {
	Rodin, Text Machine
	Document    *bsystem.Document
	// IsClassical says that the B text is a MACHINE, or refines one.
	IsClassical bool
	// Above is the Result of the abstract level, or nil.
	Above *Settled
	// Links are those of the B text's trace.
	Links map[trace.Key]trace.Link
	// Followed has what has just been done to the events of the Rodin machine above.
	Followed Sequel
	// Returns has the deletions that earlier steps have taken back. Merge adds to it.
	Returns Returns

	// IsTaken reports whether B text has another use for a name.
	IsTaken func(name string) bool
	// LabelsBelow returns the labels in the Rodin events that extend one of this level's.
	LabelsBelow func(event string) map[string]bool
	// FirstValue returns the action that the model repeats for an inherited variable, or nil.
	FirstValue func(variable string) *bsystem.Clause

	// Choice returns the side that the user takes for an event, or "". IsHeld reports whether the gate objects to its edit.
	Choice func(label string) trace.Side
	IsHeld func(label string) bool
	// IsNamed reports whether the user has named the event in making that choice.
	IsNamed func(label string) bool
	// MayDelete lets a deletion take the user's work on the other side with it.
	MayDelete bool
}

// Settled is a level that needs no more edits, as the level below sees it.
type Settled struct {
	rodin, text view
	// names has the name in B text of each event here or further up, by label. Labels is its inverse.
	names, labels map[string]string
	origins       map[string]trace.Side
	// isOpen has the events on which the sides do not agree.
	isOpen    map[string]bool
	variables map[string]bool
	start     firstValues
}

func (s *Settled) labelOf(name string) string { return cmp.Or(s.labels[name], name) }

// Result is one step of a merge. While it has edits, they are to be written, and the level read and merged again.
type Result struct {
	// Rodin and Text are the edited components, or nil. Data has the files that are edited directly.
	Rodin, Text *bsystem.Component
	Data        map[trace.Side][]byte
	Changes     []Change
	Sequel      Sequel
	// Links has those that change. The zero link removes one.
	Links map[trace.Key]trace.Link

	// The rest holds once there are no edits.
	Settled   *Settled
	Pending   []Pending
	Conflicts []Conflict
	// Unsaid lists what Rodin has and B cannot say.
	Unsaid []string
}

// HasEdits reports whether a file is to be written.
func (r Result) HasEdits() bool { return r.Rodin != nil || r.Text != nil || len(r.Data) > 0 }

// Change is one event carried to one side.
type Change struct {
	To     trace.Side
	Action finding.Action
	// Event is its label, and From its former one.
	Event, From string
	// Closes says that B text is to end the event here.
	Closes bool
	// Deletes says that the file loses some of the event's text, which may be wanted back.
	Deletes bool
	// Obligations maps the start of the names of Rodin's proof obligations to what the change makes of it.
	Obligations map[string]string
}

// Pending is an event that is left as it is. Side is where the cause lies.
type Pending struct {
	Event, Reason string
	Side          trace.Side
	Origin        bsystem.Origin
}

// Conflict is an event that waits for the user's choice. Name is its name in B text.
type Conflict struct {
	Event, Name, Reason string
	Base, Rodin, Text   string
}

// level holds one call of Merge.
type level struct {
	Input
	above  *Settled
	agreed map[string]*agreed
	// dropped has the variables of the level above that end here.
	dropped     map[string]bool
	rodin, text view
	// closures has the closed events of the B text by name, and isRefined the abstract events that Rodin refines.
	closures  map[string]*event
	isRefined map[string]bool
	result    Result
}

// newLevel reads the events that are wanted, by their label or their name in B text.
func newLevel(in Input, isWanted func(label string) bool) *level {
	l := &level{
		Input: in, above: cmp.Or(in.Above, &Settled{}), agreed: map[string]*agreed{}, dropped: map[string]bool{},
		closures: map[string]*event{}, isRefined: map[string]bool{}, result: Result{Links: map[trace.Key]trace.Link{}},
	}
	for key, link := range in.Links {
		if key.Kind == EventLink && isWanted(key.Name) {
			l.agreed[key.Name] = agreedIn(key.Name, link)
		}
	}
	for name := range l.above.variables {
		if !in.Rodin.Variables[name] {
			l.dropped[name] = true
		}
	}
	l.rodin = l.readRodin(isWanted)
	l.text = l.readText(isWanted)
	for _, e := range l.rodin.order {
		for _, label := range e.refines {
			l.isRefined[label] = l.isRefined[label] || !e.isClosed
		}
	}
	l.result.Settled = l.settled()
	return l
}

func isEvent(label string) bool { return label != bsystem.Initialisation }

// Merge makes the first kind of edit that a level needs.
func Merge(in Input) Result {
	l := newLevel(in, isEvent)
	for _, step := range [...]func(){l.follow, l.carryRenames, l.carryEvents, l.carryFirstValues, l.carryVariant} {
		if step(); l.result.HasEdits() {
			return l.result
		}
	}
	l.result.Unsaid = l.unsaid()
	return l.result
}

func (l *level) settled() *Settled {
	s := &Settled{
		rodin: l.rodin, text: l.text, names: map[string]string{}, labels: map[string]string{},
		origins: map[string]trace.Side{}, isOpen: map[string]bool{}, variables: l.Rodin.Variables, start: l.firstValues(),
	}
	maps.Copy(s.names, l.above.names)
	maps.Copy(s.labels, l.above.labels)
	for _, name := range slices.Sorted(maps.Keys(l.closures)) {
		s.labels[name] = l.closures[name].label
	}
	for _, e := range l.text.order {
		s.names[e.label], s.labels[e.name] = e.name, e.label
	}
	return s
}

func (l *level) record(label string, a *agreed) {
	var link trace.Link
	if a != nil {
		link, l.result.Settled.origins[label] = a.link(label), a.origin
	}
	l.setLink(trace.Key{Kind: EventLink, Name: label}, link)
}

func (l *level) setLink(key trace.Key, link trace.Link) {
	if l.result.Links[key] = link; l.Links[key] == link {
		delete(l.result.Links, key)
	}
}

func (l *level) change(to trace.Side, action finding.Action, label, from string) {
	l.result.Changes = append(l.result.Changes, Change{To: to, Action: action, Event: label, From: from})
}

// withEvents returns a component with other events.
func (m Machine) withEvents(events []bsystem.Event) *bsystem.Component {
	c := *m.Component
	c.Events = events
	return &c
}

// IsOpen reports whether the sides have yet to agree on an event, which may be given by its name in B text.
func (s *Settled) IsOpen(event string) bool { return s.isOpen[event] || s.isOpen[s.labelOf(event)] }
