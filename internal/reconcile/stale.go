package reconcile

import (
	"bytes"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/backward"
	"kaossync/internal/diag"
	"kaossync/internal/meaning"
	"kaossync/internal/rebase"
	"kaossync/internal/target"
	"kaossync/trace"
)

// A staleView is a repaired file in which both sides had changed some items.
type staleView struct {
	part *part
	rebase.Result
}

// repair applies again, to a stale save, the writes that its editor had not seen.
func (v *view) repair(pt *part, agreedLabels []trace.Unlabelled) (*staleView, error) {
	s, bound := v.side, v.base.File(pt.Part)
	seen, seenErr := s.Open(pt.file.path, pt.stale, pt.scope)
	latest, latestErr := s.Open(pt.file.path, s.planner.in.Revisions(s.Side(), pt.Name, bound.Revision), pt.scope)
	if pt.stale, pt.unknownStamp = nil, seenErr != nil || latestErr != nil; pt.unknownStamp {
		return &staleView{}, nil
	}
	seen, err := v.renameAgain(pt, seen)
	if err != nil {
		return nil, err
	}
	seenContent, latestContent, savedContent := seen.Component(), latest.Component(), pt.component
	if pt.Part == trace.System {
		latestContent, seenContent = v.labelled(latestContent, agreedLabels), v.labelled(seenContent, agreedLabels)
		savedContent = v.labelled(pt.doc.Component(), unlabelledIn(seen.Component(), seenContent))
	}
	result := rebase.Merge(seenContent, latestContent, savedContent)
	if err := v.write(pt, result.Merged, latest.Types()); err != nil {
		return nil, err
	}
	if pt.isOutdated {
		if err := v.open(pt); err != nil {
			return nil, err
		}
	}
	if pt.file.isChanged() {
		s.changes = append(s.changes, Change{To: s.Side(), Action: Restored, Rule: ruleStaleSave, Model: v.level.Name, Element: pt.Component, File: pt.file.path})
		v.found.report(diag.Info, codeStaleSave, pt.file.path, "an editor saved this file over newer changes; both its edits and those changes are kept",
			"reload the file in the editor; in Rodin, refresh the project (F5) and reopen it")
	}
	return &staleView{pt, result}, nil
}

// renameAgain gives a stale save, and what its editor started from, the names that have changed since.
func (v *view) renameAgain(pt *part, seen target.Document) (target.Document, error) {
	declares := func(doc target.Document, name string) bool {
		c := doc.Component()
		return slices.ContainsFunc(slices.Concat(c.Sets, c.Constants, c.Variables), func(d bsystem.Declaration) bool { return d.Name == name })
	}
	for _, r := range v.formerNames() {
		if declares(pt.doc, r.to) || (declares(pt.doc, r.from) && !declares(seen, r.from)) {
			continue
		}
		seenData, seenErr := seen.Rename(r.from, r.to)
		savedData, savedErr := pt.doc.Rename(r.from, r.to)
		if seenErr != nil || savedErr != nil {
			continue
		}
		var err error
		if seen, err = v.side.Open(pt.file.path, seenData, pt.scope); err != nil {
			return nil, err
		}
		if bytes.Equal(savedData, pt.file.data) {
			continue
		}
		v.replace(pt, savedData)
		pt.needsStamp = true
		if err := v.open(pt); err != nil {
			return nil, err
		}
	}
	return seen, nil
}

// formerNames lists the renames of the visible names whose old spelling is free.
func (v *view) formerNames() []renaming {
	var renamings []renaming
	for _, level := range append(slices.Clone(v.level.Visible()), v.level) {
		base := v.side.views[level.Name].base
		if base == nil {
			continue
		}
		for _, pair := range base.Links[renamedKey].Earlier.Pairs() {
			if v.level.TypeOf(pair.Key) == nil {
				renamings = append(renamings, renaming{from: pair.Key, to: pair.Value})
			}
		}
	}
	return renamings
}

// rewindContested sets the agreed state of what both sides changed back to
// what the editor saw. The usual merge then combines the two, or finds a conflict.
func (v *view) rewindContested(stale []*staleView, outer *outer) {
	if len(stale) == 0 {
		return
	}
	static, dynamic := v.static().content(), v.dynamic().content()
	contested := map[rebase.Item]bool{}
	for _, sv := range stale {
		if sv.part == v.static() {
			static = sv.Earlier
		}
		if sv.part == v.dynamic() {
			dynamic = sv.Earlier
		}
		for item := range sv.Contested {
			contested[item] = true
		}
	}
	earlier := v.readComponents(static, dynamic, outer)
	for key, link := range v.base.Links {
		if entity, ok := entityKey(key); ok && earlier.Link(entity) == nil && isContested(entity, link.Labels, contested) {
			delete(v.base.Links, key)
		}
	}
	for _, link := range earlier.Links {
		agreed, linked := v.base.Links[linkKey(link.Key)]
		if link.Entity == nil || !(isContested(link.Key, labelsOf(link), contested) || isContested(link.Key, agreed.Labels, contested)) {
			continue
		}
		seen, inModel, inTarget := link.Entity.Values(), meaning.ValuesOf(agreed.Model), meaning.ValuesOf(agreed.Target)
		for f := range meaning.FieldCount {
			if seen[f] != inTarget[f] {
				inModel[f], inTarget[f] = seen[f], seen[f]
			}
		}
		if !linked {
			agreed.Origin = trace.Model
		}
		agreed.Model, agreed.Target, agreed.Labels = inModel.State(), inTarget.State(), labelsOf(link)
		v.base.Links[linkKey(link.Key)] = agreed
	}
}

func isContested(key meaning.Key, labels trace.State, contested map[rebase.Item]bool) bool {
	if key.Space == meaning.Names && (contested[rebase.Item{Name: key.Name}] || contested[rebase.Item{Name: key.Name, Clause: true, Section: backward.Actions}]) {
		return true
	}
	return slices.ContainsFunc(labels.Pairs(), func(label trace.Pair) bool {
		return contested[rebase.Item{Name: label.Value, Clause: true, Section: backward.Axioms}] ||
			contested[rebase.Item{Name: label.Value, Clause: true, Section: backward.Invariants}]
	})
}

// record notes a file's final state in the trace, and returns the contents worth remembering.
func (v *view) record(pt *part, isHeld bool) []Revision {
	s, bound := v.side, v.base.File(pt.Part)
	var revisions []Revision
	remember := func(data []byte) {
		if stamp := s.Revision(data); !bytes.Equal(data, s.planner.in.Revisions(s.Side(), pt.Name, stamp)) {
			revisions = append(revisions, Revision{s.Side(), pt.Name, stamp, data})
		}
	}
	// A file that is as it was first generated has no earlier revision for an editor to hold.
	if pt.file.original != nil && (pt.stamp != "" || bound.Writes > 1 || pt.edited) {
		remember(pt.file.original)
	}
	if pt.stamp != "" && !pt.created {
		remember(pt.file.data)
	}
	switch {
	case pt.stamp != "":
		bound.Revision, bound.Writes = pt.stamp, bound.Writes+1
	case !pt.unknownStamp || !isHeld:
		bound.Revision = pt.component.Revision
	}
	bound.Generated = ""
	if !pt.edited && (pt.created || bound.Writes > 0) {
		bound.Generated = contentDigest(pt.file.data)
	}
	return revisions
}
