package merge

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/plan/finding"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/threeway"
	"kaossync/internal/syntax/diag"
	"kaossync/trace"
)

// Occasion is why a level is being synced.
type Occasion struct {
	// Edits are the model's, on their way to the level. IsSaved says that the model has taken edits from its Rodin files.
	Edits   []*Edit
	IsSaved bool
}

// Inheritance is Keeping, with the repeated first values and the witnesses that the model has since changed.
// One that the user wrote or edited is theirs: that is a conflict which the target always wins.
func Inheritance(s draft.Side, level *draft.Level, choices finding.Choices, stuck Stuck, occasion Occasion) []Inherited {
	all := Keeping(s, level, choices)
	if len(all) == 0 || hasForeignStart(level.Dynamic()) {
		return all
	}
	weighActions(level, all, stuck)
	if s.Side() == trace.Rodin {
		weighWitnesses(level, all, stuck, occasion)
	}
	return all
}

// Inheritances is the Inheritance of each open level, while there is no occasion and nothing is stuck.
func Inheritances(s draft.Side, choices finding.Choices) map[string][]Inherited {
	all := map[string][]Inherited{}
	for _, level := range s.Open() {
		all[level.Name()] = Inheritance(s, level, choices, nil, Occasion{})
	}
	return all
}

func weighActions(level *draft.Level, all []Inherited, stuck Stuck) {
	start := level.Dynamic().Content.Event(bsystem.Initialisation)
	if level.Dynamic().Data == nil {
		start = level.Frame(len(level.Parts) - 1).Event(bsystem.Initialisation)
	}
	if start != nil && start.Extended {
		return
	}
	repeated, modelAction := sync.OnceValue(level.FirstValues), level.ModelActions()
	// The model's actions no longer set a variable whose drop or deletion is held back.
	lingering := map[string]bool{}
	for _, i := range all {
		if i.Declared && !i.Wanted && i.Outcome != threeway.ToTarget {
			lingering[i.Name] = true
		}
	}
	// A merge in git can bring a variable from one branch into an initialisation that a drop on the other has stopped extending.
	hasAgreedDrop := slices.ContainsFunc(all, func(i Inherited) bool { return i.Now.IsDropped() && (i.Was.IsDropped() || i.Was == draft.Disputed) })
	for n := range all {
		i := &all[n]
		action := modelAction(i.Name)
		if action == nil || !i.Wanted || !i.Now.IsKept() || !i.followsModel() {
			continue
		}
		written := draft.Kept.WithCopy(action.Formula)
		if strings.HasPrefix(string(i.Was), string(written)) || stuck.inFirstValue(level, i.Name, action.Formula) {
			continue
		}
		has := repeated()[i.Name]
		if setsAny(has, lingering) {
			continue
		}
		wasExtended := hasAgreedDrop && (i.Was == draft.Kept || i.Was == draft.Disputed)
		isOurs := i.Was.IsCopy(has) || (has == nil && (i.Outcome == threeway.ToTarget || wasExtended))
		if isRenewed(formula.Same(has, action.Formula), isOurs) {
			i.NewAction = action
		}
		if i.Now = written; len(action.Formula.Args[0].Args) > 0 {
			i.Now = written.WithCopy(level.Target.ReadBack(action.Formula, level.Model))
		}
	}
}

// lacksFirstValueInB reports whether an edit is a new variable of B text that no action sets. One that cannot be read may set it.
func lacksFirstValueInB(level *draft.Level, e *Edit) bool {
	if level.Side() != trace.BSystem || e.HasBase || e.InModel != nil || e.InTarget == nil || e.InTarget.Sort != meaning.Variable || e.InTarget.Init != nil {
		return false
	}
	return !slices.ContainsFunc(level.Clauses(backward.Actions), func(action bsystem.Clause) bool {
		return action.Formula == nil || formula.Mentions(action.Formula, e.Key.Name)
	})
}

func setsAny(action *formula.Node, variables map[string]bool) bool {
	return len(variables) > 0 && action != nil && slices.ContainsFunc(formula.FreeNames(action), func(name string) bool { return variables[name] })
}

// isRenewed merges a copy whose original the model has changed.
func isRenewed(isSame, isOurs bool) bool {
	return threeway.Merge(threeway.Case{Same: isSame, ModelChanged: true, TargetChanged: !isOurs}) == threeway.ToTarget
}

