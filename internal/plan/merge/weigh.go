package merge

import (
	"cmp"
	"fmt"
	"slices"

	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/plan/match"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/threeway"
	"kaossync/trace"
)

// Outcome is what becomes of a difference.
type Outcome uint8

// The outcomes of the table, and those of an edit that cannot be made yet.
const (
	Agreed   = Outcome(threeway.Agreed)
	ToModel  = Outcome(threeway.ToModel)
	ToTarget = Outcome(threeway.ToTarget)
	Conflict = Outcome(threeway.Conflict)
	// Waiting is left alone while the target's side of it is pending.
	Waiting = Conflict + 1
	// Held is an edit that depends on something in conflict or pending.
	Held = Conflict + 2
)

// Verdict is what the merge makes of a difference.
type Verdict struct {
	Outcome Outcome
	// Merged is the model's entity once the target's edits are in it; nil deletes it.
	Merged *meaning.Entity
	// ToModel, ToTarget and Clashing sort the fields. A list that both sides changed goes to the model, and then back.
	ToModel, ToTarget, Clashing meaning.Fields
	Reason                      string
	Users                       []string
}

// Decision is the user's answer to a conflict over some fields of an entity.
type Decision struct {
	Winner trace.Side
	Fields meaning.Fields
}

func conflictOver(fields meaning.Fields, reason string) Verdict {
	return Verdict{Outcome: Conflict, Clashing: fields, Reason: reason}
}

// A scale weighs one difference.
type scale struct {
	*match.Difference
	decided Decision
	// mayDelete says that a deletion in the target needs no confirmation.
	mayDelete bool
}

// Weigh gives a difference its verdict. The rows of this table are in docs/sync.md.
func Weigh(d *match.Difference, decided Decision, propagateDeletions bool) Verdict {
	s := scale{d, decided, propagateDeletions && !d.MayBeStale()}
	isAgreed := d.HasBase && !d.Base.Disputed
	// A doubt over the model's deletion outlasts a time in which the target's formula has no meaning.
	isDeletionInDoubt := d.InModel == nil && d.InTarget == nil && !d.Base.Model.IsZero()
	switch {
	case isAgreed && d.IsStranded && d.ModelChanged && d.InModel != nil:
		return Verdict{Outcome: ToTarget, ToTarget: meaning.AllFields}
	case isAgreed && d.IsDeclaredOnly(), (isAgreed || isDeletionInDoubt) && d.IsBeingEdited:
		return Verdict{Outcome: Waiting}
	case d.InModel == nil && d.InTarget == nil && d.Link != nil && d.Link.TypeConstant != "" && !d.IsDeclaredOnly():
		// Only its type constant is left.
		return Verdict{Outcome: ToTarget, ToTarget: meaning.AllFields}
	case d.InModel == nil && d.InTarget == nil:
		return Verdict{Outcome: Agreed}
	case d.InModel != nil && d.InTarget != nil:
		return s.fields(d.Dialect.Model.Entity(d.Key).Normal())
	case d.IsLabelTaken && decided.Winner != d.Dialect.Side() && (!isAgreed || decided.Winner != ""):
		return Verdict{Outcome: Held, Reason: "another formula or an event in " + s.title() + " has that label; rename one of the two"}
	case d.IsDeclaredOnly() && !d.HasBase && !d.Disputed && decided.Winner == "" && d.DeclaredAs != d.InModel.Sort:
		return Verdict{Outcome: Held, Reason: s.title() + " already declares that name as something else; rename one of the two"}
	case d.IsDeclaredOnly() && !d.HasBase && decided.Winner == "" && !slices.Contains([]string{"", d.InModel.Comment}, d.Dialect.Target.Comment(d.Link.Declaration.Comment)):
		return Verdict{Outcome: Held, Reason: s.title() + " already declares that name, with a comment that would be lost; give it a type there, or the same comment in the model"}
	default:
		return s.presence()
	}
}

func (s scale) title() string { return s.Dialect.Target.Title() }

