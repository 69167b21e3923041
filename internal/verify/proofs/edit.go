// Package proofs tells which of Rodin's proofs an edit puts at stake. It only reads.
//
// A proof is stored under a name made of labels, and holds while its goal and
// the hypotheses that it used are the same formulas.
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

// Edit is what the difference between two states of a component means for proofs.
type Edit struct {
	Items []Item
	// Names has the identifiers that are gone, and Labels the labels of axioms and invariants.
	Names, Labels []string
}

// Compare returns the edit that leads from one state of a component to another.
func Compare(before, after *bsystem.Component) Edit {
	var e Edit
	declared := map[string]bool{}
	for _, d := range slices.Concat(after.Sets, after.Constants, after.Variables) {
		declared[d.Name] = true
	}
	for _, d := range slices.Concat(before.Sets, before.Constants, before.Variables) {
		if !declared[d.Name] {
			e.Names = append(e.Names, d.Name)
		}
	}
	e.compareClauses("axiom", before.Axioms, after.Axioms)
	e.compareClauses("invariant", before.Invariants, after.Invariants)
	if !sameClauses(before.Variants, after.Variants) {
		e.Items = append(e.Items, Item{"variant", "variant", "*/VAR, */NAT"})
	}
	for _, old := range before.Events {
		now := after.Event(old.Label)
		if now == nil || !sameClauses(slices.Concat(old.Guards, old.Witnesses, old.Actions), slices.Concat(now.Guards, now.Witnesses, now.Actions)) {
			e.Items = append(e.Items, Item{"event", old.Label, old.Label + "/*"})
		}
	}
	return e
}

func (e *Edit) compareClauses(kind string, before, after []bsystem.Clause) {
	labelled := make(map[string]bsystem.Clause, len(after))
	for _, c := range after {
		labelled[c.Label] = c
	}
	for _, old := range before {
		now, kept := labelled[old.Label]
		if !kept {
			e.Labels = append(e.Labels, old.Label)
		} else if sameClause(old, now) {
			continue
		}
		item := Item{kind, old.Label, old.Label + "/WD"}
		if old.Theorem {
			item.Kind, item.Obligations = "theorem", old.Label+"/THM, "+item.Obligations
		} else if kind == "invariant" {
			item.Obligations = "*/" + old.Label + "/INV, " + item.Obligations
		}
		e.Items = append(e.Items, item)
	}
}

func sameClauses(a, b []bsystem.Clause) bool { return slices.EqualFunc(a, b, sameClause) }

func sameClause(a, b bsystem.Clause) bool {
	return a.Label == b.Label && (a.Text == b.Text || (a.Formula != nil && formula.Same(a.Formula, b.Formula)))
}
