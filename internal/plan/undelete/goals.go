package undelete

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/trace"
)

// Goals replaces each skeleton that the goal rules have just written by the event that went with that goal, in its old place.
func Goals(written apply.Written, h history.History) apply.Written {
	type source struct{ level, digest string }
	var sources []source
	labels := map[source][]string{}
	for _, c := range written.Changes {
		level := written.Side.Level(c.Model)
		if c.Edit.Kind != trace.Goal || c.Action != finding.Added || c.File != level.Dynamic().Path {
			continue
		}
		if digests := h.BeforeDeletionsOf(history.Element{Side: c.To, Level: c.Model, Kind: trace.Goal, Name: c.Element}, level.Dynamic().Name); len(digests) > 0 {
			from := source{c.Model, digests[0]}
			if labels[from] = append(labels[from], c.Element); len(labels[from]) == 1 {
				sources = append(sources, from)
			}
		}
	}
	for _, from := range sources {
		level := written.Side.Level(from.level).Copy()
		if data, err := withOldEvents(level, h.Content(from.digest), labels[from]); err == nil {
			level.Dynamic().Data = data
			written.Side = written.Side.With(level)
		}
	}
	return written
}

func withOldEvents(level *draft.Level, before []byte, labels []string) ([]byte, error) {
	pt := level.Dynamic()
	old, oldErr := level.Target.Open(pt.Path, before, pt.Scope)
	now, nowErr := level.Target.Open(pt.Path, pt.Data, pt.Scope)
	if oldErr != nil || nowErr != nil {
		return nil, errNoFit
	}
	labels = slices.DeleteFunc(labels, func(label string) bool {
		return !standsFor(old.Component().Event(label), now.Component().Event(label), level)
	})
	without := func(c *bsystem.Component) *bsystem.Component {
		c = c.Clone()
		c.Events = slices.DeleteFunc(c.Events, func(e bsystem.Event) bool { return slices.Contains(labels, e.Label) })
		return c
	}
	base, oldErr := old.Update(without(old.Component()), level.Model)
	ours, nowErr := now.Update(without(now.Component()), level.Model)
	if oldErr != nil || nowErr != nil || len(labels) == 0 {
		return nil, errNoFit
	}
	return putBack(pt.Name, ours, base, before)
}

// standsFor reports whether an old event has the header that its goal asks for now, and uses only names that are still there.
// A body in B text returns with Rodin's.
func standsFor(old, skeleton *bsystem.Event, level *draft.Level) bool {
	if old == nil || skeleton == nil || old.Body != skeleton.Body || !slices.Equal(old.Refines, skeleton.Refines) {
		return false
	}
	clauses := slices.Concat(old.Guards, old.Actions)
	if len(clauses) == 0 {
		return old.Extended == skeleton.Extended && old.Convergence == skeleton.Convergence && old.Comment == skeleton.Comment && len(skeleton.Guards) == 0
	}
	isGone := func(name string) bool {
		isParameter := slices.ContainsFunc(old.Parameters, func(p bsystem.Declaration) bool { return p.Name == name })
		return !isParameter && !old.Extended && level.Model.TypeOf(name) == nil || slices.Contains(level.Model.Dropped, name)
	}
	return len(skeleton.Guards) == 0 && !slices.ContainsFunc(clauses, func(c bsystem.Clause) bool {
		return c.Formula != nil && slices.ContainsFunc(formula.FreeNames(c.Formula), isGone)
	})
}
