package events

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
)

// A checker follows the parts of one event, as Rodin does: each guard is typed by itself and those before it.
type checker struct {
	*level
	event    *event
	machine  Machine
	types    formula.Types
	assigned map[string]bool
}

// check returns the types of an event's parameters, or says why it is not well-formed in a machine. Known may be nil.
func (l *level) check(e *event, m Machine, known formula.Types) (types formula.Types, fault string) {
	c := checker{l, e, m, formula.Types{}, map[string]bool{}}
	maps.Copy(c.types, known)
	labels := make(map[key]bool, len(e.parts))
	for _, p := range e.parts {
		err := c.part(p)
		if k := keyOf(p.kind, p.Label); labels[k] && p.Label != "" && m.Kind != bsystem.System {
			err = errors.New("it comes twice")
		} else {
			labels[k] = true
		}
		if err != nil {
			return c.types, fmt.Sprintf("%s: %v", p, err)
		}
	}
	for _, p := range e.parts {
		if p.kind == Parameter && c.types[p.Label] == nil {
			return c.types, "no guard gives a type to the " + p.String()
		}
	}
	return c.types, ""
}

func (c checker) part(p part) error {
	switch {
	case p.kind == Parameter && c.machine.Types.TypeOf(p.Label) != nil:
		return errors.New("that name is declared already")
	case p.kind == Parameter:
		return formula.CheckName(p.Label)
	case p.meaning == nil:
		return errors.New(p.Problem)
	case p.kind == Witness:
		return c.witness(p)
	}
	if err := c.formula(p, c.types); err != nil || p.kind != Action {
		return err
	}
	for _, variable := range p.meaning.Vars {
		if !c.machine.Variables[variable.Name] {
			return fmt.Errorf("%s is not a variable", variable.Name)
		}
		if c.assigned[variable.Name] {
			return fmt.Errorf("%s is assigned twice", variable.Name)
		}
		c.assigned[variable.Name] = true
	}
	return nil
}

// formula adds to types what it infers.
func (c checker) formula(p part, types formula.Types) error {
	for _, name := range formula.FreeNames(p.meaning) {
		switch {
		case c.dropped[name] && (p.kind != Theorem || p.isInherited):
			return fmt.Errorf("this level drops the variable %s", name)
		case c.machine.Types.TypeOf(name) == nil && !c.event.hasParameter(name) && (p.kind != Witness || name != p.Label):
			return fmt.Errorf("%s is not declared in %s, or has no type there", name, c.machine.Name)
		}
	}
	inferred, err := formula.Check(p.meaning, draft.Environments{types, c.machine.Types})
	maps.Copy(types, inferred)
	return err
}

func (c checker) witness(p part) error {
	abstract, _ := c.abstractions(c.event)
	if c.witnessed(c.event, abstract, p) == nil {
		return errors.New("it must give a dropped parameter a value that reads no abstract parameter and no dropped variable")
	}
	if at := slices.IndexFunc(abstract, func(a *event) bool { return a.types[p.Label] != nil }); at >= 0 {
		c.types[p.Label] = abstract[at].types[p.Label]
	}
	return c.formula(p, c.types)
}

// withTypings gives Rodin a guard for each parameter that only B text has a type for when it is needed.
func (l *level) withTypings(e *event, known formula.Types) []part {
	var parts []part
	types := formula.Types{}
	addTypings := func(isNeeded func(name string) bool) {
		for _, p := range e.parts {
			if name := p.Label; p.kind == Parameter && types[name] == nil && known[name] != nil && isNeeded(name) {
				types[name] = known[name]
				parts = append(parts, newPart(Guard, bsystem.Clause{Label: name + ".type", Formula: formula.New(formula.In, formula.Name(name), known[name].Set())}))
			}
		}
	}
	for _, p := range e.parts {
		if (p.kind == Guard || p.kind == Theorem) && p.meaning != nil {
			inferred, err := formula.Check(p.meaning, draft.Environments{types, l.Rodin.Types})
			if maps.Copy(types, inferred); err != nil {
				addTypings(func(name string) bool { return formula.Mentions(p.meaning, name) })
			}
		} else if p.kind != Parameter {
			addTypings(func(string) bool { return true })
		}
		parts = append(parts, p)
	}
	addTypings(func(string) bool { return true })
	return parts
}
