package reconcile

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/trace"
)

// unwitnessed is a dropped variable whose first value needs no witness.
const unwitnessed = dropped + ":none"

func isWitnessOf(variable string) func(bsystem.Clause) bool {
	return func(witness bsystem.Clause) bool { return witness.Label == variable+"'" }
}

// witnessIn returns the initialisation's witness for a variable, or nil.
func witnessIn(machine *bsystem.Component, variable string) *bsystem.Clause {
	if start := machine.Event(bsystem.Initialisation); start != nil {
		if i := slices.IndexFunc(start.Witnesses, isWitnessOf(variable)); i >= 0 {
			return &start.Witnesses[i]
		}
	}
	return nil
}

// compareWitnesses finds the witnesses that the model has since changed. One that the user wrote or edited is theirs.
func (v *view) compareWitnesses(all []inheritedVariable) {
	machine := v.dynamic().component
	if v.side.Side() != trace.Rodin || v.isForeign(v.dynamic()) {
		return
	}
	for n := range all {
		i := &all[n]
		if i.was.isDropped() && (i.now.isKept() || i.now == "") {
			has := witnessIn(machine, i.name)
			i.newWitness = has != nil && i.was.isCopy(has.Formula)
		}
		if !i.now.isDropped() || !slices.Contains(v.level.Dropped, i.name) || (i.outcome != agreed && i.outcome != toTarget) {
			continue
		}
		written, uses := unwitnessed, formula.Name(i.name)
		if want := witnessIn(v.generated[len(v.generated)-1], i.name); want != nil {
			written, uses = dropped+inheritance(actionDigest(want.Formula)), want.Formula
		}
		if written == i.was || v.isStuck(i.name, uses) {
			continue
		}
		has := witnessIn(machine, i.name)
		isOurs := (has == nil && i.was == unwitnessed) || (has != nil && i.was.isDropped() && i.was.isCopy(has.Formula))
		i.now, i.newWitness = written, isOurs && machine.Event(bsystem.Initialisation) != nil
	}
}

func (e *edit) renewWitness(machine *bsystem.Component, variable string) {
	start := machine.Event(bsystem.Initialisation)
	switch want, has := witnessIn(e.generated[len(e.generated)-1], variable), witnessIn(machine, variable); {
	case want == nil:
		start.Witnesses = slices.DeleteFunc(start.Witnesses, isWitnessOf(variable))
	case has == nil:
		start.Witnesses = append(start.Witnesses, *want)
	default:
		has.Text, has.Formula = "", want.Formula
	}
}
