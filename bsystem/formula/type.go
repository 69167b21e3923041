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
