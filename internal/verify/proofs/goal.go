package proofs

import (
	"slices"
	"strings"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// A goal is what an obligation asks to prove.
type goal struct {
	// parts are what Rodin makes the goal from. If isExact, there is one, and it is the goal itself.
	parts   []*formula.Node
	isExact bool
}

func (o obligation) goal() goal {
	switch o.kind {
	case theorem:
		return goal{[]*formula.Node{o.subject}, true}
	case wellDefined, variantDefined:
		if o.subject.Op == formula.Ident {
			return goal{parts: []*formula.Node{o.subject}}
		}
		return goal{parts: conditions(o.subject)}
	case feasible, variantFinite, variantNatural:
		return goal{parts: []*formula.Node{o.subject}}
	case invariant:
		return o.preserved()
	case guard:
		witnesses := o.witnessesOf(o.subject)
		return goal{append(witnesses, o.subject), len(witnesses) == 0}
	case merge:
		var parts []*formula.Node
		for _, e := range o.event.abstract {
			parts = append(parts, trees(unlike(e.Guards, o.event.Guards))...)
		}
		return goal{parts: append(o.witnessesOf(parts...), parts...)}
	case variantSmaller:
		return goal{parts: append(o.afterEvent(trees(o.owner.Variants)...), formula.Number(int(o.event.Convergence)))}
	default:
		return goal{parts: o.afterEvent(o.subject)}
	}
}

// preserved is the goal that an invariant holds after the event.
func (o obligation) preserved() goal {
	values := map[string]*formula.Node{}
	for _, name := range formula.FreeNames(o.subject) {
		if o.initialises() && o.owner.declared[name] {
			values[name] = formula.Name(name + prime)
		}
	}
	for _, action := range trees(o.event.Actions) {
		for i, variable := range action.Vars {
			if values[variable.Name] = formula.Name(variable.Name + prime); action.Op == formula.BecomesEqual {
				values[variable.Name] = action.Args[i]
			}
		}
	}
	parts := []*formula.Node{formula.Substitute(o.subject, values)}
	// A dropped variable gets its value from the abstract action or from a witness.
	for _, action := range trees(o.event.abstractActions()) {
		if slices.ContainsFunc(action.Vars, func(v *formula.Node) bool { return !o.owner.declared[v.Name] && formula.Mentions(o.subject, v.Name) }) {
			parts = append(parts, o.afterEvent(action)...)
		}
	}
	return goal{parts, len(parts) == 1}
}

// afterEvent returns formulas with the witnesses and the actions that give their names values.
func (o obligation) afterEvent(formulas ...*formula.Node) []*formula.Node {
	parts := append(o.witnessesOf(formulas...), formulas...)
	var written []string
	for _, part := range parts {
		written = append(written, writtenBy(part)...)
	}
	for _, action := range trees(o.event.Actions) {
		if slices.ContainsFunc(action.Vars, func(v *formula.Node) bool { return slices.Contains(written, v.Name) }) {
			parts = append(parts, action)
		}
	}
	return parts
}

// writtenBy returns the variables whose next value a formula may speak of.
func writtenBy(n *formula.Node) []string {
	if n.Op.Category() == formula.Assignment {
		return assigned([]bsystem.Clause{{Formula: n}})
	}
	names := formula.FreeNames(n)
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, prime)
	}
	return names
}

func (o obligation) witnessesOf(formulas ...*formula.Node) (witnesses []*formula.Node) {
	for _, witness := range o.event.Witnesses {
		if slices.ContainsFunc(formulas, func(n *formula.Node) bool { return formula.Mentions(n, strings.TrimSuffix(witness.Label, prime)) }) {
			witnesses = append(witnesses, tree(witness))
		}
	}
	return witnesses
}
