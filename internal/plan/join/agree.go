package join

import (
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// A standing is how one field of an entity that both sides have stands between them.
type standing uint8

const (
	// same includes another wording of the same, which each side keeps.
	same standing = iota
	onlyInModel
	onlyInProject
	// partlyInEach is a list of which each side has items that the other lacks.
	partlyInEach
	disputed
)

// agree gives each level an agreed state, against which the merge finds the additions of each side, and their disagreements.
func (j *joiner) agree() {
	s, strays := j.rodin().Copy(), j.strays()
	for _, level := range j.levels() {
		if level = level.Copy(); j.isFirstMeeting(level) {
			for i := range level.Parts {
				// A file that has no earlier version cannot be stale.
				level.Parts[i].Origin.Untraced, level.Parts[i].Origin.Save = false, draft.Save{}
			}
			agreeOnReferences(s, level)
			agreeOnInherited(s, level)
		}
		for _, m := range strays {
			if m.from.Name() == level.Name() && level.Model.Source(m.Key()) != nil {
				doubt(level, m.Key(), fmt.Sprintf("the model has it in %s, and Rodin at the level of %s", m.from.Name(), m.to.Name()))
			}
		}
		for from, to := range twins(level) {
			doubt(level, meaning.Key{Name: from}, fmt.Sprintf(
				"only the model has it, but it may be Rodin's %[2]s; if so, run `kaossync adopt` with --same %[1]s=%[2]s, and if not, take the model", from, to))
			doubt(level, meaning.Key{Name: to}, fmt.Sprintf("only Rodin has it, but it may be the model's %s; if not, take rodin", from))
		}
		for _, e := range level.Model.Entities {
			if link := level.Reading.Link(e.Key()); link != nil && link.Entity != nil && !level.IsLinked(e.Key()) {
				comparison{s, level, level.AsKept(e), link}.agree()
			}
		}
		s.Put(level)
	}
	j.Workspace = j.WithSide(s)
}

// doubt makes a conflict of an entity that only one side has here.
func doubt(level *draft.Level, key meaning.Key, reason string) {
	level.SetLink(key, draft.Doubted(trace.Link{}, meaning.AllFields, reason))
}

// A comparison is of one entity that both sides have.
type comparison struct {
	side  draft.Side
	level *draft.Level
	own   *meaning.Entity
	link  *backward.Link
}

// agree records, of each field, the value of the side that has less. The other side's then counts as an edit.
func (c comparison) agree() {
	ours, theirs := c.own.Values(), c.link.Entity.Values()
	if ours == theirs {
		return
	}
	wasOurs, wasTheirs := ours, theirs
	var clashing meaning.Fields
	for f := range meaning.FieldFormerName {
		switch c.standing(f, &ours, &theirs) {
		case onlyInModel:
			wasOurs[f] = theirs[f]
		case onlyInProject:
			wasTheirs[f] = ours[f]
		case partlyInEach:
			wasOurs[f], wasTheirs[f] = emptyList(f), emptyList(f)
		case disputed:
			clashing.Add(f)
		}
	}
	link := trace.Link{Origin: trace.Model, Labels: draft.LabelsOf(c.link)}
	if clashing != 0 {
		// A state with no sort shows as no base at all.
		wasOurs[meaning.FieldSort], wasTheirs[meaning.FieldSort] = "", ""
		link = draft.Doubted(link, clashing, "the model and Rodin disagree on it")
	}
	link.Model, link.Target = wasOurs.State(), wasTheirs.State()
	c.level.SetLink(c.own.Key(), link)
}

func emptyList(f meaning.Field) string {
	if f == meaning.FieldValue {
		return formula.New(formula.EmptySet).String()
	}
	return ""
}

func (c comparison) standing(f meaning.Field, ours, theirs *meaning.Values) standing {
	other := c.link.Entity
	switch {
	case ours[f] == theirs[f] || c.level.Same(f, c.own, other) || c.isReworded(f, func(n *formula.Node) *formula.Node { return n }):
		return same
	case c.isReworded(f, c.listed):
		// The two would part, unnoticed, with the enumeration's next item.
		return onlyInProject
	case f == meaning.FieldComment:
		return presence(ours[f], theirs[f])
	case c.own.Sort != other.Sort || f == meaning.FieldTheorem || f == meaning.FieldFormula:
		return disputed
	case f == meaning.FieldInit && !statesFirstValue(c.level.Model.Source(c.own.Key())):
		return onlyInProject
	case f >= meaning.FieldType && f <= meaning.FieldTypeConstant:
		return c.standingOfType(ours)
	case f == meaning.FieldInit || ours[f] == "" || theirs[f] == "":
		return presence(ours[f], theirs[f])
	}
	if _, isList := c.own.MergeList(f, emptyList(f), other); !isList || (f == meaning.FieldMembers && c.listsOtherwise()) {
		return disputed
	}
	switch {
	case !c.own.Shrinks(f, theirs[f]):
		return onlyInModel
	case !other.Shrinks(f, ours[f]):
		return onlyInProject
	}
	return partlyInEach
}

func presence(ours, theirs string) standing {
	switch {
	case theirs == "":
		return onlyInModel
	case ours == "":
		return onlyInProject
	}
	return disputed
}

// standingOfType treats a typing as one, since its fields exclude each other. A side that only lets the type follow from other formulas has none.
func (c comparison) standingOfType(ours *meaning.Values) standing {
	switch {
	case ours[meaning.FieldType] == "":
		return onlyInProject
	case c.link.Carrier(meaning.RoleType) == nil && c.link.Typing != backward.Stated:
		return onlyInModel
	}
	return disputed
}

// statesFirstValue reports whether an element gives its variable a first value, and does not leave it to the default.
func statesFirstValue(el *domainjson.Element) bool {
	return el.Initial.Form != domainjson.InitialDefault || len(el.Maplets)+len(el.Individuals) > 0 || el.LexicalForm != nil
}

// listsOtherwise reports whether both sides declare a name that only one lists as a member. To the other, it equals one of the rest.
func (c comparison) listsOtherwise() bool {
	ours, theirs := c.own.Members, c.link.Entity.Members
	return slices.ContainsFunc(slices.Concat(ours, theirs), func(member string) bool {
		key := meaning.Key{Name: member}
		return slices.Contains(ours, member) != slices.Contains(theirs, member) && c.level.Model.Entity(key) != nil && c.level.Reading.Link(key) != nil
	})
}

// isReworded reports whether a formula or a set says the same on both sides in other words, once both are expanded.
func (c comparison) isReworded(f meaning.Field, expand func(*formula.Node) *formula.Node) bool {
	ours, theirs := c.own.Node(f), c.link.Entity.Node(f)
	return draft.Rewordable.Has(f) && ours != nil && theirs != nil && senseOf(expand(ours)).is(senseOf(expand(theirs)))
}

// listed writes out the members of each enumeration on which the sides agree.
func (c comparison) listed(f *formula.Node) *formula.Node {
	lists := map[string]*formula.Node{}
	for _, name := range formula.FreeNames(f) {
		own, owner := c.level.Model.Lookup(name)
		if own == nil || len(own.Members) == 0 || name == c.own.Name || c.side.Level(owner.Name).Status != draft.Open {
			continue
		}
		if other := inProject(c.side.Level(owner.Name), own.Key()); other != nil && meaning.SameField(meaning.FieldMembers, own, other) {
			lists[name] = formula.New(formula.SetExtension)
			for _, member := range own.Members {
				lists[name].Args = append(lists[name].Args, formula.Name(member))
			}
		}
	}
	return formula.Substitute(f, lists)
}
