package formula

import (
	"slices"
	"strings"
	"sync"
)

// In a type of B text, nil is a part that is not known, and bGeneric that of the members of {}.
// Both fit any type, but bGeneric cannot type a name.
var (
	bGeneric = &Type{Kind: GivenType, Name: "?"}
	bReal    = &Type{Kind: GivenType, Name: "REAL"}
)

func bSet(member *Type) *Type { return &Type{Kind: PowerType, Left: member} }

func bPair(left, right *Type) *Type { return &Type{Kind: ProductType, Left: left, Right: right} }

func (t *Type) member() *Type {
	if t == nil {
		return nil
	}
	return t.Left
}

func (t *Type) isGeneric() bool {
	return t != nil && (t == bGeneric || t.Left.isGeneric() || t.Right.isGeneric())
}

// bJoin returns the type that has all that is known of two.
func bJoin(a, b *Type) (joined *Type, fits bool) {
	switch {
	case a == b || b == bGeneric:
		return a, true
	case a == bGeneric:
		return b, true
	case a == nil:
		return b.withoutGenerics(), true
	case b == nil:
		return a.withoutGenerics(), true
	case a.Kind != b.Kind || a.Name != b.Name:
		return nil, false
	}
	left, leftFits := bJoin(a.Left, b.Left)
	right, rightFits := bJoin(a.Right, b.Right)
	if !leftFits || !rightFits {
		return nil, false
	} else if left == a.Left && right == a.Right {
		return a, true
	}
	return &Type{Kind: a.Kind, Left: left, Right: right}, true
}

func (t *Type) withoutGenerics() *Type {
	if t == bGeneric {
		return nil
	} else if !t.isGeneric() {
		return t
	}
	return &Type{Kind: t.Kind, Left: t.Left.withoutGenerics(), Right: t.Right.withoutGenerics()}
}

var bTypeSpelling = strings.NewReplacer("ℤ", "INTEGER", "ℙ", "POW", "×", "*")

func (t *Type) bString() string { return bTypeSpelling.Replace(t.String()) }

// A bSignature has the types of an operator's operands, and last that of its result. Those in bVariables stand for any type.
type bSignature []*Type

var bVariables = [...]*Type{{Name: "a"}, {Name: "b"}, {Name: "c"}, {Name: "d"}}

