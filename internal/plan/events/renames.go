package events

import (
	"cmp"
	"maps"
	"slices"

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
		l.change(trace.Rodin, action, e.label, "")
	}
}

// carryRenames finds the events that one side has under a new label, and renames them where they stand on the other.
// One that a stale save may have a part in is left to be merged as a deletion and an addition.
func (l *level) carryRenames() {
	inRodin, inText := newEdition(), newEdition()
	for from, e := range l.renamesIn(l.rodin, l.text) {
		old, a := l.text.byLabel[from], *l.agreed[from]
		if l.Rodin.Unseen.has(from, headerKey) || l.Text.Unseen.any(a.name) {
			continue
		}
		want := *old.own
		want.Label, a.origin = l.nameFor(e, ""), trace.Rodin
		if refs, missing := l.refsFor(e, want.Label); missing == "" && sameLabels(old.refines, a.refines) {
			want.Refines, a.refs, a.refines = refs, refs, e.refines
		}
		a.name = want.Label
		inText.set(from, old.own, &want)
		l.change(trace.BSystem, finding.Renamed, e.label, from)
		l.record(from, nil)
		l.record(e.label, &a)
	}
	for from, e := range l.renamesIn(l.text, l.rodin) {
		old, a := l.rodin.byLabel[from], *l.agreed[from]
		want := *old.own
		if want.Label = e.label; l.Text.Unseen.has(a.name, headerKey) || l.Rodin.Unseen.any(from) || l.mayEdit(old.own, &want) != nil {
			continue
		}
		a.name, a.origin = e.name, trace.BSystem
		if sameLabels(old.refines, e.refines) {
			a.refs, a.refines = e.own.Refines, e.refines
		} else {
			a.refs = []string{labelEnd}
		}
		l.replaceInRodin(inRodin, old, &want)
		l.record(from, nil)
		l.record(e.label, &a)
	}
	l.result.Rodin, l.result.Text = inRodin.apply(l.Rodin, l.rodin, nil), inText.apply(l.Text, l.text, nil)
}

// renamesIn yields the former label of each event that is new on one side, and is more like one that is gone there than any other is.
func (l *level) renamesIn(side, other view) func(yield func(string, *event) bool) {
	hasText := func(v view, label string) bool { return v.byLabel[label].live() != nil && v.byLabel[label].own != nil }
	gone := map[string][]string{}
	for _, label := range other.labels() {
		if a := l.agreed[label]; a != nil && a.standing == isWritten && !a.isDisputed && !hasText(side, label) && hasText(other, label) {
			for _, feature := range a.features() {
				gone[feature] = append(gone[feature], label)
			}
		}
	}
	return func(yield func(string, *event) bool) {
		var fresh []*event
		formerOf, claims := map[*event]string{}, map[string]int{}
		for _, e := range side.order {
			if len(gone) > 0 && hasText(side, e.label) && !hasText(other, e.label) && l.agreed[e.label] == nil && !e.isUnread && !l.IsHeld(e.label) {
				fresh, formerOf[e] = append(fresh, e), l.likest(e, gone)
				claims[formerOf[e]]++
			}
		}
		for _, e := range fresh {
			if from := formerOf[e]; from != "" && claims[from] == 1 && !yield(from, e) {
				return
			}
		}
	}
}

// features are what an event is known by through a rename: its formulas, or that it has none.
func (a *agreed) features() []string {
	var features []string
	for _, p := range a.parts {
		if p.kind != Parameter {
			features = append(features, p.spelling)
		}
	}
	if len(features) == 0 {
		return []string{""}
	}
	return slices.Compact(slices.Sorted(slices.Values(features)))
}

// commonFeature is how many events may share a formula for it to tell one of them, which also keeps the search linear.
const commonFeature = 16

// likest returns the one gone event that shares most formulas with e, if that is at least half of each one's.
func (l *level) likest(e *event, gone map[string][]string) string {
	features, shared := agreement(e, &event{}).features(), map[string]int{}
	for _, feature := range features {
		if len(gone[feature]) <= commonFeature {
			for _, label := range gone[feature] {
				shared[label]++
			}
		}
	}
	ranked := slices.SortedFunc(maps.Keys(shared), func(a, b string) int { return cmp.Compare(shared[b], shared[a]) })
	if len(ranked) == 0 || len(ranked) > 1 && shared[ranked[1]] == shared[ranked[0]] {
		return ""
	}
	if best := ranked[0]; 2*shared[best] >= max(len(features), len(l.agreed[best].features())) {
		return best
	}
	return ""
}
