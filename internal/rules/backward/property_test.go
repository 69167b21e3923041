package backward_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"kaossync/internal/testkit/projecttest"
)

// truths all hold where S = A = B = {a, b}, r = q = id and n = 2, so any choice of them is consistent.
var truths = []string{
	"A ⊆ S", "A ⊆ B", "B ⊆ A", "B ∈ ℙ(S)", "B ∈ ℙ1(A)", "A = B", "A = {a, b}", "S = A ∪ B", "B = dom(r)", "A = ran(q)", "A ⊆ dom(r)", "finite(A)",
	"a ∈ S", "a ∈ A", "b ∈ B", "b ∈ dom(q)", "{a, b} ⊆ A", "{a} ⊆ S", "a ≠ b", "b = r(b)", "S = {a, b}",
	"partition(S, {a}, {b})", "partition(A, {b}, {a})", "partition(B, {a}, {b})", "partition(S, A)", "partition(A, B)",
	"r ∈ S ↔ S", "r ∈ A ⇸ B", "r ∈ A \ue102 A", "r ⊆ A × S", "q ∈ S ⤖ A", "q ∈ dom(r) → B", "q ∈ ℙ(S × S)", "r ⊆ q", "q ⊆ r", "r = q∼",
	"r = {a ↦ a, b ↦ b}", "q = A ◁ id", "r = r∼", "q ; q ⊆ q", "id ⊆ r", "A ◁ id ⊆ r", "dom(r) = A", "ran(r) = B", "dom(r) = S",
	"∀x·x ∈ A ⇒ r[{x}] ≠ ∅", "∀x·x ∈ S ⇒ finite(r∼[{x}]) ∧ card(r∼[{x}]) ∈ 0‥1",
	"n ∈ ℕ", "n ∈ ℤ", "n = 2", "n = card(A)", "n ∈ 1‥card(B)", "n > 1",
}

// randomItems draws truths as assumptions and theorems, alone and in conjunctions.
// The last formula types whatever the others leave untyped.
func randomItems(random *rand.Rand, declaration, assumption string) string {
	var items []string
	for _, name := range strings.Fields("A B a b r q n") {
		items = append(items, declaration+" "+name)
	}
	for i := range 3 + random.IntN(12) {
		kind, text := assumption, "("+truths[random.IntN(len(truths))]+")"
		for random.IntN(5) == 0 {
			text += " ∧ (" + truths[random.IntN(len(truths))] + ")"
		}
		if random.IntN(5) == 0 {
			kind = "theorem"
		}
		items = append(items, fmt.Sprintf("%s f%d %s", kind, i, text))
	}
	random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return strings.Join(items, " | ") + " | " + assumption + " last (r ∪ q)[A ∪ B ∪ {a, b}] ∪ A ⊆ S ∧ n ≥ 0"
}

func TestAnyMixOfFormulasKeepsItsMeaning(t *testing.T) {
	for seed := range uint64(100) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			items := randomItems(random, "constant", "axiom")
			files := projecttest.Files{"ctx.buc": projecttest.Context("set S | " + items)}
			if seed%3 == 0 {
				items = randomItems(random, "variable", "invariant")
				files = projecttest.Files{"ctx.buc": projecttest.Context("set S"), "mac.bum": projecttest.Machine("sees ctx | " + items)}
			}
			w := projecttest.New(t, "rodin", files)
			same(t, "troubles", projecttest.Troubles(w.Adopt()), "")
			w.WantQuiet()
			if w.WantSameMeaning(); t.Failed() {
				t.Log(items)
			}
		})
	}
}
