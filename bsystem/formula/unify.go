package formula

// typeRef is the position of a typeTerm in a unifier; 0 is none.
type typeRef int32

// typeTerm is a type that may still have unknown parts.
type typeTerm struct {
	// kind is 0 for an unknown, whose left is what it was found to be.
	kind        TypeKind
	left, right typeRef
	// known is the finished type. Its parts get terms only when they are needed.
	known *Type
}

const (
	integerRef typeRef = iota + 1
	boolRef
	integerSetRef
)

var integerSetType = &Type{Kind: PowerType, Left: integerType}

// maxTypeSize bounds every walk over a type: a few equations such as
// b = a ↦ a, c = b ↦ b can describe one of any size.
const maxTypeSize = 4 * maxDepth

type unifier struct {
	terms []typeTerm
	// solved lists the unknowns that the current unification has set.
	solved []typeRef
	// steps is what the current walk has spent of maxTypeSize.
	steps int
}

func (u *unifier) reset() {
	u.terms = append(u.terms[:0], typeTerm{},
		typeTerm{kind: IntegerType, known: integerType},
		typeTerm{kind: BoolType, known: boolType},
		typeTerm{kind: PowerType, left: integerRef, known: integerSetType})
}

func (u *unifier) add(term typeTerm) typeRef {
	u.terms = append(u.terms, term)
	return typeRef(len(u.terms) - 1)
}

func (u *unifier) unknown() typeRef         { return u.add(typeTerm{}) }
func (u *unifier) given(t *Type) typeRef    { return u.add(typeTerm{kind: t.Kind, known: t}) }
func (u *unifier) setOf(of typeRef) typeRef { return u.add(typeTerm{kind: PowerType, left: of}) }
func (u *unifier) pair(a, b typeRef) typeRef {
	return u.add(typeTerm{kind: ProductType, left: a, right: b})
}

func (u *unifier) relation(a, b typeRef) typeRef { return u.setOf(u.pair(a, b)) }

func (u *unifier) overspent() bool { return u.steps > maxTypeSize }

func (u *unifier) spend() bool {
	u.steps++
	return !u.overspent()
}

// find follows solved unknowns, and shortens the path for next time.
func (u *unifier) find(r typeRef) typeRef {
	root := r
	for u.terms[root].kind == 0 && u.terms[root].left != 0 {
		root = u.terms[root].left
	}
	for r != root {
		term := &u.terms[r]
		r, term.left = term.left, root
	}
	return root
}

// parts returns the operands of a power set or a product.
func (u *unifier) parts(r typeRef) (left, right typeRef) {
	term := u.terms[r]
	if term.left == 0 {
		term.left = u.given(term.known.Left)
		if term.kind == ProductType {
			term.right = u.given(term.known.Right)
		}
		u.terms[r] = term
	}
	return term.left, term.right
}

// unify makes two types equal, or leaves them as they were, for the message.
func (u *unifier) unify(a, b typeRef) bool {
	u.solved, u.steps = u.solved[:0], 0
	if u.match(a, b) {
		return true
	}
	for _, r := range u.solved {
		u.terms[r].left = 0
	}
	return false
}

func (u *unifier) match(a, b typeRef) bool {
	if a, b = u.find(a), u.find(b); a == b {
		return true
	}
	x, y := u.terms[a], u.terms[b]
	switch {
	case x.kind == 0:
		return u.solve(a, b)
	case y.kind == 0:
		return u.solve(b, a)
	case x.kind != y.kind || !u.spend():
		return false
	case x.known != nil && y.known != nil:
		return x.known.Equal(y.known)
	}
	aLeft, aRight := u.parts(a)
	bLeft, bRight := u.parts(b)
	return u.match(aLeft, bLeft) && (x.kind == PowerType || u.match(aRight, bRight))
}

func (u *unifier) solve(unknown, value typeRef) bool {
	if !u.avoids(value, unknown) {
		return false
	}
	u.terms[unknown].left = value
	u.solved = append(u.solved, unknown)
	return true
}

// avoids reports whether unknown is no part of r: no type contains itself.
func (u *unifier) avoids(r, unknown typeRef) bool {
	r = u.find(r)
	term := u.terms[r]
	if term.kind == 0 || term.known != nil {
		return r != unknown
	}
	return u.spend() && u.avoids(term.left, unknown) && (term.right == 0 || u.avoids(term.right, unknown))
}

// resolve returns the type of r, with nil for its unknown parts, and whether it has none.
func (u *unifier) resolve(r typeRef) (t *Type, complete bool) {
	u.steps = 0
	return u.build(r)
}

func (u *unifier) build(r typeRef) (*Type, bool) {
	r = u.find(r)
	term := u.terms[r]
	if term.known != nil {
		return term.known, u.measure(term.known)
	}
	if term.kind == 0 || !u.spend() {
		return nil, false
	}
	left, complete := u.build(term.left)
	t := &Type{Kind: term.kind, Left: left}
	if term.kind == ProductType {
		right, rightComplete := u.build(term.right)
		t.Right, complete = right, complete && rightComplete
	}
	if complete {
		u.terms[r].known = t
	}
	return t, complete
}

func (u *unifier) measure(t *Type) bool {
	return t == nil || u.spend() && u.measure(t.Left) && u.measure(t.Right)
}
