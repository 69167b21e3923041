package goals

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// An event is closed by a false guard. Both provers warn of an abstract event
// that just vanishes, and take this as saying that it is meant.
const (
	closingLabel = "goal.refined"
	closingBody  = "SELECT 1=0 THEN skip END"
)

// header is all that a skeleton consists of, besides its label and comment.
type header struct {
	refines     string
	extended    bool
	closed      bool
	convergence bsystem.Convergence
}

// String is the form that a Link stores.
func (h header) String() string {
	text := "new"
	if h.extended {
		text = "extends " + h.refines
	} else if h.refines != "" {
		text = "refines " + h.refines
	}
	if h.closed {
		text += ", closed"
	}
	switch h.convergence {
	case bsystem.Convergent:
		text += ", convergent"
	case bsystem.Anticipated:
		text += ", anticipated"
	}
	return text
}

// abstraction returns the event that a link's skeleton refined without extending it, or "".
func (link Link) abstraction() string {
	label, refines := strings.CutPrefix(link.Written, "refines ")
	if !refines {
		return ""
	}
	return strings.TrimSuffix(label, ", anticipated")
}

func (l *level) headerOf(event *bsystem.Event) header {
	h := header{strings.Join(event.Refines, " "), event.Extended, isClosed(event), event.Convergence}
	return l.spelt(h, event.Label)
}

// spelt leaves out what B text cannot say.
func (l *level) spelt(h header, label string) header {
	if l.isText() {
		h.extended, h.convergence = false, bsystem.Ordinary
		if h.refines == label {
			h.refines = ""
		}
	}
	return h
}

// reset makes event the skeleton that h describes.
func (l *level) reset(event *bsystem.Event, h header) {
	*event = bsystem.Event{
		Label: event.Label, Comment: event.Comment, Origin: event.Origin,
		Extended: h.extended, Convergence: h.convergence,
	}
	if h.refines != "" {
		event.Refines = []string{h.refines}
	}
	if h.closed && l.isText() {
		event.Body = closingBody
	} else if h.closed {
		event.Guards = []bsystem.Clause{{Label: closingLabel, Formula: formula.New(formula.Bottom)}}
	}
	l.indexRefines(event)
}

func isClosed(event *bsystem.Event) bool {
	return hasClosingBody(event) || slices.ContainsFunc(event.Guards, isClosingGuard)
}

func hasClosingBody(event *bsystem.Event) bool {
	return strings.Join(strings.Fields(event.Body), " ") == closingBody
}

func isClosingGuard(guard bsystem.Clause) bool {
	return guard.Label == closingLabel && guard.Formula != nil && guard.Formula.Op == formula.Bottom
}

// hasBody reports whether the user wrote anything into the event itself.
func hasBody(event *bsystem.Event) bool {
	return len(event.Parameters)+len(event.Witnesses)+len(event.Actions) > 0 ||
		event.Body != "" && !hasClosingBody(event) ||
		slices.ContainsFunc(event.Guards, func(g bsystem.Clause) bool { return !isClosingGuard(g) })
}

// refinedConvergence is what Rodin's Refine gives: only an anticipation is still owed.
func refinedConvergence(abstract *bsystem.Event) bsystem.Convergence {
	if abstract.Convergence == bsystem.Anticipated {
		return bsystem.Anticipated
	}
	return bsystem.Ordinary
}
