package events

import (
	"slices"
	"strings"

	"kaossync/internal/rules/threeway"
)

// mergeOrder gives a decision's guards the order of the side that has moved some, or notes a conflict.
func (m merger) mergeOrder(d decision) {
	const what = "the order of its guards"
	wasInRodin, wasInText := m.base.orders()
	c := threeway.Case{
		ModelChanged: isReordered(m.rodin.parts, wasInRodin), TargetChanged: isReordered(m.text.parts, wasInText),
		Locked: m.Rodin.Unseen.has(m.label, orderKey), Doubtful: m.Text.Unseen.has(m.text.name, orderKey),
	}
	if !c.ModelChanged && !c.TargetChanged {
		return
	}
	c.Same = !isReordered(m.rodin.parts, idsOf(m.text.parts))
	base := m.base.asParts()
	switch outcome := m.weigh(c); {
	case m.isOverwritten(c) && m.choice == "":
		m.disputeOverwritten(what, showOrder(base), showOrder(m.rodin.parts), showOrder(m.text.parts))
	case m.isOverwritten(c):
		reorder(d.rodin.parts, base)
		reorder(d.text.parts, base)
	case outcome == threeway.ToTarget:
		reorder(d.text.parts, m.rodin.parts)
	case outcome == threeway.ToModel:
		reorder(d.rodin.parts, m.text.parts)
	case outcome == threeway.Conflict:
		m.dispute(m.reasonFor(c, what), showOrder(base), showOrder(m.rodin.parts), showOrder(m.text.parts))
	}
}

func showOrder(parts []part) string {
	var labels []string
	for _, p := range parts {
		if p.kind == Guard || p.kind == Theorem {
			labels = append(labels, p.id.label)
		}
	}
	return "guards in the order " + strings.Join(labels, ", ")
}

// arranged returns the merged parts in one side's order. Each that it lacks follows its predecessor in the other.
func arranged(merged map[key]part, own, other []part) []part {
	has, following := indexOf(own), map[key][]part{}
	var predecessor key
	var theorems []part
	for _, p := range other {
		switch result, stays := merged[p.id]; {
		case has[p.id] != nil:
			predecessor = p.id
		case stays && result.kind == Theorem:
			// B proves it under all the guards.
			theorems = append(theorems, result)
		case stays:
			following[predecessor] = append(following[predecessor], result)
		}
	}
	parts := following[key{}]
	for _, p := range own {
		if result, stays := merged[p.id]; stays {
			parts = append(parts, result)
		}
		parts = append(parts, following[p.id]...)
	}
	return byKind(append(parts, theorems...))
}

var rankOfKind = map[Kind]int{Parameter: 0, Guard: 1, Theorem: 1, Witness: 2, Action: 3}

// byKind puts parameters before guards, and so on. Guards and theorems stay among each other.
func byKind(parts []part) []part {
	slices.SortStableFunc(parts, func(a, b part) int { return rankOfKind[a.kind] - rankOfKind[b.kind] })
	return parts
}

// isReordered reports whether some guards, or some theorems, have changed places. Well-definedness hangs on their order.
func isReordered(parts []part, earlier []key) bool {
	ranks, last := ranksOf(earlier), map[Kind]int{}
	for _, p := range parts {
		if rank := ranks[p.id]; rank > 0 && (p.kind == Guard || p.kind == Theorem) {
			if rank < last[p.kind] {
				return true
			}
			last[p.kind] = rank
		}
	}
	return false
}

// ranksOf counts from 1.
func ranksOf(keys []key) map[key]int {
	ranks := make(map[key]int, len(keys))
	for i, k := range keys {
		ranks[k] = i + 1
	}
	return ranks
}

func idsOf(parts []part) []key {
	ids := make([]key, len(parts))
	for i, p := range parts {
		ids[i] = p.id
	}
	return ids
}

// reorder lets the guards change places among themselves, and likewise the theorems, to stand as they do in other.
func reorder(parts, other []part) {
	ranks := ranksOf(idsOf(other))
	for _, kind := range []Kind{Guard, Theorem} {
		var places []int
		var moved []part
		for i, p := range parts {
			if p.kind == kind && ranks[p.id] > 0 {
				places, moved = append(places, i), append(moved, p)
			}
		}
		slices.SortFunc(moved, func(a, b part) int { return ranks[a.id] - ranks[b.id] })
		for i, place := range places {
			parts[place] = moved[i]
		}
	}
}

// orders returns the agreed order of the parts in Rodin and in the B text.
func (a *agreed) orders() (rodin, text []key) {
	for _, p := range a.parts {
		rodin = append(rodin, p.key())
	}
	for _, m := range a.marks {
		text = append(text, key{label: m.label})
	}
	return rodin, text
}
