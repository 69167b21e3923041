package events

import (
	"maps"

	"kaossync/bsystem"
	"kaossync/internal/plan/finding"
	"kaossync/trace"
)

// Sequel is what has been done to the events of a Rodin machine that its refinements have to follow.
type Sequel struct {
	// renamed maps a former label to the new one, and removed has the events that are gone.
	renamed map[string]string
	removed map[string]*event
}

// With returns both sequels as one.
func (s Sequel) With(other Sequel) Sequel {
	all := Sequel{map[string]string{}, map[string]*event{}}
	for _, each := range []Sequel{s, other} {
		maps.Copy(all.renamed, each.renamed)
		maps.Copy(all.removed, each.removed)
	}
	return all
}

func (s Sequel) ready() Sequel {
	if s.renamed == nil {
		return s.With(Sequel{})
	}
	return s
}

func (s Sequel) removing(e *event) Sequel {
	s = s.ready()
	s.removed[e.label] = e
	return s
}

func (s Sequel) renaming(from, to string) Sequel {
	s = s.ready()
	s.renamed[from] = to
	return s
}

// follow keeps the Rodin events that refine one which B text has renamed or deleted from dangling.
func (l *level) follow() {
	ed := newEdition()
	for _, e := range l.rodin.order {
		if want := l.following(e); !isSameEvent(e.own, want) && l.mayEdit(e.own, want) == nil {
			l.replaceInRodin(ed, e, want)
		}
	}
	l.result.Rodin = ed.apply(l.Rodin, l.rodin, nil)
}

// following returns what an event becomes, nil if it goes. It shares the fate of its namesake above unless B text has its own.
func (l *level) following(e *event) *bsystem.Event {
	want, inText := *e.own, l.text.byLabel[e.label]
	isCarried := e.refinesItsNamesake() && (inText == nil || inText.own == nil)
	want.Refines = nil
	for _, label := range e.refines {
		to, gone := l.Followed.renamed[label], l.Followed.removed[label]
		switch {
		case l.above.rodin.byLabel[label] != nil, to == "" && gone == nil:
			want.Refines = append(want.Refines, label)
		case to != "":
			if want.Refines = append(want.Refines, to); isCarried && l.rodin.byLabel[to] == nil {
				want.Label = to
			}
		case isCarried && (e.repeats || e.isClosed):
			return nil
		case inText == nil || inText.own == nil || len(inText.own.Refines) > 0:
			// The gate will say that this still needs it.
			return e.own
		case want.Extended:
			want.Extended = false
			setParts(&want, append(gone.heritage(), partsOf(e.own)...))
		}
	}
	if _, hasVariant := l.Links[variantKey]; hasVariant && len(want.Refines) == 0 && len(e.refines) > 0 {
		// It is a new event now, and in B each of those decreases the variant.
		want.Convergence = bsystem.Convergent
	}
	return &want
}

func (l *level) replaceInRodin(ed edition, e *event, want *bsystem.Event) {
	switch action := ed.set(e.label, e.own, want); {
	case want == nil:
		if gone := l.Followed.removed[e.label]; gone != nil {
			e.parts = gone.heritage()
		}
		l.result.Sequel = l.result.Sequel.removing(e)
		l.change(trace.Rodin, action, e.label, "")
	case want.Label != e.label:
		l.result.Sequel = l.result.Sequel.renaming(e.label, want.Label)
		l.result.Changes = append(l.result.Changes, Change{
			To: trace.Rodin, Action: finding.Renamed, Event: want.Label, From: e.label, Obligations: map[string]string{e.label + "/": want.Label + "/"},
		})
	default:
		l.result.Changes = append(l.result.Changes, Change{To: trace.Rodin, Action: action, Event: e.label, Deletes: isCut(e.own, want)})
	}
}
