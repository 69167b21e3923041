package join

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/patch"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
)

// minLikeness is how alike two formulas must be to count as versions of one: n < 5 and n < 6 just are.
const minLikeness = 0.66

// A statement is a labelled predicate of one side.
type statement struct {
	key     meaning.Key
	formula *formula.Node
	sense   sense
}

func (s statement) saysSame(other statement) bool { return s.sense.is(other.sense) }

// statementsOfModel lists the predicates that have no agreed state.
func statementsOfModel(level *draft.Level) (all []statement) {
	for _, e := range level.Model.Entities {
		if source := level.Model.Source(e.Key()); source != nil && source.Kind == domainjson.Predicate && !level.IsLinked(e.Key()) {
			all = append(all, statement{e.Key(), e.Formula, senseOf(e.Formula)})
		}
	}
	return all
}

// statementsOfProject lists the formulas that have no agreed state: what is left of each once
// the fields have taken their parts, and the conjuncts that they took, which a model may have as predicates.
func statementsOfProject(level *draft.Level) (all []statement) {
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
				all = append(all, statement{key, f, senseOf(f)})
			}
		}
	}
	return all
}

// counterparts finds the project's label for each of the model's predicates that it has a version of.
func counterparts(level *draft.Level) map[meaning.Key]meaning.Key {
	ours, theirs := statementsOfModel(level), statementsOfProject(level)
	found := map[meaning.Key]meaning.Key{}
	take := func(own, other statement) {
		found[own.key] = other.key
		ours = slices.DeleteFunc(ours, func(s statement) bool { return s.key == own.key })
		theirs = slices.DeleteFunc(theirs, func(s statement) bool { return s.key == other.key })
	}
	isFree := func(s statement) bool { return inProject(level, s.key) != nil }
	// What a field has taken is read as a predicate again only for the very same words.
	saysSame := func(own, other statement) bool {
		return own.saysSame(other) && (isFree(other) || formula.Same(own.formula, other.formula))
	}
	pairOff := func(matches func(own, other statement) bool) {
		for _, own := range slices.Clone(ours) {
			// An invariant cannot become an axiom, but the reverse only takes a key.
			if i := slices.IndexFunc(theirs, func(other statement) bool { return own.key.Space <= other.key.Space && matches(own, other) }); i >= 0 {
				take(own, theirs[i])
			}
		}
	}
	pairOff(func(own, other statement) bool { return own.key == other.key && saysSame(own, other) })
	pairOff(saysSame)
	ours = slices.DeleteFunc(ours, func(own statement) bool { return isDivided(level, own) && !hasLabel(theirs, own.key) })
	theirs = slices.DeleteFunc(theirs, func(other statement) bool { return !isFree(other) })
	pairOff(func(own, other statement) bool { return own.key == other.key && !areUnrelated(own.formula, other.formula) })
	pairOff(func(own, other statement) bool {
		return own.key.Space == other.key.Space && isLikest(own, other, theirs) && isLikest(other, own, ours)
	})
	return found
}

func hasLabel(all []statement, key meaning.Key) bool {
	return slices.ContainsFunc(all, func(s statement) bool { return s.key == key })
}

// areUnrelated reports whether two formulas both have names, and none in common.
func areUnrelated(a, b *formula.Node) bool {
	ours, theirs := formula.FreeNames(a), formula.FreeNames(b)
	return len(ours) > 0 && len(theirs) > 0 && !slices.ContainsFunc(ours, func(name string) bool { return slices.Contains(theirs, name) })
}

// isLikest reports whether a statement is much like another, and more so than the other's rivals.
func isLikest(s, other statement, rivals []statement) bool {
	best := likeness(s.formula, other.formula)
	return best >= minLikeness && !slices.ContainsFunc(rivals, func(rival statement) bool {
		return rival.key != other.key && likeness(s.formula, rival.formula) >= best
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
		edited, definitions := edits{}, map[string]string{}
		var changes []finding.Change
		for _, own := range statementsOfModel(level) {
			key, isPaired := keys[own.key]
			if !isPaired && isInUse(level, own.key) {
				key = meaning.Key{Space: own.key.Space, Name: patch.FreeLabel(own.key.Name, isTaken)}
			} else if !isPaired || key == own.key {
				continue
			}
			el := edited.element(model, own.key)
			el.Name, el.Invariant = key.Name, el.Invariant || key.Space != own.key.Space
			if own.key.Space == meaning.AxiomLabels {
				definitions[own.key.Name] = key.Name
			}
			change := finding.Change{Rule: RuleLabel, Element: key.Name}
			if key.Name != own.key.Name {
				change.Action, change.From = finding.Renamed, own.key.Name
			}
			changes = append(changes, change)
		}
		for i, el := range edited.of(model).Elements {
			if label, ok := definitions[el.DefinedBy]; ok {
				edited[model].Elements[i].DefinedBy = label
			}
		}
		j.editAndNote(edited, level.Name(), changes)
	}
}

// editAndNote makes the edits of one model that have those changes, if it can.
func (j *joiner) editAndNote(edited edits, level string, changes []finding.Change) {
	if len(changes) > 0 && j.edit(edited) == nil {
		for _, change := range changes {
			j.note(level, change)
		}
	}
}

// isInUse reports whether the project has that label on an event, or on a formula that it can read.
func isInUse(level *draft.Level, key meaning.Key) bool {
	if key.Space == meaning.AxiomLabels {
		return level.Reading.Status(backward.Axioms, key.Name) == draft.LabelRead
	}
	return level.Reading.Status(backward.Invariants, key.Name) == draft.LabelRead || (level.Dynamic() != nil && level.Dynamic().Content.Event(key.Name) != nil)
}

// isDivided reports whether the project says all that a predicate does, in predicates of its own that the model is about to get.
func isDivided(level *draft.Level, own statement) bool {
	e := level.Model.Entity(own.key)
	var parts []sense
	for _, link := range level.Reading.Links {
		if other := link.Entity; other != nil && other.Sort == e.Sort && other.Theorem == e.Theorem && level.Model.Entity(link.Key) == nil && !areUnrelated(own.formula, other.Formula) {
			parts = append(parts, partsOf(other.Formula)...)
		}
	}
	return hasAll(parts, partsOf(own.formula))
}

// takeDivisions takes out of the model a predicate that the project only cuts up, or joins to others. The project's take its place.
// One that has a comment or keys of the user's stays, and goes to the project too.
func (j *joiner) takeDivisions() {
	for _, level := range j.levels() {
		model, edited := j.Models.Level(level.Name()), edits{}
		var changes []finding.Change
		for _, own := range statementsOfModel(level) {
			source := model.Source(own.key)
			isDefinition := slices.ContainsFunc(model.Doc.Model().Elements, func(el domainjson.Element) bool { return el.DefinedBy == source.Name })
			isBare := source.Comment == "" && !model.Doc.HasExtensions(source.ID) && !isDefinition
			if isBare && inProject(level, own.key) == nil && isDivided(level, own) {
				edited.of(model).Elements = slices.DeleteFunc(edited.of(model).Elements, func(el domainjson.Element) bool { return el.ID == source.ID })
				changes = append(changes, finding.Change{Action: finding.Removed, Rule: RuleDivision, Element: source.Name})
			}
		}
		j.editAndNote(edited, level.Name(), changes)
	}
}
