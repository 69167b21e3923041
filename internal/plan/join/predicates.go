package join

import (
	"cmp"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/patch"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/statement"
)

// A claim is a labelled formula of one side. In a model, it is a predicate or comes from a key such as "size".
type claim struct {
	key     meaning.Key
	formula *formula.Node
	sense   sense
	isOfKey bool
}

func (c claim) saysSame(other claim) bool {
	return c.sense.is(other.sense) || ((c.isOfKey || other.isOfKey) && statement.Same(c.formula, other.formula))
}

// gist leaves out the finiteness that comes with a key's size.
func (c claim) gist() *formula.Node {
	if parts := formula.Conjuncts(c.formula); c.isOfKey && len(parts) == 2 && parts[0].Op == formula.Finite {
		return parts[1]
	}
	return c.formula
}

// claimsOfModel lists those that have no agreed state.
func claimsOfModel(level *draft.Level) (all []claim) {
	for _, e := range level.Model.Entities {
		if !e.Sort.IsName() && !level.IsLinked(e.Key()) {
			all = append(all, claim{e.Key(), e.Formula, senseOf(e.Formula), e.IsKey})
		}
	}
	return all
}

// claimsOfProject lists the formulas that have no agreed state: what is left of each once
// the fields have taken their parts, and the conjuncts that they took, which a model may have as predicates.
func claimsOfProject(level *draft.Level) (all []claim) {
	for _, section := range []backward.Section{backward.Axioms, backward.Invariants} {
		for _, clause := range level.Clauses(section) {
			key := backward.PredicateKey(section, clause.Label)
			if clause.Formula == nil || level.IsLinked(key) {
				continue
			}
			rest, versions := inProject(level, key), formula.Conjuncts(clause.Formula)
			if rest != nil {
				versions = []*formula.Node{rest.Formula}
			}
			if !slices.Contains(versions, clause.Formula) {
				versions = append(versions, clause.Formula)
			}
			for _, f := range versions {
				all = append(all, claim{key: key, formula: f, sense: senseOf(f)})
			}
		}
	}
	return all
}

// counterparts finds the project's label for each of the model's predicates that it has a version of.
func counterparts(level *draft.Level) map[meaning.Key]meaning.Key {
	ours, theirs := claimsOfModel(level), claimsOfProject(level)
	found := map[meaning.Key]meaning.Key{}
	take := func(own, other claim) {
		found[own.key] = other.key
		ours = slices.DeleteFunc(ours, func(s claim) bool { return s.key == own.key })
		theirs = slices.DeleteFunc(theirs, func(s claim) bool { return s.key == other.key })
	}
	isFree := func(s claim) bool { return inProject(level, s.key) != nil }
	// What a field has taken is read as a predicate again only for the very same words.
	saysSame := func(own, other claim) bool {
		return own.saysSame(other) && (isFree(other) || formula.Same(own.formula, other.formula))
	}
	pairOff := func(matches func(own, other claim) bool) {
		for _, own := range slices.Clone(ours) {
			// An invariant cannot become an axiom, but the reverse only takes a key.
			fits := func(other claim) bool {
				return (own.key.Space == other.key.Space || (own.key.Space == meaning.AxiomLabels && !own.isOfKey)) && matches(own, other)
			}
			if i := slices.IndexFunc(theirs, fits); i >= 0 {
				take(own, theirs[i])
			}
		}
	}
	pairOff(func(own, other claim) bool { return own.key == other.key && saysSame(own, other) })
	// Where a side says one thing twice, the closest match goes first.
	pairOff(func(own, other claim) bool {
		return isFree(other) && saysSame(own, other) && level.AsKept(level.Model.Entity(own.key)).Comment == inProject(level, other.key).Comment
	})
	pairOff(saysSame)
	isDivided := divided(level)
	ours = slices.DeleteFunc(ours, func(own claim) bool { return isDivided[own.key] && !hasLabel(theirs, own.key) })
	theirs = slices.DeleteFunc(theirs, func(other claim) bool { return !isFree(other) })
	pairOff(func(own, other claim) bool { return own.key == other.key && !areUnrelated(own.formula, other.formula) })
	pairOff(func(own, other claim) bool {
		return own.key.Space == other.key.Space && isLikest(own, other, theirs) && isLikest(other, own, ours)
	})
	return found
}

