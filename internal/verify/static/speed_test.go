package static_test

import (
	"fmt"
	"strings"
	"testing"

	"kaossync/internal/verify/static"
)

// chain returns 20 levels with 10,000 elements of a model's worth, in the shape of the project's benchmark.
func chain(t testing.TB) []static.File {
	var text, variables, initialisation strings.Builder
	for l := range 20 {
		var context, invariants strings.Builder
		for g := range 50 {
			fill := strings.NewReplacer("#", fmt.Sprintf("%d_%d", l, g), "^", fmt.Sprintf("%d_%d", max(l-1, 0), g)).Replace
			context.WriteString(fill(`sets Device# Mode#
				constants left# right# Spare# idle# busy# partOf# feeds#
				axiom a#: left# ∈ Device#
				axiom b#: right# ∈ Device#
				axiom c#: Spare# ⊆ Device^
				axiom d#: partition(Mode#, {idle#}, {busy#})
				axiom e#: partOf# ∈ Device# → Device^
				axiom f#: feeds# ∈ Device# ↔ Device#
				axiom g#: feeds# = {left# ↦ right#}
				axiom h#: ∀d·d ∈ dom(feeds#) ⇒ partOf#(d) ∉ Spare#
			`))
			variables.WriteString(fill(" mode#"))
			invariants.WriteString(fill("invariant i#: mode# ∈ Device# ⇸ Mode#\ninvariant j#: ∀d·d ∈ dom(mode#) ∧ mode#(d) = busy# ⇒ partOf#(d) ∈ dom(mode^)\n"))
			initialisation.WriteString(fill("action s#: mode# ≔ ∅\n"))
		}
		extends, refines := fmt.Sprintf("extends c%d\n", l-1), fmt.Sprintf("refines m%d\n", l-1)
		if l == 0 {
			extends, refines = "", ""
		}
		fmt.Fprintf(&text, "context c%d\n%s%smachine m%[1]d\n%[4]ssees c%[1]d\nvariables%[5]s\n%sevent INITIALISATION extended\n%s",
			l, extends, &context, refines, &variables, &invariants, &initialisation)
		initialisation.Reset()
	}
	return filesOf(t, text.String())
}

func BenchmarkChain(b *testing.B) {
	files, memo := chain(b), new(static.Memo)
	if faults := static.Rodin(files, static.Options{Memo: memo}).Faults(); len(faults) > 0 {
		b.Fatal(faults[0])
	}
	stored := memo.Encode(files)
	b.Run("whole", func(b *testing.B) {
		for b.Loop() {
			static.Rodin(files, static.Options{}).Faults()
		}
	})
	b.Run("last level from a stored memo", func(b *testing.B) {
		files[len(files)-1].Content, files[len(files)-2].Content = "", ""
		for b.Loop() {
			static.Rodin(files, static.Options{Memo: static.DecodeMemo(stored)}).Faults()
		}
		b.ReportMetric(float64(len(stored)), "stored-bytes")
	})
}
