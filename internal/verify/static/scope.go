package static

import (
	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/sieve"
)

// symbol is a name as one component sees it.
type symbol struct {
	name
	// owner is the component that declares it, or that last had a dropped variable.
	owner string
	// declared is set for a name that this component introduces.
	declared *site
	// faulty says that its declaration has an error, and opaque that it has a type that is not known.
	faulty, opaque bool
	// abstract says that the machine's abstraction has this variable. Its role is droppedVariable unless it is kept.
	abstract bool
	// seen marks a name of a component that B text sees.
	seen bool
}

func (s *symbol) isVariable() bool { return s.role == variable || s.role == droppedVariable }

// lacksType reports whether the next formula that uses the name has to type it.
func (s *symbol) lacksType() bool { return s.typ == nil && !s.opaque }

func imported(n *name, owner string) *symbol {
	return &symbol{name: *n, owner: owner, opaque: n.typ == nil}
}

// seenContext is a context whose names are in scope.
type seenContext struct {
	*exports
	unit *unit
	// faulty says that it is seen only through a reference with an error.
	faulty bool
	// refused has those of its names that something else had taken.
	refused map[string]bool
}

// scope holds the names that a formula can use. It implements formula.Env.
type scope struct {
	// own has the names of the component or event, and those found so far in contexts.
	own map[string]*symbol
	// order has the names that were put in, as they came.
	order []*symbol
	// An event has an outer scope, and a component has contexts.
	outer    *scope
	contexts []seenContext
}

func (s *scope) find(text string) *symbol {
	if found := s.own[text]; found != nil {
		return found
	}
	if s.outer != nil {
		return s.outer.find(text)
	}
	hash := sieve.HashOf(text)
	for i := len(s.contexts) - 1; i >= 0; i-- {
		context := &s.contexts[i]
		if n := context.findHashed(text, hash); n != nil && !context.refused[text] {
			found := imported(n, context.component)
			found.faulty, s.own[text] = context.faulty, found
			return found
		}
	}
	return nil
}

func (s *scope) put(sym *symbol) { s.own[sym.text], s.order = sym, append(s.order, sym) }

// TypeOf implements formula.Env.
func (s *scope) TypeOf(text string) *formula.Type {
	if found := s.find(text); found != nil {
		return found.typ
	}
	return nil
}

// declare puts a name into scope, and returns nil if it cannot be declared there.
func (c *checker) declare(in *scope, d bsystem.Declaration, r role, event string) *symbol {
	at := site{origin: d.Origin, event: event}
	if err := formula.CheckName(d.Name); err != nil {
		c.add(at, BadName, []string{d.Name}, "%v", err)
		return nil
	}
	other := in.find(d.Name)
	if other == nil {
		sym := &symbol{name: name{text: d.Name, role: r}, owner: c.component.Name, declared: &at}
		in.put(sym)
		return sym
	}
	c.about(at, NameClash, d.Name, "%s cannot be %s: it is already %s of %s", r, other.role, other.owner)
	// Two declarations side by side spoil each other.
	if other.declared != nil && other.declared.event == event && !other.faulty {
		other.faulty = true
		c.about(*other.declared, NameClash, d.Name, "%s is declared again, as %s", r)
	}
	return nil
}

// commit ends the typing of a scope's own names, and returns those that are passed on.
func (c *checker) commit(in *scope, typedBy string) []name {
	names := make([]name, 0, len(in.order))
	for _, sym := range in.order {
		if sym.lacksType() {
			sym.faulty = true
			c.about(*sym.declared, Untyped, sym.text, "%s has no type: no valid %s gives it one", typedBy)
		}
		if !sym.faulty {
			names = append(names, sym.name)
		}
	}
	return names
}