func hasLabel(all []claim, key meaning.Key) bool {
	return slices.ContainsFunc(all, func(s claim) bool { return s.key == key })
}

// areUnrelated reports whether two formulas both have names, and none in common.
func areUnrelated(a, b *formula.Node) bool {
	ours, theirs := formula.FreeNames(a), formula.FreeNames(b)
	return len(ours) > 0 && len(theirs) > 0 && !slices.ContainsFunc(ours, func(name string) bool { return slices.Contains(theirs, name) })
}

// isLikest reports whether a claim is much like another, and more so than the other's rivals.
func isLikest(s, other claim, rivals []claim) bool {
	best := likeness(s.gist(), other.gist())
	return best >= minLikeness && !slices.ContainsFunc(rivals, func(rival claim) bool {
		return rival.key != other.key && likeness(s.gist(), rival.gist()) >= best
	})
}

// takeLabels gives the model's predicates the labels that they have in the project, where proofs hang on them.
// One whose label the project uses for something else gets a new one.
func (j *joiner) takeLabels() {
	for _, level := range j.levels() {
		model, keys := j.Models.Level(level.Name()), counterparts(level)
		isTaken := func(label string) bool {
			axiom, invariant := backward.PredicateKey(backward.Axioms, label), backward.PredicateKey(backward.Invariants, label)
			return isInUse(level, axiom) || isInUse(level, invariant) || model.Entity(axiom) != nil || model.Entity(invariant) != nil
		}
		moves := map[meaning.Key]meaning.Key{}
		var changes []finding.Change
		for _, own := range claimsOfModel(level) {
			key, isPaired := keys[own.key]
			if !isPaired && isInUse(level, own.key) {
				key = meaning.Key{Space: own.key.Space, Name: patch.FreeLabel(own.key.Name, isTaken)}
			} else if !isPaired || key == own.key {
				continue
			}
			change := finding.Change{Rule: RuleLabel, Element: key.Name}
			if moves[own.key] = key; key.Name != own.key.Name {
				change.Action, change.From = finding.Renamed, own.key.Name
			}
			changes = append(changes, change)
		}
		j.editAndNote(relabelled(model, moves), level.Name(), changes)
	}
}

// relabelled gives claims new keys all at once, since two may change places.
func relabelled(level *forward.Level, moves map[meaning.Key]meaning.Key) edits {
	edited := edits{}
	model := edited.of(level)
	written := statement.Take(model)
	for i, w := range written {
		written[i].Label = cmp.Or(moves[level.PredicateOf(w)].Name, w.Label)
	}
	for i, el := range model.Elements {
		model.Elements[i].DefinedBy = cmp.Or(moves[backward.PredicateKey(backward.Axioms, el.DefinedBy)].Name, el.DefinedBy)
	}
	for from, to := range moves {
		if !level.Entity(from).IsKey {
			el := edited.element(level, from)
			el.Name, el.Invariant = to.Name, el.Invariant || to.Space != from.Space
		}
	}
	statement.Put(model, written)
	return edited
}

// takeStatements takes out of a level's new content the statements of some claims, and returns them.
func (e edits) takeStatements(level *forward.Level, isWanted func(meaning.Key) bool) (taken []statement.Written) {
	kept := slices.DeleteFunc(statement.Take(e.of(level)), func(w statement.Written) bool {
		if !isWanted(level.PredicateOf(w)) {
			return false
		}
		taken = append(taken, w)
		return true
	})
	statement.Put(e.of(level), kept)
	return taken
}

// isInUse reports whether the project has that label on an event, or on a formula that it can read.
func isInUse(level *draft.Level, key meaning.Key) bool {
	if key.Space == meaning.AxiomLabels {
		return level.Reading.Status(backward.Axioms, key.Name) == draft.LabelRead
	}
	return level.Reading.Status(backward.Invariants, key.Name) == draft.LabelRead || (level.Dynamic() != nil && level.Dynamic().Content.Event(key.Name) != nil)
}
