package statement

import (
	"maps"
	"slices"
	"strings"

	"kaossync/bsystem/formula"
)

// A claim is one statement of a predicate, or a conjunct that is none.
type claim struct {
	Statement
	isStatement bool
	formula     *node
	// text is the same for every wording.
	text string
}

func claimsOf(conjunct *node) (claims []claim) {
	for _, s := range readConjunct(conjunct) {
		claims = append(claims, claim{s, true, s.bare(), s.normalText()})
	}
	if claims == nil {
		return []claim{{formula: conjunct, text: conjunct.String()}}
	}
	return claims
}

// normalText spells a statement with its lists in order. A repeat counts, since it makes a partition false.
func (s Statement) normalText() string {
	if s.Form.is(symmetric) || s.Form == Value && isName(s.Operands[0]) {
		pair := []string{s.Subject, s.Operands[0].String()}
		slices.Sort(pair)
		return s.Form.Key() + "\n" + strings.Join(pair, "\n")
	}
	var items []string
	for item := range slices.Chunk(s.Operands, s.Form.width()) {
		var ends []string
		for _, end := range item {
			ends = append(ends, end.String())
		}
		items = append(items, strings.Join(ends, "\t"))
	}
	slices.Sort(items)
	return s.Form.Key() + "\n" + s.Subject + "\n" + strings.Join(items, "\n")
}

// meaningOf returns what the conjuncts claim, with the finiteness of whatever they count.
func meaningOf(conjuncts []*node) map[string]bool {
	texts := map[string]bool{}
	for _, conjunct := range conjuncts {
		for _, c := range claimsOf(conjunct) {
			if texts[c.text] = true; c.isStatement && c.Form.is(counting) {
				texts[Statement{Form: Finite, Subject: c.Subject}.normalText()] = true
			}
		}
	}
	return texts
}

// Same reports whether two predicates make the same statements, in whatever wording and order.
func Same(a, b *formula.Node) bool {
	return maps.Equal(meaningOf(formula.Conjuncts(a)), meaningOf(formula.Conjuncts(b)))
}

// Says reports whether a predicate makes each statement of a conjunct.
func Says(predicate, conjunct *formula.Node) bool {
	said := meaningOf(formula.Conjuncts(predicate))
	return every(claimsOf(conjunct), func(c claim) bool { return said[c.text] })
}

// Reword returns what each of a user's conjuncts becomes for them to say what want does; nil removes one.
// A conjunct that still holds is returned as it is, an edited statement keeps its place and its sides, and a new one goes last.
func Reword(conjuncts []*formula.Node, want *formula.Node) []*formula.Node {
	wanted := meaningOf(formula.Conjuncts(want))
	isWanted := func(c claim) bool { return wanted[c.text] }
	var missing []claim
	has := meaningOf(conjuncts)
	for _, conjunct := range formula.Conjuncts(want) {
		for _, c := range claimsOf(conjunct) {
			if !has[c.text] {
				has[c.text], missing = true, append(missing, c)
			}
		}
	}
	reworded := slices.Clone(conjuncts)
	for i, conjunct := range conjuncts {
		claims := claimsOf(conjunct)
		if every(claims, isWanted) {
			continue
		}
		var parts []*node
		for _, c := range claims {
			if isWanted(c) {
				parts = append(parts, c.formula)
			} else if at := slices.IndexFunc(missing, c.isEditedAs); at >= 0 {
				parts, missing = append(parts, facing(conjunct, missing[at])), slices.Delete(missing, at, at+1)
			}
		}
		reworded[i] = conjunction(parts)
	}
	return withRest(reworded, want)
}

// withRest adds, after the last conjunct, what they do not say yet.
func withRest(conjuncts []*node, want *node) []*node {
	last := len(conjuncts) - 1
	parts := formula.Conjuncts(conjuncts[last])
	has := meaningOf(formula.Conjuncts(conjunction(conjuncts)))
	for _, conjunct := range formula.Conjuncts(want) {
		for _, c := range claimsOf(conjunct) {
			if !has[c.text] {
				has[c.text], parts = true, append(parts, c.formula)
			}
		}
	}
	conjuncts[last] = conjunction(parts)
	return conjuncts
}

func (c claim) isEditedAs(other claim) bool {
	return c.isStatement && other.isStatement && c.Form == other.Form && c.Subject == other.Subject
}

// facing writes a claim with its subject on the side where the user has it.
func facing(users *node, c claim) *node {
	_, isComparison := mirrors[users.Op]
	if turned := mirrored(c.formula); isComparison && !formula.Mentions(users.Args[0], c.Subject) && Same(turned, c.formula) {
		return turned
	}
	return c.formula
}

func conjunction(parts []*node) *node {
	switch parts = slices.DeleteFunc(slices.Clone(parts), func(p *node) bool { return p == nil }); len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	default:
		return formula.Conjoin(parts...)
	}
}
