package reconcile

import (
	"fmt"
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

type outcome uint8

const (
	// agreed needs no edit, only a new agreed state.
	agreed outcome = iota
	toModel
	toTarget
	conflicting
	// waiting is left alone while the target's side of it is pending.
	waiting
	// held is an edit that depends on something in conflict or pending.
	held
)

// A verdict is what the three-way merge makes of a difference.
type verdict struct {
	outcome outcome
	// merged is the model's entity after a pull; nil deletes it.
	merged *meaning.Entity
	// pulled, pushed and clashing sort the fields; a list that both sides changed is pulled, and pushed afterwards.
	pulled, pushed, clashing fieldSet
	reason                   string
	users                    []string
}

// A decision is the user's answer to a conflict over some fields of an entity.
type decision struct {
	winner trace.Side
	fields fieldSet
}

func conflictOver(fields fieldSet, reason string) verdict {
	return verdict{outcome: conflicting, clashing: fields, reason: reason}
}

// weigh applies the table of the three-way merge. Its rows are in docs/sync.md.
func (d *difference) weigh() verdict {
	v := d.view
	decided := v.side.planner.decided[d.id()]
	isDeclaredOnly := d.target == nil && d.link != nil && d.link.Declaration != nil
	switch {
	case d.hasBase && !d.base.Disputed && (isDeclaredOnly || v.isBroken(d)):
		return verdict{outcome: waiting}
	case d.model == nil && d.target == nil:
		if d.link != nil && d.link.TypeConstant != "" && !isDeclaredOnly {
			return verdict{outcome: toTarget, pushed: allFields}
		}
		return verdict{outcome: agreed}
	case d.model != nil && d.target != nil:
		return d.weighFields(decided)
	case decided.winner == v.side.Side():
		return verdict{outcome: toModel, merged: d.target, pulled: allFields}
	case d.target == nil && d.isLabelTaken():
		return verdict{outcome: held, reason: "another formula in " + v.side.Title() + " has that label"}
	case decided.winner != "":
		return verdict{outcome: toTarget, pushed: allFields}
	case d.isDisputed():
		return conflictOver(allFields, "only one side has it, and nothing says whether it was added there or deleted on the other")
	case d.target == nil:
		return d.weighAbsentInTarget(isDeclaredOnly)
	default:
		return d.weighAbsentInModel()
	}
}

func (d *difference) isDisputed() bool {
	return d.base.Disputed || (!d.hasBase && d.view.partFor(d.section()).unlinked)
}

func (d *difference) mayBeStale() bool {
	return slices.ContainsFunc(d.view.parts, func(pt *part) bool {
		return pt.unknownStamp && (pt == d.view.partFor(d.section()) || d.base.Labels.Get(string(meaning.RoleDef)) != "")
	})
}

// isLabelTaken reports whether a predicate that the target lacks could not be added under its name.
func (d *difference) isLabelTaken() bool {
	if d.key.Space == meaning.Names || (d.hasBase && !d.base.Disputed && d.view.side.planner.decided[d.id()].winner == "") {
		return false
	}
	machine := d.view.dynamic().content()
	return d.view.labelStatus(d.section(), d.key.Name) != labelGone || (d.section() == backward.Invariants && machine.Event(d.key.Name) != nil)
}

func (d *difference) isModelChanged() bool {
	values := d.model.Values()
	return values.State() != d.base.Model
}

func (d *difference) weighAbsentInTarget(isDeclaredOnly bool) verdict {
	title := d.view.side.Title()
	switch {
	case !d.hasBase && isDeclaredOnly && d.view.reading.Sort(d.key.Name) != d.model.Sort:
		return verdict{outcome: held, reason: title + " already declares that name as something else"}
	case !d.hasBase:
		return verdict{outcome: toTarget, pushed: allFields}
	case d.isModelChanged():
		return conflictOver(allFields, "changed in the model, and deleted in "+title)
	case d.isAbsorbed() && !d.mayDelete() && d.hasExtensions():
		return conflictOver(allFields, "it has moved or taken another form in "+title+", and its x- keys in the model would not follow")
	case d.isAbsorbed() || d.mayDelete():
		return verdict{outcome: toModel, pulled: allFields}
	default:
		return conflictOver(allFields, "deleted in "+title)
	}
}

// isAbsorbed reports whether the target still has the formula or the name, but as part of another entity or level.
func (d *difference) isAbsorbed() bool {
	if d.key.Space != meaning.Names {
		return d.view.labelStatus(d.section(), d.key.Name) != labelGone
	}
	owner := d.view.reading.Link(meaning.Key{Name: typeConstantOwner(d.key.Name)})
	return (owner != nil && owner.TypeConstant == d.key.Name) || (d.view.variables[d.key.Name] && d.view.variablesAbove()[d.key.Name]) || d.hasMoved()
}

// hasMoved reports whether the target now has the name in a level above or below.
func (d *difference) hasMoved() bool {
	return slices.ContainsFunc(d.view.side.active(), func(other *view) bool {
		link := other.reading.Link(d.key)
		return other != d.view && link != nil && link.Entity != nil && (other.sees(d.view) || d.view.sees(other)) && other.level.Entity(d.key) == nil
	})
}

func (d *difference) hasExtensions() bool {
	source := d.view.level.Source(d.key)
	return source != nil && source.Name == d.key.Name && d.view.level.Doc.HasExtensions(source.ID)
}

func (d *difference) mayDelete() bool {
	return d.view.side.planner.in.PropagateDeletions && !d.mayBeStale()
}

func (d *difference) weighAbsentInModel() verdict {
	v := d.view
	switch {
	case !d.hasBase && d.mayBeStale() && slices.Contains(v.base.Links[removedKey].Earlier.Pairs(), removal(d.key)):
		return conflictOver(allFields, "it was deleted, and is back in a file that "+v.side.Title()+" may have saved from an older copy")
	case !d.hasBase:
		return verdict{outcome: toModel, merged: d.target, pulled: allFields}
	case v.states[d.target] != d.base.Target:
		return conflictOver(allFields, "deleted in the model, and changed in "+v.side.Title())
	default:
		return verdict{outcome: toTarget, pushed: allFields}
	}
}

func removal(key meaning.Key) trace.Pair {
	return trace.Pair{Key: string(linkKey(key).Kind), Value: key.Name}
}

func (d *difference) weighFields(decided decision) verdict {
	return d.mergeInto(d.view.level.Entity(d.key).Normal(), decided)
}

// mergeInto merges the target's edits into an entity of the model, field by field.
func (d *difference) mergeInto(model *meaning.Entity, decided decision) verdict {
	kept := d.view.side.asKept(model)
	inModel, inTarget := kept.Values(), d.target.Values()
	wasInModel, wasInTarget := meaning.ValuesOf(d.base.Model), meaning.ValuesOf(d.base.Target)
	isKnown := d.hasBase && !d.base.Disputed
	result := verdict{merged: model}
	for f := range meaning.FieldFormerName {
		modelChanged, targetChanged := !isKnown || inModel[f] != wasInModel[f], !isKnown || inTarget[f] != wasInTarget[f]
		if f == meaning.FieldInit && isKnown && targetChanged && model.InitIsAny && wasInModel[meaning.FieldInitIsAny] != "" {
			// "Any value" is spelt after the type, so it can change without the modeller touching it.
			modelChanged = false
		}
		if decided.fields.has(f) {
			targetChanged = decided.winner == d.view.side.Side()
			modelChanged = !targetChanged
		}
		switch {
		case (!modelChanged && !targetChanged) || inModel[f] == inTarget[f] || d.view.same(f, kept, d.target):
		case !targetChanged:
			result.pushed.add(f)
		case !modelChanged && (decided.fields.has(f) || !d.isDoubtful(f, wasInTarget[f], inTarget[f], &result)):
			result.pulled.add(f)
			result.merged = result.merged.With(f, d.target)
		default:
			if merged, ok := result.merged.MergeList(f, wasInTarget[f], d.target); ok && isKnown && modelChanged && !d.isDoubtful(f, wasInTarget[f], inTarget[f], &result) {
				result.merged = merged
				result.pulled.add(f)
				result.pushed.add(f)
			} else {
				result.clashing.add(f)
			}
		}
	}
	return d.conclude(result, &inModel, &inTarget)
}

func (d *difference) conclude(result verdict, inModel, inTarget *meaning.Values) verdict {
	if result.pulled != 0 && result.clashing == 0 {
		// Some fields exist only for some sorts and types, so edits of different fields can still exclude each other.
		merged := d.view.side.asKept(result.merged).Values()
		for f := range meaning.FieldFormerName {
			pulled, pushed := result.pulled.has(f), result.pushed.has(f)
			if (pulled && !pushed && merged[f] != inTarget[f]) || (pushed && !pulled && merged[f] != inModel[f]) {
				result.clashing = result.pulled | result.pushed
			}
		}
	}
	switch {
	case result.clashing != 0:
		result.outcome = conflicting
		if result.reason == "" {
			result.reason = "changed in the model and in " + d.view.side.Title()
			if d.isDisputed() {
				result.reason = "the two sides differ, and no trace says which of them changed"
			} else if !d.hasBase {
				result.reason = "added, in different ways, to the model and to " + d.view.side.Title()
			}
		}
	case result.pulled != 0:
		result.outcome = toModel
		if d.target.Init == nil && result.merged.InitIsAny {
			result.merged = result.merged.With(meaning.FieldInit, d.target)
		}
	case result.pushed != 0:
		result.outcome = toTarget
	}
	return result
}

// isDoubtful reports whether a field's new value in the target comes from a deletion, or perhaps from a stale save.
func (d *difference) isDoubtful(f meaning.Field, was, now string, result *verdict) bool {
	title := d.view.side.Title()
	if label, deleted := d.lostLabel(labelGone); deleted && f != meaning.FieldComment && !d.mayDelete() {
		if label == "" {
			label = "initialisation"
		}
		result.reason = fmt.Sprintf("its formula %s was deleted in %s", label, title)
		return true
	}
	if d.mayBeStale() && (d.target.Shrinks(f, was) || slices.Contains(d.base.Earlier.Pairs(), trace.Pair{Key: f.String(), Value: digest(now)})) {
		result.reason = fmt.Sprintf("it went back to an earlier state in a file that %s may have saved from an older copy", title)
		return true
	}
	if d.mayBeStale() && d.base.Earlier.Get(f.String()) != "" {
		result.reason = fmt.Sprintf("changed in a file that %s may have saved from a copy older than the model's last change", title)
		return true
	}
	return false
}

func (d *difference) same(f meaning.Field) bool { return d.view.same(f, d.model, d.target) }

// same reports whether the target says in a field what the model does, as far as it can.
func (v *view) same(f meaning.Field, model, inTarget *meaning.Entity) bool {
	if meaning.SameField(f, model, inTarget) {
		return true
	}
	node, read := model.Node(f), inTarget.Node(f)
	if node == nil || read == nil {
		return false
	}
	if node.Op.Category() == formula.Expression {
		node, read = formula.New(formula.Equal, node, node), formula.New(formula.Equal, read, read)
	}
	return formula.Same(v.side.ReadBack(node, v.level), read)
}

// agree records the present state of both sides, but for the fields that have yet to be pushed.
func (d *difference) agree(model *meaning.Entity) {
	v := d.view
	if model == nil || d.target == nil {
		// A type constant that is left behind still has to go.
		if d.link == nil || d.link.TypeConstant == "" || d.link.Declaration != nil {
			v.forget(d.key)
		}
		return
	}
	inModel, inTarget := v.side.asKept(model).Values(), d.target.Values()
	wasInModel, wasInTarget := meaning.ValuesOf(d.base.Model), meaning.ValuesOf(d.base.Target)
	for f := range meaning.FieldCount {
		if d.pushed.has(f) && d.pulled.has(f) {
			inModel[f] = inTarget[f]
		} else if d.pushed.has(f) {
			inModel[f], inTarget[f] = wasInModel[f], wasInTarget[f]
		}
	}
	link := d.base
	if link.Origin == "" {
		link.Origin = trace.Model
	}
	link.Disputed, link.Labels, link.Model, link.Target = false, labelsOf(d.link), inModel.State(), inTarget.State()
	v.base.Links[linkKey(d.key)] = link
	v.noteHint(d.link)
}
