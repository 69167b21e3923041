package patch_test

import (
	"strings"
	"testing"

	p "kaossync/internal/testkit/plantest"
)

func TestAnEditOfAFieldKeepsTheUsersForm(t *testing.T) {
	for _, c := range []struct{ written, old, new, want string }{
		{"r ⊆ (1‥33)×(1‥4)", "33", "55", ""},
		{"r∈ℙ(1‥33×Van)", "33", "55", ""},
		{"r∈ℙ(1‥33)", "33", "55", ""},
		{"r∈1‥40 ∧ 33=r", "33", "35", ""},
		{"(r∈1‥33⇸Van ∧ dom(r)=1‥33) ∧ most>1", "33", "55", ""},
		{"r∈1‥33\ue100Van ∧ (∀a·a∈1‥33⇒card(r[{a}])≤3)", "33", "55", ""},
		{"r∈Van↔Van ∧ (∀a·a∈Van⇒card(r[{a}])≤33)", "33", "55", ""},
		{"r∈1‥33↔1‥33 ∧ (∀a·a∈1‥33⇒a↦a∈r) ∧ r∩id⊆r∼", "33", "55", ""},
		{"r∈1‥33↔1‥33 ∧ id∩r=∅", "33", "55", ""},
		// A product cannot say that the relation is a function.
		{"r ⊆ Van×Van ∧ (∀a·a∈Van⇒card(r[{a}])≤33)", "33", "1", "r ∈ Van ⇸ Van"},
	} {
		f := p.Synced(t)
		f.Edit(p.Append(p.TopContext, `<@constant name="a" @identifier="r"/><@axiom name="b" @label="axm1" @predicate="`+strings.ReplaceAll(c.written, ">", "&gt;")+`"/>`)).Sync()
		want := c.want
		if want == "" {
			want = strings.ReplaceAll(c.written, c.old, c.new)
		}
		requireAxiom := func(want string) {
			t.Helper()
			if text := f.Text(p.TopContext); !strings.Contains(text, `"`+strings.ReplaceAll(want, ">", "&gt;")+`"`) {
				t.Errorf("%s has not become %s:\n%s", c.written, want, text)
			}
			if writes := f.Sync().Writes; len(writes) > 0 {
				t.Errorf("%s: a second sync writes %s", c.written, writes[0].Name)
			}
		}
		f.Edit(p.Edit{File: p.Top, Old: c.old, New: c.new}).Sync()
		if requireAxiom(want); c.want == "" {
			f.Edit(p.Edit{File: p.Top, Old: c.new, New: c.old}).Sync()
			requireAxiom(c.written)
		}
	}
}

func TestAnotherNumberCallsForNoTyping(t *testing.T) {
	f := p.Synced(t)
	f.Edit(p.Append(p.TopContext, `<@constant name="a" @identifier="n"/><@axiom name="b" @label="axm1" @predicate="n≠33"/>`)).Sync()
	if f.Edit(p.Edit{File: p.Top, Old: "33", New: "55"}).Sync(); strings.Contains(f.Text(p.TopContext), "n ∈ ℤ") || !strings.Contains(f.Text(p.TopContext), "n≠55") {
		t.Errorf("after a new number:\n%s", f.Text(p.TopContext))
	}
	if f.Edit(p.Edit{File: p.Top, Old: "n≠55", New: "most≠55"}).Sync(); !strings.Contains(f.Text(p.TopContext), "n ∈ ℤ") {
		t.Errorf("nothing types n:\n%s", f.Text(p.TopContext))
	}
}
