package goals

import (
	"fmt"

	"kaossync/internal/syntax/diag"
)

// warnOfSharedVariable points out premises that may contradict each other, and so prove anything.
func (r *reconciler) warnOfSharedVariable(l *level, o obligation) {
	assigner := map[string]string{}
	for _, name := range o.premises {
		for _, variable := range l.behaviour(name).assigned {
			if other := assigner[variable]; other != "" {
				r.warn("goal-shared-variable", l.place(l.events[name].Origin),
					fmt.Sprintf("%s and %s both assign %s, so theorem %s covers only the cases where they give it the same value",
						other, name, variable, o.label), "if one comes after the other, make them milestones")
			}
			assigner[variable] = name
		}
	}
}

// warnOfMissingGuards points out each OR sub-goal that nothing can exclude. While
// the other has no body either, that is only work still to do.
func (r *reconciler) warnOfMissingGuards(l *level, owed []obligation) {
	told := map[string]bool{}
	for _, o := range owed {
		if o.claim != excludesOther || told[o.conclusion] {
			continue
		}
		premise, excluded := l.behaviour(o.premises[0]), l.behaviour(o.conclusion)
		if premise.err != nil || excluded.err != nil || len(excluded.guards) > 0 {
			continue
		}
		told[o.conclusion] = true
		r.warn("goal-without-guard", l.place(l.events[o.conclusion].Origin),
			fmt.Sprintf("event %s has no guard, so %s cannot be proved", o.conclusion, o.label),
			"give it a guard that is false once another alternative has happened")
		if len(premise.guards)+len(premise.actions)+len(excluded.actions) == 0 {
			r.out.Diagnostics[len(r.out.Diagnostics)-1].Severity = diag.Info
		}
	}
}
