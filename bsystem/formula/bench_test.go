package formula_test

import (
	"fmt"
	"testing"

	"kaossync/bsystem/formula"
	"kaossync/internal/testkit/formulatest"
)

// BenchmarkShort reports the cost of one formula of the kind that models are made of.
func BenchmarkShort(b *testing.B) {
	texts := []string{"a ∈ A", "subConcept ⊆ S", "T_owner = A ⇸ D", "partition(S, {a}, {b})", "f = {a ↦ t, b ↦ t}", "∀xx·xx ∈ A ⇒ card(r[{xx}]) ∈ 0‥5"}
	env := formulatest.Env()
	var trees []*formula.Node
	for _, text := range texts {
		trees = append(trees, parse(b, text, formula.Predicate))
	}
	run := func(name string, step func(i int) error) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				if err := step(i % len(texts)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	run("Parse", func(i int) error { _, err := formula.Parse(texts[i], formula.Predicate, formula.Unicode); return err })
	run("Check", func(i int) error { _, err := formula.Check(trees[i], env); return err })
	run("Print", func(i int) error { formula.Print(trees[i], formula.Unicode); return nil })
	run("FreeNames", func(i int) error { formula.FreeNames(trees[i]); return nil })
}

// BenchmarkFlat shows that long lists cost linear time.
func BenchmarkFlat(b *testing.B) {
	env := formulatest.Env()
	for _, count := range []int{10_000, 100_000} {
		for name, text := range flatFormulas(count) {
			b.Run(fmt.Sprint(name, "/", count), func(b *testing.B) {
				for b.Loop() {
					n := parse(b, text, formula.Predicate)
					if _, err := formula.Check(n, env); err != nil || n.String() != text {
						b.Fatal("not read back: ", err)
					}
				}
			})
		}
	}
}
