package horn

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/notation"
)

// span is a piece of an atom, with its offset in the clause.
type span struct {
	text  string
	start int
}

func (s span) cut(from, to int) span { return span{s.text[from:to], s.start + from} }

func (s span) trim() span {
	text := strings.TrimLeftFunc(s.text, unicode.IsSpace)
	return span{strings.TrimRightFunc(text, unicode.IsSpace), s.start + len(s.text) - len(text)}
}

// read pads the text, which gives the tree and any error the clause's offsets.
func (s span) read(c formula.Category, parse Parser) (*formula.Node, error) {
	return parse(strings.Repeat(" ", s.start)+s.text, c)
}

func (s span) node(op formula.Op, args ...*formula.Node) *formula.Node {
	return &formula.Node{Op: op, Args: args, Start: int32(s.start), End: int32(s.start + len(s.text))}
}

func (s span) fault(message, hint string) error {
	return &formula.Error{Start: s.start, End: s.start + len(s.text), Message: message, Hint: hint}
}

// call splits name(inside). It fails for the predicates of Event-B that have this shape.
func (s span) call() (name, inside span, ok bool) {
	open := strings.IndexByte(s.text, '(')
	if open < 0 || !strings.HasSuffix(s.text, ")") || notation.Closing(s.text, open) != len(s.text)-1 {
		return name, inside, false
	}
	name, inside = s.cut(0, open).trim(), s.cut(open+1, len(s.text)-1)
	return name, inside, name.isNegation() || name.text == "BOOL" || isSetSymbol(name.text) || formula.CheckName(name.text) == nil
}

func (s span) isNegation() bool { return s.text == "not" || s.text == "¬" }

func isSetSymbol(text string) bool { return text == "ℕ" || text == "ℕ1" || text == "ℤ" }

// terms splits at the commas outside brackets; ",," is a maplet.
func (s span) terms() []span {
	var terms []span
	from := 0
	for i := 0; i < len(s.text); i++ {
		switch {
		case strings.IndexByte("([{", s.text[i]) >= 0:
			i = max(i, notation.Closing(s.text, i))
		case strings.HasPrefix(s.text[i:], ",,"):
			i++
		case s.text[i] == ',':
			terms = append(terms, s.cut(from, i))
			from = i + 1
		}
	}
	return append(terms, s.cut(from, len(s.text)))
}

// piece is a part of an atom that is a formula on its own.
type piece struct {
	span
	category formula.Category
}

// shape takes an atom apart: a predicate alone, or a set and then its terms.
func shape(atom span) (negations int, pieces []piece) {
	name, inside, isCall := atom.trim().call()
	switch {
	case !isCall:
		return 0, []piece{{atom, formula.Predicate}}
	case name.isNegation():
		negations, pieces = shape(inside)
		return negations + 1, pieces
	}
	pieces = []piece{{name, formula.Expression}}
	for _, term := range inside.terms() {
		pieces = append(pieces, piece{term, formula.Expression})
	}
	return 0, pieces
}

func readAtom(atom span, parse Parser) (*formula.Node, error) {
	negations, pieces := shape(atom)
	nodes := make([]*formula.Node, len(pieces))
	for i, piece := range pieces {
		var err error
		if nodes[i], err = piece.read(piece.category, parse); err != nil {
			return nil, err
		}
	}
	node := nodes[0]
	switch len(nodes) - 1 {
	case 0:
	case 1:
		node = atom.node(formula.In, nodes[1], nodes[0])
	case 2:
		node = atom.node(formula.In, atom.node(formula.Maplet, nodes[1], nodes[2]), nodes[0])
	default:
		return nil, pieces[3].trim().fault(fmt.Sprintf("an atom has one term or two, not %d", len(nodes)-1), "write a pair as a |-> b")
	}
	for range negations {
		node = atom.node(formula.Not, node)
	}
	return node, nil
}

// appendVariables adds the names after each ? that are not listed yet.
func appendVariables(variables []string, atom string) []string {
	for offset, word := range notation.Words(atom) {
		if offset > 0 && atom[offset-1] == '?' && !slices.Contains(variables, word) {
			variables = append(variables, word)
		}
	}
	return variables
}

// variableMark returns a letter to stand for ?, such that no variable then spells another word.
func variableMark(texts ...string) string {
	text := strings.Join(texts, " ")
	variables := appendVariables(nil, text)
	for _, mark := range strings.Split("_QWXYZqwxyzJKjkHhGg", "") {
		clashes := func(variable string) bool { return notation.HasWord(text, mark+variable) }
		if !slices.ContainsFunc(variables, clashes) && !notation.HasWord(text, mark) {
			return mark
		}
	}
	return "?"
}

// RenameAtom replaces a declared name in an atom, and keeps every other byte.
func RenameAtom(atom, from, to string) (string, error) {
	if !notation.HasWord(atom, from) {
		return atom, nil
	}
	mark := variableMark(atom, from, to)
	masked := strings.ReplaceAll(atom, "?", mark)
	_, pieces := shape(span{text: masked})
	for _, piece := range slices.Backward(pieces) {
		renamed, err := notation.Rename(piece.text, piece.category, from, to)
		if err != nil {
			return "", err
		}
		masked = masked[:piece.start] + renamed + masked[piece.start+len(piece.text):]
	}
	variables := appendVariables(nil, atom)
	unmasked := []byte(masked)
	for offset, word := range notation.Words(masked) {
		if variable, ok := strings.CutPrefix(word, mark); ok && slices.Contains(variables, variable) {
			unmasked[offset] = '?'
		}
	}
	return string(unmasked), nil
}
