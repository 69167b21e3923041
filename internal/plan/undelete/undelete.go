// Package undelete brings back an element's own text when its deletion is taken back: its labels, comments,
// place and wording, and its first values in refinements. Rodin's proofs then fit again.
//
// The history has each file as it was before the deletion. That version, less the element, is the base
// of a merge that puts the element into the file as it is now, and touches nothing else.
package undelete

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/match"
	"kaossync/internal/plan/merge"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/store/gitmerge"
	"kaossync/trace"
)

// Return is an entity that an edit is about to add, or to give a formula again, where that was once deleted.
type Return struct {
	*merge.Edit
	// To is the side that it was deleted from.
	To trace.Side
	// deletion indexes the history's, and was is the agreed state before that.
	deletion int
	was      trace.Link
	// deletedAs is the name that it had then.
	deletedAs string
}

// errNoFit says that the old text cannot be brought back as it was. The element is then written afresh.
var errNoFit = errors.New("the old text does not fit")

// A past reads the history.
type past struct {
	history.History
	traces map[string]*trace.Level
}

func pastOf(h history.History) past { return past{h, map[string]*trace.Level{}} }

// agreed returns what a level and a target agreed on before a deletion.
func (p past) agreed(deletion int, level string, side trace.Side) *trace.Target {
	digest := p.Deletions[deletion].Files[history.KeyOf("", level+draft.TraceExtension)].Before
	if _, isRead := p.traces[digest]; !isRead && digest != "" {
		p.traces[digest], _ = trace.Decode(p.Content(digest)) // Without it, the element is written afresh.
	}
	if t := p.traces[digest]; t != nil && t.Targets[side] != nil {
		return t.Targets[side]
	}
	return &trace.Target{}
}

// Missing lists the entities that were agreed, and that a side no longer has.
func Missing(w draft.Workspace, differences map[trace.Side]match.Differences) (missing []history.Element) {
	for _, s := range w.Sides {
		for _, level := range s.Open() {
			for _, d := range differences[s.Side()][level.Name()] {
				key := draft.LinkKey(d.Key)
				if d.HasBase && d.InTarget == nil {
					missing = append(missing, history.Element{Side: s.Side(), Level: d.Level, Kind: key.Kind, Name: key.Name})
				}
				if d.HasBase && d.InModel == nil {
					missing = append(missing, history.Element{Side: trace.Model, Level: d.Level, Kind: key.Kind, Name: key.Name})
				}
			}
		}
	}
	return missing
}

// Find returns the edits that take a deletion back, by the side that they go to and then newest deletion first.
func Find(w draft.Workspace, edits []*merge.Edit, h history.History) map[trace.Side][]Return {
	if len(h.Deletions) == 0 {
		return nil
	}
	p, returns := pastOf(h), map[trace.Side][]Return{}
	isLeavingModel := map[draft.ID]bool{}
	for _, e := range edits {
		isLeavingModel[e.ID] = isLeavingModel[e.ID] || (e.Outcome == merge.ToModel && e.Merged == nil)
	}
	for _, e := range edits {
		r := Return{Edit: e, To: e.Dialect.Side(), deletedAs: e.Key.Name}
		switch {
		case e.Outcome == merge.ToModel && e.InModel == nil:
			r.To = trace.Model
		case e.Outcome != merge.ToTarget || e.InModel == nil || isLeavingModel[e.ID] || (e.Link != nil && e.TargetChanged) || e.IsDeclaredOnly():
			continue
		}
		// What comes back to the model is taken from one target at a time.
		isOtherTarget := len(returns[r.To]) > 0 && returns[r.To][0].Dialect.Side() != e.Dialect.Side()
		if !isOtherTarget && (p.findDeletion(&r, len(h.Deletions)) || p.findUnderOtherName(w, &r)) {
			returns[r.To] = append(returns[r.To], r)
		}
	}
	for _, list := range returns {
		slices.SortStableFunc(list, func(a, b Return) int { return b.deletion - a.deletion })
	}
	return returns
}

