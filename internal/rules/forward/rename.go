package forward

import (
	"fmt"
	"iter"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/horn"
	"kaossync/internal/rules/notation"
)

// Rename returns m with one identifier renamed, in every field and formula.
// The other bytes of each string stay, and so do labels.
//
// Exactly that name changes. A renamed concept keeps its variable's name, in
// variableName, until that is renamed too; the mentions of a relation's type
// constant likewise need a call of their own.
func Rename(m *domainjson.Model, from, to string) (*domainjson.Model, error) {
	if err := formula.CheckName(to); err != nil {
		return nil, err
	}
	renamed := m.Clone()
	renameAll(renamed.Drops, from, to)
	for i := range renamed.Elements {
		e := &renamed.Elements[i]
		if err := renameUses(e, from, to); err != nil {
			return nil, fmt.Errorf("cannot rename %s in the %s %s: %w", from, e.Kind, e.Name, err)
		}
		if e.Kind != domainjson.Predicate {
			renameDeclarations(e, from, to)
		}
	}
	return renamed, nil
}

func renameDeclarations(e *domainjson.Element, from, to string) {
	variable, touched := conceptVariable(e), e.Name == from
	if touched {
		e.Name = to
	}
	if variable == from {
		variable, touched = to, true
	}
	if touched && variable != "" {
		// The key is written only where the default would be another name.
		if e.VariableName = ""; variable != conceptVariable(e) {
			e.VariableName = variable
		}
	}
	renameAll(e.Individuals, from, to)
	renameAll(e.Elements, from, to)
	if comment, found := e.Comments[from]; found {
		delete(e.Comments, from)
		e.Comments[to] = comment
	}
}

func renameAll(names []string, from, to string) {
	for i, name := range names {
		if name == from {
			names[i] = to
		}
	}
}

func renameUses(e *domainjson.Element, from, to string) (err error) {
	for text, category := range formulaFields(e) {
		if *text, err = notation.Rename(*text, category, from, to); err != nil {
			return err
		}
	}
	for _, atoms := range [][]string{e.Body, e.Head} {
		for i := range atoms {
			if atoms[i], err = horn.RenameAtom(atoms[i], from, to); err != nil {
				return err
			}
		}
	}
	return nil
}

// formulaFields yields each string of an element that holds a set, an expression or a predicate.
func formulaFields(e *domainjson.Element) iter.Seq2[*string, formula.Category] {
	return func(yield func(*string, formula.Category) bool) {
		for _, text := range [...]*string{&e.Parent, &e.Concept, &e.Type, &e.Domain, &e.Range} {
			if *text != "" && !yield(text, formula.Expression) {
				return
			}
		}
		for i := range e.Maplets {
			if !yield(&e.Maplets[i].Antecedent, formula.Expression) || !yield(&e.Maplets[i].Image, formula.Expression) {
				return
			}
		}
		category := formula.Expression
		if e.Initial.Form == domainjson.InitialSuchThat {
			category = formula.Predicate
		}
		if e.Initial.Text != "" && !yield(&e.Initial.Text, category) {
			return
		}
		if e.Formula != "" {
			yield(&e.Formula, formula.Predicate)
		}
	}
}
