// Package match answers which entities of the model and of a target are the same thing, though
// edited, renamed or moved, and how each differs from the state in which the two last agreed.
package match

import (
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Difference is an entity that is not as it was last agreed, in the model or in one target.
// It has all that the merge needs to know of it.
type Difference struct {
	draft.ID
	Dialect draft.Dialect
	// InModel is normal, with what the target keeps of its comment. It, Link and InTarget are nil where absent.
	InModel, InTarget *meaning.Entity
	Link              *backward.Link
	Base              trace.Link
	HasBase           bool

	ModelChanged, TargetChanged bool
	// Disputed says that nothing tells which side has changed.
	Disputed bool
	// Doubt says why its file may have been saved from an older copy, and WasRemoved that a sync once deleted it there.
	Doubt      draft.Doubt
	WasRemoved bool
	// IsBeingEdited says that one of its formulas has no meaning at present.
	IsBeingEdited bool
	// IsStranded says that a predicate is as it was agreed, and has lost its meaning only by what became of its names.
	IsStranded bool
	// DeletedFormula names a formula that said something of it, and is gone.
	DeletedFormula string
	// DeclaredAs is its sort in the target, which may declare a name that it does not type yet.
	DeclaredAs meaning.Sort
	// IsAbsorbed says that the target still has the formula or the name, but as part of another entity or level.
	IsAbsorbed bool
	// IsLabelTaken says that a predicate which the target lacks could not be added under its name.
	IsLabelTaken bool
	// HasExtensions says that its entry in the model has x- keys.
	HasExtensions bool
}

// Differences has those of one target, by level.
type Differences map[string][]*Difference

// SideID returns the entity's identity in its target.
func (d *Difference) SideID() draft.SideID { return draft.SideID{Side: d.Dialect.Side(), ID: d.ID} }

// MayBeStale reports whether its file may have been saved from an older copy.
func (d *Difference) MayBeStale() bool { return d.Doubt != 0 }

// IsOfName tells an identifier from a free-standing formula.
func (d *Difference) IsOfName() bool { return d.Key.Space == meaning.Names }

// IsOfVariable reports whether either side has the entity as a variable.
func (d *Difference) IsOfVariable() bool {
	return (d.InModel != nil && d.InModel.Sort == meaning.Variable) || (d.InTarget != nil && d.InTarget.Sort == meaning.Variable)
}

// IsDeclaredOnly reports whether the target has the name, but no type for it.
func (d *Difference) IsDeclaredOnly() bool {
	return d.InTarget == nil && d.Link != nil && d.Link.Declaration != nil
}

// Section is where the target has, had or would have the entity.
func (d *Difference) Section() backward.Section {
	if d.IsOfVariable() || d.Key.Space == meaning.InvariantLabels || d.Base.Target.Get("sort") == meaning.Variable.String() {
		return backward.Invariants
	}
	return backward.Axioms
}

// Place is where the level has the entity, or the file that would have it.
func (d *Difference) Place(level *draft.Level) diag.Place {
	place := diag.Place{File: level.PartFor(d.Section()).Path}
	switch {
	case d.Link == nil:
	case d.Link.Declaration != nil:
		place.Line, place.Column = d.Link.Declaration.Origin.Line, d.Link.Declaration.Origin.Column
	case d.InTarget != nil:
		origin := level.Clauses(d.Section())[d.Link.Carriers[0].Clause].Origin
		place.Line, place.Column = origin.Line, origin.Column
	}
	return place
}

// Side finds the differences of each open level. In the side that it returns, the links of all else have their present labels.
func Side(s draft.Side) (draft.Side, Differences) {
	relabelled, differences := s.Copy(), Differences{}
	for _, level := range s.Open() {
		if level.IsSkimmed {
			continue
		}
		c := comparison{side: s, level: level}
		c.run()
		if differences[level.Name()] = c.found; len(c.relabelled) > 0 {
			level = level.Copy()
			for key, link := range c.relabelled {
				level.SetLink(key, link)
			}
			relabelled.Put(level)
		}
	}
	return relabelled, differences
}

type comparison struct {
	side       draft.Side
	level      *draft.Level
	found      []*Difference
	relabelled map[meaning.Key]trace.Link
}

func (c *comparison) run() {
	model, reading := c.level.Model, c.level.Reading
	for _, link := range reading.Links {
		c.compare(link.Key, model.Entity(link.Key), link)
	}
	for _, e := range model.Entities {
		if reading.Link(e.Key()) == nil && !c.level.IsBuiltIn(e) {
			c.compare(e.Key(), e, nil)
		}
	}
	var gone []trace.Key
	for key := range c.level.Agreed.Links {
		if entity, ok := draft.EntityKey(key); ok && model.Entity(entity) == nil && reading.Link(entity) == nil {
			gone = append(gone, key)
		}
	}
	for _, key := range slices.SortedFunc(slices.Values(gone), trace.Key.Compare) {
		entity, _ := draft.EntityKey(key)
		c.compare(entity, nil, nil)
	}
}

func (c *comparison) compare(key meaning.Key, inModel *meaning.Entity, link *backward.Link) {
	level := c.level
	d := Difference{ID: draft.ID{Level: level.Name(), Key: key}, Dialect: level.Dialect, Link: link}
	if d.Base, d.HasBase = level.Agreed.Links[draft.LinkKey(key)]; link != nil {
		d.InTarget = link.Entity
	}
	d.ModelChanged, d.TargetChanged = level.StateOf(inModel) != d.Base.Model, level.Reading.States[d.InTarget] != d.Base.Target
	if d.HasBase && !d.Base.Disputed && inModel != nil && d.InTarget != nil && !d.ModelChanged && !d.TargetChanged {
		c.relabel(&d)
		return
	}
	found := d
	found.InModel = level.AsKept(inModel)
	c.examine(&found)
	c.found = append(c.found, &found)
}

// relabel follows a formula that the user gave another label.
func (c *comparison) relabel(d *Difference) {
	link := draft.WithHint(d.Base, d.Link)
	if labels := draft.LabelsOf(d.Link); labels != link.Labels && !c.isBeingEdited(d) {
		link.Labels = labels
	}
	if link == d.Base {
		return
	}
	if c.relabelled == nil {
		c.relabelled = map[meaning.Key]trace.Link{}
	}
	c.relabelled[d.Key] = link
}
