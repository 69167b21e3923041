package rodinxml

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
	"kaossync/internal/syntax/xmlsyntax"
)

// read leaves the white space around labels if exact is set.
func (d *Document) read(exact bool) bsystem.Component {
	c, root := d.component, d.root
	c.Comment, c.Revision, c.Generated = root.Value(attrComment), root.Value(attrRevision), isTrue(root, attrGenerated)
	// Any value may do: plug-ins define configurations that include the standard checks.
	if root.Value(attrConfiguration) == "" {
		d.warn(root.Start, "no-configuration", "the file has no configuration, so Rodin does not check it",
			fmt.Sprintf("give the root element %s=%q", attrConfiguration, standardChecks))
	}
	d.findHidden(root)
	top := d.scopeOf(root, c.Generated, exact)
	if c.Kind == bsystem.Context {
		c.Sees = top.targets(tagExtends)
		c.Sets, c.Constants, c.Axioms = top.declarations(tagSet), top.declarations(tagConstant), top.clauses(tagAxiom)
		return c
	}
	if abstractions := d.children(root, tagRefines); len(abstractions) > 0 {
		if c.Refines = abstractions[0].Value(attrTarget); c.Refines == "" {
			d.warn(abstractions[0].Start, "no-abstraction", "the refines clause names no machine, which Rodin rejects", "choose a machine in Rodin, or delete the clause")
		}
		for _, extra := range abstractions[1:] {
			d.warn(extra.Start, "several-abstractions", "a machine refines at most one other; only the first is read", "delete this one in Rodin")
		}
	}
	c.Sees, c.Variables = top.targets(tagSees), top.declarations(tagVariable)
	c.Invariants, c.Variants = top.clauses(tagInvariant), top.clauses(tagVariant)
	c.Events = readAll(top, tagEvent, top.event)
	return c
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

func isTrue(e *xmlsyntax.Element, attribute string) bool {
	return strings.EqualFold(e.Value(attribute), "true")
}

// trimmed leaves alone a label that would become that of the initialisation.
func trimmed(e *xmlsyntax.Element, attribute string) string {
	if label := strings.TrimSpace(e.Value(attribute)); label != bsystem.Initialisation {
		return label
	}
	return e.Value(attribute)
}

func (s scope) label(e *xmlsyntax.Element) string {
	written, label := e.Value(attrLabel), trimmed(e, attrLabel)
	if s.exact || label == written || label != "" && s.ambiguous()[label] {
		return written
	}
	s.d.padded = true
	return label
}

// scope is the root or an event, whose children are being read.
type scope struct {
	d         *Document
	parent    *xmlsyntax.Element
	generated bool
	exact     bool
	// ambiguous has the labels that children spell with different white space.
	ambiguous func() map[string]bool
}

func (d *Document) scopeOf(parent *xmlsyntax.Element, generated, exact bool) scope {
	return scope{d, parent, generated, exact, sync.OnceValue(func() map[string]bool {
		spellings, ambiguous := map[string]string{}, map[string]bool{}
		for _, e := range parent.Children {
			written, label := e.Value(attrLabel), trimmed(e, attrLabel)
			if other, seen := spellings[label]; seen && other != written {
				ambiguous[label] = true
			}
			spellings[label] = written
		}
		return ambiguous
	})}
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

func (s scope) targets(tag string) []string {
	return readAll(s, tag, func(e *xmlsyntax.Element) string {
		if s.exact || target(e) == e.Value(attrTarget) {
			return e.Value(attrTarget)
		}
		s.d.padded = true
		return target(e)
	})
}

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
			Label: s.label(e), Text: e.Value(attribute), Comment: e.Value(attrComment),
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
	inner := s.d.scopeOf(e, s.isGenerated(e), s.exact)
	event := bsystem.Event{
		Label: s.label(e), Comment: e.Value(attrComment), Extended: isTrue(e, attrExtended),
		Refines: inner.targets(tagRefinesEvent), Parameters: inner.declarations(tagParameter),
		Guards: inner.clauses(tagGuard), Witnesses: inner.clauses(tagWitness), Actions: inner.clauses(tagAction),
		Generated: inner.generated, Origin: s.origin(e),
	}
	value := e.Value(attrConvergence)
	code, err := strconv.Atoi(value)
	if err != nil || code < 0 || code > int(bsystem.Anticipated) {
		s.d.warn(e.Start, "bad-convergence", fmt.Sprintf("%s has the convergence %q, which Rodin rejects; it is read as ordinary", describe(e), value),
			"set it to 0 (ordinary), 1 (convergent) or 2 (anticipated)")
		return event
	}
	if event.Convergence = bsystem.Convergence(code); e.Attribute(attrExtended) == nil {
		s.d.warn(e.Start, "no-extended", describe(e)+" does not say whether it is extended, which Rodin rejects; it is read as not extended",
			fmt.Sprintf(`give it %s="false"`, attrExtended))
	}
	return event
}
