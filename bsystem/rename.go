package bsystem

import (
	"fmt"
	"slices"
	"strconv"

	"kaossync/internal/syntax/btoken"
	"kaossync/internal/syntax/textfile"
)

// Use is a line on which a name occurs, and the event or clause that it is part of.
type Use struct {
	Where string
	Line  int
}

// Users returns the free uses of a name in the parts of the file that are not
// read into formulas: events, DEFINITIONS, VARIANT and clauses with a Problem.
func (d *Document) Users(name string) []Use {
	return slices.Clone(d.users()[name])
}

func (d *Document) findUsers() map[string][]Use {
	users := map[string][]Use{}
	w := &scopeWalk{bound: map[string][]*binding{}}
	for _, p := range d.whole().places() {
		if !p.opaque {
			continue
		}
		w.visit = func(word btoken.Token) {
			name, err := d.names.nameOf(word.Text)
			use, uses := Use{p.where, d.lines.Place(word.Start).Line}, users[name]
			if err == nil && (len(uses) == 0 || uses[len(uses)-1] != use) {
				users[name] = append(uses, use)
			}
		}
		w.walk(p.parameters, p.tokens)
	}
	return users
}

// Rename returns the file with a set, constant or variable renamed wherever it
// is free. A bound variable that would capture the new name is renamed too, and
// every other byte is kept. The error is a *diag.Diagnostic.
func (d *Document) Rename(from, to string) ([]byte, error) {
	d = d.unskimmed()
	word := d.names.knownWord(to)
	if word == "" {
		word = spellDeclared(to)
	}
	var edits []textfile.Edit
	var captors []*binding
	w := &scopeWalk{bound: map[string][]*binding{}}
	isCaptor := map[*binding]bool{}
	isInDefinition, bindsOverDefinition := false, false
	w.visit = func(token btoken.Token) {
		bindsOverDefinition = bindsOverDefinition || (d.definitions.has(token.Text) && len(w.bound[word]) > 0)
		if name, err := d.names.nameOf(token.Text); err != nil || name != from {
			return
		}
		edits = append(edits, textfile.Edit{Start: token.Start, End: token.End(), Text: word})
		for _, b := range w.bound[word] {
			if !isCaptor[b] {
				isCaptor[b], captors = true, append(captors, b)
			}
		}
	}
	if d.names.declared[from] == "" {
		// A variable of a machine that is included under a prefix.
		w.visitPrefixed = func(token btoken.Token) {
			if btoken.Unescape(token.Text) == from {
				edits = append(edits, textfile.Edit{Start: token.Start, End: token.End(), Text: word})
			}
		}
	}
	for _, p := range d.places() {
		count := len(edits)
		w.walk(p.parameters, p.tokens)
		isInDefinition = isInDefinition || (p.isDefinition && len(edits) > count)
	}
	if len(edits) == 0 || from == to {
		return d.data, nil
	}
	// With the old name gone, this finishes a rename that was begun by hand.
	if (d.names.declared[to] != "" && (d.names.declared[from] != "" || d.names.TypeOf(from) != nil)) || d.definitions.has(word) {
		return nil, d.refusal(fmt.Errorf("%s cannot be renamed: the file already declares %s", from, word))
	}
	// A definition is replaced by its text, within whatever binds there.
	if isInDefinition && bindsOverDefinition {
		return nil, d.refusal(fmt.Errorf("%s cannot be renamed: a definition uses it, and a definition stands where %s is a bound variable", from, word))
	}
	return d.encode(textfile.Splice(d.text, 0, len(d.text), append(edits, d.evade(captors, word)...)))
}

// evade gives bound variables that are spelt word an identifier that the file does not have.
func (d *Document) evade(captors []*binding, word string) (edits []textfile.Edit) {
	if len(captors) == 0 {
		return nil
	}
	used := map[string]bool{}
	for _, token := range d.tokens {
		used[token.Text] = true
	}
	fresh := word
	for i := 1; fresh == word || used[fresh] || btoken.Escape(fresh) != fresh || d.names.TypeOf(fresh) != nil; i++ {
		fresh = "bound" + strconv.Itoa(i)
	}
	for _, b := range captors {
		for _, token := range b.tokens {
			edits = append(edits, textfile.Edit{Start: token.Start, End: token.End(), Text: fresh})
		}
	}
	return edits
}
