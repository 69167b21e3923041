package rodinxml

import (
	"fmt"
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/xmlsyntax"
)

func (d *Document) read() {
	c, root := &d.component, d.root
	c.Comment, c.Revision, c.Generated = root.Value(attrComment), root.Value(attrRevision), isTrue(root, attrGenerated)
	// Any value may do: plug-ins define configurations that include the standard checks.
	if root.Value(attrConfiguration) == "" {
		d.warn(root.Start, "no-configuration", "the file has no configuration, so Rodin does not check it",
			fmt.Sprintf("give the root element %s=%q", attrConfiguration, standardChecks))
	}
	d.findHidden(root)
	top := scope{d, root, c.Generated}
	if c.Kind == bsystem.Context {
		c.Sees = top.targets(tagExtends)
		c.Sets, c.Constants, c.Axioms = top.declarations(tagSet), top.declarations(tagConstant), top.clauses(tagAxiom)
		return
	}
	if abstractions := d.children(root, tagRefines); len(abstractions) > 0 {
		c.Refines = abstractions[0].Value(attrTarget)
		for _, extra := range abstractions[1:] {
			d.warn(extra.Start, "several-abstractions", "a machine refines at most one other; only the first is read", "delete this one in Rodin")
		}
	}
	c.Sees, c.Variables = top.targets(tagSees), top.declarations(tagVariable)
	c.Invariants, c.Variants = top.clauses(tagInvariant), top.clauses(tagVariant)
	c.Events = readAll(top, tagEvent, top.event)
}

// findHidden notes the children that Rodin ignores: those with the type and internal name of an earlier one.
func (d *Document) findHidden(parent *xmlsyntax.Element) {
	type key struct{ tag, name string }
	first, tags := make(map[key]*xmlsyntax.Element, len(parent.Children)), childTags(parent.Tag)
	for _, e := range parent.Children {
		if !slices.Contains(tags, e.Tag) {
			continue
		}
		k := key{e.Tag, e.Value(attrName)}
		owner := first[k]
		if owner == nil {
			first[k] = e
			continue
		}
		if d.hidden == nil {
			d.hidden, d.hides = map[*xmlsyntax.Element]bool{}, map[*xmlsyntax.Element]*xmlsyntax.Element{}
		}
		if d.hidden[e] = true; d.hides[owner] == nil {
			d.hides[owner] = e
		}
		d.warn(e.Start, "duplicate-internal-name",
			fmt.Sprintf("%s has the internal name %q, as has %s on line %d, so Rodin ignores it, and so does kaossync",
				describe(e), k.name, describe(owner), d.lines.Place(owner.Start).Line), hintHidden)
	}
}

const hintHidden = "in a text editor, give its name attribute another value, or delete it"

// children returns the elements with that tag that Rodin sees in parent.
func (d *Document) children(parent *xmlsyntax.Element, tag string) []*xmlsyntax.Element {
	var found []*xmlsyntax.Element
	for _, e := range parent.Children {
		if e.Tag == tag && !d.hidden[e] {
			found = append(found, e)
		}
	}
	return found
}

func isTrue(e *xmlsyntax.Element, attribute string) bool { return e.Value(attribute) == "true" }

func trimmed(e *xmlsyntax.Element, attribute string) string {
	return strings.TrimSpace(e.Value(attribute))
}

// scope is the root or an event, whose children are being read.
type scope struct {
	d         *Document
	parent    *xmlsyntax.Element
	generated bool
}

func readAll[T any](s scope, tag string, read func(*xmlsyntax.Element) T) []T {
	elements := s.d.children(s.parent, tag)
	items := slices.Grow([]T(nil), len(elements))
	for _, e := range elements {
		items = append(items, read(e))
	}
	return items
}

func (s scope) isGenerated(e *xmlsyntax.Element) bool { return s.generated || isTrue(e, attrGenerated) }

// origin takes the element's offset as its ID, which no child shares and none has at zero.
func (s scope) origin(e *xmlsyntax.Element) bsystem.Origin {
	place := s.d.lines.Place(e.Start)
	return bsystem.Origin{ID: e.Start, Line: place.Line, Column: place.Column, Hint: e.Value(attrName)}
}

func (s scope) targets(tag string) []string { return readAll(s, tag, target) }

// target trims the name of an event, as its label is trimmed. A component's name may end in a space.
func target(e *xmlsyntax.Element) string {
	if e.Tag == tagRefinesEvent {
		return trimmed(e, attrTarget)
	}
	return e.Value(attrTarget)
}

func (s scope) declarations(tag string) []bsystem.Declaration {
	return readAll(s, tag, func(e *xmlsyntax.Element) bsystem.Declaration {
		return bsystem.Declaration{Name: e.Value(attrIdentifier), Comment: e.Value(attrComment), Generated: s.isGenerated(e), Origin: s.origin(e)}
	})
}

func formulaOf(tag string) (attribute string, category formula.Category) {
	switch tag {
	case tagVariant:
		return attrExpression, formula.Expression
	case tagAction:
		return attrAssignment, formula.Assignment
	}
	return attrPredicate, formula.Predicate
}

func canBeTheorem(tag string) bool { return tag == tagAxiom || tag == tagInvariant || tag == tagGuard }

func (s scope) clauses(tag string) []bsystem.Clause {
	attribute, category := formulaOf(tag)
	return readAll(s, tag, func(e *xmlsyntax.Element) bsystem.Clause {
		clause := bsystem.Clause{
			Label: trimmed(e, attrLabel), Text: e.Value(attribute), Comment: e.Value(attrComment),
			Theorem: canBeTheorem(tag) && isTrue(e, attrTheorem), Generated: s.isGenerated(e), Origin: s.origin(e),
		}
		if node, err := formula.Parse(clause.Text, category, formula.Unicode); err != nil {
			clause.Problem = err.Error()
		} else {
			clause.Formula = node
		}
		return clause
	})
}

func (s scope) event(e *xmlsyntax.Element) bsystem.Event {
	s.d.findHidden(e)
	inner := scope{s.d, e, s.isGenerated(e)}
	event := bsystem.Event{
		Label: trimmed(e, attrLabel), Comment: e.Value(attrComment), Extended: isTrue(e, attrExtended),
		Refines: inner.targets(tagRefinesEvent), Parameters: inner.declarations(tagParameter),
		Guards: inner.clauses(tagGuard), Witnesses: inner.clauses(tagWitness), Actions: inner.clauses(tagAction),
		Generated: inner.generated, Origin: s.origin(e),
	}
	switch value := e.Value(attrConvergence); value {
	case "0", "1", "2":
		event.Convergence = bsystem.Convergence(value[0] - '0')
	default:
		s.d.warn(e.Start, "bad-convergence", fmt.Sprintf("%s has the convergence %q, which Rodin rejects; it is read as ordinary", describe(e), value),
			"set it to 0 (ordinary), 1 (convergent) or 2 (anticipated)")
	}
	return event
}
