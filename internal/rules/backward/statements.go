package backward

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/statement"
)

// chooseKeys decides which predicates are to be written as keys, and spells their statements.
func (s *shaper) chooseKeys() {
	s.asKeys = map[meaning.Key][]statement.Written{}
	for _, key := range s.Order {
		if e := s.entity(key); key.Space != meaning.Names && e != nil && s.mayBecomeKeys(e) {
			s.asKeys[key] = s.spellStatements(e)
		}
	}
}

// mayBecomeKeys reports whether the rules choose how a predicate is written. One that the
// model has as a formula, though keys could say it, stays a formula until the user tidies.
func (s *shaper) mayBecomeKeys(e *meaning.Entity) bool {
	was := s.Level.Entity(e.Key())
	switch {
	case e.Theorem || s.Edits[e.Key()].HasBecomeAxiom || s.Edits[e.Key()].Literal:
		return false
	case was == nil || was.IsKey:
		return true
	case s.Tidies:
		source := s.Level.Source(e.Key())
		return source.Formula != "" && !s.Level.Doc.HasExtensions(source.ID)
	default:
		return s.IsDerived(e.Key()) && statement.Read(was.Formula) == nil && !s.Level.Doc.HasExtensions(s.Level.Source(e.Key()).ID)
	}
}

// spellStatements returns a predicate as statements, or nil if keys cannot say all of it.
func (s *shaper) spellStatements(e *meaning.Entity) (all []statement.Written) {
	isVariable := func(name string) bool { return s.visible(name) != nil && s.visible(name).Sort == meaning.Variable }
	// A comment is kept under the label, beside those of names.
	if e.Comment != "" && s.visible(e.Name) != nil {
		return nil
	}
	for _, said := range statement.Read(e.Formula) {
		said = s.asSaidHere(said, e.Name)
		// A key gives an invariant only by mentioning a variable.
		if !said.IsStructure(isVariable) || !s.suitsSubject(said, e.Name) || s.mentionsVariable(said.Formula()) != (e.Sort == meaning.Invariant) {
			return nil
		}
		w := statement.Written{Form: said.Form, Subject: said.Subject, Label: e.Name}
		for _, operand := range said.Operands {
			w.Operands = append(w.Operands, s.spellSet(operand))
		}
		all = append(all, w)
	}
	if len(all) > 0 {
		all[0].Comment = e.Comment
	}
	return all
}

// suitsSubject reports whether a statement reads well as a key of its subject. A ≠ B of two sets does not, nor does Book = dom(on).
func (s *shaper) suitsSubject(said statement.Statement, label string) bool {
	subject := s.visible(said.Subject)
	switch {
	case subject == nil:
		return false
	case subject.Normal().MemberOf != nil:
		// An item of an enumeration is a value itself.
		return said.Form != statement.Value || s.visibleHome(said.Subject).place != asMember
	case said.Form == statement.Value:
		return s.definitionOf(said.Subject) == label || isSpeltOut(said.Operands[0])
	default:
		return said.Form != statement.DistinctFrom
	}
}

// isSpeltOut reports whether a set is built from names, intervals and lists by the operators on sets alone.
func isSpeltOut(set *formula.Node) bool {
	switch set.Op {
	case formula.Union, formula.Inter, formula.SetMinus, formula.Product:
		return !slices.ContainsFunc(set.Args, func(operand *formula.Node) bool { return !isSpeltOut(operand) })
	default:
		return len(set.Args) == 0 || set.Op == formula.UpTo || set.Op == formula.SetExtension
	}
}

// asSaidHere turns a statement towards a name of this level, and makes a data set's definition its value.
func (s *shaper) asSaidHere(said statement.Statement, label string) statement.Statement {
	if reversed, ok := said.Reversed(); ok && s.homes[said.Subject].place != asEntry && s.homes[reversed.Subject].place == asEntry {
		return reversed
	}
	if value, ok := said.AsValue(); ok && s.definitionOf(said.Subject) == label {
		return value
	}
	return said
}

func (s *shaper) definitionOf(name string) string {
	key := meaning.Key{Name: name}
	if s.homes[name].kind != domainjson.DataSet {
		return ""
	}
	if e := s.entity(key); e.DefinedBy != "" {
		return e.DefinedBy
	}
	if source := s.Level.Source(key); source != nil {
		return source.DefinedBy
	}
	return ""
}

// statements returns what the model's keys are to say, given what they said. An edited statement keeps its place.
func (s *shaper) statements(old []statement.Written) (all []statement.Written) {
	done := map[meaning.Key]bool{}
	for _, w := range old {
		key := s.Level.PredicateOf(w)
		if invariant := PredicateKey(Invariants, w.Label); s.Edits[invariant].HasBecomeAxiom {
			key = invariant
		}
		if _, edited := s.Edits[key]; !edited {
			all = append(all, w)
		} else if !done[key] {
			done[key], all = true, append(all, s.asBefore(s.asKeys[key], old)...)
		}
	}
	for _, key := range s.Order {
		if !done[key] {
			all = append(all, s.asKeys[key]...)
		}
	}
	return all
}

// asBefore keeps the entry of each edited statement, and the modeller's spelling of each operand that stays.
func (s *shaper) asBefore(edited, old []statement.Written) []statement.Written {
	for i := range edited {
		w := &edited[i]
		spelt := map[string]string{}
		for _, was := range old {
			if was.Label == w.Label && was.Form == w.Form && was.Subject == w.Subject {
				w.Entry = was.Entry
				for _, text := range was.Operands {
					spelt[s.spellSet(s.read(text, formula.Expression))] = text
				}
			}
		}
		for j, text := range w.Operands {
			if spelt[text] != "" {
				w.Operands[j] = spelt[text]
			}
		}
	}
	return edited
}
