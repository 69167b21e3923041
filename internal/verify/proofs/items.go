package proofs

import (
	"slices"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// Item is a part of a component whose formulas, or whose label, an edit changes.
type Item struct {
	// Kind is "axiom", "invariant", "theorem", "variant" or "event".
	Kind, Label string
	// Obligations is the pattern of the names of its proof obligations.
	Obligations string
}

// ChangedItems returns the parts of a component that differ in a later state of it.
func ChangedItems(before, after *bsystem.Component) []Item {
	items := slices.Concat(changedClauses("axiom", before.Axioms, after.Axioms), changedClauses("invariant", before.Invariants, after.Invariants))
	if !sameClauses(before.Variants, after.Variants) {
		items = append(items, Item{"variant", "variant", "*/VAR, */NAT"})
	}
	for _, old := range before.Events {
		now := after.Event(old.Label)
		if now == nil || !sameClauses(slices.Concat(old.Guards, old.Witnesses, old.Actions), slices.Concat(now.Guards, now.Witnesses, now.Actions)) {
			items = append(items, Item{"event", old.Label, old.Label + "/*"})
		}
	}
	return items
}

func changedClauses(kind string, before, after []bsystem.Clause) (items []Item) {
	labelled := make(map[string]bsystem.Clause, len(after))
	for _, c := range after {
		labelled[c.Label] = c
	}
	for _, old := range before {
		if now, kept := labelled[old.Label]; kept && sameClause(old, now) {
			continue
		}
		item := Item{kind, old.Label, old.Label + "/WD"}
		if old.Theorem {
			item.Kind, item.Obligations = "theorem", old.Label+"/THM, "+item.Obligations
		} else if kind == "invariant" {
			item.Obligations = "*/" + old.Label + "/INV, " + item.Obligations
		}
		items = append(items, item)
	}
	return items
}

func sameClauses(a, b []bsystem.Clause) bool { return slices.EqualFunc(a, b, sameClause) }

func sameClause(a, b bsystem.Clause) bool {
	return a.Label == b.Label && (a.Text == b.Text || (a.Formula != nil && formula.Same(a.Formula, b.Formula)))
}
