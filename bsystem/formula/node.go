// Package formula is the Event-B mathematical language: one immutable tree,
// parsers and printers for its Unicode, ASCII and B System spellings, and
// Rodin's type inference.
package formula

// Op says what a Node is.
type Op uint8

// The operators, named after Rodin's tags.
const (
	Ident Op = iota + 1
	Int

	ForAll
	Exists
	Implies
	Equiv
	And
	Or
	Not
	Top
	Bottom
	Equal
	NotEqual
	Less
	LessEq
	Greater
	GreaterEq
	In
	NotIn
	Subset
	NotSubset
	SubsetEq
	NotSubsetEq
	Finite
	Partition

	Comprehension
	QuantUnion
	QuantInter
	Maplet
	Rel
	TotalRel
	SurjRel
	TotalSurjRel
	PartialFun
	TotalFun
	PartialInj
	TotalInj
	PartialSurj
	TotalSurj
	Bijection
	Union
	Inter
	SetMinus
	Product
	DomRestrict
	DomSubtract
	RanRestrict
	RanSubtract
	ForwardComp
	BackwardComp
	Override
	DirectProduct
	ParallelProduct
	UpTo
	Plus
	Minus
	Negate
	Mul
	Div
	Mod
	Power
	Apply
	Image
	Converse
	Pow
	Pow1
	Card
	Dom
	Ran
	Min
	Max
	GenUnion
	GenInter
	BoolOf
	Naturals
	Naturals1
	Integers
	EmptySet
	Booleans
	True
	False
	Identity
	Prj1
	Prj2
	Succ
	Pred
	SetExtension

	BecomesEqual
	BecomesMember
	BecomesSuchThat
)

// Form is the way a Comprehension, QuantUnion or QuantInter is written.
type Form uint8

// The three forms: {x·P∣E}, {E∣P} and λx·P∣E.
const (
	Explicit Form = iota
	Implicit
	Lambda
)

// Node is a predicate, an expression or an assignment. Nodes are shared, so
// nothing may change one once it is built.
type Node struct {
	Op   Op
	Form Form
	// Start and End are byte offsets into the parsed text, without the
	// node's own outer brackets. Both are zero in a built node.
	Start, End int32
	// Name is an identifier, or an integer in decimal.
	Name string
	// Vars are the identifiers that a quantifier binds or an assignment sets.
	Vars []*Node
	// Args are the operands. A quantified expression has its predicate, then
	// its expression (pattern ↦ body for a λ); BecomesEqual has one per Var.
	Args []*Node
	// OfType is a type written with ⦂.
	OfType *Type
}

// Name builds an identifier.
func Name(name string) *Node { return &Node{Op: Ident, Name: name} }

// New builds a node that binds nothing.
func New(op Op, args ...*Node) *Node { return &Node{Op: op, Args: args} }

// Bind builds a quantifier or an assignment over the named variables.
func Bind(op Op, vars []string, args ...*Node) *Node {
	node := &Node{Op: op, Args: args, Vars: make([]*Node, len(vars))}
	for i, name := range vars {
		node.Vars[i] = Name(name)
	}
	return node
}
