package recall

import (
	"bytes"
	"cmp"
	"slices"

	"kaossync/bsystem"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/read"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// renameAgain gives a stale save, and what its editor started from, the names that have changed since.
// It also returns those that the editor has itself deleted or renamed, on which the two sides cannot agree.
func renameAgain(s draft.Side, level *draft.Level, pt *draft.Part, seen target.Document) (_ target.Document, lost []meaning.Key, _ error) {
	declares := func(doc target.Document, name string) bool {
		c := doc.Component()
		return slices.ContainsFunc(slices.Concat(c.Sets, c.Constants, c.Variables), func(d bsystem.Declaration) bool { return d.Name == name })
	}
	for _, r := range formerNames(s, level) {
		if declares(pt.Doc, r.To) || (declares(pt.Doc, r.From) && !declares(seen, r.From)) {
			continue
		}
		// A new name that the model lacks is in conflict, and would vanish unremarked with a save that has neither.
		if declares(seen, r.From) && !declares(pt.Doc, r.From) && level.Model.Entity(r.ToKey()) == nil && level.IsLinked(r.ToKey()) {
			continue
		}
		seenData, seenErr := seen.Rename(r.From, r.To)
		savedData, savedErr := pt.Doc.Rename(r.From, r.To)
		if seenErr != nil || savedErr != nil {
			continue
		}
		if declares(seen, r.From) && !declares(pt.Doc, r.From) && level.Model.Entity(r.ToKey()) != nil {
			lost = append(lost, r.ToKey())
		}
		var err error
		if seen, err = level.Target.Open(pt.Path, seenData, pt.Scope); err != nil {
			return nil, nil, err
		}
		if bytes.Equal(savedData, pt.Data) {
			continue
		}
		pt.Data = savedData
		if err := read.Parse(level, pt, pt.Scope); err != nil {
			return nil, nil, err
		}
	}
	return seen, lost, nil
}

// relabelAgain is renameAgain for predicates.
func relabelAgain(level *draft.Level, seen, saved *bsystem.Component) (lost []meaning.Key) {
	for _, r := range level.Renamings() {
		if r.IsOfName() {
			continue
		}
		inSeen, inSaved := clausesByLabel(seen, r.Section()), clausesByLabel(saved, r.Section())
		if inSeen[r.From] == nil || inSeen[r.To] != nil || (level.Model.Entity(r.FromKey()) != nil && !isUndoneInModel(level, r)) {
			continue
		}
		inSeen[r.From].Label = r.To
		if inSaved[r.From] != nil && inSaved[r.To] == nil {
			inSaved[r.From].Label = r.To
		} else if inSaved[r.To] == nil && level.Model.Entity(r.ToKey()) != nil {
			lost = append(lost, r.ToKey())
		}
	}
	return lost
}

// followGeneratedLabels gives a stale save, and what its editor started from, the labels that have since followed a rename.
func followGeneratedLabels(renamings []draft.Renaming, seen, latest, saved *bsystem.Component) {
	if len(renamings) == 0 {
		return
	}
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants} {
		inSeen, inLatest, inSaved := clausesByLabel(seen, section), clausesByLabel(latest, section), clausesByLabel(saved, section)
		for old, clause := range inSeen {
			label := old
			for _, r := range renamings {
				if inLatest[label] == nil && r.IsOfName() {
					label = r.GeneratedLabel(label)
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
func formerNames(s draft.Side, level *draft.Level) []draft.Renaming {
	var renamings []draft.Renaming
	for _, owner := range append(s.Visible(level), level) {
		renamings = append(renamings, slices.DeleteFunc(owner.Renamings(), func(r draft.Renaming) bool {
			return !r.IsOfName() || (level.Model.TypeOf(r.From) != nil && !isUndoneInModel(owner, r))
		})...)
	}
	return renamings
}

// isUndoneInModel reports whether the model has an old name only because a save there has missed its rename too.
func isUndoneInModel(owner *draft.Level, r draft.Renaming) bool {
	link := owner.Link(meaning.Key{Space: r.Space, Name: cmp.Or(draft.TypeConstantOwner(r.From), r.From)})
	side, _ := draft.UndoneIn(link)
	return side == trace.Model && link.Model.IsZero()
}
