package reconcile

import (
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/target"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// brokenEvents lists the user's Rodin events that a push would make invalid: it declares the
// name of a parameter, or changes a type under a formula. Events of B text are not read.
func (d *difference) brokenEvents() (broken []string) {
	v := d.view
	if v.side.Side() != trace.Rodin || d.model == nil || d.key.Space != meaning.Names {
		return nil
	}
	if d.target == nil {
		for _, owner := range v.side.parameterOwners()[d.key.Name] {
			if owner.view.sees(v) {
				broken = append(broken, owner.where+", which has a parameter of that name")
			}
		}
	} else if d.retypes() {
		for _, other := range v.side.active() {
			if other.sees(v) && other.dynamic() != nil {
				broken = append(broken, other.eventsThatNewTypesBreak()...)
			}
		}
	}
	return broken
}

func (v *view) describeEvent(event *bsystem.Event) string {
	return "event " + event.Label + " in " + v.dynamic().file.path
}

// parameterOwners returns the events that have each parameter, in this round.
func (s *side) parameterOwners() map[string][]user {
	if s.parameters != nil {
		return s.parameters
	}
	s.parameters = map[string][]user{}
	for _, v := range s.active() {
		if v.dynamic() == nil {
			continue
		}
		for _, event := range v.dynamic().component.Events {
			for _, parameter := range event.Parameters {
				s.parameters[parameter.Name] = append(s.parameters[parameter.Name], user{view: v, where: v.describeEvent(&event)})
			}
		}
	}
	return s.parameters
}

// eventsThatNewTypesBreak lists the events with a formula that type-checks as the files stand, and not with the model's types.
func (v *view) eventsThatNewTypesBreak() (broken []string) {
	now := environments{v.reading.Types, v.outer()}
	isRetyped := func(name string) bool {
		return now.TypeOf(name) != nil && v.level.TypeOf(name) != nil && !now.TypeOf(name).Equal(v.level.TypeOf(name))
	}
	for _, event := range v.dynamic().component.Events {
		clauses := slices.Concat(event.Guards, event.Actions)
		if event.Label == bsystem.Initialisation || !slices.ContainsFunc(clauses, func(c bsystem.Clause) bool { return slices.ContainsFunc(target.NamesIn(&c), isRetyped) }) {
			continue
		}
		before, after := wellTyped(clauses, now), wellTyped(clauses, environments{v.level, now})
		for i := range clauses {
			if before[i] && !after[i] {
				broken = append(broken, v.describeEvent(&event))
				break
			}
		}
	}
	return broken
}

// wellTyped checks an event's clauses in order, as each may type parameters for the next.
func wellTyped(clauses []bsystem.Clause, types formula.Env) []bool {
	passes, parameters := make([]bool, len(clauses)), formula.Types{}
	for i, clause := range clauses {
		if clause.Formula != nil {
			inferred, err := formula.Check(clause.Formula, environments{parameters, types})
			passes[i] = err == nil
			maps.Copy(parameters, inferred)
		}
	}
	return passes
}
