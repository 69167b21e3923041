package forward

import (
	"cmp"
	"fmt"
	"iter"
	"maps"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/horn"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/notation"
	"kaossync/internal/rules/statement"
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
	statements := statement.Take(renamed)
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
	for i := range statements {
		if err := renameStatement(&statements[i], from, to); err != nil {
			return nil, fmt.Errorf("cannot rename %s in %q of %s: %w", from, statements[i].Form.Key(), statements[i].Subject, err)
		}
	}
	statement.Put(renamed, statements)
	for i := range renamed.Elements {
		if e := &renamed.Elements[i]; e.Name == to {
			dropDefaultLabels(e)
		}
	}
	return renamed, nil
}

// dropDefaultLabels leaves out the labels that were kept through a rename, once the element has its old name again.
func dropDefaultLabels(e *domainjson.Element) {
	if maps.DeleteFunc(e.Labels, func(key, label string) bool { return label == e.Name+"."+key }); len(e.Labels) == 0 {
		e.Labels = nil
	}
}

// Relabel returns a level's model with another label for one of its predicates.
func Relabel(l *Level, predicate meaning.Key, to string) *domainjson.Model {
	model := l.Doc.Model().Clone()
	statements := statement.Take(model)
	for i := range model.Elements {
		el := &model.Elements[i]
		if el.Kind == domainjson.Predicate && el.ID == l.Source(predicate).ID {
			el.Name = to
		} else if el.DefinedBy == predicate.Name && predicate.Space == meaning.AxiomLabels {
			el.DefinedBy = to
		}
	}
	for i, w := range statements {
		if l.PredicateOf(w) == predicate {
			statements[i].Label = to
		}
	}
	statement.Put(model, statements)
	return model
}

// KeepLabels returns a level's model with the default labels that a renamed subject's statements had, or nil if none was in use.
func KeepLabels(l *Level, from, to string, isInUse func(meaning.Key) bool) *domainjson.Model {
	model, isEdited := l.Doc.Model().Clone(), false
	statements := statement.Take(model)
	for i, w := range statements {
		former := meaning.Key{Space: l.PredicateOf(w).Space, Name: statement.DefaultLabel(from, w.Form)}
		if w.Subject != to || w.Label != statement.DefaultLabel(to, w.Form) || !isInUse(former) {
			continue
		}
		statements[i].Label, isEdited = former.Name, true
		for j := range model.Elements {
			if el := &model.Elements[j]; el.ID == w.Entry {
				statements[i].Comment = cmp.Or(w.Comment, el.Comments[former.Name])
				if el.DefinedBy == w.Label {
					el.DefinedBy = former.Name
				}
			}
		}
	}
	if !isEdited {
		return nil
	}
	statement.Put(model, statements)
	return model
}

func renameStatement(w *statement.Written, from, to string) (err error) {
	if w.Subject == from {
		w.Subject = to
	}
	for i := range w.Operands {
		if w.Operands[i], err = notation.Rename(w.Operands[i], formula.Expression, from, to); err != nil {
			return err
		}
	}
	return nil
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
