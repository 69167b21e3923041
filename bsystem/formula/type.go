package formula

// TypeKind says what a Type is.
type TypeKind uint8

// The kinds of Event-B type.
const (
	IntegerType TypeKind = iota + 1
	BoolType
	GivenType
	PowerType
	ProductType
)

// Type is an immutable Event-B type.
type Type struct {
	Kind TypeKind
	// Name is the carrier set of a GivenType.
	Name string
	// Left is a PowerType's element type; a ProductType has both.
	Left, Right *Type
}

// Env gives the types of the names in scope.
type Env interface {
	// TypeOf returns nil for a name that has no type yet.
	TypeOf(name string) *Type
}

// Types is an Env held in a map.
type Types map[string]*Type

// TypeOf implements Env.
func (t Types) TypeOf(name string) *Type { return t[name] }

// CarrierSet returns the type of the carrier set called name.
func CarrierSet(name string) *Type {
	return &Type{Kind: PowerType, Left: &Type{Kind: GivenType, Name: name}}
}

var (
	integerType = &Type{Kind: IntegerType}
	boolType    = &Type{Kind: BoolType}
)

// Equal reports whether t and u are the same type; nil equals only nil.
func (t *Type) Equal(u *Type) bool {
	if t == u || t == nil || u == nil {
		return t == u
	}
	return t.Kind == u.Kind && t.Name == u.Name && t.Left.Equal(u.Left) && t.Right.Equal(u.Right)
}

// String spells the type as Rodin does, for example ℙ(S×ℤ). Nil is "?".
func (t *Type) String() string { return string(t.appendTo(nil)) }

func (t *Type) appendTo(text []byte) []byte {
	if t == nil {
		return append(text, '?')
	}
	switch t.Kind {
	case IntegerType:
		return append(text, "ℤ"...)
	case BoolType:
		return append(text, "BOOL"...)
	case PowerType:
		return append(t.Left.appendTo(append(text, "ℙ("...)), ')')
	case ProductType:
		text = append(t.Left.appendTo(text), "×"...)
		if t.Right != nil && t.Right.Kind == ProductType {
			return append(t.Right.appendTo(append(text, '(')), ')')
		}
		return t.Right.appendTo(text)
	}
	return append(text, t.Name...)
}

// Set returns the set of all values of the type, as an expression.
func (t *Type) Set() *Node {
	switch t.Kind {
	case IntegerType:
		return New(Integers)
	case BoolType:
		return New(Booleans)
	case PowerType:
		return New(Pow, t.Left.Set())
	case ProductType:
		return New(Product, t.Left.Set(), t.Right.Set())
	}
	return Name(t.Name)
}
