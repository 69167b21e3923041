package backward

import (
	"slices"
	"strings"

	"kaossync/bsystem/formula"
	"kaossync/domainjson"
	"kaossync/internal/rules/meaning"
)

// mayBeCurrentMembers reports whether rule 2 is for a variable subset of a concept.
// One that comes alone is the concept's variable unless it has a sibling. In a whole project, its use decides.
func (s *shaper) mayBeCurrentMembers(variable, concept string) bool {
	if s.Project != nil {
		return isTreatedAsCurrent(variable, concept, s.Project)
	}
	return variable == meaning.ConceptVariableName(concept) || !slices.ContainsFunc(s.Level.Entities, func(e *meaning.Entity) bool {
		if before := s.before[e.Name]; e.Sort != meaning.Variable || before.place != asEntry || before.kind != domainjson.Concept {
			return false
		}
		now := s.entity(e.Key())
		return now != nil && isSubsetOf(e.Normal(), concept) && isSubsetOf(now, concept)
	})
}

// isTreatedAsCurrent reports whether a project takes a variable for those members of a concept that exist at present:
// it builds on the variable or names it so, has no second such subset, and relates nothing to the members outside it.
func isTreatedAsCurrent(variable, concept string, project []*meaning.Entity) bool {
	isOurs, isBuiltOn := variable == meaning.ConceptVariableName(concept), false
	for _, e := range project {
		switch r := e.Relation; {
		case e.Name == variable || !e.Sort.IsName():
		case r != nil && e.Sort == meaning.Constant && (isName(r.Domain, concept) || isName(r.Range, concept)):
			return false
		case isOurs:
		case e.Sort == meaning.Variable && isSubsetOf(e, concept), r != nil && isName(r.Domain, concept) && r.RangeCard.Min > 0:
			return false
		default:
			isBuiltOn = isBuiltOn || isTypedBy(e, variable)
		}
	}
	return isOurs || isBuiltOn || stemOf(variable) == stemOf(concept)
}

func isSubsetOf(e *meaning.Entity, set string) bool {
	whole := e.Superset()
	return whole != nil && isName(whole, set)
}

func isTypedBy(e *meaning.Entity, name string) bool {
	sets := []*formula.Node{e.MemberOf, e.SubsetOf}
	if e.Relation != nil {
		sets = []*formula.Node{e.Relation.Domain, e.Relation.Range}
	}
	return slices.ContainsFunc(sets, func(set *formula.Node) bool { return set != nil && formula.Mentions(set, name) })
}

// stemOf gives books, BOOK and Book_Set one stem.
func stemOf(name string) string {
	stem := strings.ToLower(name)
	for _, suffix := range []string{"_set", "s", "e"} {
		stem = strings.TrimSuffix(stem, suffix)
	}
	return stem
}
