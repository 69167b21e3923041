package proofs

import (
	"slices"
	"strings"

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
	var dropped []*formula.Node
	for _, name := range formula.FreeNames(o.subject) {
		switch action, abstract := o.event.writers[name], o.event.refined().writers[name]; {
		case action != nil && action.Op == formula.BecomesEqual:
			values[name] = action.Args[slices.IndexFunc(action.Vars, func(v *formula.Node) bool { return v.Name == name })]
		case action != nil, o.initialises() && o.owner.declared[name]:
			values[name] = formula.Name(name + prime)
		case abstract != nil && !o.owner.declared[name]:
			// A dropped variable gets its value from the abstract action or from a witness.
			dropped = append(dropped, o.afterEvent(abstract)...)
		}
	}
	return goal{append(dropped, formula.Substitute(o.subject, values)), len(dropped) == 0}
}

// afterEvent returns formulas with the witnesses and the actions that give their names values.
func (o obligation) afterEvent(formulas ...*formula.Node) []*formula.Node {
	parts := append(o.witnessesOf(formulas...), formulas...)
	var actions []*formula.Node
	for _, part := range parts {
		// An action speaks only of the next values of its own variables.
		if part.Op.Category() == formula.Assignment {
			part = formula.New(formula.SetExtension, part.Vars...)
		}
		for _, name := range formula.FreeNames(part) {
			if action := o.event.writers[strings.TrimSuffix(name, prime)]; action != nil {
				actions = append(actions, action)
			}
		}
	}
	return append(parts, actions...)
}

func (o obligation) witnessesOf(formulas ...*formula.Node) (witnesses []*formula.Node) {
	for _, witness := range o.event.Witnesses {
		if slices.ContainsFunc(formulas, func(n *formula.Node) bool { return formula.Mentions(n, strings.TrimSuffix(witness.Label, prime)) }) {
			witnesses = append(witnesses, tree(witness))
		}
	}
	return witnesses
}
