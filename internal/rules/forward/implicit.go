package forward

import (
	"slices"

	"github.com/sourcegraph/conc"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/horn"
	"kaossync/internal/rules/notation"
	"kaossync/internal/rules/statement"
)

const floatSet = "FLOAT"

// builtinNames are the sets that a model may use undeclared, and that Event-B lacks.
var builtinNames = [...]string{"STRING", floatSet}

// builtinSets says, for each of builtinNames, what a model does with it.
type builtinSets [len(builtinNames)]builtinUse

type builtinUse uint8

const (
	builtinAbsent builtinUse = iota
	builtinMentioned
	builtinDeclared
)

// placeImplicitSets decides which levels declare STRING and FLOAT.
func (t *Translator) placeImplicitSets(levels []*Level) {
	var searches conc.WaitGroup
	for _, l := range levels {
		if previous := t.last[l.Name]; previous != nil && previous.Doc == l.Doc {
			l.needs = previous.needs
		} else {
			searches.Go(func() { l.needs = builtinNeeds(l.Doc.Model()) })
		}
	}
	searches.Wait()
	for set := range builtinNames {
		for _, l := range levels {
			l.placeImplicitSet(set)
		}
		// Declarations that were merged upwards make those below them redundant.
		for _, l := range levels {
			if l.implicit[set] == builtinDeclared && len(l.declarersOf(set)) > 0 {
				l.implicit[set] = builtinAbsent
			}
		}
	}
}

func (l *Level) placeImplicitSet(set int) {
	declarers := l.declarersOf(set)
	if len(declarers) == 0 && l.needs[set] == builtinMentioned {
		home := l
		if l.Context == "" {
			home = nearestHome(l.visible, set, nil, l)
		}
		home.implicit[set] = builtinDeclared
	}
	// Where uses joins branches, their declarations become one in a model that they all see.
	if len(declarers) > 1 && !slices.ContainsFunc(declarers, func(d *Level) bool { return d.needs[set] == builtinDeclared }) {
		if home := nearestHome(l.visible, set, declarers, nil); home != nil {
			home.implicit[set] = builtinDeclared
		}
	}
}

// declarersOf returns the other levels in sight that declare a built-in set.
func (l *Level) declarersOf(set int) []*Level {
	var declarers []*Level
	for _, other := range l.visible {
		if other.needs[set] == builtinDeclared || other.implicit[set] == builtinDeclared {
			declarers = append(declarers, other)
		}
	}
	return declarers
}

// nearestHome returns the last candidate that has a context and that all the users see.
func nearestHome(candidates []*Level, set int, users []*Level, otherwise *Level) *Level {
	for _, home := range slices.Backward(candidates) {
		hidden := slices.ContainsFunc(users, func(user *Level) bool { return !user.covers(home) })
		if home.Context != "" && !hidden && home.needs[set] != builtinDeclared {
			return home
		}
	}
	return otherwise
}

func builtinNeeds(m *domainjson.Model) (needs builtinSets) {
	for set, name := range builtinNames {
		for i := range m.Elements {
			if declaresName(&m.Elements[i], name) {
				needs[set] = builtinDeclared
				break
			}
			if needs[set] == builtinAbsent && mentionsName(&m.Elements[i], name) {
				needs[set] = builtinMentioned
			}
		}
	}
	return needs
}

func declaresName(e *domainjson.Element, name string) bool {
	return e.Name == name && e.Kind.Declares() || e.VariableName == name ||
		slices.Contains(e.Individuals, name) || slices.Contains(e.Elements, name)
}

// mentionsName takes a text that does not parse to mention its words: its error comes later.
func mentionsName(e *domainjson.Element, name string) bool {
	parse := func(text string, c formula.Category) (*formula.Node, error) {
		reading, err := notation.Read(text, c, func(string) bool { return false })
		return reading.Node, err
	}
	mentions := func(text string, c formula.Category) bool {
		if !notation.HasWord(text, name) {
			return false
		}
		node, err := parse(text, c)
		return err != nil || formula.Mentions(node, name)
	}
	for text, category := range formulaFields(e) {
		if mentions(*text, category) {
			return true
		}
	}
	for _, w := range statement.Of(e) {
		if w.Subject == name || slices.ContainsFunc(w.Operands, func(text string) bool { return mentions(text, formula.Expression) }) {
			return true
		}
	}
	hasWord := func(atom string) bool { return notation.HasWord(atom, name) }
	if !slices.ContainsFunc(e.Body, hasWord) && !slices.ContainsFunc(e.Head, hasWord) {
		return false
	}
	node, _ := horn.Clause{Body: e.Body, Head: e.Head}.Formula(parse, func(string) bool { return false })
	return node == nil || formula.Mentions(node, name)
}
