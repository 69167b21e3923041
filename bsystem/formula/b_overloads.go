package formula

import (
	"slices"
	"strconv"
)

// overloads infers just enough types to tell B's - and * on integers from
// those on sets. It applies the checker's rules one node at a time and passes
// over type errors, which Check reports afterwards.
type overloads struct {
	*checker
	differences []typedNode
	products    []bProduct
}

// bProduct is a chain of * with the types of its result and its operands.
type bProduct struct {
	node *Node
	refs []typeRef
}

// resolveOverloads turns the Minus and Mul nodes of a tree that is still being
// built into SetMinus and Product, where their operands are sets.
func resolveOverloads(n *Node, env Env) error {
	o := &overloads{checker: newChecker(env)}
	defer o.release()
	o.visit(n)
	for open := -1; open != len(o.products); {
		open = len(o.products)
		o.products = slices.DeleteFunc(o.products, o.settle)
		slices.Reverse(o.products)
	}
	if len(o.products) > 0 {
		return undecided("*")
	}
	for _, difference := range o.differences {
		switch o.kind(difference.ref) {
		case 0:
			return undecided("-")
		case PowerType:
			difference.node.Op = SetMinus
		}
	}
	return nil
}

func undecided(symbol string) error {
	return &Error{Message: "the operands of " + symbol + " have no type yet, so they may be integers or sets"}
}

func (o *overloads) kind(ref typeRef) TypeKind { return o.terms[o.find(ref)].kind }

func (o *overloads) visit(n *Node) typeRef {
	outer := o.bound.size()
	defer o.bound.truncate(outer)
	switch {
	case n.Op == BecomesSuchThat:
		for _, variable := range n.Vars {
			o.bound.push(primed(variable.Name), o.freeName(variable.Name, variable))
		}
	case n.binds():
		for _, variable := range n.Vars {
			ref := o.unknown()
			if variable.OfType != nil {
				ref = o.given(variable.OfType)
			}
			o.bound.push(variable.Name, ref)
		}
	}
	refs := make([]typeRef, len(n.Args), len(n.Args)+1)
	for i, arg := range n.Args {
		refs[i] = o.visit(arg)
	}
	switch n.Op {
	case Minus:
		o.unify(refs[0], refs[1])
		o.differences = append(o.differences, typedNode{n, refs[0]})
		return refs[0]
	case Mul:
		product := bProduct{n, append(refs, o.unknown())}
		if !o.settle(product) {
			o.products = append(o.products, product)
		}
		return product.refs[len(refs)]
	}
	return o.applyRule(n, refs)
}

// applyRule types n alone, with stand-ins for its operands.
func (o *overloads) applyRule(n *Node, refs []typeRef) (result typeRef) {
	alone := *n
	alone.Args = make([]*Node, len(refs))
	if n.binds() {
		alone.Vars = nil
	}
	for i, ref := range refs {
		if n.Args[i].Op.Category() == Predicate {
			alone.Args[i] = New(Top)
			continue
		}
		alone.Args[i] = Name(strconv.Itoa(i))
		o.bound.push(alone.Args[i].Name, ref)
	}
	var mismatch error
	defer catchError(&mismatch)
	result = o.unknown()
	switch n.Op.Category() {
	case Predicate:
		o.predicate(&alone)
	case Expression:
		result = o.expression(&alone)
	default:
		o.assignment(&alone)
	}
	return result
}

// settle decides a product if any of its types is known by now.
func (o *overloads) settle(p bProduct) bool {
	known := slices.IndexFunc(p.refs, func(ref typeRef) bool { return o.kind(ref) != 0 })
	if known < 0 {
		return false
	}
	if o.kind(p.refs[known]) != PowerType {
		for _, ref := range p.refs {
			o.unify(ref, integerRef)
		}
		return true
	}
	var tuple typeRef
	var product *Node
	for i, arg := range p.node.Args {
		member := o.unknown()
		o.unify(p.refs[i], o.setOf(member))
		if i == 0 {
			tuple, product = member, arg
		} else {
			tuple, product = o.pair(tuple, member), New(Product, product, arg)
		}
	}
	o.unify(p.refs[len(p.node.Args)], o.setOf(tuple))
	*p.node = *product
	return true
}