func (p past) findUnderOtherName(w draft.Workspace, r *Return) bool {
	if r.To != trace.Model && r.InTarget != nil {
		return false
	}
	return slices.ContainsFunc(otherNames(w, r.Edit), func(name string) bool {
		r.deletedAs = name
		return p.findDeletion(r, len(p.Deletions)) && r.keepsTypeConstant()
	})
}

// keepsTypeConstant is false of a relation that comes back renamed, with a type constant that has not followed it.
func (r Return) keepsTypeConstant() bool {
	added := cmp.Or(r.InModel, r.InTarget)
	return r.was.Labels.Get(string(meaning.RoleDef)) == "" || added.HasTypeConstant()
}

// findDeletion picks the newest deletion below limit at which the entity was agreed. A later one was only of a copy that a stale save put back.
func (p past) findDeletion(r *Return, limit int) bool {
	key, earlier := draft.LinkKey(meaning.Key{Space: r.Key.Space, Name: r.deletedAs}), history.Index{Deletions: p.Deletions[:limit]}
	for {
		if r.deletion = earlier.LastDeletionOf(history.Element{Side: r.To, Level: r.Level, Kind: key.Kind, Name: key.Name}); r.deletion < 0 {
			return false
		}
		r.was = draft.Undisputed(p.agreed(r.deletion, r.Level, r.Dialect.Side()).Links[key])
		if r.was = r.renamedLink(); r.isSameThing() {
			return true
		} else if !r.was.Model.IsZero() {
			return false
		}
		earlier.Deletions = earlier.Deletions[:r.deletion]
	}
}

// isSameThing reports whether what is added is what was deleted. It may have been
// edited meanwhile, which the next round then carries under the old labels.
func (r Return) isSameThing() bool {
	added := r.InModel
	if r.To == trace.Model {
		added = r.InTarget
	} else if r.InTarget != nil {
		values, has := r.InModel.Values(), draft.LabelsOf(r.Link).Pairs()
		isMissing := func(was trace.Pair) bool {
			return !slices.ContainsFunc(has, func(now trace.Pair) bool { return now.Key == was.Key })
		}
		return values.State() == r.was.Model && slices.ContainsFunc(r.was.Labels.Pairs(), isMissing)
	}
	// A name that one target was disputing may have no agreed state.
	sort := r.was.Model.Get("sort")
	return sort == added.Sort.String() || (sort == "" && r.To == trace.Model)
}

// agreedOn returns the link for what has been brought back in that state, so that any difference from it is an edit on the other side.
func (r Return) agreedOn(restored, was trace.State) trace.Link {
	link := r.was
	if restored != was {
		link.Model, link.Target = restored, restored
	}
	link.Origin = cmp.Or(link.Origin, trace.Model)
	return link
}

// byDeletion groups the returns, newest deletion first.
func byDeletion(returns []Return) (groups [][]Return) {
	grouped := map[int][]Return{}
	for _, r := range returns {
		grouped[r.deletion] = append(grouped[r.deletion], r)
	}
	for _, deletion := range slices.Backward(slices.Sorted(maps.Keys(grouped))) {
		groups = append(groups, grouped[deletion])
	}
	return groups
}

// putBack adds to a file what an earlier version has beyond base.
func putBack(name string, now, base, before []byte) ([]byte, error) {
	merged, clashes, err := gitmerge.TheirsWins(name, gitmerge.Versions{Base: base, Ours: now, Theirs: before})
	if err != nil || len(clashes) > 0 {
		return nil, errNoFit
	}
	return merged, nil
}

func (r Return) change(level, file string) finding.Change {
	c := finding.Change{To: r.To, Action: finding.Restored, Rule: finding.RuleUndeletion, Model: level, Element: r.Key.Name, File: file, Edit: r.ConflictID()}
	if r.To == trace.Model {
		c.Source = r.Dialect.Side()
	}
	return c
}
