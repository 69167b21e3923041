// Package notation reads and rewrites the sets and formulas of a model file.
//
// A model may mix Unicode with Rodin's ASCII spellings and say NATURAL and
// INTEGER. Those words are also legal names in Rodin, so a declared name wins.
package notation

import (
	"errors"
	"strings"

	"kaossync/bsystem/formula"
)

// Reading is the tree of one string. Its offsets are those of the string.
type Reading struct {
	Node *formula.Node
	// Doubt is the error of the usual reading, when only strict Unicode gave
	// a tree. It is the one to report if that tree does not type-check.
	Doubt error
}

// Read parses text. declared says whether a word is a name in scope; it is
// asked only about words for which IsSpecial holds.
func Read(text string, c formula.Category, declared func(word string) bool) (Reading, error) {
	if c == formula.Expression && isPlainName(text) {
		return Reading{Node: &formula.Node{Op: formula.Ident, Name: text, End: int32(len(text))}}, nil
	}
	var keywords []string
	builtins := map[string]*formula.Node{}
	for _, word := range Words(text) {
		if op := builtinSet(word); op != 0 && !declared(word) {
			builtins[word] = formula.New(op)
		} else if formula.IsASCIIKeyword(word) && declared(word) {
			keywords = append(keywords, word)
		}
	}
	reading, err := parse(text, c, keywords)
	if err == nil && len(builtins) > 0 {
		reading.Node = replaceBuiltins(reading.Node, builtins)
	}
	return reading, err
}

// IsSpecial reports whether a word means something in a model unless it is declared.
func IsSpecial(word string) bool { return builtinSet(word) != 0 || formula.IsASCIIKeyword(word) }

// PrintSet writes a set as a model does.
func PrintSet(set *formula.Node, s formula.Syntax) string {
	switch set.Op {
	case formula.Naturals:
		return "NATURAL"
	case formula.Integers:
		return "INTEGER"
	default:
		return formula.Print(set, s)
	}
}

func builtinSet(word string) formula.Op {
	switch word {
	case "NATURAL":
		return formula.Naturals
	case "INTEGER":
		return formula.Integers
	default:
		return 0
	}
}

func isPlainName(text string) bool {
	for i := range len(text) {
		c := text[i]
		if letter := c|0x20 >= 'a' && c|0x20 <= 'z'; !letter && c != '_' && (i == 0 || c < '0' || c > '9') {
			return false
		}
	}
	return !IsSpecial(text) && formula.CheckName(text) == nil
}

func parse(text string, c formula.Category, keywords []string) (Reading, error) {
	if len(keywords) > 0 {
		if node := parseWithNames(text, c, keywords); node != nil {
			return Reading{Node: node}, nil
		}
	}
	node, err := formula.Parse(text, c, formula.ASCII)
	if err == nil {
		return Reading{Node: node}, checkQuantifiers(text, node)
	}
	err = preferUnbalanced(text, err)
	if node, strictErr := formula.Parse(text, c, formula.Unicode); strictErr == nil {
		return Reading{Node: node, Doubt: err}, nil
	}
	return Reading{}, err
}

// parseWithNames reads the keywords as names, or returns nil.
func parseWithNames(text string, c formula.Category, keywords []string) *formula.Node {
	if node, err := formula.Parse(text, c, formula.Unicode); err == nil {
		return node
	}
	masks := map[string]string{}
	for _, keyword := range keywords {
		if masks[keyword] == "" {
			masks[keyword] = mask(text, keyword)
			text = replaceWord(text, keyword, masks[keyword])
		}
	}
	node, err := formula.Parse(text, c, formula.ASCII)
	if err != nil {
		return nil
	}
	for keyword, masked := range masks {
		node = formula.Rename(node, masked, keyword)
		node = formula.Rename(node, masked+"'", keyword+"'")
	}
	return node
}

// mask returns a name as long as word that text does not hold, so offsets survive.
func mask(text, word string) string {
	for _, first := range "_QWXYZqwxyz" {
		if masked := string(first) + word[1:]; !strings.Contains(text, masked) {
			return masked
		}
	}
	return word
}

// replaceBuiltins keeps each name's offsets on the set that takes its place.
func replaceBuiltins(n *formula.Node, builtins map[string]*formula.Node) *formula.Node {
	if set := builtins[n.Name]; n.Op == formula.Ident && set != nil {
		return &formula.Node{Op: set.Op, Start: n.Start, End: n.End}
	}
	if len(n.Vars) > 0 {
		return formula.Substitute(n, builtins)
	}
	replaced := *n
	replaced.Args = nil
	for _, arg := range n.Args {
		replaced.Args = append(replaced.Args, replaceBuiltins(arg, builtins))
	}
	return &replaced
}

// Fault returns the offset, message and hint of an error of the formula package.
func Fault(err error) *formula.Error {
	var fault *formula.Error
	if errors.As(err, &fault) {
		return fault
	}
	return &formula.Error{Message: err.Error()}
}
