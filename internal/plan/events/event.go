// Package events keeps the events of a Rodin machine and of its B text in step. The model has no part in that.
//
// The two notations inherit differently: Rodin extends an event piece by piece, and drops one that a refinement
// leaves out, whereas B repeats an event whole, and inherits one that is left out. So each side is first read into
// an Event with all that it inherits. Those are merged part by part, by the table in package threeway, where Rodin
// stands in the model's place. The result is written back in each side's own way.
//
// Merge takes one level, after the level above. It touches no file.
package events

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// Kind says what a part of an event is.
type Kind string

// The kinds of part.
const (
	Parameter Kind = "parameter"
	Guard     Kind = "guard"
	Theorem   Kind = "theorem"
	Witness   Kind = "witness"
	Action    Kind = "action"
)

func (k Kind) category() formula.Category {
	if k == Action {
		return formula.Assignment
	}
	return formula.Predicate
}

// A key identifies a part within its event. Guards, theorems and actions share their labels, and have no space.
type key struct {
	space Kind
	label string
}

func keyOf(kind Kind, label string) key {
	if kind == Parameter || kind == Witness {
		return key{kind, label}
	}
	return key{label: label}
}

// A part is a formula of an event, or a parameter, whose name is its label.
type part struct {
	kind Kind
	bsystem.Clause
	// meaning is Formula, but for a witness that B spells the other way round. Spelling is its text.
	meaning  *formula.Node
	spelling string
	// id is the key under which it was last agreed, or else its own.
	id key
	// isInherited marks a part that the event's own text lacks, and isUnlabelled one that has no label in B text.
	isInherited, isUnlabelled bool
	// isPrecondition marks a guard in a PRE, which goes on holding in the operation's refinements.
	isPrecondition bool
}

func newPart(kind Kind, c bsystem.Clause) part {
	p := part{kind: kind, Clause: c, id: keyOf(kind, c.Label), isUnlabelled: c.Label == ""}
	return p.withMeaning(c.Formula)
}

func (p part) withMeaning(f *formula.Node) part {
	if p.meaning, p.spelling = f, p.Text; f != nil {
		p.spelling = f.String()
	}
	return p
}

func (p part) String() string {
	return strings.TrimSpace(fmt.Sprintf("%s %s", p.kind, p.Label))
}

// An event is all that one side says of it, with what it inherits, under Rodin's labels.
type event struct {
	label   string
	refines []string
	parts   []part
	types   formula.Types
	// own is the event in the side's file. It is nil where B text inherits it.
	own *bsystem.Event
	// repeats says that it only inherits the abstract event of its label, and isClosed that it only says it never happens.
	repeats, isClosed bool
	// fault says why it is not well-formed. With isUnread, it has no parts.
	fault    string
	isUnread bool

	// unsaid has the witnesses of a Rodin event that B cannot say.
	unsaid []bsystem.Clause
	// name is the event's in B text. There it may hold the user's comments, and have parameters in its header.
	name                  string
	hasRemarks, hasInputs bool
}

// partsOf lists an event's own parts.
func partsOf(e *bsystem.Event) (parts []part) {
	for _, p := range e.Parameters {
		parts = append(parts, newPart(Parameter, bsystem.Clause{Label: p.Name, Comment: p.Comment, Generated: p.Generated, Origin: p.Origin}))
	}
	for _, guard := range e.Guards {
		if guard.Theorem {
			parts = append(parts, newPart(Theorem, guard))
		} else {
			parts = append(parts, newPart(Guard, guard))
		}
	}
	for _, witness := range e.Witnesses {
		parts = append(parts, newPart(Witness, witness))
	}
	for _, action := range e.Actions {
		parts = append(parts, newPart(Action, action))
	}
	return parts
}

// setParts is the inverse of partsOf.
func setParts(e *bsystem.Event, parts []part) {
	e.Parameters, e.Guards, e.Witnesses, e.Actions = nil, nil, nil, nil
	for _, p := range parts {
		switch p.Theorem = p.kind == Theorem; p.kind {
		case Parameter:
			e.Parameters = append(e.Parameters, bsystem.Declaration{Name: p.Label, Comment: p.Comment, Generated: p.Generated, Origin: p.Origin})
		case Witness:
			e.Witnesses = append(e.Witnesses, p.Clause)
		case Action:
			e.Actions = append(e.Actions, p.Clause)
		default:
			e.Guards = append(e.Guards, p.Clause)
		}
	}
}

// heritage returns the parts that an event passes on: all but its witnesses.
func (e *event) heritage() []part {
	parts := make([]part, 0, len(e.parts))
	for _, p := range e.parts {
		if p.kind != Witness {
			p.id, p.isInherited, p.Origin, p.Generated = keyOf(p.kind, p.Label), true, bsystem.Origin{}, false
			parts = append(parts, p)
		}
	}
	return parts
}

// heir returns the event that only inherits e.
func (e *event) heir() *event {
	return &event{label: e.label, name: e.name, refines: []string{e.label}, parts: e.heritage(), types: e.types, repeats: true, fault: e.fault, isUnread: e.isUnread, hasInputs: e.hasInputs}
}

func (e *event) hasParameter(name string) bool {
	return slices.ContainsFunc(e.parts, func(p part) bool { return p.kind == Parameter && p.Label == name })
}

// isSkeleton reports whether nobody has written a body yet.
func (e *event) isSkeleton() bool {
	return !e.hasRemarks && len(e.unsaid) == 0 && !slices.ContainsFunc(e.parts, func(p part) bool { return !p.isInherited })
}

func (e *event) refinesItsNamesake() bool { return slices.Equal(e.refines, []string{e.label}) }

// live returns nil for an event that is closed.
func (e *event) live() *event {
	if e == nil || e.isClosed {
		return nil
	}
	return e
}

// isFalse reports whether a part is a guard that closes its event: ⊥, or 1 = 0 as B text often has it.
func isFalse(p part) bool {
	return p.kind == Guard && p.meaning != nil && (p.meaning.Op == formula.Bottom || p.spelling == "1 = 0")
}

// isClosing reports whether an event's own parts are a false guard and nothing else.
func isClosing(parts []part) bool {
	return len(parts) == 1 && isFalse(parts[0])
}

// A view is the events of one side of a level, but for the initialisation.
type view struct {
	order   []*event
	byLabel map[string]*event
	// hasUntold says that some event cannot be told by its label, which is empty or another's, as it may be while it is retyped.
	hasUntold bool
}

func (v *view) add(e *event) {
	if v.byLabel == nil {
		v.byLabel = map[string]*event{}
	}
	first := v.byLabel[e.label]
	if v.hasUntold = v.hasUntold || first != nil || e.label == ""; first != nil {
		first.fault, first.isUnread = "two events have that label", true
		return
	}
	v.order, v.byLabel[e.label] = append(v.order, e), e
}