// presence merges an entity that only one side has.
func (s scale) presence() Verdict {
	doubt := s.doubtOfPresence()
	switch threeway.Merge(threeway.Case{
		ModelChanged: s.ModelChanged, TargetChanged: s.TargetChanged, Unknown: s.Disputed || s.decided.Winner != "",
		Doubtful: doubt != "", Choice: finding.Direction(s.decided.Winner, s.Dialect.Side()),
	}) {
	case threeway.ToModel:
		return Verdict{Outcome: ToModel, Merged: s.InTarget, ToModel: meaning.AllFields}
	case threeway.ToTarget:
		return Verdict{Outcome: ToTarget, ToTarget: meaning.AllFields}
	}
	switch {
	case s.Disputed && !s.isContested():
		return conflictOver(meaning.AllFields, s.reasonOfDispute("only one side has it, and nothing says whether it was added there or deleted on the other"))
	case !s.ModelChanged && !s.Disputed:
		return conflictOver(meaning.AllFields, doubt)
	case s.InTarget == nil:
		return conflictOver(meaning.AllFields, "changed in the model, and deleted in "+s.title())
	default:
		return conflictOver(meaning.AllFields, "deleted in the model, and changed in "+s.title())
	}
}

// doubtOfPresence says why the user has to confirm that the target added or deleted the entity, or is "".
func (s scale) doubtOfPresence() string {
	switch {
	case s.InTarget != nil && s.WasRemoved:
		return "it was deleted, and is back in a file that " + s.title() + " may have saved from an older copy"
	case s.InTarget != nil || s.mayDelete:
		return ""
	case !s.IsAbsorbed:
		return fmt.Sprintf("deleted in %s; take %s to delete it everywhere, or model to bring it back", s.title(), s.Dialect.Side())
	case s.HasExtensions:
		return "it has moved or taken another form in " + s.title() + ", and its x- keys in the model would not follow; move it in the model too, or take " + string(s.Dialect.Side()) + " to lose them"
	default:
		return ""
	}
}

// fields merges the target's edits into an entity of the model, field by field.
func (s scale) fields(model *meaning.Entity) Verdict {
	kept := s.Dialect.AsKept(model)
	inModel, inTarget := kept.Values(), s.InTarget.Values()
	wasInModel, wasInTarget := meaning.ValuesOf(s.Base.Model), meaning.ValuesOf(s.Base.Target)
	result := Verdict{Merged: model}
	_, undone := draft.UndoneIn(s.Base)
	for f := range meaning.FieldFormerName {
		c := threeway.Case{ModelChanged: inModel[f] != wasInModel[f], TargetChanged: inTarget[f] != wasInTarget[f], Unknown: !s.HasBase || s.Base.Model.IsZero()}
		c.Unknown = c.Unknown || (s.Base.Disputed && (undone == 0 || undone.Has(f)))
		if f == meaning.FieldInit && c.TargetChanged && model.InitIsAny && wasInModel[meaning.FieldInitIsAny] != "" {
			// "Any value" is spelt after the type, so it can change without the modeller touching it.
			c.ModelChanged = false
		}
		if s.decided.Fields.Has(f) {
			c.Unknown, c.Choice = true, finding.Direction(s.decided.Winner, s.Dialect.Side())
			isOnlyEdit := c.TargetChanged && (!s.isContested() || !undone.Has(f)) && (!c.ModelChanged || s.Base.Model.IsZero() || s.decided.Fields == meaning.AllFields)
			if f == meaning.FieldComment && s.decided.Winner == trace.BSystem && isOnlyEdit {
				// B text has no comments, so taking it is no choice against an edit of one.
				c.Choice = threeway.ToModel
			}
		}
		if !c.Unknown && !c.ModelChanged && !c.TargetChanged {
			continue
		}
		doubt := s.doubtOfField(f, wasInTarget[f], inTarget[f])
		c.Same, c.Doubtful = inModel[f] == inTarget[f] || s.Dialect.Same(f, kept, s.InTarget), doubt != ""
		switch threeway.Merge(c) {
		case threeway.ToTarget:
			result.ToTarget.Add(f)
		case threeway.ToModel:
			result.ToModel.Add(f)
			result.Merged = result.Merged.With(f, s.InTarget)
		case threeway.Conflict:
			merged, isList := result.Merged.MergeList(f, wasInTarget[f], s.InTarget)
			if isList = isList && !c.Unknown; isList && !c.Doubtful {
				result.Merged = merged
				result.ToModel.Add(f)
				result.ToTarget.Add(f)
				continue
			}
			if result.Clashing.Add(f); isList || (!c.Unknown && !c.ModelChanged) {
				result.Reason = doubt
			}
		}
	}
	return s.conclude(result, &inModel, &inTarget)
}

