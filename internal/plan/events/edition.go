package events

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/finding"
)

// An edition gathers the edits of one file's events.
type edition struct {
	// replaced has what takes the place of an event, nil to remove it. Added has the new events, by label.
	replaced map[*bsystem.Event]*bsystem.Event
	added    map[string]*bsystem.Event
}

func newEdition() edition {
	return edition{map[*bsystem.Event]*bsystem.Event{}, map[string]*bsystem.Event{}}
}

// set says what becomes of an event. Either may be nil. It returns what that does, or "".
func (ed edition) set(label string, old, want *bsystem.Event) finding.Action {
	switch {
	case isSameEvent(old, want):
		return ""
	case old == nil:
		ed.added[label] = want
		return finding.Added
	case want == nil:
		ed.replaced[old] = nil
		return finding.Removed
	}
	ed.replaced[old] = want
	return finding.Changed
}

// apply returns the edited component, or nil. A new event follows the one that it follows on the other side.
func (ed edition) apply(m Machine, own view, order []string) *bsystem.Component {
	if len(ed.replaced)+len(ed.added) == 0 {
		return nil
	}
	following := map[*bsystem.Event][]bsystem.Event{}
	predecessor := m.Event(bsystem.Initialisation)
	for _, label := range order {
		if added := ed.added[label]; added != nil {
			following[predecessor] = append(following[predecessor], *added)
			delete(ed.added, label)
		} else if e := own.byLabel[label]; e != nil && e.own != nil {
			predecessor = e.own
		}
	}
	events := following[nil]
	for i := range m.Events {
		old := &m.Events[i]
		if want, isReplaced := ed.replaced[old]; !isReplaced {
			events = append(events, *old)
		} else if want != nil {
			events = append(events, *want)
		}
		events = append(events, following[old]...)
	}
	for _, label := range slices.Sorted(maps.Keys(ed.added)) {
		events = append(events, *ed.added[label])
	}
	return m.withEvents(events)
}

func (v view) labels() []string {
	labels := make([]string, len(v.order))
	for i, e := range v.order {
		labels[i] = e.label
	}
	return labels
}
