package reconcile

import (
	"bytes"
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/rebase"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// A staleView is a repaired file, with the items that both sides had changed.
type staleView struct {
	part *part
	// seen is what the editor started from, and latest what it saved over.
	seen, latest *bsystem.Component
	contested    map[rebase.Item]bool
}

// repair applies again, to a stale save, the writes that its editor had not seen.
func (v *view) repair(pt *part, agreedLabels []trace.Unlabelled) (*staleView, error) {
	s := v.side
	seen, seenErr := s.Open(pt.file.path, pt.stale, pt.scope)
	latest, latestErr := s.Open(pt.file.path, pt.latest, pt.scope)
	if pt.stale, pt.unknownStamp = nil, seenErr != nil || latestErr != nil; pt.unknownStamp {
		return nil, nil
	}
	seen, renamedAway, err := v.renameAgain(pt, seen)
	if err != nil {
		return nil, err
	}
	seenContent, latestContent, savedContent := seen.Component(), latest.Component(), pt.component
	if pt.Part == trace.System {
		latestContent, seenContent = v.labelled(latestContent, agreedLabels), v.labelled(seenContent, agreedLabels)
		savedContent = v.labelled(pt.doc.Component(), unlabelledIn(seen.Component(), seenContent))
	}
	seenContent, savedContent = seenContent.Clone(), savedContent.Clone()
	renamedAway = append(renamedAway, v.relabelAgain(seenContent, savedContent)...)
	v.followGeneratedLabels(seenContent, latestContent, savedContent)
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
	for _, key := range renamedAway {
		v.base.Links[linkKey(key)] = trace.Link{Origin: trace.Model, Disputed: true}
	}
	return &staleView{pt, seenContent, latestContent, result.Contested}, nil
}

// renameAgain gives a stale save, and what its editor started from, the names that have changed since.
// It also returns those that the editor has itself deleted or renamed, on which the two sides cannot agree.
func (v *view) renameAgain(pt *part, seen target.Document) (_ target.Document, lost []meaning.Key, _ error) {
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
		if declares(seen, r.from) && !declares(pt.doc, r.from) && v.level.Entity(r.toKey()) != nil {
			lost = append(lost, r.toKey())
		}
		var err error
		if seen, err = v.side.Open(pt.file.path, seenData, pt.scope); err != nil {
			return nil, nil, err
		}
		if bytes.Equal(savedData, pt.file.data) {
			continue
		}
		v.replace(pt, savedData)
		pt.needsStamp = true
		if err := v.open(pt); err != nil {
			return nil, nil, err
		}
	}
	return seen, lost, nil
}

// relabelAgain is renameAgain for predicates.
func (v *view) relabelAgain(seen, saved *bsystem.Component) (lost []meaning.Key) {
	for _, r := range v.renamings() {
		if r.space == meaning.Names {
			continue
		}
		inSeen, inSaved := clausesByLabel(seen, r.section()), clausesByLabel(saved, r.section())
		if inSeen[r.from] == nil || inSeen[r.to] != nil || v.level.Entity(r.fromKey()) != nil {
			continue
		}
		inSeen[r.from].Label = r.to
		if inSaved[r.from] != nil && inSaved[r.to] == nil {
			inSaved[r.from].Label = r.to
		} else if inSaved[r.to] == nil && v.level.Entity(r.toKey()) != nil {
			lost = append(lost, r.toKey())
		}
	}
	return lost
}

// followGeneratedLabels gives a stale save, and what its editor started from, the labels that have since followed a rename.
func (v *view) followGeneratedLabels(seen, latest, saved *bsystem.Component) {
	renamings := v.renamings()
	if len(renamings) == 0 {
		return
	}
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants} {
		inSeen, inLatest, inSaved := clausesByLabel(seen, section), clausesByLabel(latest, section), clausesByLabel(saved, section)
		for old, clause := range inSeen {
			label := old
			for _, r := range renamings {
				if inLatest[label] == nil && r.space == meaning.Names {
					label = r.generatedLabel(label)
				}
			}
			if inLatest[label] == nil || inSeen[label] != nil || inSaved[label] != nil {
				continue
			}
			if clause.Label = label; inSaved[old] != nil {
				inSaved[old].Label = label
			}
		}
	}
}

func clausesByLabel(c *bsystem.Component, section backward.Section) map[string]*bsystem.Clause {
	clauses := backward.Clauses(c, c, section)
	byLabel := make(map[string]*bsystem.Clause, len(clauses))
	for i := range slices.Backward(clauses) {
		byLabel[clauses[i].Label] = &clauses[i]
	}
	return byLabel
}

// formerNames lists the renames of the visible names whose old spelling is free.
func (v *view) formerNames() []renaming {
	var renamings []renaming
	for _, level := range append(slices.Clone(v.level.Visible()), v.level) {
		if other := v.side.views[level.Name]; other.base != nil {
			renamings = append(renamings, slices.DeleteFunc(other.renamings(), func(r renaming) bool {
				return r.space != meaning.Names || v.level.TypeOf(r.from) != nil
			})...)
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
	contested := map[rebase.Item]bool{}
	for _, sv := range stale {
		maps.Copy(contested, sv.contested)
	}
	readWith := func(content func(*staleView) *bsystem.Component) *backward.Reading {
		static, dynamic := v.static().content(), v.dynamic().content()
		for _, sv := range stale {
			if sv.part == v.static() {
				static = content(sv)
			}
			if sv.part == v.dynamic() {
				dynamic = content(sv)
			}
		}
		return v.readComponents(static, dynamic, outer)
	}
	earlier := readWith(func(sv *staleView) *bsystem.Component { return sv.seen })
	later := readWith(func(sv *staleView) *bsystem.Component { return sv.latest })
	for key, link := range v.base.Links {
		if entity, ok := entityKey(key); ok && earlier.Link(entity) == nil && isContested(entity, link.Labels, contested) {
			delete(v.base.Links, key)
		}
	}
	for _, link := range earlier.Links {
		agreed, linked := v.base.Links[linkKey(link.Key)]
		// A deletion is held against all that the editor had not seen of the entity.
		now := v.reading.Link(link.Key)
		isDeleted := linked && link.Entity != nil && (now == nil || (now.Entity == nil && now.Declaration == nil))
		if !isDeleted && !isContested(link.Key, labelsOf(link), contested) && !isContested(link.Key, agreed.Labels, contested) {
			continue
		}
		if link.Entity == nil {
			if linked {
				v.base.Links[linkKey(link.Key)] = trace.Link{Origin: agreed.Origin, Disputed: true}
			}
			continue
		}
		seen, inModel, inTarget := link.Entity.Values(), meaning.ValuesOf(agreed.Model), meaning.ValuesOf(agreed.Target)
		replaced := inTarget
		if latest := later.Link(link.Key); linked && latest != nil && latest.Entity != nil {
			replaced = latest.Entity.Values()
		}
		for f := range meaning.FieldFormerName {
			// A value that the editor did see, and that is not agreed, is an edit still in conflict.
			if seen[f] != inTarget[f] && seen[f] != replaced[f] {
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
