package mps

import (
	"slices"

	"kaossync/bsystem/formula"
)

// vocabulary holds the names that a file declares, and whether each is surely a set.
type vocabulary map[string]bool

func newVocabulary(g *graph) vocabulary {
	v := vocabulary{}
	for _, n := range g.byID {
		name := n.name()
		switch n.kind {
		case "Concept", "DefinedConcept", "Association", "Relation", "Attribute", "CustomDataSet", "EnumeratedDataSet":
			if _, seen := v[name]; n.ours && !seen {
				v[name] = true
			}
		case "Individual", "MapletIndividual", "DataValue", "Variable", "QuantVariable":
			if n.ours {
				v[name] = false
			}
		}
	}
	return v
}

// withSetOperators reads B's - and * as difference and product wherever an
// operand, or the place that they stand in, is surely a set. A case that it
// misses is a type error, never another meaning.
func (v vocabulary) withSetOperators(n *formula.Node, mustBeSet bool) *formula.Node {
	if len(n.Args) == 0 {
		return n
	}
	rewritten := *n
	rewritten.Args = slices.Clone(n.Args)
	overloaded := n.Op == formula.Minus || n.Op == formula.Mul || n.Op == formula.Power
	onSets := overloaded && mustBeSet
	if overloaded || n.Op == formula.Equal || n.Op == formula.NotEqual {
		onSets = onSets || slices.ContainsFunc(n.Args, v.isSet)
	}
	for i, arg := range n.Args {
		rewritten.Args[i] = v.withSetOperators(arg, onSets || takesSet(n.Op, i))
	}
	if overloaded && onSets {
		return asSetOperation(n.Op, rewritten.Args)
	}
	return fromBFunction(&rewritten)
}

func asSetOperation(arithmetic formula.Op, operands []*formula.Node) *formula.Node {
	op := formula.Product
	if arithmetic == formula.Minus {
		op = formula.SetMinus
	}
	result := operands[0]
	for _, operand := range operands[1:] {
		result = formula.New(op, result, operand)
	}
	return result
}

// fromBFunction rewrites id(S) and x : FIN(S), which Event-B would read as applications.
func fromBFunction(n *formula.Node) *formula.Node {
	if n.Op == formula.Apply && n.Args[0].Op == formula.Identity {
		return formula.New(formula.DomRestrict, n.Args[1], n.Args[0])
	}
	if n.Op != formula.In || n.Args[1].Op != formula.Apply {
		return n
	}
	member, function, set := n.Args[0], n.Args[1].Args[0], n.Args[1].Args[1]
	power, isFinite := map[string]formula.Op{"FIN": formula.Pow, "FIN1": formula.Pow1}[function.Name]
	if !isFinite {
		return n
	}
	return formula.New(formula.And, formula.New(formula.In, member, formula.New(power, set)), formula.New(formula.Finite, member))
}

func (v vocabulary) isSet(n *formula.Node) bool {
	switch n.Op {
	case formula.Ident:
		return v[n.Name]
	case formula.Minus, formula.Mul, formula.Power:
		return slices.ContainsFunc(n.Args, v.isSet)
	case formula.UpTo, formula.SetExtension, formula.EmptySet, formula.Comprehension, formula.QuantUnion, formula.QuantInter,
		formula.Naturals, formula.Naturals1, formula.Integers, formula.Booleans:
		return true
	}
	return combinesSets(n.Op)
}

// combinesSets reports whether an operator takes sets and gives one.
func combinesSets(op formula.Op) bool {
	switch op {
	case formula.Union, formula.Inter, formula.SetMinus, formula.Product, formula.DomRestrict, formula.DomSubtract,
		formula.RanRestrict, formula.RanSubtract, formula.ForwardComp, formula.Override, formula.DirectProduct,
		formula.ParallelProduct, formula.Image, formula.Converse, formula.Pow, formula.Pow1, formula.Dom, formula.Ran,
		formula.GenUnion, formula.GenInter:
		return true
	}
	return op.IsArrow()
}

func takesSet(op formula.Op, operand int) bool {
	switch op {
	case formula.In, formula.NotIn:
		return operand == 1
	case formula.Subset, formula.NotSubset, formula.SubsetEq, formula.NotSubsetEq, formula.Card, formula.Min, formula.Max:
		return true
	}
	return combinesSets(op)
}
