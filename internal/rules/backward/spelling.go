package backward

import (
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/notation"
)

// spell writes a formula in ASCII, unless a declared name would then pass for an operator.
func (s *shaper) spell(node *formula.Node) string {
	return s.firstFaithful(node, formula.Print(node, formula.ASCII))
}

// spellSet also prefers NATURAL and INTEGER to ℕ and ℤ.
func (s *shaper) spellSet(set *formula.Node) string {
	if set == nil {
		return ""
	}
	return s.firstFaithful(set, notation.PrintSet(set, formula.ASCII))
}

// firstFaithful returns the text if the model would read it as the node, and else Rodin's own spelling.
func (s *shaper) firstFaithful(node *formula.Node, text string) string {
	if formula.Same(s.read(text, node.Op.Category()), node) {
		return text
	}
	return node.String()
}

func (s *shaper) respell(text string) string {
	if node := s.read(text, formula.Expression); node != nil {
		return s.spell(node)
	}
	return text
}

// read returns what a text of the edited model means, or nil.
func (s *shaper) read(text string, category formula.Category) *formula.Node {
	reading, err := notation.Read(text, category, func(name string) bool { return s.visible(name) != nil })
	if err != nil {
		return nil
	}
	return reading.Node
}
