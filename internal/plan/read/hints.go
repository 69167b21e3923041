package read

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/plan/draft"
	"kaossync/internal/rules/meaning"
	"kaossync/internal/rules/statement"
	"kaossync/trace"
)

// hints tells the backward rules what the model and the trace know of a level.
type hints struct {
	*draft.Level
	isGoalTheorem func(*bsystem.Clause) bool
	// formerTypeConstants maps a type constant that kept a relation's former name to that relation.
	formerTypeConstants map[string]string
	tidies              bool
}

func hintsOf(s draft.Side, level *draft.Level) hints {
	h := hints{level, s.GoalTheorems(level), map[string]string{}, s.Tidied[level.Name()]}
	for key, link := range level.Agreed.Links {
		if key.Kind == trace.Name {
			// After a rename that met a stale save, two links may claim one constant. Every sync must pick the same.
			if constant := link.Labels.Get(draft.TypeConstantLabel); constant != "" {
				h.formerTypeConstants[constant] = max(key.Name, h.formerTypeConstants[constant])
			}
		}
	}
	return h
}

// IsPredicate implements backward.Hints. What only mirrors the target is read afresh each time.
func (h hints) IsPredicate(key meaning.Key, conjunct *formula.Node) bool {
	link, linked := h.Agreed.Links[draft.LinkKey(key)]
	givesValue := conjunct.Op == formula.Equal || conjunct.Op == formula.Partition
	if link.Derived || (h.tidies && givesValue && h.mayDissolve(key)) {
		return false
	}
	var meant []*formula.Node
	if e := h.Model.Entity(key); e != nil {
		if e.IsKey && statement.Says(e.Formula, conjunct) {
			return true
		}
		meant = append(meant, e.Formula, h.Target.ReadBack(e.Formula, h.Model))
	}
	if linked {
		agreed := meaning.ValuesOf(link.Target)
		meant = append(meant, agreed.Node(meaning.FieldFormula))
	}
	return slices.ContainsFunc(meant, func(f *formula.Node) bool {
		return f != nil && slices.ContainsFunc(formula.Conjuncts(f), func(c *formula.Node) bool { return formula.Same(c, conjunct) })
	})
}

// TypeLabel implements backward.Hints.
func (h hints) TypeLabel(name string) string {
	if link := h.Link(meaning.Key{Name: name}); !link.Derived {
		if label := link.Labels.Get(string(meaning.RoleType)); label != "" {
			return label
		}
	}
	return name + "." + string(meaning.RoleType)
}

// DefinedBy implements backward.Hints.
func (h hints) DefinedBy(name string) string {
	key, predicate := meaning.Key{Name: name}, h.Model.DefinedBy(name)
	if predicate == "" {
		return ""
	}
	if h.Link(key).Derived && h.Link(meaning.Key{Space: meaning.AxiomLabels, Name: predicate}).Derived {
		return ""
	}
	// B text mirrors nothing that came from Rodin, but has to be read alike for a tidy.
	if h.tidies && h.Link(key).Origin == trace.Rodin {
		return ""
	}
	return predicate
}

// TypeConstantOwner implements backward.Hints.
func (h hints) TypeConstantOwner(constant string) string {
	if owner, ok := h.formerTypeConstants[constant]; ok {
		return owner
	}
	key := meaning.Key{Name: draft.TypeConstantOwner(constant)}
	if key.Name == "" {
		return ""
	}
	if h.hasTypeConstant(key) {
		return key.Name
	}
	// A stale save may have missed the rename of the relation and its type constant.
	for _, r := range slices.Backward(h.Renamings()) {
		if r.FromKey() == key && h.Model.Entity(meaning.Key{Name: constant}) == nil && h.hasTypeConstant(r.ToKey()) {
			return r.To
		}
	}
	return ""
}

func (h hints) hasTypeConstant(key meaning.Key) bool {
	e := h.Model.Entity(key)
	return (e != nil && e.HasTypeConstant()) || h.Link(key).Labels.Get(string(meaning.RoleDef)) != ""
}

// NeedsOwnEntry implements backward.Hints.
func (h hints) NeedsOwnEntry(name string) bool {
	source := h.Model.Source(meaning.Key{Name: name})
	return source != nil && source.Name == name && (source.LexicalForm != nil || h.Model.Doc.HasExtensions(source.ID))
}

// IsGoalTheorem implements backward.Hints.
func (h hints) IsGoalTheorem(invariant *bsystem.Clause) bool { return h.isGoalTheorem(invariant) }
