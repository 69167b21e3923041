package events

import (
	"cmp"
	"maps"
	"slices"

	"kaossync/internal/plan/finding"
	"kaossync/trace"
)

// carryRenames finds the events that one side has under a new label, and renames them where they stand on the other.
// One that a stale save may have a part in is left to be merged as a deletion and an addition.
func (l *level) carryRenames() {
	inRodin, inText := newEdition(), newEdition()
	byRodin, byText := l.renamesIn(l.rodin), l.renamesIn(l.text)
	for _, from := range slices.Sorted(maps.Keys(l.agreed)) {
		r, t, a := byRodin[from], byText[from], *l.agreed[from]
		switch {
		case r != nil && l.text.hasText(from):
			if !l.text.hasText(r.label) && l.Rodin.Unseen.allowsRename(from, r.label) && !l.Text.Unseen.any(a.name) {
				l.renameInText(inText, from, r)
			}
		case t != nil && l.rodin.hasText(from):
			if !l.rodin.hasText(t.label) && l.Text.Unseen.allowsRename(a.name, t.name) && !l.Rodin.Unseen.any(from) {
				l.renameInRodin(inRodin, from, t)
			}
		case r != nil && t != nil && r.label == t.label:
			a.name = t.name
			l.relink(from, r.label, a)
		default:
			// The other side has deleted it, or renamed it otherwise.
			for _, e := range []*event{r, t} {
				if e != nil {
					a.name, a.former = cmp.Or(e.name, l.nameFor(e, "")), from
					l.relink(from, e.label, a)
				}
			}
		}
	}
	l.result.Rodin, l.result.Text = inRodin.apply(l.Rodin, l.rodin, nil), inText.apply(l.Text, l.text, nil)
}

func (l *level) relink(from, to string, a agreed) {
	delete(l.agreed, from)
	l.agreed[to] = &a
	l.record(from, nil)
	l.record(to, &a)
}

func (l *level) renameInText(ed edition, from string, renamed *event) {
	old, a := l.text.byLabel[from], *l.agreed[from]
	want := *old.own
	want.Label = l.nameFor(renamed, "")
	if refs, missing := l.refsFor(renamed, want.Label); missing == "" && sameLabels(old.refines, a.refines) {
		want.Refines, a.refs, a.refines = refs, refs, renamed.refines
	}
	a.name, a.origin = want.Label, trace.Rodin
	if closure := l.closures[want.Label]; closure != nil {
		ed.set(renamed.label, closure.own, nil)
	}
	ed.set(from, old.own, &want)
	l.change(trace.BSystem, finding.Renamed, renamed.label, from)
	l.relink(from, renamed.label, a)
}

func (l *level) renameInRodin(ed edition, from string, renamed *event) {
	old, a := l.rodin.byLabel[from], *l.agreed[from]
	want := *old.own
	if want.Label = renamed.label; l.rodin.byLabel[want.Label] != nil || l.mayEdit(old.own, &want) != nil {
		return
	}
	// No header has this ref, so what the event refines is read afresh, as that may go with its name.
	a.name, a.origin, a.refs = renamed.name, trace.BSystem, []string{labelEnd}
	l.replaceInRodin(ed, old, &want)
	l.relink(from, renamed.label, a)
}

// hasText reports whether a side's file itself has an event that can happen.
func (v view) hasText(label string) bool {
	return v.byLabel[label].live() != nil && v.byLabel[label].own != nil
}

// renamesIn returns, by its former label, each event that is new on one side and is more like one that is gone there than any other is.
func (l *level) renamesIn(side view) map[string]*event {
	gone := map[string][]string{}
	for label, a := range l.agreed {
		if a.standing == isWritten && !a.isDisputed && !side.hasText(label) {
			for _, feature := range a.features() {
				gone[feature] = append(gone[feature], label)
			}
		}
	}
	renames, claims := map[string]*event{}, map[string]int{}
	for _, e := range side.order {
		isNew := cmp.Or(l.agreed[e.label], &agreed{}).standing != isWritten
		if len(gone) > 0 && isNew && side.hasText(e.label) && !e.isUnread && !l.IsHeld(e.label) {
			from := l.likest(e, gone)
			renames[from] = e
			claims[from]++
		}
	}
	maps.DeleteFunc(renames, func(from string, _ *event) bool { return from == "" || claims[from] > 1 })
	return renames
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