func weighWitnesses(level *draft.Level, all []Inherited, stuck Stuck, occasion Occasion) {
	machine := level.Dynamic().Content
	for n := range all {
		i := &all[n]
		has := draft.WitnessIn(machine, i.Name)
		isOurs := (has == nil && i.Was == draft.Unwitnessed) || (has != nil && i.Was.IsDropped() && i.Was.IsCopy(has.Formula))
		if i.Now.IsKept() || i.Now == "" {
			i.NewWitness = isRenewed(has == nil, isOurs)
		}
		if !i.Now.IsDropped() || !slices.Contains(level.Model.Dropped, i.Name) || !i.followsModel() {
			continue
		}
		written, uses := draft.Unwitnessed, formula.Name(i.Name)
		if want := level.Model.Witness(i.Name); want != nil {
			isGlued := slices.ContainsFunc(occasion.Edits, func(e *Edit) bool { return slices.Contains(want.Glue, e.Key) })
			if i.Was == draft.Dropped.WithCopy(want.Unglued) && !isGlued {
				// The witness was synced beside these invariants, and nobody has asked for another.
				continue
			}
			if isOurs && has != nil && occasion.IsSaved && !isGlued && backward.Implies(has.Formula, want.Unglued) {
				// Only the gluing has changed, in a file that the user has just saved. The witness becomes theirs.
				isOurs = false
			}
			written, uses = draft.Dropped.WithCopy(want.Predicate), want.Predicate
		}
		if written != i.Was && !stuck.inFirstValue(level, i.Name, uses) {
			i.Now, i.NewWitness = written, isRenewed(machine.Event(bsystem.Initialisation) == nil, isOurs)
		}
	}
}

// WeakWitnesses warns of each generated witness in a level's machine that says too little for a proof.
func WeakWitnesses(level *draft.Level) (warnings []diag.Diagnostic) {
	for _, name := range level.Model.Dropped {
		want, has := level.Model.Witness(name), draft.WitnessIn(level.Dynamic().Content, name)
		if want == nil || has == nil || !formula.Same(has.Formula, want.Unglued) {
			continue
		}
		d := diag.Diagnostic{Severity: diag.Warning, Code: "weak-witness", Place: diag.Place{File: level.Dynamic().Path, Line: has.Origin.Line, Column: has.Origin.Column}}
		switch {
		case len(want.Glue) > 0:
			d.Message = fmt.Sprintf("the witness %s takes no account of %s, so the initialisation may not establish it", has.Label, want.Glue[0].Name)
			d.Hint = "change the witness to " + want.Predicate.String()
		case want.Partner != "":
			d.Message = fmt.Sprintf("the first values of %s and %s depend on each other, and Rodin lets no witness name both", name, want.Partner)
			d.Hint = fmt.Sprintf("make the witness give %s one value, or add a gluing invariant that does", has.Label)
		default:
			continue
		}
		warnings = append(warnings, d)
	}
	return warnings
}

// Unstarted tells of a level's variables that Rodin does not initialise, since the model and B text say more of them.
func Unstarted(level *draft.Level) []diag.Diagnostic {
	isUnread := func(action bsystem.Clause) bool { return action.Formula == nil }
	if level.Side() != trace.Rodin || level.Dynamic() == nil || level.IsSkimmed || slices.ContainsFunc(level.Clauses(backward.Actions), isUnread) {
		return nil
	}
	var names []string
	started := level.FirstValues()
	for _, link := range level.Reading.Links {
		if e := level.Model.Entity(link.Key); link.Entity != nil && e != nil && e.Sort == meaning.Variable && link.Entity.Sort == meaning.Variable && started[e.Name] == nil {
			names = append(names, e.Name)
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []diag.Diagnostic{{
		Severity: diag.Info, Code: "unstarted-variable", Place: diag.Place{File: level.Dynamic().Path},
		Message: "INITIALISATION does not set " + strings.Join(names, ", ") + ": Rodin allows any first value, but the model and B text only one that fits the typing",
		Hint:    "add an action in Rodin, or a first value to the model",
	}}
}

// inFirstValue reports whether a variable, or a name in its action, has an edit that cannot be carried yet.
func (s Stuck) inFirstValue(level *draft.Level, variable string, action *formula.Node) bool {
	return len(s) > 0 && slices.ContainsFunc(append(formula.FreeNames(action), variable), func(name string) bool {
		_, owner := level.Model.Lookup(name)
		return owner != nil && s.On(level.Side(), draft.ID{Level: owner.Name, Key: meaning.Key{Name: name}}) != ""
	})
}
