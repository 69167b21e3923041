package notation

import (
	"fmt"
	"strings"

	"kaossync/bsystem/formula"
)

const openers, closers = "([{", ")]}"

// Closing returns the offset of the bracket that closes the one at open, or -1.
func Closing(text string, open int) int {
	depth := 0
	for i := open; i < len(text); i++ {
		switch text[i] {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return -1
}

// preferUnbalanced returns the fault of text's brackets if they have one: it
// is the likely cause of whatever the parser met first.
func preferUnbalanced(text string, otherwise error) error {
	var open []int
	for i := range len(text) {
		if strings.IndexByte(openers, text[i]) >= 0 {
			open = append(open, i)
		}
		kind := strings.IndexByte(closers, text[i])
		if kind < 0 {
			continue
		}
		if len(open) == 0 {
			return unbalanced(i, fmt.Sprintf("this %c closes nothing", text[i]), fmt.Sprintf("remove it, or add the missing %c", openers[kind]))
		}
		if last := text[open[len(open)-1]]; last != openers[kind] {
			return unbalanced(i, fmt.Sprintf("this %c closes a %c", text[i], last), fmt.Sprintf("close the %c first", last))
		}
		open = open[:len(open)-1]
	}
	if len(open) == 0 {
		return otherwise
	}
	at := open[len(open)-1]
	closer := closers[strings.IndexByte(openers, text[at])]
	return unbalanced(at, fmt.Sprintf("this %c is never closed", text[at]), fmt.Sprintf("add the missing %c", closer))
}

func unbalanced(at int, message, hint string) error {
	return &formula.Error{Start: at, End: at + 1, Message: "unbalanced brackets: " + message, Hint: hint}
}

// checkQuantifiers refuses !x.(P) => Q. B ends the quantifier at the bracket
// and Event-B does not, so either reading could betray the author. Brackets
// that Event-B needs around P show which one is meant, and so does ∀.
func checkQuantifiers(text string, n *formula.Node) error {
	if n.Op == formula.ForAll && n.Args[0].Op == formula.Implies && text[n.Start] == '!' {
		if at := earlyClose(text, n); at >= 0 {
			return &formula.Error{
				Start: at, End: at + 1,
				Message: "the quantifier's bracket closes before =>, which in B leaves the conclusion outside it",
				Hint:    "write !x.(P => Q), or (!x.P) => Q if the quantifier ends here",
			}
		}
	}
	for _, arg := range n.Args {
		if err := checkQuantifiers(text, arg); err != nil {
			return err
		}
	}
	return nil
}

// earlyClose returns the offset of the bracket that ends the premise of
// !x.(premise) => Q, or -1 if the quantifier has another shape.
func earlyClose(text string, quantifier *formula.Node) int {
	premise, conclusion := quantifier.Args[0].Args[0], quantifier.Args[0].Args[1]
	switch premise.Op {
	case formula.Implies, formula.Equiv, formula.ForAll, formula.Exists:
		return -1
	}
	head := strings.TrimRight(text[:premise.Start], "( \t\r\n")
	if !strings.HasSuffix(head, ".") {
		return -1
	}
	open := strings.IndexByte(text[len(head):premise.Start], '(')
	if open < 0 {
		return -1
	}
	if at := Closing(text, len(head)+open); at >= int(premise.End) && at < int(conclusion.Start) {
		return at
	}
	return -1
}
