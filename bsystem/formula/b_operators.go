package formula

import "sync"

// Atelier B's levels of precedence that the parser names; a higher one binds tighter.
const (
	bLevelParallel = 20
	bLevelImplies  = 30
	bLevelComma    = 115
	bLevelNegate   = 210
)

// bLevel returns the precedence of an infix operator, and zero for any other token.
func bLevel(symbol string) int {
	switch symbol {
	case ";", "||":
		return bLevelParallel
	case "=>":
		return bLevelImplies
	case "&", "or":
		return 40
	case "<=>", "=", ":":
		return 60
	case "<:", "<<:", "/<:", "/<<:":
		return 110
	case ",":
		return bLevelComma
	case "<->", "<<->", "<->>", "<<->>", "+->", "-->", ">+>", ">->", "+->>", "-->>", ">->>", ">+>>":
		return 125
	case "|->", `\/`, `/\`, "<|", "<<|", "|>", "|>>", "<+", "><", "/=", "/:", "<", "<=", ">", ">=",
		"^", "->", "<-", `/|\`, `\|/`, "<.", "<=.", ">.", ">=.":
		return 160
	case "..":
		return 170
	case "+", "-", `\`, "+.", "-.":
		return 180
	case "*", "/", "mod", "*.", "/.":
		return 190
	case "**":
		return 200
	}
	return 0
}

var (
	bOperatorsOnce sync.Once
	bOperators     map[string]Op
)

// bOperator returns the operator that B spells so, or zero.
func bOperator(spelling string) Op {
	bOperatorsOnce.Do(func() {
		bOperators = map[string]Op{",": Maplet, `\`: SetMinus, "FIN": Finite, "FIN1": Finite}
		for _, op := range []Op{TotalRel, SurjRel, TotalSurjRel, Identity, Prj1, Prj2} {
			bOperators[operators[op].ascii] = op
		}
		for op, row := range operators {
			if row.b != "" {
				bOperators[row.b] = Op(op)
			}
		}
		bOperators["-"], bOperators["*"] = Minus, Mul
	})
	return bOperators[spelling]
}
