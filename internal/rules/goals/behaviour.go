package goals

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// behaviour is an event with all that it inherits, type-checked.
type behaviour struct {
	label      string
	parameters []string
	types      formula.Types
	// guards leaves out theorems: they follow from the others, and adding one
	// to help a proof should not disturb the goal theorems.
	guards   []*formula.Node
	actions  []*formula.Node
	assigned []string
	err      error
}

func (l *level) event(label string) (*bsystem.Event, error) {
	switch {
	case l == nil:
		return nil, fmt.Errorf("there is no abstract machine to hold event %s", label)
	case !l.readable():
		return nil, fmt.Errorf("the machine of %s cannot be read", l.Level)
	case l.eventOrInherited(label) == nil:
		return nil, fmt.Errorf("%s has no event %s", l.Level, label)
	}
	return l.eventOrInherited(label), nil
}

// eventOrInherited also finds an event that B text inherits by leaving it out.
func (l *level) eventOrInherited(label string) *bsystem.Event {
	if event := l.events[label]; event != nil || !l.isText() || !l.parent.readable() {
		return event
	}
	return l.parent.eventOrInherited(label)
}

// chain returns an event after those that it extends. With an error, it holds those that were found.
func (l *level) chain(label string) ([]*bsystem.Event, error) {
	event, err := l.event(label)
	switch {
	case err != nil:
		return nil, err
	case !event.Extended || len(event.Refines) == 0:
		return []*bsystem.Event{event}, nil
	case len(event.Refines) > 1:
		return []*bsystem.Event{event}, fmt.Errorf("event %s of %s extends more than one event", label, l.Level)
	}
	inherited, err := l.parent.chain(event.Refines[0])
	return append(inherited, event), err
}

// behaviour may be called only once the events are final.
func (l *level) behaviour(label string) *behaviour {
	if b := l.behaviours[label]; b != nil {
		return b
	}
	b := &behaviour{label: label, types: formula.Types{}}
	l.behaviours[label] = b
	chain, err := l.chain(label)
	if b.err = err; err == nil {
		if err := b.read(l, chain); err != nil {
			b.err = fmt.Errorf("event %s of %s: %w", label, l.Level, err)
		}
	}
	return b
}

// read follows Rodin's order: each guard is typed by itself and those before it.
func (b *behaviour) read(l *level, chain []*bsystem.Event) error {
	var guards, actions []bsystem.Clause
	for _, event := range chain {
		guards, actions = append(guards, event.Guards...), append(actions, event.Actions...)
		for _, parameter := range event.Parameters {
			if l.declares(parameter.Name) || slices.Contains(b.parameters, parameter.Name) {
				return fmt.Errorf("parameter %s is already declared", parameter.Name)
			}
			b.parameters = append(b.parameters, parameter.Name)
		}
	}
	for _, guard := range guards {
		if err := b.check(l, guard); err != nil {
			return fmt.Errorf("guard %s: %w", guard.Label, err)
		}
		if !guard.Theorem {
			b.guards = append(b.guards, guard.Formula)
		}
	}
	for _, name := range b.parameters {
		if b.types[name] == nil {
			return fmt.Errorf("no guard gives parameter %s a type", name)
		}
	}
	for _, action := range actions {
		if err := b.readAction(l, action); err != nil {
			return fmt.Errorf("action %s: %w", action.Label, err)
		}
	}
	return nil
}

func (b *behaviour) readAction(l *level, action bsystem.Clause) error {
	if err := b.check(l, action); err != nil {
		return err
	}
	for _, variable := range action.Formula.Vars {
		if !l.variables[variable.Name] {
			return fmt.Errorf("%s is not a variable", variable.Name)
		}
		if slices.Contains(b.assigned, variable.Name) {
			return fmt.Errorf("%s is assigned twice", variable.Name)
		}
		b.assigned = append(b.assigned, variable.Name)
	}
	b.actions = append(b.actions, action.Formula)
	return nil
}

func (b *behaviour) check(l *level, clause bsystem.Clause) error {
	if clause.Formula == nil {
		return errors.New("it does not parse: " + clause.Problem)
	}
	for _, name := range formula.FreeNames(clause.Formula) {
		if l.drops(name) {
			return fmt.Errorf("variable %s is dropped at this level", name)
		}
		if l.Env.TypeOf(name) == nil && !slices.Contains(b.parameters, name) {
			return fmt.Errorf("%s is not declared, or has no type yet", name)
		}
	}
	inferred, err := formula.Check(clause.Formula, scope{b.types, l.Env})
	if err != nil {
		return err
	}
	maps.Copy(b.types, inferred)
	return nil
}

// scope puts an event's parameters in front of its machine's names.
type scope struct {
	parameters formula.Types
	outer      formula.Env
}

func (s scope) TypeOf(name string) *formula.Type {
	if t := s.parameters[name]; t != nil {
		return t
	}
	return s.outer.TypeOf(name)
}
