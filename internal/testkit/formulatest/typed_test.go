package formulatest

import (
	"testing"

	"kaossync/bsystem/formula"
)

func TestWellTypedChecksAndUsesEveryOperator(t *testing.T) {
	seen := map[formula.Op]bool{}
	var note func(n *formula.Node)
	note = func(n *formula.Node) {
		seen[n.Op] = true
		for _, arg := range n.Args {
			note(arg)
		}
	}
	for seed := range 2000 {
		n := WellTyped().Example(seed)
		if inferred, err := formula.Check(n, Env()); err != nil || inferred != nil {
			t.Fatalf("%s: error %v, names outside the environment %v", n, err, inferred)
		}
		note(n)
	}
	for _, op := range opsBetween(formula.Ident, formula.SetExtension) {
		if !seen[op] {
			t.Errorf("operator %d never occurs", op)
		}
	}
}
