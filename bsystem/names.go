package bsystem

import (
	"cmp"
	"fmt"

	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/btoken"
)

// names is the formula.BNames of one component.
type names struct {
	// own holds the types that the component gives, and outer all others.
	own   formula.Types
	outer formula.Env
	// declared holds the identifiers of the component, and inherited the unusual ones of others.
	declared, inherited map[string]string
	definitions         definitions
	// parameters holds the identifiers that an event declares, while that is read or written.
	parameters map[string]string
	ownerOf    func(variable string) string
}

func newNames(scope Scope) *names {
	return &names{own: formula.Types{}, outer: scope.Types, declared: map[string]string{}, inherited: scope.Spellings, ownerOf: scope.OwnerOf}
}

// TypeOf implements formula.Env.
func (n *names) TypeOf(name string) *formula.Type {
	if t := n.own[name]; t != nil {
		return t
	}
	if t := n.outerType(name); t != nil || name != btoken.Float {
		return t
	}
	return formula.CarrierSet(name)
}

func (n *names) outerType(name string) *formula.Type {
	if n.outer == nil {
		return nil
	}
	return n.outer.TypeOf(name)
}

// Spell implements formula.BNames.
func (n *names) Spell(name string) string {
	if word := n.knownWord(name); word != "" {
		return word
	}
	return btoken.Escape(name)
}

func (n *names) knownWord(name string) string {
	return cmp.Or(n.parameters[name], n.declared[name], n.inherited[name])
}

// Resolve implements formula.BNames.
func (n *names) Resolve(word string) (string, error) {
	name, err := n.nameOf(word)
	if err == nil && n.ownerOf != nil && n.parameters[name] == "" && n.declared[name] == "" && n.TypeOf(name) == nil {
		if owner := n.ownerOf(name); owner != "" {
			return "", fmt.Errorf("%s is a variable of %s, and Event-B lets no machine name another's variables", word, owner)
		}
	}
	return name, err
}

// nameOf is Resolve for any name that the text can mention, whether or not Event-B could.
func (n *names) nameOf(word string) (string, error) {
	if n.definitions.has(word) {
		return "", fmt.Errorf("%s is a definition, and no name", word)
	}
	name := btoken.Unescape(word)
	if known := n.knownWord(name); known != "" && known != word {
		return "", fmt.Errorf("%s is not declared; that name is spelt %s", word, known)
	}
	return name, nil
}

// declare notes an identifier that the file introduces, and returns its name.
func (n *names) declare(word btoken.Token) (string, error) {
	name := btoken.Unescape(word.Text)
	if other := n.declared[name]; other != "" {
		message := fmt.Sprintf("%s and %s both stand for the name %s", other, word.Text, name)
		if other == word.Text {
			message = other + " is declared twice"
		}
		return "", &btoken.Error{Offset: word.Start, Message: message, Hint: "rename or remove one of them"}
	}
	n.declared[name] = word.Text
	return name, nil
}

// spellDeclared is the default spelling of a name that is being declared: FLOAT is then not B's own.
func spellDeclared(name string) string {
	if name == btoken.Float {
		return name + "_"
	}
	return btoken.Escape(name)
}
