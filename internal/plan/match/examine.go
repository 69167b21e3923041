package match

import (
	"cmp"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
)

// examine fills in what the rest of the level says of a difference.
func (c *comparison) examine(d *Difference) {
	level := c.level
	holder := level.PartFor(d.Section())
	d.Disputed = d.Base.Disputed || (!d.HasBase && holder.Origin.Untraced)
	if d.Doubt = holder.Origin.Doubt; d.Base.Labels.Get(string(meaning.RoleDef)) != "" {
		d.Doubt = max(d.Doubt, level.Parts[0].Origin.Doubt)
	}
	d.WasRemoved = d.MayBeStale() && slices.Contains(level.Agreed.Links[draft.RemovedKey].Earlier.Pairs(), draft.Removal(d.Key))
	d.IsBeingEdited = c.isBeingEdited(d)
	if label, deleted := c.lostLabel(d, draft.LabelGone); deleted {
		d.DeletedFormula = cmp.Or(label, "initialisation")
	}
	if d.InTarget != nil {
		return
	}
	d.DeclaredAs, d.IsAbsorbed = level.Reading.Sort(d.Key.Name), holder.Data != nil && c.isAbsorbed(d)
	if d.IsOfName() && d.InModel != nil && c.isInherited(d.Key.Name) && !c.hasMoved(d.Key) {
		// It is on its way to a level above, which has no type for it yet.
		d.IsBeingEdited = true
	}
	if !d.IsOfName() {
		agreed := meaning.ValuesOf(d.Base.Target)
		d.IsStranded = d.IsBeingEdited && slices.ContainsFunc(level.Clauses(d.Section()), func(c bsystem.Clause) bool {
			return c.Label == d.Key.Name && c.Formula != nil && formula.Same(c.Formula, agreed.Node(meaning.FieldFormula)) &&
				c.Comment == agreed[meaning.FieldComment] && c.Theorem == (agreed[meaning.FieldTheorem] != "")
		})
		isEvent := d.Section() == backward.Invariants && level.Dynamic() != nil && level.Dynamic().Content.Event(d.Key.Name) != nil
		d.IsLabelTaken = isEvent || level.Reading.Status(d.Section(), d.Key.Name) != draft.LabelGone
	}
	d.HasExtensions = d.IsAbsorbed && d.hasOwnExtensions() && !d.InModel.IsKey
}

// hasOwnExtensions reports whether the model has an entry of the entity's own name, with x- keys.
func (d *Difference) hasOwnExtensions() bool {
	model := d.Dialect.Model
	source := model.Source(d.Key)
	return source != nil && source.Name == d.Key.Name && model.Doc.HasExtensions(source.ID)
}

func (c *comparison) isBeingEdited(d *Difference) bool {
	if len(c.level.Reading.Pending) == 0 {
		return false
	}
	_, isPending := c.lostLabel(d, draft.LabelPending)
	return isPending
}

// lostLabel returns a formula that said something of the entity, says it no more, and now has that status.
func (c *comparison) lostLabel(d *Difference, status draft.LabelStatus) (label string, found bool) {
	for _, pair := range d.Base.Labels.Pairs() {
		role, section := meaning.Role(pair.Key), d.Section()
		switch pair.Key {
		case draft.TypeConstantLabel:
			continue
		case draft.ImpliedLabel:
			role = meaning.RoleType
		case string(meaning.RoleDef):
			section = backward.Axioms
		case string(meaning.RoleInit):
			section = backward.Actions
		}
		// Another formula may have taken over the role, unless this one is only being edited.
		isReplaced := d.Link != nil && slices.ContainsFunc(d.Link.Carriers, func(carrier backward.Carrier) bool {
			mayTakeOver := status == draft.LabelGone && (!carrier.Implied || pair.Key == draft.ImpliedLabel)
			return carrier.Role == role && (carrier.Label == pair.Value || mayTakeOver)
		})
		if !isReplaced && c.level.Reading.Status(section, pair.Value) == status {
			return pair.Value, true
		}
	}
	return "", false
}

func (c *comparison) isAbsorbed(d *Difference) bool {
	level, name := c.level, d.Key.Name
	if !d.IsOfName() {
		return level.Reading.Status(d.Section(), name) != draft.LabelGone
	}
	owner := level.Reading.Link(meaning.Key{Name: draft.TypeConstantOwner(name)})
	return (owner != nil && owner.TypeConstant == name) || c.isInherited(name) || c.hasMoved(d.Key)
}

func (c *comparison) isInherited(name string) bool {
	return c.level.Variables[name] && c.side.VariablesAbove(c.level)[name]
}

// hasMoved reports whether the target now has a name in a level above or below.
func (c *comparison) hasMoved(key meaning.Key) bool {
	return slices.ContainsFunc(c.side.Levels, func(other *draft.Level) bool {
		if other.Status != draft.Open || other == c.level {
			return false
		}
		link := other.Reading.Link(key)
		return link != nil && link.Entity != nil && (other.Sees(c.level) || c.level.Sees(other)) && other.Model.Entity(key) == nil
	})
}