func (s scale) conclude(result Verdict, inModel, inTarget *meaning.Values) Verdict {
	if result.ToModel != 0 && result.Clashing == 0 {
		// Some fields exist only for some sorts and types, so edits of different fields can still exclude each other.
		merged := s.Dialect.AsKept(result.Merged).Values()
		for f := range meaning.FieldFormerName {
			toModel, toTarget := result.ToModel.Has(f), result.ToTarget.Has(f)
			if (toModel && !toTarget && merged[f] != inTarget[f]) || (toTarget && !toModel && merged[f] != inModel[f]) {
				result.Clashing = result.ToModel | result.ToTarget
			}
		}
	}
	switch {
	case result.Clashing != 0:
		if result.Outcome = Conflict; result.Reason == "" {
			result.Reason = s.reasonOfClash()
		}
	case result.ToModel != 0:
		if result.Outcome = ToModel; s.InTarget.Init == nil && result.Merged.InitIsAny {
			result.Merged = result.Merged.With(meaning.FieldInit, s.InTarget)
		}
	case result.ToTarget != 0:
		result.Outcome = ToTarget
	}
	return result
}

func (s scale) reasonOfClash() string {
	switch {
	case s.Disputed && !s.isContested():
		return s.reasonOfDispute("the two sides differ, and no trace says which of them changed")
	case !s.HasBase:
		return "added, in different ways, to the model and to " + s.title()
	default:
		return "changed in the model and in " + s.title()
	}
}

func (s scale) isContested() bool {
	side, fields := draft.UndoneIn(s.Base)
	return side == "" && fields != 0 && draft.DoubtOf(s.Base) == ""
}

func (s scale) reasonOfDispute(otherwise string) string {
	side, fields := draft.UndoneIn(s.Base)
	if fields == 0 || side == "" {
		return cmp.Or(draft.DoubtOf(s.Base), otherwise)
	}
	where, other := "the model", s.Dialect.Side()
	if side != trace.Model {
		where, other = s.title(), trace.Model
	}
	return fmt.Sprintf("%s lacks a change to it that was made elsewhere, so its file may be late, or saved from an older copy; take %s to keep that change, or %s if undoing it was meant", where, other, side)
}

// doubtOfField says how a field's new value in the target may come from a deletion or a stale save, or is "".
func (s scale) doubtOfField(f meaning.Field, was, now string) string {
	switch {
	case s.DeletedFormula != "" && f != meaning.FieldComment && !s.mayDelete:
		return fmt.Sprintf("its formula %s was deleted in %s; take %s to do without it everywhere, or model to bring it back", s.DeletedFormula, s.title(), s.Dialect.Side())
	case !s.MayBeStale():
		return ""
	case s.InTarget.Shrinks(f, was) || slices.Contains(s.Base.Earlier.Pairs(), trace.Pair{Key: f.String(), Value: draft.Digest(now)}):
		return fmt.Sprintf("it went back to an earlier state in a file that %s may have saved from an older copy", s.title())
	case s.Doubt == draft.Foreign && s.Base.Earlier.Get(f.String()) != "":
		return fmt.Sprintf("changed in a file that %s may have saved from a copy older than the model's last change", s.title())
	default:
		return ""
	}
}
