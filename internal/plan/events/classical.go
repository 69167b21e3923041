package events

import (
	"errors"
	"slices"

	"kaossync/bsystem/formula"
)

// preconditions returns those of an abstract operation that its refinement need not repeat in B, and does not. Event-B needs them as guards.
func (l *level) preconditions(e, abstract *event) []part {
	isOutOfScope := func(name string) bool {
		return l.dropped[name] || abstract.hasParameter(name) && !e.hasParameter(name)
	}
	return slices.DeleteFunc(abstract.heritage(), func(p part) bool {
		return !p.isPrecondition || slices.ContainsFunc(formula.FreeNames(p.meaning), isOutOfScope) ||
			slices.ContainsFunc(e.parts, func(own part) bool { return own.spelling == p.spelling || own.Label == p.Label && own.kind == p.kind })
	})
}

// fitsOperations says why an event cannot be written in the refinement of a machine, or of an operation with a header.
func (p *pair) fitsOperations(d decision, w rewriting) error {
	abstract, hasText := p.above.text.byLabel[p.label], p.text != nil && p.text.own != nil
	isChanged := func(was part) bool {
		return was.isInherited && !slices.ContainsFunc(d.text.parts, func(now part) bool { return now.id == was.id && p.same(now.meaning, was.meaning, p.text.types) })
	}
	switch {
	case !d.differs || w.inherits:
	case abstract != nil && abstract.hasInputs && !hasText && p.closures[abstract.name] == nil:
		return errors.New("the abstract operation has parameters in its header; repeat that header in this refinement, with the body skip")
	case w.text == nil:
	case hasText && slices.ContainsFunc(p.text.parts, isChanged):
		return errors.New("the precondition that it changes is that of the abstract operation; change it there")
	case p.IsClassical && p.Above != nil && !hasText && !d.text.refinesItsNamesake(), p.IsClassical && len(w.text.Refines) > 0:
		return errors.New("the refinement of a MACHINE has the operations of that machine, and no others")
	case p.IsClassical && slices.ContainsFunc(d.text.parts, func(q part) bool { return q.kind == Witness }):
		return errors.New("the refinement of a MACHINE has no witnesses")
	}
	return nil
}