// bSignatures goes by an operator's spelling. The parser reads a sequence operator as a function that is applied.
var bSignatures = sync.OnceValue(func() map[string]bSignature {
	a, b, c, d, integer := bVariables[0], bVariables[1], bVariables[2], bVariables[3], integerType
	set := bSet
	rel := func(from, to *Type) *Type { return set(bPair(from, to)) }
	seq := func(member *Type) *Type { return rel(integer, member) }
	all := map[string]bSignature{}
	for spellings, signature := range map[string]bSignature{
		"INTEGER NATURAL NATURAL1 INT NAT NAT1": {set(integer)},
		"MAXINT MININT":                         {integer},
		"BOOL":                                  {set(boolType)},
		"TRUE FALSE":                            {boolType},
		"REAL":                                  {set(bReal)},
		"succ pred":                             {rel(integer, integer)},
		"{}":                                    {set(bGeneric)},

		"mod":               {integer, integer, integer},
		"..":                {integer, integer, set(integer)},
		"card":              {set(a), integer},
		"min max":           {set(a), a},
		"POW POW1 FIN FIN1": {set(a), set(set(a))},
		"union inter":       {set(set(a)), set(a)},
		`\/ /\`:             {set(a), set(a), set(a)},
		"|-> ,":             {a, b, bPair(a, b)},

		"<-> +-> --> >+> >-> +->> -->> >->>": {set(a), set(b), set(rel(a, b))},

		"dom":              {rel(a, b), set(a)},
		"ran":              {rel(a, b), set(b)},
		"~":                {rel(a, b), rel(b, a)},
		"id":               {set(a), rel(a, a)},
		"prj1":             {set(a), set(b), rel(bPair(a, b), a)},
		"prj2":             {set(a), set(b), rel(bPair(a, b), b)},
		"<| <<|":           {set(a), rel(a, b), rel(a, b)},
		"|> |>>":           {rel(a, b), set(b), rel(a, b)},
		"<+":               {rel(a, b), rel(a, b), rel(a, b)},
		"><":               {rel(a, b), rel(a, c), rel(a, bPair(b, c))},
		";":                {rel(a, b), rel(b, c), rel(a, c)},
		"||":               {rel(a, b), rel(c, d), rel(bPair(a, c), bPair(b, d))},
		"f(x)":             {rel(a, b), a, b},
		"r[s]":             {rel(a, b), set(a), set(b)},
		"s*t":              {set(a), set(b), rel(a, b)},
		"closure closure1": {rel(a, a), rel(a, a)},
		"iterate":          {bPair(rel(a, a), integer), rel(a, a)},
		"fnc":              {rel(a, b), rel(a, set(b))},
		"rel":              {rel(a, set(b)), rel(a, b)},

		"seq seq1 iseq iseq1 perm": {set(a), set(seq(a))},
		"size":                     {seq(a), integer},
		"first last":               {seq(a), a},
		"front tail rev":           {seq(a), seq(a)},
		"conc":                     {seq(seq(a)), seq(a)},
		"^":                        {seq(a), seq(a), seq(a)},
		"->":                       {a, seq(a), seq(a)},
		"<-":                       {seq(a), a, seq(a)},
		`/|\ \|/`:                  {seq(a), integer, seq(a)},
	} {
		for spelling := range strings.FieldsSeq(spellings) {
			all[spelling] = signature
		}
	}
	return all
})

// bValues holds what the operands so far have made of each of bVariables.
type bValues [len(bVariables)]*Type

func (v *bValues) instance(pattern *Type) *Type {
	if i := slices.Index(bVariables[:], pattern); i >= 0 {
		return v[i]
	} else if pattern == nil || pattern.Left == nil {
		return pattern
	}
	return &Type{Kind: pattern.Kind, Left: v.instance(pattern.Left), Right: v.instance(pattern.Right)}
}

// learn reports whether a type fits a pattern.
func (v *bValues) learn(pattern, typ *Type) (fits bool) {
	switch i := slices.Index(bVariables[:], pattern); {
	case i >= 0:
		v[i], fits = bJoin(v[i], typ)
		return fits
	case pattern == nil || typ == bGeneric:
		return true
	case typ == nil:
		return v.learn(pattern.Left, nil) && v.learn(pattern.Right, nil)
	}
	return pattern.Kind == typ.Kind && v.learn(pattern.Left, typ.Left) && v.learn(pattern.Right, typ.Right)
}

// apply returns the type of an operator's result.
func (c *bChecker) apply(signature bSignature, operands []*BTerm, types ...*Type) *Type {
	values := bValues{bGeneric, bGeneric, bGeneric, bGeneric}
	for i, typ := range types {
		if before := values; !values.learn(signature[i], typ) {
			c.fail(operands[i], "the type here is %s, where %s is needed", typ.bString(), before.instance(signature[i]).bString())
			return nil
		}
	}
	return values.instance(signature[len(types)])
}

func (c *bChecker) expression(t *BTerm) *Type {
	if c.isOnLeft && t.op != Ident && t.op != Apply && !t.op.isBInfix() {
		c.isOnLeft = false
		defer func() { c.isOnLeft = true }()
	}
	switch c.checkSpelling(t); {
	case t.op == Ident:
		return c.identifier(t)
	case t.op == Int:
		return integerType
	case t.isBPredicate():
		c.failSyntax(t, "a predicate stands where an expression is needed"+bracketAdvice)
		return nil
	case len(t.vars) > 0:
		return c.binder(t)
	case t.op == BoolOf:
		c.predicate(t.args[0])
		return boolType
	case t.op == SetExtension:
		return bSet(c.members(t.args))
	case t.text == "[" || t.text == "<>":
		return bSet(bPair(integerType, c.members(t.listed())))
	case t.op == Apply && t.args[0].op == 0 && len(t.args[0].args) == 0:
		return c.builtIn(t.args[0].text, t.args[1])
	case t.text == ".":
		return nil
	case t.op == 0 && '0' <= t.text[0] && t.text[0] <= '9':
		return bReal
	case len(t.args) >= 2:
		result := c.expression(t.args[0])
		for i, operand := range t.args[1:] {
			result = c.infix(t, t.args[i:i+2], result, c.expression(operand))
		}
		return result
	}
	return c.unary(t)
}

// unary also takes an operator with no operand.
func (c *bChecker) unary(t *BTerm) *Type {
	var types []*Type
	for _, operand := range t.args {
		types = append(types, c.expression(operand))
	}
	switch signature := bSignatures()[t.text]; {
	case t.op == Negate:
		c.expectNumber(t.args[0], types[0])
		return types[0]
	case signature == nil:
		return nil
	case len(signature) != len(types)+1:
		c.failSyntax(t, t.text+" has the wrong number of operands")
		return nil
	default:
		result := c.apply(signature, t.args, types...)
		if t.op == Min || t.op == Max {
			c.expectNumber(t.args[0], result)
		}
		return result
	}
}

func (c *bChecker) infix(t *BTerm, operands []*BTerm, left, right *Type) *Type {
	isSet := func(typ *Type) bool { return typ != nil && typ.Kind == PowerType }
	spelling := t.text
	switch {
	case t.op == Apply:
		spelling = "f(x)"
	case t.op == Image:
		spelling = "r[s]"
	case t.op == Mul && (isSet(left) || isSet(right)):
		spelling = "s*t"
	case t.op == Minus && (isSet(left) || isSet(right)):
		spelling = `\/`
	case t.op == Power:
		c.expectNumber(operands[0], left)
		c.expect(operands[1], right, integerType)
		return left
	case t.op == Plus || t.op == Minus || t.op == Mul || t.op == Div:
		c.expectNumber(operands[0], left)
		return c.expect(operands[1], right, left)
	}
	if signature := bSignatures()[spelling]; len(signature) == 3 {
		return c.apply(signature, operands, left, right)
	}
	return nil
}

// builtIn checks the use of a function that Event-B lacks. Records and trees are of a type that is not known.
func (c *bChecker) builtIn(name string, operand *BTerm) *Type {
	if name == "rec" || name == "struct" {
		return nil
	}
	typ := c.expression(operand)
	if signature := bSignatures()[name]; len(signature) == 2 {
		return c.apply(signature, []*BTerm{operand}, typ)
	} else if len(signature) == 1 {
		c.fail(operand, "%s is no function", name)
	}
	return nil
}

// listed returns the members of a sequence, which the parser has read as one list.
func (t *BTerm) listed() (members []*BTerm) {
	if len(t.args) == 0 {
		return nil
	}
	rest := t.args[0]
	for ; rest.isLeaf(Maplet, ","); rest = rest.args[0] {
		members = append(members, rest.args[1])
	}
	members = append(members, rest)
	slices.Reverse(members)
	return members
}

func (c *bChecker) members(terms []*BTerm) *Type {
	common := bGeneric
	for _, t := range terms {
		common = c.expect(t, c.expression(t), common)
	}
	return common
}

func (c *bChecker) binder(t *BTerm) *Type {
	tuple := c.bind(t, t.args[0])
	defer c.unbind(t)
	if len(t.args) == 1 {
		return bSet(tuple)
	}
	value := c.expression(t.args[1])
	switch t.op {
	case Comprehension:
		return bSet(bPair(tuple, value))
	case QuantUnion, QuantInter:
		return c.expect(t.args[1], value, bSet(bGeneric))
	}
	c.expectNumber(t.args[1], value)
	return value
}
