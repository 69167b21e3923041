package formula

import "sync"

// Check type-checks a formula as Rodin does: everything in it must get a type
// from env and the formula alone. It returns the types of the free names that
// env lacks, nil if there are none. The error is an *Error; env may be nil.
func Check(n *Node, env Env) (inferred Types, err error) {
	c := newChecker(env)
	defer c.release()
	defer catchError(&err)
	c.run(n)
	for _, free := range c.free.entries {
		if inferred == nil {
			inferred = make(Types, c.free.size())
		}
		inferred[free.name] = c.finished(free.value)
	}
	return inferred, nil
}

// TypeOf checks an expression and returns its type.
func TypeOf(expr *Node, env Env) (t *Type, err error) {
	if expr.Op.Category() != Expression {
		return nil, errorAt(expr.Start, expr.End, "", "%s is not an expression, so it has no type", quoted(expr.String()))
	}
	c := newChecker(env)
	defer c.release()
	defer catchError(&err)
	return c.finished(typedNode{expr, c.run(expr)}), nil
}

// NodeTypes checks a formula and returns the type of each expression and of each
// bound or assigned variable in it. A node that occurs twice keeps its last type.
func NodeTypes(n *Node, env Env) (types map[*Node]*Type, err error) {
	c := newChecker(env)
	defer c.release()
	defer catchError(&err)
	c.recording = true
	c.run(n)
	all := make(map[*Node]*Type, len(c.recorded))
	for _, entry := range c.recorded {
		all[entry.node] = c.finished(entry)
	}
	return all, nil
}

type typedNode struct {
	node *Node
	ref  typeRef
}

type checker struct {
	unifier
	env   Env
	bound scope[typeRef]
	// free holds the names that env does not type, at their first occurrence.
	free scope[typedNode]
	// open holds the bound variables and generic atoms. Once they and the free
	// names have types, everything has.
	open      []typedNode
	recording bool
	recorded  []typedNode
}

var checkers = sync.Pool{New: func() any { return new(checker) }}

func newChecker(env Env) *checker {
	c := checkers.Get().(*checker)
	c.reset()
	if c.env = env; env == nil {
		c.env = Types(nil)
	}
	return c
}

func (c *checker) release() {
	c.bound.truncate(0)
	c.free.truncate(0)
	c.env, c.open, c.recording, c.recorded = nil, c.open[:0], false, c.recorded[:0]
	checkers.Put(c)
}

func (c *checker) run(n *Node) (ref typeRef) {
	switch n.Op.Category() {
	case Predicate:
		c.predicate(n)
	case Expression:
		ref = c.expression(n)
	default:
		c.assignment(n)
	}
	for _, free := range c.free.entries {
		c.finished(free.value)
	}
	for _, entry := range c.open {
		c.finished(entry)
	}
	return ref
}

// finished returns a node's type, which must be fully known by now.
func (c *checker) finished(entry typedNode) *Type {
	t, complete := c.resolve(entry.ref)
	if !complete {
		panic(c.undetermined(entry.node, t))
	}
	return t
}

func (c *checker) record(n *Node, ref typeRef) typeRef {
	if c.recording {
		c.recorded = append(c.recorded, typedNode{n, ref})
	}
	return ref
}

func (c *checker) freeName(name string, at *Node) typeRef {
	if t := c.env.TypeOf(name); t != nil {
		return c.given(t)
	}
	if i := c.free.position(name); i >= 0 {
		return c.free.entries[i].value.ref
	}
	ref := c.unknown()
	c.free.push(name, typedNode{at, ref})
	return ref
}

// generic returns the type of a bound variable or of an atom such as ∅: the one
// written after it, or else pattern, which the rest of the formula must fill in.
func (c *checker) generic(n *Node, pattern typeRef) typeRef {
	if n.OfType == nil {
		c.open = append(c.open, typedNode{n, pattern})
		return pattern
	}
	n.OfType.eachCarrierSet(n, func(name string, at *Node) bool {
		if actual := c.freeName(name, at); !c.unify(actual, c.given(CarrierSet(name))) {
			panic(errorAt(n.Start, n.End, "only carrier sets are types",
				"%s is used as a type, but it is not a carrier set: it has type %s", quoted(name), c.describe(actual)))
		}
		return true
	})
	written := c.given(n.OfType)
	c.agree(n, n, written, pattern)
	return written
}

// bind brings a binder's variables into scope, and returns the size to go back to.
func (c *checker) bind(n *Node) (outer int) {
	outer = c.bound.size()
	for _, variable := range n.Vars {
		c.bound.push(variable.Name, c.record(variable, c.generic(variable, c.unknown())))
	}
	return outer
}

// agree requires that arg, an operand of parent with type actual, has type wanted.
func (c *checker) agree(parent, arg *Node, actual, wanted typeRef) {
	if !c.unify(actual, wanted) {
		panic(c.mismatch(parent, arg, actual, wanted))
	}
}

// expect requires that the given operands of n have type wanted, and returns it.
func (c *checker) expect(n *Node, args []*Node, wanted typeRef) typeRef {
	for _, arg := range args {
		c.agree(n, arg, c.expression(arg), wanted)
	}
	return wanted
}

// member requires that operand i of n is a set, and returns the type of its members.
func (c *checker) member(n *Node, i int) typeRef {
	set := c.find(c.expression(n.Args[i]))
	if c.terms[set].kind == PowerType {
		member, _ := c.parts(set)
		return member
	}
	member := c.unknown()
	c.agree(n, n.Args[i], set, c.setOf(member))
	return member
}

// ends requires that operand i of n is a relation, and returns the types it relates.
func (c *checker) ends(n *Node, i int) (source, target typeRef) {
	source, target = c.unknown(), c.unknown()
	c.expect(n, n.Args[i:i+1], c.relation(source, target))
	return source, target
}
