package encode_test

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"kaossync/bsystem/formula"
	"kaossync/internal/testkit/formulatest"
	"kaossync/internal/verify/evaluate"
	"kaossync/internal/verify/instance/encode"
)

const limit = 400_000

type fataler interface{ Fatalf(string, ...any) }

func problemOf(t fataler, env formula.Types, predicates ...*formula.Node) encode.Problem {
	p := encode.Problem{Types: formula.Types{"S": env["S"], "T": env["T"]}, Limit: limit}
	for _, predicate := range predicates {
		f, err := encode.Compile(predicate, env)
		if err != nil {
			t.Fatalf("%s: %v", predicate, err)
		}
		p.Formulas = append(p.Formulas, f)
		for _, name := range formula.FreeNames(predicate) {
			p.Types[name] = env[name]
		}
	}
	return p
}

// drawModel gives every name of the generated formulas a value, and the elements names too.
func drawModel(t *rapid.T) evaluate.Model {
	m := evaluate.Model{Types: formulatest.Env(), Values: map[string]evaluate.Value{}, Min: -2, Max: 2, Exact: true}
	types := formulatest.Env()
	for _, carrier := range []string{"S", "T"} {
		m.Values[carrier] = evaluate.Carrier(carrier, rapid.IntRange(1, 3).Draw(t, carrier))
		for _, element := range m.Values[carrier].Members() {
			m.Values[element.String()], types[element.String()] = element, types[carrier].Left
		}
	}
	for _, name := range slices.Sorted(maps.Keys(formulatest.Env())) {
		if name != "S" && name != "T" {
			values, err := m.All(types[name])
			if err != nil {
				t.Fatal(err)
			}
			m.Values[name] = rapid.SampledFrom(values).Draw(t, name)
		}
	}
	m.Types = types
	return m
}

// drawTruth returns a predicate that holds in m, or nil where the evaluator cannot tell.
func drawTruth(t *rapid.T, m evaluate.Model) *formula.Node {
	n := formulatest.WellTyped().Draw(t, "predicate")
	switch holds, err := m.Holds(n); {
	case err != nil:
		return nil
	case holds:
		return n
	}
	return formula.New(formula.Not, n)
}

func literal(v evaluate.Value, t *formula.Type) *formula.Node {
	switch t.Kind {
	case formula.ProductType:
		left, right := v.Halves()
		return formula.New(formula.Maplet, literal(left, t.Left), literal(right, t.Right))
	case formula.PowerType:
		set := &formula.Node{Op: formula.EmptySet, OfType: t}
		for _, member := range v.Members() {
			set = formula.New(formula.SetExtension, append(set.Args, literal(member, t.Left))...)
		}
		return set
	}
	n, _ := formula.Parse(v.String(), formula.Expression, formula.Unicode)
	return n
}

// pinned returns predicates that leave the names of n only their values in m.
// They are no equations, so that the names stay unknowns of the circuit.
func pinned(m evaluate.Model, n *formula.Node) (pins []*formula.Node) {
	for _, carrier := range []string{"S", "T"} {
		partition := formula.New(formula.Partition, formula.Name(carrier))
		for _, element := range m.Values[carrier].Members() {
			partition.Args = append(partition.Args, formula.New(formula.SetExtension, formula.Name(element.String())))
		}
		pins = append(pins, partition)
	}
	for _, name := range formula.FreeNames(n) {
		pins = append(pins, formula.New(formula.Not, formula.New(formula.NotEqual, formula.Name(name), literal(m.Values[name], m.Types.TypeOf(name)))))
	}
	return pins
}

func TestWhatHasAModelIsNeverRefuted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawModel(t)
		var truths []*formula.Node
		for range rapid.IntRange(1, 5).Draw(t, "count") {
			if n := drawTruth(t, m); n != nil {
				truths = append(truths, n)
			}
		}
		// Some of the pins leave few models, so that a wrong step shows.
		for _, pin := range pinned(m, formula.Conjoin(truths...)) {
			if rapid.Bool().Draw(t, "pinned") {
				truths = append(truths, pin)
			}
		}
		if refuted, _, _ := problemOf(t, m.Types.(formula.Types), truths...).Refute(2); refuted {
			t.Fatalf("%s is refuted, yet holds in %v", truths, m.Values)
		}
	})
}

// isFinitary reports whether no infinite set has a part in n, so that a scope loses nothing.
func isFinitary(n *formula.Node, env formula.Env) bool {
	types, _ := formula.NodeTypes(n, env)
	var hasIntegers func(*formula.Type) bool
	hasIntegers = func(t *formula.Type) bool {
		return t != nil && (t.Kind == formula.IntegerType || hasIntegers(t.Left) || hasIntegers(t.Right))
	}
	var isInfinite func(*formula.Node) bool
	isInfinite = func(n *formula.Node) bool {
		isBuiltIn := len(n.Args) == 0 && n.Op != formula.Ident && n.Op != formula.EmptySet && n.Op != formula.Int
		return isBuiltIn && hasIntegers(types[n]) || slices.ContainsFunc(n.Args, isInfinite) ||
			slices.ContainsFunc(n.Vars, func(v *formula.Node) bool { return hasIntegers(types[v]) })
	}
	return !isInfinite(n)
}

func TestFindAgreesWithTheEvaluator(t *testing.T) {
	compared := 0
	rapid.Check(t, func(t *rapid.T) {
		m := drawModel(t)
		truth := drawTruth(t, m)
		if truth == nil || !isFinitary(truth, m.Types) {
			return
		}
		for _, n := range []*formula.Node{truth, formula.New(formula.Not, truth)} {
			found, _, err := problemOf(t, m.Types.(formula.Types), append(pinned(m, n), n)...).Find(encode.Scope{Size: 8, Large: true})
			if errors.Is(err, encode.ErrEffort) || found != nil && found.IsGuess {
				return
			}
			if (found != nil) != (n == truth) {
				t.Fatalf("%s is %v in %v, yet the search found %v", n, n == truth, m.Values, found)
			}
		}
		compared++
	})
	if compared < 20 {
		t.Errorf("only %d formulas were compared", compared)
	}
}
