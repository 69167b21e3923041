package draft

import (
	"maps"

	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// doubtLabel holds, in Link.Earlier, why a model and a project could not be joined on an entity.
const doubtLabel = "doubt"

// Doubted returns a link that is disputed in some fields, for a reason that its conflict is to give.
func Doubted(link trace.Link, fields meaning.Fields, reason string) trace.Link {
	link = Undone(link, "", fields)
	link.Earlier = Remember(link.Earlier, trace.Pair{Key: doubtLabel, Value: reason})
	return link
}

// DoubtOf returns the reason of a link that is Doubted, or "".
func DoubtOf(link trace.Link) string { return link.Earlier.Get(doubtLabel) }

// Rewordable has the fields that a join may find to say the same in other words.
const Rewordable = meaning.Fields(1<<meaning.FieldType | 1<<meaning.FieldDomain | 1<<meaning.FieldRange | 1<<meaning.FieldFormula)

// Reworded returns the fields that the model and the target have agreed to word differently.
func Reworded(link trace.Link) (fields meaning.Fields) {
	if link.Model == link.Target {
		return 0
	}
	inModel, inTarget := meaning.ValuesOf(link.Model), meaning.ValuesOf(link.Target)
	for f := range meaning.FieldFormerName {
		if Rewordable.Has(f) && inModel[f] != inTarget[f] {
			fields.Add(f)
		}
	}
	return fields
}

// WithoutTarget returns the traces less all that was agreed with one target.
func (t Traces) WithoutTarget(side trace.Side) Traces {
	for _, level := range t.Names() {
		edited := t.Of(level)
		if edited.Targets[side] == nil {
			continue
		}
		edited.Targets = maps.Clone(edited.Targets)
		delete(edited.Targets, side)
		t = t.copy()
		t.edited[level] = edited
	}
	return t
}
