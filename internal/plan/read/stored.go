package read

import (
	"slices"

	"kaossync/bsystem/formula"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// MayRecognise implements backward.Hints. What the model has as a formula stays one, edited or not, until the user tidies.
func (h hints) MayRecognise(key meaning.Key, conjunct *formula.Node) bool {
	switch e := h.Model.Entity(key); {
	case e == nil:
		// A predicate that the model has lost is deleted, unless the modeller has put structure in its place.
		return !h.IsLinked(key) || h.isAboutStructure(conjunct)
	case h.tidies:
		return h.mayDissolve(key)
	case h.IsPredicate(key, conjunct):
		return false
	case e.IsKey:
		return true
	default:
		return !slices.ContainsFunc(formula.Conjuncts(e.Formula), func(stored *formula.Node) bool {
			return formula.Same(stored, conjunct) || (stored.Op == conjunct.Op && !h.isAboutStructure(conjunct))
		})
	}
}

// mayDissolve reports whether a predicate can go into the fields of its names with nothing lost. A comment has to live on in Rodin.
func (h hints) mayDissolve(key meaning.Key) bool {
	e, source := h.Model.Entity(key), h.Model.Source(key)
	if e == nil {
		return true
	}
	isPlain := e.IsKey || (source.Formula != "" && !h.Model.Doc.HasExtensions(source.ID))
	return isPlain && (e.Comment == "" || h.Link(key).Origin == trace.Rodin)
}

// isAboutStructure reports whether a conjunct's subject is, in the model, a closed set, a member of one, or a relation with pairs or a proved type.
func (h hints) isAboutStructure(conjunct *formula.Node) bool {
	if conjunct.Op == formula.Ident {
		source := h.Model.Source(meaning.Key{Name: conjunct.Name})
		if source == nil {
			return false
		}
		owner := h.Model.Entity(meaning.Key{Name: source.Name})
		return owner != nil && (owner.Members != nil || (owner.Relation != nil && (owner.Theorem || owner.Value != nil)))
	}
	return (conjunct.Op.Category() == formula.Predicate || conjunct.Op == formula.Card) && slices.ContainsFunc(conjunct.Args, h.isAboutStructure)
}
