package goals

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// A theorem's comment carries the fingerprint of its label and formula. So any
// version that was ever generated is known as such, after a stale save or
// with no links, and a version edited by hand is not.
const (
	stampOpen  = "[kaossync "
	stampClose = "]"
	printSize  = 8
)

// Stamped reports whether a clause is a goal theorem, just as it was generated.
func Stamped(c bsystem.Clause) bool {
	_, stamp, _, found := cutStamp(c.Comment)
	return found && stamp == clausePrint(c)
}

func cutStamp(comment string) (before, stamp, after string, found bool) {
	before, rest, opened := strings.Cut(comment, stampOpen)
	stamp, after, closed := strings.Cut(rest, stampClose)
	return before, stamp, after, opened && closed
}

// restamp renews the stamp, and keeps what else the comment says.
func restamp(c *bsystem.Clause) {
	before, _, after, found := cutStamp(c.Comment)
	if !found {
		before, after = strings.TrimLeft(c.Comment+" ", " "), ""
	}
	c.Comment = before + stampOpen + clausePrint(*c) + stampClose + after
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
