package reconcile

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/rules/backward"
	"kaossync/internal/rules/goals"
	"kaossync/internal/rules/meaning"
	"kaossync/trace"
)

// hints tells the backward rules what the model and the trace know of a level.
type hints struct {
	*view
	theorems goals.Ownership
	// formerTypeConstants maps a type constant that kept a relation's former name to that relation.
	formerTypeConstants map[string]string
}

func (v *view) hints() hints {
	h := hints{view: v, theorems: goals.Owned(v.side.planner.tree, v.goalLinks()), formerTypeConstants: map[string]string{}}
	if _, wasRenamed := v.base.Links[renamedKey]; !wasRenamed {
		return h
	}
	for key, link := range v.base.Links {
		if key.Kind == trace.Name {
			if constant := link.Labels.Get(typeConstantLabel); constant != "" {
				h.formerTypeConstants[constant] = key.Name
			}
		}
	}
	return h
}

// IsPredicate implements backward.Hints. What only mirrors the target is read afresh each time.
func (h hints) IsPredicate(key meaning.Key, conjunct *formula.Node) bool {
	link, linked := h.base.Links[linkKey(key)]
	if link.Derived {
		return false
	}
	var meant []*formula.Node
	if e := h.level.Entity(key); e != nil {
		meant = append(meant, e.Formula, h.side.ReadBack(e.Formula, h.level))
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
	if link := h.base.Links[trace.Key{Kind: trace.Name, Name: name}]; !link.Derived {
		if label := link.Labels.Get(string(meaning.RoleType)); label != "" {
			return label
		}
	}
	return name + "." + string(meaning.RoleType)
}

// DefinedBy implements backward.Hints.
func (h hints) DefinedBy(name string) string {
	key := meaning.Key{Name: name}
	source := h.level.Source(key)
	if source == nil || source.Name != name || source.DefinedBy == "" {
		return ""
	}
	if h.base.Links[linkKey(key)].Derived && h.base.Links[trace.Key{Kind: trace.Axiom, Name: source.DefinedBy}].Derived {
		return ""
	}
	return source.DefinedBy
}

// TypeConstantOwner implements backward.Hints.
func (h hints) TypeConstantOwner(constant string) string {
	if owner, ok := h.formerTypeConstants[constant]; ok {
		return owner
	}
	key := meaning.Key{Name: typeConstantOwner(constant)}
	if key.Name == "" {
		return ""
	}
	if e := h.level.Entity(key); (e != nil && e.HasTypeConstant()) || h.base.Links[linkKey(key)].Labels.Get(string(meaning.RoleDef)) != "" {
		return key.Name
	}
	return ""
}

// NeedsOwnEntry implements backward.Hints.
func (h hints) NeedsOwnEntry(name string) bool {
	source := h.level.Source(meaning.Key{Name: name})
	return source != nil && source.Name == name && (source.LexicalForm != nil || h.level.Doc.HasExtensions(source.ID))
}

// IsGoalTheorem implements backward.Hints.
func (h hints) IsGoalTheorem(invariant *bsystem.Clause) bool {
	return invariant.Theorem && goals.Stamped(*invariant) || h.theorems.IsTheorem(h.level.Name, invariant.Label)
}

var (
	_ backward.Outer = (*outer)(nil)
	_ backward.Hints = hints{}
)
