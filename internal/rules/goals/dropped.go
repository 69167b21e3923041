package goals

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// ParameterFor returns the name that stands for a dropped variable in a goal machine, unless it is taken.
func ParameterFor(variable string) string { return variable + "_abstract" }

// eventStating returns an event whose last guard is a statement, as a theorem. A goal machine cannot
// name a dropped variable, so each becomes a parameter, with the invariants about it as guards.
func (l *level) eventStating(statement *formula.Node) bsystem.Event {
	dropped, invariants := l.gluedTo(filtered(formula.FreeNames(statement), l.drops))
	var event bsystem.Event
	parameters, taken := map[string]*formula.Node{}, map[string]bool{}
	inScope := func(name string) bool { return taken[name] || l.declares(name) }
	for _, variable := range dropped {
		name := freshName(ParameterFor(variable), inScope)
		parameters[variable], taken[name] = formula.Name(name), true
		event.Parameters = append(event.Parameters, bsystem.Declaration{Name: name})
	}
	labels := map[string]bool{TheoremLabel: true}
	for _, invariant := range invariants {
		label := freshName(invariant.Label, func(label string) bool { return labels[label] })
		labels[label] = true
		event.Guards = append(event.Guards, bsystem.Clause{Label: label, Formula: unshadow(formula.Substitute(invariant.Formula, parameters), inScope)})
	}
	event.Guards = append(event.Guards, bsystem.Clause{Label: TheoremLabel, Formula: unshadow(formula.Substitute(statement, parameters), inScope), Theorem: true})
	return event
}

// gluedTo returns the invariants about some dropped variables, from the top machine down.
// Variables that they tie those to, and that are gone as well, are added and followed in turn.
func (l *level) gluedTo(dropped []string) (variables []string, invariants []bsystem.Clause) {
	if len(dropped) == 0 {
		return nil, nil
	}
	var all []bsystem.Clause
	gone := map[string]bool{}
	for at := l; at.readable(); at = at.parent {
		all = append(filtered(at.Component.Invariants, func(c bsystem.Clause) bool { return c.Formula != nil && !at.isGoalTheorem(c) }), all...)
		for name := range at.variables {
			gone[name] = !l.variables[name]
		}
	}
	variables = dropped
	isAbout := func(c bsystem.Clause) bool {
		return slices.ContainsFunc(variables, func(name string) bool { return formula.Mentions(c.Formula, name) })
	}
	for known := 0; known < len(variables); {
		known, invariants = len(variables), filtered(all, isAbout)
		for _, invariant := range invariants {
			for _, name := range formula.FreeNames(invariant.Formula) {
				if gone[name] && !slices.Contains(variables, name) {
					variables = append(variables, name)
				}
			}
		}
	}
	return variables, invariants
}
