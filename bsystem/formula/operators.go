package formula

// level is an operator's precedence in Event-B, weakest first.
type level uint8

const (
	levelNone level = iota
	levelQuantifier
	levelImplies
	levelConnective
	levelNot
	levelComparison
	levelBinder
	levelMaplet
	levelOfType
	levelArrow
	levelSet
	levelInterval
	levelSum
	levelProduct
	levelPower
	levelPostfix
	levelClosed
)

// shape is how an operator stands among its operands.
type shape uint8

const (
	shapeLeaf       shape = iota + 1 // x, 7
	shapeAtom                        // ℕ, ⊤
	shapeInfix                       // a op b
	shapeChain                       // a op b op c, one node
	shapePrefix                      // op a
	shapePostfix                     // a∼, f(a), r[a]
	shapeCall                        // op(a)
	shapeBinder                      // op x·…
	shapeBraces                      // {a, b}
	shapeAssignment                  // x op …
)

// operator is one row of the operator table.
type operator struct {
	unicode, ascii string
	// b is the B System spelling, empty where B has no direct one.
	b     string
	level level
	shape shape
	// tag is the operator's name in Rodin.
	tag string
}

// operators drives every lexer, parser and printer. The row of Comprehension
// spells its λ form.
var operators = [BecomesSuchThat + 1]operator{
	Ident:           {"", "", "", levelClosed, shapeLeaf, "FREE_IDENT"},
	Int:             {"", "", "", levelClosed, shapeLeaf, "INTLIT"},
	ForAll:          {"∀", "!", "!", levelQuantifier, shapeBinder, "FORALL"},
	Exists:          {"∃", "#", "#", levelQuantifier, shapeBinder, "EXISTS"},
	Implies:         {"⇒", "=>", "=>", levelImplies, shapeInfix, "LIMP"},
	Equiv:           {"⇔", "<=>", "<=>", levelImplies, shapeInfix, "LEQV"},
	And:             {"∧", "&", "&", levelConnective, shapeChain, "LAND"},
	Or:              {"∨", "or", "or", levelConnective, shapeChain, "LOR"},
	Not:             {"¬", "not", "not", levelNot, shapePrefix, "NOT"},
	Top:             {"⊤", "true", "btrue", levelClosed, shapeAtom, "BTRUE"},
	Bottom:          {"⊥", "false", "bfalse", levelClosed, shapeAtom, "BFALSE"},
	Equal:           {"=", "=", "=", levelComparison, shapeInfix, "EQUAL"},
	NotEqual:        {"≠", "/=", "/=", levelComparison, shapeInfix, "NOTEQUAL"},
	Less:            {"<", "<", "<", levelComparison, shapeInfix, "LT"},
	LessEq:          {"≤", "<=", "<=", levelComparison, shapeInfix, "LE"},
	Greater:         {">", ">", ">", levelComparison, shapeInfix, "GT"},
	GreaterEq:       {"≥", ">=", ">=", levelComparison, shapeInfix, "GE"},
	In:              {"∈", ":", ":", levelComparison, shapeInfix, "IN"},
	NotIn:           {"∉", "/:", "/:", levelComparison, shapeInfix, "NOTIN"},
	Subset:          {"⊂", "<<:", "<<:", levelComparison, shapeInfix, "SUBSET"},
	NotSubset:       {"⊄", "/<<:", "/<<:", levelComparison, shapeInfix, "NOTSUBSET"},
	SubsetEq:        {"⊆", "<:", "<:", levelComparison, shapeInfix, "SUBSETEQ"},
	NotSubsetEq:     {"⊈", "/<:", "/<:", levelComparison, shapeInfix, "NOTSUBSETEQ"},
	Finite:          {"finite", "finite", "", levelClosed, shapeCall, "KFINITE"},
	Partition:       {"partition", "partition", "", levelClosed, shapeCall, "KPARTITION"},
	Comprehension:   {"λ", "%", "%", levelBinder, shapeBinder, "CSET"},
	QuantUnion:      {"⋃", "UNION", "UNION", levelBinder, shapeBinder, "QUNION"},
	QuantInter:      {"⋂", "INTER", "INTER", levelBinder, shapeBinder, "QINTER"},
	Maplet:          {"↦", "|->", "|->", levelMaplet, shapeInfix, "MAPSTO"},
	Rel:             {"↔", "<->", "<->", levelArrow, shapeInfix, "REL"},
	TotalRel:        {"\ue100", "<<->", "", levelArrow, shapeInfix, "TREL"},
	SurjRel:         {"\ue101", "<->>", "", levelArrow, shapeInfix, "SREL"},
	TotalSurjRel:    {"\ue102", "<<->>", "", levelArrow, shapeInfix, "STREL"},
	PartialFun:      {"⇸", "+->", "+->", levelArrow, shapeInfix, "PFUN"},
	TotalFun:        {"→", "-->", "-->", levelArrow, shapeInfix, "TFUN"},
	PartialInj:      {"⤔", ">+>", ">+>", levelArrow, shapeInfix, "PINJ"},
	TotalInj:        {"↣", ">->", ">->", levelArrow, shapeInfix, "TINJ"},
	PartialSurj:     {"⤀", "+->>", "+->>", levelArrow, shapeInfix, "PSUR"},
	TotalSurj:       {"↠", "-->>", "-->>", levelArrow, shapeInfix, "TSUR"},
	Bijection:       {"⤖", ">->>", ">->>", levelArrow, shapeInfix, "TBIJ"},
	Union:           {"∪", `\/`, `\/`, levelSet, shapeChain, "BUNION"},
	Inter:           {"∩", `/\`, `/\`, levelSet, shapeChain, "BINTER"},
	SetMinus:        {"∖", `\`, "-", levelSet, shapeInfix, "SETMINUS"},
	Product:         {"×", "**", "*", levelSet, shapeInfix, "CPROD"},
	DomRestrict:     {"◁", "<|", "<|", levelSet, shapeInfix, "DOMRES"},
	DomSubtract:     {"⩤", "<<|", "<<|", levelSet, shapeInfix, "DOMSUB"},
	RanRestrict:     {"▷", "|>", "|>", levelSet, shapeInfix, "RANRES"},
	RanSubtract:     {"⩥", "|>>", "|>>", levelSet, shapeInfix, "RANSUB"},
	ForwardComp:     {";", ";", ";", levelSet, shapeChain, "FCOMP"},
	BackwardComp:    {"∘", "circ", "", levelSet, shapeChain, "BCOMP"},
	Override:        {"\ue103", "<+", "<+", levelSet, shapeChain, "OVR"},
	DirectProduct:   {"⊗", "><", "><", levelSet, shapeInfix, "DPROD"},
	ParallelProduct: {"∥", "||", "||", levelSet, shapeInfix, "PPROD"},
	UpTo:            {"‥", "..", "..", levelInterval, shapeInfix, "UPTO"},
	Plus:            {"+", "+", "+", levelSum, shapeChain, "PLUS"},
	Minus:           {"−", "-", "-", levelSum, shapeInfix, "MINUS"},
	Negate:          {"−", "-", "-", levelSum, shapePrefix, "UNMINUS"},
	Mul:             {"∗", "*", "*", levelProduct, shapeChain, "MUL"},
	Div:             {"÷", "/", "/", levelProduct, shapeInfix, "DIV"},
	Mod:             {"mod", "mod", "mod", levelProduct, shapeInfix, "MOD"},
	Power:           {"^", "^", "**", levelPower, shapeInfix, "EXPN"},
	Apply:           {"", "", "", levelPostfix, shapePostfix, "FUNIMAGE"},
	Image:           {"", "", "", levelPostfix, shapePostfix, "RELIMAGE"},
	Converse:        {"∼", "~", "~", levelPostfix, shapePostfix, "CONVERSE"},
	Pow:             {"ℙ", "POW", "POW", levelClosed, shapeCall, "POW"},
	Pow1:            {"ℙ1", "POW1", "POW1", levelClosed, shapeCall, "POW1"},
	Card:            {"card", "card", "card", levelClosed, shapeCall, "KCARD"},
	Dom:             {"dom", "dom", "dom", levelClosed, shapeCall, "KDOM"},
	Ran:             {"ran", "ran", "ran", levelClosed, shapeCall, "KRAN"},
	Min:             {"min", "min", "min", levelClosed, shapeCall, "KMIN"},
	Max:             {"max", "max", "max", levelClosed, shapeCall, "KMAX"},
	GenUnion:        {"union", "union", "union", levelClosed, shapeCall, "KUNION"},
	GenInter:        {"inter", "inter", "inter", levelClosed, shapeCall, "KINTER"},
	BoolOf:          {"bool", "bool", "bool", levelClosed, shapeCall, "KBOOL"},
	Naturals:        {"ℕ", "NAT", "NATURAL", levelClosed, shapeAtom, "NATURAL"},
	Naturals1:       {"ℕ1", "NAT1", "NATURAL1", levelClosed, shapeAtom, "NATURAL1"},
	Integers:        {"ℤ", "INT", "INTEGER", levelClosed, shapeAtom, "INTEGER"},
	EmptySet:        {"∅", "{}", "{}", levelClosed, shapeAtom, "EMPTYSET"},
	Booleans:        {"BOOL", "BOOL", "BOOL", levelClosed, shapeAtom, "BOOL"},
	True:            {"TRUE", "TRUE", "TRUE", levelClosed, shapeAtom, "TRUE"},
	False:           {"FALSE", "FALSE", "FALSE", levelClosed, shapeAtom, "FALSE"},
	Identity:        {"id", "id", "", levelClosed, shapeAtom, "KID_GEN"},
	Prj1:            {"prj1", "prj1", "", levelClosed, shapeAtom, "KPRJ1_GEN"},
	Prj2:            {"prj2", "prj2", "", levelClosed, shapeAtom, "KPRJ2_GEN"},
	Succ:            {"succ", "succ", "succ", levelClosed, shapeAtom, "KSUCC"},
	Pred:            {"pred", "pred", "pred", levelClosed, shapeAtom, "KPRED"},
	SetExtension:    {"", "", "", levelClosed, shapeBraces, "SETEXT"},
	BecomesEqual:    {"≔", ":=", ":=", levelNone, shapeAssignment, "BECOMES_EQUAL_TO"},
	BecomesMember:   {":∈", "::", "::", levelNone, shapeAssignment, "BECOMES_MEMBER_OF"},
	BecomesSuchThat: {":∣", ":|", "", levelNone, shapeAssignment, "BECOMES_SUCH_THAT"},
}

// IsArrow reports whether op is one of the eleven relation and function arrows.
func (op Op) IsArrow() bool { return Rel <= op && op <= Bijection }

// Category says whether op makes a predicate, an expression or an assignment.
func (op Op) Category() Category {
	switch {
	case ForAll <= op && op <= Partition:
		return Predicate
	case op >= BecomesEqual:
		return Assignment
	}
	return Expression
}

// Category is one of the three sorts of formula.
type Category uint8

// The sorts of formula.
const (
	Predicate Category = iota
	Expression
	Assignment
)

// Syntax is a way of spelling Event-B.
type Syntax uint8

const (
	// Unicode is what Rodin stores and its parser reads.
	Unicode Syntax = iota
	// ASCII is what one types into Rodin's editor. Parse takes Unicode symbols
	// among it. A name for which IsASCIIKeyword holds cannot be written in it.
	ASCII
)

func (op Op) spelling(s Syntax) string {
	if s == ASCII {
		return operators[op].ascii
	}
	return operators[op].unicode
}

// groupsLeft reports whether "a left b right c" is legal without brackets, for
// two operators of one level.
func groupsLeft(left, right Op) bool {
	switch left {
	case And, Or, Maplet, Union, Product, BackwardComp, Override:
		return right == left
	case Inter:
		return right == Inter || right == SetMinus || right == RanRestrict || right == RanSubtract
	case DomRestrict, DomSubtract:
		return right == ForwardComp || right == DirectProduct || groupsLeft(Inter, right)
	case ForwardComp:
		return right == ForwardComp || right == RanRestrict || right == RanSubtract
	case Plus, Minus, Negate, Mul, Div, Mod:
		return true
	}
	return false
}
