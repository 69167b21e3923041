package reach

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/match"
	"kaossync/internal/plan/merge"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/forward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/threeway"
)

// An extent is how far the differences of one level may reach.
type extent uint8

const (
	// users is the levels below that depend on one of the names that differ.
	users extent = iota
	// machines is those, and the variables, first values and events of every level above and below.
	machines
	// everything is the whole of every level above and below.
	everything
)

// An effect is what one level has to settle, as other levels see it.
type effect struct {
	extent extent
	names  []string
}

func (e *effect) add(to extent, name string) {
	e.extent, e.names = max(e.extent, to), append(e.names, name, meaning.TypeConstantName(name))
}

// Spread adds the levels that the differences in one target may reach, and reports whether that is news.
func (l Levels) Spread(models draft.Models, s draft.Side, differences match.Differences, structures map[string]merge.Structure, inherited map[string][]merge.Inherited) (isNews bool) {
	if read, _ := l.Names(); len(read) >= len(models.Levels) {
		return false
	}
	for _, level := range s.Levels {
		if level.Status == draft.InStep {
			continue
		}
		e := effect{extent: everything}
		if level.Status == draft.Open {
			e = effectOf(level, differences[level.Name()], structures[level.Name()], inherited[level.Name()])
		}
		if was := l.Skimmed[level.Name()]; was != nil && (e.extent == everything || level.IsSkimmed && !standsAsSkimmed(level, was)) {
			isNews = l.Read([]*forward.Level{level.Model}) || isNews
		}
		isNews = l.follow(models, level.Model, e, level.Status == draft.Open) || isNews
	}
	return isNews
}

// ReadForRenaming adds the levels that a renaming will edit, and reports whether that is news.
func (l Levels) ReadForRenaming(models draft.Models, r draft.Renaming) bool {
	var e effect
	if r.IsOfName() {
		e.add(machines, r.From)
		e.add(machines, r.To)
	}
	owner := models.Level(r.Level)
	isNews := l.Read([]*forward.Level{owner})
	return l.follow(models, owner, e, true) || isNews
}

func (l Levels) follow(models draft.Models, source *forward.Level, e effect, mayEdit bool) bool {
	if e.extent == users && len(e.names) == 0 {
		return false
	}
	var whole, others []*forward.Level
	for _, below := range models.Seers(source.Name) {
		if below != source && (e.extent == everything || slices.ContainsFunc(e.names, below.DependsOn)) {
			whole = append(whole, below)
		} else if e.extent == machines {
			others = append(others, below)
		}
	}
	// Such an edit also has to know the events and actions above, which extension brings down.
	if e.extent == everything && mayEdit {
		whole = append(whole, source.Visible()...)
	} else if e.extent == machines {
		others = append(others, source.Visible()...)
	}
	isNews := l.Read(whole)
	return l.Skim(others) || isNews
}

// standsAsSkimmed reports whether the model still gives a skimmed level the entities and references that were agreed.
func standsAsSkimmed(level *draft.Level, was *forward.Level) bool {
	for i, pt := range level.Parts {
		if draft.ReferencesOf(level.Frame(i)) != level.Agreed.Links[draft.HeaderKey(pt.Part)].Model {
			return false
		}
	}
	return was == level.Model || was.Doc == level.Model.Doc && slices.Equal(was.Entities, level.Model.Entities)
}

func effectOf(level *draft.Level, differences []*match.Difference, structure merge.Structure, inherited []merge.Inherited) (e effect) {
	if structure.References != threeway.Agreed || structure.IsIncomplete || isRetyped(level) {
		return effect{extent: everything}
	}
	for _, i := range inherited {
		if i.Outcome != threeway.Agreed && i.Outcome != threeway.ToTarget {
			return effect{extent: everything}
		} else if i.EditsTarget() {
			e.add(machines, i.Name)
		}
	}
	for _, pending := range level.Reading.Pending {
		switch {
		case pending.Clause:
			// If it said anything before, that shows as a difference.
		case pending.Section == backward.Invariants:
			return effect{extent: everything}
		default:
			e.add(users, pending.Element)
		}
	}
	for _, d := range differences {
		if d.IsOfName() {
			e.add(extentOf(d), d.Key.Name)
		}
	}
	return e
}

// isRetyped reports whether a name has one type in the model, and another in the target. Its own entity may be the same in both.
func isRetyped(level *draft.Level) bool {
	return slices.ContainsFunc(level.Reading.Links, func(link *backward.Link) bool {
		inTarget := level.Reading.TypeOf(link.Key.Name)
		return inTarget != nil && level.Model.TypeOf(link.Key.Name) != nil && !level.Model.TypeOf(link.Key.Name).Equal(inTarget)
	})
}

// extentOf is for a name that has the same type wherever it has one.
func extentOf(d *match.Difference) extent {
	isSet := func(e *meaning.Entity) bool { return e != nil && e.Sort == meaning.CarrierSet }
	switch isImplicit := d.Key.Name == "STRING" || d.Key.Name == "FLOAT"; {
	case isImplicit || d.Base.Disputed:
		return everything
	case !d.HasBase && !d.IsOfVariable() && (d.InModel == nil || d.Link == nil):
		return users
	case d.InModel == nil || d.InTarget == nil:
		// B text may spell a carrier set out in a type, where the model does not name it.
		if isSet(d.InModel) || isSet(d.InTarget) {
			return everything
		}
		return machines
	case !d.HasBase || d.ModelChanged && d.TargetChanged || d.InModel.Sort != d.InTarget.Sort:
		return everything
	case !formula.Same(d.InModel.Init, d.InTarget.Init):
		return machines
	}
	return users
}
