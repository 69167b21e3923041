package undelete

import (
	"bytes"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/apply"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/history"
	"kaossync/internal/plan/read"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// inTarget brings entities back to one target, all or none.
func inTarget(w draft.Workspace, returns []Return, h history.History) (apply.Edited, error) {
	before, _ := w.Side(returns[0].To)
	p, s := pastOf(h), before.Copy()
	var changes []finding.Change
	for _, group := range byDeletion(returns) {
		for _, level := range s.Open() {
			inSight := slices.DeleteFunc(slices.Clone(group), func(r Return) bool { return !level.Sees(s.Level(r.Level)) })
			if len(inSight) == 0 {
				continue
			}
			level = level.Copy()
			made, err := p.restoreLevel(level, inSight)
			if err != nil {
				return apply.Edited{}, err
			}
			changes = append(changes, made...)
			s.Put(level)
		}
	}
	s = read.Side(s)
	for _, level := range before.Open() {
		if now := s.Level(level.Name()); now.Status != draft.Open || len(now.Reading.Pending) > len(level.Reading.Pending) {
			return apply.Edited{}, errNoFit
		}
	}
	for _, r := range returns {
		level := s.Level(r.Level)
		link := level.Reading.Link(r.Key)
		if link == nil || link.Entity == nil {
			return apply.Edited{}, errNoFit
		}
		s = s.With(level.Recording(map[trace.Key]trace.Link{draft.LinkKey(r.Key): r.agreedOn(level.Reading.States[link.Entity], r.was.Target)}))
	}
	return apply.Edited{Workspace: w.WithSide(s), Changes: changes}, nil
}

// restoreLevel brings back to a level's Copy its own entities, and what it had of those above, from one deletion.
func (p past) restoreLevel(level *draft.Level, returns []Return) (changes []finding.Change, err error) {
	deletion, renamed := returns[0].deletion, renamings(returns)
	agreed, isBack := p.agreed(deletion, level.Name(), level.Side()), map[draft.ID]bool{}
	for i := range level.Parts {
		pt := &level.Parts[i]
		rewrite, wasWritten := p.Deletions[deletion].Files[history.KeyOf(level.Side(), pt.Name)]
		if !wasWritten {
			continue
		}
		before, after := renamedFile(level, pt, p.Content(rewrite.Before), renamed), renamedFile(level, pt, p.Content(rewrite.After), renamed)
		base, restored, err := without(level, pt, before, after, returns, agreed.Unlabelled)
		if err != nil || (len(restored) > 0 && (pt.Data == nil || pt.IsForeign())) {
			return nil, errNoFit
		} else if len(restored) == 0 {
			continue
		}
		if pt.Data, err = putBack(pt.Name, pt.Data, base, before); err != nil {
			return nil, err
		}
		for _, r := range restored {
			changes, isBack[r.ID] = append(changes, r.change(level.Name(), pt.Path)), true
		}
	}
	known, inherited := level.Inheritances(), agreed.Links[draft.InheritedKey].Model
	for _, r := range returns {
		if r.Level == level.Name() {
			level.SetLink(r.Key, r.was)
			own := slices.DeleteFunc(slices.Clone(agreed.Unlabelled), func(u trace.Unlabelled) bool { return !r.hasLabel(u.Label) })
			level.Agreed.Unlabelled = append(slices.DeleteFunc(level.Agreed.Unlabelled, func(u trace.Unlabelled) bool {
				return slices.ContainsFunc(own, func(back trace.Unlabelled) bool { return back.Label == u.Label && back.Text == u.Text })
			}), own...)
		} else if was := draft.Inheritance(inherited.Get(r.deletedAs)); r.IsOfName() && was.IsKept() && isBack[r.ID] {
			known[r.Key.Name] = was
		}
	}
	level.Record(draft.InheritedKey, draft.InheritedLink(known))
	return changes, nil
}

func (r Return) hasLabel(label string) bool {
	return label != "" && slices.ContainsFunc(r.was.Labels.Pairs(), func(pair trace.Pair) bool { return pair.Value == label })
}

// declares reports whether a name is the entity's, or its type constant's.
func (r Return) declares(name string) bool {
	return r.IsOfName() && (name == r.Key.Name || name == meaning.TypeConstantName(r.Key.Name) || name == r.was.Labels.Get(draft.TypeConstantLabel))
}

// without returns a file as it was before a deletion, less what that took away of the returning entities, and lists those that it had.
func without(level *draft.Level, pt *draft.Part, before, after []byte, returns []Return, labels []trace.Unlabelled) ([]byte, []Return, error) {
	if before == nil || after == nil {
		return nil, nil, errNoFit
	}
	old, err := level.Target.Open(pt.Path, before, pt.Scope)
	if err != nil {
		return nil, nil, err
	}
	deleted, err := level.Target.Open(pt.Path, after, pt.Scope)
	if err != nil {
		return nil, nil, err
	}
	want, left := old.Component(), deleted.Component()
	if pt.Part == trace.System {
		want, left = read.Labelled(level, want, labels), read.Labelled(level, left, labels)
	}
	want = want.Clone()
	restored := slices.DeleteFunc(slices.Clone(returns), func(r Return) bool { return !r.takeOut(want, left, r.Level == level.Name()) })
	if len(restored) == 0 {
		return before, nil, nil
	}
	base, err := old.Update(want, draft.Environments{old.Types(), level.Model})
	if bytes.Equal(base, before) {
		restored = nil
	}
	return base, restored, err
}

// takeOut does to a component what the deletion did for one entity, and reports whether that was anything.
func (r Return) takeOut(c, left *bsystem.Component, isOwnLevel bool) (found bool) {
	remaining := slices.Concat(left.Sets, left.Constants, left.Variables)
	for _, list := range []*[]bsystem.Declaration{&c.Sets, &c.Constants, &c.Variables} {
		*list = slices.DeleteFunc(*list, func(d bsystem.Declaration) bool {
			isGone := r.declares(d.Name) && !slices.ContainsFunc(remaining, func(other bsystem.Declaration) bool { return other.Name == d.Name })
			found = found || isGone
			return isGone
		})
	}
	replace := func(clauses *[]bsystem.Clause, now []bsystem.Clause, isOfEntity func(*bsystem.Clause) bool) {
		var kept []bsystem.Clause
		for _, clause := range *clauses {
			at := slices.IndexFunc(now, func(other bsystem.Clause) bool {
				// An action of B text has no label.
				return other.Label == clause.Label && (other.Label != "" || formula.Same(other.Formula, clause.Formula))
			})
			if at >= 0 && r.IsOfName() && isOfEntity(&clause) && hasOtherNames(now[at].Formula, clause.Formula) {
				// That is no remnant of it, but another's formula under its label, or in its place in B text.
				at = -1
			}
			switch {
			case !isOfEntity(&clause) || (at >= 0 && now[at].Text == clause.Text):
				kept = append(kept, clause)
			case clause.Formula != nil && clause.Formula.Op == formula.Partition && at >= 0 && r.was.Labels.Get(draft.ImpliedLabel) == clause.Label:
				// Other items may have gone with it, and are not coming back.
				parts := slices.DeleteFunc(slices.Clone(clause.Formula.Args), func(part *formula.Node) bool { return formula.Mentions(part, r.Key.Name) })
				clause.Text, clause.Formula, found = "", formula.New(formula.Partition, parts...), true
				kept = append(kept, clause)
			case at >= 0:
				clause.Text, clause.Formula, found = "", now[at].Formula, true
				kept = append(kept, clause)
			default:
				found = true
			}
		}
		*clauses = kept
	}
	isLabelled := func(clause *bsystem.Clause) bool { return isOwnLevel && r.hasLabel(clause.Label) }
	replace(&c.Axioms, left.Axioms, isLabelled)
	replace(&c.Invariants, left.Invariants, isLabelled)
	if start := c.Event(bsystem.Initialisation); start != nil {
		replace(&start.Actions, backward.Clauses(nil, left, backward.Actions), func(action *bsystem.Clause) bool {
			return action.Formula != nil && slices.ContainsFunc(action.Formula.Vars, func(v *formula.Node) bool { return r.declares(v.Name) })
		})
		replace(&start.Witnesses, nil, func(witness *bsystem.Clause) bool {
			return r.declares(strings.TrimSuffix(witness.Label, "'")) && draft.WitnessIn(left, r.Key.Name) == nil
		})
	}
	return found
}

// hasOtherNames reports whether a formula uses a name that an earlier one did not.
func hasOtherNames(f, earlier *formula.Node) bool {
	return f != nil && earlier != nil && earlier.Op != formula.Partition &&
		slices.ContainsFunc(formula.FreeNames(f), func(name string) bool { return !formula.Mentions(earlier, name) })
}
