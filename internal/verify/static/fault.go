package static

import (
	"fmt"
	"strings"

	"kaossync/bsystem"
	"kaossync/internal/syntax/diag"
)

// Kind says what is wrong. Its value is the fault's diagnostic code.
type Kind string

// The errors.
const (
	MissingComponent Kind = "missing-component"
	Cycle            Kind = "component-cycle"
	BadName          Kind = "bad-name"
	NameClash        Kind = "name-clash"
	Untyped          Kind = "untyped-name"
	Undeclared       Kind = "undeclared-name"
	// UndeclaredOperator is an undeclared name with arguments, as an operator of the Theory plug-in has.
	UndeclaredOperator Kind = "undeclared-operator"
	// FaultyName is the use of a name whose declaration has an error.
	FaultyName Kind = "faulty-name"
	// Disappeared is the use, or a new declaration, of a variable that a refinement has dropped.
	Disappeared       Kind = "disappeared-variable"
	BadLabel          Kind = "bad-label"
	LabelClash        Kind = "label-clash"
	Syntax            Kind = "formula-syntax"
	IllTyped          Kind = "ill-typed"
	BadAssignment     Kind = "bad-assignment"
	BadInitialisation Kind = "bad-initialisation"
	BadRefinement     Kind = "bad-refinement"
	BadWitness        Kind = "bad-witness"
)

// The warnings: Rodin goes on, but with a meaning that nobody wrote.
const (
	Uninitialised  Kind = "uninitialised-variable"
	MissingWitness Kind = "missing-witness"
	UnrefinedEvent Kind = "unrefined-event"
)

// The notes on a formula that could not be checked in full, one for each name in it.
const (
	// UnknownName is a name that is not in scope there. A plug-in or an unreadable file may provide it.
	UnknownName Kind = "unknown-name"
	// Mention is a name that is in scope there.
	Mention Kind = "mention"
)

// Severity is diag.Info for the notes.
func (k Kind) Severity() diag.Severity {
	switch k {
	case Uninitialised, MissingWitness, UnrefinedEvent:
		return diag.Warning
	case UnknownName, Mention:
		return diag.Info
	}
	return diag.Error
}

// Fault is one finding about one element.
type Fault struct {
	Place diag.Place
	// Event is empty outside events. Label is that of a formula, and empty for a declaration, a reference or an event itself.
	Component, Event, Label string
	Kind                    Kind
	// Names are the identifiers, labels or components at the heart of the fault: for a type error, the formula's free names.
	Names []string
	// Type is that of the name of a Mention, or empty if it is not known.
	Type string
	// Through is the component that a sees, extends or refines clause names, if the fault is of that clause. It then has no line.
	Through string
	// Hint may be empty.
	Message, Hint string
}

// Identity tells faults apart, whatever happens to their lines and to other elements.
type Identity struct {
	File, Event, Label string
	Kind               Kind
	// Names are joined by spaces.
	Names string
}

// Identity returns what f shares with the same fault in another state of the project.
func (f Fault) Identity() Identity {
	return Identity{f.Place.File, f.Event, f.Label, f.Kind, strings.Join(f.Names, " ")}
}

// Diagnostic returns f as it is printed.
func (f Fault) Diagnostic() diag.Diagnostic {
	return diag.Diagnostic{Severity: f.Kind.Severity(), Code: string(f.Kind), Place: f.Place, Message: f.Message, Hint: f.Hint, Event: f.Event, Label: f.Label}
}

// site is the element that a fault is about.
type site struct {
	origin bsystem.Origin
	// noun is "guard", say, for an element with a label.
	event, noun, label string
	// through is set for a reference to another component.
	through string
}

// String is what a message starts with: "guard grd1 of event go: ".
func (s site) String() string {
	element := strings.TrimSpace(s.noun + " " + s.label)
	switch {
	case element != "" && s.event != "":
		return element + " of event " + s.event + ": "
	case element != "":
		return element + ": "
	case s.event != "":
		return "event " + s.event + ": "
	}
	return ""
}

// reporter collects the faults of one file.
type reporter struct {
	file   string
	faults []Fault
}

func (r *reporter) add(at site, kind Kind, names []string, format string, args ...any) {
	r.faults = append(r.faults, Fault{
		Place:     diag.Place{File: r.file, Line: at.origin.Line, Column: at.origin.Column},
		Component: componentName(r.file), Event: at.event, Label: at.label, Kind: kind, Names: names, Through: at.through,
		Message: at.String() + fmt.Sprintf(format, args...),
	})
}

// last returns the fault that was just added.
func (r *reporter) last() *Fault { return &r.faults[len(r.faults)-1] }

// about adds a fault about one name, which is the first argument of format.
func (r *reporter) about(at site, kind Kind, name, format string, args ...any) {
	r.add(at, kind, []string{name}, format, append([]any{name}, args...)...)
}
