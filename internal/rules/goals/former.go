package goals

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// Earlier versions wrote the obligations as theorems among a level's invariants. The comment of
// each has the fingerprint of its label and formula, which tells it from one edited by hand.
const (
	stampOpen  = "[kaossync "
	stampClose = "]"
	printSize  = 8
)

// Stamped reports whether an invariant is a goal theorem, just as it was generated.
func Stamped(c bsystem.Clause) bool {
	_, stamp := cutStamp(c.Comment)
	return stamp != "" && stamp == clausePrint(c)
}

// cutStamp parts a comment's stamp from the rest.
func cutStamp(comment string) (rest, stamp string) {
	before, inside, opened := strings.Cut(comment, stampOpen)
	stamp, after, closed := strings.Cut(inside, stampClose)
	if !opened || !closed {
		return comment, ""
	}
	return strings.TrimSpace(strings.TrimSpace(before) + after), stamp
}

func (l *level) isGoalTheorem(c bsystem.Clause) bool {
	_, linked := l.theorems[c.Label]
	return !c.Generated && (linked || Stamped(c))
}

// withdrawTheorems takes the goal theorems out of a level's invariants, and returns those that events
// now state, with their comments. One that was edited by hand stays, and so does one that waits for its event.
func (r *reconciler) withdrawTheorems(l *level, owed []obligation, events []bsystem.Event) (moved []string) {
	if l.Component.Generated {
		return nil
	}
	unlinked := maps.Clone(l.theorems)
	l.Component.Invariants = slices.DeleteFunc(l.Component.Invariants, func(c bsystem.Clause) bool {
		isOwed := c.Theorem && slices.ContainsFunc(owed, func(o obligation) bool { return o.label == c.Label })
		if !isOwed && !l.isGoalTheorem(c) {
			return false
		}
		at := slices.IndexFunc(events, func(event bsystem.Event) bool { return event.Label == c.Label })
		// A rename changes a theorem, but not its stamp.
		isGenerated := Stamped(c) || clausePrint(c) == l.theorems[c.Label].Written ||
			at >= 0 && c.Theorem && formula.Same(c.Formula, events[at].Guards[len(events[at].Guards)-1].Formula)
		switch {
		case !isGenerated:
			r.warn("goal-theorem-edited", l.place(c.Origin),
				fmt.Sprintf("the goal theorem %s was edited by hand, so it stays here, where Rodin takes it as a hypothesis of later proofs", c.Label),
				fmt.Sprintf("delete it, as %s has the obligations now; or give it another label, and it becomes yours", l.Level+MachineSuffix))
			fallthrough
		case isOwed && at < 0:
			delete(unlinked, c.Label)
			return false
		case at >= 0:
			if comment, _ := cutStamp(c.Comment); comment != "" {
				events[at].Comment = comment
			}
			moved = append(moved, c.Label)
		}
		r.change(l, theoremLink, c.Label, "removed theorem")
		return true
	})
	for label := range unlinked {
		delete(r.links, linkKey{l.Level, theoremLink, label})
	}
	return moved
}

// clausePrint ignores layout and the names of bound variables.
func clausePrint(c bsystem.Clause) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s %t ", c.Label, c.Theorem)
	if c.Formula == nil {
		text.WriteString(c.Text)
	} else {
		writeNameless(&text, c.Formula, nil)
	}
	return textPrint(text.String())
}

func writeNameless(text *strings.Builder, n *formula.Node, bound []string) {
	if n.Op == formula.Ident {
		for i, name := range slices.Backward(bound) {
			if name == n.Name {
				fmt.Fprintf(text, "#%d ", i)
				return
			}
		}
	}
	for _, variable := range n.Vars {
		bound = append(bound, variable.Name)
	}
	fmt.Fprintf(text, "(%d %d %s ", n.Op, len(n.Vars), n.Name)
	for _, arg := range n.Args {
		writeNameless(text, arg, bound)
	}
	text.WriteByte(')')
}

// textPrint ignores spacing, which editors change. It is empty for no text.
func textPrint(text string) string {
	words := strings.Fields(text)
	if len(words) == 0 {
		return ""
	}
	sum := sha256.Sum256([]byte(strings.Join(words, " ")))
	return hex.EncodeToString(sum[:printSize])
}
