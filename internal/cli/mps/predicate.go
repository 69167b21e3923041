package mps

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/domainjson"
	"kaossync/internal/syntax/diag"
)

func (b *builder) addHornClause(n *node) {
	body, head := b.conjunction(n, "antecedent"), b.conjunction(n, "consequent")
	text := body + head
	if body != "" && head != "" {
		text = body + " => " + head
		inBody, inHead := words(body), words(head)
		for _, variable := range n.owned("variables") {
			if inHead[variable.name()] && !inBody[variable.name()] {
				b.note(n, fmt.Sprintf("%s occurs only in the head of %s; it is imported as universal, as in the MPS tool", variable.name(), n),
					"bind it with # in the head if one such value is enough")
			}
		}
	}
	b.addPredicate(n, text)
}

func (b *builder) conjunction(predicate *node, role string) string {
	var parts []string
	for _, side := range predicate.owned(role) {
		for _, atom := range side.owned("atoms") {
			parts = append(parts, b.atom(atom))
		}
	}
	return strings.Join(parts, " & ")
}

func (b *builder) atom(n *node) string {
	at := func(role string) string { return b.nameAt(n, role) }
	switch n.kind {
	case "ConceptAtom":
		return at("term") + " : " + at("concept")
	case "DataSetAtom":
		return at("term") + " : " + at("dataSet")
	case "RelationAtom":
		return at("antecedent") + " |-> " + at("image") + " : " + at("relation")
	case "AttributeAtom":
		return at("antecedent") + " |-> " + at("image") + " : " + at("attribute")
	case "EqualityAtom":
		return at("leftMember") + " = " + at("rightMember")
	case "InequalityAtom":
		return at("leftMember") + " /= " + at("rightMember")
	case "BuiltInAtom":
		return "(" + b.balanced(n, n.name()) + ")"
	}
	return b.unknownPart(n)
}

// balanced mends the brackets at the end of raw text, and says so.
func (b *builder) balanced(n *node, text string) string {
	mended := withEndBrackets(text)
	predicate := n
	for predicate.owner != b.root {
		predicate = predicate.owner
	}
	if added, isLonger := strings.CutPrefix(mended, strings.TrimSpace(text)); mended != text && isLonger {
		b.report(diag.Warning, "mps-mended", n, fmt.Sprintf("mended: %s lacked %s at the end of %s", predicate, added, strings.TrimSpace(text)), "")
	} else if mended != text {
		b.report(diag.Warning, "mps-mended", n, fmt.Sprintf("mended: %s had a bracket too many at the end of %s", predicate, strings.TrimSpace(text)), "")
	}
	return mended
}

// unknownPart stands in for an atom with text that cannot parse: leaving it out would change the meaning.
func (b *builder) unknownPart(n *node) string {
	b.report(diag.Warning, "mps-atom", n, n.String()+" is of an unknown kind", "write it by hand where the formula has ??")
	return gap(n.kind)
}

// addLogicalFormula joins tokens that carry their own spacing.
func (b *builder) addLogicalFormula(n *node) {
	var text strings.Builder
	for _, part := range n.owned("atoms") {
		switch part.kind {
		case "AtomString", "aAtomString":
			text.WriteString(part.property("name"))
		case "AtomPart":
			if operator := b.target(part, "atom"); operator != nil && operator.kind == "Term" {
				text.WriteString(operator.property("name"))
			} else {
				text.WriteString(b.nameAt(part, "atom"))
			}
		default:
			text.WriteString(b.unknownPart(part))
		}
	}
	b.addPredicate(n, b.balanced(n, text.String()))
}

// addPredicate binds the variables that the text uses; nothing could type the others.
func (b *builder) addPredicate(n *node, text string) {
	used := words(text)
	var variables []string
	for _, variable := range n.owned("variables") {
		if name := variable.name(); used[name] && !slices.Contains(variables, name) {
			variables = append(variables, name)
		}
	}
	if len(variables) > 0 {
		text = "!" + strings.Join(variables, ",") + ".(" + text + ")"
	}
	label := n.name()
	if label == "" {
		label = b.freeLabel("predicate")
	}
	for _, bounded := range []string{"INT", "NAT", "NAT1"} {
		if used[bounded] {
			b.note(n, fmt.Sprintf("%s in %s is now unbounded; in B it ends at MAXINT", bounded, n), "")
		}
	}
	b.add(domainjson.Element{
		Kind: domainjson.Predicate, Name: label, Gluing: n.kind == "GluingInvariant", Formula: b.vocabulary.eventB(text),
	})
}
