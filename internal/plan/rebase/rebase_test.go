package rebase

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"kaossync/bsystem"
	"kaossync/bsystem/formula"
)

// context reads "a b; label: formula; …": constants, then axioms.
func context(t *testing.T, text string) *bsystem.Component {
	t.Helper()
	parts, c := strings.Split(text, "; "), &bsystem.Component{Kind: bsystem.Context}
	for name := range strings.FieldsSeq(parts[0]) {
		c.Constants = append(c.Constants, bsystem.Declaration{Name: name})
	}
	for _, axiom := range parts[1:] {
		label, text, _ := strings.Cut(axiom, ": ")
		node, err := formula.Parse(text, formula.Predicate, formula.Unicode)
		if err != nil {
			t.Fatal(err)
		}
		c.Axioms = append(c.Axioms, bsystem.Clause{Label: label, Text: text, Formula: node})
	}
	return c
}

func spell(c *bsystem.Component) string {
	var names []string
	for _, d := range c.Constants {
		names = append(names, d.Name)
	}
	text := strings.Join(names, " ")
	for _, axiom := range c.Axioms {
		text += "; " + axiom.Label + ": " + axiom.Text
	}
	return text
}

func TestMerge(t *testing.T) {
	const seen = "a b; p: a > 0; q: b > 0"
	for _, c := range []struct{ name, latest, saved, want, contested string }{
		{"both additions stay, ours after its predecessor", "a c b; p: a > 0; r: c > 0; q: b > 0", "a b d; p: a > 0; q: b > 0; s: d > 0", "a c b d; p: a > 0; r: c > 0; q: b > 0; s: d > 0", ""},
		{"changes of different formulas", "a b; p: a > 1; q: b > 0", "a b; p: a > 0; q: b>2", "a b; p: a > 1; q: b>2", ""},
		{"equal changes keep the user's spacing", "a b; p: a > 1; q: b > 0", "a b; p: a>1; q: b > 0", "a b; p: a>1; q: b > 0", ""},
		{"different changes of one formula", "a b; p: a > 1; q: b > 0", "a b; p: a > 2; q: b > 0", "a b; p: a > 2; q: b > 0", "p"},
		{"our deletion is made again", "a; p: a > 0", "a b; p: a > 3; q: b > 0", "a; p: a > 3", ""},
		{"the user's deletion stays", "a b; p: a > 1; q: b > 0", "a; p: a > 0", "a; p: a > 1", ""},
		{"a deletion meets our change", "a b; p: a > 0; q: b > 1", "a b; p: a > 0", "a b; p: a > 0", "q"},
		{"a deleted name that the user has put to use", "a; p: a > 0", "a b; p: a > b; q: b > 0", "a b; p: a > b; q: b > 0", "b q"},
	} {
		result := Merge(context(t, seen), context(t, c.latest), context(t, c.saved))
		var contested []string
		for item := range maps.Keys(result.Contested) {
			contested = append(contested, item.Name)
		}
		slices.Sort(contested)
		if got := spell(result.Merged); got != c.want || strings.Join(contested, " ") != c.contested {
			t.Errorf("%s: got %q, contested %v; want %q, contested %q", c.name, got, contested, c.want, c.contested)
		}
	}
}
