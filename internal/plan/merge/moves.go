package merge

import (
	"cmp"
	"slices"

	"kaossync/internal/rules/meaning"
)

// otherHalves lists the edits that make a move together with this one: what a level
// has lost, a level above or below has gained. They are carried together or not at all.
func (m *merger) otherHalves(e *Edit) []*Edit {
	if m.oneSided == nil {
		m.oneSided = map[meaning.Key][]*Edit{}
		for _, other := range m.edits {
			if other.isOneSided() {
				m.oneSided[other.Key] = append(m.oneSided[other.Key], other)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(m.oneSided[e.Key]), func(other *Edit) bool {
		return !e.mirrors(other) || (!m.levelOf(e).Sees(m.levelOf(other)) && !m.levelOf(other).Sees(m.levelOf(e)))
	})
}

func (e *Edit) isOneSided() bool { return (e.InModel == nil) != (e.InTarget == nil) }

// mirrors reports whether one of two edits adds what the other deletes.
func (e *Edit) mirrors(other *Edit) bool {
	if !e.isOneSided() || e.Dialect.Side() != other.Dialect.Side() || e.HasBase == other.HasBase || (e.InModel == nil) == (other.InModel == nil) {
		return false
	}
	// Each level has its own inv1.
	return e.IsOfName() || cmp.Or(e.InModel, e.InTarget).Values() == cmp.Or(other.InModel, other.InTarget).Values()
}
